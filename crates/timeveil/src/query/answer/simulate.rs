//! A trace that is built a step at a time, and can be taken back.

use std::iter::repeat_n;
use std::sync::Arc;

use crate::automata::{Alphabet, Limit, Notion, Stop, Symbol};
use crate::opacity::{self, Belief};
use crate::query::{Heading, Query, Supervision};
use crate::report::{Conclusion, CutCause, CutReport, Moment, Offer, Position, SimulatedReport};
use crate::trace::{Item, TraceReader};
use crate::{Answer, Budget, Cut, Enforcer, Error, Report, Supervisor, synthesis};

/// What the attacker knows is worked out for each step, so a wait cannot be skipped.
const MOST_STEPS: u64 = 100_000;

impl Query {
    /// Takes the steps of a trace, as in `"a t^3 b"`, and shows what the attacker knows after each
    /// and what is then on offer: `simulated`.
    ///
    /// # Errors
    /// As for [`Query::check`], or if the trace is malformed or none of the plant's.
    pub fn simulate(self, trace: &str, budget: &Budget) -> Result<Answer, Error> {
        let query = self.only_problem()?;
        let heading = query.heading(query.name());
        heading.settle(query.walk(budget).and_then(|it| Ok(it.follow("trace", trace, budget)?.0)))
    }

    /// A walk without a supervisor. It shows what is known of the present, whatever the notion.
    #[doc(hidden)]
    pub fn walk(self, budget: &Budget) -> Result<Walk, Error> {
        let query = self.with_notion(Notion::CurrentState).only_problem()?;
        let heading = query.heading(query.name());
        Ok(Walk::new(heading, Posed::Bare(Box::new(query.into_opacity(budget)?.0)), None))
    }
}

impl Supervision {
    pub fn walk(mut self, enforcer: Enforcer) -> Walk {
        if let Some(supervisor) = enforcer.exact_supervisor() {
            let problem = Posed::Exact(Box::new((self.problem, supervisor.clone())));
            return Walk::new(self.heading, problem, Some(enforcer));
        }
        if self.problem.is_aware() {
            let warning = "the attacker that is shown does not know the supervisor";
            self.heading.warnings.push(warning.to_owned());
        }
        Walk::new(self.heading, Posed::Supervised(Box::new(self.problem)), Some(enforcer))
    }
}

#[derive(Debug)]
enum Posed {
    Bare(Box<opacity::Problem>),
    Supervised(Box<synthesis::Problem>),
    /// Under exact time a supervisor makes traces of its own, and the attacker knows it.
    Exact(Box<(synthesis::Problem, Supervisor)>),
}

impl Posed {
    fn opacity(&mut self) -> &mut opacity::Problem {
        match self {
            Self::Bare(problem) => problem,
            Self::Supervised(problem) => problem.opacity_mut(),
            Self::Exact(posed) => posed.0.opacity_mut(),
        }
    }

    /// What the attacker concludes of each case after each prefix of the trace.
    fn beliefs(&mut self, trace: &[Symbol], budget: &Budget) -> Result<Vec<Vec<Belief>>, Stop> {
        if let Self::Exact(posed) = self {
            // The supervisor has been verified, so only a limit can be in the way.
            let bug = || Stop::new(Limit::SelfCheck, "following a supervisor");
            let beliefs = posed.0.beliefs(&posed.1, trace, budget);
            return beliefs.map_err(|error| error.stop().cloned().unwrap_or_else(bug));
        }
        let problem = self.opacity();
        let table = problem.knowledge_about(&problem.cases(), trace, &|_| false, budget)?;
        Ok(table.iter().map(|row| row.iter().map(|known| known.belief()).collect()).collect())
    }
}

#[derive(Debug)]
#[doc(hidden)]
pub struct Walk {
    heading: Heading,
    problem: Posed,
    alphabet: Arc<Alphabet>,
    /// It has followed `trace`.
    enforcer: Option<Enforcer>,
    trace: Vec<Symbol>,
    /// For each step, whether it is a tick that the supervisor caused.
    inserted: Vec<bool>,
}

/// Why a step was not taken.
#[derive(Debug)]
#[doc(hidden)]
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

impl Walk {
    fn new(heading: Heading, mut problem: Posed, enforcer: Option<Enforcer>) -> Self {
        let alphabet = problem.opacity().plant().alphabet().clone();
        Self { heading, problem, alphabet, enforcer, trace: Vec::new(), inserted: Vec::new() }
    }

