//! Turns statements into commands that strands can express, each with what is known of the lists' lengths
//! when it runs.

use std::collections::{BTreeMap, BTreeSet};

use crate::lang::rivulet::rill::{self, Statement};
use crate::lang::rivulet::{Arithmetic, Cell, Command, Form, Operand, Question, Verb};
use crate::source::Span;

/// A larger constant is worked out in a spare list, three digits at a time.
pub const LARGEST_CONSTANT: i64 = 1000;

#[derive(Clone, Copy)]
pub enum Order {
    Command(Command),
    Question(Question, Span),
}

#[derive(Clone, Copy)]
pub struct ScriptLine {
    pub order: Order,
    /// Lower bounds on the lengths of the target list and of the source list, just before the line runs.
    pub known: [usize; 2],
}

pub struct ScriptParagraph {
    pub level: usize,
    pub span: Span,
    pub lines: Vec<ScriptLine>,
}

pub struct Script {
    pub paragraphs: Vec<ScriptParagraph>,
    /// A list that the program does not use. It is empty whenever one of the program's own lists is read.
    pub spare_list: usize,
}

impl Order {
    pub fn span(self) -> Span {
        match self {
            Self::Command(Command { span, .. }) | Self::Question(_, span) => span,
        }
    }

    pub fn target(self) -> Option<Cell> {
        match self {
            Self::Command(command) => Some(command.target),
            Self::Question(..) => None,
        }
    }

    /// The cell that the order reads, and whether any other cell of that list would do as well.
    pub fn source(self) -> Option<(Cell, bool)> {
        match self {
            Self::Command(Command { operand: Operand::Cell(cell), form, .. }) => {
                Some((cell, form == Form::ListToList))
            }
            Self::Command(_) => None,
            Self::Question(question, _) => Some((question.cell, question.is_about_list)),
        }
    }

    pub fn cells(self) -> impl Iterator<Item = Cell> {
        self.target().into_iter().chain(self.source().map(|(cell, _)| cell))
    }

    fn shortens(self) -> Option<usize> {
        let moves = matches!(self, Self::Command(Command { verb: Verb::Move, .. }));
        self.source().filter(|_| moves).map(|(cell, _)| cell.list)
    }
}

impl Script {
    pub fn of(written: &[rill::Paragraph]) -> Self {
        let order = |statement: &Statement| match *statement {
            Statement::Command(command, _) => Order::Command(command),
            Statement::Question(question, span) => Order::Question(question, span),
        };
        let statements = written.iter().flat_map(|paragraph| &paragraph.statements);
        let named: BTreeSet<_> = statements
            .flat_map(|statement| order(statement).cells())
            .map(|cell| cell.list)
            .collect();
        let spare_list = (0..).find(|list| !named.contains(list)).unwrap_or(0);
        let paragraphs = written.iter().map(|paragraph| {
            let orders = paragraph.statements.iter().flat_map(|statement| match *statement {
                Statement::Command(command, Some(digits)) => {
                    with_constant(command, digits, spare_list)
                        .into_iter()
                        .map(Order::Command)
                        .collect()
                }
                _ => vec![order(statement)],
            });
            let lines = orders.map(|order| ScriptLine { order, known: [0; 2] }).collect();
            ScriptParagraph { level: paragraph.level, span: paragraph.span, lines }
        });
        let mut script = Self { paragraphs: paragraphs.collect(), spare_list };
        script.find_lengths();
        script
    }

    /// Estimates the size of the glyphs, and returns the first line at which they would need more than `room`
    /// squares.
    pub fn first_beyond(&self, room: u64) -> Option<Span> {
        const SQUARES_PER_HOOK: u64 = 64;
        let mut hooks = 0;
        self.paragraphs.iter().find_map(|paragraph| {
            // For each list, the number of hooks in its row since the glyph last had to be split.
            let mut counts = BTreeMap::new();
            let is_beyond = |order: &Order| {
                for Cell { list, index } in order.cells() {
                    let count = counts.insert(list, index + 1).unwrap_or(0);
                    hooks += 1 + index.checked_sub(count).unwrap_or(index) as u64;
                }
                hooks * SQUARES_PER_HOOK > room
            };
            paragraph.lines.iter().map(|line| line.order).find(is_beyond).map(Order::span)
        })
    }

