//! Both gates against each other, and against a reading of the supervisor one tick at a time.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use timeveil_runtime::{Clock, Departure, HoldError, LatePolicy, Pacer, PacerBuilder, Supervisor};
use tokio::time::{Instant, sleep};

use super::ms;
use crate::timed::Dial;
use crate::{seeded, table};

const SIZE: usize = 7;
const REPLIES: [&str; 2] = ["a", "b"];
/// More ticks than any case needs.
const FAR: usize = 600;

/// Mostly chains of ticks, some of which end and some of which loop. State 0 takes the request.
fn supervisors() -> impl Strategy<Value = Supervisor> {
    let target = || weighted(0.5, 0..=SIZE);
    let tick = prop_oneof![6 => Just(None), 1 => weighted(0.6, 0..=SIZE).prop_map(Some)];
    vec((vec(prop::bool::weighted(0.3), 2), [target(), target(), target()], tick), SIZE)
        .prop_map(|rows| {
            let mut states = vec!["a b: request 1, note 0, t 0".to_owned()];
            for (state, (withholds, [a, b, note], tick)) in (1..).zip(rows) {
                let withheld = REPLIES.iter().zip(withholds).filter(|it| it.1).map(|it| *it.0);
                let tick = tick.unwrap_or((state < SIZE).then_some(state + 1));
                let next = [("a", a), ("b", b), ("note", note), ("t", tick)];
                let next = next.iter().filter_map(|(seen, to)| Some(format!("{seen} {}", (*to)?)));
                let [withheld, next] =
                    [Vec::from_iter(withheld).join(" "), Vec::from_iter(next).join(",")];
                states.push(format!("{withheld}: {next}"));
            }
            table(&states)
        })
        .prop_filter("a pacer refuses one that allows no reply", |it| builder().build(it).is_ok())
}

fn pacer(supervisor: &Supervisor, fails: bool) -> Pacer {
    let policy = if fails { LatePolicy::Fail } else { LatePolicy::Double };
    builder().late_policy(policy).build(supervisor).unwrap()
}

fn builder() -> PacerBuilder {
    Pacer::builder().input("request").reply("a").reply("b")
}

/// The tick at which a first reply ends, and whether it is sent.
fn plain_end(supervisor: &Supervisor, reply: &str, ready: usize, fails: bool) -> (usize, bool) {
    let idling = std::iter::successors(Some(1), |&state| supervisor.next(state, "t"));
    let states: Vec<usize> = idling.take(FAR).collect();
    let allows = |reply: &str, tick: usize| {
        let is_withheld = supervisor.withheld(states[tick]).any(|it| it == reply);
        !is_withheld && supervisor.next(states[tick], reply).is_some()
    };
    let first_from = |reply: &str, tick| (tick..states.len()).find(|&it| allows(reply, it));
    let last_moment = |reply: &str| {
        if first_from(reply, SIZE + 1).is_none() {
            return (0..states.len()).rfind(|&it| allows(reply, it));
        }
        let last_gap = (0..FAR).rfind(|&it| !allows(reply, it)).filter(|&it| it <= SIZE);
        first_from(reply, last_gap.map_or(1, |gap| gap + 1))
    };
    let has_end = states.len() < FAR;
    let last =
        if has_end { Some(states.len() - 1) } else { last_moment("a").max(last_moment("b")) };
    let doublings = std::iter::successors(Some(last.unwrap_or(1).max(1)), |it| Some(2 * it));
    let doubling = |skip| doublings.clone().skip(skip).find(|&it| it >= ready).unwrap();
    let failure = (doubling(0), false);
    match last_moment(reply) {
        None => failure,
        Some(_) if states.len() == 1 && ready == 1 => (1, true),
        Some(moment) if ready <= moment => (first_from(reply, ready).unwrap(), true),
        Some(_) if fails => failure,
        Some(_) if has_end => (doubling(1), true),
        Some(_) => first_from(reply, doubling(1)).map_or(failure, |tick| (tick, true)),
    }
}

/// Milliseconds of work, and then a reply, or for `None` an observation.
type Script = Vec<(u64, Option<&'static str>)>;
type Transcript = Vec<(u128, Result<Departure, HoldError>)>;

fn scripts() -> impl Strategy<Value = Script> {
    let work = prop_oneof![3 => 0..30u64, 1 => 0..200u64];
    vec((work, weighted(0.75, prop::sample::select(&REPLIES[..]))), 1..6)
}

fn blocking(pacer: &Pacer, script: &Script) -> Transcript {
    let (dial, mut transcript) = (Dial::default(), Vec::new());
    let mut hold = pacer.begin_blocking_with_clock(&dial);
    for &(work, reply) in script {
        dial.work(work);
        match reply {
            Some(reply) => {
                let result = hold.wait(reply);
                transcript.push((dial.now().as_millis(), result));
            }
            None => hold.observe("note"),
        }
    }
    transcript
}

#[tokio::main(flavor = "current_thread", start_paused = true)]
async fn asynchronous(pacer: &Pacer, script: &Script) -> Transcript {
    let (start, mut transcript) = (Instant::now(), Vec::new());
    let mut hold = pacer.begin_async();
    for &(work, reply) in script {
        sleep(ms(work)).await;
        match reply {
            Some(reply) => {
                let result = hold.wait(reply).await;
                transcript.push((start.elapsed().as_millis(), result));
            }
            None => hold.observe("note"),
        }
    }
    transcript
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_two_gates_release_on_the_same_ticks(
        supervisor in supervisors(),
        script in scripts(),
        fails: bool,
    ) {
        let pacers = [(); 2].map(|()| pacer(&supervisor, fails));
        let transcript = blocking(&pacers[0], &script);
        prop_assert!(transcript.iter().all(|(time, _)| time % 10 == 0));
        prop_assert_eq!(transcript, asynchronous(&pacers[1], &script));
        prop_assert_eq!(pacers[0].overruns(), pacers[1].overruns());
    }

    #[test]
    fn a_first_reply_ends_where_single_steps_say(supervisor in supervisors(), fails: bool) {
        let pacer = pacer(&supervisor, fails);
        for (reply, work) in REPLIES.into_iter().flat_map(|it| (5..200).step_by(15).map(move |w| (it, w))) {
            let (time, result) = blocking(&pacer, &vec![(work, Some(reply))]).remove(0);
            let expected = plain_end(&supervisor, reply, work.div_ceil(10) as usize, fails);
            prop_assert_eq!((time as usize / 10, result.is_ok()), expected);
        }
    }
}
