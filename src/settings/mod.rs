//! Every option, and reading options by name.

mod measures;
mod options;
mod table;
mod tolerance;
mod values;
#[cfg(feature = "regress")]
mod words;

pub use options::{Options, Progress};
pub use table::{Setting, Topic};
pub use tolerance::Tolerance;
#[cfg(feature = "markdown")]
pub(crate) use values::switch;
#[cfg(feature = "regress")]
pub(crate) use words::Words;
