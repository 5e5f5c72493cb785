//! The signs of a source, and which of them join.

use rustc_hash::FxHashMap;

use crate::lang::{Category, Highlights, out_of_memory};
use crate::source::{Problem, Source, Span};
use Direction::{Down, Left, Right, Up};

/// Memory that a sign can take, with its share of a strand.
const BYTES_PER_SIGN: u64 = 128;

/// Ordered as text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub y: i32,
    pub x: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Right,
    Down,
    Left,
}

impl Direction {
    pub fn opposite(self) -> Self {
        [Down, Left, Up, Right][self as usize]
    }

    /// `[x, y]`, with y down.
    pub fn offset(self) -> [i32; 2] {
        [[0, -1], [1, 0], [0, 1], [-1, 0]][self as usize]
    }
}

/// The sides of its cell that a sign reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arms {
    /// A line or a corner, by its two arms.
    Whole([Direction; 2]),
    /// A marker, by its one arm. Its gap is on the other side.
    Half(Direction),
}

#[derive(Clone, Copy, Debug)]
pub struct Sign {
    pub arms: Arms,
    pub position: Position,
    pub span: Span,
}

impl Arms {
    fn of(character: char) -> Option<Self> {
        Some(match character {
            '─' => Self::Whole([Left, Right]),
            '│' => Self::Whole([Up, Down]),
            '╭' | '┌' => Self::Whole([Right, Down]),
            '╮' | '┐' => Self::Whole([Left, Down]),
            '╰' | '└' => Self::Whole([Right, Up]),
            '╯' | '┘' => Self::Whole([Left, Up]),
            '╵' => Self::Half(Up),
            '╶' => Self::Half(Right),
            '╷' => Self::Half(Down),
            '╴' => Self::Half(Left),
            _ => return None,
        })
    }

    pub fn is_straight(self) -> bool {
        matches!(self, Self::Whole([a, b]) if a == b.opposite())
    }
}

pub fn highlight(source: &Source) -> Highlights {
    let mut highlights = Highlights::new();
    for (offset, character) in source.text().char_indices() {
        let span = Span::of_char(offset, character);
        let category = match Arms::of(character) {
            Some(Arms::Half(_)) => Category::Control,
            Some(Arms::Whole(_)) => Category::Constant,
            None if character.is_whitespace() => continue,
            None => Category::Comment,
        };
        match highlights.last_mut() {
            Some((last, same)) if last.end == span.start && *same == category => {
                last.end = span.end
            }
            _ => highlights.push((span, category)),
        }
    }
    highlights
}

pub struct Grid {
    /// In reading order.
    pub signs: Vec<Sign>,
    indices: FxHashMap<Position, usize>,
    pub first_tab: Option<Span>,
}

impl Grid {
    pub fn read(source: &Source, max_memory: u64) -> Result<Self, Problem> {
        if source.text().chars().filter_map(Arms::of).count() as u64
            > (max_memory / BYTES_PER_SIGN).max(4096)
        {
            return Err(out_of_memory("this many signs", max_memory));
        }
        let mut signs = Vec::new();
        let mut first_tab = None;
        for ((start, line), y) in source.lines().zip(0..) {
            let mut x: i32 = 0;
            for (offset, character) in line.char_indices() {
                let span = Span::of_char(start + offset, character);
                signs.extend(Arms::of(character).map(|arms| Sign {
                    arms,
                    position: Position { y, x },
                    span,
                }));
                first_tab = first_tab.or((character == '\t').then_some(span));
                let width = if character == '\t' { 4 - x % 4 } else { 1 };
                // Room is left for the sums that find a sign's neighbours.
                x = (x + width).min(i32::MAX - 8);
            }
        }
        let indices =
            signs.iter().enumerate().map(|(index, sign)| (sign.position, index)).collect();
        Ok(Self { signs, indices, first_tab })
    }

    fn beside(&self, index: usize, direction: Direction) -> Option<usize> {
        let Position { y, x } = self.signs[index].position;
        let [dx, dy] = direction.offset();
        self.indices.get(&Position { y: y + dy, x: x + dx }).copied()
    }

    /// The sign that an arm in `direction` leads to: one with an arm back, a marker across its
    /// gap, or the `╷` that a question hangs from. Any other half sign only lengthens a hook.
    pub fn joined(&self, index: usize, direction: Direction) -> Option<usize> {
        self.beside(index, direction).filter(|next| match self.signs[*next].arms {
            Arms::Whole(arms) => arms.contains(&direction.opposite()),
            Arms::Half(arm) => arm == direction || (arm, direction) == (Down, Up),
        })
    }

    /// Whether the whole sign in `direction` has an arm pointing back.
    pub fn is_met_from(&self, index: usize, direction: Direction) -> bool {
        self.joined(index, direction)
            .is_some_and(|next| matches!(self.signs[next].arms, Arms::Whole(_)))
    }

    /// The indices of the signs on row `y` between two columns, both included.
    pub fn on_row(&self, y: i32, left: i32, right: i32) -> std::ops::Range<usize> {
        let before = |x| self.signs.partition_point(|sign| sign.position < Position { y, x });
        before(left)..before(right + 1)
    }
}
