//! The timeveil program.

fn main() {}
