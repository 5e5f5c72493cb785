//! A glyph of a fixed height that is being drawn. Its strands are added from left to right.
//!
//! The method is greedy, and backtracks only within one command. The command's hook goes in the first column
//! from which its strands can be drawn, and each failed attempt is undone.
//!
//! Rivulet reads meaning from position, which gives the invariants:
//! - A row is a list, and its nth data hook names cell n. So a command on cell 2 of an empty row
//!   first gets two hooks that do nothing.
//! - Commands run in the order of their hooks, by column and then by row, and questions after them.
//! - Once a marker names a cell, no hook may be added to its left in that row.
//!
//! The language's own parser refuses two things that ours accepts: a strand's `╵` directly to the right of
//! the start markers, and a question whose second `╷` is not below its first. A *strict* draft has neither.

use super::astar::{End, Start, StrandQuery, StrandSearch, WantedSum};
use super::grid::{SignGrid, Square, beside};
use super::script::{Order, ScriptLine};
use super::sums::Sums;
use crate::lang::rivulet::Direction::{Down, Left, Right, Up};
use crate::lang::rivulet::{Cell, Command, Form, Operand, Position, Question, Verb};
use crate::source::Span;

/// Columns on each side of an action's hook that its strand may use.
pub const ACTION_REACH: i32 = 6;

/// How many columns are tried for a hook. Columns in which the hook's square is taken do not count.
const TRIES: usize = 5;

/// The search, tables and settings that a draft is drawn with.
pub struct DraftTools<'a> {
    pub search: &'a mut StrandSearch,
    pub row_sums: &'a Sums,
    pub column_sums: &'a Sums,
    pub spare_list: usize,
    /// The number of columns left free before each hook, and the limit on the search for one strand.
    pub spacing: i32,
    pub max_expansions: usize,
    pub is_strict: bool,
}

/// The row of one list.
#[derive(Clone)]
struct Row {
    /// The columns of the row's data hooks. The first hook names cell 0, and so on.
    hooks: Vec<i32>,
    /// The first column in which another hook may go.
    floor: i32,
}

pub struct GlyphDraft<'a> {
    pub grid: SignGrid,
    /// The data hooks in running order, each with the statement that it is for.
    pub hooks: Vec<(Position, Span)>,
    rows: Vec<Row>,
    /// The last column that has an action. No later command may share it.
    last_action: i32,
    /// The column of the last question. Questions are asked from left to right, after all the commands.
    last_question: Option<i32>,
    after_markers: Position,
    has_rising_question: bool,
    tools: DraftTools<'a>,
}

impl<'a> GlyphDraft<'a> {
    pub fn new(level: usize, height: i32, tools: DraftTools<'a>) -> Self {
        let mut grid = SignGrid::new(height);
        (0..level as i32).for_each(|x| grid.set(Position { y: 0, x }, Square::Sign('╵')));
        let after_markers = Position { y: 0, x: level as i32 };
        if tools.is_strict {
            grid.set(after_markers, Square::Kept);
        }
        let rows = vec![Row { hooks: Vec::new(), floor: tools.spacing }; height as usize];
        Self {
            grid,
            hooks: Vec::new(),
            rows,
            last_action: -1,
            last_question: None,
            after_markers,
            has_rising_question: false,
            tools,
        }
    }

    /// Whether the glyph keeps the rules of a strict draft.
    pub fn is_portable(&self) -> bool {
        !self.has_rising_question && self.grid.at(self.after_markers) != Square::Sign('╵')
    }

    /// Tries to draw a line, and returns whether it succeeded. If it did not, the draft is unchanged.
    pub fn add(&mut self, line: &ScriptLine) -> bool {
        self.attempt(|draft| match line.order {
            Order::Command(command) if draft.last_question.is_none() => {
                draft.add_command(command, line.known)
            }
            Order::Command(_) => None,
            Order::Question(question, span) => draft.add_question(question, span, line.known[1]),
        })
    }

    fn attempt(&mut self, action: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        let then = self.grid.checkpoint();
        let hooks = self.hooks.len();
        let last_action = self.last_action;
        let is_done = action(self).is_some();
        if !is_done {
            self.grid.rewind(then);
            for (hook, _) in self.hooks.drain(hooks..) {
                self.rows[hook.y as usize].hooks.pop();
            }
            self.last_action = last_action;
        }
        is_done
    }

    fn count(&self, list: usize) -> usize {
        self.rows[list].hooks.len()
    }

