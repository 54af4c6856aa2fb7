//! Ctrl-C. The first stops the work, which then reports how far it came. The second kills.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

static IS_CANCELLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static IS_FATAL: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Starts to catch Ctrl-C, and returns the flag that it sets.
pub fn catch() -> Arc<AtomicBool> {
    // The handlers run in this order. If they cannot be installed, Ctrl-C kills as it always does.
    let _ = flag::register_conditional_default(SIGINT, IS_FATAL.clone())
        .and_then(|_| flag::register_conditional_default(SIGINT, IS_CANCELLED.clone()))
        .and_then(|_| flag::register(SIGINT, IS_CANCELLED.clone()));
    IS_CANCELLED.clone()
}

/// Runs input or output that may block, and so would never look at the flag: Ctrl-C kills at once.
pub fn fatal_during<T>(wait: impl FnOnce() -> T) -> T {
    let was_fatal = IS_FATAL.swap(true, Ordering::SeqCst);
    let result = wait();
    IS_FATAL.store(was_fatal, Ordering::SeqCst);
    result
}

/// Reads from `path`. A regular file cannot block, so there Ctrl-C stops the work as usual.
pub fn while_reading<T>(path: &Path, read: impl FnOnce() -> T) -> T {
    if path.is_file() { read() } else { fatal_during(read) }
}

/// Lets new work start after a Ctrl-C that has been answered.
pub fn forget() {
    IS_CANCELLED.store(false, Ordering::SeqCst);
}
