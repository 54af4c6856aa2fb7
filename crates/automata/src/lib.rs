#![doc = include_str!("../README.md")]

mod alphabet;
mod budget;
mod chains;
mod compare;
mod components;
mod cpu;
mod dfa;
mod inclusion;
mod lift;
mod logic;
mod minimize;
#[doc(hidden)]
pub mod network;
mod nfa;
mod packed;
mod partition;
mod plant;
mod plant_builder;
mod reach;
mod rounds;
mod rows;
mod secret;
mod state;
mod stop;
mod subset;
mod transducer;
pub mod tuning;
mod weak;

pub use alphabet::{Actions, Alphabet, Symbol};
pub use budget::{Budget, Meter, Progress};
pub use compare::{Difference, Evidence, Relation, Side, Strength, compare};
pub use dfa::Dfa;
pub use inclusion::{Included, Inclusion};
pub use logic::{Fixpoint, Formula, FormulaId, Modality};
pub use minimize::{equivalent_states, minimize};
pub use nfa::{Edge, Nfa, NfaBuilder};
pub use plant::{Plant, Source};
pub use plant_builder::PlantBuilder;
pub use secret::{Notion, Secret};
pub use state::{StateId, StateSet};
pub use stop::{ErrorKind, Limit, Stop};
pub use subset::{Marks, SubsetConfig, Subsets, determinize};
pub use transducer::{Move, Transducer, TransducerBuilder};

// For the other timeveil crates, which pin this one's version. These may change in any release.
#[doc(hidden)]
pub use {
    chains::{Chains, Lane, Segment, Span},
    components::Components,
    nfa::Unfolded,
    packed::PackedStates,
    rounds::Round,
};

type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
