use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use timeveil_runtime::{Clock, HoldError, LatePolicy, Pacer, Recorder};
use tokio::time::{Instant, sleep, timeout};
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

use super::{builder, ms};
use crate::exact;
use crate::timed::Dial;

async fn serve(pacer: Pacer, work: u64) -> (u128, Result<(), HoldError>) {
    let start = Instant::now();
    let result = pacer.begin_async().run(sleep(ms(work))).await;
    (start.elapsed().as_millis(), result)
}

#[tokio::test(start_paused = true)]
async fn concurrent_requests_each_count_from_their_own_start() {
    let pacer = builder().build(&exact(&[5])).unwrap();
    let mut tasks = Vec::new();
    for work in [0, 7, 50, 51, 100, 101, 3] {
        tasks.push(tokio::spawn(serve(pacer.clone(), work)));
        sleep(ms(3)).await;
    }
    for (task, sent) in tasks.into_iter().zip([50, 50, 50, 100, 100, 200, 50]) {
        assert_eq!(task.await.unwrap(), (sent, Ok(())));
    }
    assert_eq!(pacer.overruns(), 3);
}

#[tokio::test(start_paused = true)]
async fn failing_drops_late_work_at_the_moment() {
    let pacer = builder().late_policy(LatePolicy::Fail).build(&exact(&[5])).unwrap();
    assert_eq!(serve(pacer.clone(), 50).await, (50, Ok(())));
    for work in [51, 5000] {
        assert_eq!(serve(pacer.clone(), work).await, (50, Err(HoldError::Late)));
    }
    assert_eq!(pacer.overruns(), 2);
}

#[test]
fn work_that_cannot_be_interrupted_fails_at_a_doubling() {
    let pacer = builder().late_policy(LatePolicy::Fail).build(&exact(&[5])).unwrap();
    let dial = Dial::default();
    let result = pacer.begin_blocking_with_clock(&dial).run(|| dial.work(57));
    assert_eq!((dial.now(), result), (ms(100), Err(HoldError::Late)));
}

#[tokio::test(start_paused = true)]
async fn a_request_may_be_cancelled_at_any_time() {
    let pacer = builder().build(&exact(&[5])).unwrap();
    // While working, while held, while late and working, and while late and held.
    for (work, patience, overruns) in [(30, 10, 0), (30, 40, 0), (90, 60, 1), (60, 70, 2)] {
        assert!(timeout(ms(patience), serve(pacer.clone(), work)).await.is_err());
        assert_eq!(pacer.overruns(), overruns);
        assert_eq!(serve(pacer.clone(), 1).await, (50, Ok(())));
    }
}

#[tokio::test(start_paused = true)]
async fn a_cancelled_wait_does_not_keep_its_moment() {
    let mut hold = builder().build(&exact(&[5])).unwrap().begin_async();
    let start = Instant::now();
    assert!(timeout(ms(10), hold.wait("reply")).await.is_err());
    sleep(ms(47)).await;
    assert!(hold.wait("reply").await.unwrap().is_late());
    assert_eq!(start.elapsed(), ms(100));
}

#[tokio::test(start_paused = true)]
async fn a_panic_is_held_and_then_goes_on() {
    let pacer = builder().build(&exact(&[5])).unwrap();
    for (work, sent) in [(0, 50), (70, 100)] {
        let start = Instant::now();
        let panicking = async move {
            sleep(ms(work)).await;
            panic!("in the handler")
        };
        let panic =
            tokio::spawn(pacer.begin_async().run(panicking)).await.unwrap_err().into_panic();
        assert_eq!((start.elapsed(), panic.downcast_ref()), (ms(sent), Some(&"in the handler")));
    }

    let dial = Dial::default();
    let hold = pacer.begin_blocking_with_clock(&dial);
    let labelling = || hold.run_labelled(|| (), |()| panic!("in the label"));
    assert!(catch_unwind(AssertUnwindSafe(labelling)).is_err());
    assert_eq!(dial.now(), ms(50));
}

#[tokio::test(start_paused = true)]
async fn a_replacement_serves_new_requests_and_leaves_those_under_way() {
    let recorder = Recorder::new(9);
    let pacer = builder().recorder(recorder.clone()).build_open();
    assert_eq!(serve(pacer.clone(), 7).await, (7, Ok(())));

    pacer.replace(&exact(&[5])).unwrap();
    let under_way = tokio::spawn(serve(pacer.clone(), 20));
    sleep(ms(1)).await;
    pacer.replace(&exact(&[3]).with_tick_length("1ms".parse().unwrap())).unwrap();
    assert_eq!(serve(pacer.clone(), 2).await, (3, Ok(())));
    assert_eq!(under_way.await.unwrap(), (50, Ok(())));
    assert!(recorder.take().samples().map(|(_, work)| work).eq([7, 2, 20].map(ms)));
}

/// Keeps the fields of each event as text.
#[derive(Clone, Default)]
struct Log(Arc<Mutex<String>>);

impl Subscriber for Log {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target() == "timeveil"
    }

    fn event(&self, event: &Event<'_>) {
        let mut text = self.0.lock().unwrap();
        event.record(&mut |field: &tracing::field::Field, value: &dyn std::fmt::Debug| {
            write!(text, "{field}={value:?};").unwrap();
        });
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

#[tokio::test(start_paused = true)]
async fn an_overrun_is_traced() {
    // Globally, since other tests reach the same call site, whose interest is cached.
    let log = Log::default();
    tracing::subscriber::set_global_default(log.clone()).unwrap();
    serve(builder().build(&exact(&[77])).unwrap(), 777).await.1.unwrap();
    let expected = "message=a reply missed its last moment;moment=770ms;elapsed=777ms;";
    assert!(log.0.lock().unwrap().contains(expected));
}
