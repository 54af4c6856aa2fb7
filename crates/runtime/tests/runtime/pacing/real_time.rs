//! A busy machine can make anything late, so these check only that nothing is early or lost.

use std::time::Instant;

use timeveil_runtime::{HoldError, LatePolicy};
use tokio::time::{sleep, timeout};

use super::{builder, ms};
use crate::exact;

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn many_waits_end_and_none_early_while_others_are_cancelled() {
    let pacer = builder().build(&exact(&[3])).unwrap();
    let request = |number: u64| {
        let pacer = pacer.clone();
        tokio::spawn(async move {
            let patience = ms(if number.is_multiple_of(3) { 10 } else { 60_000 });
            let start = Instant::now();
            let result = timeout(patience, pacer.begin_async().run(sleep(ms(number % 9)))).await;
            assert!(
                result.map_or(patience == ms(10), |it| it.is_ok() && start.elapsed() >= ms(30))
            );
        })
    };
    for task in (0..500).map(request).collect::<Vec<_>>() {
        task.await.unwrap();
    }
}

#[tokio::test]
async fn work_that_blocks_its_worker_fails_no_sooner_than_a_doubling() {
    let pacer = builder().late_policy(LatePolicy::Fail).build(&exact(&[10])).unwrap();
    let start = Instant::now();
    let blocking = async {
        std::thread::sleep(ms(101));
        std::future::pending::<()>().await;
    };
    assert_eq!(pacer.begin_async().run(blocking).await, Err(HoldError::Late));
    assert!(start.elapsed() >= ms(200));
}
