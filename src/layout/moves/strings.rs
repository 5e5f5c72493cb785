//! Lays out a string. A string cannot turn, so it may be cut into pieces.

use super::{Judge, Mover};
use crate::layout::board::{Mark, Ray};
use crate::layout::plan::{Text, can_end_a_line};

/// A string may be cut after the first character of a piece, and at every multiple of this many characters.
const CUT_EVERY: usize = 3;
pub const LONGEST_PIECE: usize = 48;

impl Mover<'_> {
    /// Puts a glyph on the tile of `ray` if the tile can take one, and returns the next tile.
    fn put(&mut self, ray: Ray, mark: Mark) -> Option<Ray> {
        self.board.can_take_glyph(ray.cell).then(|| {
            self.mark(ray, mark);
            self.board.step(ray)
        })
    }

    /// Ends a piece by putting `marks` in a straight line from `ray`, and offers the move if they all fit.
    fn end_piece(&mut self, ray: Ray, marks: &[Mark], length: usize, judge: &mut impl Judge) {
        self.undoing(|mover| {
            let last = marks
                .iter()
                .try_fold((ray, ray), |(_, ray), mark| Some((ray, mover.put(ray, *mark)?)));
            if let Some((last, _)) = last {
                mover.offer(Some(last), length.max(1), judge);
            }
        });
    }

    /// Offers a piece of each possible length, starting at `ray`. In an array string, each piece after the
    /// first is appended with `+`.
    pub(super) fn pieces(&mut self, text: &Text, from: usize, ray: Ray, judge: &mut impl Judge) {
        let rest = &text.characters[from..];
        if !text.as_array && can_end_a_line(rest[0].0) {
            self.end_piece(ray, &[Mark::Character('`'), Mark::Quoted(from as u32)], 1, judge);
            if rest.len() == 1 {
                return;
            }
        }
        let quote = Mark::Character(if text.as_array { '\'' } else { '"' });
        let close_and_append = [quote, Mark::Character('+')];
        let ending = if text.as_array && from > 0 { &close_and_append[..] } else { &[quote] };
        let mut next = self.put(ray, quote);
        for length in 0..=rest.len().min(LONGEST_PIECE) {
            let Some(ray) = next else { break };
            let may_cut = length == 1 || (length > 0 && (from + length).is_multiple_of(CUT_EVERY));
            if (length == rest.len() || may_cut)
                && judge.could_keep_piece(&self.board, &self.edits, length.max(1))
            {
                self.end_piece(ray, ending, length, judge);
            }
            next = self.put(ray, Mark::Quoted((from + length) as u32));
        }
        judge.end_string(&self.board);
    }
}
