//! Times whole processes.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

/// GNU time. A child of ours would inherit our own peak memory, and a child of this does not.
const TIME: &str = "/usr/bin/time";
const RUNS: usize = 3;
/// A command is not run again once it has had this many seconds: noise no longer matters.
const ENOUGH_SECONDS: f64 = 5.0;
/// The exit codes of `timeout` when the time is up, and of timeveil for `unknown`.
const STOPPED: [i32; 2] = [124, 3];

/// What one process cost, and what it said.
#[derive(Clone, Debug)]
pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    /// Standard output, unless a limit stopped the process.
    pub output: Option<String>,
}

impl Run {
    pub fn finished(&self) -> bool {
        self.output.is_some()
    }

    /// A field of the JSON object on the last line of the output.
    pub fn field(&self, name: &str) -> Option<Value> {
        let object: Value = serde_json::from_str(self.output.as_ref()?.lines().last()?).ok()?;
        object.get(name).cloned()
    }

    pub fn count(&self, name: &str) -> Option<u64> {
        self.field(name)?.as_u64()
    }

    /// Fails unless both runs give the same value of `field`, or one of them was stopped.
    pub fn agrees_with(&self, other: &Run, field: &str) -> Result<()> {
        if self.finished() && other.finished() {
            let (ours, theirs) = (self.field(field), other.field(field));
            ensure!(ours.is_some() && ours == theirs, "`{field}` differs: {ours:?} and {theirs:?}");
        }
        Ok(())
    }

    /// Fails if the run finished with another verdict.
    pub fn expect(self, verdict: &str) -> Result<Run> {
        if let Some(output) = &self.output {
            let found = self.field("verdict");
            ensure!(found == Some(verdict.into()), "expected `{verdict}`, found {output:.300}");
        }
        Ok(self)
    }

    /// A peer's driver times the operation itself, to leave out start-up and reading.
    fn by_its_own_clock(mut self) -> Run {
        self.seconds = self.field("seconds").and_then(|s| s.as_f64()).unwrap_or(self.seconds);
        self
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stopped = if self.finished() { "" } else { "stopped at " };
        let digits = if self.seconds < 1.0 { 3 } else { 2 };
        write!(f, "{stopped}{:.digits$} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

/// Runs commands under a time limit.
#[derive(Clone)]
pub struct Stopwatch {
    usage_file: PathBuf,
    limit_seconds: u32,
    /// Commands are only listed, and count as stopped.
    dry: bool,
}

impl Stopwatch {
    pub fn new(folder: &Path, limit_seconds: u32, dry: bool) -> Result<Stopwatch> {
        ensure!(Path::new(TIME).exists(), "{TIME} is missing: apt-get install time");
        Ok(Stopwatch { usage_file: folder.join("usage.txt"), limit_seconds, dry })
    }

    pub fn with_limit(&self, limit_seconds: u32) -> Stopwatch {
        Stopwatch { limit_seconds, ..self.clone() }
    }

    /// The fastest of a few runs by the wall clock.
    pub fn best(&self, command: &Command) -> Result<Run> {
        self.best_by(command, |run| run)
    }

    /// The fastest of a few runs by the `seconds` that the command reports.
    pub fn best_of_driver(&self, command: &Command) -> Result<Run> {
        self.best_by(command, Run::by_its_own_clock)
    }

    fn best_by(&self, command: &Command, adjust: fn(Run) -> Run) -> Result<Run> {
        eprintln!("{}", spell(command));
        if self.dry {
            return Ok(Run { seconds: 0.0, megabytes: 0.0, output: None });
        }
        let start = Instant::now();
        let mut best = adjust(self.once(command)?);
        for _ in 1..RUNS {
            if !best.finished() || start.elapsed().as_secs_f64() > ENOUGH_SECONDS {
                break;
            }
            let next = adjust(self.once(command)?);
            if next.finished() && next.seconds < best.seconds {
                best = next;
            }
        }
        Ok(best)
    }

    fn once(&self, command: &Command) -> Result<Run> {
        let mut timed = Command::new(TIME);
        timed.args(["--quiet", "--format=%M", "--output"]).arg(&self.usage_file);
        timed.args(["timeout", "--foreground", &self.limit_seconds.to_string()]);
        timed.arg(command.get_program()).args(command.get_args()).stdin(Stdio::null());
        let start = Instant::now();
        let done = timed.output().with_context(|| format!("cannot run {TIME}"))?;
        let seconds = start.elapsed().as_secs_f64();
        let output = match done.status.code() {
            Some(code) if STOPPED.contains(&code) => None,
            // A bad verdict exits with 1, but so does a driver that crashes.
            Some(0) => Some(done.stdout),
            Some(1) if done.stdout.starts_with(b"{") => Some(done.stdout),
            _ => {
                let said = String::from_utf8_lossy(&done.stderr);
                bail!("`{}` failed ({}): {said}", spell(command), done.status)
            }
        };
        let kilobytes: f64 = fs::read_to_string(&self.usage_file)?.trim().parse()?;
        let output = output.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ok(Run { seconds, megabytes: kilobytes / 1024.0, output })
    }
}

fn spell(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn saying(output: Option<&str>) -> Run {
        Run { seconds: 2.0, megabytes: 7.4, output: output.map(str::to_owned) }
    }

    #[test]
    fn answers_must_be_present_and_equal() {
        let holds = saying(Some("a warning\n{\"verdict\": \"holds\"}\n"));
        let fails = saying(Some(r#"{"verdict": "fails"}"#));
        assert!(holds.agrees_with(&holds, "verdict").is_ok());
        assert!(holds.agrees_with(&fails, "verdict").is_err());
        assert!(holds.agrees_with(&holds, "states").is_err());
        assert!(holds.agrees_with(&saying(None), "verdict").is_ok());
        assert!(fails.expect("holds").is_err());
    }

    #[test]
    fn a_run_shows_its_cost() {
        let driver = saying(Some(r#"{"seconds": 0.25}"#)).by_its_own_clock();
        assert_eq!(driver.to_string(), "0.250 s, 7 MB");
        assert_eq!(saying(None).to_string(), "stopped at 2.00 s, 7 MB");
    }
}
