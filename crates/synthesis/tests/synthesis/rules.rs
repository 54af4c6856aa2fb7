//! The sentences about a supervisor, read back and held against its tables.

use proptest::prelude::*;
use timeveil_automata::{Budget, NfaBuilder, Secret, StateId, Symbol, determinize};
use timeveil_synthesis::{Anchor, Outcome, Problem, Supervisor, SupervisorRule, Timing, opacity};
use timeveil_testkit::*;

use crate::examples::{PIN, solve};
use crate::reference::*;

/// What a supervisor's state does to an action.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Moment {
    Withheld,
    Passes,
    NotOnOffer,
}

/// The moments from a state on, while only time passes. It goes twice round any cycle.
fn timeline(supervisor: &Supervisor, state: usize, action: &str) -> Vec<Moment> {
    let own_name = supervisor.own_names().find(|(named, _)| *named == action);
    let moment = |state| match own_name {
        _ if supervisor.withheld(state).any(|withheld| withheld == action) => Moment::Withheld,
        Some((_, name)) if supervisor.next(state, name).is_none() => Moment::NotOnOffer,
        _ => Moment::Passes,
    };
    let states = std::iter::successors(Some(state), |&at| supervisor.next(at, supervisor.tick()?));
    states.take(3 * supervisor.state_count()).map(moment).collect()
}

/// Each state that can follow an anchor.
fn arrivals(supervisor: &Supervisor) -> Vec<(Anchor, usize)> {
    let transitions = (0..supervisor.state_count()).flat_map(|state| supervisor.transitions(state));
    let seen = transitions.filter(|&(seen, _)| Some(seen) != supervisor.tick());
    let arrivals = seen.map(|(seen, state)| (Anchor::Seen(seen.to_owned()), state));
    arrivals.chain([(Anchor::Start, supervisor.initial())]).collect()
}

/// The timing that a sentence states, taken from its words alone.
#[derive(Debug, PartialEq)]
struct Claim {
    from: (u32, u32),
    until: Option<(u32, u32)>,
    recurs: bool,
}

impl Claim {
    fn read(sentence: &str) -> Claim {
        let words: Vec<&str> = sentence.split([' ', ',']).collect();
        let after = |keyword: &str| {
            let at = words.iter().position(|word| *word == keyword)?;
            let least: u32 = words[at + 1].parse().unwrap();
            Some((
                least,
                if words[at + 2] == "to" { words[at + 3].parse().unwrap() } else { least },
            ))
        };
        let (least, most) = after("from").or(after("starting")).unwrap_or((0, 0));
        Claim {
            from: (if sentence.contains("or sooner") { 0 } else { least }, most),
            until: after("until").or(after("ending")),
            recurs: sentence.contains("again later"),
        }
    }

    /// Whether the action is withheld as claimed, and at no tick that the claim leaves out.
    fn fits(&self, moments: &[Moment]) -> bool {
        let has = |from: usize, to: usize, moment| moments[from..to].contains(&moment);
        let end = moments.len();
        let within =
            |(least, most): (u32, u32)| (least as usize..=most as usize).filter(|&at| at < end);
        within(self.from).any(|from| {
            let is_stretch =
                |to| from < to && has(from, to, Moment::Withheld) && !has(from, to, Moment::Passes);
            let is_release = |until: usize| {
                moments[until] == Moment::Passes
                    && (self.recurs || !has(until, end, Moment::Withheld))
            };
            !has(0, from, Moment::Withheld)
                && match self.until {
                    Some(until) => {
                        within(until).any(|until| is_stretch(until) && is_release(until))
                    }
                    None => is_stretch(end),
                }
        })
    }
}

fn check_rule(supervisor: &Supervisor, rule: &SupervisorRule) -> Result<(), TestCaseError> {
    let sentence = rule.to_string();
    let claim = Claim::read(&sentence);
    for anchor in rule.anchors() {
        prop_assert!(sentence.contains(&anchor.to_string()));
        let fits: Vec<bool> = arrivals(supervisor)
            .into_iter()
            .filter(|(after, _)| after == anchor)
            .map(|(_, state)| claim.fits(&timeline(supervisor, state, rule.action())))
            .collect();
        prop_assert!(fits.contains(&true), "{sentence}");
        prop_assert!(sentence.contains("depending on") || !fits.contains(&false), "{sentence}");
    }
    prop_assert_eq!(rule.is_conditional(), sentence.contains("depending on"));
    match rule.timing() {
        Timing::Holds { from, until, recurs, .. } => {
            let (from, until) = (from.clone().into_inner(), Some(until.clone().into_inner()));
            prop_assert_eq!(claim, Claim { from, until, recurs: *recurs });
        }
        Timing::Refuses { from, .. } => {
            prop_assert_eq!((claim.from.1, claim.until), (*from.end(), None))
        }
        timing => prop_assert!(false, "{timing:?}"),
    }
    Ok(())
}

