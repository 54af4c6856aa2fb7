use std::cell::Cell;
use std::sync::mpsc;
use std::time::Duration;

use timeveil_runtime::{Hold, HoldError, Label, LatePolicy, Pacer, Recorder, Step, Supervisor};

use super::{builder, ms};
use crate::{exact, padding, table};

/// When a reply that is ready at `ready` ends, in milliseconds, and how.
fn end(hold: &mut Hold, reply: &'static str, ready: Duration) -> (u128, Result<(), HoldError>) {
    hold.ready(reply, || ready);
    let mut now = ready;
    loop {
        match hold.poll(now) {
            Step::AskAgainAt(due) => now = due,
            Step::Go(_) => return (now.as_millis(), Ok(())),
            Step::Fail(error) => return (now.as_millis(), Err(error)),
        }
    }
}

fn sent_at(pacer: &Pacer, ready: Duration) -> u128 {
    let (time, result) = end(&mut pacer.begin(), "reply", ready);
    result.map(|()| time).unwrap()
}

#[test]
fn a_moment_is_an_instant_and_late_work_doubles() {
    let pacer = builder().build(&exact(&[2, 3, 5])).unwrap();
    let just_after = |milliseconds| ms(milliseconds) + Duration::from_nanos(1);
    assert_eq!([0, 20, 30, 50].map(|it| sent_at(&pacer, ms(it))), [20, 20, 30, 50]);
    assert_eq!([20, 30].map(|it| sent_at(&pacer, just_after(it))), [30, 50]);
    assert_eq!(pacer.overruns(), 0);
    assert_eq!([50, 99, 100, 200].map(|it| sent_at(&pacer, just_after(it))), [100, 100, 200, 400]);
    assert_eq!(pacer.overruns(), 4);
    assert!(sent_at(&pacer, Duration::MAX) > 0);
}

#[test]
fn a_thread_that_oversleeps_still_sends_the_reply() {
    let pacer = builder().build(&exact(&[5])).unwrap();
    let mut hold = pacer.begin();
    assert_eq!(hold.poll(ms(50)), Step::Fail(HoldError::Refused));
    hold.ready("reply", || ms(1));
    assert!(matches!(hold.poll(ms(73)), Step::Go(it) if it.due() == ms(50) && !it.is_late()));
    assert_eq!((hold.poll(ms(73)), pacer.overruns()), (Step::Fail(HoldError::Refused), 0));
}

#[test]
fn a_long_wait_is_counted() {
    let pacer = builder().build(&exact(&[7, 100_000])).unwrap();
    let times = [1, 71, 1_000_001].map(|it| sent_at(&pacer, ms(it)));
    assert_eq!(times, [70, 1_000_000, 2_000_000]);
}

#[test]
fn a_supervisor_for_lower_bounds_has_its_moment_where_the_wait_ends() {
    let pacer = builder().default_tick_length("10ms".parse().unwrap()).build(&padding()).unwrap();
    assert_eq!([0, 30, 31, 61].map(|it| sent_at(&pacer, ms(it))), [30, 30, 60, 120]);

    let gap = [": request 1", ": t 2", ": t 3, reply 0", "reply: t 4", ": t 4, reply 0"];
    let pacer = builder().build(&table(&gap)).unwrap();
    assert_eq!([5, 15, 31].map(|it| sent_at(&pacer, ms(it))), [10, 30, 60]);
    assert_eq!(pacer.overruns(), 1);
}

#[test]
fn the_stored_supervisors_run() {
    let old = include_bytes!("../../../../../fixtures/stored/supervisor-1.bin");
    let new = include_bytes!("../../../../../fixtures/stored/supervisor-2.bin");
    for (file, tick) in [(&old[..], ms(7)), (new, Duration::from_micros(250))] {
        let builder = Pacer::builder().input("request").reply("réponse 1");
        let builder = builder.default_tick_length("7ms".parse().unwrap());
        let mut hold = builder.build(&Supervisor::from_bytes(file).unwrap()).unwrap().begin();
        hold.ready(Label::new(), || tick / 2);
        assert_eq!(hold.poll(tick / 2), Step::AskAgainAt(tick));
    }
}

#[test]
fn a_late_reply_is_not_sent_where_the_supervisor_goes_on_to_forbid_it() {
    let states = [": request 1", "reply: t 2", ": t 3, reply 0", "reply: t 3"];
    let pacer = builder().build(&table(&states)).unwrap();
    assert_eq!(end(&mut pacer.begin(), "reply", ms(25)), (40, Err(HoldError::Late)));
}

/// `yes` goes at one tick, and `no` at three. Two ticks after `yes` comes `more`, and then `bye`.
fn dialogue() -> Pacer {
    let supervisor = table(&[
        ": request 1, t 0",
        "yes no: t 2",
        "no: t 3, yes 5",
        "yes no: t 4",
        ": no 0",
        "more: t 6",
        "more: t 7",
        ": more 8",
        ": bye 0",
    ]);
    let builder = Pacer::builder().input("request");
    builder.reply("no").reply("yes").reply("more").reply("bye").build(&supervisor).unwrap()
}

#[test]
fn each_reply_has_its_moments_and_failures_wait_for_the_last() {
    let pacer = dialogue();
    assert_eq!(end(&mut pacer.begin(), "yes", ms(5)), (10, Ok(())));
    assert_eq!(end(&mut pacer.begin(), "no", ms(5)), (30, Ok(())));
    assert_eq!(end(&mut pacer.begin(), "yes", ms(15)), (60, Ok(())));
    for refused in ["more", "misspelt"] {
        assert_eq!(end(&mut pacer.begin(), refused, ms(5)), (30, Err(HoldError::Refused)));
        assert_eq!(end(&mut pacer.begin(), refused, ms(31)), (60, Err(HoldError::Refused)));
    }
}

