//! The flags that bound a run, and the memory limit that holds without one.

use std::time::Duration;

use crate::Budget;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

const MOST_DEFAULT_MEMORY: u64 = 4 << 30;
/// A smaller limit is less than the program takes to start, so the unit was forgotten.
const LEAST_MEMORY: f64 = (1 << 20) as f64;

#[derive(clap::Args)]
pub struct Limits {
    /// The most states of any one automaton [default: 5000000, for a model's plant only]
    #[arg(long, global = true, value_name = "N")]
    max_states: Option<usize>,
    /// The time for the whole run, as in 30, 30s, 500ms, 2m or 1h [default: none]
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_time)]
    timeout: Option<Duration>,
    /// The most memory, as in 512M or 2G [default: 4G, or half the machine's if that is less]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
}

impl Limits {
    /// The clock starts with this call.
    pub fn budget(&self) -> Budget {
        let memory = self.max_memory.unwrap_or_else(default_memory);
        let budget = Budget::new().with_max_memory(memory.try_into().unwrap_or(usize::MAX));
        let budget = self.max_states.into_iter().fold(budget, Budget::with_max_states);
        self.timeout.into_iter().fold(budget, Budget::with_timeout)
    }
}

fn default_memory() -> u64 {
    let half_the_machine = machine_memory().map(|bytes| bytes / 2);
    // A growing table briefly takes three times its size in addresses, and each thread some more.
    let addressable = address_space().map(|bytes| bytes / 5 * 2);
    half_the_machine.into_iter().chain(addressable).fold(MOST_DEFAULT_MEMORY, u64::min)
}

/// The memory of the machine, or of the control group that the process is in.
fn machine_memory() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    let own_group = sysinfo::get_current_pid().ok().and_then(|pid| {
        let details = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, details);
        system.process(pid)?.cgroup_limits()
    });
    let total = Some(system.total_memory()).filter(|&bytes| bytes > 0)?;
    let groups = own_group.into_iter().chain(system.cgroup_limits());
    Some(groups.map(|group| group.total_memory).fold(total, u64::min))
}

#[cfg(unix)]
pub fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(unix))]
pub fn address_space() -> Option<u64> {
    None
}

fn parse_time(text: &str) -> Result<Duration, &'static str> {
    let seconds = quantity(text, |unit| match unit {
        "ms" => Some(0.001),
        "" | "s" => Some(1.0),
        "m" | "min" => Some(60.0),
        "h" => Some(3600.0),
        _ => None,
    });
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a time above 0, as in 30s, 500ms, 2m or 1h")
}

fn parse_size(text: &str) -> Result<u64, &'static str> {
    let bytes = quantity(text, |unit| {
        let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit);
        let mut powers = ["", "k", "m", "g", "t"].into_iter().zip(0..);
        powers.find(|&(known, _)| known == prefix).map(|(_, power)| 1024_f64.powi(power))
    });
    let bytes = bytes.filter(|&bytes| bytes >= LEAST_MEMORY);
    bytes.map(|bytes| bytes as u64).ok_or("expected a size of at least 1M, as in 512M or 2G")
}

/// A decimal number, times the worth of the unit that follows it in any letter case.
fn quantity(text: &str, worth: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let unit = text.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.');
    let number: f64 = text.strip_suffix(unit)?.parse().ok()?;
    Some(number * worth(&unit.trim().to_lowercase())?)
}
