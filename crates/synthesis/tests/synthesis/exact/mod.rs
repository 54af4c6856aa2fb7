//! Supervisors under exact time, against the definitions.

mod enumeration;
mod examples;
mod judging;
mod observers;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_automata::{Budget, Limit, Symbol, Transducer};
use timeveil_runtime::{Supervisor, SupervisorBuilder};
use timeveil_synthesis::{Outcome, Problem, Solution, Timing, Validity};
use timeveil_testkit::timed::{ClosedLoop, Judgement, Table, Timed, any_timed};
use timeveil_testkit::*;

#[derive(Clone, Debug)]
struct Case {
    timed: Timed,
    attacker: Transducer,
    observer: Transducer,
    control: Vec<Symbol>,
    delay: Vec<Symbol>,
    max_delay: Option<u32>,
    buckets: Option<u32>,
}

impl Case {
    fn problem(&self) -> Problem {
        let (secrets, alike) = self.timed.secrets();
        let plant = self.timed.graph.plant();
        let opacity = timeveil_opacity::Problem::new(plant, secrets, self.attacker.clone())
            .with_alike(&alike)
            .with_exact_time(&self.timed.inputs)
            .with_buckets(self.buckets);
        Problem::new(opacity)
            .with_observer(self.observer.clone())
            .with_control(self.control.iter().copied().collect())
            .with_delay(self.delay.iter().copied().collect())
            .with_max_delay(self.max_delay)
    }

    fn judge(&self, table: &Table) -> Result<Judgement, TestCaseError> {
        let (timed, attacker, observer) = (&self.timed, &self.attacker, &self.observer);
        ClosedLoop { timed, attacker, observer, table }.judge(&self.delay).ok_or_else(too_large)
    }

    /// The conditions that a supervisor fails.
    fn failures(&self, judged: &Judgement) -> Vec<&'static str> {
        let exceeds = |found: Option<u32>, most| found.is_none_or(|found| found > most);
        let conditions = [
            ("form", !judged.is_well_formed),
            ("safety", judged.leak.is_some()),
            ("buckets", self.buckets.is_some_and(|most| exceeds(judged.buckets, most))),
            ("release", exceeds(judged.worst_delay, self.max_delay.unwrap_or(u32::MAX))),
        ];
        conditions.into_iter().filter(|it| it.1).map(|it| it.0).collect()
    }

    /// Synthesizes, and holds a supervisor against the definitions.
    fn solve(&self) -> Result<Outcome, TestCaseError> {
        let outcome = self.problem().synthesize(&Budget::new().with_max_states(2000)).unwrap();
        match &outcome {
            Outcome::Supervisor(solution) => {
                let judged = self.judge(&table_of(solution.supervisor()))?;
                assert_eq!(self.failures(&judged), [""; 0]);
                assert_eq!(judged.worst_delay, Some(solution.worst_delay()));
                assert!(!solution.is_greatest());
            }
            Outcome::Unknown(stop) if stop.limit() == Limit::States(2000) => {
                return Err(too_large());
            }
            Outcome::Unknown(stop) => assert_eq!(stop.limit(), Limit::Incomplete, "{stop}"),
            Outcome::None(why) => assert_ne!(why.violation().condition(), "form"),
        }
        Ok(outcome)
    }

    /// The least bound up to `most` that delays alone can keep to.
    fn least_delay(&self, most: u32) -> Result<Option<u32>, TestCaseError> {
        for bound in 0..=most {
            if enumeration::can_win(self, &[], bound)? {
                return Ok(Some(bound));
            }
        }
        Ok(None)
    }
}

/// The literal side of a comparison would take too long.
fn too_large() -> TestCaseError {
    TestCaseError::reject("too large")
}

fn table_of(supervisor: &Supervisor) -> Table {
    assert_eq!(supervisor.initial(), 0);
    let states = 0..supervisor.state_count();
    let row = |state| supervisor.transitions(state).map(|(it, to)| (word([it])[0], to)).collect();
    Table {
        withheld: states.clone().map(|state| word(supervisor.withheld(state))).collect(),
        next: states.map(row).collect(),
    }
}

