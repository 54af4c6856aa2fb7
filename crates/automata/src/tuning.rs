//! Switches for a host program that shares its process, or its machine, with other work.
//!
//! Each holds for the whole process from the call on. Both are on at the start, since they buy
//! speed, and neither changes a result.
//!
//! ```
//! use timeveil_automata::tuning;
//!
//! tuning::allow_huge_pages(false);
//! tuning::allow_spinning(false);
//! ```
//!
//! The threads themselves are rayon's. Work that is called inside `ThreadPool::install` stays in that pool.

use std::sync::atomic::{AtomicBool, Ordering};

static HUGE_PAGES: AtomicBool = AtomicBool::new(true);
static SPINNING: AtomicBool = AtomicBool::new(true);

/// Says whether Linux is asked to back tables of 4 MiB or more with huge pages. They are faster to
/// fill and to probe, but memory then grows in steps of 2 MiB, and a `fork` costs more.
pub fn allow_huge_pages(is_allowed: bool) {
    HUGE_PAGES.store(is_allowed, Ordering::Relaxed);
}

/// Says whether the pool's threads poll for half a millisecond after each parallel batch, instead
/// of going to sleep. That speeds up deep automata, and takes processor time from other work.
pub fn allow_spinning(is_allowed: bool) {
    SPINNING.store(is_allowed, Ordering::Relaxed);
}

pub(crate) fn allows_huge_pages() -> bool {
    HUGE_PAGES.load(Ordering::Relaxed)
}

pub(crate) fn allows_spinning() -> bool {
    SPINNING.load(Ordering::Relaxed)
}
