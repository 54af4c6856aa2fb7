//! Where the plant offers some actions, so that a long span need not be searched for them.

use timeveil_automata::{Chains, Span, Symbol};
use timeveil_opacity::exact::{Member, Piece};

/// The places that offer one of the actions, as spans in order, each with those that it offers.
pub(super) struct Offers(Vec<(Span, Vec<Symbol>)>);

impl Offers {
    pub(super) fn new(chains: &Chains, is_wanted: impl Fn(Symbol) -> bool) -> Offers {
        let mut offers = Vec::new();
        if !chains.is_empty() {
            for segment in chains.segments([0, chains.len() as u32]) {
                let actions = segment.lanes.iter().map(|lane| lane.symbol);
                let mut actions: Vec<Symbol> = actions.filter(|&it| is_wanted(it)).collect();
                actions.dedup();
                if !actions.is_empty() {
                    offers.push((segment.span, actions));
                }
            }
        }
        Offers(offers)
    }

    /// The parts of a piece that offer something, with what they offer.
    pub(super) fn within(&self, piece: Piece) -> impl Iterator<Item = (Piece, &[Symbol])> {
        let [start, end] = piece.span;
        let later = &self.0[self.0.partition_point(|(span, _)| span[1] <= start)..];
        later.iter().take_while(move |(span, _)| span[0] < end).map(move |(span, actions)| {
            (Piece { span: [span[0].max(start), span[1].min(end)], ..piece }, &actions[..])
        })
    }

    /// Each member of a piece with each action that it offers, in order.
    pub(super) fn pairs(&self, piece: Piece) -> impl Iterator<Item = (Member, Symbol)> {
        self.within(piece).flat_map(|(part, actions)| {
            part.members().flat_map(move |member| actions.iter().map(move |&it| (member, it)))
        })
    }
}
