//! Proves that two programs do the same on every input.
//!
//! Their graphs have to have the same shape, and each pair of blocks has to have the same *effects* in the same
//! order: reads, writes, uses of the real stack, and computations that may fault. The values that go into
//! those effects, into tests and onto the final stack have to be *congruent*, as in global value numbering.
//! Two values are congruent if they have the same formula and their operands are congruent. A pair of merges
//! is assumed to be congruent while its arguments are checked, which is what carries the proof through loops.
//!
//! Nothing here depends on how statements are printed, since the text leaves out the final stack, the dialect
//! and the order of two faults.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Analysis, Formula, Purity, Step};
use super::code::{Action, Code};
use super::fixpoint::analyse;
use super::stack::ValueId;
use crate::lang::penrose::Instruction;
use crate::lang::penrose::effects::Term;
use crate::lang::penrose::logic::BlockId;

/// Whether both programs surely write the same, and either fault alike or end with the same stack. `false`
/// only means that there is no proof.
pub fn are_congruent(codes: [&Code; 2]) -> bool {
    // The content of a sprawling string is not analysed, and an unclosed one can fault in two ways.
    let is_opaque = |code: &&Code| {
        code.ops().any(|op| matches!(op.action, Action::Sprawling | Action::Unclosed))
    };
    if codes.iter().any(is_opaque) {
        return false;
    }
    let analyses = codes.map(analyse);
    let mut proof = Proof {
        codes,
        analyses: analyses.each_ref(),
        has_one_dialect: codes[0].dialect == codes[1].dialect,
        partners: Default::default(),
        edges_into: FxHashMap::default(),
        effects: FxHashSet::default(),
        obligations: Vec::new(),
    };
    proof.pair_blocks().and_then(|()| proof.discharge()).is_some()
}

