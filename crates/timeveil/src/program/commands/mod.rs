//! One module for each command: its flags, and how it runs.

mod below;
mod check;
mod compare;
mod completions;
mod context;
mod controllable;
mod convert;
mod detect;
mod determinize;
mod enforce;
mod explore;
mod holds;
mod init;
mod maximal;
mod measure;
mod observer;
mod properties;
mod question;
mod secret;
mod simulate;
mod supervision;
mod synth;
mod verify;

pub use self::context::{Context, Halt};
use crate::program::failure::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write a commented model to start from
    Init(init::Init),
    /// Find out whether the attacker can learn a secret
    Check(check::Check),
    /// Build the least intrusive supervisor that stops every leak
    Synth(synth::Synth),
    /// Find a leak in measured timings, and the cheapest padding that bounds it
    Measure(measure::Measure),
    /// Step through a plant, and see what is on offer, what is withheld and what the attacker knows
    Simulate(simulate::Simulate),
    /// Check that a supervisor stops every leak
    Verify(verify::Verify),
    /// Find out whether no valid supervisor permits more than this one
    Maximal(maximal::Maximal),
    /// Find out whether one supervisor permits only what another does
    Below(below::Below),
    /// Find out whether only controllable actions leave the safe traces, and export those traces
    Controllable(controllable::Controllable),
    /// Pass a trace through a supervisor, which inserts ticks or cuts it short
    Enforce(enforce::Enforce),
    /// Count the reachable states and transitions of a system
    Explore(explore::Explore),
    /// Compare two systems by traces, simulation or bisimulation
    Compare(compare::Compare),
    /// Find out whether a system or a closed loop satisfies a formula
    Holds(holds::Holds),
    /// Run the properties that a CAAL project stores
    Properties(properties::Properties),
    /// Build the deterministic automaton of a system
    Determinize(determinize::Determinize),
    /// Write a system in another format, composed or reduced
    Convert(convert::Convert),
    /// Name the class of an observer, or compare it with another
    Observer(observer::Observer),
    /// Find out whether inserting ticks can always make a secret false
    Secret(secret::Secret),
    /// Find out whether the supervisor can ever be sure that a controllable action happened
    Detect(detect::Detect),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Completions),
}

impl Command {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        match self {
            Self::Init(init) => init.run(context),
            Self::Check(check) => check.run(context),
            Self::Synth(synth) => synth.run(context),
            Self::Measure(measure) => measure.run(context),
            Self::Simulate(simulate) => simulate.run(context),
            Self::Verify(verify) => verify.run(context),
            Self::Maximal(maximal) => maximal.run(context),
            Self::Below(below) => below.run(context),
            Self::Controllable(controllable) => controllable.run(context),
            Self::Enforce(enforce) => enforce.run(context),
            Self::Explore(explore) => explore.run(context),
            Self::Compare(compare) => compare.run(context),
            Self::Holds(holds) => holds.run(context),
            Self::Properties(properties) => properties.run(context),
            Self::Determinize(determinize) => determinize.run(context),
            Self::Convert(convert) => convert.run(context),
            Self::Observer(observer) => observer.run(context),
            Self::Secret(secret) => secret.run(context),
            Self::Detect(detect) => detect.run(context),
            Self::Completions(completions) => completions.run(context),
        }
    }
}
