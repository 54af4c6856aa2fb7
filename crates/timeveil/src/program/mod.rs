//! The timeveil program.
//!
//! A module of `commands` holds one command's flags. It reads the files, puts the question to the
//! library as a [`crate::Query`], and hands the answer to the `console`.

mod commands;
mod console;
mod failure;
mod help;
mod input;
mod interrupt;
mod limits;
mod loading;
mod page;
mod progress;
mod stream;
mod supervisor;
mod threads;
mod vocabulary;

use std::ffi::OsString;
use std::num::NonZeroU16;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::program::commands::{Command, Context};
use crate::program::console::Console;
use crate::program::failure::Failure;
use crate::program::limits::Limits;
use crate::program::loading::{Inputs, Reading};
use crate::program::stream::Stream;

/// Finds what a system leaks, timing included, and synthesizes the supervisor that stops it.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten, next_help_heading = "Common options")]
    common: Common,
    #[command(flatten, next_help_heading = "Reading files")]
    reading: Reading,
    #[command(flatten, next_help_heading = "Limits, past which the answer is `unknown`")]
    limits: Limits,
}

#[derive(clap::Args)]
struct Common {
    /// Print one JSON object per problem, one on each line
    #[arg(long, global = true)]
    json: bool,
    /// Use this many threads; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroU16>,
}

impl Common {
    fn start_threads(&self, console: &Console) -> Result<(), Failure> {
        let wanted = self.threads.map(|count| usize::from(count.get()));
        let started = threads::start(wanted)?;
        if let Some(wanted) = wanted.filter(|&wanted| started < wanted) {
            console.warn(format!("the system has room for {started} of the {wanted} threads"));
        }
        Ok(())
    }
}

fn program() -> clap::Command {
    help::with_examples(Arguments::command())
}

/// Runs the program on `arguments`, the first of which is its name, and returns the exit code.
/// It takes over Ctrl-C and the pool of threads, so a process calls it once.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = program()
        .try_get_matches_from(arguments.into_iter().map(input::shield))
        .and_then(|matches| Arguments::from_arg_matches(&matches));
    match arguments {
        Ok(arguments) => run(arguments),
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        Err(help) => show_help(&help),
    }
}

/// Left to itself, clap reports success even if the text could not be written.
fn show_help(help: &clap::Error) -> u8 {
    let mut console = Console::new(false);
    if let Err(failure) = Stream::Output.send_coloured(&help.render().ansi().to_string()) {
        console.fail(&failure);
    }
    console.exit_code()
}

fn run(Arguments { command, common, reading, limits }: Arguments) -> u8 {
    let budget = progress::watch(limits.budget()).with_cancel(interrupt::catch());
    let inputs = Inputs::new(reading, &budget);
    let mut context = Context { console: Console::new(common.json), budget, inputs };
    match common.start_threads(&context.console).and_then(|()| command.run(&mut context)) {
        Ok(()) => context.inputs.idle_flag().iter().for_each(|it| context.console.warn(it)),
        Err(failure) => context.console.fail(&failure),
    }
    progress::clear();
    context.console.write_page();
    context.console.exit_code()
}
