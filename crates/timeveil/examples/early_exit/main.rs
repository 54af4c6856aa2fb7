//! Times a real early-exit comparison, bare and behind a supervisor synthesized from its model.
//!
//! `cargo run --release --example early_exit [TICK_IN_MICROSECONDS]`

mod statistics;

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use timeveil::runtime::{Action, Gate, SystemClock, TimedGate};
use timeveil::{Budget, Model, Outcome, Problem, Supervisor};

use statistics::{Sample, fastest, median, threshold_success, welch_t};

type Fallible<T> = Result<T, Box<dyn Error>>;

const BLOCKS: usize = 4;
/// The bytes that the model compares in one tick.
const BLOCK: usize = 256;
const LENGTH: usize = BLOCKS * BLOCK;
const DEFAULT_TICK: Duration = Duration::from_micros(50);
const CALLS: usize = 20_000;

/// The code under test. Its time tells where the first difference is.
fn is_equal(token: &[u8], guess: &[u8]) -> bool {
    // `black_box` keeps it the loop over bytes that it reads as.
    token.len() == guess.len() && token.iter().zip(guess).all(|(a, b)| black_box(a) == b)
}

/// A model of [`is_equal`]. The secret is that it gave up before the last block.
fn model(blocks: usize) -> String {
    let early = (1..blocks).map(|n| format!("B{n} = t.(early.no.Check + same.B{});\n", n + 1));
    format!(
        "Check = request.B1;
         {}B{blocks} = t.(late.no.Check + same.yes.Check);
         observer Caller {{ hide early, late, same; }}
         secret Early = contains early;
         problem token {{ plant Check; secret Early; attacker Caller; supervisor Caller; delay no; }}",
        early.collect::<String>()
    )
}

/// The supervisor for that model, and its rules in words.
fn synthesize(blocks: usize) -> Fallible<(Supervisor, Vec<String>)> {
    let budget = Budget::new();
    let problem = Problem::new(&Model::parse("token.tpa", &model(blocks))?, "token", &budget)?;
    let Outcome::Supervisor(solution) = problem.synthesis()?.synthesize(&budget)? else {
        return Err("the model has no supervisor".into());
    };
    Ok((solution.supervisor().clone(), solution.rules().iter().map(ToString::to_string).collect()))
}

/// The comparison behind the gate.
struct Guarded {
    gate: Gate,
    tick: Duration,
    request: Action,
    yes: Action,
    no: Action,
    overruns: usize,
}

impl Guarded {
    fn new(supervisor: &Supervisor, tick: Duration) -> Fallible<Self> {
        let gate = Gate::new(supervisor);
        let find = |name| gate.action(name).ok_or(format!("the supervisor has no `{name}`"));
        let (request, yes, no) = (find("request")?, find("yes")?, find("no")?);
        Ok(Self { gate, tick, request, yes, no, overruns: 0 })
    }

    fn is_equal(&mut self, token: &[u8], guess: &[u8]) -> Fallible<bool> {
        // A sleep is too coarse for so short a tick.
        let clock = SystemClock::new().with_spin(self.tick);
        let session = TimedGate::with_clock(self.gate.clone(), self.tick, clock)?;
        session.release(self.request)?;
        let answer = is_equal(token, guess);
        let release = session.release(if answer { self.yes } else { self.no })?;
        self.overruns += usize::from(release.overrun() > 0);
        Ok(answer)
    }
}

/// Times `check` on one guess. For each call a coin picks the token: wrong in its first byte or
/// in its last. So a drift of the machine hits both classes alike.
fn measure(mut check: impl FnMut(&[u8], &[u8]) -> Fallible<bool>) -> Fallible<Vec<Sample>> {
    let mut random = fastrand::Rng::with_seed(1);
    let guess: Vec<u8> = (0..LENGTH).map(|_| random.u8(..)).collect();
    let mut token = guess.clone();
    let sample = |_| {
        let is_early = random.bool();
        token[0] = guess[0] ^ u8::from(is_early);
        token[LENGTH - 1] = guess[LENGTH - 1] ^ u8::from(!is_early);
        let start = Instant::now();
        black_box(check(black_box(&token), black_box(&guess))?);
        Ok(Sample { is_early, micros: start.elapsed().as_secs_f64() * 1e6 })
    };
    (0..CALLS).map(sample).collect()
}

fn print_row(name: &str, samples: &[Sample]) {
    let (training, test) = samples.split_at(samples.len() / 2);
    println!(
        "{name:8}{:>10.2} us{:>10.2} us{:>11.1}{:>16.1}{:>10.1}%",
        median(samples, true),
        median(samples, false),
        welch_t(samples),
        welch_t(&fastest(samples, 90)),
        100.0 * threshold_success(training, test),
    );
}

fn tick_argument() -> Fallible<Duration> {
    let Some(text) = std::env::args().nth(1) else { return Ok(DEFAULT_TICK) };
    let micros = text.parse().ok().filter(|micros| (1..=1000).contains(micros));
    Ok(Duration::from_micros(micros.ok_or("the tick is a number of microseconds, 1 to 1000")?))
}

fn main() -> Fallible<()> {
    let tick = tick_argument()?;
    let (supervisor, rules) = synthesize(BLOCKS)?;
    println!("A token of {LENGTH} bytes is wrong in its first byte or in its last.");
    rules.iter().for_each(|rule| println!("The supervisor {rule}."));
    println!("A tick is {tick:?}. It must cover {BLOCK} bytes, and any pause of the thread.\n");

    let bare = measure(|token, guess| Ok(is_equal(token, guess)))?;
    let mut guarded = Guarded::new(&supervisor, tick)?;
    let gated = measure(|token, guess| guarded.is_equal(token, guess))?;

    println!("        median, first median, last  Welch's t  t, fastest 90%   attacker");
    print_row("no gate", &bare);
    print_row("gate", &gated);
    println!("\nA t beyond 4.5 either way is a leak. An attacker who tosses a coin scores 50%.");
    println!("Overruns: {} of {CALLS} calls.", guarded.overruns);
    println!("Such a reply goes out on a later boundary, and the caller sees that it is late.");
    Ok(())
}

#[test]
fn the_supervisor_holds_a_refusal_until_the_last_block() {
    for blocks in 2..=BLOCKS {
        let (_, rules) = synthesize(blocks).unwrap();
        assert_eq!(rules, [format!("holds `no` until {blocks} ticks after `request`")]);
    }
}
