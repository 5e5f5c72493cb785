//! Finds the state of the stack in each block, by abstract interpretation. A *sweep* runs the blocks in
//! order. At the head of a loop it has to assume a state, and it repeats the loop until that assumption holds
//! for every round. A state lists the values near the top of the stack in *slots*. The values below them are
//! *hidden*, which means that the analysis does not track them.
//!
//! A block starts from the join of the states on the edges that lead forward to it. The state on a back edge
//! is checked against the state that was assumed at the loop's head. If the assumed state does not cover the
//! state on the back edge, the difference is added to the head's [`Widening`], which makes the next
//! assumption more general. The sweep then discards all its results since the head, and resumes there. A
//! widening never shrinks and can only grow a finite number of times, so the analysis ends. Its result is
//! what the last run of each block found.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::analysis::{Analysis, BlockAnalysis, Drift, Formula, Purity};
use super::code::{Code, OpId};
use super::facts::Facts;
use super::interpret::Interpreter;
use super::stack::{Binding, State};
use crate::lang::penrose::effects::{SymbolicStack, Term};
use crate::lang::penrose::logic::BlockId;

/// The budget of work is `LEAST_WORK`, plus `WORK_PER_OP` for each operation and block in the program.
/// Running an operation or visiting a slot counts as one unit of work. When the budget runs out, the analysis
/// starts again with less precision.
const WORK_PER_OP: usize = 48;
const LEAST_WORK: usize = 500_000;

/// If a round of a loop ends with fewer slots than it started with, the next assumption keeps at most half of
/// the slots, or `FEW_SLOTS` if that is more. If it dropped only the slots that one round loses, the loop
/// could be analysed once for each slot.
const FEW_SLOTS: usize = 8;

/// How precise the analysis is. Each level is cheaper than the one before it, and finds out less.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precision {
    Values,
    /// Where paths meet, the analysis keeps the height of the stack but forgets the values on it.
    Heights,
    /// As `Heights`, and every loop is also assumed to change the height, so one sweep is enough.
    Blocks,
}

impl Precision {
    fn reach(self) -> usize {
        if self == Self::Values { 4096 } else { 32 }
    }
}

/// What the back edges of a loop have shown so far about the state at its head.
#[derive(Default)]
struct Widening {
    /// This is `Some` once a round of the loop has been found to change the stack's height. The inner value
    /// is the change, if that is known.
    growth: Option<Option<i64>>,
    most_slots: Option<usize>,
    /// The places on the stack whose values change in the loop. The key is a place's depth, and the facts
    /// hold for every value that has been found there.
    changing: BTreeMap<usize, Facts>,
}

/// The lengths of the analysis's lists before a block was run. `rewind` truncates the lists to them.
#[derive(Clone, Copy, Default)]
struct Mark {
    values: usize,
    links: usize,
    drifts: usize,
}

struct Sweep<'a> {
    code: &'a Code,
    precision: Precision,
    /// How many zeros the stack starts with.
    zeros: usize,
    analysis: Analysis,
    /// For each block, the blocks that have a forward edge to it.
    sources: Vec<Vec<BlockId>>,
    widenings: Vec<Option<Widening>>,
    marks: Vec<Mark>,
    work: usize,
}

pub fn analyse(code: &Code) -> Analysis {
    analyse_on_zeros(code, 0)
}

/// Analyses the code as if the stack started with some zeros. Popping an empty stack also gives 0, so the
/// zeros matter only to `{` and `}`, which move a value from or to the bottom of the stack.
pub fn analyse_on_zeros(code: &Code, zeros: usize) -> Analysis {
    let budget = LEAST_WORK + WORK_PER_OP * (code.ops().count() + code.blocks.len());
    let attempt = |precision, budget| Sweep::new(code, precision, zeros).finish(budget);
    // Flow's names cannot be resolved without the heights of the stack, so the attempt that finds only
    // heights gets a larger budget.
    (attempt(Precision::Values, budget).or_else(|| attempt(Precision::Heights, 8 * budget)))
        .or_else(|| attempt(Precision::Blocks, usize::MAX))
        .expect("a sweep without a budget ends")
}

