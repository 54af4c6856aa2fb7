#![doc = include_str!("../README.md")]

mod builder;
mod error;
#[cfg(feature = "json")]
mod json;
mod supervisor;
mod text;

pub use builder::SupervisorBuilder;
pub use error::Error;
pub use supervisor::Supervisor;
