//! Has the Rust examples of the manual compiled. No published package may reach outside its folder.

#[cfg(doctest)]
#[doc = include_str!("../../docs/tutorial.md")]
#[doc = include_str!("../../docs/tutorial-measure.md")]
#[doc = include_str!("../../docs/runtime.md")]
#[doc = include_str!("../../docs/services.md")]
struct Manual;
