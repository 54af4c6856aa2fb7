//! Whether the wait itself shows when the work ended. Prints a table, in about a minute.
//!
//! Each reply is due 3 ms after its request. A coin makes its work end either early or late, but
//! always in time, and the table compares how long after the moment the two kinds are released.
//!
//! `cargo run --release -p timeveil-runtime --example wait_leak [CALLS_FOR_EACH_ROW]`

mod common;

use std::error::Error;
use std::time::{Duration, Instant};

use timeveil_runtime::{Gate, Pacer, PacerBuilder, SystemClock, TimedGate};

use common::{padding, percentile};

type Fallible<T> = Result<T, Box<dyn Error>>;

const TICKS: u32 = 3;
const TICK: Duration = Duration::from_millis(1);
const MOMENT: Duration = TICK.saturating_mul(TICKS);
/// When work ends: in the first tick, in the middle of the last one, and just before the moment.
const WORK: [Duration; 3] =
    [Duration::from_micros(100), Duration::from_micros(2500), Duration::from_micros(2950)];

fn work_until(end: Instant) {
    while Instant::now() < end {
        std::hint::spin_loop();
    }
}

/// `call` is given the length of its work, and returns the time from its request to its release.
fn row(
    name: &str,
    calls: usize,
    mut call: impl FnMut(Duration) -> Fallible<Duration>,
) -> Fallible<()> {
    let (mut random, mut late) = (fastrand::Rng::with_seed(1), WORK.map(|_| Vec::new()));
    for _ in 0..calls {
        let kind = random.usize(..WORK.len());
        late[kind].push((call(WORK[kind])?.as_secs_f64() - MOMENT.as_secs_f64()) * 1e6);
    }
    let medians = late.map(|late| percentile(late, 50));
    let gap =
        medians.into_iter().fold(f64::MIN, f64::max) - medians.into_iter().fold(f64::MAX, f64::min);
    let [first, middle, last] = medians;
    println!("| {name} | {first:.1} | {middle:.1} | {last:.1} | {gap:.1} |");
    Ok(())
}

fn timed_gate(name: &str, calls: usize, spin: Duration) -> Fallible<()> {
    let gate = Gate::new(&padding(TICKS));
    let request = gate.observation("request").ok_or("no `request`")?;
    let reply = gate.action("reply").ok_or("no `reply`")?;
    row(name, calls, |work| {
        let start = Instant::now();
        let session =
            TimedGate::with_clock(gate.clone(), TICK, SystemClock::new().with_spin(spin))?;
        session.observe(request)?;
        work_until(start + work);
        session.release(reply)?;
        Ok(start.elapsed())
    })
}

fn blocking(name: &str, calls: usize, builder: PacerBuilder) -> Fallible<()> {
    let pacer = builder.build(&padding(TICKS))?;
    row(name, calls, |work| {
        let start = Instant::now();
        pacer.begin_blocking().run(|| work_until(start + work))?;
        Ok(start.elapsed())
    })
}

/// Runs each call as a task on one of two workers, as a server would.
fn in_tokio<F: Future<Output = Option<Duration>> + Send + 'static>(
    name: &str,
    calls: usize,
    call: impl Fn(Duration) -> F,
) -> Fallible<()> {
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
    row(name, calls, |work| Ok(runtime.block_on(runtime.spawn(call(work)))?.ok_or("refused")?))
}

fn asynchronous(name: &str, calls: usize, builder: PacerBuilder) -> Fallible<()> {
    let pacer = builder.build(&padding(TICKS))?;
    in_tokio(name, calls, |work| {
        let pacer = pacer.clone();
        async move {
            let start = Instant::now();
            pacer.begin_async().run(async { work_until(start + work) }).await.ok()?;
            Some(start.elapsed())
        }
    })
}

fn main() -> Fallible<()> {
    let calls = std::env::args().nth(1).map_or(Ok(2400), |text| text.parse())?;
    let pacer = || Pacer::builder().input("request").reply("reply");
    println!("Median µs from the moment to the release, by when the work ended:\n");
    println!("| wait | 2.9 ms before | 0.5 ms before | 50 µs before | widest gap |");
    println!("|---|---|---|---|---|");
    blocking("`BlockingHold`", calls, pacer())?;
    blocking("`BlockingHold`, no spin", calls, pacer().spin(Duration::ZERO))?;
    asynchronous("`AsyncHold`", calls, pacer())?;
    asynchronous("`AsyncHold`, no spin", calls, pacer().spin(Duration::ZERO))?;
    timed_gate("`TimedGate::new`", calls, Duration::ZERO)?;
    timed_gate("`TimedGate`, 250 µs of spin", calls, Duration::from_micros(250))?;
    in_tokio("`tokio::time::sleep_until`", calls, |work| async move {
        let start = Instant::now();
        work_until(start + work);
        tokio::time::sleep_until((start + MOMENT).into()).await;
        Some(start.elapsed())
    })
}
