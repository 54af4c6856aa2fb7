#![doc = include_str!("../README.md")]

mod answer;
#[cfg(feature = "html")]
mod html;
mod reports;
mod text;
mod vocabulary;

pub use answer::{Answer, Status};
#[cfg(feature = "html")]
pub use html::Page;
pub use reports::*;
pub use text::Style;
#[cfg(feature = "html")]
use text::words::printable;
#[doc(hidden)]
pub use vocabulary::Vocabulary;
