//! Running glyphs, and rolling blocks back.
//!
//! A step is one glyph: its commands, and then its questions. Each pass through a block that has a
//! question is a transaction, nested in those of the blocks around it. A question that fails rolls
//! the pass back and leaves the block. A loop's question that holds commits the pass and starts another.
//!
//! So with `list1[0]` at 3, a block of `list1[0] -= 1` and `repeat if list1[0] > 0` commits 2 and 1,
//! rolls back the pass that reached 0, and leaves 1.
//!
//! `passes` holds the open ones, outermost first, and each knows its place in the lists' undo log.

use std::ops::Range;

use super::command::{Arithmetic, Form, Operand, Verb};
use super::lists::Lists;
use super::number::Number;
use super::{Cell, Command, Program, Question};
use crate::lang::{Ending, RunOptions, Status, to_character};
use crate::source::Problem;

/// A block with a question in it, which is being run.
struct Pass {
    block: Range<usize>,
    journal: usize,
    /// The steps made before it began.
    steps: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub runs: u64,
    pub rollbacks: u64,
    last_step: u64,
}

pub struct Machine<'a> {
    program: &'a Program,
    pub(super) lists: Lists,
    pub steps: u64,
    next: usize,
    /// The glyph of the last step.
    pub last: Option<usize>,
    /// By glyph: the ends of the blocks with questions that start there, outermost first.
    openings: Vec<Vec<usize>>,
    passes: Vec<Pass>,
    pub tallies: Vec<Tally>,
    fault: Option<Problem>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, options: &RunOptions) -> Self {
        let mut openings = vec![Vec::new(); program.glyphs.len()];
        for glyph in program.glyphs.iter().filter(|glyph| !glyph.questions.is_empty()) {
            openings[glyph.block.start].push(glyph.block.end);
        }
        for ends in &mut openings {
            ends.sort_by(|a, b| b.cmp(a));
            ends.dedup();
        }
        let rows = program
            .glyphs
            .iter()
            .map(|glyph| glyph.corners[1].y - glyph.corners[0].y)
            .max()
            .unwrap_or(0);
        let lists = Lists::new(rows as usize + 1, options.max_memory);
        let tallies = vec![Tally::default(); openings.len()];
        Self {
            program,
            lists,
            steps: 0,
            next: 0,
            last: None,
            openings,
            passes: Vec::new(),
            tallies,
            fault: None,
        }
    }

    /// Runs until the program ends or has made `limit` steps in all. It can be resumed.
    pub fn run_until(&mut self, limit: u64) {
        while self.run_strands(limit) {
            self.ask();
        }
    }

    pub fn ending(&self) -> Ending {
        match &self.fault {
            Some(fault) => Ending::failed(fault.clone(), self.steps),
            None if self.next < self.program.glyphs.len() => Ending::out_of_steps(self.steps),
            None => Ending::normal(Status::Halted, self.steps),
        }
    }

    /// The first half of a step: the next glyph's data strands. Says whether there was a step to make.
    pub fn run_strands(&mut self, limit: u64) -> bool {
        let index = self.next;
        let Some(glyph) =
            self.program.glyphs.get(index).filter(|_| self.steps < limit && self.fault.is_none())
        else {
            return false;
        };
        for &end in &self.openings[index] {
            // A block that is starting a new pass is open already, and so are those around it.
            if self
                .passes
                .last()
                .is_none_or(|open| open.block.start < index || open.block.end > end)
            {
                self.passes.push(Pass {
                    block: index..end,
                    journal: self.lists.now(),
                    steps: self.steps,
                });
            }
        }
        self.lists.keeps_journal = !self.passes.is_empty();
        self.steps += 1;
        self.last = Some(index);
        self.tallies[index].runs += 1;
        self.tallies[index].last_step = self.steps;
        let obeyed = glyph.commands.iter().try_for_each(|command| {
            obey(command, &mut self.lists).map_err(|problem| problem.at(command.span))
        });
        self.fault = obeyed.err();
        true
    }

    /// The second half: its questions. Returns the block that was rolled back, if one was.
    pub fn ask(&mut self) -> Option<Range<usize>> {
        let index = self.next;
        let glyph = self.program.glyphs.get(self.next).filter(|_| self.fault.is_none())?;
        // The first question that fails, or that loops, decides whether the block repeats.
        let decision = glyph.questions.iter().find_map(|question| {
            let holds = self.passes_test(question);
            (!holds || question.is_loop).then_some(holds)
        });
        self.next += 1;
        if let Some(repeats) = decision
            && let Some(pass) = self.passes.pop()
        {
            if repeats {
                self.lists.settle(self.passes.last().map(|outer| outer.journal));
                self.next = pass.block.start;
                self.passes.push(Pass { journal: self.lists.now(), steps: self.steps, ..pass });
                return None;
            }
            self.lists.roll_back(pass.journal);
            self.tallies[pass.block.start..=index]
                .iter_mut()
                .for_each(|tally| tally.rollbacks += u64::from(tally.last_step > pass.steps));
            self.next = pass.block.end;
        }
        while self.passes.pop_if(|open| open.block.end <= self.next).is_some() {
            self.lists.settle(self.passes.last().map(|outer| outer.journal));
        }
        decision.map(|_| glyph.block.clone())
    }

    fn passes_test(&self, question: &Question) -> bool {
        if !question.is_about_list {
            return self.lists.get(question.cell).to_float() > 0.0;
        }
        let mut values = self.lists.all()[question.cell.list].iter().map(Number::to_float);
        values.clone().any(|value| value > 0.0) && !values.any(|value| value < 0.0)
    }

    /// List 1, as `--text` prints it.
    pub fn text(&self) -> impl Iterator<Item = char> {
        self.lists.all()[0].iter().map(|number| to_character(number.to_float().round()))
    }

    /// Each list that is not empty, by its number, in about `room` characters at most.
    pub fn summaries(&self, room: usize) -> impl Iterator<Item = (u64, String)> {
        let filled =
            self.program.numbers.iter().zip(self.lists.all()).filter(|(_, list)| !list.is_empty());
        filled.map(move |(number, list)| {
            let mut text = String::new();
            for (index, value) in list.iter().enumerate() {
                if text.len() > room {
                    text += &format!(" … {} more", list.len() - index);
                    break;
                }
                text += &format!(" {}", value.summary());
            }
            (*number, text.split_off(1))
        })
    }
}

