//! Reading and writing automaton files.

mod aut;
mod fsm;
mod mata;
mod text;