#[test]
fn replies_in_a_row_count_from_the_one_before_even_if_that_was_late() {
    for (ready, first, overruns) in [(5, 10, 0), (15, 60, 1)] {
        let pacer = dialogue();
        let mut hold = pacer.begin();
        assert_eq!(end(&mut hold, "yes", ms(ready)), (first.into(), Ok(())));
        assert_eq!(end(&mut hold, "more", ms(first + 3)), ((first + 20).into(), Ok(())));
        assert_eq!(end(&mut hold, "bye", ms(first + 21)), ((first + 30).into(), Ok(())));
        assert_eq!(end(&mut hold, "bye", ms(first + 31)).1, Err(HoldError::Refused));
        assert_eq!(pacer.overruns(), overruns);
    }
}

#[test]
fn replies_may_share_a_symbol() {
    let states = [": request 1", "yes no: t 2", "no: t 3, packet 0", ": packet 0"];
    let supervisor = table(&states).with_tick("t").with_own_names([("request", "request")]);
    let builder = Pacer::builder().input("request").reply_seen_as("yes", "packet");
    let pacer = builder.reply_seen_as("no", "packet").build(&supervisor).unwrap();
    assert_eq!(["yes", "no"].map(|it| end(&mut pacer.begin(), it, ms(1)).0), [10, 20]);
}

#[test]
fn an_observation_does_not_hide_an_overrun() {
    let states =
        [": request 1", "reply: t 2, note 1", "reply: t 3, note 2", ": t 3, note 3, reply 0"];
    let pacer = builder().build(&table(&states)).unwrap();
    for (noted, ready, sent) in [(5, 15, 20), (5, 45, 80), (25, 26, 40), (44, 45, 80)] {
        let mut hold = pacer.begin();
        hold.observe("note", ms(noted));
        hold.observe("note", ms(noted));
        assert_eq!(end(&mut hold, "reply", ms(ready)), (sent, Ok(())));
    }
    assert_eq!(pacer.overruns(), 3);
}

#[test]
fn an_observation_is_taken_where_the_model_has_it() {
    let states = [": request 1", ": t 2", ": t 3", ": checked 4", "reply: t 5", ": reply 0"];
    let pacer = builder().build(&table(&states)).unwrap();
    for (checked, sent) in [(1, 30), (20, 30), (29, 30), (31, 60)] {
        let mut hold = pacer.begin();
        hold.observe("checked", ms(checked));
        assert_eq!(end(&mut hold, "reply", ms(checked)), (sent, Ok(())));
    }
    for surprise in ["request", "t", "misspelt"] {
        let mut hold = pacer.begin();
        hold.observe(surprise, ms(1));
        hold.observe("checked", ms(2));
        let (time, result) = end(&mut hold, "reply", ms(3));
        assert!(
            time == 20 && matches!(result, Err(HoldError::Closed(it)) if it.symbol() == surprise)
        );
    }
}

#[test]
fn an_overrun_is_reported_once_and_a_slow_or_broken_callback_does_not_show() {
    let (sender, reports) = mpsc::channel();
    let report = move |overrun| {
        sender.send(overrun).unwrap();
        panic!("a broken callback");
    };
    let pacer = builder().on_overrun(report).build(&exact(&[5])).unwrap();
    let (mut hold, now) = (pacer.begin(), Cell::new(99));
    hold.ready("reply", || ms(now.replace(101)));
    assert_eq!(hold.poll(ms(101)), Step::AskAgainAt(ms(200)));
    hold.ready("reply", || ms(102));
    let reports: Vec<_> = reports.try_iter().map(|it| (it.moment(), it.elapsed())).collect();
    assert_eq!(reports, [(ms(50), ms(99))]);
}

#[test]
fn the_bound_counts_moments_doublings_and_the_failure() {
    let outcomes = |pacer: &Pacer, slowest| pacer.bits(ms(slowest)).unwrap().exp2().round();
    let doubling = builder().build(&exact(&[2, 5])).unwrap();
    assert_eq!([20, 50, 51, 101, 400].map(|it| outcomes(&doubling, it)), [1., 2., 3., 4., 5.]);
    let failing = builder().late_policy(LatePolicy::Fail).build(&exact(&[2, 5])).unwrap();
    assert_eq!([50, 51, 4000].map(|it| outcomes(&failing, it)), [2., 3., 3.]);
    assert_eq!([10, 30].map(|it| outcomes(&dialogue(), it)), [2., 3.]);
    assert_eq!(builder().build_open().bits(ms(1)), None);
}

#[test]
fn recording_keeps_class_and_duration_and_allocates_nothing() {
    let recorder = Recorder::new(3);
    let pacer = builder().recorder(recorder.clone()).build(&exact(&[5])).unwrap();
    let labels = [Label::new().with_class("known"), Label::new(), Label::new().with_class("a,\"b")];
    let used = allocation_counter::measure(|| {
        for (work, label) in (1..).zip(labels.into_iter().chain([Label::new()])) {
            let mut hold = pacer.begin();
            hold.ready(label, || ms(work));
            hold.ready("reply", || ms(9));
            assert!(matches!(hold.poll(ms(50)), Step::Go(_)));
        }
    });
    assert_eq!(used.count_total, 0);

    let (mut recording, mut file) = (recorder.take(), Vec::new());
    recording.append(recorder.take());
    recording.write_csv(&mut file).unwrap();
    let expected = "class,time_ns\nknown,1000000\nunclassed,2000000\n\"a,\"\"b\",3000000\n";
    assert_eq!((str::from_utf8(&file), recording.left_out()), (Ok(expected), 1));
    assert!(recording.write_csv(&mut [0; 8][..]).is_err());
}
