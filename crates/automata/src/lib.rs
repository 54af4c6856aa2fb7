#![doc = include_str!("../README.md")]

mod alphabet;
mod budget;
mod cpu;
mod dfa;
mod inclusion;
mod lift;
mod minimize;
mod nfa;
mod partition;
mod plant;
mod reach;
mod rows;
mod secret;
mod state;
mod subset;
mod transducer;

pub use alphabet::{Actions, Alphabet, Symbol};
pub use budget::{Budget, Limit, Meter, Progress, Stop};
pub use dfa::Dfa;
pub use inclusion::{Included, Inclusion};
pub use minimize::{equivalent_states, minimize};
pub use nfa::{Edge, Nfa, NfaBuilder, Unfolded};
pub use plant::{Plant, Source};
pub use secret::{Notion, Secret};
pub use state::{StateId, StateSet};
pub use subset::{Marks, SubsetConfig, Subsets, determinize};
pub use transducer::{Move, Transducer, TransducerBuilder};
