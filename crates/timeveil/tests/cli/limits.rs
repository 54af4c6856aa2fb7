//! Infinite plants, and the flags that bound a run.

use crate::{Desk, model};

fn counters() -> Desk {
    let processes = "C = up.(C | down.0); Bad = C | h.l.0; Good = C | (h.l.0 + l.0);";
    Desk::new().with("m.tpa", model(processes, &["plant Bad;", "plant Good;"]))
}

#[test]
fn a_shallow_leak_in_an_infinite_plant_is_found_without_a_limit() {
    let (code, report) = counters().json("check m.tpa --problem p0");
    assert_eq!((code, &report["witness"]["trace"]), (1, &serde_json::json!(["h", "l"])));
}

#[test]
fn an_infinite_plant_without_a_leak_is_unknown_up_to_a_horizon() {
    let desk = counters();
    let (code, report) = desk.json("check m.tpa --problem p1 --max-states 300");
    assert_eq!((code, report["flag"].as_str()), (3, Some("--max-states")));
    assert!(report["horizon"].as_u64().unwrap() > 10, "{report}");
    assert!(report["cause"].as_str().unwrap().contains("`C`"), "{report}");
    insta::assert_snapshot!(desk.transcript(&[
        "check m.tpa --problem p1 --max-states 300",
        "check m.tpa --problem p1 --horizon 7",
        "check m.tpa --problem p1 --horizon 7 --json",
        "explore m.tpa:C --max-states 50",
    ]));
}

#[test]
fn a_leak_beyond_the_horizon_is_not_opaque() {
    let desk = Desk::new();
    assert_eq!([2, 3].map(|it| desk.run(&format!("check pin.tpa --horizon {it}")).code), [3, 1]);
}

#[test]
fn time_and_memory_are_read_with_their_units() {
    let desk = counters();
    for (flag, value, reason) in [
        ("--timeout", "20ms", "time limit of 20ms"),
        ("--timeout", "0.02", "time limit of 20ms"),
        ("--timeout", "0.001m", "time limit of 60ms"),
        ("--max-memory", "2M", "memory limit of 2 MiB"),
        ("--max-memory", "2048kib", "memory limit of 2 MiB"),
        ("--max-memory", "0.002GB", "memory limit of 2 MiB"),
    ] {
        let (code, report) = desk.json(&format!("check m.tpa --problem p1 {flag} {value}"));
        assert_eq!((code, report["flag"].as_str()), (3, Some(flag)));
        assert!(report["reason"].as_str().unwrap().contains(reason), "{report}");
    }
    for value in ["0", "soon", "5d", "1.2.3", "99999999999999999999999h"] {
        desk.refuses(&format!("check m.tpa --timeout {value}"), "expected a time");
    }
    for value in ["512", "G", "2X"] {
        desk.refuses(&format!("check m.tpa --max-memory {value}"), "expected a size");
    }
}
