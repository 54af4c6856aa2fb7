//! A problem under exact time, with its plant explored and laid out.

use timeveil_automata::{Actions, Budget, Plant, Symbol, Transducer};
use timeveil_opacity::exact::{Layout, Runs};
use timeveil_runtime::Supervisor;

use crate::answer::{Error, Violation};
use crate::pose::{Capabilities, Controllability, DeclaredCapabilities, Policy};

#[derive(Clone)]
pub(crate) struct ExactProblem<'a> {
    pub(crate) plant: &'a Plant,
    pub(crate) layout: &'a Layout,
    pub(crate) attacker: &'a Transducer,
    pub(crate) capabilities: Capabilities,
    /// The most moments that an output may have, if that is asked.
    pub(crate) buckets: Option<u32>,
    pub(crate) budget: &'a Budget,
}

impl<'a> ExactProblem<'a> {
    /// `layout` is that of `opacity`, whose inputs are a guess if it has no exact time.
    pub(crate) fn new(
        opacity: &'a timeveil_opacity::Problem,
        layout: &'a Layout,
        declared: &DeclaredCapabilities,
        budget: &'a Budget,
    ) -> Result<ExactProblem<'a>, Error> {
        let (plant, attacker, buckets) = (opacity.plant(), opacity.attacker(), opacity.buckets());
        let capabilities = match opacity.has_exact_time() {
            true => ExactProblem::capabilities(plant, layout, declared)?,
            false => Capabilities::new(plant, declared)?,
        };
        Ok(ExactProblem { plant, layout, attacker, capabilities, buckets, budget })
    }

    /// The same problem for a supervisor with other capabilities.
    pub(crate) fn with_capabilities(
        &self,
        declared: &DeclaredCapabilities,
    ) -> Result<ExactProblem<'a>, Error> {
        let capabilities = ExactProblem::capabilities(self.plant, self.layout, declared)?;
        Ok(ExactProblem { capabilities, ..self.clone() })
    }

    /// An input is the environment's to time, so it can be refused but not delayed.
    fn capabilities(
        plant: &Plant,
        layout: &Layout,
        declared: &DeclaredCapabilities,
    ) -> Result<Capabilities, Error> {
        let (stated, alphabet) = (Capabilities::new(plant, declared)?, plant.alphabet());
        let delayable =
            alphabet.symbols().filter(|&it| stated.of(it) == Controllability::Delayable);
        let (inputs, others): (Vec<Symbol>, _) =
            delayable.partition(|&action| layout.urgency.is_input(action));
        match inputs.first() {
            None => Ok(stated),
            Some(_) if declared.delay == Actions::All => {
                let declared =
                    DeclaredCapabilities { delay: Actions::Only(others), ..declared.clone() };
                let mut capabilities = Capabilities::new(plant, &declared)?;
                capabilities.covers_all = true;
                Ok(capabilities)
            }
            Some(&input) => Err(Error::DelayedInput(alphabet.name(input).to_owned())),
        }
    }

    /// The policy of a supervisor, unless that is malformed.
    pub(crate) fn policy(&self, supervisor: &Supervisor) -> Result<Policy, Violation> {
        Policy::from_supervisor(supervisor, self.plant.alphabet(), &self.capabilities)
    }

    /// The closed loop of a supervisor, as the attacker sees it.
    pub(crate) fn runs<'b, S: ?Sized>(&'b self, supervision: &'b S) -> Runs<'b, S> {
        Runs { plant: self.plant, layout: self.layout, viewer: self.attacker, supervision }
    }

    pub(crate) fn name(&self, symbol: Symbol) -> String {
        self.plant.alphabet().name(symbol).to_owned()
    }
}
