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

#[test]
fn every_command_is_unknown_under_a_budget_that_has_run_out() {
    let desk = Desk::new().with_folder("workbench").with("trace", "request");
    let desk = desk.with("times.csv", "5ms");
    assert_eq!(desk.run("synth pin.tpa -o s.json").code, 0);
    let commands = [
        "check pin.tpa",
        "check building.fsm --secret-state vault",
        "synth pin.tpa -o out.json",
        "simulate pin.tpa --trace request",
        "verify pin.tpa --supervisor s.json",
        "maximal pin.tpa --supervisor s.json -o out.json",
        "below pin.tpa s.json s.json",
        "controllable pin.tpa -o out.mata",
        "enforce pin.tpa trace",
        "explore pin.tpa",
        "explore building.fsm",
        "compare pin.tpa pin.tpa --by bisimulation",
        "compare building.fsm building.fsm --by traces",
        "holds pin.tpa <request>tt",
        "properties machines.caal",
        "determinize building.fsm -o out.aut",
        "convert pin.tpa -o out.aut",
        "convert building.fsm -o out.aut",
        "observer pin.tpa",
        "secret pin.tpa",
        "detect pin.tpa --action no",
        "measure times.csv -o out.json",
    ];
    let files = std::fs::read_dir(desk.path(".")).unwrap().count();
    for command in commands {
        for (flag, value) in [("--timeout", "0.000001ms"), ("--max-memory", "1M")] {
            let run = desk.run(&format!("{command} {flag} {value} --json"));
            let hint = format!(r#""flag":"{flag}""#);
            let is_stopped = run.out.lines().all(|line| line.contains(&hint));
            assert!(run.code == 3 && is_stopped, "{command} {flag}: {run:?}");
        }
    }
    assert_eq!(std::fs::read_dir(desk.path(".")).unwrap().count(), files);

    // A new command joins the list, unless it does no work.
    let help = desk.run("--help").out;
    let list = help.lines().skip_while(|it| *it != "Commands:").skip(1);
    for name in list.map_while(|line| line.split_whitespace().next()) {
        let is_listed = commands.iter().any(|it| it.split(' ').next() == Some(name));
        assert!(is_listed || ["init", "completions", "help"].contains(&name), "{name}");
    }
}

#[test]
fn a_large_automaton_as_a_supervisor_keeps_to_the_memory_limit() {
    let (states, others) = (20_000, 2_000);
    let chain: String = (1..states).map(|to| format!("({},\"a\",{to})\n", to - 1)).collect();
    let loops: String = (0..others).map(|event| format!("(0,\"b{event}\",0)\n")).collect();
    let desk = Desk::new()
        .with("s.aut", format!("des (0,{},{states})\n{chain}", states - 1))
        .with("p.aut", format!("des (0,{},1)\n(0,\"a\",0)\n{loops}", others + 1));
    let (code, report) =
        desk.json("verify p.aut --secret-state 0 --supervisor s.aut --max-memory 40M");
    assert_eq!((code, report["problem"].as_str()), (3, Some("p.aut")), "{report}");
    assert!(report["reason"].as_str().unwrap().contains("the plant's other events"), "{report}");
}

#[cfg(target_os = "linux")]
#[test]
fn threads_that_do_not_fit_the_address_space_are_done_without() {
    // 2^12 subsets are enough for the threads to be given work.
    let chain: String =
        (1..12).map(|at| format!("({at},\"a\",{0})\n({at},\"b\",{0})\n", at + 1)).collect();
    let start = "des (0,25,13)\n(0,\"a\",0)\n(0,\"b\",0)\n(0,\"a\",1)\n";
    let desk = Desk::new().with("n.aut", format!("{start}{chain}"));
    for (kibibytes, flag) in [(300_000, ""), (150_000, ""), (300_000, "--threads 500")] {
        let script = format!(r#"ulimit -v {kibibytes}; exec "$0" determinize n.aut {flag}"#);
        let run =
            crate::Run::from(desk.shell(&script).env("RAYON_NUM_THREADS", "32").output().unwrap());
        assert!(run.code == 0 && run.out.contains("4096 states"), "{run:?}");
        assert_eq!(run.err.contains("of the 500 threads"), !flag.is_empty(), "{run:?}");
    }
}
