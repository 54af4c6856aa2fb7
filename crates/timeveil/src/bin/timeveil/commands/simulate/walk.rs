//! A trace that is built a step at a time, and can be taken back.

use std::iter::repeat_n;
use std::sync::Arc;

use timeveil::automata::{Alphabet, Stop, Symbol};
use timeveil::opacity::{Knowledge, Problem};
use timeveil::{Budget, Enforcer};

use crate::report::{Conclusion, Moment, Offer, SimulatedReport};
use crate::trace::{Item, Position, TraceReader};

/// What the attacker knows is worked out for each step, so a wait cannot be skipped.
const MOST_STEPS: u64 = 100_000;

pub struct Walk<'a> {
    problem: &'a mut Problem,
    alphabet: Arc<Alphabet>,
    /// It has followed `trace`.
    enforcer: Option<Enforcer>,
    trace: Vec<Symbol>,
    /// For each step, whether it is a tick that the supervisor caused.
    inserted: Vec<bool>,
}

/// Why a step was not taken.
pub enum Obstacle {
    Mistake(String),
    Refused(String),
    Limit(Stop),
}

impl From<Stop> for Obstacle {
    fn from(stop: Stop) -> Self {
        Self::Limit(stop)
    }
}

impl<'a> Walk<'a> {
    pub fn new(problem: &'a mut Problem, enforcer: Option<Enforcer>) -> Self {
        let alphabet = problem.plant().alphabet().clone();
        Self { problem, alphabet, enforcer, trace: Vec::new(), inserted: Vec::new() }
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    pub fn len(&self) -> usize {
        self.trace.len()
    }

    pub fn inserted_ticks(&self) -> u64 {
        self.inserted.iter().filter(|&&it| it).count() as u64
    }

    /// Goes back to where the trace had this length.
    pub fn rewind(&mut self, length: usize) {
        self.trace.truncate(length);
        self.inserted.truncate(length);
        if let Some(enforcer) = &mut self.enforcer {
            enforcer.restart();
            self.trace.iter().for_each(|&action| _ = enforcer.push(action));
        }
    }

    /// Takes the steps that `text` names, up to the first that cannot be taken.
    pub fn take_all(&mut self, text: &str, budget: &Budget) -> Result<(), (Position, Obstacle)> {
        let alphabet = self.alphabet.clone();
        let mut reader = TraceReader::new(text.as_bytes(), &alphabet);
        loop {
            let taken = match reader.next_word() {
                Ok(Item::Action(action)) => self.take(action, 1, budget),
                Ok(Item::Ticks(tick, count)) => self.take(tick, count, budget),
                Ok(Item::LineEnd | Item::Pause) => Ok(()),
                Ok(Item::End) => return Ok(()),
                Err(cause) => Err(Obstacle::Mistake(cause)),
            };
            taken.map_err(|obstacle| (reader.position(), obstacle))?;
        }
    }

    /// Takes an action `count` times, after the ticks for which the supervisor holds it.
    pub fn take(&mut self, action: Symbol, count: u64, budget: &Budget) -> Result<(), Obstacle> {
        let name = self.alphabet.name(action).to_owned();
        let longer = [&self.trace[..], &vec![action; self.room_for(count)?]].concat();
        if self.problem.offers(&longer, budget)?.is_none() {
            let step = if count == 1 { name } else { format!("{name}^{count}") };
            return Err(Obstacle::Mistake(self.not_on_offer(&step, budget)?));
        }
        let wait = if count == 0 { 0 } else { self.wait(action).ok_or(Obstacle::Refused(name))? };
        self.room_for(wait.saturating_add(count))?;
        let waiting = self.alphabet.tick().into_iter().flat_map(|it| repeat_n(it, wait as usize));
        let steps = waiting.map(|it| (it, true)).chain(repeat_n((action, false), count as usize));
        for (step, is_inserted) in steps {
            self.trace.push(step);
            self.inserted.push(is_inserted);
            self.enforcer.iter_mut().for_each(|enforcer| _ = enforcer.push(step));
        }
        Ok(())
    }

    /// What the plant can do next, by name, with the tick last.
    pub fn offers(&mut self, budget: &Budget) -> Result<Vec<Symbol>, Stop> {
        let mut offers = self.problem.offers(&self.trace, budget)?.unwrap_or_default();
        offers.sort_by_key(|&it| (Some(it) == self.alphabet.tick(), self.alphabet.name(it)));
        Ok(offers)
    }

    pub fn report(&mut self, budget: &Budget) -> Result<SimulatedReport, Stop> {
        let offers = self.offers(budget)?;
        let knowledge = self.problem.knowledge(&self.trace, budget)?;
        let shown = self.problem.attacker().align(&self.trace).unwrap_or_default();
        let name = |symbol| self.alphabet.name(symbol).to_owned();
        let moment = |index: usize| Moment {
            action: name(self.trace[index]),
            inserted: self.inserted[index],
            seen: shown.get(index).filter(|it| !it.is_silent()).map(|&it| name(it)),
            secrets: self.conclusions(&knowledge[index + 1]),
        };
        let offer = |&action| Offer { action: name(action), wait: self.wait(action) };
        Ok(SimulatedReport {
            tick: self.alphabet.tick().map(name),
            steps: (0..self.len()).map(moment).collect(),
            secrets: self.conclusions(&knowledge[self.len()]),
            offers: offers.iter().map(offer).collect(),
        })
    }

    fn conclusions(&self, knowledge: &[Knowledge]) -> Vec<Conclusion> {
        let secrets = self.problem.secrets().iter().zip(knowledge);
        secrets.map(|(secret, known)| Conclusion::new(secret.name(), known.belief())).collect()
    }

    /// The ticks that an action on offer has to wait, unless it is refused.
    fn wait(&self, action: Symbol) -> Option<u64> {
        self.enforcer.as_ref().map_or(Some(0), |enforcer| enforcer.peek(action).ok())
    }

    fn room_for(&self, steps: u64) -> Result<usize, Obstacle> {
        let fits = steps <= MOST_STEPS - self.len() as u64;
        let cause = || format!("a simulation takes at most {MOST_STEPS} steps");
        fits.then_some(steps as usize).ok_or_else(|| Obstacle::Mistake(cause()))
    }

    fn not_on_offer(&mut self, step: &str, budget: &Budget) -> Result<String, Stop> {
        const SHOWN: usize = 8;
        let offers = self.offers(budget)?;
        let names = offers.iter().take(SHOWN).map(|&it| format!("`{}`", self.alphabet.name(it)));
        let names = names.collect::<Vec<_>>().join(", ");
        let instead = match offers.len() {
            0 => "nothing".to_owned(),
            1..=SHOWN => names,
            _ => names + ", ...",
        };
        Ok(format!("the plant cannot do `{step}` at this point; it offers {instead}"))
    }
}
