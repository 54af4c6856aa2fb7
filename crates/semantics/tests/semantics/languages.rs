//! Secrets and observers against literal matchers, on every short word.

use proptest::prelude::*;
use timeveil_automata::{Budget, StateId, Symbol, Transducer, minimize};
use timeveil_semantics::Problem;

type Word = [&'static str];

/// A set as it is written, and its members among `a`, `'a` and `t`.
type Set = (&'static str, &'static Word);
const SETS: &[Set] = &[
    ("a", &["a"]),
    ("'a", &["'a"]),
    ("t", &["t"]),
    ("_", &["a", "'a", "t"]),
    ("[a, t]", &["a", "t"]),
    ("[^a]", &["'a", "t"]),
];

#[derive(Clone, Debug)]
enum Regex {
    One(Set),
    Then(Box<Regex>, Box<Regex>),
    Or(Box<Regex>, Box<Regex>),
    Repeat(Box<Regex>, char),
}

impl Regex {
    fn matches(&self, word: &Word) -> bool {
        let mut cuts = (0..=word.len()).map(|at| word.split_at(at));
        match self {
            Self::One(set) => word.len() == 1 && set.1.contains(&word[0]),
            Self::Then(r, s) => cuts.any(|(u, v)| r.matches(u) && s.matches(v)),
            Self::Or(r, s) => r.matches(word) || s.matches(word),
            Self::Repeat(r, op) => {
                (*op != '+' && word.is_empty())
                    || r.matches(word)
                    || (*op != '?' && cuts.skip(1).any(|(u, v)| r.matches(u) && self.matches(v)))
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::One(set) => set.0.into(),
            Self::Then(r, s) => format!("({} {})", r.text(), s.text()),
            Self::Or(r, s) => format!("({} | {})", r.text(), s.text()),
            Self::Repeat(r, op) => format!("{}{op}", r.text()),
        }
    }
}

fn regex() -> impl Strategy<Value = Regex> {
    let core = prop::sample::select(SETS).prop_map(Regex::One).prop_recursive(3, 6, 2, |inner| {
        let inner = || inner.clone().prop_map(Box::new);
        prop_oneof![
            (inner(), inner()).prop_map(|(r, s)| Regex::Then(r, s)),
            (inner(), inner()).prop_map(|(r, s)| Regex::Or(r, s)),
            (inner(), prop::sample::select(&['*', '+', '?'][..]))
                .prop_map(|(r, op)| Regex::Repeat(r, op)),
        ]
    });
    (core, 0..3).prop_map(|(core, side)| {
        let anything = Box::new(Regex::Repeat(Box::new(Regex::One(SETS[3])), '*'));
        match side {
            0 => Regex::Then(anything, Box::new(core)),
            1 => Regex::Then(Box::new(core), anything),
            _ => core,
        }
    })
}

#[derive(Clone, Debug)]
enum Predicate {
    Contains(Set),
    Matches(Regex),
    Not(Box<Predicate>),
    Join(Box<Predicate>, &'static str, Box<Predicate>),
}

impl Predicate {
    fn holds(&self, word: &Word) -> bool {
        match self {
            Self::Contains(set) => word.iter().any(|action| set.1.contains(action)),
            Self::Matches(regex) => regex.matches(word),
            Self::Not(p) => !p.holds(word),
            Self::Join(p, "and", q) => p.holds(word) && q.holds(word),
            Self::Join(p, _, q) => p.holds(word) || q.holds(word),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Contains(set) => format!("contains {}", set.0),
            Self::Matches(regex) => format!("matches ({})", regex.text()),
            Self::Not(p) => format!("not {}", p.text()),
            Self::Join(p, op, q) => format!("({} {op} {})", p.text(), q.text()),
        }
    }
}

fn predicate() -> impl Strategy<Value = Predicate> {
    let contains = prop::sample::select(SETS).prop_map(Predicate::Contains);
    prop_oneof![contains, regex().prop_map(Predicate::Matches)].prop_recursive(3, 5, 2, |inner| {
        let inner = || inner.clone().prop_map(Box::new);
        let join = (inner(), prop::sample::select(&["and", "or"][..]), inner());
        prop_oneof![
            inner().prop_map(Predicate::Not),
            join.prop_map(|(p, op, q)| Predicate::Join(p, op, q))
        ]
    })
}

#[derive(Clone, Debug)]
struct Rule {
    set: Set,
    /// `hide`, `show`, or the action to show instead.
    effect: &'static str,
    conditions: Vec<(&'static str, Regex)>,
}

impl Rule {
    fn fits(&self, word: &Word, at: usize) -> bool {
        self.set.1.contains(&word[at])
            && self.conditions.iter().all(|(scope, regex)| match *scope {
                "past" => regex.matches(&word[..at]),
                "future" => regex.matches(&word[at + 1..]),
                _ => regex.matches(word),
            })
    }

    fn text(&self) -> String {
        let mut text = match self.effect {
            "hide" | "show" => format!("{} {}", self.effect, self.set.0),
            shown => format!("show {} as {shown}", self.set.0),
        };
        for (at, (scope, regex)) in self.conditions.iter().enumerate() {
            text +=
                &format!(" {} {scope} ({})", if at == 0 { "when" } else { "and" }, regex.text());
        }
        text + ";"
    }
}

fn rules(scopes: &'static Word) -> impl Strategy<Value = Vec<Rule>> {
    let conditions = prop::collection::vec((prop::sample::select(scopes), regex()), 0..3);
    let effect = prop::sample::select(&["hide", "show", "m", "t"][..]);
    let rule = (prop::sample::select(SETS), effect, conditions);
    prop::collection::vec(
        rule.prop_map(|(set, effect, conditions)| Rule { set, effect, conditions }),
        0..4,
    )
}

fn seen(rules: &[Rule], word: &Word) -> Vec<&'static str> {
    let show = |at| match rules.iter().find(|rule| rule.fits(word, at)).map(|rule| rule.effect) {
        None | Some("show") => word[at],
        Some("hide") => "tau",
        Some(shown) => shown,
    };
    (0..word.len()).map(show).collect()
}

fn problem(secret: &str, rules: &[Rule]) -> Problem {
    let rules: String = rules.iter().map(Rule::text).collect();
    let text = format!(
        "P = a.'a.0; secret S = T; secret T = {secret}; observer O {{ {rules} }}
         problem p {{ plant P; secret S; attacker O; }}"
    );
    crate::model(&text).problem("p", &Budget::new()).unwrap()
}

/// Every word of up to four actions, spelled and as symbols.
fn words(problem: &Problem) -> Vec<(Vec<&'static str>, Vec<Symbol>)> {
    let plant = problem.plant();
    let word = |length, number: usize| {
        let word: Vec<_> = (0..length).map(|at| SETS[3].1[number / 3usize.pow(at) % 3]).collect();
        let symbols = word.iter().map(|it| plant.alphabet().symbol(it).unwrap()).collect();
        (word, symbols)
    };
    (0..=4).flat_map(|length| (0..3usize.pow(length)).map(move |n| word(length, n))).collect()
}

fn accepting_runs(observer: &Transducer, state: StateId, word: &[Symbol]) -> usize {
    let Some((&action, rest)) = word.split_first() else {
        return observer.accepting().contains(state).into();
    };
    observer.moves(state, action).iter().map(|it| accepting_runs(observer, it.target, rest)).sum()
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn secrets_are_minimal_and_accept_what_they_say(predicate in predicate()) {
        let problem = problem(&predicate.text(), &[]);
        let dfa = problem.secrets()[0].traces().unwrap();
        prop_assert_eq!(minimize(dfa, &Budget::new()).unwrap().state_count(), dfa.state_count());
        for (word, symbols) in words(&problem) {
            prop_assert_eq!(dfa.accepts(&symbols), predicate.holds(&word), "{:?}", word);
        }
    }

    #[test]
    fn observers_have_one_run_that_obeys_the_first_fitting_rule(rules in rules(&["past", "future", "trace"])) {
        let problem = problem("contains a", &rules);
        let (observer, plant) = (problem.attacker(), problem.plant());
        for (word, symbols) in words(&problem) {
            let runs = observer.initial().iter().map(|&state| accepting_runs(observer, state, &symbols));
            prop_assert_eq!(runs.sum::<usize>(), 1);
            prop_assert_eq!(plant.alphabet().spell(&observer.align(&symbols).unwrap()), seen(&rules, &word));
        }
    }

    #[test]
    fn observers_of_the_past_never_guess(rules in rules(&["past"])) {
        prop_assert!(problem("contains a", &rules).attacker().is_sequential());
    }
}