    /// For each paragraph, the ends of the blocks that start there and can be rolled back, innermost first.
    fn blocks(&self) -> Vec<Vec<usize>> {
        let mut blocks = vec![Vec::new(); self.paragraphs.len()];
        let mut open = Vec::<(usize, bool)>::new();
        let ends = self
            .paragraphs
            .iter()
            .map(|paragraph| (paragraph.level, &paragraph.lines[..]))
            .chain([(0, &[][..])]);
        for (index, (level, lines)) in ends.enumerate() {
            let closed = open.drain(level.min(open.len())..);
            closed
                .filter(|(_, has_question)| *has_question)
                .for_each(|(start, _)| blocks[start].push(index));
            open.resize(level, (index, false));
            if let Some((_, has_question)) = open.last_mut() {
                *has_question |= lines.iter().any(|line| line.order.target().is_none());
            }
        }
        blocks
    }

    fn find_lengths(&mut self) {
        let blocks = self.blocks();
        let mut lengths = Vec::<usize>::new();
        let mut open = Vec::<(usize, Vec<usize>)>::new();
        let orders = self.paragraphs.iter().flat_map(|paragraph| &paragraph.lines);
        lengths.resize(
            orders.flat_map(|line| line.order.cells()).map(|cell| cell.list + 1).max().unwrap_or(0),
            0,
        );
        for (index, ends) in blocks.iter().enumerate() {
            while let Some((_, before)) = open.pop_if(|(end, _)| *end <= index) {
                lengths
                    .iter_mut()
                    .zip(before)
                    .for_each(|(length, before)| *length = before.min(*length));
            }
            for &end in ends.iter().rev() {
                // The block may repeat, so a list that it shortens may be empty when a later pass starts.
                let lines =
                    self.paragraphs[index..end].iter().flat_map(|paragraph| &paragraph.lines);
                lines.filter_map(|line| line.order.shortens()).for_each(|list| lengths[list] = 0);
                open.push((end, lengths.clone()));
            }
            for line in &mut self.paragraphs[index].lines {
                let cells = [line.order.target(), line.order.source().map(|(cell, _)| cell)];
                line.known = cells.map(|cell| cell.map_or(0, |cell| lengths[cell.list]));
                advance(&mut lengths, line.order);
            }
        }
    }
}

fn advance(lengths: &mut [usize], order: Order) {
    let Order::Command(command @ Command { target, verb, form, .. }) = order else { return };
    if command.creates_target() {
        lengths[target.list] = lengths[target.list].max(target.index + 1);
    }
    if let Some(list) = order.shortens() {
        lengths[list] = lengths[list].saturating_sub(1);
    }
    lengths[target.list] += match (verb, form, order.source()) {
        (Verb::Insert, Form::ListToList, Some((source, _))) => lengths[source.list].min(1 << 20),
        (Verb::Insert, ..) | (Verb::Move, Form::List | Form::ListToList, _) => 1,
        _ => 0,
    };
}

fn with_constant(command: Command, digits: &str, spare_list: usize) -> Vec<Command> {
    if let Some(value) =
        digits.parse().ok().filter(|value| (-LARGEST_CONSTANT..=LARGEST_CONSTANT).contains(value))
    {
        return vec![Command { operand: Operand::Constant(value), ..command }];
    }
    let spare = Cell { list: spare_list, index: 0 };
    let on_spare =
        |verb, operand| Command { target: spare, operand, verb, form: Form::Cell, ..command };
    let (sign, digits) = digits.strip_prefix('-').map_or((1, digits), |digits| (-1, digits));
    let times = on_spare(
        Verb::Combine { operator: Arithmetic::Multiply, swapped: false },
        Operand::Constant(1000),
    );
    let mut commands = Vec::new();
    for (index, group) in digits.as_bytes().rchunks(3).rev().enumerate() {
        let value = group.iter().fold(0, |value, digit| value * 10 + i64::from(digit - b'0'));
        commands.extend((index > 0).then_some(times));
        commands.extend((value > 0).then(|| on_spare(Verb::ADD, Operand::Constant(sign * value))));
    }
    // Moving a cell onto itself removes it.
    commands.extend([
        Command { operand: Operand::Cell(spare), ..command },
        on_spare(Verb::Move, Operand::Cell(spare)),
    ]);
    commands
}
