//! The coarsest split of the assignments in which every guard is a union of letters.
//!
//! All guards are walked together, a variable at a time, and one is dropped as soon as it is false.
//! So guards that are already disjoint cost time linear in their size, where refining by one guard
//! after another would take the square.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use timeveil_automata::{Stop, Symbol};

use super::diagram::{Diagram, Node, Steps};

pub(super) struct Split {
    pub(super) letters: Vec<Node>,
    /// For each guard, the letters that it is made of.
    pub(super) of_guard: Vec<Vec<Symbol>>,
}

/// The guards that may still hold, each with what is left of it.
type Live = Vec<(u32, Node)>;
/// The letters that can still be reached, each with the assignments that do so.
type Reached = Rc<[(Symbol, Node)]>;

/// An assignment that satisfies no guard is in no letter.
pub(super) fn split(
    diagram: &mut Diagram,
    guards: &[Node],
    steps: &mut Steps,
) -> Result<Split, Stop> {
    let of_guard = vec![Vec::new(); guards.len()];
    let mut walk = Walk { diagram, steps, known: FxHashMap::default(), of_guard, letter_count: 0 };
    let live = (0..).zip(guards.iter().copied()).filter(|&(_, node)| node != Node::FALSE);
    let letters = walk.from(live.collect())?.iter().map(|&(_, node)| node).collect();
    Ok(Split { letters, of_guard: walk.of_guard })
}

struct Walk<'a, 'b, 'c> {
    diagram: &'a mut Diagram,
    steps: &'a mut Steps<'b, 'c>,
    known: FxHashMap<Live, Reached>,
    of_guard: Vec<Vec<Symbol>>,
    letter_count: usize,
}

impl Walk<'_, '_, '_> {
    fn from(&mut self, live: Live) -> Result<Reached, Stop> {
        if let Some(known) = self.known.get(&live) {
            return Ok(Rc::clone(known));
        }
        let reached: Reached = if live.is_empty() {
            Rc::new([])
        } else if live.iter().all(|&(_, node)| node == Node::TRUE) {
            let letter = Symbol::new(self.letter_count);
            self.letter_count += 1;
            live.iter().for_each(|&(guard, _)| self.of_guard[guard as usize].push(letter));
            Rc::new([(letter, Node::TRUE)])
        } else {
            self.branch(&live)?
        };
        self.steps.take(1 + live.len() + reached.len())?;
        self.known.insert(live, Rc::clone(&reached));
        Ok(reached)
    }

    fn branch(&mut self, live: &Live) -> Result<Reached, Stop> {
        let variable = live.iter().map(|&(_, node)| self.diagram.top(node)).min().unwrap_or(0);
        let mut halves: BTreeMap<Symbol, [Node; 2]> = BTreeMap::new();
        for value in [false, true] {
            let given = |&(guard, node)| (guard, self.diagram.given(node, variable, value));
            let left = live.iter().map(given).filter(|&(_, node)| node != Node::FALSE).collect();
            for &(letter, node) in self.from(left)?.iter() {
                halves.entry(letter).or_insert([Node::FALSE; 2])[usize::from(value)] = node;
            }
        }
        let join = |(letter, [low, high]): (Symbol, [Node; 2])| {
            (letter, self.diagram.branch(variable, low, high))
        };
        Ok(halves.into_iter().map(join).collect())
    }
}
