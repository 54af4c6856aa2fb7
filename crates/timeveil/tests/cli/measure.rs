//! `measure`. All the samples here are synthetic.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::json;
use timeveil::measure::{Options, Samples, Unit};
use timeveil::{Budget, Measurement, Supervisor};

use super::{Desk, run_with_input};

/// A file of 1,200 samples, in which the second class is slower by `shift`.
fn samples(heading: &str, classes: [&str; 2], shift: u32) -> String {
    let time = |row: u32| 100 + row / 2 * 37 % 50 + row % 2 * shift;
    let rows = (0..1200).map(|row| format!("{},{}\n", classes[row as usize % 2], time(row)));
    format!("{heading}\n{}", rows.collect::<String>())
}

fn desk() -> Desk {
    Desk::new()
        .with_folder("timings")
        .with("same.csv", samples("user,time_ms", ["a", "b"], 0))
        .with("apart.csv", samples("user,time_ms", ["a", "b"], 10))
        .with("plain.csv", samples("V1,V2", ["a", "b"], 10))
        .with("alone.txt", "0.3s\n100ms\n")
        .with("few.csv", "a,1\nb,9\na,2\nb,8\n")
}

#[test]
fn each_verdict_has_its_words_and_its_exit_code() {
    insta::assert_snapshot!(desk().transcript(&[
        "measure login.csv --buckets 2",
        "measure same.csv",
        "measure apart.csv --min-difference 2ms",
        "measure alone.txt --tick-length 0.1s",
        "measure few.csv --cover 75",
    ]));
}

#[test]
fn the_json_has_the_chosen_plan_and_all_the_others() {
    let (code, answer) = desk().json("measure apart.csv --buckets 5 --cover 100%");
    assert_eq!((code, &answer["verdict"]), (1, &json!("leak")));
    assert_eq!(answer["samples"], json!({"a": 600, "b": 600}));
    assert_eq!(
        [&answer["faster"], &answer["slower"], &answer["gap"]],
        [&json!("a"), &json!("b"), &json!(0.2)]
    );
    assert_eq!([&answer["unit"], &answer["tick_length"]], [&json!("ms"), &json!(1.0)]);
    assert_eq!(answer["moments"], json!([115, 126, 137, 148, 159]));
    assert_eq!(
        [&answer["mean_ticks"], &answer["worst_added_delay"]],
        [&json!(134.8), &json!(15.0)]
    );
    let buckets = answer["plans"].as_array().unwrap().iter().map(|plan| &plan["buckets"]);
    assert!(buckets.eq(&[1, 2, 3, 4, 5, 8].map(|it| json!(it))));
}

#[test]
fn a_build_fails_only_for_a_difference_that_matters() {
    let desk = desk();
    let code = |flags: &str| desk.run(&format!("measure {flags}")).code;
    assert_eq!(code("apart.csv --min-difference 3ms"), 1);
    assert_eq!(code("apart.csv --min-difference 10ms"), 0);
    assert_eq!(code("plain.csv --min-difference 10"), 0);
    assert_eq!(code("apart.csv --false-alarm-rate 1e-100"), 0);
}

#[test]
fn standard_input_gives_the_answer_of_the_file() {
    let desk = desk();
    let piped = run_with_input(desk.command("measure - --json"), &desk.read("apart.csv"));
    let direct = desk.run("measure apart.csv --json");
    assert_eq!(piped.out.replace("standard input", "apart.csv"), direct.out);
}

#[test]
fn the_plan_is_written_in_both_forms_with_its_tick() {
    let desk = desk();
    assert_eq!(desk.run("measure apart.csv -o gate.json -o gate.bin --model m.tpa").code, 1);
    let [text, binary] = ["gate.json", "gate.bin"]
        .map(|name| Supervisor::from_bytes(&std::fs::read(desk.path(name)).unwrap()).unwrap());
    assert_eq!(text, binary);
    assert_eq!((text.state_count(), text.tick_length()), (161, "1ms".parse().ok()));
    assert!(desk.read("m.tpa").contains("b.t^(110..159).reply.Service"));
}

#[test]
fn the_model_accepts_its_own_plan_and_no_looser_one() {
    let desk = desk();
    desk.run("measure apart.csv --tick-length 5ms -o one.json --model one.tpa");
    desk.run("measure apart.csv --tick-length 5ms -o two.json --model two.tpa --buckets 2");
    let (code, answer) = desk.json("verify two.tpa --supervisor two.json");
    assert_eq!((code, &answer["buckets"]), (0, &json!(2)));
    let (code, answer) = desk.json("verify one.tpa --supervisor one.json");
    assert_eq!((code, &answer["worst_delay"]), (0, &json!(32 - 20)));
    let (code, answer) = desk.json("verify one.tpa --supervisor two.json");
    assert_eq!((code, &answer["condition"]), (1, &json!("buckets")));
}

