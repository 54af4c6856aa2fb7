//! A trace on its way through a valid supervisor, as a stream.

use std::io::Read;
use std::ops::ControlFlow;

use crate::automata::Symbol;
use crate::query::{Candidate, Heading, Supervision};
use crate::report::{CutCause, CutReport, EnforcedReport};
use crate::trace::{Item, TraceReader};
use crate::{Answer, Budget, Cut, Enforcer, Error, Report};

impl Supervision {
    /// Runs the candidate, or else the supervisor that `synth` finds. If there is no valid one, the
    /// answer says why.
    pub fn enforcer(
        &mut self,
        candidate: Option<Candidate<'_>>,
        budget: &Budget,
    ) -> Result<ControlFlow<Answer, Enforcer>, Error> {
        let supervisor = match candidate {
            Some(candidate) => {
                let supervisor = candidate.of(&mut self.problem, budget)?;
                match self.verify(&supervisor, budget)? {
                    Report::Valid(_) => supervisor.into_owned(),
                    invalid => return Ok(ControlFlow::Break(self.heading.answer(invalid))),
                }
            }
            None => match self.some_supervisor(budget)? {
                ControlFlow::Continue(supervisor) => supervisor,
                ControlFlow::Break(none) => return Ok(ControlFlow::Break(none)),
            },
        };
        Ok(ControlFlow::Continue(Enforcer::new(&mut self.problem, &supervisor, budget)?))
    }

    /// `origin` names the `source` of the trace in messages.
    pub fn filter<R: Read>(self, enforcer: Enforcer, origin: &str, source: R) -> Filter<R> {
        let trace = TraceReader::new(source, self.alphabet().clone());
        let (heading, origin) = (self.heading, origin.to_owned());
        Filter { heading, enforcer, trace, origin, inserted_ticks: 0 }
    }
}

/// Reads a trace, and gives what comes out of the supervisor.
#[doc(hidden)]
pub struct Filter<R> {
    heading: Heading,
    enforcer: Enforcer,
    trace: TraceReader<R>,
    origin: String,
    inserted_ticks: u64,
}

/// What comes out of a [`Filter`] next.
#[derive(Debug)]
#[doc(hidden)]
pub enum Passage {
    /// An action, after the ticks that were inserted before it.
    Action {
        wait: u64,
        action: Symbol,
    },
    /// Ticks of the trace itself.
    Ticks(u64),
    LineEnd,
    /// All that has arrived is used up, and asking again may block.
    Pause,
    /// `enforced` or `cut`.
    End(Answer),
}

impl<R: Read> Filter<R> {
    pub fn alphabet(&self) -> &crate::automata::Alphabet {
        self.trace.alphabet()
    }

    pub fn advance(&mut self) -> Result<Passage, Error> {
        match self.trace.next_item().map_err(|cause| self.mistake(&cause))? {
            Item::Action(action) => match self.enforcer.push(action) {
                Ok(wait) => {
                    self.inserted_ticks = self.inserted_ticks.saturating_add(wait);
                    Ok(Passage::Action { wait, action })
                }
                Err(cut) => self.end_before(action, cut),
            },
            Item::Ticks(tick, count) => match self.enforcer.push_ticks(count) {
                Ok(()) => Ok(Passage::Ticks(count)),
                Err(cut) => self.end_before(tick, cut),
            },
            Item::LineEnd => Ok(Passage::LineEnd),
            Item::Pause => Ok(Passage::Pause),
            Item::End => {
                let report = EnforcedReport::new(self.inserted_ticks);
                Ok(Passage::End(self.heading.answer(Report::Enforced(report))))
            }
        }
    }

    fn end_before(&mut self, action: Symbol, cut: Cut) -> Result<Passage, Error> {
        let action = self.alphabet().name(action);
        let cause = match cut {
            Cut::Impossible => {
                return Err(self.mistake(&format!("the plant cannot do `{action}` at this point")));
            }
            Cut::Withdrawn => CutCause::Withdrawn,
            Cut::Overtaken => CutCause::Overtaken,
            Cut::Refused => CutCause::Refused,
        };
        let report = CutReport::new(action, cause, self.trace.position(), self.inserted_ticks);
        Ok(Passage::End(self.heading.answer(Report::Cut(report))))
    }

    fn mistake(&self, cause: &str) -> Error {
        Error::input(format!("{}: {}: {cause}", self.origin, self.trace.position()))
    }
}