impl<'a> Sweep<'a> {
    fn new(code: &'a Code, precision: Precision, zeros: usize) -> Self {
        let count = code.blocks.len();
        let mut sources = vec![Vec::new(); count];
        let mut widenings: Vec<_> = (0..count).map(|_| None).collect();
        for (from, block) in code.blocks.iter().enumerate() {
            for &to in block.ways.iter().flatten() {
                if to > from {
                    sources[to].push(from);
                } else {
                    widenings[to] = Some(Widening {
                        growth: (precision == Precision::Blocks).then_some(None),
                        ..Widening::default()
                    });
                }
            }
        }
        let blocks = (0..count).map(|_| BlockAnalysis::default()).collect();
        let values = Vec::with_capacity(code.ops().count());
        let analysis = Analysis { blocks, values, ..Analysis::default() };
        Self {
            code,
            precision,
            zeros,
            analysis,
            sources,
            widenings,
            marks: vec![Mark::default(); count],
            work: 0,
        }
    }

    fn finish(mut self, budget: usize) -> Option<Analysis> {
        let mut block = 0;
        while block < self.code.blocks.len() {
            if block == 0 || !self.sources[block].is_empty() {
                self.run(block, budget)?;
            }
            let heads = self.code.blocks[block].ways.iter().flatten().filter(|to| **to <= block);
            let widened = heads.filter(|head| self.widen(block, **head)).min();
            block = match widened {
                Some(&head) => self.rewind(head),
                None => block + 1,
            };
        }
        Some(self.analysis)
    }

    fn rewind(&mut self, head: BlockId) -> BlockId {
        let Mark { values, links, drifts } = self.marks[head];
        self.analysis.values.truncate(values);
        self.analysis.links.truncate(links);
        self.analysis.drifts.truncate(drifts);
        head
    }

    fn run(&mut self, block: BlockId, budget: usize) -> Option<()> {
        let Analysis { values, links, drifts, blocks, .. } = &mut self.analysis;
        self.marks[block] =
            Mark { values: values.len(), links: links.count(), drifts: drifts.len() };
        let ops = self.code.blocks[block].ops.len();
        let before = Vec::with_capacity(ops);
        let steps = Vec::with_capacity(ops);
        blocks[block] =
            BlockAnalysis { is_reached: true, before, steps, ..BlockAnalysis::default() };
        let state = if block == 0 { State::default() } else { self.join(block) };
        self.analysis.blocks[block].entry = state.clone();
        let mut interpreter = Interpreter {
            code: self.code,
            analysis: &mut self.analysis,
            state,
            at: OpId { block, index: 0 },
            reach: self.precision.reach(),
            work: self.work + 1,
            row_start: 0,
            lowest: 0,
        };
        if block == 0 {
            interpreter.declare_shared();
        }
        for _ in 0..if block == 0 { self.zeros } else { 0 } {
            let zero = interpreter.compute(Term::Number(0.0))?;
            interpreter.push(zero);
        }
        for index in 0..ops {
            interpreter.run(index);
            interpreter.work += 1;
            if interpreter.work > budget {
                return None;
            }
        }
        interpreter.settle();
        self.work = interpreter.work;
        self.analysis.blocks[block].exit = interpreter.state;
        (self.work <= budget).then_some(())
    }

