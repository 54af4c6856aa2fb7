//! What our front ends, the program and the Python package, both do with the machine that they run on.

mod destination;
pub mod export;
pub mod input;
pub mod machine;
pub mod output;
pub mod paths;
pub mod quantity;
