//! The stack at a point as a person is shown it: a list of places, each with what is known of it.

use std::fmt;
use std::rc::Rc;

use super::analysis::{Analysis, Formula};
use super::code::{Action, OpId};
use super::facts::Sort;
use super::fixpoint::analyse;
use super::from_tiles::code_of;
use super::stack::{State, ValueId};
use crate::lang::penrose::{Program, Value};
use crate::source::Span;
use crate::source::words::{printable, shorten};

/// The most places that are listed. Of a higher stack, only the top is shown.
const MOST_PLACES: usize = 32;

/// How many characters of a constant string are shown.
const TEXT_ROOM: usize = 12;

/// What holds of one place on every run.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub name: Option<Rc<str>>,
    pub sort: Sort,
    /// The value as it is shown, such as `2.5` or `'text'`, if it is constant.
    pub constant: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stack {
    /// The topmost places, the lowest first. The last one corresponds to the top of the stack in a run.
    pub places: Vec<Place>,
    /// How many more places lie under the listed ones, or `None` if the height is not known.
    pub below: Option<usize>,
    /// Every name that holds here, with how far below the top its place is. The lowest comes first.
    pub names: Vec<(Rc<str>, usize)>,
}

impl Place {
    fn of(analysis: &Analysis, value: Option<ValueId>) -> Self {
        let Some(value) = value.map(|value| &analysis[value]) else {
            return Self { name: None, sort: Sort::Either, constant: None };
        };
        let constant = match &value.formula {
            Formula::Text(text) => Some(format!("'{}'", printable(&shorten(text, TEXT_ROOM)))),
            _ => value.facts.constant().map(|number| Value::Number(number).summary(TEXT_ROOM)),
        };
        Self { name: None, sort: value.facts.sort, constant }
    }

    fn join(&mut self, other: &Self) {
        self.name.take_if(|name| Some(&*name) != other.name.as_ref());
        self.constant.take_if(|constant| Some(&*constant) != other.constant.as_ref());
        if self.sort != other.sort {
            self.sort = Sort::Either;
        }
    }
}

impl Stack {
    /// What holds at all of these points, with the stacks aligned at the top. `None` if no points are given.
    pub fn at(analysis: &Analysis, points: impl IntoIterator<Item = OpId>) -> Option<Self> {
        let stacks = points.into_iter().map(|point| Self::of(analysis, analysis.state_at(point)));
        stacks.reduce(Self::join)
    }

    fn of(analysis: &Analysis, state: &State) -> Self {
        let names = visible_names(state);
        let height = state.height.exact();
        let deepest_name = names.first().map_or(0, |(_, depth)| depth + 1);
        let count = height.unwrap_or(state.slots.len.max(deepest_name)).min(MOST_PLACES);
        let mut values = analysis.links.values(state.slots);
        let mut places: Vec<_> = (0..count).map(|_| Place::of(analysis, values.next())).collect();
        for (name, depth) in names.iter().filter(|(_, depth)| *depth < count) {
            places[*depth].name = Some(name.clone());
        }
        places.reverse();
        Self { places, below: height.map(|height| height - count), names }
    }

    /// As if the places at these depths were not there.
    pub fn without(mut self, depths: &[usize]) -> Self {
        let mut depth = self.places.len();
        let unlisted = depths.iter().filter(|own| **own >= depth).count();
        self.below = self.below.map(|below| below.saturating_sub(unlisted));
        self.places.retain(|_| {
            depth -= 1;
            !depths.contains(&depth)
        });
        for (_, depth) in &mut self.names {
            *depth -= depths.iter().filter(|own| **own < *depth).count();
        }
        self
    }

    /// What holds of both, aligned at the top.
    pub fn join(mut self, other: Self) -> Self {
        let is_as_high = self.below == other.below && self.places.len() == other.places.len();
        self.below = self.below.filter(|_| is_as_high);
        self.places.drain(..self.places.len().saturating_sub(other.places.len()));
        for (ours, theirs) in self.places.iter_mut().rev().zip(other.places.iter().rev()) {
            ours.join(theirs);
        }
        if self.names != other.names {
            self.names.retain(|named| other.names.contains(named));
        }
        self
    }
}

/// The names with their depths, leaving out each name that is shadowed by an inner one.
fn visible_names(state: &State) -> Vec<(Rc<str>, usize)> {
    let mut names: Vec<_> = state.names.iter().collect();
    names.sort_by_key(|binding| (&binding.name, std::cmp::Reverse(binding.given_by)));
    names.dedup_by_key(|binding| &binding.name);
    names.sort_by_key(|binding| (binding.offset, binding.given_by));
    names.iter().map(|binding| (binding.name.clone(), state.depth_of(binding))).collect()
}

/// `a`, `a=5`, `5`, `number`, `array`, or `?` if nothing is known.
impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.name, &self.constant, self.sort) {
            (Some(name), Some(constant), _) => write!(out, "{name}={constant}"),
            (Some(name), None, _) => out.write_str(name),
            (None, Some(constant), _) => out.write_str(constant),
            (None, None, Sort::Number) => out.write_str("number"),
            (None, None, Sort::Array) => out.write_str("array"),
            (None, None, Sort::Either) => out.write_str("?"),
        }
    }
}

/// `[a b 5]`, with the top on the right. It starts with `…` unless the bottom is shown.
impl fmt::Display for Stack {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_more = self.below != Some(0);
        let places = self.places.iter().map(Place::to_string);
        // Unknown places right after the `…` would add nothing to it.
        let shown = places.skip_while(|place| has_more && place == "?");
        let places: Vec<_> = has_more.then(|| "…".into()).into_iter().chain(shown).collect();
        write!(out, "[{}]", places.join(" "))
    }
}

/// The stack around each glyph of a hand-placed program.
pub struct TileStacks {
    analysis: Analysis,
    /// Pairs of a glyph's span and an operation that the glyph is part of.
    parts: Vec<(Span, OpId)>,
}

impl TileStacks {
    pub fn of(program: &Program) -> Self {
        let code = code_of(program);
        let analysis = analyse(&code);
        let mut parts = Vec::new();
        for id in analysis.ops().filter(|id| code.op(*id).action != Action::Sprawling) {
            let visits = &code.logic.blocks[id.block].visits[code.op(id).visits.clone()];
            parts.extend(visits.iter().map(|visit| (program.glyphs[visit.glyph].span, id)));
        }
        Self { analysis, parts }
    }

    /// The stacks before and after the operation that includes the glyph at `offset`. They hold on every path
    /// to that glyph.
    pub fn around(&self, offset: u32) -> [Option<Stack>; 2] {
        let ops = self.parts.iter().filter(|(span, _)| span.contains(offset)).map(|(_, op)| *op);
        let next = |op: OpId| OpId { index: op.index + 1, ..op };
        [Stack::at(&self.analysis, ops.clone()), Stack::at(&self.analysis, ops.map(next))]
    }
}
