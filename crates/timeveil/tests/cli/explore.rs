use crate::Desk;

#[test]
fn counts_what_is_reachable_and_distinct() {
    let desk = Desk::new()
        .with("m.tpa", "A = a.B; B = t.A;")
        .with("m.FSM", "2\n\np 0 2\na p c o\na p c o\n\nq 0 1\na p c o\n");
    for (system, states, transitions) in
        [("m.tpa:A", 2, 3), ("m.FSM", 1, 1), ("building.fsm", 4, 5)]
    {
        let (code, answer) = desk.json(&format!("explore {system}"));
        assert!(code == 0 && answer["states"] == states && answer["transitions"] == transitions);
    }
    assert_eq!(
        desk.json("explore pin.tpa").1["states"],
        desk.json("explore pin.tpa:Pin").1["states"]
    );
    desk.refuses("explore m.tpa", "name a process, as in `m.tpa:A`");
    desk.refuses("explore pin.tpa:Pim", "did you mean `Pin`?");
}

#[test]
fn an_endless_plant_is_unknown() {
    let desk = Desk::new().with("m.tpa", "C = up.(C | down.0);");
    let (code, answer) = desk.json("explore m.tpa --max-states 50");
    assert!(code == 3 && answer["verdict"] == "unknown" && answer.get("states").is_none());
}

#[test]
fn constants_and_instances_can_be_chosen() {
    let desk = Desk::new().with("m.tpa", "const LAST = 2; P(i) = if i < LAST then a(i).P(i + 1);");
    assert_eq!(desk.json("explore m.tpa:P(0)").1["states"], 3);
    assert_eq!(desk.json("explore m.tpa:P(-1) --set LAST=5").1["states"], 7);
    desk.refuses("explore m.tpa:P(0) --set LSAT=5", "did you mean `LAST`?");
    desk.refuses("explore m.tpa:P(0) --set LAST=x", "`x` is not a whole number");
}
