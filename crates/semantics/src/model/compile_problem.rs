//! From the checked fields of a problem to its automata.

use rustc_hash::FxHashMap;
use timeveil_automata::{Actions, Budget, Secret, Symbol, Transducer};
use timeveil_syntax::tree::ActionSet;

use super::{Model, Problem, find};
use crate::check::CheckedProblem;
use crate::naming::actions;
use crate::{Error, secret};

impl Model {
    /// Compiles the secrets and observers of a problem. [`Problem`] has an example.
    ///
    /// # Errors
    /// If there is no such problem, or as for [`Model::secret`] and [`Model::observer`].
    pub fn problem(&self, name: &str, budget: &Budget) -> Result<Problem, Error> {
        let checked = &self.known.checked_problems[find(&self.known.problems, name)?];
        let actions = self.known.program.actions_of(&[checked.plant].into());
        let observer = |number: Option<usize>, hidden: &[Symbol]| match number {
            Some(number) => self.compile_observer(number, &actions, budget),
            None => Ok(Transducer::from_fn(&self.alphabet, |it| {
                if hidden.binary_search(&it).is_ok() { Symbol::SILENT } else { it }
            })),
        };
        let high = checked.snni.as_ref().map(|it| actions::symbols(&self.alphabet, it));
        let wanted: Vec<usize> = checked.named_secrets().collect();
        let compiled = self.known.secrets.compile(&wanted, self.readers(budget))?;
        let named: FxHashMap<usize, Secret> = wanted.iter().copied().zip(compiled).collect();
        let group = |members: &Vec<usize>| members.iter().map(|it| named[it].clone()).collect();
        let (secrets, against) = self.protected(checked, &named, budget)?.into_iter().unzip();
        let inputs = checked.inputs.as_ref().map_or_else(Vec::new, |it| self.ordinary(it));
        let mut delay = self.withheld(checked.delay.as_ref());
        if let Actions::Only(delayed) = &mut delay {
            delayed.retain(|action| inputs.binary_search(action).is_err());
        }
        Ok(Problem {
            name: name.to_owned(),
            process: self.process(checked.plant, self.named_states(checked.named_secrets())),
            plant_span: checked.plant_span.expect("a checked problem has a plant"),
            secrets,
            against,
            alike: checked.alike.iter().map(group).collect(),
            attacker: observer(checked.attacker, &high.unwrap_or_default())?,
            supervisor: observer(checked.supervisor, &[])?,
            control: self.withheld(checked.control.as_ref()),
            delay,
            max_delay: checked.max_delay,
            exact_time: checked.exact_time,
            inputs,
            buckets: checked.buckets,
            tick_length: self.tick_length,
            aware: checked.aware,
            persistent: checked.persistent,
            notion: checked.notion,
            goal: checked.goal.map(|it| named[&it].clone()),
            expectations: checked.expectations.clone(),
        })
    }

    /// The secrets that a problem protects, each with the one that it stands against.
    fn protected(
        &self,
        checked: &CheckedProblem,
        named: &FxHashMap<usize, Secret>,
        budget: &Budget,
    ) -> Result<Vec<(Secret, Option<Secret>)>, Error> {
        let compiler = secret::compiler(self.readers(budget));
        let mut secrets = Vec::new();
        for (secret, against) in &checked.secrets {
            let secret = &named[secret];
            secrets.push((secret.clone(), against.map(|it| named[&it].clone())));
            if let Some(dfa) = secret.traces().filter(|_| checked.both_sides) {
                let name = format!("not {}", secret.name());
                secrets.push((Secret::of_traces(name, compiler.negate(dfa)?), None));
            }
        }
        if let Some(high) = &checked.snni {
            let name = format!("contains {}", actions::spell(high));
            secrets.push((Secret::of_traces(name, compiler.containing(high)?), None));
        }
        Ok(secrets)
    }

    fn withheld(&self, set: Option<&ActionSet>) -> Actions {
        match set {
            None => Actions::default(),
            Some(ActionSet::AllBut(exceptions)) if exceptions.is_empty() => Actions::All,
            Some(set) => Actions::Only(self.ordinary(set)),
        }
    }

    /// The members of `set` but the tick, in order.
    fn ordinary(&self, set: &ActionSet) -> Vec<Symbol> {
        let mut symbols = actions::symbols(&self.alphabet, set);
        symbols.retain(|&action| Some(action) != self.alphabet.tick());
        symbols
    }
}
