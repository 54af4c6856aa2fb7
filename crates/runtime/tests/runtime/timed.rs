use std::cell::Cell;
use std::time::Duration;

use timeveil_runtime::{
    Clock, Decision, Denial, Gate, Supervisor, SupervisorBuilder, SystemClock, TimedGate,
};

use crate::{exact, padding, table};

const TICK: Duration = Duration::from_millis(10);

#[derive(Default)]
pub struct Dial(Cell<Duration>);

impl Dial {
    pub fn work(&self, milliseconds: u64) {
        self.0.set(self.now() + Duration::from_millis(milliseconds));
    }
}

impl Clock for Dial {
    fn now(&self) -> Duration {
        self.0.get()
    }

    fn sleep_until(&self, deadline: Duration) {
        self.0.set(self.now().max(deadline));
    }
}

/// The milliseconds from request to reply, and the overrun.
fn serve(arrival: u64, work: u64) -> (u128, u64) {
    let (gate, dial) = (Gate::new(&padding()), Dial::default());
    let [request, reply] = ["request", "reply"].map(|name| gate.action(name).unwrap());
    let gate = TimedGate::with_clock(gate, TICK, &dial).unwrap();
    let mut result = (0, 0);
    let used = allocation_counter::measure(|| {
        dial.work(arrival);
        gate.release(request).unwrap();
        let start = dial.now();
        assert_eq!(gate.ask(reply), Decision::Wait(3));
        dial.work(work);
        let overrun = gate.release(reply).unwrap().overrun();
        result = ((dial.now() - start).as_millis(), overrun);
        assert_eq!(gate.release(reply), Err(Denial::Refused));
    });
    assert_eq!(used.count_total, 0);
    result
}

#[test]
fn work_within_the_budget_does_not_show() {
    for arrival in [0, 3, 9, 86_400_000_007] {
        assert!((0..30).all(|work| serve(arrival, work) == (30, 0)));
    }
}

#[test]
fn an_overrun_is_rounded_up_and_reported() {
    assert_eq!([30, 39, 40].map(|work| serve(0, work)), [(40, 1), (40, 1), (50, 2)]);
}

#[test]
fn an_observation_does_not_hide_an_overrun() {
    let states = ["a: t 1, note 0", "a: t 2, note 1", ": t 2, note 2, a 3", ": t 3, a 3"];
    for noted_after in [5, 20, 35, 49] {
        let (gate, dial) = (Gate::new(&table(&states)), Dial::default());
        let (action, note) = (gate.action("a").unwrap(), gate.observation("note").unwrap());
        let gate = TimedGate::with_clock(gate, TICK, &dial).unwrap();
        dial.work(noted_after);
        gate.observe(note).unwrap();
        dial.work(49 - noted_after);
        let release = gate.release(action).unwrap();
        assert_eq!((release.tick(), release.overrun()), (5, 3));
        assert_eq!(gate.release(action).unwrap().overrun(), 0);
    }
}

#[test]
fn under_exact_time_a_reply_goes_at_a_moment_or_closes_the_gate() {
    let serve = |work| {
        let (gate, dial) = (Gate::new(&exact(&[2, 5])), Dial::default());
        let [request, reply] = ["request", "reply"].map(|name| gate.action(name).unwrap());
        let gate = TimedGate::with_clock(gate, TICK, &dial).unwrap();
        let start = gate.release(request).unwrap().tick();
        dial.work(work);
        gate.release(reply).map(|release| release.tick() - start)
    };
    assert_eq!([0, 19, 20, 21, 49].map(serve), [2, 2, 5, 5, 5].map(Ok));
    assert!([50, 51, 500].map(serve).iter().all(|it| matches!(it, Err(Denial::Closed(_)))));
}

fn with_deadline() -> Supervisor {
    let mut builder = SupervisorBuilder::new(vec!["a".into(), "t".into()]);
    builder.add_state([], [(1, 1)]);
    builder.add_state([], [(0, 0)]);
    builder.build(0).unwrap()
}

#[test]
fn a_missed_deadline_closes_the_gate() {
    let (gate, dial) = (Gate::new(&with_deadline()), Dial::default());
    let (action, seen) = (gate.action("a").unwrap(), gate.observation("a").unwrap());
    let gate = TimedGate::with_clock(gate, TICK, &dial).unwrap();
    assert_eq!(gate.release_as(action, seen).unwrap().tick(), 1);
    dial.work(20);
    let breach = gate.observe(seen).unwrap_err();
    assert_eq!((breach.state(), breach.symbol()), (1, "t"));
    assert_eq!(gate.release(action), Err(Denial::Closed(breach)));
}

#[test]
fn a_clock_needs_ticks() {
    assert!(TimedGate::new(Gate::new(&padding()), Duration::ZERO).is_err());
    assert!(TimedGate::new(Gate::new(&padding().with_own_names([("a", "a")])), TICK).is_err());
}

#[test]
fn of_racing_threads_only_one_gets_the_one_release() {
    let mut gate = Gate::new(&padding());
    let [request, reply] = ["request", "reply"].map(|name| gate.action(name).unwrap());
    assert_eq!(gate.admit(request), Decision::Go);
    let clock = SystemClock::new().with_spin(Duration::from_micros(50));
    let gate = TimedGate::with_clock(gate, Duration::from_millis(1), clock).unwrap();
    let results = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(|| gate.release(reply))).map(|it| it.join().unwrap())
    });
    let released: Vec<_> = results.into_iter().flatten().collect();
    assert!(matches!(released[..], [only] if only.tick() >= 3));
}
