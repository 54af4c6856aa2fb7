//! First steps, help, and Ctrl-C.

use crate::Desk;

#[test]
fn the_starter_leaks_has_a_supervisor_and_replaces_no_file() {
    let desk = Desk::new();
    assert_eq!(desk.run("init").code, 0);
    assert_eq!(desk.json("check model.tpa").1["timing_attack"], true);
    assert_eq!(desk.json("synth model.tpa").1["worst_delay"], 93);
    assert_eq!(desk.run("synth model.tpa").err, "");
    let before = desk.read("pin.tpa");
    desk.refuses("init pin.tpa", "exists already");
    assert_eq!(desk.read("pin.tpa"), before);
}

#[test]
fn every_command_has_examples_with_flags_that_it_takes() {
    let (desk, script) = (Desk::new(), Desk::new().run("completions bash").out);
    let help = desk.run("--help").out;
    let list = help.lines().skip_while(|it| *it != "Commands:").skip(1);
    let names = list.map_while(|line| line.split_whitespace().next());
    for name in names.filter(|&name| name != "help") {
        assert!(script.contains(name), "{name}");
        let help = desk.run(&format!("{name} --help")).out;
        let examples: Vec<_> = help.lines().flat_map(|it| it.strip_prefix("  timeveil ")).collect();
        assert!(!examples.is_empty(), "{name}");
        for example in examples {
            let words = shlex::split(example.split(" > ").next().unwrap()).unwrap();
            let run = desk
                .run(&words.iter().map(|it| it.replace(' ', "~")).collect::<Vec<_>>().join(" "));
            assert!(!run.err.contains("try '--help'"), "{example}: {run:?}");
        }
    }
}

#[cfg(unix)]
mod interrupts {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::process::{Child, Stdio};

    use rustix::process::{Pid, Signal, kill_process};

    use crate::{Desk, Run, model};

    /// Starts the program, and waits for its first line.
    fn start(desk: &Desk, arguments: &str) -> (Child, impl Read + use<>) {
        let mut command = desk.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let mut out = BufReader::new(child.stdout.take().unwrap());
        out.read_line(&mut String::new()).unwrap();
        (child, out)
    }

    #[test]
    fn loading_ends_as_unknown() {
        // The import is a pipe only so that the signal is sure to come in mid-load.
        let desk = Desk::new().with("m.tpa", "import B = \"b.aut\";").with_pipe("b.aut");
        let child = desk.command("explore m.tpa:B").stdout(Stdio::piped()).spawn().unwrap();
        let mut pipe = std::fs::File::options().write(true).open(desk.path("b.aut")).unwrap();
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        let edges: String = (0..50_000).map(|at| format!("({at},\"a\",{})\n", at + 1)).collect();
        // The program may stop reading at any point.
        let _ = pipe.write_all(format!("des (0,50000,50001)\n{edges}").as_bytes());
        drop(pipe);
        let run = Run::from(child.wait_with_output().unwrap());
        assert!(run.code == 3 && run.out.contains("was interrupted"), "{run:?}");
    }

    #[test]
    fn long_work_ends_as_unknown() {
        let processes = "P = l.0; C = up.(C | down.0) + h.C;";
        let desk = Desk::new().with("m.tpa", model(processes, &["plant P;", "plant C;"]));
        // A signal that comes while the first verdict is still being written kills.
        let ending = (0..20).find_map(|_| {
            let (mut child, mut out) = start(&desk, "check m.tpa --json --timeout 60");
            std::thread::sleep(std::time::Duration::from_millis(20));
            kill_process(Pid::from_child(&child), Signal::INT).unwrap();
            let mut rest = String::new();
            out.read_to_string(&mut rest).unwrap();
            Some((child.wait().unwrap().code()?, rest))
        });
        let (code, rest) = ending.unwrap();
        assert!(code == 3 && rest.contains("was interrupted"), "{code}: {rest}");
    }
}
