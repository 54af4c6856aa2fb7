//! The flags that bound a run.

use std::time::Duration;

use crate::Budget;
use crate::host::machine::default_memory;
use crate::host::quantity::{parse_size, parse_time};

#[derive(clap::Args)]
pub struct Limits {
    /// The most states of any one automaton [default: 5000000, for a model's plant only]
    #[arg(long, global = true, value_name = "N")]
    max_states: Option<usize>,
    /// The time for the whole run, as in 30, 30s, 500ms, 2m or 1h [default: none]
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_time)]
    timeout: Option<Duration>,
    /// The most memory, as in 512M or 2G [default: 4G, or half the machine's if that is less]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
}

impl Limits {
    /// The clock starts with this call.
    pub fn budget(&self) -> Budget {
        let memory = self.max_memory.unwrap_or_else(default_memory);
        let budget = Budget::new().with_max_memory(memory.try_into().unwrap_or(usize::MAX));
        let budget = self.max_states.into_iter().fold(budget, Budget::with_max_states);
        self.timeout.into_iter().fold(budget, Budget::with_timeout)
    }
}
