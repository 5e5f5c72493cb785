//! Byte offsets as the protocol's positions: lines, and UTF-16 code units along them.

use gen_lsp_types::Position;

/// An offset in both units, counted from the start of the text.
#[derive(Clone, Copy, Default)]
struct Mark {
    bytes: u32,
    units: u32,
}

/// Each conversion is a binary search, so one long line takes no longer than many short ones.
pub struct Lines {
    /// Each line's start, and its end before the LF, CRLF or CR.
    lines: Vec<[u32; 2]>,
    /// The start and end of each character that is not ASCII. Between them a byte is a unit.
    wide: Vec<[Mark; 2]>,
}

impl Lines {
    pub fn of(text: &str) -> Self {
        let mut lines = Vec::new();
        let mut start = 0;
        for (at, line_end) in text.match_indices(['\n', '\r']) {
            if at >= start {
                lines.push([start as u32, at as u32]);
                start =
                    at + if line_end == "\r" && text[at + 1..].starts_with('\n') { 2 } else { 1 };
            }
        }
        lines.push([start as u32, text.len() as u32]);

        let mut wide = Vec::new();
        let mut mark = Mark::default();
        for character in text.chars() {
            let next = Mark {
                bytes: mark.bytes + character.len_utf8() as u32,
                units: mark.units + character.len_utf16() as u32,
            };
            wide.extend((!character.is_ascii()).then_some([mark, next]));
            mark = next;
        }
        Self { lines, wide }
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.lines.partition_point(|[start, _]| *start <= offset) - 1;
        let [start, end] = self.lines[line];
        Position {
            line: line as u32,
            character: self.units_before(offset.min(end)) - self.units_before(start),
        }
    }

    /// Past the end of a line or of the text it is that end, and inside a surrogate pair its start.
    pub fn offset(&self, position: Position) -> u32 {
        let Some(&[start, end]) = self.lines.get(position.line as usize) else {
            return self.end_of(self.lines.len() - 1);
        };
        let units =
            self.units_before(start).saturating_add(position.character).min(self.units_before(end));
        let passed = self.wide.partition_point(|[_, end]| end.units <= units);
        let last = self.mark_after(passed);
        let offset = last.bytes + (units - last.units);
        self.wide.get(passed).map_or(offset, |[next, _]| offset.min(next.bytes))
    }

    pub fn end_of(&self, line: usize) -> u32 {
        self.lines[line][1]
    }

    fn units_before(&self, offset: u32) -> u32 {
        let last = self.mark_after(self.wide.partition_point(|[_, end]| end.bytes <= offset));
        last.units + (offset - last.bytes)
    }

    /// The end of the last of the first `count` wide characters.
    fn mark_after(&self, count: usize) -> Mark {
        self.wide[..count].last().map_or(Mark::default(), |[_, end]| *end)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn a_position_that_is_no_place_goes_to_the_nearest() {
        let lines = Lines::of("a𐐀b\r\nπ");
        let offset = |line, character| lines.offset(Position { line, character });
        assert_eq!(
            [0, 1, 2, 3, 4, 5, u32::MAX].map(|character| offset(0, character)),
            [0, 1, 1, 5, 6, 6, 6]
        );
        assert_eq!([offset(1, 0), offset(1, 9), offset(7, 0)], [8, 10, 10]);
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn positions_are_those_of_the_text_in_utf_16(text in "[aπ╰𐐀\r\n]{0,20}") {
            let lines = Lines::of(&text);
            for offset in (0..=text.len()).filter(|at| text.is_char_boundary(*at)) {
                let (before, after) = text.split_at(offset);
                if before.ends_with('\r') && after.starts_with('\n') {
                    continue;
                }
                let before = before.replace("\r\n", "\n").replace('\r', "\n");
                let character = before.rsplit('\n').next().unwrap().encode_utf16().count() as u32;
                let position = Position { line: before.matches('\n').count() as u32, character };
                prop_assert_eq!(lines.position(offset as u32), position);
                prop_assert_eq!(lines.offset(position), offset as u32);
            }
        }
    }
}
