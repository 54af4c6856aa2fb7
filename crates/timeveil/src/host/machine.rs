//! How much memory and how many threads work gets, if the user does not say.

use std::num::NonZeroUsize;
use std::{env, thread};

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

const MOST_DEFAULT_MEMORY: u64 = 4 << 30;
/// The addresses that a thread reserves: its stack, and a heap of its own in glibc.
const THREAD_ADDRESSES: u64 = 66 << 20;

/// The threads that are wanted, or else one for each core, as far as there are addresses for them.
pub fn thread_count(wanted: Option<usize>) -> usize {
    let count = wanted.unwrap_or_else(default_thread_count).min(rayon::max_num_threads());
    // The rest is for the work itself.
    let room = address_space().and_then(|bytes| (bytes / 3 / THREAD_ADDRESSES).try_into().ok());
    count.min(room.unwrap_or(usize::MAX))
}

fn default_thread_count() -> usize {
    let set = env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    set.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

pub fn default_memory() -> u64 {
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
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(unix))]
fn address_space() -> Option<u64> {
    None
}
