//! A program's statements in the order of their text, each with its place in the graph.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::meetings::meetings;
use crate::lang::penrose::Program;
use crate::lang::penrose::logic::{BlockId, Duty, Logic, LoopId};
use crate::lang::penrose::values::{Choice, Line, LineRole, OpId, Statements};
use crate::source::Problem;

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Within,
    /// The sentence is the test of the block's fork. `yes` is the way that is taken when the test holds.
    Fork {
        yes: usize,
    },
    /// The sentence is on this way out of the block's fork.
    Arm(usize),
}

/// The text of one label. The number that the label shows is the sentence's index plus 1.
pub struct Sentence {
    pub text: String,
    /// An index into the statements' lines. All parts of `x if test else y` have the line of the whole
    /// statement.
    pub line: usize,
    pub block: BlockId,
    pub place: Place,
    /// The visits of the block that compute the sentence. The range may be empty.
    pub visits: Range<usize>,
}

pub struct Script {
    pub statements: Statements,
    pub sentences: Vec<Sentence>,
    /// For each block with a fork, the index of the sentence that is the fork's test.
    pub tests: FxHashMap<BlockId, usize>,
    /// For each loop with a test before its body, the block of that test and the way that leads into the
    /// body.
    pub loop_tests: FxHashMap<LoopId, (BlockId, usize)>,
}

impl Script {
    pub fn of(program: &Program) -> Result<Self, Problem> {
        Statements::of(program).map(Self::new)
    }

    pub fn new(statements: Statements) -> Self {
        let mut script = Self {
            statements,
            sentences: Vec::new(),
            tests: FxHashMap::default(),
            loop_tests: FxHashMap::default(),
        };
        script.add_sentences();
        script.find_loop_tests();
        script
    }

    pub fn logic(&self) -> &Logic {
        &self.statements.code.logic
    }

    fn add_sentences(&mut self) {
        let lines = std::mem::take(&mut self.statements.lines);
        let arm_ends = ends_of_bodies(&lines);
        let mut choosers = self.forks_of_choices(&lines);
        let meetings = FxHashMap::from_iter(meetings(self.logic()));
        for (index, line) in lines.iter().enumerate() {
            let Some(at) = line.at.filter(|_| line.role != LineRole::Structure) else { continue };
            let block = at.block;
            let fork_of = |choice: &Choice| choosers.get_mut(&choice.test.index())?.pop();
            let forks = Vec::from_iter(line.choices.iter().map(fork_of));
            // A statement that only chooses is split into one statement on each arm. That is done only if
            // nothing else happens between the arms and the statement.
            let is_split = line.choices.iter().any(|choice| choice.arms != [None, None])
                && forks.iter().all(Option::is_some)
                && forks[0] == meetings.get(&block).map(|forks| forks[0])
                && self.sentences.last().is_none_or(|last| last.block < block);
            for (choice, fork) in line.choices.iter().zip(forks) {
                fork.into_iter().for_each(|fork| self.add_choice(index, choice, fork, is_split));
            }
            let earlier_test = self.tests.get(&block).map(|test| &self.sentences[*test]);
            let (text, place) = match (&line.role, earlier_test) {
                _ if is_split => continue,
                (LineRole::Test { test, is_negated }, _) => {
                    let yes = usize::from(*is_negated);
                    self.tests.insert(block, self.sentences.len());
                    self.loop_tests.extend(line.opens.map(|id| (id, (block, yes))));
                    (test, Place::Fork { yes })
                }
                (_, Some(&Sentence { place: Place::Fork { yes }, line: test, .. }))
                    if at.index >= self.statements.code.blocks[block].ops.len() =>
                {
                    (&line.text, Place::Arm(if index < arm_ends[test] { yes } else { 1 - yes }))
                }
                _ => (&line.text, Place::Within),
            };
            let visits = self.visits_of(line, at);
            self.sentences.push(Sentence { text: text.clone(), line: index, block, place, visits });
        }
        self.statements.lines = lines;
    }

    /// Adds the tests of `while 1` loops to `loop_tests`. A loop's first test counts if it can end the loop
    /// and more statements of the loop follow it.
    fn find_loop_tests(&mut self) {
        let Logic { blocks, loops, .. } = &self.statements.code.logic;
        let mut last_sentences = vec![0; loops.len()];
        let mut first_tests = vec![None; loops.len()];
        for (index, sentence) in self.sentences.iter().enumerate() {
            let Some(id) = loops.around(sentence.block) else { continue };
            match sentence.place {
                Place::Fork { .. } => _ = first_tests[id].get_or_insert(index),
                Place::Arm(way)
                    if loops
                        .left(sentence.block, blocks[sentence.block].ways[way].to)
                        .next()
                        .is_some() =>
                {
                    continue;
                }
                _ => {}
            }
            last_sentences[id] = index;
        }
        for id in (0..loops.len()).rev() {
            if let Some(parent) = loops[id].parent {
                last_sentences[parent] = last_sentences[parent].max(last_sentences[id]);
            }
            let Some(test) = first_tests[id].filter(|test| *test < last_sentences[id]) else {
                continue;
            };
            let block = self.sentences[test].block;
            let leaves =
                [0, 1].map(|way| loops.left(block, blocks[block].ways[way].to).next().is_some());
            if leaves[0] != leaves[1] {
                self.loop_tests.entry(id).or_insert((block, usize::from(leaves[0])));
            }
        }
    }

