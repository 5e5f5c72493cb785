//! The squares of one glyph, with a journal so that strands can be taken back.

use crate::lang::rivulet::{Direction, Position};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Square {
    Free,
    /// A loose arm points at this square, so it has to stay blank.
    Kept,
    Sign(char),
}

pub struct SignGrid {
    pub height: i32,
    /// One more than the last column that has a sign.
    pub width: i32,
    /// The squares, column by column.
    squares: Vec<Square>,
    journal: Vec<(usize, Square, i32)>,
}

pub fn beside(Position { y, x }: Position, direction: Direction) -> Position {
    let [right, down] = direction.offset();
    Position { y: y + down, x: x + right }
}

/// The sign with these two arms.
pub fn whole_sign(arms: [Direction; 2]) -> char {
    // Indexed by the directions of the two arms, in the order up, right, down, left.
    const SIGNS: [[char; 4]; 4] =
        [['│', '╰', '│', '╯'], ['╰', '─', '╭', '─'], ['│', '╭', '│', '╮'], ['╯', '─', '╮', '─']];
    SIGNS[arms[0] as usize][arms[1] as usize]
}

pub fn half_sign(arm: Direction) -> char {
    ['╵', '╶', '╷', '╴'][arm as usize]
}

impl SignGrid {
    pub fn new(height: i32) -> Self {
        Self { height, width: 0, squares: Vec::new(), journal: Vec::new() }
    }

    fn index(&self, Position { y, x }: Position) -> Option<usize> {
        (x >= 0 && (0..self.height).contains(&y))
            .then(|| x as usize * self.height as usize + y as usize)
    }

    /// The square at a position. Every square outside the glyph counts as `Kept`.
    pub fn at(&self, position: Position) -> Square {
        self.index(position)
            .map_or(Square::Kept, |index| self.squares.get(index).copied().unwrap_or(Square::Free))
    }

    pub fn is_free(&self, position: Position) -> bool {
        self.at(position) == Square::Free
    }

    pub fn is_blank(&self, position: Position) -> bool {
        !matches!(self.at(position), Square::Sign(_))
    }

    pub fn set(&mut self, position: Position, square: Square) {
        let Some(index) = self.index(position) else { return };
        self.squares.resize(self.squares.len().max(index + 1), Square::Free);
        self.journal.push((index, std::mem::replace(&mut self.squares[index], square), self.width));
        if let Square::Sign(_) = square {
            self.width = self.width.max(position.x + 1);
        }
    }

    pub fn checkpoint(&self) -> usize {
        self.journal.len()
    }

    pub fn rewind(&mut self, then: usize) {
        for (index, square, width) in self.journal.drain(then..).rev() {
            self.squares[index] = square;
            self.width = width;
        }
    }

    /// Lengthens each horizontal hook by a half sign, so that it is easy to recognise as a hook. This is only
    /// done where no other arm points at the same blank square.
    pub fn lengthen_hooks(&mut self) {
        use Direction::{Down, Left, Right, Up};
        let height = self.height;
        for at in (0..self.width).flat_map(|x| (0..height).map(move |y| Position { y, x })) {
            let points_here = |(side, signs): &(Direction, &str)| {
                let neighbour = self.at(beside(at, *side));
                matches!(neighbour, Square::Sign(sign) if signs.contains(sign))
            };
            let arms = [(Left, "─╰╭╶"), (Right, "─╯╮╴"), (Up, "│╭╮╷"), (Down, "│╰╯╵")];
            let sides: Vec<_> =
                arms.into_iter().filter(points_here).map(|(side, _)| side).collect();
            if let (Square::Kept, &[side @ (Left | Right)]) = (self.at(at), &sides[..])
                && matches!(self.at(beside(at, side)), Square::Sign('╰' | '╭' | '╯' | '╮'))
            {
                self.set(at, Square::Sign(half_sign(side)));
            }
        }
    }

    pub fn last_row(&self) -> i32 {
        (0..self.height)
            .rfind(|&y| (0..self.width).any(|x| !self.is_blank(Position { y, x })))
            .unwrap_or(0)
    }

    pub fn rows(&self) -> Vec<String> {
        let sign = |position| if let Square::Sign(sign) = self.at(position) { sign } else { ' ' };
        (0..=self.last_row())
            .map(|y| (0..self.width).map(|x| sign(Position { y, x })).collect())
            .collect()
    }
}
