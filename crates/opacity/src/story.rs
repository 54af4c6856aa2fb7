//! A problem's answers about single traces, for reports and for stepping through a plant.

use timeveil_automata::{Budget, Stop, Symbol};

use crate::search::{FIRST_ROUND, GROWTH, PATIENCE};
use crate::tracking::Tracking;
use crate::{Belief, Knowledge, Leak, Problem, Step, View, knowledge, nearest};

impl Problem {
    /// What the attacker knows after each prefix of `trace`, from the empty one, about each secret.
    /// It is always about the present, whatever the notion. The plant is explored as far as needed.
    pub fn knowledge(
        &mut self,
        trace: &[Symbol],
        budget: &Budget,
    ) -> Result<Vec<Vec<Knowledge>>, Stop> {
        let mut states = FIRST_ROUND;
        loop {
            let is_cut = self.plant.explore_up_to(states, budget).is_err();
            let mut table = vec![Vec::new(); trace.len() + 1];
            for secret in &self.secrets {
                let column =
                    knowledge::along(&mut self.plant, secret, &self.attacker, trace, budget)?;
                table.iter_mut().zip(column).for_each(|(row, known)| row.push(known));
            }
            let is_final =
                is_cut || self.plant.is_complete() || states >= PATIENCE && self.plant.is_growing();
            if is_final || table.iter().flatten().all(|known| known.belief() != Belief::Unknown) {
                return Ok(table);
            }
            states = states.saturating_mul(GROWTH);
        }
    }

    /// The actions that can follow `trace`, in order. `None` if it is no trace of the plant.
    pub fn offers(
        &mut self,
        trace: &[Symbol],
        budget: &Budget,
    ) -> Result<Option<Vec<Symbol>>, Stop> {
        let (mut states, mut explored) = (FIRST_ROUND, Ok(()));
        let ends = loop {
            if let Some(ends) = knowledge::states_after(&self.plant, trace, budget)? {
                break ends;
            }
            explored?;
            explored = self.plant.explore_up_to(states, budget);
            states = states.saturating_mul(GROWTH);
        };
        let edges = ends.iter().flat_map(|&state| self.plant.nfa().edges(state));
        let actions: std::collections::BTreeSet<Symbol> =
            edges.map(|edge| edge.symbol).filter(|action| !action.is_silent()).collect();
        Ok((!ends.is_empty()).then(|| actions.into_iter().collect()))
    }

    /// An innocent run that looks most like a leak of this problem: if possible, one that differs in
    /// its ticks alone. `None` if a bounded search finds no innocent run.
    pub fn nearest_innocent(
        &mut self,
        leak: &Leak,
        budget: &Budget,
    ) -> Result<Option<Vec<Step>>, Stop> {
        let Some(secret) = self.secrets.iter().find(|secret| secret.name() == leak.secret()) else {
            return Ok(None);
        };
        // A limit only narrows the choice of runs.
        let _ = self.plant.explore_up_to(PATIENCE, budget);
        let starts = leak
            .origin
            .as_ref()
            .map_or(self.plant.nfa().initial().to_vec(), |origin| vec![origin.id]);
        let view = View::of_explored(&mut self.plant, &starts, secret, &self.attacker, budget)?;
        let alphabet = self.plant.alphabet();
        let observation: Vec<Symbol> =
            leak.observation().into_iter().filter_map(|name| alphabet.symbol(name)).collect();
        let steps = nearest::covering_run(
            &Tracking::new(&view, self.notion),
            &observation,
            alphabet.tick(),
            budget,
        )?;
        let visible =
            |steps: Vec<Symbol>| steps.into_iter().filter(|&step| !view.action(step).is_silent());
        Ok(steps.map(|steps| {
            visible(steps)
                .map(|step| Step::new(alphabet, view.action(step), view.shown(step)))
                .collect()
        }))
    }
}
