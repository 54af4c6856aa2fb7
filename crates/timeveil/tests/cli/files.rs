use crate::{Desk, model};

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

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let desk = Desk::new();
    let before = desk.read("pin.tpa");
    desk.refuses("synth pin.tpa -o ./pin.tpa", "it is also an input");
    desk.refuses("synth pin.tpa -o out --closed-loop ./out", "it is also another output");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("pin.tpa", desk.path("link")).unwrap();
        desk.refuses("synth pin.tpa --closed-loop link", "it is also an input");
    }
    assert_eq!(desk.read("pin.tpa"), before);
}

#[test]
fn a_run_without_a_result_writes_nothing() {
    let desk = Desk::new().with("m.tpa", model("P = h.l.0;", &["plant P;"])).with("s.json", "old");
    assert_eq!(desk.run("synth m.tpa -o s.json --closed-loop l.aut").code, 1);
    desk.refuses("synth pin.tpa -o s.json --closed-loop missing/l.aut", "cannot write missing");
    assert_eq!(desk.read("s.json"), "old");
    assert_eq!(std::fs::read_dir(desk.path(".")).unwrap().count(), 4);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let desk = Desk::new();
    let output = desk.command("check pin.tpa").stdout(writer).output().unwrap();
    // A child that another test is starting may hold the reading end for a moment.
    assert!(
        matches!(output.status.code(), Some(141 | 1)) && output.stderr.is_empty(),
        "{output:?}"
    );
}