struct Proof<'a> {
    codes: [&'a Code; 2],
    analyses: [&'a Analysis; 2],
    has_one_dialect: bool,
    /// For each program, the block of the other program that each of its blocks is paired with.
    partners: [FxHashMap<BlockId, BlockId>; 2],
    /// For each pair of blocks, the pairs of blocks that lead to it.
    edges_into: FxHashMap<[BlockId; 2], Vec<[BlockId; 2]>>,
    /// The pairs of impure values that are computed at the same moment.
    effects: FxHashSet<[ValueId; 2]>,
    /// The pairs of values that still have to be shown congruent.
    obligations: Vec<[ValueId; 2]>,
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

impl Proof<'_> {
    fn pair_blocks(&mut self) -> Option<()> {
        let mut pending = vec![[0, 0]];
        while let Some(pair @ [old, new]) = pending.pop() {
            match [self.partners[0].insert(old, new), self.partners[1].insert(new, old)] {
                [None, None] => {}
                known if known == [Some(new), Some(old)] => continue,
                _ => return None,
            }
            self.pair_effects(pair)?;
            let blocks = [0, 1].map(|side| &self.analyses[side].blocks[pair[side]]);
            self.oblige(blocks.map(|block| Vec::from_iter(block.test)))?;
            // A halt and a path that runs off the tiles are both normal ends.
            let ways = [0, 1].map(|side| match &self.codes[side].blocks[pair[side]].ways[..] {
                [] => &[None],
                ways => ways,
            });
            require(ways[0].len() == ways[1].len())?;
            for targets in ways[0].iter().zip(ways[1]) {
                let left_behind = match targets {
                    (None, None) => [0, 1].map(|side| {
                        self.analyses[side].links.values(blocks[side].exit.slots).collect()
                    }),
                    (&Some(old), &Some(new)) => {
                        let next = [old, new];
                        pending.push(next);
                        self.edges_into.entry(next).or_default().push(pair);
                        [0, 1].map(|side| self.analyses[side].spills(pair[side], next[side]))
                    }
                    _ => return None,
                };
                self.oblige(left_behind)?;
            }
        }
        Some(())
    }

    fn pair_effects(&mut self, pair: [BlockId; 2]) -> Option<()> {
        let [old, new] = [0, 1].map(|side| {
            let analysis = self.analyses[side];
            let steps = analysis.blocks[pair[side]].steps.iter().map(|(_, step)| step);
            Vec::from_iter(steps.filter(|step| match step {
                Step::Compute(value) => analysis[*value].purity != Purity::Pure,
                Step::Halt | Step::RowStart => false,
                _ => true,
            }))
        });
        require(old.len() == new.len())?;
        old.into_iter().zip(new).try_for_each(|steps| match steps {
            (Step::Compute(old), Step::Compute(new)) => {
                self.effects.insert([*old, *new]);
                self.oblige([vec![*old], vec![*new]])
            }
            (Step::Write(old_glyph, old), Step::Write(new_glyph, new)) => {
                let writes_number =
                    [old_glyph, new_glyph].map(|glyph| *glyph == Instruction::WriteNumber);
                require(writes_number[0] == writes_number[1])?;
                require(self.has_one_dialect || !writes_number[0])?;
                match [literal(self.analyses[0], *old), literal(self.analyses[1], *new)] {
                    [Some(old), Some(new)] => require(old == new),
                    _ => self.oblige([vec![*old], vec![*new]]),
                }
            }
            (Step::Push(old), Step::Push(new)) => self.oblige([old.clone(), new.clone()]),
            (Step::Glyph(old), Step::Glyph(new)) => require(old == new && self.has_one_dialect),
            _ => None,
        })
    }

    fn oblige(&mut self, [old, new]: [Vec<ValueId>; 2]) -> Option<()> {
        require(old.len() == new.len())?;
        self.obligations.extend(old.into_iter().zip(new).map(<[ValueId; 2]>::from));
        Some(())
    }

    fn discharge(&mut self) -> Option<()> {
        let arguments = [0, 1].map(|side| {
            let analysis = self.analyses[side];
            let edges = analysis.edges(self.codes[side]);
            FxHashMap::from_iter(edges.flat_map(|(from, to)| {
                let arguments = analysis.arguments(from, to).into_iter();
                arguments.map(move |(merge, argument)| ((from, merge), argument))
            }))
        });
        let mut assumed = FxHashSet::default();
        while let Some(pair) = self.obligations.pop() {
            if !assumed.insert(pair) {
                continue;
            }
            let values = [0, 1].map(|side| &self.analyses[side][pair[side]]);
            let is_pure = values.iter().all(|value| value.purity == Purity::Pure);
            require(is_pure || self.effects.contains(&pair))?;
            let [old, new] = values.map(|value| shape_of(&value.formula));
            require(old == new)?;
            if old == Formula::Merge {
                for from in self.edges_into.get(&values.map(|value| value.made_by.block))? {
                    let [old, new] =
                        [0, 1].map(|side| arguments[side].get(&(from[side], pair[side])));
                    self.obligations.push([*old?, *new?]);
                }
            }
            let operands =
                values.map(|value| Vec::from_iter(value.formula.operands().into_iter().copied()));
            // The dialects agree on arithmetic only where it has no arrays.
            if !self.has_one_dialect && matches!(old, Formula::Term(Term::Binary(..))) {
                require(operands[0].iter().all(|value| self.analyses[0][*value].is_number()))?;
            }
            self.oblige(operands)?;
        }
        Some(())
    }
}

/// The numbers in a literal. A write gives the same output whether they are in a string, an array or alone.
fn literal(analysis: &Analysis, value: ValueId) -> Option<Vec<f64>> {
    let number = |value: &ValueId| match shape_of(&analysis[*value].formula) {
        Formula::Term(Term::Number(number)) => Some(number),
        _ => None,
    };
    match &analysis[value].formula {
        Formula::Text(text) => Some(text.chars().map(|it| u32::from(it).into()).collect()),
        Formula::Term(Term::Array(items)) => items.iter().map(number).collect(),
        _ => Some(vec![number(&value)?]),
    }
}

/// A formula without its operands, and with a character as the number that it is.
fn shape_of(formula: &Formula<ValueId>) -> Formula<()> {
    match formula {
        Formula::Character(character) => Formula::Term(Term::Number(u32::from(*character).into())),
        other => other.map(|_| ()),
    }
}