    /// Adds hooks that do nothing to a row until it has `wanted` hooks. Within the `known` length of the list
    /// they add 0. Beyond it, adding 0 would create a cell, so they append an empty list instead.
    fn fill(&mut self, list: usize, wanted: usize, known: usize, span: Span) -> Option<()> {
        for index in self.count(list)..wanted {
            let (verb, form, operand) = match index < known {
                true => (Verb::ADD, Form::Cell, Operand::Constant(0)),
                false => (
                    Verb::Insert,
                    Form::ListToList,
                    Operand::Cell(Cell { list: self.tools.spare_list, index: 0 }),
                ),
            };
            if index >= known && self.tools.spare_list >= self.rows.len() {
                return None;
            }
            self.place(Command { target: Cell { list, index }, operand, verb, form, span }, 0)?;
        }
        Some(())
    }

    fn add_command(
        &mut self,
        command: Command,
        [known, known_of_source]: [usize; 2],
    ) -> Option<()> {
        let Cell { list, index } = command.target;
        let span = command.span;
        if let Some((source, false)) =
            Order::Command(command).source().filter(|(source, _)| source.list != list)
        {
            self.fill(source.list, source.index, known_of_source, span)?;
        }
        // A command on a whole list can use any hook of the row, as long as that creates no different cell
        // than the command's own hook would.
        let is_anywhere = command.form != Form::Cell
            && (!command.creates_target() || index.max(self.count(list)) < known);
        if !is_anywhere {
            if self.count(list) > index {
                return None;
            }
            self.fill(list, index, usize::MAX, span)?;
        }
        self.place(command, known.saturating_sub(1))
    }

    /// Draws a command in the first column that works. `known_after` is the least length that the target list
    /// has once the command has run.
    fn place(&mut self, command: Command, known_after: usize) -> Option<()> {
        let y = command.target.list as i32;
        let action = action_value(command);
        let after_last = self.hooks.last().map_or(0, |(last, _)| {
            last.x + self.tools.spacing + i32::from(y <= last.y || action.is_some())
        });
        let first = after_last.max(self.rows[y as usize].floor).max(self.last_action + 1);
        let mut tries = 0;
        for x in first..=first.max(self.grid.width) + TRIES as i32 {
            let hook = Position { y, x };
            if !self.grid.is_free(hook)
                || ![Up, Left].into_iter().any(|arm| self.grid.is_blank(beside(hook, arm)))
            {
                continue;
            }
            tries += 1;
            if (tries <= TRIES || x >= self.grid.width)
                && self.attempt(|draft| draft.place_at(hook, command, known_after))
            {
                return Some(());
            }
        }
        None
    }

    fn place_at(&mut self, hook: Position, command: Command, known_after: usize) -> Option<()> {
        self.hooks.push((hook, command.span));
        self.rows[hook.y as usize].hooks.push(hook.x);
        let action = action_value(command);
        if action.is_some() {
            self.last_action = hook.x;
        }
        let source = Order::Command(command).source();
        // If the source is a later cell of the same row, the hooks that name it have to come after this hook.
        if let Some((source, false)) =
            source.filter(|(source, _)| source.list == command.target.list)
        {
            self.grid.set(hook, Square::Kept);
            self.fill(source.list, source.index, known_after, command.span)?;
            self.grid.set(hook, Square::Free);
        }
        let Some(value) = action else { return self.data_strand(hook, command) };
        // Either strand may wall the other in, so both orders are tried.
        let is_drawn = self.attempt(|draft| {
            draft.data_strand(hook, command)?;
            draft.action_strand(hook, value, command.form)
        }) || self.attempt(|draft| {
            draft.grid.set(hook, Square::Kept);
            draft.action_strand(hook, value, command.form)?;
            draft.grid.set(hook, Square::Free);
            draft.data_strand(hook, command)
        });
        is_drawn.then_some(())
    }

    /// The columns in which a marker names `cell`. With `is_any`, every column of the row will do.
    fn columns_of(&self, cell: Cell, is_any: bool) -> std::ops::RangeInclusive<i32> {
        let hooks = &self.rows[cell.list].hooks;
        let first =
            cell.index.checked_sub(1).and_then(|before| hooks.get(before)).map_or(0, |x| x + 1);
        if is_any {
            0..=i32::MAX
        } else {
            first..=hooks.get(cell.index).map_or(i32::MAX, |x| x - 1)
        }
    }

