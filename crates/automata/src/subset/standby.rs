//! Keeps the pool's threads awake between batches.
//!
//! A level of a deep automaton is a batch of some hundred microseconds, and waking a sleeping thread
//! takes about as long. So for a moment after each batch, the other threads poll for work instead.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::Yield;

const PATIENCE: Duration = Duration::from_micros(500);

/// Each polling thread holds a clone.
#[derive(Default)]
pub(super) struct Standby(Arc<()>);

impl Standby {
    pub(super) fn renew(&self) {
        if !crate::tuning::allows_spinning() {
            return;
        }
        let caller = rayon::current_thread_index();
        for _ in Arc::strong_count(&self.0)..rayon::current_num_threads() {
            let presence = self.0.clone();
            rayon::spawn(move || {
                let mut last_job = Instant::now();
                while rayon::current_thread_index() != caller && last_job.elapsed() < PATIENCE {
                    match rayon::yield_now() {
                        Some(Yield::Executed) => last_job = Instant::now(),
                        _ => std::thread::yield_now(),
                    }
                }
                drop(presence);
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_can_switch_the_polling_off() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        // While both threads are in the broadcast, a job that was spawned can only wait.
        let (standby, barrier) = (Standby::default(), std::sync::Barrier::new(2));
        let pollers = |is_allowed| {
            crate::tuning::allow_spinning(is_allowed);
            pool.broadcast(|context| {
                barrier.wait();
                if context.index() == 0 {
                    standby.renew();
                }
                let count = Arc::strong_count(&standby.0) - 1;
                barrier.wait();
                count
            })[0]
        };
        assert_eq!([pollers(false), pollers(true)], [0, 1]);
    }
}