fn supervisor_of(table: &Table) -> Supervisor {
    let mut builder = SupervisorBuilder::new(alphabet().spell(&ACTIONS));
    for (withheld, next) in table.withheld.iter().zip(&table.next) {
        let next = next.iter().map(|(seen, &to)| (seen.index() as u32, to as u32));
        builder.add_state(withheld.iter().map(|action| action.index() as u32), next);
    }
    builder.build(0).unwrap()
}

fn refuses(solution: &Solution, case: &Case) -> bool {
    table_of(solution.supervisor()).withheld.concat().iter().any(|it| case.control.contains(it))
}

/// A problem whose supervisor has the attacker's observer.
fn any_case() -> impl Strategy<Value = Case> {
    let observer = prop_oneof![Just(Observer::hiding(&[H])), sequential_observer()];
    let delay = select(vec![vec![A], vec![A], vec![A, B], vec![]]);
    let control = select(vec![vec![], vec![], vec![], vec![H], vec![B], vec![B, H]]);
    let max_delay = select(vec![None, None, None, Some(1), Some(2), Some(4)]);
    let buckets = select(vec![None, Some(1), Some(1), Some(2)]);
    (any_timed(), observer, delay, control, max_delay, buckets).prop_map(
        |(timed, observer, mut delay, control, max_delay, buckets)| {
            delay.retain(|action| timed.is_urgent(*action) && !control.contains(action));
            let attacker = observer.naming(&[&delay[..], &[T]].concat()).transducer();
            Case { timed, observer: attacker.clone(), attacker, control, delay, max_delay, buckets }
        },
    )
}

/// A supervisor that mostly counts ticks. It may lack a transition, and withholds anything.
fn any_table() -> impl Strategy<Value = Table> {
    vec((vec(any::<bool>(), 4), vec(0..40usize, 4)), 1..=5).prop_map(|rows| {
        let last = rows.len() - 1;
        let target = |state: usize, action, roll| match roll {
            0 => None,
            1..8 => Some((action, roll % rows.len())),
            _ => Some((action, if action == T { last.min(state + 1) } else { 0 })),
        };
        let mut table = Table { withheld: vec![], next: vec![] };
        for (state, (holds, rolls)) in rows.iter().enumerate() {
            let is_held = |action: &Symbol| holds[action.index()] || holds[0] && state < last;
            table.withheld.push(ACTIONS.into_iter().filter(is_held).collect());
            let next = ACTIONS.into_iter().filter_map(|it| target(state, it, rolls[it.index()]));
            table.next.push(next.collect());
        }
        table
    })
}

fn within_powers(mut table: Table, case: &Case) -> Table {
    for withheld in &mut table.withheld {
        withheld.retain(|action| case.control.contains(action) || case.delay.contains(action));
    }
    table
}

/// The longest bound that the enumeration tries.
const LONGEST: u32 = 5;

