//! Each algorithm against its definition.

mod budgets;
mod inclusion;
mod logic;
mod merging;
mod networks;
mod relations;
mod remembered;
mod subsets;
