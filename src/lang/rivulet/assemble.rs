//! Putting strands together into glyphs, commands and questions.
//!
//! `grid` finds the signs, `frames` the rectangle of each glyph, and `strand` follows each strand
//! from its hook. This file gives the strands their meanings:
//!
//! - A data strand is a command. Its hook's row names the list, and the number of data hooks before
//!   it on that row names the cell. Commands run by the column of their hooks, and then by the row.
//! - The nth action strand of a column gives its verb to the nth data strand of that column.
//! - Two question strands are one question, where the first ends on the start of the second.
//!
//! ```text
//! ╵╰──     row 1: two ─ going right    list1[0] += 2
//!  ╰──╷    row 2: each ─ counts 2      list2[0] += 4
//! ```
//!
//! In a program that is accepted, glyphs do not overlap, no strand leaves its glyph, and each line
//! or corner in a glyph belongs to a strand.

use rustc_hash::{FxHashMap, FxHashSet};

use super::command::{Form, Operand, Verb};
use super::frames::{self, Frame};
use super::grid::{Arms, Direction, Grid, Position};
use super::strand::Step;
use super::{Cell, Command, Glyph, Kind, Program, Question, Strand};
use crate::lang::out_of_memory;
use crate::source::{Problem, Source, Span};

/// In rows or columns.
const LARGEST_GLYPH: usize = 100_000;

/// Memory that a row takes once it is drawn.
const BYTES_PER_ROW: u64 = 256;

pub fn parse(source: &Source, max_memory: u64) -> Result<Program, Problem> {
    let grid = Grid::read(source, max_memory)?;
    let frames = frames::find(&grid)?;
    // Tall glyphs side by side share their lines of source, but each has rows of its own.
    let height = |frame: &Frame| {
        grid.signs[frame.end].position.y.abs_diff(grid.signs[frame.start].position.y)
    };
    if frames.iter().map(|frame| u64::from(height(frame))).sum::<u64>()
        > (max_memory / BYTES_PER_ROW).max(4096)
    {
        return Err(out_of_memory("this many rows of glyphs", max_memory));
    }
    let mut strands: Vec<_> = frames.iter().zip(strands_by_frame(&grid, &frames)?).collect();
    strands.sort_by_key(|(frame, _)| frame.start);

    let extents = strands.iter().map(|(frame, _)| {
        let [start, end] = [frame.start, frame.end].map(|index| grid.signs[index].position);
        (end.y - start.y).max(end.x - start.x) as usize
    });
    let longest = extents.max().unwrap_or(0) + 1;
    if longest > LARGEST_GLYPH {
        return Err(Problem::limit("a glyph passes the limit of 100,000 rows or columns"));
    }
    let numbers = row_numbers(longest);
    let mut glyphs = strands
        .into_iter()
        .map(|(frame, strands)| assemble(&grid, frame, strands, &numbers))
        .collect::<Result<Vec<_>, _>>()?;
    find_blocks(&mut glyphs);
    Ok(Program { glyphs, numbers, is_laid_out: false, first_tab: grid.first_tab })
}

/// 1 and then the primes.
pub fn row_numbers(count: usize) -> Vec<u64> {
    let mut numbers = vec![1];
    for candidate in 2.. {
        if numbers.len() >= count {
            break;
        }
        if numbers[1..]
            .iter()
            .take_while(|prime| *prime * *prime <= candidate)
            .all(|prime| candidate % prime != 0)
        {
            numbers.push(candidate);
        }
    }
    numbers
}

