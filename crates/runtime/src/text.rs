use std::fmt;

use crate::Supervisor;

/// The stable text form: a heading for each state, then a line for each transition.
///
/// ```text
/// state 0 (initial): withholds l
///   t -> 1
/// state 1
///   l -> 1
///   t -> 1
/// ```
impl fmt::Display for Supervisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for state in 0..self.state_count() {
            write!(f, "state {state}{}", if state == self.initial() { " (initial)" } else { "" })?;
            for (position, action) in self.withheld(state).enumerate() {
                write!(f, "{}{}", if position == 0 { ": withholds " } else { ", " }, Name(action))?;
            }
            writeln!(f)?;
            for (seen, target) in self.transitions(state) {
                writeln!(f, "  {} -> {target}", Name(seen))?;
            }
        }
        Ok(())
    }
}

/// A name, in quotes if it could be taken for part of the layout.
pub(crate) struct Name<'a>(pub(crate) &'a str);

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let awkward = |c: char| c.is_whitespace() || c.is_control() || matches!(c, ',' | '"');
        if self.0.is_empty() || self.0.contains(awkward) {
            write!(f, "{:?}", self.0)
        } else {
            f.write_str(self.0)
        }
    }
}
