//! A flow program with all that is known of it before it is laid out.

use super::graph::{Graph, graph};
use super::{Flow, macros, names, parse};
use crate::lang::penrose::values::{self, Analysis, Notation};
use crate::lang::penrose::{Labels, with_macro_notes};
use crate::source::{Help, Hint, Problem, Source, Span};

/// So many runs of digits are tried as the cause of an error, since each try analyses the program again.
const MOST_SUSPECTS: usize = 4;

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
            .map_err(|(problem, used_in)| {
                let problem = with_macro_notes(problem, source, macro_uses, used_in);
                self.blame_digits(problem, source, max_memory)
            })?;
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

    /// `10` pushes two values, and the one too many can set a name adrift far away. If writing
    /// `@10` for such digits mends the error about a name, this says so in place of its other advice.
    fn blame_digits(&self, problem: Problem, source: &Source, max_memory: u64) -> Problem {
        let Some(place) = problem.span() else { return problem };
        let mut suspects = values::digits_like_numbers(&self.graph.code);
        suspects.sort_by_key(|digits| digits.start.abs_diff(place.start));
        suspects.dedup();
        suspects.truncate(MOST_SUSPECTS);
        let is_mended_by = |changed: &[Span]| {
            let mut text = source.text().to_owned();
            let mut starts = Vec::from_iter(changed.iter().map(|digits| digits.range().start));
            starts.sort();
            starts.iter().rev().for_each(|start| text.insert(*start, '@'));
            Self::of(&Source::new("", &text), max_memory).is_ok_and(|study| {
                let Graph { code, macro_uses, name_words } = &study.graph;
                values::resolve_names(code, &study.analysis, macro_uses, *name_words).is_ok()
            })
        };
        // The same slip is often made more than once.
        let mut choices = suspects.chunks(1).chain((suspects.len() > 1).then_some(&suspects[..]));
        let Some(&[digits, ..]) = choices.find(|changed| is_mended_by(changed)) else {
            return problem;
        };
        let number = format!("@{}", source.slice(digits));
        let help = Help::new(format!("for one number write `{number}`")).replacing(digits, number);
        let cause = format!("this pushes {} digits, one at a time", digits.range().len());
        problem.note(cause, digits).help(help)
    }
}