/// Signs outside every glyph are not part of the program.
fn strands_by_frame(grid: &Grid, frames: &[Frame]) -> Result<Vec<Vec<Strand>>, Problem> {
    let mut owners = vec![None; grid.signs.len()];
    for (number, frame) in frames.iter().enumerate() {
        let [start, end] = [frame.start, frame.end].map(|index| grid.signs[index].position);
        for index in (start.y..=end.y).flat_map(|y| grid.on_row(y, start.x, end.x)) {
            if owners[index].replace(number).is_some() {
                return Err(Problem::invalid("this glyph overlaps another")
                    .at(grid.signs[frame.start].span)
                    .help("check that each ╵ has its own ╷"));
            }
        }
    }
    let mut strands = vec![Vec::new(); frames.len()];
    let mut is_in_strand = vec![false; grid.signs.len()];
    for (index, owner) in owners.iter().enumerate() {
        let Some((owner, strand)) =
            owner.and_then(|owner| Some((owner, Strand::starting_at(grid, index)?)))
        else {
            continue;
        };
        for Step { index, sign, .. } in &strand.steps {
            if owners[*index] != Some(owner) {
                return Err(Problem::invalid("this strand runs out of its glyph")
                    .at(sign.span)
                    .help("move the glyph's markers to take in all of it"));
            }
            is_in_strand[*index] = true;
        }
        strands[owner].push(strand);
    }
    let is_stray = |index: &usize| {
        owners[*index].is_some()
            && !is_in_strand[*index]
            && matches!(grid.signs[*index].arms, Arms::Whole(_))
    };
    match (0..grid.signs.len()).find(is_stray) {
        Some(index) => Err(Problem::invalid("broken strand: no hook leads to this sign")
            .at(grid.signs[index].span)
            .help(
                "a strand starts at a corner with one free arm, and each sign must meet the next",
            )),
        None => Ok(strands),
    }
}

/// What places mean in one glyph: the number of each row, and the cell at each position.
struct Addresses<'a> {
    top: i32,
    numbers: &'a [u64],
    /// In reading order.
    data_hooks: Vec<Position>,
}

impl Addresses<'_> {
    fn cell_at(&self, position: Position) -> Cell {
        let before = |x| self.data_hooks.partition_point(|hook| *hook < Position { x, ..position });
        Cell {
            list: (position.y - self.top) as usize,
            index: before(position.x) - before(i32::MIN),
        }
    }

    fn command(&self, data: &Strand) -> Command {
        let operand = match data.kind {
            Kind::Reference => Operand::Cell(self.cell_at(data.last().position)),
            _ => Operand::Constant(
                data.sum(Direction::Right, |at| self.numbers[(at.y - self.top) as usize]),
            ),
        };
        Command {
            target: self.cell_at(data.first().position),
            operand,
            verb: Verb::ADD,
            form: Form::Cell,
            span: data.first().span,
        }
    }

    fn apply(&self, action: &Strand, command: &mut Command) -> Result<(), Problem> {
        let hook = action.first();
        let value = action.sum(Direction::Down, |at| {
            // Columns are numbered in pairs, outwards from the hook.
            self.numbers[(hook.position.x - at.x).div_euclid(2).unsigned_abs() as usize]
        });
        command.form = match command.operand {
            Operand::Constant(_) if action.ends_on_marker() => {
                return Err(Problem::invalid(
                    "this marker makes the action list to list, but its data strand is a value",
                )
                .at(action.last().span)
                .help("end the data strand on a marker in the source list's row"));
            }
            _ if action.ends_on_marker() => Form::ListToList,
            _ if action.ends_horizontally() => Form::List,
            _ => Form::Cell,
        };
        command.verb = Verb::of(value, command.form).ok_or_else(|| {
            Problem::invalid(format!("this action strand has the value {value}, which is no command"))
                .at(hook.span)
                .help("commands are -6 to 6; each │ adds its column's number going down, and takes it away going up")
        })?;
        Ok(())
    }
}

