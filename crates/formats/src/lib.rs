#![doc = include_str!("../README.md")]

mod aut;
mod automaton;
mod draft;
mod error;
mod fsm;
mod mata;
mod text;
mod tpa;

pub use aut::write_aut;
pub use automaton::Automaton;
pub use error::{Error, Warning};
pub use fsm::read_fsm;
pub use mata::write_mata;
pub use text::Text;
pub use tpa::write_tpa;