/// Every rule is true, and whatever is withheld has a rule that says so.
fn check(mut problem: Problem) -> Result<(), TestCaseError> {
    let budget = Budget::new();
    let Outcome::Supervisor(solution) = problem.synthesize(&budget).unwrap() else { return Ok(()) };
    let supervisor = solution.supervisor();
    let closed_loop = problem.closed_loop(supervisor, &budget).unwrap().to_nfa();
    for rule in solution.rules() {
        if *rule.timing() == Timing::Never {
            let action = word([rule.action()])[0];
            prop_assert_eq!(rule.to_string(), format!("never lets `{}` happen", rule.action()));
            prop_assert!(closed_loop.transitions().all(|(_, edge)| edge.symbol != action));
        } else {
            check_rule(supervisor, rule)?;
        }
    }
    for (anchor, state) in arrivals(supervisor) {
        for action in ["a", "b", "h"] {
            let moments = timeline(supervisor, state, action);
            let tells = |rule: &SupervisorRule| {
                *rule.timing() == Timing::Never
                    || rule.anchors().contains(&anchor)
                        && Claim::read(&rule.to_string()).fits(&moments)
            };
            let mut rules = solution.rules().iter().filter(|rule| rule.action() == action);
            prop_assert!(!moments.contains(&Moment::Withheld) || rules.any(tells));
        }
    }
    Ok(())
}

/// For each tick after an action, whether `b` is offered, and whether it is then secret.
#[derive(Clone, Debug)]
struct Schedule {
    ticks: Vec<Moment>,
    /// The tick that follows the last one, if time goes on.
    again: Option<usize>,
}

/// A problem whose supervisor follows the first schedule after `a`, and the second after `h.a`.
fn scheduled(schedules: &[Schedule]) -> Problem {
    let mut graph = Graph::parse("0 a 10, 0 h 1, 1 a 20");
    graph.edges.truncate(2 * schedules.len() - 1);
    graph.size = 30;
    for (schedule, first) in schedules.iter().zip([10, 20]) {
        for (at, moment) in schedule.ticks.iter().enumerate() {
            let next = if at + 1 < schedule.ticks.len() { Some(at + 1) } else { schedule.again };
            graph.edges.extend(next.map(|next| (first + at, T, first + next)));
            match moment {
                Moment::Withheld => graph.edges.push((first + at, B, 2)),
                Moment::Passes => graph.edges.push((first + at, B, 3)),
                Moment::NotOnOffer => {}
            }
        }
    }

    let mut secret = NfaBuilder::from(&graph.nfa());
    secret.add_accepting(StateId::new(2));
    let secret = Secret::of_traces("S", determinize(&secret.build(), &Budget::new()).unwrap());
    let all = Observer::hiding(&[]).transducer();
    Problem::new(opacity::Problem::new(graph.plant(), [secret], all))
        .with_control([B].into_iter().collect())
}

fn any_schedule() -> impl Strategy<Value = Schedule> {
    let moment = prop::sample::select(vec![Moment::Withheld, Moment::Passes, Moment::NotOnOffer]);
    (prop::collection::vec(moment, 1..6), prop::option::of(0..5usize))
        .prop_map(|(ticks, again)| Schedule { again: again.map(|at| at % ticks.len()), ticks })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn rules_are_true_of_any_timing(schedules in prop::collection::vec(any_schedule(), 1..=2)) {
        check(scheduled(&schedules))?;
    }

    #[test]
    fn rules_are_true_of_any_problem(case in prop_oneof![any_case(), hidden_case()], graph in prop::option::of(cyclic_graph(5))) {
        check(Case { graph: graph.unwrap_or(case.graph), ..case }.problem())?;
    }
}

#[test]
fn rules_say_what_is_held_and_what_is_refused() {
    let rules = |edges, control: &[Symbol], delay: &[Symbol]| {
        let solution = solve(&Case::simple(edges, control, delay));
        solution.rules().iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    assert_eq!(rules(PIN, &[], &[B]), ["holds `b` until 3 ticks after `a`"]);
    assert_eq!(rules("0 h 1, 1 b 2", &[B], &[]), ["never lets `b` happen"]);
    let late = "0 a 1, 1 b 4, 1 t 2, 2 t 2, 2 h 3, 3 t 3, 3 b 4";
    assert_eq!(rules(late, &[B], &[]), ["refuses `b` from 1 tick after `a`"]);
}

#[test]
fn rules_claim_no_tick_at_which_the_action_passes() {
    // `x` is withheld, `o` passes and `.` is not on offer. The last tick repeats.
    let rules = |schedules: &[&str]| {
        let moment = |tick| match tick {
            'x' => Moment::Withheld,
            'o' => Moment::Passes,
            _ => Moment::NotOnOffer,
        };
        let schedule = |ticks: &&str| Schedule {
            ticks: ticks.chars().map(moment).collect(),
            again: Some(ticks.len() - 1),
        };
        let schedules: Vec<Schedule> = schedules.iter().map(schedule).collect();
        scheduled(&schedules)
            .synthesize(&Budget::new())
            .unwrap()
            .to_string()
            .replace("a supervisor that ", "")
    };
    assert_eq!(rules(&["ooxo"]), "holds `b` from 2 until 3 ticks after `a`");
    assert_eq!(rules(&[".x.o"]), "holds `b` until 3 ticks after `a`");
    assert_eq!(
        rules(&["xoxo"]),
        "holds `b` until 1 tick after `a`, and may withhold it again later"
    );
    assert_eq!(rules(&["ox."]), "refuses `b` from 1 tick after `a`");
    assert_eq!(rules(&["ox", "x"]), "refuses `b` from 1 tick after `a`, or sooner");
    assert_eq!(
        rules(&["oxo", "ooxxo"]),
        "holds `b` for a while, starting 1 to 2 ticks and ending 2 to 4 ticks after `a`"
    );
    assert_eq!(
        rules(&["xo", "o"]),
        "holds `b` until 1 tick after `a`, depending on what came before"
    );
}
