//! The arguments that pose a problem of supervision, which several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::Context;
use super::question::Secrecy;
use crate::Query;
use crate::program::failure::Failure;
use crate::program::input::{Components, Selection, with_each};

#[derive(clap::Args)]
pub struct Supervision {
    /// A model (.tpa) or an automaton file
    file: PathBuf,
    #[command(flatten)]
    components: Components,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten, next_help_heading = "The question")]
    secrecy: Secrecy,
    /// The attacker knows the supervisor
    #[arg(long)]
    aware: bool,
    /// The most ticks that an action of a model may wait, in place of its `max_delay`
    #[arg(long, value_name = "N")]
    max_delay: Option<u32>,
    /// An event of an automaton that may be refused besides its controllable ones; repeat for each
    #[arg(long, value_name = "EVENT")]
    control: Vec<String>,
    /// An unobservable event of an automaton that the supervisor sees; repeat for each
    #[arg(long, value_name = "EVENT")]
    see: Vec<String>,
    /// A marked state of an automaton must always stay within reach
    #[arg(long)]
    goal_marked: bool,
    /// Against an aware attacker: the rounds of synthesis past which the answer is `unknown`
    /// [default: 64]
    #[arg(long, value_name = "N")]
    max_rounds: Option<NonZeroUsize>,
}

impl Supervision {
    pub fn path(&self) -> &Path {
        &self.file
    }

    pub fn components(&self) -> &[PathBuf] {
        &self.components.paths
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// Whether a flag is given that only matters to a supervisor.
    pub fn has_terms(&self) -> bool {
        let has_limit = self.max_delay.is_some() || self.max_rounds.is_some();
        let has_events = !self.control.is_empty() || !self.see.is_empty();
        self.aware || self.goal_marked || has_limit || has_events || self.secrecy.is_given()
    }

    /// Reads the file, and gives its chosen problems: at least one, and with `has_output` no more.
    pub fn load(&self, context: &mut Context, has_output: bool) -> Result<Vec<Query>, Failure> {
        let problems = self.query(context)?.problems()?;
        if has_output && problems.len() > 1 {
            let cause = "the output holds the result of one problem; pick it with --problem";
            return Err(Failure::in_file(&self.file, cause));
        }
        Ok(problems)
    }

    pub fn query(&self, context: &mut Context) -> Result<Query, Failure> {
        let mut query = context.load(&self.file, self.components())?;
        query = self.secrecy.apply(self.selection.choose(query));
        query = with_each(query, &self.control, Query::with_control);
        query = with_each(query, &self.see, Query::with_see);
        if let Some(ticks) = self.max_delay {
            query = query.with_max_delay(ticks);
        }
        if let Some(rounds) = self.max_rounds {
            query = query.with_max_rounds(rounds.get());
        }
        Ok(query.with_aware(self.aware).with_goal_marked(self.goal_marked))
    }
}
