//! Starts the pool of threads: as many as are asked for, or else as many as the system allows.
//!
//! Left to itself, rayon panics if one of its threads cannot start. Results do not depend on their
//! number, so it is always better to go on with fewer.

use std::sync::mpsc::{self, Sender};
use std::{io, thread};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::host::machine::thread_count;
use crate::program::failure::Failure;

/// Returns the number of threads that will work.
pub fn start(wanted: Option<usize>) -> Result<usize, Failure> {
    let count = thread_count(wanted);
    // The pool can be built only once, so the threads are started first, to see how many there are.
    let waiting: Vec<_> = (0..count).map_while(|_| waiting_thread().ok()).collect();
    let pool = ThreadPoolBuilder::new().num_threads(waiting.len().max(1));
    let built = if waiting.is_empty() {
        pool.use_current_thread().build_global()
    } else {
        let hand_over = |work: ThreadBuilder| {
            waiting[work.index()].send(work).map_err(|_| io::Error::other("a thread has gone"))
        };
        pool.spawn_handler(hand_over).build_global()
    };
    built.map_err(|error| Failure::new(format!("cannot start the threads: {error}")))?;
    Ok(rayon::current_num_threads())
}

fn waiting_thread() -> io::Result<Sender<ThreadBuilder>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || receiver.recv().map(ThreadBuilder::run))?;
    Ok(sender)
}
