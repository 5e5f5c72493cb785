//! The one way in which lexers and parsers move through text.

use super::{Span, shebang};

/// A place in a text, which only moves forwards. To look ahead, move a copy.
///
/// Offsets and spans count from the start of the whole text, even if only a part of it is read.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    /// Cut off where reading has to stop.
    text: &'a str,
    offset: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// Reads only `part` of the text.
    pub fn within(text: &'a str, part: Span) -> Self {
        Self { text: &text[..part.range().end], offset: part.range().start }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn span_since(&self, start: usize) -> Span {
        Span::new(start, self.offset)
    }

    pub fn text_since(&self, start: usize) -> &'a str {
        &self.text[start..self.offset]
    }

    pub fn skip_whitespace(&mut self) {
        self.take_while(char::is_whitespace);
    }

    /// Moves past `prefix`, if that comes next.
    pub fn skip(&mut self, prefix: &str) -> bool {
        let is_next = self.rest().starts_with(prefix);
        if is_next {
            self.offset += prefix.len();
        }
        is_next
    }

    /// Moves past the text's [`shebang`] line, if that comes next.
    pub fn skip_shebang(&mut self) -> bool {
        let line = (self.offset == 0).then(|| shebang(self.text)).flatten();
        line.inspect(|line| self.offset = line.range().end).is_some()
    }

    pub fn take(&mut self) -> Option<(char, Span)> {
        self.take_if(|_| true)
    }

    pub fn take_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<(char, Span)> {
        let character = self.rest().chars().next().filter(|character| wanted(*character))?;
        let span = Span::of_char(self.offset, character);
        self.offset += character.len_utf8();
        Some((character, span))
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_is_read_with_the_offsets_of_the_whole() {
        let mut cursor = Cursor::within("ab π123", Span::new(2, 7));
        cursor.skip_whitespace();
        assert!(!cursor.skip("π2"));
        assert_eq!(cursor.take(), Some(('π', Span::new(3, 5))));
        assert_eq!(cursor.take_while(|digit| digit.is_ascii_digit()), "12");
        assert_eq!(cursor.take(), None);
        assert_eq!(cursor.text_since(3), "π12");
    }
}
