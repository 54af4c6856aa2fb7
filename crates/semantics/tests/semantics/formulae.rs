//! Formulae as secrets, against fixpoints computed on the positions of each short word.

use proptest::prelude::*;
use timeveil_automata::Budget;
use timeveil_syntax::formula::{self, Step};
use timeveil_syntax::{MAX_NESTING, parse_formula};

use crate::{accepted, model, words};

const VARIABLES: usize = 3;

#[derive(Clone, Debug)]
enum Formula {
    Constant(bool),
    Variable(usize),
    Join(Box<Formula>, &'static str, Box<Formula>),
    /// The opening brackets, what is between the brackets, and the operand.
    Modal(&'static str, &'static str, Box<Formula>),
}
use Formula::*;

/// For each variable, whether it holds at each position.
type Values = Vec<Vec<bool>>;

impl Formula {
    fn holds(&self, word: &[&str], at: usize, values: &Values) -> bool {
        match self {
            Constant(value) => *value,
            Variable(x) => values[*x][at],
            Join(f, "and", g) => f.holds(word, at, values) && g.holds(word, at, values),
            Join(f, _, g) => f.holds(word, at, values) || g.holds(word, at, values),
            Modal(open, step, f) => {
                let mut ends = (at..=word.len()).filter(|&to| leads(open, step, &word[at..to]));
                let holds = |to| f.holds(word, to, values);
                if open.starts_with('[') { ends.all(holds) } else { ends.any(holds) }
            }
        }
    }

    /// A variable below `least` is written as that one.
    fn above(&self, least: usize) -> Formula {
        match self {
            Constant(_) => self.clone(),
            Variable(x) => Variable(least.max(*x)),
            Join(f, op, g) => Join(f.above(least).into(), op, g.above(least).into()),
            Modal(open, step, f) => Modal(open, step, f.above(least).into()),
        }
    }

    fn text(&self) -> String {
        match self {
            Constant(value) => if *value { "tt" } else { "F" }.into(),
            Variable(x) => format!("X{x}'"),
            Join(f, op, g) => format!("({} {op} {})", f.text(), g.text()),
            Modal(open, step, f) => {
                format!("{open}{step}{}{}", open.replace('<', ">").replace('[', "]"), f.text())
            }
        }
    }
}

fn leads(open: &str, step: &str, path: &[&str]) -> bool {
    let items: Vec<&str> = step.split(',').collect();
    match (items[0].parse(), items[items.len() - 1].parse()) {
        (Ok(least), Ok(most)) => {
            (least..=most).contains(&path.len()) && path.iter().all(|it| *it == "t")
        }
        _ if step == "-" => path.len() == 1 || (path.is_empty() && open.len() == 2),
        _ => path.len() == 1 && items.contains(&path[0]),
    }
}

fn formula() -> impl Strategy<Value = Formula> {
    let leaf = prop_oneof![any::<bool>().prop_map(Constant), (0..VARIABLES).prop_map(Variable)];
    leaf.prop_recursive(4, 10, 2, |inner| {
        let inner = || inner.clone().prop_map(Box::new);
        let pick = prop::sample::select::<&'static str>;
        let step = pick(vec!["a", "'a,b", "t", "-", "-", "0", "2", "0,1", "1,3"]);
        prop_oneof![
            (inner(), pick(vec!["and", "or"]), inner()).prop_map(|(f, op, g)| Join(f, op, g)),
            (pick(vec!["<", "[", "<<", "[["]), step, inner()).prop_map(|(o, s, f)| Modal(o, s, f)),
        ]
    })
}

/// The variables 0 and 1 are one block, which may use the variable 2.
fn solve(bodies: &[Formula], greatest: [bool; 2], word: &[&str]) -> Values {
    let mut values: Values =
        (0..VARIABLES).map(|x| vec![greatest[x / 2]; word.len() + 1]).collect();
    for block in [2..3, 0..2] {
        for x in (0..=2 * (word.len() + 1)).flat_map(|_| block.clone()) {
            values[x] = (0..=word.len()).map(|at| bodies[x].holds(word, at, &values)).collect();
        }
    }
    values
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn a_formula_holds_where_its_fixpoints_say(
        mut bodies in prop::collection::vec(formula(), VARIABLES), greatest: [bool; 2], top in formula(),
    ) {
        bodies[2] = bodies[2].above(2);
        let sign = |x: usize| if greatest[x / 2] { "max" } else { "min" };
        let equation = |x| format!("X{x}' {}= {};", sign(x), bodies[x].text());
        let text = (0..VARIABLES).map(equation).collect::<String>() + &top.text();
        let expected = words(3).into_iter().filter(|it| top.holds(it, 0, &solve(&bodies, greatest, it)));
        let found = accepted(&format!("secret S = satisfies {{ {text} }};"), 3);
        prop_assert_eq!(found, expected.collect::<Vec<_>>(), "{}", text);
    }
}

#[test]
fn an_unguarded_variable_takes_the_value_of_its_fixpoint() {
    let holds = |formula| accepted(&format!("secret S = satisfies {{ {formula} }};"), 1);
    assert_eq!(holds("X max= X and <a>tt; X"), [["a"]]);
    assert_eq!(holds("X min= X or <a>tt; X;"), [["a"]]);
    assert!(holds("X min= X and <a>tt; X").is_empty());
    assert_eq!(holds("X max= <0>X or <a>tt; X"), words(1));
}

#[test]
fn labels_may_be_silent_quoted_or_spelled_as_in_caal() {
    let property = parse_formula(
        "f",
        r#"* note
        <<tau, 'a-1?, "say \"}\"">>T;"#,
    )
    .unwrap();
    let formula::Formula::Modal(modalities, _) = property.top else { panic!("{property:?}") };
    let Step::Labels(labels) = &modalities[0].step else { panic!("{modalities:?}") };
    let found: Vec<_> = labels.iter().map(|it| (it.word.text.as_str(), it.is_quoted)).collect();
    assert_eq!(found, [("tau", false), ("'a-1?", false), ("say \"}\"", true)]);
}

#[test]
fn long_formulae_compile_and_endless_ones_obey_the_budget() {
    let states = |formula: &str| {
        let model = model(&format!("secret S = satisfies {{ {formula} }};"));
        let secret = model.secret("S", &Budget::new().with_max_states(31_000));
        secret.map(|it| it.traces().unwrap().state_count()).ok()
    };
    assert_eq!(states(&("<a>".repeat(30_000) + "tt")), Some(30_001));
    assert_eq!(states(&("<a>tt and ".repeat(10_000) + "tt")), Some(2));
    assert_eq!(states("<4000000000>tt"), None);
    let nested = |depth| "(<a>tt and [b]".repeat(depth) + "tt" + &")".repeat(depth);
    assert_eq!(states(&nested(MAX_NESTING)), Some(2));
    assert!(parse_formula("f", &nested(MAX_NESTING + 1)).is_err());
}
