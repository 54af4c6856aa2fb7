//! Resolves restrictions, relabellings and handshakes into a list of synchronization vectors.

use std::rc::Rc;

use timeveil_automata::Symbol;

use super::Allowance;
use super::layout::{Cell, Layout, PRELUDE, Tree};
use crate::process::context::Contexts;
use crate::process::label::Label;
use crate::process::source::LabelSymbols;

/// A handshake is a vector, which takes the memory of several moves.
const HANDSHAKE_WORK: usize = 8;

/// What becomes of a state's several moves with one label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choices {
    /// Each is in a port of its own, so that a vector moves its cells in just one way.
    Split,
    Together,
}

/// Moves of one cell, as source and target.
#[derive(Clone)]
pub(super) struct Port {
    pub cell: usize,
    pub moves: Rc<[(usize, usize)]>,
}

/// A transition of the network, in which all of `ports` move at once.
pub(super) struct SyncVector {
    pub symbol: Symbol,
    pub ports: Vec<Port>,
    /// Whether this is the tick of the composition, which any `tau` prevents.
    pub yields_to_tau: bool,
}

impl SyncVector {
    fn new(symbol: Symbol, ports: Vec<Port>) -> Self {
        Self { symbol, ports, yields_to_tau: false }
    }
}

/// All the vectors, sorted by symbol.
pub(super) fn derive(
    layout: &Layout,
    contexts: &Contexts,
    symbols: &LabelSymbols,
    choices: Choices,
    allowance: &mut Allowance,
) -> Option<Vec<SyncVector>> {
    let mut wiring =
        Wiring { cells: &layout.cells, contexts, choices, allowance, vectors: Vec::new() };
    let offers = wiring.offers(&layout.tree)?;
    let mut vectors = wiring.vectors;
    let alone = offers.into_iter().chain(ports(&layout.cells, PRELUDE, choices));
    vectors.extend(alone.map(|(label, port)| SyncVector::new(symbols.of(label), vec![port])));
    if let Some(tick) = symbols.tick {
        let port = |cell: usize| Port { cell, moves: layout.cells[cell].ticks[..].into() };
        let together = (PRELUDE + 1..layout.cells.len()).map(port).collect();
        vectors.push(SyncVector { symbol: tick, ports: together, yields_to_tau: true });
        vectors.push(SyncVector::new(tick, vec![port(PRELUDE)]));
    }
    vectors.retain(|vector| vector.ports.iter().all(|port| !port.moves.is_empty()));
    vectors.sort_by_key(|vector| vector.symbol);
    Some(vectors)
}

/// A port for each label of a cell. Split, that is one with the first such move of each state, one
/// with the second, and so on.
fn ports(cells: &[Cell], cell: usize, choices: Choices) -> Vec<(Label, Port)> {
    let is_choice = |a: &(Label, usize, usize), b: &(Label, usize, usize)| {
        choices == Choices::Split && a.1 == b.1
    };
    let mut ports = Vec::new();
    for moves in cells[cell].moves.chunk_by(|a, b| a.0 == b.0) {
        let mut choices: Vec<Vec<(usize, usize)>> = Vec::new();
        for from_one_state in moves.chunk_by(is_choice) {
            choices.resize(choices.len().max(from_one_state.len()), Vec::new());
            for (choice, &(_, source, target)) in choices.iter_mut().zip(from_one_state) {
                choice.push((source, target));
            }
        }
        ports.extend(choices.into_iter().map(|it| (moves[0].0, Port { cell, moves: it.into() })));
    }
    ports
}

struct Wiring<'a> {
    cells: &'a [Cell],
    contexts: &'a Contexts,
    choices: Choices,
    allowance: &'a mut Allowance,
    vectors: Vec<SyncVector>,
}

impl Wiring<'_> {
    /// Adds the handshakes within `tree`, and returns the ports that get out of it, and as what.
    fn offers(&mut self, tree: &Tree) -> Option<Vec<(Label, Port)>> {
        let (context, parts) = match tree {
            Tree::Cell(cell) => return Some(ports(self.cells, *cell, self.choices)),
            Tree::Parallel(context, parts) => (*context, parts),
        };
        let mut offers = Vec::new();
        for (part, tree) in parts.iter().enumerate() {
            offers.extend(self.offers(tree)?.into_iter().map(|(label, port)| (label, part, port)));
        }
        offers.sort_by_key(|offer| offer.0);
        for channel in offers.chunk_by(|a, b| a.0.plain() == b.0.plain()) {
            let (inputs, outputs) =
                channel.split_at(channel.partition_point(|it| !it.0.is_co_action()));
            for (_, part, input) in inputs {
                self.allowance.spend(1 + HANDSHAKE_WORK * outputs.len())?;
                let partners = outputs.iter().filter(|output| output.1 != *part);
                let pairs = partners.map(|output| vec![input.clone(), output.2.clone()]);
                self.vectors.extend(pairs.map(|ports| SyncVector::new(Symbol::SILENT, ports)));
            }
        }
        let mapping = self.contexts.mapping(context);
        let outside = |(label, _, port)| Some((mapping.apply(label)?.performed(), port));
        Some(offers.into_iter().filter_map(outside).collect())
    }
}
