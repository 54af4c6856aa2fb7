//! Models with parameters, against the same models written out.

use proptest::prelude::*;
use timeveil_automata::{Budget, Relation, Strength, compare};
use timeveil_semantics::{Dialect, Expectation, Model, Parameters, Setting, compile_formula};

use crate::{accepted, model, plant, state_count, symbols, transitions};

fn with(text: &str, parameters: &Parameters) -> Result<Model, String> {
    Model::instantiate(Dialect::Tpa, "test.tpa", text, parameters, |_| Err(String::new()))
        .map_err(|errors| errors.iter().next().unwrap().message().to_owned())
}

fn error(text: &str) -> String {
    with(text, &Parameters::new()).unwrap_err()
}

fn assert_same(short: &str, long: &str) {
    assert_eq!(transitions(plant(short)), transitions(plant(long)), "{short}");
}

#[test]
fn expressions_have_their_values() {
    for (expression, value) in [
        ("1 + 2 * 3 - 4 - 1", 2),
        ("-7 / 2", -4),
        ("-7 % 2", 1),
        ("7 % -2", 1),
        ("1 << 2 + 1", 8),
        ("-8 >> 1", -4),
        ("6 & 3 == 2", 1),
        ("not 1 == 2 and 5", 1),
        ("0 or 2 < 1", 0),
        ("1 or 1 / 0", 1),
        ("0 and 1 / 0 or 3 >= 3", 1),
        ("min(4, 2, 3) + max(1, Later) + abs(-3) + bit(5, 2)", 16),
        ("1 + if 0 then 1 / 0 else if Later != 10 then 2 else 3 + 4", 8),
        ("9223372036854775807", i64::MAX),
    ] {
        let model = model(&format!("const N = {expression}; const Later = 10;"));
        assert_eq!(model.constants().next(), Some(("N", value)), "{expression}");
    }
}

#[test]
fn binders_and_conditions_extend_to_the_right() {
    assert_same("P = a.sum i in 0..1 : b(i).0 + c.0;", "P = a.((b(0).0 + c.0) + (b(1).0 + c.0));");
    assert_same("P = if 1 then if 0 then a.0 else b.0 + c.0;", "P = b.0 + c.0;");
    assert_same("P = if (0) then a.0 + b.0;", "P = 0;");
    assert_same("P = if 0 then sum i in 0..1 : a.0 else b.0;", "P = b.0;");
    assert_same("P = par i in 0..1, j in i..1 : a(i, j).0;", "P = a(0,0).0 | a(0,1).0 | a(1,1).0;");
    assert_same("const N = 2; P = t^N.a.t^(N - 2).b.0;", "P = t^2.a.b.0;");
    assert_same(
        "P = (a(1).0 | 'a(1).b(-1).0) \\ {a(_)};",
        r#"P = ("a(1)".0 | '"a(1)"."b(-1)".0) \ {"a(1)"};"#,
    );
    assert_same("Q(i) = 0; P = mu Q.a.Q;", "P = mu Q.a.Q;");
}

#[test]
fn new_keywords_stay_actions() {
    let words = "if then else sum par for const min bit not within and or matches contains past
        when exactly in tt tick exact_time input buckets alike against unbounded ms s";
    for word in words.split_whitespace() {
        let text = format!(
            "P = {word}.{word}(1).(if 1 then {word}.0 else {word}(2).0)[{word}(3)/{word}] \\ {{{word}(2)}};
             secret S = contains {word}, {word}(1) or {word}(1) within 2 ticks of {word};
             observer O {{ hide {word}; show {word}(_) as {word} when past ({word} {word}(1)); }}"
        );
        assert_eq!(state_count(&text).unwrap(), 4, "{word}");
    }
}

#[test]
fn a_parenthesis_in_a_regex_keeps_its_meaning() {
    for (tight, loose) in [("a(b|t)", "a (b|t)"), ("a(_)", "a _"), ("a(b)", "a b"), ("a(B)", "a b")]
    {
        let words = |regex| accepted(&format!("set B = {{b}}; secret S = matches({regex});"), 2);
        assert_eq!(words(tight), words(loose));
    }
}

#[test]
fn secrets_name_families() {
    for (secret, inside, outside) in [
        ("contains at(_, 0)", &["at(1,0)"][..], &["at(0,1)"][..]),
        ("contains at(0..1, N)", &["at(1,1)"], &["at(1,0)"]),
        ("matches (at(_, 1){N + 1} [^at(0, _)])", &["at(0,1)", "at(1,1)", "t"], &["at(0,1)", "t"]),
        ("at least N + 1 of at(_, _)", &["at(0,0)", "at(1,1)"], &["at(0,0)"]),
        ("at(0, 0), at(1, 1) within N ticks of at(0, 1)", &["at(0,1)", "t", "at(0,0)"], &["t"]),
        ("not T(1)", &["at(0,0)"], &["at(1,0)"]),
    ] {
        let model = model(&format!(
            "const N = 1; P = sum x in 0..1, y in 0..1 : at(x, y).P; secret S = {secret};
             secret T(i) = satisfies {{ <at(i * N, _)>tt }};"
        ));
        let compiled = model.secret("S", &Budget::new()).unwrap();
        let holds = |word| compiled.traces().unwrap().accepts(&symbols(&model, word));
        assert!(holds(inside) && !holds(outside), "{secret}");
        assert!(model.warnings().is_empty(), "{secret}");
        assert!(compile_formula("f", "<at(1, 0)>tt and(tt)", model.alphabet()).is_ok());
    }
}

