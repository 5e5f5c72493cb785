//! Flow: Penrose code with structured control flow and macros, before it is routed onto tiles.
//!
//! | Step | File |
//! | --- | --- |
//! | The text becomes tokens, and the tokens become a tree | `lex`, `parse`, `syntax` |
//! | The macros are checked, and then expanded into one [`Form`] | `macros`, `expand`, `form` |
//! | The form becomes a graph, which is analysed to find the place of each name | `graph`, `study` |
//! | Functions and rounds are checked, and the words that depend on the stack get their glyphs | `frames`, `sharing`, `spell` |
//! | An editor's questions are answered, about half-typed text too | `index`, `itinerary` |
//!
//! Everything after the expansion reads the form, and knows nothing of how the text was written.
//! Flow has no interpreter: `layout` turns the form into a Penrose program, and that runs.

mod expand;
mod form;
mod frames;
mod graph;
mod highlight;
mod index;
// Only the editor's debugger reads what this holds.
#[cfg_attr(not(feature = "editor"), allow(dead_code))]
mod itinerary;
mod lex;
mod macros;
mod number;
mod parse;
mod sharing;
mod slips;
mod spell;
mod study;
mod syntax;
mod trail;

pub(crate) use form::{Entrance, Form, Kind, Node};
pub(crate) use index::{Index, Symbol, SymbolKind, renaming};
pub(crate) use itinerary::Itinerary;
#[cfg(test)]
pub(crate) use parse::parse;
pub(crate) use syntax::{Implied, Keywords, NameWord, Sign, Word};
#[cfg(feature = "editor")]
pub(crate) use trail::WordKind;
pub(crate) use {highlight::highlight, study::Study};
