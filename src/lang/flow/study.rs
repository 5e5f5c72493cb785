//! A flow program with all that is known of it before it is laid out.

use rustc_hash::FxHashMap;

use super::expand::expand;
use super::form::Form;
use super::graph::graph;
use super::itinerary::Itinerary;
use super::sharing::{self, Needs, OuterNames};
use super::trail::Trail;
use super::{frames, parse, spell};
use crate::lang::penrose::values::{self, Analysis, Code, Notation};
use crate::lang::penrose::{Glyph, NodeId, Part};
use crate::source::{Help, Hint, Problem, Source, Span};

/// So many runs of digits are tried as the cause of an error, since each try analyses the program again.
const MOST_SUSPECTS: usize = 4;

/// What [`spell::spell`] needs: the depths by node, and the needs by function.
type Resolved = (FxHashMap<NodeId, usize>, Vec<Needs>);

/// A parsed, expanded and analysed text. This takes milliseconds, where a layout can take seconds.
pub struct Study {
    /// Its names have been given their glyphs.
    pub form: Form,
    code: Code,
    pub analysis: Analysis,
    trail: Option<Trail>,
}

impl Study {
    pub fn of(source: &Source, max_memory: u64) -> Result<Self, Problem> {
        Self::analysed(source, max_memory, None)?.with_names(source, max_memory)
    }

    /// Like [`of`](Self::of), and ready to give an [`itinerary`](Self::itinerary).
    pub fn for_debugger(source: &Source, max_memory: u64) -> Result<Self, Problem> {
        Self::analysed(source, max_memory, Some(Trail::default()))?.with_names(source, max_memory)
    }

    pub fn hints(&self, source: &Source) -> Vec<Hint> {
        values::hints(source, Notation::Flow, &self.code, &self.analysis)
    }

    /// `glyphs` are those of the program's layout.
    pub fn itinerary<'a>(&self, glyphs: impl Iterator<Item = &'a Glyph>) -> Option<Itinerary> {
        Some(Itinerary::new(self.trail.as_ref()?, &self.form, &self.code, &self.analysis, glyphs))
    }

    fn analysed(
        source: &Source,
        max_memory: u64,
        mut trail: Option<Trail>,
    ) -> Result<Self, Problem> {
        let form = expand(&parse::parse(source, max_memory)?, source);
        let code = graph(&form, source, trail.as_mut());
        Ok(Self { analysis: values::analyse(&code), form, code, trail })
    }

    /// Turns the names into glyphs, or says which one has no place.
    fn with_names(mut self, source: &Source, max_memory: u64) -> Result<Self, Problem> {
        if !self.form.has_names {
            return Ok(self);
        }
        let (depths, needs) = self.resolve(source).map_err(|(problem, node)| {
            let problem = self.form.origins.with_notes(problem, source, node);
            self.blame_digits(problem, source, max_memory)
        })?;
        spell::spell(&mut self.form, &depths, &needs, max_memory)?;
        Ok(self)
    }

    /// An error comes with the node that it is about.
    fn resolve(&mut self, source: &Source) -> Result<Resolved, (Problem, Option<NodeId>)> {
        let Self { form, code, analysis, .. } = self;
        let outer = OuterNames::of(form, source);
        let origins = &mut form.origins;
        let is_shared = |user, name: &str| outer.giver(origins, user, name).is_some();
        // A word that breaks its frame also ends names, so it is the better one to blame.
        let mut depths = frames::check(code, analysis, origins, source)?;
        let names = values::resolve_names(code, analysis, is_shared)?;
        for (&node, &dropped) in &depths {
            if let Some(Part::Return(function, _)) = origins[node].part {
                origins.set_part(node, Part::Return(function, dropped));
            }
        }
        depths.extend(names.depths);
        origins.labels = names.labels;
        Ok((depths, sharing::resolve(code, analysis, (&outer, &names.shared), origins)?))
    }

    /// `10` pushes two values, and the one too many can set a name adrift far away. If writing
    /// `@10` for such digits mends the error about a name, this says so in place of its other advice.
    fn blame_digits(&self, problem: Problem, source: &Source, max_memory: u64) -> Problem {
        let Some(place) = problem.span() else { return problem };
        let mut suspects = values::digits_like_numbers(&self.code);
        suspects.sort_by_key(|digits| digits.start.abs_diff(place.start));
        suspects.dedup();
        suspects.truncate(MOST_SUSPECTS);
        let is_mended_by = |changed: &[Span]| {
            let mut text = source.text().to_owned();
            let mut starts = Vec::from_iter(changed.iter().map(|digits| digits.range().start));
            starts.sort();
            starts.iter().rev().for_each(|start| text.insert(*start, '@'));
            let changed = Source::new("", &text);
            Self::analysed(&changed, max_memory, None)
                .is_ok_and(|mut study| study.resolve(&changed).is_ok())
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