#[test]
fn a_plan_that_could_not_be_verified_is_not_written() {
    let desk = desk();
    let (code, answer) = desk.json("measure apart.csv -o gate.json --model m.tpa --max-states 20");
    assert_eq!((code, &answer["flag"]), (3, &json!("--max-states")));
    assert!(!desk.path("gate.json").exists() && !desk.path("m.tpa").exists());
}

/// Words of the model language, and what no action can be called.
const AWKWARD_NAMES: &str = "t tau mu Nil request reply if else sum par for in input tick hide \
    show as when and or not import const set silent buckets alike against secret problem observer \
    true false min max Service 0 'a a.b a-b a_b \" // _ é";

fn verified(samples: Samples, options: Options) -> Result<(), timeveil::Error> {
    let analysis = samples.analyze(&options.with_tick_length("1ms".parse().unwrap())).unwrap();
    Measurement::new("samples", analysis).handover(&Budget::new()).map(drop)
}

#[test]
fn a_class_of_any_name_gives_a_model() {
    for name in AWKWARD_NAMES.split(' ') {
        let mut samples = Samples::new(Some(Unit::Milliseconds));
        samples.add(name, [1.0, 2.0]).unwrap();
        verified(samples, Options::new()).unwrap_or_else(|error| panic!("{name}: {error}"));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        cases: 64,
        ..Default::default()
    })]

    #[test]
    fn every_plan_is_valid_for_its_model(
        rows in vec((select(Vec::from_iter(AWKWARD_NAMES.split(' ').step_by(9))), 0..30u8), 1..25),
        cover in 1..=100u8,
    ) {
        let mut samples = Samples::new(Some(Unit::Milliseconds));
        for (class, halves) in rows {
            samples.add(class, [f64::from(halves) / 2.0]).unwrap();
        }
        for buckets in [1, 2, 3, 4, 8] {
            let options = Options::new().with_cover(cover.into()).with_buckets(buckets);
            verified(samples.clone(), options)?;
        }
    }
}

#[test]
fn bad_input_names_its_flag_and_writes_nothing() {
    let desk = desk().with("comma.csv", "a,987\nb,\"1,234\"\n").with("gate.json", "old");
    for (arguments, message) in [
        ("plain.csv -o gate.json --model m.tpa", "needs the times' unit: give it with --unit"),
        ("plain.csv --tick-length 1ms", "the samples have no unit: give theirs with --unit"),
        ("apart.csv --tick-length 1ns -o gate.json", "take a longer --tick-length"),
        (
            "comma.csv -o gate.json",
            "comma.csv: line 2: `1,234` could have decimals or thousands; set --decimal-mark",
        ),
        ("apart.csv -o apart.csv", "it is also an input"),
        ("apart.csv -o gate.fsm", "a plan is written as .json or .bin"),
        ("apart.csv --model m.json", "a model is a .tpa file"),
        ("apart.csv --cover 0", "expected a percentage"),
        ("apart.csv --unit hours", "use ns, us, ms or s"),
        ("missing.csv", "missing.csv: "),
    ] {
        desk.refuses(&format!("measure {arguments}"), message);
    }
    assert!(desk.read("gate.json") == "old" && !desk.path("m.tpa").exists());
    let (_, answer) = desk.json("measure comma.csv --decimal-mark point --cover 100");
    assert_eq!(answer["moments"], json!([124]));
}

#[test]
fn the_page_draws_the_classes_the_moments_and_the_plans() {
    let page = desk().page("measure login.csv --buckets 3");
    let count = |part: &str| page.matches(part).count();
    assert_eq!(
        [count("class=\"curve"), count("class=\"bars"), count("<line class=\"moment")],
        [2, 2, 3]
    );
    assert_eq!([count("class=\"dot"), count("<g class=\"point")], [1 + 2 + 3 + 4 + 8, 2 * 5]);
}

#[test]
fn odd_samples_still_give_a_sound_page() {
    let many: String = (0..600).map(|row| format!("c{},{}\n", row % 30, 1 << (row % 20))).collect();
    for file in ["0\n", "a,0\nb,0\n", "a,5\nb,5\n", "a,0\na,0\nb,1e17\n", "1e-300\n", &many] {
        let page = Desk::new().with("odd.csv", file).page("measure odd.csv --cover 60");
        assert!(page.contains("<svg") && !page.contains("NaN") && !page.contains("inf"), "{file}");
    }
}

#[test]
fn class_names_stay_text() {
    let file = samples("user,time_ms", ["<script>x</script>", "\"\"\"><img src=x>\x1b[2J\""], 60);
    let desk = Desk::new().with("names.csv", file);
    assert!(desk.page("measure names.csv").contains("&lt;script&gt;x"));
    let coloured = desk.command("measure names.csv").env("CLICOLOR_FORCE", "1").output().unwrap();
    let text = String::from_utf8(coloured.stdout).unwrap();
    assert!(text.contains("<img src=x>\u{fffd}[2J") && !text.contains("\x1b[2J"), "{text}");
}
