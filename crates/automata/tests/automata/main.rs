//! Each algorithm against its definition.

mod inclusion;
mod logic;
mod merging;
mod relations;
mod subsets;
