//! An axum login that records its own timings, plans its padding from them, and gates itself.
//!
//! `cargo run --release --example login_service [FOLDER]` takes about 80 seconds, and writes:
//!
//! | file | holds |
//! |---|---|
//! | `before.csv`, `after.csv` | the clients' timings, without the gate and with it |
//! | `work.csv` | the handler's own durations, from record mode |
//! | `supervisor.json` | the last plan |

mod clients;
mod service;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;
use std::{fs, thread};

use timeveil_measure::{Handover, Options, ReadOptions, Samples, Verdict};
use timeveil_runtime::{Pacer, Recorder, Recording, Supervisor};

use clients::{REQUESTS_EACH_SECOND, Timing, time_logins};

type Fallible<T> = Result<T, Box<dyn Error + Send + Sync>>;

const REQUESTS: usize = 20_000;
const LOOK_FOR_OVERRUNS_EVERY: Duration = Duration::from_millis(50);

struct Experiment {
    before: Vec<Timing>,
    after: Vec<Timing>,
    work: Recording,
    supervisor: Supervisor,
    overruns: u64,
}

fn experiment(requests: usize) -> Fallible<Experiment> {
    let recorder = Recorder::new(requests);
    let builder = Pacer::builder().input(Handover::REQUEST).reply(Handover::REPLY);
    let pacer = builder.recorder(recorder.clone()).build_open();
    let server = service::start(&pacer)?;
    let address = server.address;

    println!("Recording {requests} logins, {REQUESTS_EACH_SECOND} a second, with the gate open.");
    let before = time_logins(address, requests)?;
    let mut work = recorder.take();
    let mut supervisor = plan(&work)?;
    pacer.replace(&supervisor)?;

    println!("Timing {requests} more behind the gate.");
    let clients = thread::spawn(move || time_logins(address, requests));
    // If the machine gets busier, known users would overrun again and again, and show by that.
    let mut overruns_planned_for = 0;
    while !clients.is_finished() {
        thread::sleep(LOOK_FOR_OVERRUNS_EVERY);
        if pacer.overruns() > overruns_planned_for {
            overruns_planned_for = pacer.overruns();
            work.append(recorder.take());
            supervisor = plan(&work)?;
            pacer.replace(&supervisor)?;
        }
    }
    let after = clients.join().map_err(|_| "the clients panicked")??;
    work.append(recorder.take());
    Ok(Experiment { before, after, work, supervisor, overruns: pacer.overruns() })
}

/// One moment that covers all the work seen so far. An overrun gives its user away, so this leaves
/// out no sample, where `timeveil measure` by default leaves out one in 1,000.
fn plan(work: &Recording) -> Fallible<Supervisor> {
    let mut file = Vec::new();
    work.write_csv(&mut file)?;
    let samples = Samples::read(&file[..], &ReadOptions::new())?;
    let analysis = samples.analyze(&Options::new().with_cover(100.0))?;
    println!("  Plan from {} samples: {}.", work.samples().len(), analysis.plan().policy());
    Ok(analysis.handover()?.supervisor().clone())
}

fn to_csv(timings: &[Timing]) -> Fallible<String> {
    let mut file = String::from("class,time_ns\n");
    for Timing { class, time } in timings {
        writeln!(file, "{class},{}", time.as_nanos())?;
    }
    Ok(file)
}

/// What `timeveil measure` finds in a file of timings.
fn judge(file: &str) -> Fallible<String> {
    let analysis = Samples::read(file.as_bytes(), &ReadOptions::new())?.analyze(&Options::new())?;
    let verdict = match analysis.verdict() {
        Verdict::Leak => "a leak",
        Verdict::NoEvidence => "no evidence of a leak",
        _ => return Ok("too few samples".into()),
    };
    let difference = analysis.difference().ok_or("no classes were compared")?;
    let rate = 100.0 * analysis.attacker_rate().ok_or("no attacker was scored")?;
    let (gap, p) = (difference.gap(), difference.p_value());
    Ok(format!(
        "{verdict} (D = {gap:.3}, p = {p:.3}). The attacker is right {rate:.1}% of the time"
    ))
}

fn main() -> Fallible<()> {
    let folder = match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => None,
        [folder] if !folder.as_encoded_bytes().starts_with(b"-") => Some(PathBuf::from(folder)),
        _ => return Err("usage: login_service [FOLDER]".into()),
    };
    if let Some(folder) = &folder {
        fs::create_dir_all(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    }

    let Experiment { before, after, work, supervisor, overruns } = experiment(REQUESTS)?;
    let (before, after) = (to_csv(&before)?, to_csv(&after)?);
    if let Some(folder) = folder {
        fs::write(folder.join("before.csv"), &before)?;
        fs::write(folder.join("after.csv"), &after)?;
        fs::write(folder.join("supervisor.json"), supervisor.to_json())?;
        work.write_csv(fs::File::create(folder.join("work.csv"))?)?;
    }
    println!("\nBefore: {}.\nAfter: {}.", judge(&before)?, judge(&after)?);
    println!("Overruns: {overruns} of {REQUESTS} gated logins.");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_gated_reply_comes_before_the_slowest_recorded_work() {
        let Experiment { before, after, work, .. } = experiment(20).unwrap();
        let known = |timings: &[Timing]| timings.iter().filter(|it| it.class == "known").count();
        assert_eq!((known(&before), known(&after), work.samples().len()), (10, 10, 40));
        let slowest = work.samples().take(20).map(|(_, time)| time).max().unwrap();
        assert!(after.iter().all(|timing| timing.time >= slowest));
    }

    #[test]
    fn only_the_right_password_of_a_known_user_gets_in() {
        let server = service::start(&Pacer::builder().build_open()).unwrap();
        let attempts =
            [("user007", service::PASSWORD), ("user007", ""), ("nobody", service::PASSWORD)];
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let mut connection =
            runtime.block_on(tokio::net::TcpStream::connect(server.address)).unwrap();
        let status = |(name, password)| {
            runtime.block_on(clients::login(&mut connection, name, password)).unwrap().0
        };
        assert_eq!(attempts.map(status), [200, 401, 401]);
    }
}