#[test]
fn a_problem_follows_its_constants() {
    let text = "const N = 1; At(x, y) = go(x).At((x + 1) % (N + 1), 1 - y);
        secret S(i, j) = contains go(i), go(j);  secret Low = in At(_, 0);
        observer O { show go(i) as seen(i / 2) for i in 0..N; clock N; }
        problem p { plant At(0, 0); secret Low, S(i, j) for i in 0..1, j in i..1, S(N, N);
                    attacker O; max_delay N * 2; notion k_step N strong; expect worst_delay N - 1; }";
    let set = |name| with(text, &Parameters::new().with_setting(Setting::new(name, 3)));
    let problem = set("N").unwrap().problem("p", &Budget::new()).unwrap();
    let names: Vec<_> = problem.secrets().iter().map(|it| it.name()).collect();
    assert_eq!(names, ["Low", "S(0,0)", "S(0,1)", "S(1,1)", "S(3,3)"]);
    assert_eq!(problem.max_delay(), Some(6));
    assert_eq!(problem.expectations(), [Expectation::WorstDelay(2)]);
    assert_eq!(set("n").unwrap_err(), "there is no constant `n` to set; did you mean `N`?");
}

#[test]
fn long_chains_take_no_stack() {
    let count = 20_000;
    assert_eq!(
        state_count(&format!("P = Q(0); Q(i) = if i < {count} then a.Q(i + 1);")).unwrap(),
        count + 1
    );
    let chain: String = (0..count).map(|it| format!("const C{it} = C{} + 1;", it + 1)).collect();
    let text = format!(
        "{chain} const C{count} = {}0; P = {} a.0;",
        "0 + ".repeat(count),
        "if 0 then 0 else ".repeat(count)
    );
    assert_eq!(model(&text).constants().next(), Some(("C0", count as i64)));
    for (opening, closing) in [("-", ""), ("not ", ""), ("if ", " then 1 else 0")] {
        let text = format!("const N = {}1{};", opening.repeat(count), closing.repeat(count));
        assert!(error(&text).contains("nests over"));
    }
    assert!(error(&format!("P = {}0;", "if 1 then ".repeat(count))).contains("nest over"));
    assert_eq!(state_count(&format!("P = {}0;", "sum i in 0..0 : a.".repeat(199))).unwrap(), 200);
}

/// A term over the variable `i`.
#[derive(Clone, Debug)]
enum Term {
    Call(i64),
    Action(i64, Box<Term>),
    Delay(Box<Term>),
    If(i64, Box<Term>, Box<Term>),
    Sum(i64, Box<Term>),
    Choice(Box<Term>, Box<Term>),
}

impl Term {
    fn short(&self) -> String {
        match self {
            Self::Call(step) => format!("k.Q((i - {step}) % N)"),
            Self::Action(factor, next) => format!("a(i * {factor}, N).({})", next.short()),
            Self::Delay(next) => format!("t^i.({})", next.short()),
            Self::If(bound, yes, no) => {
                format!("if i < {bound} then ({}) else {}", yes.short(), no.short())
            }
            Self::Sum(more, body) => format!("sum i in i..i + {more} : {}", body.short()),
            Self::Choice(left, right) => format!("({}) + {}", left.short(), right.short()),
        }
    }

    fn long(&self, i: i64, n: i64) -> String {
        let text = match self {
            Self::Call(step) => format!("k.Q{}", (i - step).rem_euclid(n)),
            Self::Action(factor, next) => format!("\"a({},{n})\".{}", i * factor, next.long(i, n)),
            Self::Delay(next) => format!("t^{i}.{}", next.long(i, n)),
            Self::If(bound, yes, no) => if i < *bound { yes } else { no }.long(i, n),
            Self::Sum(more, body) => {
                Vec::from_iter((i..=i + more).map(|i| body.long(i, n))).join(" + ")
            }
            Self::Choice(left, right) => format!("{} + {}", left.long(i, n), right.long(i, n)),
        };
        format!("({text})")
    }
}

fn terms() -> impl Strategy<Value = Term> {
    (0..3i64).prop_map(Term::Call).prop_recursive(4, 12, 2, |inner| {
        let inner = inner.prop_map(Box::new);
        prop_oneof![
            (-1..3i64, inner.clone()).prop_map(|(factor, next)| Term::Action(factor, next)),
            inner.clone().prop_map(Term::Delay),
            (0..4i64, inner.clone(), inner.clone()).prop_map(|(it, yes, no)| Term::If(it, yes, no)),
            (0..3i64, inner.clone()).prop_map(|(more, body)| Term::Sum(more, body)),
            (inner.clone(), inner).prop_map(|(left, right)| Term::Choice(left, right)),
        ]
    })
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn expansion_equals_writing_out(term in terms(), n in 1..4i64) {
        let short = format!("P = par i in 0..min(1, N - 1) : Q(i); Q(i) = {}; const N = {n};", term.short());
        let definitions: String = (0..n).map(|i| format!("Q{i} = {};", term.long(i, n))).collect();
        let long = format!("P = {}; {definitions}", if n == 1 { "Q0" } else { "Q0 | Q1" });
        let [mut short, mut long] = [&short, &long].map(|text| plant(text));
        let budget = Budget::new();
        // Only the written-out model has the actions of instances that are never reached.
        let alphabet = long.alphabet().clone();
        let own = short.alphabet().clone();
        let renamed = short.explore(&budget).unwrap().relabel(|it| alphabet.symbol(own.name(it)).unwrap());
        let long = long.explore(&budget).unwrap();
        let outcome = compare(&renamed, long, Relation::Bisimulation, Strength::Strong, &budget);
        prop_assert!(outcome.unwrap().is_none());
    }
}

#[test]
fn a_huge_family_is_refused_before_it_is_built() {
    let huge = "set A = {a(0..9999, 0..9999)};";
    assert_eq!(error(huge), "the model expands to over 8388608 parts");
}