    fn add_choice(&mut self, line: usize, choice: &Choice, fork: BlockId, is_split: bool) {
        let blocks = &self.statements.code.logic.blocks;
        let end = blocks[fork].visits.len();
        self.tests.insert(fork, self.sentences.len());
        let mut add = |text: &String, block, place, visits| {
            self.sentences.push(Sentence { text: text.clone(), line, block, place, visits });
        };
        add(&choice.asked, fork, Place::Fork { yes: 0 }, end - 1..end);
        for (way, text) in choice.arms.iter().enumerate().filter(|_| is_split) {
            match (text, blocks[fork].ways[way].to.filter(|to| blocks[*to].sources.len() == 1)) {
                (Some(text), Some(arm)) => {
                    add(text, arm, Place::Within, 0..blocks[arm].visits.len())
                }
                (Some(text), None) => add(text, fork, Place::Arm(way), end..end),
                (None, _) => {}
            }
        }
    }

    /// The forks that have no line of their own, grouped by the value that they test. Each group has its last
    /// fork first.
    fn forks_of_choices(&self, lines: &[Line]) -> FxHashMap<usize, Vec<BlockId>> {
        let analysis = &self.statements.analysis;
        let mut tests = Vec::from_iter(analysis.blocks.iter().map(|block| block.test));
        for line in lines.iter().filter(|line| matches!(line.role, LineRole::Test { .. })) {
            line.at.iter().for_each(|at| tests[at.block] = None);
        }
        let mut forks: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (block, test) in tests.into_iter().enumerate().rev() {
            test.iter().for_each(|test| forks.entry(test.index()).or_default().push(block));
        }
        forks
    }

    fn visits_of(&self, line: &Line, at: OpId) -> Range<usize> {
        let ops = &self.statements.code.blocks[at.block].ops;
        let here = line.ops.iter().chain([&at]).filter(|op| op.block == at.block);
        let ranges = here.filter_map(|op| Some(ops.get(op.index)?.visits.clone()));
        let end = self.logic().blocks[at.block].visits.len();
        ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(end..end)
    }

    /// The glyphs that compute a sentence. A sentence that only copies a value has no glyphs of its own, and
    /// gets the last working glyph before it.
    pub fn glyphs_of(&self, sentence: &Sentence) -> Vec<usize> {
        let visits = &self.logic().blocks[sentence.block].visits;
        let own = &visits[sentence.visits.clone()];
        let before =
            visits[..sentence.visits.end].iter().rfind(|visit| visit.duty != Duty::Plumbing);
        own.iter().chain(before.or(visits.last())).map(|visit| visit.glyph).collect()
    }

    /// The glyphs of the sentences that set or read a variable, and the glyphs around them that load and
    /// store it.
    pub fn glyphs_using(&self, name: &str) -> Vec<usize> {
        let mut glyphs = Vec::new();
        for (index, sentence) in self.sentences.iter().enumerate() {
            if !self.names_in(sentence).any(|known| is_called(known, name)) {
                continue;
            }
            let visits = &self.logic().blocks[sentence.block].visits;
            let neighbour = |index| {
                self.sentences.get(index).filter(|it: &&Sentence| it.block == sentence.block)
            };
            let start =
                index.checked_sub(1).and_then(neighbour).map_or(0, |before| before.visits.end);
            let work = visits
                .iter()
                .rposition(|visit| visit.duty == Duty::Work)
                .map_or(0, |last| last + 1);
            let end = neighbour(index + 1).map_or(work, |after| after.visits.start);
            let around =
                visits.get(start..end).filter(|_| !matches!(sentence.place, Place::Arm(_)));
            glyphs.extend(around.into_iter().flatten().map(|visit| visit.glyph));
            glyphs.extend(self.glyphs_of(sentence));
        }
        glyphs
    }

    /// The variables that a sentence's line sets or reads.
    pub fn names_in(&self, sentence: &Sentence) -> impl Iterator<Item = &String> {
        let line = &self.statements.lines[sentence.line];
        line.sets.iter().chain(&line.reads)
    }
}

/// Whether `name`, as the user wrote it, refers to `variable`. A variable named after a keyword has a `_`
/// added.
pub fn is_called(variable: &str, name: &str) -> bool {
    variable == name || variable.strip_suffix('_') == Some(name)
}

/// For each line, the index of the next line that is not indented more deeply.
fn ends_of_bodies(lines: &[Line]) -> Vec<usize> {
    let mut ends = vec![lines.len(); lines.len()];
    let mut open: Vec<usize> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        while let Some(closed) = open.pop_if(|earlier| lines[*earlier].depth >= line.depth) {
            ends[closed] = index;
        }
        open.push(index);
    }
    ends
}
