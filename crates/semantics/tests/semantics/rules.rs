//! Plants against a literal reading of the operational rules, which rewrites terms and merges none.

use std::collections::BTreeSet;

use proptest::prelude::*;
use timeveil_automata::{Budget, Plant, StateId};

const DEFINITIONS: usize = 3;
/// The definition whose states are watched.
const NAMED: usize = 1;

const RANGE: &str = "t^(0..2)";

#[derive(Clone, Debug)]
enum Term {
    Nil,
    Prefix(&'static str, Box<Term>),
    Sum(Box<Term>, Box<Term>),
    Par(Box<Term>, Box<Term>),
    Restrict(Box<Term>, &'static str),
    /// The new name, then the old.
    Relabel(Box<Term>, &'static str, &'static str),
    Name(usize),
    Mu(usize, Box<Term>),
    Variable(usize),
    /// What ticks have left of the definition [`NAMED`].
    Waiting(Box<Term>),
}
use Term::*;

fn term() -> impl Strategy<Value = Term> {
    let leaf =
        prop_oneof![Just(Nil), (0..DEFINITIONS).prop_map(Name), (0..2usize).prop_map(Variable)];
    leaf.prop_recursive(5, 14, 2, |inner| {
        let inner = || inner.clone().prop_map(Box::new);
        let channel = || prop::sample::select(&["a", "b", "c"][..]);
        let action = prop::sample::select(&["a", "'a", "b", "'b", "tau", "t", "t", RANGE][..]);
        prop_oneof![
            5 => (action, inner()).prop_map(|(a, p)| Prefix(a, p)),
            2 => (inner(), inner()).prop_map(|(p, q)| Sum(p, q)),
            2 => (inner(), inner()).prop_map(|(p, q)| Par(p, q)),
            1 => (inner(), channel()).prop_map(|(p, a)| Restrict(p, a)),
            1 => (inner(), channel(), channel()).prop_map(|(p, new, old)| Relabel(p, new, old)),
            1 => (0..2usize, inner()).prop_map(|(x, p)| Mu(x, p)),
        ]
    })
}

impl Term {
    fn map(&self, f: impl Fn(&Term) -> Term) -> Term {
        let f = |p: &Term| Box::new(f(p));
        match self {
            Nil | Name(_) | Variable(_) | Waiting(_) => self.clone(),
            Prefix(a, p) => Prefix(a, f(p)),
            Sum(p, q) => Sum(f(p), f(q)),
            Par(p, q) => Par(f(p), f(q)),
            Restrict(p, a) => Restrict(f(p), a),
            Relabel(p, new, old) => Relabel(f(p), new, old),
            Mu(x, p) => Mu(*x, f(p)),
        }
    }

    fn replace(&self, variable: usize, by: &Term) -> Term {
        match self {
            Variable(x) if *x == variable => by.clone(),
            Mu(x, _) if *x == variable => self.clone(),
            _ => self.map(|p| p.replace(variable, by)),
        }
    }

    /// Puts a prefix before each variable, and each name up to `owner`, that has none.
    fn guard(&self, owner: Option<usize>, variables: bool) -> Term {
        match self {
            Name(n) if Some(*n) <= owner => Prefix("t", Box::new(self.clone())),
            Variable(_) if variables => Prefix("a", Box::new(self.clone())),
            Prefix(..) => self.map(|p| p.guard(None, false)),
            Mu(..) => self.map(|p| p.guard(owner, true)),
            _ => self.map(|p| p.guard(owner, variables)),
        }
    }

    fn text(&self) -> String {
        match self {
            Nil => "0".into(),
            Prefix(a, p) => format!("{a}.{}", p.text()),
            Sum(p, q) => format!("({} + {})", p.text(), q.text()),
            Par(p, q) => format!("({} | {})", p.text(), q.text()),
            Restrict(p, a) => format!("({}) \\ {{{a}}}", p.text()),
            Relabel(p, new, old) => format!("({})[{new}/{old}]", p.text()),
            Name(n) => format!("P{n}"),
            Mu(x, p) => format!("mu X{x}.{}", p.text()),
            Variable(x) => format!("X{x}"),
            Waiting(p) => p.text(),
        }
    }

    fn is_delayed_name(&self) -> bool {
        matches!(self, Prefix("t", p) if matches!(**p, Name(_)) || p.is_delayed_name())
    }
}

#[derive(Debug)]
struct Rules {
    bodies: Vec<Term>,
    urgent_tau: bool,
}

impl Rules {
    /// All transitions, the tick among them.
    fn steps(&self, term: &Term) -> Vec<(String, Term)> {
        let b = Box::new;
        match term {
            Nil => vec![("t".into(), Nil)],
            Prefix(RANGE, p) => {
                let after = |ticks| (0..ticks).fold(*p.clone(), |p, _| Prefix("t", b(p)));
                let choice = |ticks| b(Prefix("tau", b(after(ticks))));
                self.steps(&Sum(choice(0), b(Sum(choice(1), choice(2)))))
            }
            Prefix("t", p) => vec![("t".into(), *p.clone())],
            Prefix("tau", p) if self.urgent_tau => vec![("tau".into(), *p.clone())],
            Prefix(a, p) => vec![(a.to_string(), *p.clone()), ("t".into(), term.clone())],
            Sum(p, q) => {
                let (ticks, mut steps): (Vec<_>, _) =
                    [self.steps(p), self.steps(q)].concat().into_iter().partition(|it| it.0 == "t");
                if let [(_, p), (_, q)] = &ticks[..] {
                    steps.push(("t".into(), Sum(b(p.clone()), b(q.clone()))));
                }
                steps
            }
            Par(p, q) => self.parallel_steps(p, q),
            Restrict(p, a) => {
                let allowed =
                    self.steps(p).into_iter().filter(|it| it.0.trim_start_matches('\'') != *a);
                allowed.map(|(x, p)| (x, Restrict(b(p), a))).collect()
            }
            Relabel(p, new, old) => {
                let rename = |x: String| if x == "tau" { x } else { x.replace(old, new) };
                self.steps(p)
                    .into_iter()
                    .map(|(x, p)| (rename(x), Relabel(b(p), new, old)))
                    .collect()
            }
            Name(NAMED) => self.steps(&Waiting(b(self.bodies[NAMED].clone()))),
            Waiting(p) => {
                let is_over =
                    |p: &Term| self.bodies[NAMED].is_delayed_name() && matches!(p, Name(_));
                let stay = |(x, p): (String, Term)| match x == "t" && !is_over(&p) {
                    true => (x, Waiting(b(p))),
                    false => (x, p),
                };
                self.steps(p).into_iter().map(stay).collect()
            }
            Name(n) => self.steps(&self.bodies[*n]),
            Mu(x, p) => self.steps(&p.replace(*x, term)),
            Variable(_) => unreachable!("terms are closed"),
        }
    }

    fn parallel_steps(&self, p: &Term, q: &Term) -> Vec<(String, Term)> {
        let par = |p: &Term, q: &Term| Par(Box::new(p.clone()), Box::new(q.clone()));
        let (left, right) = (self.steps(p), self.steps(q));
        let mut steps = Vec::new();
        steps.extend(left.iter().filter(|it| it.0 != "t").map(|(x, p)| (x.clone(), par(p, q))));
        steps.extend(right.iter().filter(|it| it.0 != "t").map(|(x, q)| (x.clone(), par(p, q))));
        for ((x, p), (y, q)) in left.iter().flat_map(|l| right.iter().map(move |r| (l, r))) {
            if *x == format!("'{y}") || *y == format!("'{x}") {
                steps.push(("tau".into(), par(p, q)));
            } else if x == "t" && y == "t" {
                steps.push(("t".into(), par(p, q)));
            }
        }
        let urgent = steps.iter().any(|it| it.0 == "tau");
        steps.retain(|it| !urgent || it.0 != "t");
        steps
    }

    fn is_named(&self, term: &Term) -> bool {
        match term {
            Name(NAMED) | Waiting(_) => true,
            Nil | Prefix(..) | Variable(_) => false,
            Name(n) => self.is_named(&self.bodies[*n]),
            Sum(p, q) | Par(p, q) => self.is_named(p) || self.is_named(q),
            Restrict(p, _) | Relabel(p, ..) | Mu(_, p) => self.is_named(p),
        }
    }

    /// Whether `term`, as a test, can read `word` and then pass by doing `b`, with at most `taus`
    /// silent moves.
    fn passes(&self, term: &Term, word: &[&str], taus: usize) -> bool {
        self.steps(term).iter().any(|(x, p)| match (x.as_str(), word) {
            ("tau", _) => taus > 0 && self.passes(p, word, taus - 1),
            ("b", []) => true,
            ("t", ["t", rest @ ..]) | ("'a", ["a", rest @ ..]) | ("a", ["'a", rest @ ..]) => {
                self.passes(p, rest, taus)
            }
            _ => false,
        })
    }

    fn behaviour(&self, term: &Term, depth: usize, named: bool) -> Behaviour {
        let steps = if depth == 0 { Vec::new() } else { self.steps(term) };
        let steps = steps.into_iter().map(|(x, p)| (x, self.behaviour(&p, depth - 1, named)));
        Behaviour(named && self.is_named(term), steps.collect())
    }

    fn text(&self) -> String {
        let option = if self.urgent_tau { "option urgent_tau;\n" } else { "" };
        let definitions =
            self.bodies.iter().enumerate().map(|(n, it)| format!("P{n} = {};\n", it.text()));
        option.to_owned() + &definitions.collect::<String>()
    }
}

/// Equal for two states exactly if they are strongly bisimilar up to the depth, and agree on
/// being in the watched definition.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Behaviour(bool, BTreeSet<(String, Behaviour)>);

fn behaviour(plant: &mut Plant, state: StateId, depth: usize, names: &[String]) -> Behaviour {
    let mut steps = BTreeSet::new();
    if depth > 0 {
        plant.explore_up_to(state.index() + 1, &Budget::new()).unwrap();
        let edges = plant.nfa().edges(state).to_vec();
        for edge in edges {
            let name = plant.alphabet().name(edge.symbol).to_owned();
            steps.insert((name, behaviour(plant, edge.target, depth - 1, names)));
        }
    }
    Behaviour(plant.states_named(names).contains(state), steps)
}

fn rules() -> impl Strategy<Value = Rules> {
    (prop::collection::vec(term(), DEFINITIONS), prop::bool::weighted(0.25)).prop_map(
        |(terms, urgent_tau)| {
            let close = |(n, it): (usize, &Term)| {
                it.replace(0, &Nil).replace(1, &Nil).guard(Some(n), false)
            };
            Rules { bodies: terms.iter().enumerate().map(close).collect(), urgent_tau }
        },
    )
}

proptest! {
    #![proptest_config(crate::seeded(600))]

    #[test]
    fn plants_are_bisimilar_to_the_rules(rules in rules()) {
        let depth = if rules.steps(&Name(0)).len() > 4 { 3 } else { 4 };
        let mut plant = crate::model(&rules.text()).plant("P0").unwrap();
        let found = behaviour(&mut plant, StateId::new(0), depth, &[]);
        prop_assert!(found == rules.behaviour(&Name(0), depth, false), "{}", rules.text());
    }

    #[test]
    fn states_are_in_a_process_when_the_rules_say(rules in rules()) {
        let text = format!("{}secret S = in P1; secret Other = in P2;", rules.text());
        let mut plant = crate::model(&text).plant("P0").unwrap();
        let found = behaviour(&mut plant, StateId::new(0), 3, &[format!("P{NAMED}")]);
        prop_assert!(found == rules.behaviour(&Name(0), 3, true), "{text}");
    }

    #[test]
    fn a_test_passes_what_its_runs_read(rules in rules()) {
        let text = format!("{}T = P0[ok/b]; Every = a.'a.0; secret S = passes T;", rules.text());
        let model = crate::model(&text);
        let Ok(secret) = model.secret("S", &Budget::new().with_max_states(30)) else { return Ok(()) };
        for word in crate::words(2).iter().filter(|word| !word.contains(&"b")) {
            let found = secret.traces().unwrap().accepts(&crate::symbols(&model, word));
            prop_assert_eq!(found, rules.passes(&Name(0), word, 4), "{:?} in {}", word, text);
        }
    }

    #[test]
    fn a_state_behaves_like_its_description(rules in rules(), pick in 0..20usize) {
        let mut plant = crate::model(&rules.text()).plant("P0").unwrap();
        plant.explore_up_to(3, &Budget::new()).unwrap();
        let state = StateId::new(pick % plant.nfa().state_count());
        let text = format!("{}P = {};", rules.text(), plant.describe(state));
        let again = behaviour(&mut crate::plant(&text), StateId::new(0), 2, &[]);
        prop_assert!(behaviour(&mut plant, state, 2, &[]) == again, "{text}");
    }
}

#[test]
fn both_sides_of_a_handshake_may_become_the_same_composition() {
    let mut plant = crate::plant("X = a.0 | b.0; P = (c.X | 'c.X) \\ {c};");
    // The start, and then none to two of each of `a.0` and `b.0`.
    assert_eq!(plant.explore(&timeveil_automata::Budget::new()).unwrap().state_count(), 1 + 3 * 3);
}
