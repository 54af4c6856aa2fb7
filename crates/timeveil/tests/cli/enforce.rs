use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::json;
use timeveil::Supervisor;

use crate::{Desk, Run, model};

fn desk(processes: &str, fields: &str) -> Desk {
    Desk::new().with("m.tpa", model(processes, &[&format!("plant P; {fields}")]))
}

fn racing() -> Desk {
    desk("P = h.l.Nil + t.l.Nil;", "delay l;")
}

impl Desk {
    fn enforce(&self, arguments: &str, trace: impl AsRef<[u8]>) -> Run {
        std::fs::write(self.path("trace"), trace).unwrap();
        self.run(&format!("enforce {arguments} trace"))
    }

    #[track_caller]
    fn maps(&self, arguments: &str, trace: impl AsRef<[u8]>, out: &str) {
        let expected = Run { code: 0, out: out.into(), err: String::new() };
        assert_eq!(self.enforce(arguments, trace), expected);
    }
}

#[test]
fn ticks_are_inserted_only_where_needed() {
    let desk = racing();
    for (trace, out) in [
        ("h l", "h t l\n"),
        ("t l", "t l\n"),
        ("", ""),
        ("\u{feff}h.t^0\r\n\r\n l.", "h\nt l\n"),
        ("h t^18446744073709551615 l", "h t^18446744073709551615 l\n"),
    ] {
        desk.maps("m.tpa", trace, out);
    }
    let utf16: Vec<u8> = "\u{feff}h l".encode_utf16().flat_map(u16::to_le_bytes).collect();
    desk.maps("m.tpa", utf16, "h t l\n");
    desk.maps("pin.tpa", "request wrong t no request", "request wrong t t^2 no request\n");
}

#[test]
fn a_refused_action_cuts_the_trace() {
    let desk = desk("P = h.l.Nil;", "control l;");
    let err =
        "p0: cut\n  The trace ends before `l` at line 1, column 3: the supervisor refuses it.\n";
    assert_eq!(desk.enforce("m.tpa", "h l t"), Run { code: 1, out: "h\n".into(), err: err.into() });
}

#[test]
fn a_delay_can_cost_a_later_action_its_turn() {
    let desk = desk("P = (h.l.0 + t^2.l.0) | (a.0 + t.tau.0);", "delay l;");
    let run = desk.enforce("m.tpa", "h l a");
    assert_eq!((run.code, run.out.as_str()), (1, "h t^2 l\n"));
    assert!(run.err.contains("the plant no longer offers it"), "{run:?}");
}

#[test]
fn json_has_a_line_for_each_step_and_then_the_verdict() {
    let lines = |run: Run| {
        run.out.lines().map(|it| it.parse().unwrap()).collect::<Vec<serde_json::Value>>()
    };
    let step = |action, inserted| json!({"action": action, "count": 1, "inserted": inserted});
    let end = json!({"problem": "p0", "verdict": "enforced", "inserted_ticks": 1});
    assert_eq!(
        lines(racing().enforce("m.tpa --json", "h l")),
        [step("h", false), step("t", true), step("l", false), end]
    );
    let cut = json!({"problem": "p0", "verdict": "cut", "action": "l", "cause": "refused",
        "line": 2, "column": 1, "inserted_ticks": 0});
    assert_eq!(lines(desk("P = h.l.0;", "control l;").enforce("m.tpa --json", "h\nl"))[1], cut);
}

#[test]
fn bad_traces_are_errors_with_a_position() {
    let desk = racing();
    for (trace, message) in [
        ("h\r\n  h", "trace: line 2, column 3: the plant cannot do `h` at this point"),
        ("l", "line 1, column 1: the plant cannot do `l`"),
        ("h ll", "line 1, column 3: there is no action `ll`"),
        ("h tau", "`tau` is silent"),
        ("t^x", "`t^x` needs a whole number"),
        ("h^2", "only ticks take a count"),
        (&"h".repeat(100_000), "no action has a name as long as"),
    ] {
        let run = desk.enforce("m.tpa", trace);
        assert!(run.code == 2 && run.err.contains(message), "{run:?}");
    }
    desk.refuses("enforce m.tpa missing", "missing: ");
    let desk = desk.with("m.tpa", model("P = h.0;", &["plant P;", "plant P;"]));
    desk.refuses("enforce m.tpa", "--problem");
}

#[test]
fn a_given_supervisor_is_verified_and_then_obeyed() {
    let file = |states: &str| {
        format!(
            r#"{{"format": "timeveil-supervisor", "version": 1, "initial": 0, "states": [{states}]}}"#
        )
    };
    // Sees `l` as `m` and no `h`, and says neither.
    let open = r#"{"withhold": [], "next": {"t": 2, "m": 2}}"#;
    let hold = |next| format!(r#"{{"withhold": ["l"], "next": {{"t": {next}}}}}"#);
    let slow = file(&format!("{}, {}, {open}", hold(1), hold(2)));
    let desk =
        desk("P = h.l.0 + t.l.0; observer V { hide h; show l as m; }", "delay l; supervisor V;")
            .with("slow.bin", Supervisor::from_json(&slow).unwrap().to_bincode())
            .with("slow.json", slow)
            .with("lax.json", file(&[open; 3].join(",")));
    desk.maps("m.tpa --supervisor slow.json", "h l", "h t^2 l\n");
    desk.maps("m.tpa --supervisor slow.bin", "t l", "t t l\n");
    let run = desk.enforce("m.tpa --supervisor lax.json", "h l");
    assert!(run.code == 1 && run.out.is_empty() && run.err.starts_with("p0: invalid"), "{run:?}");
}

#[test]
fn without_a_supervisor_nothing_comes_out() {
    let run = desk("P = h.l.0;", "").enforce("m.tpa", "h l");
    assert!(run.code == 1 && run.out.is_empty() && run.err.contains("p0: none"), "{run:?}");
}

#[test]
fn a_coarse_clock_is_waited_for() {
    let desk =
        desk("P = h.l.0 + t^2.l.0; observer V { hide h; clock 3; }", "control l; supervisor V;");
    desk.maps("m.tpa", "h t l", "h t t^2 l\n");
}

#[test]
fn output_does_not_wait_for_the_end_of_the_input() {
    let desk = racing();
    let mut command = desk.command("enforce m.tpa");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (sent, expected) in [("h\nl\nt^", &["h", "t l"][..]), ("12\n", &["t^12"])] {
        input.write_all(sent.as_bytes()).unwrap();
        expected.iter().for_each(|line| assert_eq!(lines.next().unwrap().unwrap(), *line));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
