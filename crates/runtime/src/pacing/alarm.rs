//! A timer for tasks that is precise, and whose error does not depend on when it was set.
//!
//! Tokio's own is neither. An idle worker sleeps for a whole number of milliseconds from whenever
//! it ran out of work, so the fraction of a millisecond at which a handler ended shows in the time
//! of its reply. Here one thread sleeps until absolute times, and wakes each task a little early.
//! The task spends the rest awake, which also hides how long its worker took to wake.

use std::collections::BTreeMap;
use std::pin::Pin;
use std::sync::{Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

/// In this last part of a wait a task no longer yields, since one round of the scheduler takes
/// long enough to show.
const WITHOUT_YIELDING: Duration = Duration::from_micros(20);

static QUEUE: Mutex<Queue> = Mutex::new(Queue { waiting: BTreeMap::new(), issued: 0 });
static HAS_NEW_FIRST: Condvar = Condvar::new();
static IS_RUNNING: LazyLock<bool> = LazyLock::new(|| {
    let started = std::thread::Builder::new().name("timeveil-alarm".into()).spawn(ring_forever);
    if let Err(error) = &started {
        tracing::error!(target: "timeveil", %error, "no timer thread: waits will be imprecise");
    }
    started.is_ok()
});

/// The time, and a number that tells alarms for one time apart.
type Key = (Instant, u64);

struct Queue {
    waiting: BTreeMap<Key, Waker>,
    issued: u64,
}

/// Starts the thread, so that the first wait does not pay for that.
pub(super) fn prepare() {
    LazyLock::force(&IS_RUNNING);
}

/// Returns at `deadline`, having stayed awake for the last `spin`.
pub(super) async fn sleep_until(deadline: tokio::time::Instant, spin: Duration) {
    if !is_real_time() || !*IS_RUNNING {
        return Box::pin(tokio::time::sleep_until(deadline)).await;
    }
    let deadline = deadline.into_std();
    if let Some(at) = deadline.checked_sub(spin) {
        Alarm { at, key: None }.await;
    }
    while deadline.saturating_duration_since(Instant::now()) > WITHOUT_YIELDING {
        tokio::task::yield_now().await;
    }
    while Instant::now() < deadline {
        std::hint::spin_loop();
    }
}

/// Whether tokio's clock is the system's. In a test that has paused it, only tokio's timer works.
fn is_real_time() -> bool {
    let (before, tokio, after) = (Instant::now(), tokio::time::Instant::now(), Instant::now());
    (before..=after).contains(&tokio.into_std())
}

struct Alarm {
    at: Instant,
    key: Option<Key>,
}

impl Future for Alarm {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        if Instant::now() >= self.at {
            return Poll::Ready(());
        }
        let (at, mut queue) = (self.at, lock());
        let key = *self.key.get_or_insert_with(|| {
            queue.issued += 1;
            (at, queue.issued)
        });
        let old = queue.waiting.insert(key, context.waker().clone());
        let is_first = queue.waiting.first_key_value().is_some_and(|(first, _)| *first == key);
        // A waker is dropped outside the lock, since that may drop a task with another alarm.
        drop(queue);
        if is_first && old.is_none() {
            HAS_NEW_FIRST.notify_one();
        }
        Poll::Pending
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        if let Some(key) = self.key {
            let _dropped_after_the_lock = lock().waiting.remove(&key);
        }
    }
}

fn ring_forever() {
    let mut queue = lock();
    loop {
        let now = Instant::now();
        queue = match queue.waiting.first_entry() {
            None => HAS_NEW_FIRST.wait(queue).unwrap_or_else(PoisonError::into_inner),
            Some(first) if first.key().0 > now => {
                let time = first.key().0 - now;
                HAS_NEW_FIRST.wait_timeout(queue, time).unwrap_or_else(PoisonError::into_inner).0
            }
            Some(first) => {
                let waker = first.remove();
                drop(queue);
                // Every other wait depends on this thread, so it outlives a waker that panics.
                _ = std::panic::catch_unwind(|| waker.wake());
                lock()
            }
        };
    }
}

fn lock() -> MutexGuard<'static, Queue> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_alarm_leaves_the_queue() {
        let mut alarm = Alarm { at: Instant::now() + Duration::from_secs(3600), key: None };
        for _ in 0..2 {
            assert!(
                Pin::new(&mut alarm).poll(&mut Context::from_waker(Waker::noop())).is_pending()
            );
            assert_eq!(lock().waiting.len(), 1);
        }
        drop(alarm);
        assert!(lock().waiting.is_empty());
    }
}
