#![doc = include_str!("../README.md")]

mod automaton;
mod compose;
mod error;
mod format;
mod guards;
mod read;
mod snapshot;
mod text;
mod write;

pub use automaton::{Automaton, Language};
pub use compose::Composition;
pub use error::{Error, Warning};
pub use format::Format;
#[doc(hidden)]
pub use read::read_apart;
pub use read::{ReadOptions, read, read_components};
pub use text::Text;
pub use write::{Written, write, write_within};
