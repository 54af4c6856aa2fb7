//! The examples at the end of each `--help`.

use anstyle::Style;

const EXIT_CODES: &str = "\
Exit codes: 0 for the good verdict, 1 for the bad one, 2 for bad input, 3 for `unknown`.";

const FIRST_STEPS: &[&str] = &[
    "init model.tpa                 # write a model to start from",
    "check model.tpa                # find a leak",
    "synth model.tpa -o gate.json   # build the supervisor that stops it",
    "simulate model.tpa             # step through the model",
    "measure times.csv              # start from measured timings instead",
];

/// Each starts with the name of its command.
const EXAMPLES: &[&str] = &[
    "init",
    "init login.tpa",
    "check model.tpa",
    "check model.tpa --problem login --json",
    "check pin.tpa --set N=8 --report leak.html",
    "check plant.fsm --secret-state vault --notion k-step --k 2",
    "synth model.tpa -o gate.json",
    "synth model.tpa --least-delay --aware",
    "synth plant.fsm --secret-state vault -o supervisor.fsm",
    "measure times.csv --report times.html",
    "measure times.csv --unit ms --buckets 2 -o gate.json --model service.tpa",
    "measure log.jsonl --class-column user --time-column took --min-difference 50us",
    "simulate model.tpa",
    "simulate model.tpa --supervised",
    "simulate model.tpa --supervisor gate.json --trace 'request unknown t denied'",
    "verify model.tpa --supervisor gate.json",
    "verify model.tpa --supervisor :Patient",
    "maximal model.tpa --supervisor gate.json -o better.json",
    "below model.tpa strict.json lenient.json",
    "controllable model.tpa -o safe.mata",
    "enforce model.tpa trace.txt",
    "enforce model.tpa --supervisor gate.json --json trace.txt",
    "explore model.tpa",
    "explore model.tpa:Login --max-states 100000",
    "compare machines.ccs:Impl machines.ccs:Spec --by bisimulation --weak",
    "compare left.mata right.mata --by inclusion",
    "holds model.tpa:Login '[request]<unknown>tt'",
    "properties project.caal",
    "determinize nfa.mata -o dfa.mata",
    "convert model.tpa:Login -o login.dot",
    "convert machine.gen buffer.gen -o cell.fsm",
    "observer model.tpa",
    "observer model.tpa Remote --below Local",
    "secret model.tpa NoSuchUser",
    "detect model.tpa --action unknown",
    "completions bash > ~/.local/share/bash-completion/completions/timeveil",
    "completions fish > ~/.config/fish/completions/timeveil.fish",
];

pub fn with_examples(program: clap::Command) -> clap::Command {
    let ending = format!("{}\n{EXIT_CODES}", section(FIRST_STEPS.iter()));
    program.after_help(ending).mut_subcommands(|command| {
        let own = EXAMPLES.iter().filter(|it| it.split(' ').next() == Some(command.get_name()));
        let ending = section(own);
        command.after_help(ending)
    })
}

fn section<'a>(examples: impl Iterator<Item = &'a &'a str>) -> String {
    let lines: String = examples.map(|example| format!("  timeveil {example}\n")).collect();
    let style = Style::new().bold().underline();
    format!("{style}Examples:{style:#}\n{lines}")
}