fn obey(command: &Command, lists: &mut Lists) -> Result<(), Problem> {
    let target = command.target;
    let max_memory = lists.max_memory;
    if command.creates_target() {
        lists.create(target)?;
    }
    let (value, source) = match command.operand {
        Operand::Constant(value) => (Number::Small(value), None),
        Operand::Cell(cell) => (lists.get(cell), Some(cell)),
    };
    let combine = |lists: &mut Lists, index, (operator, swapped), value: &Number| {
        let cell = Cell { index, ..target };
        let old = lists.get(cell);
        let (left, right) = if swapped { (value, &old) } else { (&old, value) };
        lists.set(cell, left.combine(operator, right, max_memory)?)
    };
    match (command.verb, command.form, source) {
        (Verb::Combine { operator, swapped }, Form::ListToList, Some(source)) => {
            (0..lists.end_of(target.list).index.max(lists.end_of(source.list).index)).try_for_each(
                |index| {
                    lists.create(Cell { index, ..target })?;
                    combine(lists, index, (operator, swapped), &lists.get(Cell { index, ..source }))
                },
            )
        }
        (Verb::Combine { operator, swapped }, form, _) => {
            let mut indices = if form == Form::Cell {
                target.index..target.index + 1
            } else {
                0..lists.end_of(target.list).index
            };
            indices.try_for_each(|index| combine(lists, index, (operator, swapped), &value))
        }
        (Verb::Insert, Form::Cell, _) => {
            lists.insert(Cell { index: target.index + 1, ..target }, value)
        }
        (Verb::Insert, Form::ListToList, Some(source)) => {
            lists.reserve(lists.bytes_of(source.list))?;
            let mut indices = 0..lists.end_of(source.list).index;
            indices.try_for_each(|index| {
                lists.insert(lists.end_of(target.list), lists.get(Cell { index, ..source }))
            })
        }
        (Verb::Move, Form::Cell, _) => {
            combine(lists, target.index, (Arithmetic::Add, false), &value)?;
            if let Some(source) = source {
                lists.remove(source);
            }
            Ok(())
        }
        (Verb::Move, form, Some(source)) => {
            let last = lists.end_of(source.list).index.saturating_sub(1);
            let moved = lists.remove(if form == Form::List {
                source
            } else {
                Cell { index: last, ..source }
            });
            lists.insert(lists.end_of(target.list), moved)
        }
        (Verb::Insert | Verb::Move, ..) => lists.insert(lists.end_of(target.list), value),
    }
}
