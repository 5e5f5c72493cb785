//! The stack at each word of a flow text.

use super::recovery::RecoveredText;
use crate::lang::flow::expand::expand;
use crate::lang::flow::graph::graph;
use crate::lang::flow::parse;
use crate::lang::flow::syntax::Flow;
use crate::lang::flow::trail::{Edge, Trail};
use crate::lang::penrose::values::{Analysis, Code, Stack, analyse};
use crate::lang::penrose::{NodeId, Origins};
use crate::source::{Source, Span};

/// The parser finds one fault at a time in the use of macros. After so many, nothing is known.
const MOST_ATTEMPTS: usize = 8;

pub struct Stacks {
    pub code: Code,
    origins: Origins,
    pub analysis: Analysis,
    /// In the order of the text.
    edges: Vec<Edge>,
}

impl Stacks {
    /// `recovered` is that of `text`.
    pub fn of(text: &str, recovered: &RecoveredText, max_memory: u64) -> Option<Self> {
        let (source, flow) = nearest_program(text, recovered, max_memory)?;
        let form = expand(&flow, &source);
        let mut trail = Trail::default();
        let code = graph(&form, &source, Some(&mut trail));
        let mut edges = trail.edges;
        edges.retain(|edge| edge.word.range().end <= text.len());
        edges.sort_by_key(|edge| edge.word.start);
        Some(Self { analysis: analyse(&code), code, origins: form.origins, edges })
    }

    /// Before and after the word at `offset`. With `uses`, the offsets of the macros' uses that lead
    /// there from the outermost in, it is that one expansion; without, what holds in all of them.
    pub fn around(&self, offset: u32, uses: Option<&[u32]>) -> [Option<Stack>; 2] {
        let start = self.edges.partition_point(|edge| edge.word.end <= offset);
        let edges = self.edges[start..].iter().take_while(|edge| edge.word.contains(offset));
        let edges = edges.filter(|edge| uses.is_none_or(|uses| self.is_use(edge.used_in, uses)));
        [false, true].map(|is_after| {
            let side = edges.clone().filter(|edge| edge.is_after == is_after);
            Stack::at(&self.analysis, side.map(|edge| edge.point))
        })
    }

    /// The last word that a path leads to and that ends at or before `offset`.
    pub fn word_before(&self, offset: u32) -> Option<Span> {
        let count = self.edges.partition_point(|edge| edge.word.end <= offset);
        self.edges[..count].last().map(|edge| edge.word)
    }

    fn is_use(&self, used_in: Option<NodeId>, uses: &[u32]) -> bool {
        let outwards = self.origins.outwards_from(used_in);
        outwards.map(|used| self.origins[used].span.start).eq(uses.iter().rev().copied())
    }
}

/// Leaves out what the parser still refuses, such as a recursive use or a `@break` without a loop.
fn nearest_program(
    text: &str,
    recovered: &RecoveredText,
    max_memory: u64,
) -> Option<(Source, Flow)> {
    let mut rejected = Vec::new();
    let mut mended = None;
    let mut tries_unused = true;
    for _ in 0..MOST_ATTEMPTS {
        let recovered = mended.as_ref().unwrap_or(recovered);
        let unused = if tries_unused { recovered.unused_macros() } else { Vec::new() };
        let source = Source::new("", &unused.iter().fold(recovered.text.clone(), with_trial));
        match parse::parse(&source, max_memory) {
            Ok(mut flow) => {
                // The trials come first, since the program may never end.
                flow.main.rotate_right(NODES_PER_TRIAL * unused.len());
                return Some((source, flow));
            }
            Err(problem) => match problem.span().filter(|span| span.range().end <= text.len()) {
                Some(span) => {
                    rejected.push(span);
                    mended = Some(RecoveredText::of(text, &rejected));
                }
                None if tries_unused => tries_unused = false,
                None => return None,
            },
        }
    }
    None
}

/// The `n` and the `@if`.
const NODES_PER_TRIAL: usize = 2;

/// Adds a path that uses a macro and then halts. Unwrapping a line makes the stack unknown for it.
fn with_trial(text: String, name: &&str) -> String {
    text + " n @if @loop l u " + name + " @break @end ; @end"
}
