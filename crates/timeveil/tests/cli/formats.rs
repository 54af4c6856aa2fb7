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
fn clocks_are_left_out_only_where_there_is_no_verdict() {
    let desk = Desk::new().with_folder("formats").with("m.tpa", r#"import P = "timed_door.gen";"#);
    for command in [
        "check timed_door.gen --secret-state 2",
        "synth timed_door.gen --secret-state 2",
        "check courier.gen --with timed_door.gen --secret-state 2",
        "compare timed_door.gen courier.gen --by traces",
        "explore m.tpa",
    ] {
        desk.refuses(command, "line 7: the section `<Timing>` is not supported");
    }
    for command in ["explore timed_door.gen", "convert timed_door.gen -o door.fsm"] {
        let run = desk.run(command);
        assert!(run.code == 0 && run.err.contains("`<Timing>` is left out"), "{run:?}");
    }
}

#[test]
fn two_files_with_guards_share_their_letters() {
    let desk = Desk::new().with_folder("formats");
    assert_eq!(desk.run("determinize either_bit.mata --minimize -o least.mata").code, 0);
    for either in ["either_bit.mata", "least.mata"] {
        assert_eq!(desk.run(&format!("compare both_bits.mata {either} --by inclusion")).code, 0);
        let run = desk.run(&format!("compare {either} both_bits.mata --by inclusion"));
        assert!(run.code == 1 && run.out.contains("a1&!a2|!a1&a2"), "{run:?}");
    }
    desk.refuses("compare both_bits.mata second_last.mata --by traces", "formulae over bits");
}

#[test]
fn a_name_picks_one_of_supremicas_automata_wherever_a_file_is_named() {
    let desk = Desk::new().with_folder("formats").with("m.tpa", r#"import P = "cell.xml:Press";"#);
    for (system, states) in [
        ("cell.xml", 6),
        ("cell.wmod", 6),
        ("cell.wmod:Press", 3),
        ("cell.xml:Press --with cell.wmod:Tray(1)", 6),
        ("m.tpa", 3),
    ] {
        assert_eq!(desk.json(&format!("explore {system}")).1["states"], states, "{system}");
    }
    assert_eq!(desk.run("compare cell.xml cell.wmod --by bisimulation").code, 0);
    assert_eq!(desk.run("compare cell.xml:Press cell.xml:Tray(1) --by traces").code, 1);
    assert_eq!(desk.run("check cell.xml:Press --secret-state stuck").code, 0);
    assert_eq!(desk.run("check cell.xml:Press --secret-state idle").code, 1);
    desk.refuses("explore cell.xml:Pres", "the file has `Press`, `Tray(1)`");
    desk.refuses("convert cell.xml:Press --to fsm -o cell.xml", "it is also an input");
    desk.refuses("convert cell.xml -o out.wmod", "only read");
}

#[test]
fn what_is_derived_from_a_file_keeps_its_events_uncontrollable() {
    let desk = Desk::new().with_folder("formats").with("uc.fsm", "1\n0 1 1\nring 0 uc o");
    let verdict = |part| {
        let command = format!("synth courier.gen --with {part} --secret-state (rang,0)");
        desk.json(&command).1["verdict"].clone()
    };
    assert_eq!(verdict("uc.fsm"), "none");
    for command in ["convert uc.fsm", "convert uc.fsm --reduce strong", "determinize uc.fsm"] {
        assert_eq!(desk.run(&format!("{command} -o uc.gen")).code, 0);
        assert_eq!(verdict("uc.gen"), "none", "{command}");
    }
}

#[test]
fn the_size_that_is_reported_is_that_of_the_file() {
    let desk = Desk::new().with_folder("formats");
    let desk = desk.with("m.mata", "@NFA\n%Epsilon e\n%Initial p q\n%Final q\np e q\nq a p\nq b q");
    let size = |command: String| {
        let found = desk.json(&command).1;
        (found["states"].as_u64().unwrap(), found["transitions"].as_u64())
    };
    for format in AUTOMATA {
        let reported = size(format!("convert m.mata -o out.{format}"));
        assert_eq!(reported, size(format!("explore out.{format}")), "{format}");
    }
    // The file has one more state than the table, for the event that is never permitted.
    let synth = |outputs| size(format!("synth courier.gen --secret-state rang {outputs}")).0;
    assert_eq!([synth("-o s.fsm"), synth("-o s.fsm -o s.json"), synth("-o s.json")], [2, 1, 1]);
    assert!(desk.read("s.fsm").starts_with("2\n"));
}

#[test]
fn a_writer_that_is_stopped_leaves_the_old_file() {
    // Reading this takes next to nothing, and bypassing its silent moves takes millions of steps.
    let moves: String = (0..1500).map(|it| format!("({it},tau,{})\n", (it + 1) % 1500)).collect();
    let desk = Desk::new().with("ring.aut", format!("des (0,1500,1500)\n{moves}"));
    let desk = desk.with("old.gen", "old");
    let run = desk.run("convert ring.aut -o old.gen --max-memory 1M");
    assert!(run.code == 3 && run.out.contains("memory limit"), "{run:?}");
    assert_eq!(desk.read("old.gen"), "old");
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
