//! Other tools' files, in and out.

use std::fs::File;

use crate::Desk;

const AUTOMATA: [&str; 4] = ["fsm", "gen", "aut", "mata"];

#[test]
fn conversions() {
    insta::assert_snapshot!(
        Desk::new().with_folder("formats").with_folder("workbench").transcript(&[
            "convert courier.gen -o - --to aut",
            "convert courier.gen bell.fsm -o both.fsm",
            "explore courier.gen --with bell.fsm",
            "check courier.gen --secret-state rang",
            "check pin.aut --tick tick --hide wrong --hide right --secret-state 4",
            "convert machines.ccs:Two-cells --reduce weak -o - --to aut",
            "convert courier.gen -o courier.xyz",
            "convert courier.gen machines.ccs -o both.fsm",
            "explore courier.gen:depot",
        ])
    );
}

#[test]
fn a_format_is_told_by_flag_then_extension_then_content() {
    let desk = Desk::new().with_folder("formats").with_folder("workbench");
    let files = ["bell.fsm", "courier.gen", "pin.aut", "second_last.mata", "pin.tpa"];
    let processes =
        [("machines.ccs", ":Half"), ("machines.caal", ":Half"), ("lamps.tccs", ":Brief")];
    for (file, process) in files.map(|file| (file, "")).into_iter().chain(processes) {
        let size =
            |found: serde_json::Value| (found["states"].clone(), found["transitions"].clone());
        let expected = size(desk.json(&format!("explore {file}{process}")).1);
        let (format, loud) = (file.rsplit_once('.').unwrap().1, file.to_uppercase());
        for (name, flag) in [(&*loud, ""), ("a:b", ""), ("lie.fsm", &format!(" --format {format}"))]
        {
            std::fs::write(desk.path(name), desk.read(file)).unwrap();
            assert_eq!(size(desk.json(&format!("explore {name}{process}{flag}")).1), expected);
        }
        let mut piped = desk.command(&format!("explore -{process} --json"));
        let output = piped.stdin(File::open(desk.path(file)).unwrap()).output().unwrap();
        assert_eq!(size(serde_json::from_slice(&output.stdout).unwrap()), expected);
    }
}

#[test]
fn a_supervisor_goes_back_to_the_format_of_the_plant() {
    let desk = Desk::new().with_folder("formats");
    let question = "courier.gen --secret-state rang";
    for format in AUTOMATA {
        for command in [
            format!("synth {question} -o s.{format} --closed-loop l.{format}"),
            format!("verify {question} --supervisor s.{format}"),
            format!("convert courier.gen s.{format} -o product.aut"),
            format!("compare product.aut l.{format} --by traces"),
            format!("synth pin.tpa -o s.{format} -o s.json"),
            format!("below pin.tpa s.json s.{format}"),
            format!("below pin.tpa s.{format} s.json"),
        ] {
            let run = desk.run(&command);
            assert_eq!(run.code, 0, "{command}: {run:?}");
        }
    }
}

#[test]
fn an_event_that_a_supervisor_does_not_know_is_free() {
    let desk = Desk::new().with_folder("formats").with("s.aut", "des (0,1,1)\n(0,home,0)");
    let (code, found) = desk.json("verify courier.gen --secret-state rang --supervisor s.aut");
    assert_eq!((code, &found["witness"]["trace"]), (1, &serde_json::json!(["bank", "ring"])));
}

#[test]
fn no_file_that_was_read_is_overwritten() {
    let desk = Desk::new().with_folder("formats");
    for command in [
        "synth imported.tpa --problem pin -o pin.aut",
        "convert imported.tpa -o ./pin.aut",
        "convert courier.gen bell.fsm -o bell.fsm",
        "determinize courier.gen --with bell.fsm -o bell.fsm",
    ] {
        desk.refuses(command, "it is also an input");
    }
}

#[test]
fn a_silent_label_leaves_the_flags_of_other_events() {
    let desk = Desk::new().with_folder("formats");
    assert_eq!(desk.run("convert courier.gen --silent bank -o c.fsm").code, 0);
    let written = desk.read("c.fsm");
    assert!(written.contains("ring\trang\tc\to") && !written.contains("bank\t"), "{written}");
}

#[test]
fn imports_are_found_from_the_importing_file() {
    let desk = Desk::new().with_folder("formats").with("loop.tpa", r#"import P = "loop.tpa";"#);
    std::fs::create_dir(desk.path("sub")).unwrap();
    let desk = desk.with("sub/m.tpa", r#"import P = "../imported.tpa" : Pin;"#);
    assert_eq!(desk.json("explore sub/m.tpa").1["states"], 6);
    assert_eq!(desk.run("explore sub/m.tpa --max-states 2").code, 3);
    desk.refuses("explore loop.tpa", "cycle");
    desk.with("m.tpa", r#"import P = "gone.fsm";"#).refuses("explore m.tpa", "gone.fsm: ");
}

#[test]
fn standard_input_can_hold_both_sides_and_a_flag_is_no_file() {
    let desk = Desk::new().with_folder("workbench");
    let mut piped = desk.command("compare -:Choosy -:Moody --by traces");
    let output = piped.stdin(File::open(desk.path("machines.ccs")).unwrap()).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    desk.refuses("holds - --formula-file -", "one file only");
    desk.refuses("synth --awre pin.tpa", "--aware");
}

#[test]
fn several_labels_can_be_silent_and_a_visible_tau_is_pointed_out() {
    let desk = Desk::new()
        .with("impl.aut", "des (0,3,4)\n(0,\"log\",1)\n(1,\"tau\",2)\n(2,\"a\",3)\n")
        .with("spec.aut", "des (0,1,2)\n(0,\"a\",1)\n");
    let command = "compare impl.aut spec.aut --by traces --weak --silent log";
    let run = desk.run(command);
    assert!(run.code == 1 && run.err.contains("impl.aut") && run.err.contains("`tau`"), "{run:?}");
    let run = desk.run(&format!("{command} --silent tau"));
    assert!(run.code == 0 && !run.err.contains("impl.aut"), "{run:?}");
}
