//! Every command under exact time, and the warning for a result that rests on dawdling.

use serde_json::{Value, json};

use crate::Desk;

const CASES: &str = "observer Net { hide slow, fast; }
    secret Slow = matches (_* slow [^req]*);  secret Fast = matches (_* fast [^req]*);";
const JITTER: &str = "P = req.(slow.t^(5..7).reply.P + fast.t^(1..2).reply.P);";
const EXACT: &str = "supervisor Net; exact_time; input req;";

fn desk(processes: &str, fields: &str) -> Desk {
    let text = format!("{processes}\n{CASES}\nproblem p {{ plant P; attacker Net; {fields} }}");
    Desk::new().with("m.tpa", text)
}

fn jitter(fields: &str) -> Desk {
    desk(JITTER, &format!("{EXACT} {fields}"))
}

#[test]
fn reports_speak_in_moments() {
    let in_units = format!("tick 500us; {JITTER}");
    let many = "P = req.(sum n in 0..5 : pick(n).t^n.reply.P);  observer Net2 { hide pick(_); }
                secret Pick(n) = matches (_* pick(n) [^req]*);
                problem p { plant P; attacker Net2; exact_time; input req; alike Pick(n) for n in 0..5; }";
    let shown = [
        jitter("alike Slow, Fast; buckets 1; delay reply;")
            .transcript(&["synth m.tpa --trade-off"]),
        jitter("secret Slow; delay reply;").transcript(&["synth m.tpa"]),
        jitter("buckets 2; delay reply;").transcript(&["check m.tpa", "synth m.tpa --trade-off"]),
        desk(&in_units, &format!("{EXACT} buckets 1; delay reply; max_delay 1500us;"))
            .transcript(&["synth m.tpa"]),
        desk(
            "P = req.(slow.t^3.ok.P + fast.t.err.P);",
            &format!("{EXACT} alike Slow, Fast; delay ok, err;"),
        )
        .transcript(&["synth m.tpa"]),
        desk("P = slow.t^2.reply.P + req.fast.P;", "exact_time; input slow, req; buckets 3;")
            .transcript(&["check m.tpa"]),
        Desk::new().with("m.tpa", many).transcript(&["check m.tpa"]),
    ];
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn json_has_the_moments_of_each_case() {
    let (code, check) = jitter("alike Slow, Fast; buckets 1;").json("check m.tpa");
    assert_eq!((code, &check["buckets"], &check["against"]), (1, &json!(5), &json!("Slow")));
    let cases = json!([
        {"secret": "Fast", "holds": true, "ticks": [[1, 2]]},
        {"secret": "Slow", "holds": true, "ticks": [[5, 7]]},
    ]);
    let ticks = [[1, 2], [5, 7]];
    let reply = json!({"output": "reply", "after": "req", "count": 5, "ticks": ticks, "varies": false, "cases": cases});
    assert_eq!(check["outputs"], json!([reply]));

    let (_, check) = jitter("buckets 2;").json("check m.tpa");
    let length = |run: &Value| run["observation"].as_array().unwrap().len();
    let earlier = check["witness"]["earlier"].as_array().unwrap();
    assert_eq!(
        earlier.iter().chain([&check["witness"]]).map(length).collect::<Vec<_>>(),
        [3, 7, 9]
    );
    assert!(check.get("secret").is_none());
}

#[test]
fn what_synth_writes_has_the_tick_and_is_valid() {
    let fields = format!("{EXACT} buckets 1; delay reply;");
    let desk = desk(&format!("tick 2ms; {JITTER}"), &fields);
    assert_eq!(desk.run("synth m.tpa -o s.json --closed-loop loop.aut").code, 0);
    let saved: Value = serde_json::from_str(&desk.read("s.json")).unwrap();
    assert_eq!(saved["tick_nanoseconds"], 2_000_000);
    let (code, valid) = desk.json("verify m.tpa --supervisor s.json");
    assert_eq!((code, &valid["worst_delay"], &valid["buckets"]), (0, &json!(6), &json!(1)));
    assert!(desk.run("verify m.tpa --supervisor s.json").out.contains("It keeps to the buckets"));
    assert_eq!(desk.json("below m.tpa s.json s.json").0, 0);

    let padded = "P = req.(slow.W + fast.W);  W = t^7.reply.P;";
    let other = self::desk(padded, &fields).with("loop.aut", desk.read("loop.aut"));
    assert_eq!(other.json("compare m.tpa loop.aut --by traces --weak --tick t").0, 0);

    let coarser =
        self::desk(&format!("tick 5ms; {JITTER}"), &fields).with("s.json", desk.read("s.json"));
    coarser
        .refuses("verify m.tpa --supervisor s.json", "ticks of 2 ms, and the model ticks of 5 ms");
}

#[test]
fn a_trace_follows_the_closed_loop() {
    let desk = jitter("alike Slow, Fast; buckets 1; delay reply;")
        .with("fast", "req fast t reply req slow t^6 reply")
        .with("idle", "req fast t^8 reply");
    let commands = [
        "simulate m.tpa --trace req.slow.t^3",
        "simulate m.tpa --trace req.fast.t^3",
        "simulate m.tpa --supervised --trace req.fast.t^3",
        "simulate m.tpa --supervised --trace req.fast.t.reply",
        "simulate m.tpa --supervised --trace req.fast.t^8",
        "enforce m.tpa fast",
        "enforce m.tpa idle",
    ];
    insta::assert_snapshot!(desk.transcript(&commands));
}

#[test]
fn the_plant_of_a_problem_has_no_tick_that_cannot_pass() {
    let desk = desk("P = req.slow.t.reply.P;", &format!("{EXACT} buckets 1;"));
    let transitions =
        |system: &str| desk.json(&format!("explore {system}")).1["transitions"].clone();
    assert_eq!([transitions("m.tpa"), transitions("m.tpa:P")], [5, 7]);
    assert_eq!(desk.json("holds m.tpa [req][t]ff").0, 0);
}

#[test]
fn what_has_no_answer_is_refused_by_name() {
    let desk = jitter("buckets 1; delay reply;");
    assert_eq!(desk.run("synth m.tpa -o s.json").code, 0);
    desk.refuses("maximal m.tpa --supervisor s.json", "maximality does not go with `exact_time`");
    desk.refuses("controllable m.tpa", "controllability does not go with `exact_time`");
    desk.refuses("check m.tpa --persistent", "exact time does not go with persistence");
    desk.refuses("check m.tpa --notion initial-state", "a notion about the past");
    self::desk(JITTER, "secret Slow;")
        .refuses("synth m.tpa --trade-off", "--trade-off needs `exact_time`");

    let spinning = self::desk("P = req.A; A = reply.P + slow.A;", &format!("{EXACT} buckets 1;"));
    for command in ["check", "synth", "explore", "simulate --supervised --trace req"] {
        spinning.refuses(
            &format!("{command} m.tpa"),
            "after `req`, the plant can repeat `slow` for ever",
        );
    }
    let confused = "P = req.reply.P; observer O { show reply as t; }
                    problem p { plant P; attacker O; exact_time; input req; buckets 1; }";
    for command in ["check", "synth"] {
        Desk::new()
            .with("m.tpa", confused)
            .refuses(&format!("{command} m.tpa"), "`buckets` needs an attacker");
    }
}

#[test]
fn a_gap_in_the_buckets_is_a_warning_and_no_bits_are_claimed() {
    let heartbeat = "Q = slow.t^7.reply.0 + fast.t.reply.0; H = t^3.beat.H; P = req.(Q | H);";
    for command in ["check", "synth"] {
        let run = desk(heartbeat, &format!("{EXACT} buckets 1;")).run(&format!("{command} m.tpa"));
        assert!(run.err.contains("can come in either order"), "{}", run.err);
        assert!(
            run.code == 0 && run.out.contains(": 1 bucket.") && !run.out.contains("adds nothing")
        );
    }
    assert_eq!(jitter("buckets 5;").run("check m.tpa").err, "");
}

#[test]
fn a_sentence_about_one_situation_says_so() {
    let turns = "P = req.t.reply.req.t^2.reply.P + slow.fast.0;";
    let run = desk(turns, "exact_time; input req, slow; buckets 1;").run("check m.tpa");
    let sentence =
        "In one situation `reply` comes 1 tick after `req`, and in others at other times";
    assert!(run.out.contains(sentence), "{}", run.out);
}

#[test]
fn cases_that_are_judged_at_the_wrong_point_get_a_hint() {
    let fleeting = format!("{JITTER} secret A = ends with slow; secret B = ends with fast;");
    for command in ["check", "synth"] {
        let run = desk(&fleeting, &format!("{EXACT} alike A, B;")).run(&format!("{command} m.tpa"));
        assert!(run.err.contains("`A` never holds when an output is sent"), "{}", run.err);
    }
    let staggered = "P = req.(fast.t^2.reply.P + tau.t.slow.t.reply.P);";
    let run = desk(staggered, &format!("{EXACT} alike Slow, Fast;")).run("check m.tpa");
    assert!(run.code == 1 && run.out.contains("judge each at the reply"), "{}", run.out);
}

#[test]
fn work_after_the_reply_leaks_to_a_secret_that_is_judged_at_the_next_request() {
    let busy = "P = req.(slow.reply.t^4.P + fast.reply.t.P);
        secret A = matches (_* slow [^req]* req);  secret B = matches (_* fast [^req]* req);";
    let verdict = |cases| desk(busy, &format!("{EXACT} alike {cases};")).json("check m.tpa").0;
    assert_eq!([verdict("Slow, Fast"), verdict("A, B")], [0, 1]);
}

#[test]
fn an_endless_plant_can_still_be_shown_to_leak() {
    let growing = "P = req.(slow.t^2.reply.0 + fast.reply.0) | C; C = up.(C | t.0);";
    let (code, leak) = desk(growing, "exact_time; input req, up; secret Slow;")
        .json("check m.tpa --max-states 3000");
    assert_eq!((code, leak.get("buckets")), (1, None));
    let (code, unknown) = desk(growing, "exact_time; input req, up; buckets 2;")
        .json("check m.tpa --max-states 3000");
    assert_eq!((code, unknown.get("horizon")), (3, None));
}

#[test]
fn a_result_that_rests_on_dawdling_says_so() {
    let slow = "P = req.(slow.t^3.reply.0 + fast.reply.0);";
    let withstands = |processes, fields, command: &str| {
        let (code, answer) = desk(processes, fields).json(&format!("{command} m.tpa"));
        assert_eq!(code, 0);
        answer.get("withstands_exact_time").cloned()
    };
    assert_eq!(withstands(slow, "secret Slow;", "check"), Some(json!(false)));
    let padded = "supervisor Net; secret Slow, Fast; delay reply;";
    assert_eq!(withstands(slow, padded, "synth"), Some(json!(true)));
    assert_eq!(withstands(slow, "secret Slow;", "synth"), Some(json!(false)));
    for unanswered in
        ["P = slow.reply.0 + t.reply.0 + reply.0;", "P = req.A; A = slow.A + fast.t.0;"]
    {
        assert_eq!(withstands(unanswered, "secret Slow;", "check"), Some(Value::Null));
    }
    assert_eq!(withstands("P = slow.reply.0 + reply.0;", "secret Slow;", "check"), None);
    assert_eq!(withstands("P = t.fast.0;", "secret Slow;", "check --persistent"), None);

    let premature = desk(
        "P = req.(slow.t.reply.0 + fast.t.reply.0); secret S = contains reply;",
        "secret both S;",
    );
    let shown = [
        desk(slow, "secret Slow;").transcript(&["check m.tpa"]),
        premature.transcript(&["check m.tpa"]),
    ];
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn the_page_draws_the_moments_to_scale() {
    let desk = Desk::new().with_fixture("login");
    assert_eq!(desk.run("synth m.tpa --report page.html").code, 0);
    let page = desk.read("page.html");
    // The axis is 530 wide for 250 ms, and a bar has 2 more at each end.
    for (case, left, width) in [("Missing: 25 to 55 ms", 241, 67), ("Exists: 215 ms", 643, 4)] {
        let row = page.split(&format!("<title>{case}</title>")).nth(1).expect(case);
        let bar = &row[row.find("<rect").unwrap()..row.find("</rect>").unwrap()];
        assert!(
            bar.contains(&format!(r#"x="{left}""#)) && bar.contains(&format!(r#"width="{width}""#)),
            "{bar}"
        );
    }
    assert!(
        page.contains("t^(0..30).denied.Login")
            && page.contains("wait 215 ms")
            && !page.contains(" more<")
    );
}
