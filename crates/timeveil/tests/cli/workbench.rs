use crate::Desk;

#[test]
fn comparisons() {
    insta::assert_snapshot!(Desk::new().with_folder("workbench").transcript(&[
        "compare machines.ccs:Choosy machines.ccs:Moody --by traces",
        "compare machines.ccs:Choosy machines.ccs:Moody --by bisimulation",
        "compare machines.ccs:Moody machines.ccs:Choosy --by simulation-equivalence --json",
        "compare machines.ccs:Empty machines.ccs:Two-cells --by inclusion",
        "compare machines.ccs:Empty machines.caal:Two-cells --by bisimulation --weak",
        "compare lamps.tccs:Brief lamps.tccs:Long' --by traces --weak",
        "compare lamps.tccs:Brief lamps.tccs:Long' --by bisimulation --weak --untimed",
        "compare machines.ccs machines.ccs:Moddy --by traces",
        "properties machines.caal",
        "properties machines.caal --json",
        "properties machines.ccs",
    ]));
}

#[test]
fn formulae() {
    let desk = Desk::new().with("f.hml", "* early\r\n<request><wrong><1><no>tt;");
    let desk = desk.with("c.ccs", "C = up.(C | down.0);").with("c.tpa", "C = t.up.(C | down.0);");
    insta::assert_snapshot!(desk.transcript(&[
        "holds pin.tpa --formula-file f.hml",
        "holds pin.tpa --formula-file f.hml --supervised",
        "holds pin.tpa <request><wrong><3><no>tt --supervised --json",
        "holds pin.tpa:Pin <request><right><<no>>tt --untimed",
        "holds c.ccs <up><up><down><down>tt",
        "holds c.tpa <<up>><<up>><down>tt --untimed",
        "holds pin.tpa <reqest>tt",
        "holds pin.tpa <request>X",
        "holds pin.tpa tt --aware",
    ]));
}

#[test]
fn a_closed_loop_keeps_the_choices_of_the_plant() {
    let text = crate::model("P = a.b.0 + a.c.0 + h.0;", &["plant P;"]);
    let desk = Desk::new().with("m.tpa", text + "Idle = a.Idle + b.Idle + c.Idle + h.Idle;");
    for flag in ["--supervised", "--supervisor :Idle"] {
        assert_eq!(desk.run(&format!("holds m.tpa <a>[b]ff {flag}")).code, 0);
    }
}

#[test]
fn acceptance_counts() {
    let nfa = |last| format!("@NFA\n%Initial p\n%Final {last}\np a q\n");
    let desk = Desk::new().with("p.mata", nfa("p")).with("q.mata", nfa("q"));
    let desk = desk.with("all.mata", nfa("p q")).with("a.ccs", "A = a.0;");
    assert_eq!(desk.json("compare q.mata p.mata --by inclusion").1["trace"][0], "a");
    assert_eq!(desk.run("compare all.mata a.ccs --by bisimulation").code, 0);
    for (left, right) in [("p.mata", "q.mata"), ("a.ccs", "p.mata")] {
        let (_, found) = desk.json(&format!("compare {left} {right} --by simulation"));
        let formula = found["formula"].as_str().unwrap().replace(' ', "~");
        assert_eq!([left, right].map(|it| desk.run(&format!("holds {it} {formula}")).code), [0, 1]);
    }
}

#[test]
fn ticks_match_ticks_only() {
    let desk = Desk::new().with("m.tpa", "P = t.P;");
    let desk = desk.with("t.aut", "des (0,1,1)\n(0,t,0)").with("u.aut", "des (0,1,1)\n(0,u,0)");
    assert_eq!(desk.run("compare m.tpa u.aut --by bisimulation --tick u").code, 0);
    let run = desk.run("compare m.tpa t.aut --by bisimulation");
    assert!(run.code == 1 && run.err.contains("`--tick t` makes them match"), "{run:?}");
}

#[test]
fn subsets_are_counted_and_written() {
    let desk = Desk::new().with_folder("formats");
    assert_eq!(desk.json("determinize second_last.mata -o d.mata").1["states"], 4);
    assert_eq!(desk.run("compare second_last.mata d.mata --by traces").code, 0);
    assert_eq!(desk.json("determinize courier.gen").1["states"], 4);
    assert_eq!(desk.json("determinize courier.gen --minimize -o d.fsm").1["states"], 3);
    assert!(desk.read("d.fsm").contains("\tuc\tuo"));
    assert_eq!(desk.run("determinize second_last.mata --max-states 2").code, 3);
}

#[test]
fn evidence_covers_every_initial_state() {
    let nfa = |initial| format!("@NFA\n%Initial {initial}\n%Final\np a q\nq b q\n");
    let desk = Desk::new().with("both.mata", nfa("p q")).with("one.mata", nfa("p"));
    for relation in ["simulation", "bisimulation"] {
        let (_, found) = desk.json(&format!("compare both.mata one.mata --by {relation}"));
        let formula = found["formula"].as_str().unwrap().replace(' ', "~");
        let codes = ["both", "one"].map(|it| desk.run(&format!("holds {it}.mata {formula}")).code);
        assert_eq!((codes, found["side"].as_str()), ([1, 0], Some("right")));
    }
}

#[test]
fn convert_composes_by_the_flag_of_the_other_commands() {
    let part = |action| format!("des (0,1,2)\n(0,\"{action}\",1)\n");
    let desk = Desk::new().with("a.aut", part("a")).with("b.aut", part("b"));
    let product = desk.run("convert a.aut --with b.aut --to aut -o -");
    assert!(product.out.replace(' ', "").starts_with("des(0,4,4)"), "{product:?}");
    assert_eq!(product, desk.run("convert a.aut b.aut --to aut -o -"));
}
