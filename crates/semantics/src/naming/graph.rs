//! Searches over graphs of definitions.

use rustc_hash::FxHashSet;
pub(crate) use timeveil_automata::Components;

/// Which nodes can be reached from `roots`, these included.
pub(crate) fn reachable<I: Iterator<Item = usize>>(
    roots: impl IntoIterator<Item = usize>,
    edges: impl Fn(usize) -> I,
) -> FxHashSet<usize> {
    let mut seen = FxHashSet::default();
    let mut todo: Vec<usize> = roots.into_iter().collect();
    while let Some(node) = todo.pop() {
        if seen.insert(node) {
            todo.extend(edges(node));
        }
    }
    seen
}
