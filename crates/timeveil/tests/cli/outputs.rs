//! Outputs are whole or absent, replace no input, and fail aloud.

use std::fs;

use crate::{Desk, model};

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
    assert_eq!(fs::read_dir(desk.path(".")).unwrap().count(), 4);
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

#[test]
fn a_hard_link_an_import_and_a_supervisor_are_inputs_too() {
    let desk = Desk::new().with("m.tpa", "import B = \"building.fsm\";");
    fs::hard_link(desk.path("pin.tpa"), desk.path("hard.tpa")).unwrap();
    assert_eq!(desk.run("synth pin.tpa -o s.json").code, 0);
    for command in [
        "synth pin.tpa -o hard.tpa",
        "convert m.tpa:B -o building.fsm",
        "determinize building.fsm -o ./building.fsm",
        "maximal pin.tpa --supervisor s.json -o s.json",
    ] {
        desk.refuses(command, "it is also an input");
    }
}

#[test]
fn a_bad_destination_is_refused_before_the_work() {
    // With no time to work in, an answer would be `unknown`.
    let desk = Desk::new().with("kept.aut", "old").with("kept.html", "old");
    for name in ["kept.aut", "kept.html"] {
        let mut permissions = fs::metadata(desk.path(name)).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(desk.path(name), permissions).unwrap();
    }
    for (command, extension) in [
        ("synth pin.tpa -o", "aut"),
        ("synth pin.tpa --closed-loop", "aut"),
        ("check pin.tpa --report", "html"),
        ("determinize pin.tpa -o", "aut"),
        ("convert building.fsm --to aut -o", "aut"),
    ] {
        let refuses = |path: &str, cause| {
            let path = path.replace('*', extension);
            desk.refuses(&format!("{command} {path} --timeout 0.000001ms"), cause);
        };
        refuses("kept.*", "it is read-only");
        refuses("new.*/", "it names a folder");
        refuses("new.*/.", "it names a folder");
        refuses("missing/new.*", "cannot write missing");
        // Not even root can write there.
        #[cfg(target_os = "linux")]
        refuses("/proc/new.*", "no file can be made in its folder");
    }
    assert_eq!([desk.read("kept.aut"), desk.read("kept.html")], ["old"; 2]);
    assert_eq!(fs::read_dir(desk.path(".")).unwrap().count(), 4);
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::{self, File};
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;

    use rustix::process::{Pid, Signal, kill_process};

    use crate::{Desk, Run};

    #[test]
    fn the_file_behind_standard_input_is_an_input() {
        let desk = Desk::new();
        let input = File::open(desk.path("pin.tpa")).unwrap();
        let run = Run::from(desk.command("synth - -o pin.tpa").stdin(input).output().unwrap());
        assert!(run.code == 2 && run.err.contains("it is also an input"), "{run:?}");
    }

    #[test]
    fn a_link_is_written_through_even_if_its_target_is_new() {
        let desk = Desk::new();
        symlink("target.json", desk.path("link.json")).unwrap();
        desk.refuses("synth pin.tpa -o link.json -o target.json", "it is also another output");
        assert_eq!(desk.run("synth pin.tpa -o link.json").code, 0);
        assert!(desk.path("link.json").is_symlink() && desk.path("target.json").is_file());
        symlink("cycle.json", desk.path("cycle.json")).unwrap();
        desk.refuses("synth pin.tpa -o cycle.json", "cannot write cycle.json");
    }

    #[test]
    fn a_pipe_or_a_device_is_not_replaced() {
        // The pipe comes first, so that a broken guard fails before it meets the real device.
        let desk = Desk::new().with_pipe("pipe");
        for path in ["pipe", "/dev/full"] {
            desk.refuses(&format!("synth pin.tpa -o {path}"), "it is not a regular file");
            let kind = fs::metadata(desk.path(path)).unwrap().file_type();
            assert!(kind.is_fifo() || kind.is_char_device());
        }
    }

    #[test]
    fn a_log_that_is_being_appended_to_is_not_replaced() {
        for ending in [
            "/dev/stdout >> log",
            "/dev/stderr 2>> log",
            "/dev/fd/3 3>> log",
            "/proc/self/fd/1 >> log",
            "log >> log",
            "log 2>> log",
        ] {
            let desk = Desk::new().with("log", "old\n");
            let script = format!(r#"exec "$0" synth pin.tpa -o {ending}"#);
            let run = Run::from(desk.shell(&script).output().unwrap());
            let said = desk.read("log") + &run.err;
            assert!(
                run.code == 2 && said.starts_with("old\nerror: cannot write"),
                "{ending}: {said}"
            );
        }
    }

    #[test]
    fn a_file_keeps_its_permissions_and_a_new_one_follows_the_mask() {
        let desk = Desk::new().with("old.json", "old");
        fs::set_permissions(desk.path("old.json"), PermissionsExt::from_mode(0o600)).unwrap();
        let script = r#"umask 027; exec "$0" synth pin.tpa -o old.json -o new.json"#;
        assert!(desk.shell(script).output().unwrap().status.success());
        let mode = |name| fs::metadata(desk.path(name)).unwrap().permissions().mode() & 0o777;
        assert_eq!([mode("old.json"), mode("new.json")], [0o600, 0o640]);
        assert_eq!(desk.read("old.json"), desk.read("new.json"));
    }

    #[test]
    fn a_signal_during_a_write_leaves_the_old_file_and_no_other() {
        for signal in [Signal::TERM, Signal::HUP, Signal::KILL] {
            let desk = Desk::new().with("old.aut", "old");
            // A warning about the format comes while the file is staged, and blocks on a full pipe.
            let (_reader, mut full) = std::io::pipe().unwrap();
            rustix::io::ioctl_fionbio(&full, true).unwrap();
            while std::io::Write::write(&mut full, &[0; 512]).is_ok() {}
            rustix::io::ioctl_fionbio(&full, false).unwrap();
            let mut command = desk.command("convert building.fsm -o old.aut");
            let mut child = command.stdout(Stdio::null()).stderr(full).spawn().unwrap();

            let folder = desk.path(".").canonicalize().unwrap();
            let is_staged = |descriptor: fs::DirEntry| {
                let is_new =
                    |it: &std::path::Path| it.starts_with(&folder) && it.extension().is_none();
                fs::read_link(descriptor.path()).is_ok_and(|it| is_new(&it))
            };
            let is_blocked = |_| {
                std::thread::sleep(std::time::Duration::from_millis(10));
                fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten().any(is_staged)
            };
            let has_staged = (0..3000).any(is_blocked);
            kill_process(Pid::from_child(&child), signal).unwrap();
            // Under `nohup` the signal is ignored, and only this ends the program.
            child.kill().unwrap();
            assert!(child.wait().unwrap().signal().is_some() && has_staged);
            assert_eq!(desk.read("old.aut"), "old");
            assert_eq!(fs::read_dir(desk.path(".")).unwrap().count(), 3);
        }
    }

    #[test]
    fn a_full_standard_output_is_an_error() {
        let desk = Desk::new();
        for command in [
            "check pin.tpa",
            "synth pin.tpa --json",
            "convert pin.tpa --to aut -o -",
            "simulate pin.tpa --trace request",
            "completions bash",
            "init -",
            "--help",
        ] {
            let full = File::options().write(true).open("/dev/full").unwrap();
            let run = Run::from(desk.command(command).stdout(full).output().unwrap());
            assert!(run.code == 2 && run.err.contains("No space left"), "{command}: {run:?}");
        }
    }

    #[test]
    fn a_write_that_fails_part_way_leaves_the_old_file_and_no_other() {
        let desk = Desk::new().with("m.tpa", "P = t^500.a.0;").with("old.aut", "old");
        let script = r#"trap '' XFSZ; ulimit -f 1; exec "$0" convert m.tpa -o old.aut"#;
        let run = Run::from(desk.shell(script).output().unwrap());
        assert!(run.code == 2 && run.err.contains("cannot write old.aut"), "{run:?}");
        assert_eq!(desk.read("old.aut"), "old");
        assert_eq!(fs::read_dir(desk.path(".")).unwrap().count(), 4);
    }
}