proptest! {
    #![proptest_config(seeded(160))]

    #[test]
    fn verification_follows_the_definitions(
        case in any_case(), table in any_table(), attacker in proptest::option::of(any_observer()),
    ) {
        let mut case = case;
        if let Some(attacker) = attacker {
            (case.attacker, case.buckets) = (attacker.transducer(), None);
        }
        let table = within_powers(table, &case);
        let judged = case.judge(&table)?;
        let failures = case.failures(&judged);
        match case.problem().verify(&supervisor_of(&table), &Budget::new()).unwrap() {
            Validity::Valid(delays) => {
                prop_assert_eq!(failures, [""; 0]);
                prop_assert_eq!(Some(delays.worst()), judged.worst_delay);
                prop_assert!(delays.iter().all(|(_, ticks)| ticks > 0));
                prop_assert!(delays.timing().is_none_or(|timing| timing.buckets() == judged.buckets));
            }
            // A leak that comes before a missing transition is met first.
            Validity::Invalid(it) if it.condition() == "safety" => prop_assert!(failures.contains(&"safety")),
            Validity::Invalid(it) => prop_assert_eq!(failures.first(), Some(&it.condition())),
            Validity::Unknown(stop) => panic!("{stop}"),
        }
    }

    #[test]
    fn synthesis_is_complete_and_has_the_least_delay(case in any_case()) {
        let most = case.max_delay.unwrap_or(LONGEST);
        let least = case.least_delay(most)?;
        match case.solve()? {
            Outcome::Supervisor(solution) if refuses(&solution, &case) => prop_assert_eq!(least, None),
            Outcome::Supervisor(solution) => {
                prop_assert_eq!(least, Some(solution.worst_delay()).filter(|&worst| worst <= most));
                let withheld = table_of(solution.supervisor()).withheld.concat();
                prop_assert_eq!(solution.rules().is_empty(), withheld.is_empty());
                prop_assert!(solution.has_least_delay() || withheld.is_empty());
            }
            Outcome::None(_) => prop_assert!(least.is_none() && !enumeration::can_win(&case, &case.control, most)?),
            Outcome::Unknown(stop) => panic!("{stop}"),
        }
    }

    #[test]
    fn a_supervisor_that_sees_more_does_as_well(case in any_case(), observer in sequential_observer()) {
        let attacker = observer.transducer();
        let mut case = Case { attacker, observer: Transducer::identity(&alphabet()), ..case };
        if case.problem().opacity_mut().timing(&Budget::new()).unwrap().is_none() {
            case.buckets = None;
        }
        let most = case.max_delay.unwrap_or(4);
        let least = case.least_delay(most)?;
        match (case.solve()?, least) {
            (Outcome::Supervisor(solution), Some(least)) => prop_assert!(solution.worst_delay() <= least),
            (Outcome::Supervisor(_), None) => {}
            _ => prop_assert!(least.is_none() && !enumeration::can_win(&case, &case.control, most)?),
        }
    }

    #[test]
    fn none_is_said_only_where_no_supervisor_is_valid(
        case in any_case(), attacker in any_observer(), tables in vec(any_table(), 8),
    ) {
        let case = Case { attacker: attacker.transducer(), buckets: None, ..case };
        if let Outcome::None(_) = case.solve()? {
            for table in tables {
                prop_assert!(!case.failures(&case.judge(&within_powers(table, &case))?).is_empty());
            }
        }
    }

    #[test]
    fn an_action_is_sent_only_at_the_moments_that_a_rule_gives(case in any_case()) {
        let Outcome::Supervisor(solution) = case.solve()? else { return Ok(()) };
        let closed_loop = case.problem().closed_loop(solution.supervisor(), &Budget::new()).unwrap();
        let mut traces = vec![Word::new()];
        for _ in 0..8 {
            let longer = traces.iter().flat_map(|trace| ACTIONS.map(|it| [trace, &[it][..]].concat()));
            traces = longer.filter(|trace| closed_loop.accepts(trace)).take(400).collect();
            for (last, before) in traces.iter().filter_map(|trace| trace.split_last()) {
                let seen = case.attacker.observe(before).unwrap();
                let ticks = seen.iter().rev().take_while(|&&it| it == T).count();
                let anchor = seen[..seen.len() - ticks].last();
                let anchor = anchor.map_or("the start".into(), |&it| format!("`{}`", alphabet().name(it)));
                for rule in solution.rules().iter().filter(|it| word([it.action()]) == [*last]) {
                    if let Timing::Sends { at, or_later, .. } = rule.timing()
                        && rule.anchors().iter().any(|it| it.to_string() == anchor)
                    {
                        let is_later = *or_later && at.iter().all(|it| *it.end() < ticks as u32);
                        prop_assert!(is_later || at.iter().any(|it| it.contains(&(ticks as u32))), "{rule}");
                    }
                }
            }
        }
    }
}