    fn join(&mut self, block: BlockId) -> State {
        let exits: Vec<_> = self.sources[block]
            .iter()
            .map(|from| self.analysis.blocks[*from].exit.clone())
            .collect();
        let widening = self.widenings[block].as_ref();
        let mut state = exits[0].clone();
        if exits.len() == 1 && widening.is_none() {
            return state;
        }
        let start = OpId { block, index: 0 };
        for other in &exits[1..] {
            state.names = common_names(&state.names, &other.names);
        }
        let growth =
            widening.and_then(|widening| widening.growth).map(|growth| Drift::Round(block, growth));
        if let Some(drift) = self.drift_between(block, &exits).or(growth) {
            self.analysis.lose_height(&mut state, drift, start);
        }

        let most_slots = if self.precision == Precision::Values {
            widening.and_then(|own| own.most_slots)
        } else {
            Some(0)
        };
        state.slots.len =
            exits.iter().map(|exit| exit.slots.len).chain(most_slots).min().unwrap_or(0);
        let Analysis { links, values, .. } = &self.analysis;
        let mut changing = widening.map(|widening| widening.changing.clone()).unwrap_or_default();
        changing.retain(|depth, _| *depth < state.slots.len);
        for other in &exits {
            // `Analysis::spills` later has to list the values that become hidden on this edge, so that work
            // is counted here.
            self.work += if other.slots.len > state.slots.len { other.slots.len } else { 0 };
            for (depth, [ours, theirs]) in links.unshared(state.slots, other.slots).enumerate() {
                self.work += 1;
                if ours != theirs {
                    changing.entry(depth).or_insert(values[ours.index()].facts);
                }
            }
        }
        let reached = changing.last_key_value().map_or(0, |(depth, _)| depth + 1);
        for exit in &exits {
            self.work += reached;
            for (depth, value) in links.values(exit.slots).take(reached).enumerate() {
                changing
                    .entry(depth)
                    .and_modify(|facts| *facts = facts.join(values[value.index()].facts));
            }
        }
        let merge =
            |(depth, facts)| (depth, self.analysis.add(Formula::Merge, facts, Purity::Pure, start));
        let merges: Vec<_> = changing.into_iter().map(merge).collect();
        self.analysis.links.replace(&mut state.slots, &merges);
        self.analysis.blocks[block].merges = merges;
        state
    }

    /// The reason why the stack's height is unknown where the paths into `block` meet, or `None` if all of
    /// `exits` have the same height.
    fn drift_between(&self, block: BlockId, exits: &[State]) -> Option<Drift> {
        let first = exits[0].height;
        let other = exits.iter().map(|exit| exit.height).find(|height| *height != first)?;
        match other.above(first) {
            Some(difference) => Some(Drift::Meeting(block, Some(difference.unsigned_abs()))),
            // The height was already lost on one of the edges, so report that earlier cause.
            None => self.analysis.drift(other.base.max(first.base)),
        }
    }

    /// Checks the back edge from the block `from` to `head`, and returns whether the head has to be run
    /// again.
    fn widen(&mut self, from: BlockId, head: BlockId) -> bool {
        let Analysis { blocks, links, values, .. } = &self.analysis;
        let entry = &blocks[head].entry;
        let exit = &blocks[from].exit;
        let widening = self.widenings[head].get_or_insert_default();
        let mut has_grown = false;
        if widening.growth.is_none() && exit.height != entry.height {
            widening.growth = Some(exit.height.above(entry.height));
            has_grown = true;
        }
        if exit.slots.len < entry.slots.len {
            let halved = (entry.slots.len / 2).max(FEW_SLOTS);
            widening.most_slots = Some(exit.slots.len.min(halved));
            return true;
        }
        for (depth, [assumed, found]) in links.unshared(entry.slots, exit.slots).enumerate() {
            self.work += 1;
            let facts = values[assumed.index()].facts;
            let is_merge = blocks[head].merges.binary_search(&(depth, assumed)).is_ok();
            let joined = facts.join(values[found.index()].facts);
            if assumed != found && !(is_merge && joined == facts) {
                widening.changing.insert(depth, joined);
                has_grown = true;
            }
        }
        has_grown
    }
}

/// The names that are valid on both edges. A name that is no longer valid on one of the two edges is dropped.
fn common_names(ours: &Rc<[Binding]>, theirs: &Rc<[Binding]>) -> Rc<[Binding]> {
    if Rc::ptr_eq(ours, theirs) || ours.is_empty() {
        return ours.clone();
    }
    let key = |binding: &Binding| (binding.offset, binding.given_by);
    let is_shared = |own: &&Binding| theirs.binary_search_by_key(&key(own), key).is_ok();
    ours.iter().filter(is_shared).cloned().collect()
}
