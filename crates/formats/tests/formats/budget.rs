//! The writers under a budget, and at the size that a reader takes.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use timeveil_automata::{Budget, Limit, NfaBuilder, StateId, Symbol};
use timeveil_formats::{Automaton, Error, Format, write_within};

use crate::store;

const STREAMED: [Format; 6] =
    [Format::Fsm, Format::Gen, Format::Aut, Format::Mata, Format::Dot, Format::Tpa];

/// Each state has `degree` moves on `event`, to the states after it.
fn ring(states: usize, degree: usize, event: Symbol) -> Automaton {
    let mut nfa = NfaBuilder::new();
    for (state, step) in (0..states).flat_map(|state| (1..=degree).map(move |step| (state, step))) {
        nfa.add_edge(StateId::new(state), event, StateId::new((state + step) % states));
    }
    Automaton::new(["a"].into_iter().collect(), nfa.build().with_initial([StateId::new(0)]))
}

#[test]
fn a_budget_that_has_run_out_writes_nothing() {
    let budget = Budget::new().with_timeout(Duration::ZERO);
    for format in STREAMED.into_iter().chain([Format::Snapshot]) {
        let mut file = Vec::new();
        let error = write_within(&mut file, &ring(2, 1, Symbol::new(0)), format, &budget);
        // A caller may well pass it through a function that returns `io::Error`.
        let error = Error::from(io::Error::from(error.unwrap_err()));
        assert_eq!(error.stop().unwrap().limit(), Limit::Time(Duration::ZERO));
        assert!(file.is_empty());
    }
}

/// Cancels the work as soon as it gets a byte.
struct Impatient {
    cancel: Arc<AtomicBool>,
    bytes: usize,
}

impl Write for Impatient {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.cancel.store(true, Ordering::Relaxed);
        self.bytes += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_writer_stops_soon_after_it_is_cancelled() {
    let automaton = ring(20_000, 2, Symbol::new(0));
    for format in STREAMED.into_iter().chain([Format::Snapshot]) {
        let mut out = Impatient { cancel: Arc::default(), bytes: 0 };
        let budget = Budget::new().with_cancel(Arc::clone(&out.cancel));
        let error = write_within(&mut out, &automaton, format, &budget).unwrap_err();
        assert_eq!(error.stop().unwrap().limit(), Limit::Cancelled);
        assert!(out.bytes <= 1 << 17, "{format}: {} bytes", out.bytes);
    }
}

#[test]
fn bypassing_silent_moves_falls_under_the_budget() {
    let (automaton, budget) = (ring(3000, 1, Symbol::SILENT), Budget::new().with_max_memory(1));
    for format in [Format::Fsm, Format::Gen, Format::Mata] {
        let mut file = Vec::new();
        let error = write_within(&mut file, &automaton, format, &budget).unwrap_err();
        assert_eq!((error.stop().unwrap().limit(), file.len()), (Limit::Memory(1), 0));
    }
}

#[test]
fn a_large_process_stops_the_clock_once_for_all_its_states() {
    let (file, _) = store(&ring(300_000, 2, Symbol::new(0)), Format::Tpa).unwrap();
    let start = "Plant = Plant_0 | Plant_brake;\nPlant_brake = tau.Plant_brake;\n\
        Plant_0 = a.Plant_1 + a.Plant_2;\n";
    assert!(file.starts_with(start.as_bytes()));
}

#[test]
fn a_process_that_could_not_be_read_is_refused() {
    let error = store(&ring(1001, 1000, Symbol::new(0)), Format::Tpa).unwrap_err();
    assert!(error.to_string().starts_with("a .tpa file is read only up to 4000000 tokens"));
}
