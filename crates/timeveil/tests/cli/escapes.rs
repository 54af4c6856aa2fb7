//! Escape codes in names are harmless on a terminal, and verbatim in a pipe.

use crate::Desk;

/// It has a code of each kind: after an escape, a delete, and one from above ASCII.
const NAME: &str = "a\x1b[7mb\x7f\u{9b}c";

/// Each shows the name.
const COMMANDS: [&str; 10] = [
    "check p.aut --secret-state 1",
    "synth p.aut --secret-state 1",
    "simulate p.aut --secret-state 1",
    "controllable p.aut --secret-state 1",
    "enforce p.aut --secret-state 2 --hide h trace",
    "enforce p.aut --secret-state 1 --control NAME trace",
    "compare p.aut q.aut --by traces",
    "convert p.aut --to aut -o -",
    "check p.aut --secret-state 1 --hide nothing",
    "holds p.aut <\"NAME2\">tt",
];

fn desk() -> Desk {
    Desk::new()
        .with("p.aut", format!("des (0,2,3)\n(0,\"{NAME}\",1)\n(0,\"h\",2)\n"))
        .with("q.aut", "des (0,1,2)\n(0,\"h\",1)\n")
        .with("trace", NAME)
}

#[test]
fn a_pipe_gets_names_verbatim() {
    let desk = desk();
    for command in COMMANDS {
        let run = desk.run(&command.replace("NAME", NAME));
        assert!(run.out.contains(NAME) || run.err.contains(NAME), "{command}: {run:?}");
    }
    let (_, report) = desk.json(COMMANDS[0]);
    assert_eq!(report["witness"]["trace"][0], NAME);
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_no_code_from_a_name() {
    let desk = desk();
    for command in COMMANDS.map(|it| it.replace("NAME", NAME)) {
        for no_colour in ["", "1"] {
            let shown = on_terminal(desk.command(&command), no_colour);
            assert!(shown.contains("a\u{fffd}[7mb\u{fffd}\u{fffd}c"), "{command}: {shown:?}");
            assert!(!shown.contains("\x1b[7m") && !shown.contains(['\x7f', '\u{9b}']), "{shown:?}");
        }
    }
    for command in [COMMANDS[0], COMMANDS[4]] {
        let shown = on_terminal(desk.command(&format!("{command} --json")), "");
        assert!(shown.contains(r"a\u001b[7mb\u007f\u009bc"), "{command}: {shown:?}");
    }
    let check = || desk.command(COMMANDS[0]);
    assert!(
        on_terminal(check(), "").contains('\x1b') && !on_terminal(check(), "1").contains('\x1b')
    );
}

/// What a terminal gets from both streams.
#[cfg(target_os = "linux")]
fn on_terminal(mut command: std::process::Command, no_colour: &str) -> String {
    use std::fs::File;
    use std::io::Read;

    use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};

    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = openpt(flags).unwrap();
    unlockpt(&screen).unwrap();
    let terminal = ioctl_tiocgptpeer(&screen, flags).unwrap();
    command.env("NO_COLOR", no_colour).env("TERM", "xterm").env_remove("CLICOLOR");
    command.stdin(std::process::Stdio::null());
    let mut child = command.stdout(terminal.try_clone().unwrap()).stderr(terminal).spawn().unwrap();
    drop(command);
    let mut shown = Vec::new();
    // Once the other side is closed, reading ends in an error.
    let _ = File::from(screen).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap()
}
