//! Reading and writing automaton files.

mod fsm;
mod text;
