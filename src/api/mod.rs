//! The library's public face: it joins the phases and gives their problems a place.

mod error;
mod file;
mod format;
mod hints;
mod language;
mod layout;
mod options;
mod picture;
mod program;
mod settings;
mod values;
mod words;

pub use error::Error;
pub use file::{discard_unfinished_files, write_file};
pub use format::Format;
pub use language::Language;
pub use layout::lay_out;
pub use options::{Options, Progress};
pub use picture::Picture;
pub use program::{Outcome, Program};
pub use settings::{Setting, Topic};

pub(crate) use file::{files_below, read_file};
pub(crate) use format::extension_of;
pub(crate) use picture::check_pixels;
pub(crate) use words::Words;
