//! Which tool a `.fsm` file is from. The heading and the first transition tell.

use super::fields::Row;
use crate::Error;

/// What a transition has after its event and its target.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Columns {
    NoFlags,
    Observation,
    ControlAndObservation,
}

impl Columns {
    pub(super) fn of_first_transition<'a>(mut rows: impl Iterator<Item = Row<'a>>) -> Option<Self> {
        rows.find(|row| !row.is_dead_end()).filter(|row| row.fields(1) != ["EVENTS"])?;
        let row = rows.next()?;
        Some(match &row.fields(3)[..] {
            _ if row.ends_in_two_flags() || row.empty_cell().is_some() => {
                Self::ControlAndObservation
            }
            [_, _, last] if row.flag(last, "o", "uo").is_ok() => Self::Observation,
            _ if row.fields(2).len() == 2 => Self::NoFlags,
            _ => Self::ControlAndObservation,
        })
    }

    pub(super) fn layout(self) -> &'static str {
        match self {
            Self::NoFlags => "a transition, as `event target`",
            Self::Observation => "a transition, as `event target o|uo`",
            Self::ControlAndObservation => "a transition, as `event target c|uc o|uo`",
        }
    }
}

/// The first line, read in the light of the first transition.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    pub(super) states: u64,
    pub(super) initials: u64,
    transitions: Option<u64>,
    pub(super) columns: Columns,
    pub(super) unmarked_is_secret: bool,
}

impl Heading {
    pub(super) fn read(row: Row, columns: Option<Columns>) -> Result<Self, Error> {
        let (states, second) =
            row.heading().ok_or_else(|| row.line.expected("the number of states"))?;
        let umdes = Self {
            states,
            initials: 1,
            transitions: None,
            columns: Columns::ControlAndObservation,
            unmarked_is_secret: false,
        };
        let veip =
            |initials, columns| Self { initials, columns, unmarked_is_secret: true, ..umdes };
        Ok(match (second, columns) {
            // VEiP leaves the second number out of some files that it writes.
            (None, Some(Columns::Observation)) => veip(1, Columns::Observation),
            (None, _) => umdes,
            (Some(_), Some(Columns::NoFlags)) | (Some(0), None) => {
                Self { transitions: second, columns: Columns::NoFlags, ..umdes }
            }
            (Some(initials), columns) => veip(initials, columns.unwrap_or(Columns::Observation)),
        })
    }

    /// Compares what is declared with what was found.
    pub(super) fn confirm(self, states: u64, transitions: u64) -> Result<(), String> {
        let Self { states: declared, initials, .. } = self;
        match self.transitions {
            _ if states != declared => {
                Err(format!("{declared} states are declared, but {states} follow"))
            }
            _ if states == 0 => Err("the automaton has no states".to_owned()),
            _ if !(1..=states).contains(&initials) => {
                Err(format!("{initials} initial states are declared; there must be 1 to {states}"))
            }
            Some(declared) if declared != transitions => {
                Err(format!("{declared} transitions are declared, but {transitions} follow"))
            }
            _ => Ok(()),
        }
    }
}