    fn data_strand(&mut self, at: Position, command: Command) -> Option<()> {
        let starts = [(Up, Right), (Up, Left), (Left, Down), (Left, Up)]
            .map(|(hook, heading)| Start { at, hook: Some(hook), heading });
        let starts = &starts[..];
        let max_expansions = self.tools.max_expansions;
        match command.operand {
            Operand::Constant(value) => {
                let sum = Some(WantedSum {
                    value,
                    sums: self.tools.row_sums,
                    forwards: Right,
                    first_lane: 0,
                });
                let query = StrandQuery { starts, sum, end: End::Line(None), max_expansions };
                self.tools.search.draw(&mut self.grid, &query).map(drop)
            }
            Operand::Cell(cell) => {
                let is_any = command.form == Form::ListToList;
                let (first, last) = self.columns_of(cell, is_any).into_inner();
                let distance = |at: Position| {
                    at.y.abs_diff(cell.list as i32) + at.x.abs_diff(at.x.max(first).min(last))
                };
                if first > last {
                    return None;
                }
                let max_expansions = max_expansions + 8 * distance(at) as usize;
                let marker = self.tools.search.draw(
                    &mut self.grid,
                    &StrandQuery { starts, sum: None, end: End::Marker(&distance), max_expansions },
                )?;
                // A later hook to the left of the marker would change which cell the marker names.
                if !is_any {
                    let floor = &mut self.rows[cell.list].floor;
                    *floor = marker.x.max(*floor);
                }
                Some(())
            }
        }
    }

    fn action_strand(&mut self, Position { y, x }: Position, value: i64, form: Form) -> Option<()> {
        let shapes = [(Right, Down), (Right, Up), (Down, Right), (Down, Left)];
        let below = (y + 1..self.grid.height).flat_map(|y| {
            shapes.map(|(hook, heading)| Start { at: Position { y, x }, hook: Some(hook), heading })
        });
        let end = match form {
            Form::Cell => End::Line(Some('│')),
            Form::List => End::Line(Some('─')),
            Form::ListToList => End::Marker(&|_| 0),
        };
        let sum = Some(WantedSum {
            value,
            sums: self.tools.column_sums,
            forwards: Down,
            first_lane: x - ACTION_REACH,
        });
        let query = StrandQuery {
            starts: &Vec::from_iter(below),
            sum,
            end,
            max_expansions: self.tools.max_expansions,
        };
        self.tools.search.draw(&mut self.grid, &query).map(drop)
    }

    fn add_question(&mut self, question: Question, span: Span, known: usize) -> Option<()> {
        let Question { cell, is_about_list, .. } = question;
        if !is_about_list && cell.index > self.count(cell.list) {
            if self.last_question.is_some() {
                return None;
            }
            self.fill(cell.list, cell.index, known, span)?;
        }
        let (first, last) = self.columns_of(cell, is_about_list).into_inner();
        let columns = first.max(self.last_question.map_or(0, |x| x + 1))
            ..=last.min(self.grid.width.max(first) + TRIES as i32);
        let column = columns.into_iter().find(|x| {
            self.attempt(|draft| {
                draft.question_at(Position { y: cell.list as i32, x: *x }, question)
            })
        })?;
        self.last_question = Some(column);
        Some(())
    }

    fn question_at(&mut self, at: Position, question: Question) -> Option<()> {
        if !self.grid.is_free(at) {
            return None;
        }
        let first_row = if self.tools.is_strict { at.y + 1 } else { 0 };
        let distance = |end: Position| {
            let across = if question.is_loop { at.x + 1 - end.x } else { end.x - at.x };
            (across.max(0) + (first_row - end.y).max(0)) as u32
        };
        let hang = |at| [Start { at, hook: None, heading: Down }];
        let sum = None;
        let max_expansions = self.tools.max_expansions / 8;
        let peg = self.tools.search.draw(
            &mut self.grid,
            &StrandQuery { starts: &hang(at), sum, end: End::Peg(&distance), max_expansions },
        )?;
        let end = End::Line(Some(if question.is_about_list { '─' } else { '│' }));
        self.tools
            .search
            .draw(&mut self.grid, &StrandQuery { starts: &hang(peg), sum, end, max_expansions })?;
        self.has_rising_question |= peg.y <= at.y;
        Some(())
    }

    /// Puts the end marker in the first free corner.
    pub fn close(&mut self) {
        let y = self.grid.last_row().max(1);
        let corner = (self.grid.width - 1..)
            .map(|x| Position { y, x })
            .find(|corner| self.grid.is_free(*corner));
        if let Some(corner) = corner {
            self.grid.set(corner, Square::Sign('╷'));
        }
        self.grid.lengthen_hooks();
    }
}

/// The value of the action strand for a command, or `None` for adding to a cell, which needs no action
/// strand.
pub fn action_value(command: Command) -> Option<i64> {
    [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6]
        .into_iter()
        .find(|value| Verb::of(*value, command.form) == Some(command.verb))
}