fn assemble(
    grid: &Grid,
    frame: &Frame,
    mut strands: Vec<Strand>,
    numbers: &[u64],
) -> Result<Glyph, Problem> {
    let [start, end] = [frame.start, frame.end].map(|index| grid.signs[index]);
    let is_data = |strand: &&Strand| strand.kind < Kind::Action;
    let data_hooks = strands.iter().filter(is_data).map(|strand| strand.first().position).collect();
    let addresses = Addresses { top: start.position.y, numbers, data_hooks };
    // Data strands, then actions, then questions. Values and references sort as one kind.
    strands.sort_by_key(|strand| {
        (strand.kind.max(Kind::Reference), strand.first().position.x, strand.first().position.y)
    });

    let data: Vec<_> = strands.iter().filter(is_data).collect();
    let mut commands: Vec<_> = data.iter().map(|strand| addresses.command(strand)).collect();
    // By strand: the index of its command, or of its question after the commands.
    let mut meanings: Vec<_> = (0..data.len()).collect();
    let actions: Vec<_> = strands.iter().filter(|strand| strand.kind == Kind::Action).collect();
    for column in actions.chunk_by(|a, b| a.first().position.x == b.first().position.x) {
        let first =
            data.partition_point(|strand| strand.first().position.x < column[0].first().position.x);
        for (action, index) in column.iter().zip(first..) {
            let hook = action.first();
            let data_hook = data.get(index).map(|strand| strand.first().position);
            let is_above = |at: Position| at.x == hook.position.x && at.y < hook.position.y;
            if !data_hook.is_some_and(is_above) {
                return Err(Problem::invalid("this action strand has no data strand above it")
                    .at(hook.span)
                    .help("its hook, pointing down or right, must be in the same column as a hook that points up or left"));
            }
            addresses.apply(action, &mut commands[index])?;
            meanings.push(index);
        }
    }
    let (questions, asked_by) = pair_questions(&strands[meanings.len()..], &addresses)?;
    meanings.extend(asked_by.into_iter().map(|question| commands.len() + question));
    Ok(Glyph {
        level: frame.level,
        corners: [start.position, end.position],
        span: Span { end: grid.signs[frame.start + frame.level - 1].span.end, ..start.span },
        commands,
        questions,
        strands: strands.into_iter().zip(meanings).collect(),
        block: 0..0,
    })
}

/// The questions, and for each strand the index of the one it is half of.
fn pair_questions(
    strands: &[Strand],
    addresses: &Addresses,
) -> Result<(Vec<Question>, Vec<usize>), Problem> {
    let starts: FxHashMap<_, _> = strands
        .iter()
        .enumerate()
        .map(|(index, strand)| (strand.first().position, index))
        .collect();
    let ends: FxHashSet<_> = strands.iter().map(|strand| strand.last().position).collect();
    let mut questions = Vec::new();
    let mut asked_by = vec![None; strands.len()];
    for (index, top) in
        strands.iter().enumerate().filter(|(_, strand)| !ends.contains(&strand.first().position))
    {
        let Some(&bottom) = starts.get(&top.last().position) else { continue };
        asked_by[index] = Some(questions.len());
        asked_by[bottom] = Some(questions.len());
        let from = top.first().position;
        let to = top.last().position;
        questions.push(Question {
            cell: addresses.cell_at(from),
            is_loop: to.x > from.x,
            is_about_list: strands[bottom].ends_horizontally(),
        });
    }
    let paired = asked_by.into_iter().zip(strands).map(|(question, strand)| {
        question.ok_or_else(|| {
            Problem::invalid("this question strand has no partner").at(strand.first().span).help(
                "the top strand must come down onto a ╷ from which the bottom strand goes on down",
            )
        })
    });
    Ok((questions, paired.collect::<Result<_, _>>()?))
}

/// This is the problem of all nearest smaller values. Leaping over the blocks that are known already
/// makes it linear.
fn find_blocks(glyphs: &mut [Glyph]) {
    for index in 0..glyphs.len() {
        let mut start = index;
        while start > 0 && glyphs[start - 1].level >= glyphs[index].level {
            start = glyphs[start - 1].block.start;
        }
        glyphs[index].block.start = start;
    }
    for index in (0..glyphs.len()).rev() {
        let mut end = index + 1;
        while glyphs.get(end).is_some_and(|next| next.level >= glyphs[index].level) {
            end = glyphs[end].block.end;
        }
        glyphs[index].block.end = end;
    }
}
