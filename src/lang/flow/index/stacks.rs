//! The stack at each word of a flow text.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::recovery::RecoveredText;
use crate::lang::flow::expand::expand;
use crate::lang::flow::form::Form;
use crate::lang::flow::graph::graph;
use crate::lang::flow::parse;
use crate::lang::flow::sharing::{self, OuterNames};
use crate::lang::flow::syntax::Flow;
use crate::lang::flow::trail::{Edge, Trail};
use crate::lang::penrose::values::{Action, Analysis, Code, OpId, Stack, analyse};
use crate::lang::penrose::{NodeId, Origins, Part};
use crate::source::{Source, Span};

/// The parser finds one fault at a time in the use of macros. After so many, nothing is known.
const MOST_ATTEMPTS: usize = 8;

/// A word of a function, the name of the main program that it uses, and a node that gives that name.
type SharedUse = (OpId, Rc<str>, NodeId);

pub struct Stacks {
    pub code: Code,
    pub origins: Origins,
    pub analysis: Analysis,
    pub shared: Vec<SharedUse>,
    /// In the order of the text.
    edges: Vec<Edge>,
}

impl Stacks {
    /// `recovered` is that of `text`.
    pub fn of(text: &str, recovered: &RecoveredText, max_memory: u64) -> Option<Self> {
        let (source, flow) = nearest_program(text, recovered, max_memory)?;
        let mut form = expand(&flow, &source);
        let mut trail = Trail::default();
        let code = graph(&form, &source, Some(&mut trail));
        let mut edges = trail.edges;
        edges.retain(|edge| edge.word.range().end <= text.len());
        edges.sort_by_key(|edge| edge.word.start);
        let analysis = analyse(&code);
        let shared = shared_uses(&mut form, &source, &code, &analysis);
        Some(Self { analysis, shared, code, origins: form.origins, edges })
    }

    /// Before and after the word at `offset`. With `uses`, the offsets of the macros' uses that lead
    /// there from the outermost in, it is that one expansion; without, what holds in all of them.
    pub fn around(&self, offset: u32, uses: Option<&[u32]>) -> [Option<Stack>; 2] {
        let start = self.edges.partition_point(|edge| edge.word.end <= offset);
        let edges = self.edges[start..].iter().take_while(|edge| edge.word.contains(offset));
        let edges = edges.filter(|edge| uses.is_none_or(|uses| self.is_use(edge.used_in, uses)));
        [false, true].map(|is_after| {
            let side = edges.clone().filter(|edge| edge.is_after == is_after);
            side.filter_map(|edge| edge.position.stack(&self.analysis)).reduce(Stack::join)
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

/// Also notes in the form's origins what each call shares, as far as the program is valid.
fn shared_uses(
    form: &mut Form,
    source: &Source,
    code: &Code,
    analysis: &Analysis,
) -> Vec<SharedUse> {
    let outer = OuterNames::of(form, source);
    let origins = &mut form.origins;
    let mut uses = Vec::from_iter(analysis.ops().filter_map(|id| {
        let op = code.op(id);
        let (Action::Load(name) | Action::Store(name)) = &op.action else { return None };
        let giver = outer.giver(origins, op.node?, name)?;
        analysis.before(id).binding_of(name).is_none().then(|| (id, name.clone(), giver))
    }));
    let ops = Vec::from_iter(uses.iter().map(|(id, ..)| *id));
    if sharing::resolve(code, analysis, (&outer, &ops), origins).is_err() {
        return uses;
    }
    // A call may find the name on a place that was given it after the definition.
    let by_shared = FxHashMap::from_iter(uses.iter().filter_map(|(id, name, _)| {
        match origins.part_of(code.op(*id).node)? {
            Part::LoadShared(shared) | Part::StoreShared(shared) => {
                Some((shared, (*id, name.clone())))
            }
            _ => None,
        }
    }));
    for at in analysis.ops() {
        let Action::Call(call) = code.op(at).action else { continue };
        let state = analysis.before(at);
        for (shared, depth) in &origins.functions.calls[call].shared {
            let (id, name) = &by_shared[shared];
            let found =
                state.names.iter().filter(|own| own.name == *name && state.depth_of(own) == *depth);
            let givers = found.filter_map(|binding| code.op(binding.given_by).node);
            uses.extend(givers.map(|giver| (*id, name.clone(), giver)));
        }
    }
    uses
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
