use super::Context;
use super::subject::{Components, Subject};
use crate::failure::Failure;
use crate::input::{Reference, Selection};
use crate::report::ExploreReport;

#[derive(clap::Args)]
pub struct Explore {
    /// FILE or FILE:Process. A model alone stands for the plant of each of its problems
    system: Reference,
    #[command(flatten)]
    components: Components,
    #[command(flatten)]
    selection: Selection,
}

impl Explore {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        context.inputs.request(&self.system);
        let input = context.load(&self.system.path, &self.components.paths)?;
        let subject = Subject { input, reference: &self.system, selection: &self.selection };
        subject.for_each(context, |context, name, mut system| {
            let nfa = system.explore(&context.budget)?;
            let reachable = nfa.reachable();
            let transitions = reachable.iter().map(|state| nfa.edges(state).len()).sum();
            let report = ExploreReport { states: reachable.len(), transitions };
            Ok(context.console.report(name, &report)?)
        })
    }
}
