//! Each algorithm against its definition.

mod inclusion;
mod merging;
mod subsets;
