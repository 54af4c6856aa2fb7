//! Each notion against its definition.

mod traces;
