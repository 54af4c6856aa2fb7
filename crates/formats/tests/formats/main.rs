//! Reading and writing automaton files.

mod aut;
mod fsm;
mod text;
