//! What can stand before a `.`: how each kind is written, and its operational rule.
//!
//! The other modules go through the methods here. Only `timing` and `flags` look at delays themselves.

use timeveil_automata::{Budget, Limit};
use timeveil_syntax::{Dialect, spelling};

use super::context::Context;
use super::label::Label;
use super::moves::{Machine, Move};
use super::program::{CodeId, Program};
use super::term::{MAX_GROWTH, Shape, TermId, TooLarge};

/// A prefix that guards what follows it, as `mu` and `t^0` do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Guard {
    Action(Label),
    /// At least one tick.
    Delay(u32),
    /// `tau.t^least + … + tau.t^most`, as one term whose moves are made when they are asked for.
    Range {
        tau: Label,
        least: u32,
        most: u32,
    },
}

impl Guard {
    /// The label of its moves, if it has any.
    pub fn label(self) -> Option<Label> {
        match self {
            Self::Action(label) | Self::Range { tau: label, .. } => Some(label),
            Self::Delay(_) => None,
        }
    }

    /// The same prefix, with the label that another program has for its action.
    pub fn relabelled(self, rename: impl FnOnce(Label) -> Label) -> Self {
        match self {
            Self::Action(label) => Self::Action(rename(label)),
            Self::Delay(_) | Self::Range { .. } => self,
        }
    }

    /// Whether it is written with `t`.
    pub fn is_timed(self) -> bool {
        match self {
            Self::Action(_) => false,
            Self::Delay(_) | Self::Range { .. } => true,
        }
    }

    /// The one prefix that does what this does with `ticks` more after it, if there is one.
    pub fn extended(self, ticks: u32) -> Option<Self> {
        match self {
            Self::Action(_) => None,
            Self::Delay(own) => own.checked_add(ticks).map(Self::Delay),
            Self::Range { tau, least, most } => {
                let most = most.checked_add(ticks)?;
                Some(Self::Range { tau, least: least + ticks, most })
            }
        }
    }

    /// What the prefix has in common with all that time and its own choice can make of it.
    pub fn without_ticks(self) -> Self {
        if self.is_timed() { Self::Delay(1) } else { self }
    }
}

impl Program {
    pub(super) fn write_guard(&self, guard: Guard) -> String {
        match guard {
            Guard::Action(label) => self.write_label(label),
            Guard::Delay(ticks) if self.dialect != Dialect::Tpa => ticks.to_string(),
            Guard::Delay(1) => "t".to_owned(),
            Guard::Delay(ticks) => format!("t^{ticks}"),
            Guard::Range { least, most, .. } => format!("t^({least}..{most})"),
        }
    }

    pub(super) fn write_label(&self, label: Label) -> String {
        let spelled = self.spell(label);
        if self.dialect == Dialect::Tpa { spelled } else { spelling::unquote(&spelled) }
    }
}

impl Machine {
    /// The rule for `term`, which is `guard` before `next`: adds its moves, and returns its tick.
    pub fn derive_prefix(
        &mut self,
        term: TermId,
        (guard, next): (Guard, CodeId),
        moves: &mut Vec<Move>,
        budget: &Budget,
    ) -> Result<Option<TermId>, TooLarge> {
        let context = self.terms.node(term).context;
        let waits = |label| if context.stops_time(label) { None } else { Some(term) };
        match guard {
            Guard::Action(label) => {
                let Some(label) = self.terms.contexts.mapping(context).apply(label) else {
                    return Ok(Some(term));
                };
                moves.push((label.performed(), self.enter(context, next)?));
                Ok(waits(label))
            }
            Guard::Delay(ticks) => self.delayed(ticks - 1, next, context).map(Some),
            Guard::Range { tau, least, most } => {
                // One state has a move to each delay, and budgets are otherwise checked between states.
                let (width, most_states) = ((most - least) as usize, budget.max_plant_states());
                if width >= most_states {
                    return Err(TooLarge::OverBudget(Limit::States(most_states)));
                }
                if width >= MAX_GROWTH {
                    return Err(TooLarge::Wide);
                }
                let mut meter = budget.meter("exploring the plant");
                for ticks in least..=most {
                    meter.work(1).map_err(|stop| TooLarge::OverBudget(stop.limit()))?;
                    moves.push((Label::TAU, self.delayed(ticks, next, context)?));
                }
                Ok(waits(tau))
            }
        }
    }

    /// The term of `t^ticks.next`.
    fn delayed(&mut self, ticks: u32, next: CodeId, context: Context) -> Result<TermId, TooLarge> {
        match ticks {
            0 => self.enter(context, next),
            _ => self.terms.prefix(Shape::Prefix(Guard::Delay(ticks), next), context),
        }
    }
}
