//! Each algorithm against its definition.

mod antichains;
mod budgets;
mod chains;
mod inclusion;
mod logic;
mod merging;
mod network_examples;
mod networks;
mod relations;
mod remembered;
mod subsets;
mod transducers;
