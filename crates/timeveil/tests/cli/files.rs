use crate::Desk;

#[test]
fn the_encoding_of_a_model_changes_nothing() {
    let desk = Desk::new();
    let text = format!("\u{feff}{}", desk.read("pin.tpa").replace('\n', "\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let desk = desk.with("saved.tpa", utf16);
    assert_eq!(desk.run("check saved.tpa"), desk.run("check pin.tpa"));
}

#[test]
fn unreadable_inputs_are_named() {
    let desk = Desk::new().with("cut.fsm", "2\n\np 0 0\n").with("empty.tpa", "");
    desk.refuses("check missing.tpa", "missing.tpa: ");
    desk.refuses("check empty.tpa", "empty.tpa: the model has no `problem`");
    desk.refuses("explore cut.fsm", "cut.fsm: line 1: 2 states are declared, but 1 follow");
}
