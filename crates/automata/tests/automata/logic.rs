use std::collections::BTreeSet;

use proptest::prelude::*;
use timeveil_automata::*;
use timeveil_testkit::*;

use crate::relations::{process, steps};

const LABELS: [Symbol; 3] = [A, B, Symbol::SILENT];

#[derive(Clone, Debug)]
enum Tree {
    Constant(bool),
    Variable(usize),
    Both(bool, Box<Tree>, Box<Tree>),
    /// Universal, weak, and the label or any.
    Modal(bool, bool, Option<Symbol>, Box<Tree>),
}

fn tree(variables: std::ops::Range<usize>) -> impl Strategy<Value = Tree> {
    prop_oneof![any::<bool>().prop_map(Tree::Constant), variables.prop_map(Tree::Variable)].prop_recursive(4, 10, 2, |part| {
        let label = prop::option::weighted(0.8, prop::sample::select(LABELS.to_vec()));
        prop_oneof![
            1 => (any::<bool>(), part.clone(), part.clone()).prop_map(|(all, a, b)| Tree::Both(all, a.into(), b.into())),
            2 => (any::<bool>(), any::<bool>(), label, part).prop_map(|(all, weak, label, body)| Tree::Modal(all, weak, label, body.into())),
        ]
    })
}

impl Tree {
    fn holds(&self, graph: &Graph, state: usize, values: &[BTreeSet<usize>]) -> bool {
        match self {
            Tree::Constant(value) => *value,
            Tree::Variable(at) => values[*at].contains(&state),
            Tree::Both(all, a, b) => {
                [a, b].iter().any(|part| part.holds(graph, state, values) != *all) != *all
            }
            Tree::Modal(all, weak, label, body) => {
                let strength = if *weak { Strength::Weak } else { Strength::Strong };
                let labels =
                    LABELS.into_iter().filter(|symbol| label.is_none_or(|label| label == *symbol));
                labels
                    .flat_map(|symbol| steps(graph, state, symbol, strength))
                    .any(|to| body.holds(graph, to, values) != *all)
                    != *all
            }
        }
    }

    fn build(&self, formula: &mut Formula, variables: &[FormulaId]) -> FormulaId {
        match self {
            Tree::Constant(value) => formula.constant(*value),
            Tree::Variable(at) => variables[*at],
            Tree::Both(all, a, b) => {
                let parts = [a.build(formula, variables), b.build(formula, variables)];
                if *all { formula.and(parts) } else { formula.or(parts) }
            }
            Tree::Modal(all, weak, label, body) => {
                let (actions, body) = (
                    label.map_or(Actions::All, |label| Actions::Only(vec![label])),
                    body.build(formula, variables),
                );
                formula.modal(
                    if *all { Modality::every(actions) } else { Modality::diamond(actions) }
                        .weak(*weak),
                    body,
                )
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    /// Variables 0 and 1 are one block, and variable 2 may use them.
    #[test]
    fn checking_agrees_with_iteration(graph in process(), bodies in (tree(0..2), tree(0..2), tree(0..3)), is_least: [bool; 2]) {
        let (bodies, is_least) = ([bodies.0, bodies.1, bodies.2], [is_least[0], is_least[0], is_least[1]]);
        let mut values = is_least.map(|is_least| (0..graph.size).filter(|_| !is_least).collect::<BTreeSet<_>>());
        for block in [0..2, 2..3] {
            for at in (0..=2 * graph.size).flat_map(|_| block.clone()) {
                values[at] = (0..graph.size).filter(|&state| bodies[at].holds(&graph, state, &values)).collect();
            }
        }
        let mut formula = Formula::new();
        let variables = is_least.map(|is_least| formula.variable(if is_least { Fixpoint::Least } else { Fixpoint::Greatest }));
        for (&variable, body) in variables.iter().zip(&bodies) {
            let body = body.build(&mut formula, &variables);
            formula.define(variable, body);
        }
        for (&variable, value) in variables.iter().zip(&values) {
            formula.set_top(variable);
            prop_assert_eq!(formula.holds_in(&graph.nfa(), &Budget::new()), Ok(value.contains(&0)));
            prop_assert_eq!(formula.negated().holds_in(&graph.nfa(), &Budget::new()), Ok(!value.contains(&0)));
        }
    }
}

/// Counts up with `a` for ever, and can do `b` at 5000.
struct Counter;

impl Source for Counter {
    fn expand(&mut self, state: StateId, edges: &mut Vec<Edge>, _: &Budget) -> Result<(), Stop> {
        edges.push(Edge::new(A, StateId::new(state.index() + 1)));
        edges.extend((state.index() == 5000).then_some(Edge::new(B, state)));
        Ok(())
    }

    fn describe(&self, state: StateId) -> String {
        state.index().to_string()
    }
}

#[test]
fn an_infinite_plant_is_decided_where_a_finite_part_settles_it() {
    let check = |fixpoint, all: bool, label| {
        let now = Tree::Modal(all, false, Some(label), Tree::Constant(!all).into());
        let body = Tree::Both(
            all,
            now.into(),
            Tree::Modal(all, true, Some(A), Tree::Variable(0).into()).into(),
        );
        let mut formula = Formula::new();
        let variable = formula.variable(fixpoint);
        let body = body.build(&mut formula, &[variable]);
        formula.define(variable, body);
        formula.set_top(variable);
        let holds = formula.holds_of(
            &mut Plant::from_source(alphabet(), Counter),
            &Budget::new().with_max_states(60_000),
        );
        (formula.display(&alphabet()).to_string(), holds.ok())
    };
    assert_eq!(
        check(Fixpoint::Least, false, B),
        ("X1 min= <b>tt or <<a>>X1; X1".into(), Some(true))
    );
    assert_eq!(
        check(Fixpoint::Greatest, true, B),
        ("X1 max= [b]ff and [[a]]X1; X1".into(), Some(false))
    );
    assert_eq!(check(Fixpoint::Greatest, true, H).1, None);
}

#[test]
fn a_cycle_through_both_fixpoints_is_refused() {
    let mut formula = Formula::new();
    let [least, greatest] =
        [Fixpoint::Least, Fixpoint::Greatest].map(|kind| formula.variable(kind));
    formula.define(least, greatest);
    formula.define(greatest, least);
    formula.set_top(least);
    assert_eq!(
        formula.holds_in(&Graph::parse("0 a 0").nfa(), &Budget::new()).unwrap_err().limit(),
        Limit::Alternation
    );
}
