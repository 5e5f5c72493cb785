//! A flow program with all that is known of it before it is laid out.

use super::graph::{Graph, graph};
use super::{Flow, macros, names, parse};
use crate::lang::penrose::values::{self, Analysis, Notation};
use crate::lang::penrose::{Labels, with_macro_notes};
use crate::source::{Hint, Problem, Source};

/// A parsed and analysed text. This takes milliseconds, where a layout takes seconds.
pub struct Study {
    flow: Flow,
    pub graph: Graph,
    pub analysis: Analysis,
}

/// What the layout needs.
pub struct Resolved {
    /// It has no names.
    pub flow: Flow,
    pub labels: Labels,
    pub hints: Vec<Hint>,
}

impl Study {
    pub fn of(source: &Source, max_memory: u64) -> Result<Self, Problem> {
        let flow = parse::parse(source, max_memory)?;
        let graph = graph(&flow, source, None);
        let analysis = values::analyse(&graph.code);
        Ok(Self { flow, graph, analysis })
    }

    /// Turns the names into glyphs, or says which one has no place.
    pub fn resolve(&self, source: &Source, max_memory: u64) -> Result<Resolved, Problem> {
        let Graph { code, macro_uses, name_words } = &self.graph;
        let (depths, labels) = values::resolve_names(code, &self.analysis, macro_uses, *name_words)
            .map_err(|(problem, used_in)| with_macro_notes(problem, source, macro_uses, used_in))?;
        let flow = names::spelled_out(&self.flow, &depths);
        // A deep place takes more glyphs than were counted for it.
        if self.flow.has_names {
            macros::check(&flow, max_memory)?;
        }
        Ok(Resolved {
            flow,
            labels,
            hints: values::hints(source, Notation::Flow, code, &self.analysis),
        })
    }
}
