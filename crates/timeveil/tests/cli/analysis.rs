//! Questions about the parts of a problem: `observer`, `secret` and `detect`.

use crate::Desk;

fn desk() -> Desk {
    Desk::new().with_fixture("observers/classes")
}

#[test]
fn observers() {
    insta::assert_snapshot!(desk().transcript(&[
        "observer m.tpa",
        "observer m.tpa Buffer --json",
        "observer m.tpa Blind Camera Audit --below Reader",
        "observer m.tpa Reader --below Camera --json",
        "observer m.tpa Camera Buffer --independent-of badge",
        "observer m.tpa Camera --independent-of badge --independent-of force --json",
    ]));
}

#[test]
fn a_process_and_a_clock_are_observers_like_any_other() {
    let process = Desk::new().with_fixture("observers/process");
    assert_eq!(process.json("observer m.tpa").1["class"], "dynamic");
    let clocks = Desk::new().with_fixture("observers/clock");
    assert_eq!(clocks.json("observer m.tpa Coarse --below Fine").0, 0);
    assert_eq!(clocks.json("observer m.tpa Fine --below Coarse").0, 1);
}

#[test]
fn a_secret_of_states_is_not_asked_about_ticks() {
    let desk = Desk::new().with_fixture("notions/states");
    desk.refuses("secret m.tpa InVault", "secrets of traces");
    desk.refuses("secret m.tpa", "secrets of traces");
}

#[test]
fn secrets() {
    insta::assert_snapshot!(desk().transcript(&["secret m.tpa", "secret m.tpa Forced --json"]));
}

#[test]
fn detection() {
    insta::assert_snapshot!(desk().transcript(&[
        "detect m.tpa",
        "detect m.tpa --json",
        "detect m.tpa --problem camera --action force",
    ]));
}

#[test]
fn names_of_nothing_are_errors() {
    let desk = desk();
    desk.refuses("observer m.tpa Camra", "did you mean `Camera`?");
    desk.refuses("observer m.tpa --below Camra", "did you mean `Camera`?");
    desk.refuses("observer m.tpa --independent-of forse", "did you mean `force`?");
    desk.refuses("observer m.tpa --below Blind --independent-of force", "cannot be used with");
    desk.refuses("observer building.fsm", "needs a model");
    desk.refuses("secret m.tpa Hastu", "did you mean `Hasty`?");
    desk.refuses("detect m.tpa --action tau", "there is no action `tau`");
    desk.refuses("detect pin.tpa", "name an action with --action");
}
