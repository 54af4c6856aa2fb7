//! Limits hold across many small jobs, each with a meter of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use timeveil_automata::{Budget, Limit};

#[test]
fn every_meter_of_a_spent_budget_stops_at_its_first_work() {
    for (budget, limit) in [
        (Budget::new().with_timeout(Duration::ZERO), Limit::Time(Duration::ZERO)),
        (Budget::new().with_cancel(Arc::new(AtomicBool::new(true))), Limit::Cancelled),
        (Budget::new().with_max_memory(1), Limit::Memory(1)),
    ] {
        for _ in 0..3 {
            assert_eq!(budget.meter("testing").work(1).unwrap_err().limit(), limit);
        }
    }
}

#[test]
fn short_lived_meters_report_progress_at_the_pace_of_one() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let budget = Budget::new().with_progress(move |_| _ = counter.fetch_add(1, Ordering::Relaxed));
    let start = Instant::now();
    while start.elapsed() < Duration::from_millis(20) {
        budget.meter("testing").work(1).unwrap();
    }
    std::thread::sleep(Duration::from_millis(5));
    budget.meter("testing").work(1).unwrap();
    let most = start.elapsed().as_millis() as usize / 4 + 1;
    assert!((2..=most).contains(&calls.load(Ordering::Relaxed)), "{calls:?} of {most}");
}