    /// Takes the steps of `trace`, which `origin` names in messages. Gives `simulated`, and then
    /// `cut` if the supervisor refuses a step.
    pub fn follow(
        mut self,
        origin: &str,
        trace: &str,
        budget: &Budget,
    ) -> Result<(Answer, Option<Answer>), Error> {
        let cut = match self.take_all(trace, budget) {
            Ok(()) => None,
            Err((_, Obstacle::Limit(stop))) => return Err(stop.into()),
            Err((position, Obstacle::Mistake(cause))) => {
                return Err(Error::input(format!("{origin}: {position}: {cause}")));
            }
            Err((position, Obstacle::Refused(action))) => {
                let inserted = self.inserted.iter().filter(|&&it| it).count() as u64;
                Some(CutReport::new(&action, CutCause::Refused, position, inserted))
            }
        };
        Ok((self.answer(budget)?, cut.map(|cut| self.heading.answer(Report::Cut(cut)))))
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.heading.warnings)
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    pub fn step_count(&self) -> usize {
        self.trace.len()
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
        let mut reader = TraceReader::new(text.as_bytes(), self.alphabet.clone());
        loop {
            let taken = match reader.next_item() {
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
        let is_possible = match self.closed_loop() {
            Some(it) if count == 1 => it.is_on_offer(action),
            Some(it) => it.can_repeat(action, count),
            None => self.problem.opacity().offers(&longer, budget)?.is_some(),
        };
        if !is_possible {
            let step = if count == 1 { name } else { format!("{name}^{count}") };
            return Err(Obstacle::Mistake(self.not_on_offer(&step, budget)?));
        }
        if self.closed_loop().is_some_and(|it| it.peek(action) == Err(Cut::Overtaken)) {
            let cause = format!("`{name}` is withheld, and another action goes before it does");
            return Err(Obstacle::Mistake(cause));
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
        let mut offers = match self.closed_loop() {
            Some(it) => self.alphabet.symbols().filter(|&action| it.is_on_offer(action)).collect(),
            None => self.problem.opacity().offers(&self.trace, budget)?.unwrap_or_default(),
        };
        offers.sort_by_key(|&it| (Some(it) == self.alphabet.tick(), self.alphabet.name(it)));
        Ok(offers)
    }

    /// Where the trace has led.
    pub fn answer(&mut self, budget: &Budget) -> Result<Answer, Stop> {
        let offers = self.offers(budget)?;
        let offer = |&action| Offer::new(self.alphabet.name(action), self.wait(action));
        let offers = offers.iter().map(offer).collect();
        let knowledge = self.problem.beliefs(&self.trace, budget)?;
        let (problem, alphabet) = (self.problem.opacity(), &self.alphabet);
        let (cases, shown) =
            (problem.cases(), problem.attacker().align(&self.trace).unwrap_or_default());
        let conclusions = |beliefs: &[Belief]| {
            let cases = cases.iter().zip(beliefs);
            cases.map(|(case, &belief)| Conclusion::new(case.name(), belief)).collect()
        };
        let moment = |index: usize| {
            let seen = shown.get(index).filter(|it| !it.is_silent()).map(|&it| alphabet.name(it));
            let (action, secrets) = (self.trace[index], conclusions(&knowledge[index + 1]));
            Moment::new(alphabet.name(action), self.inserted[index], seen, secrets)
        };
        let steps = (0..self.trace.len()).map(moment).collect();
        let secrets = conclusions(&knowledge[self.trace.len()]);
        let report = SimulatedReport::new(steps, secrets, offers, alphabet);
        Ok(self.heading.answer(Report::Simulated(report)))
    }

    /// The enforcer, if it alone knows what can happen next.
    fn closed_loop(&self) -> Option<&Enforcer> {
        self.enforcer.as_ref().filter(|_| matches!(self.problem, Posed::Exact(_)))
    }

    /// The ticks that an action on offer has to wait, unless it is refused.
    fn wait(&self, action: Symbol) -> Option<u64> {
        self.enforcer.as_ref().map_or(Some(0), |enforcer| enforcer.peek(action).ok())
    }

    fn room_for(&self, steps: u64) -> Result<usize, Obstacle> {
        let fits = steps <= MOST_STEPS - self.trace.len() as u64;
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
