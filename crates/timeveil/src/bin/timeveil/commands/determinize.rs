use std::path::PathBuf;

use timeveil::automata::{determinize, minimize};
use timeveil::formats::Language;

use super::subject::{Components, Subject};
use super::{Context, Halt};
use crate::events::Events;
use crate::export::{Content, Exports};
use crate::failure::Failure;
use crate::input::{Input, Reference, Selection};
use crate::report::DeterminizedReport;

#[derive(clap::Args)]
pub struct Determinize {
    /// FILE or FILE:Process
    system: Reference,
    /// Go on to the least automaton with the same language
    #[arg(long)]
    minimize: bool,
    /// Write the automaton to this file, in the format of its extension; repeat for each
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    components: Components,
    #[command(flatten)]
    selection: Selection,
}

impl Determinize {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        context.inputs.request(&self.system);
        let input = context.load(&self.system.path, &self.components.paths)?;
        let exports = Exports::claim(context, &[(Content::Automaton, &self.output)])?;
        let subject = Subject { input, reference: &self.system, selection: &self.selection };
        let name = subject.name();
        let outcome = self.answer(context, subject, &exports);
        context.settle(&name, outcome)
    }

    fn answer(
        &self,
        context: &mut Context,
        subject: Subject,
        exports: &Exports,
    ) -> Result<(), Halt> {
        let mut events = None;
        if let (Input::Automaton(automaton), false) = (&subject.input, exports.is_empty()) {
            let (nfa, marked) = (automaton.nfa(), automaton.nfa().accepting().len());
            if automaton.language() == Language::Traces && (1..nfa.state_count()).contains(&marked)
            {
                context.console.warn("the language is that of traces, so every state is marked");
            }
            events = Some(Events::of(automaton));
        }
        let (name, budget) = (subject.name(), &context.budget);
        let mut system = subject.into_system(context)?;
        let mut dfa = determinize(system.explore(budget)?, budget)?;
        if self.minimize {
            dfa = minimize(&dfa, budget)?;
        }
        if !exports.is_empty() {
            let events = events.unwrap_or_else(|| Events::plain(system.alphabet()));
            exports.write_automaton(&context.console, |_| events.acceptor(dfa.to_nfa()))?;
        }
        let report = DeterminizedReport { states: dfa.state_count(), minimal: self.minimize };
        Ok(context.console.report(&name, &report)?)
    }
}
