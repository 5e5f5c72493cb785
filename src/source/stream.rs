//! A program's input as UTF-8, whichever encoding its byte-order mark names.

use std::collections::VecDeque;
use std::io::{self, Read};

use super::Encoding;
use super::decode::MARKS;

/// Drops the byte-order marks at the start of a stream, and turns UTF-16 and UTF-32 into UTF-8.
/// A stream without a mark passes unchanged, so it does no harm to read through two of these.
///
/// Someone may be typing the input, so this waits for more bytes only inside a mark or a character.
pub(crate) struct Utf8Reader<R> {
    inner: R,
    /// The encoding of the first mark, once there has been one.
    encoding: Option<Encoding>,
    is_past_marks: bool,
    has_ended: bool,
    undecoded: Vec<u8>,
    decoded: VecDeque<u8>,
}

impl<R> Utf8Reader<R> {
    pub fn new(inner: R) -> Self {
        Self {
            inner,
            encoding: None,
            is_past_marks: false,
            has_ended: false,
            undecoded: Vec::new(),
            decoded: VecDeque::new(),
        }
    }

    /// A text that has been through two programs can have two marks.
    fn skip_marks(&mut self) {
        while !self.is_past_marks {
            let known = self.encoding;
            let mut marks = MARKS.iter().filter(|(_, own)| known.is_none_or(|known| known == *own));
            let bytes = &self.undecoded;
            let is_incomplete = |mark: &[u8]| mark.len() > bytes.len() && mark.starts_with(bytes);
            if !self.has_ended && marks.clone().any(|(mark, _)| is_incomplete(mark)) {
                return;
            }
            match marks.find(|(mark, _)| bytes.starts_with(mark)) {
                Some((mark, encoding)) => {
                    self.encoding = Some(*encoding);
                    self.undecoded.drain(..mark.len());
                }
                None => self.is_past_marks = true,
            }
        }
    }

    fn decode(&mut self) {
        match self.encoding.unwrap_or(Encoding::Utf8) {
            Encoding::Utf8 => self.decoded.extend(self.undecoded.drain(..)),
            wide => {
                let length = match self.has_ended {
                    true => self.undecoded.len(),
                    false => wide.length_of_whole_characters(&self.undecoded),
                };
                let characters = wide.wide_characters(&self.undecoded[..length]);
                let text: String =
                    characters.map(|read| read.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
                self.decoded.extend(text.as_bytes());
                self.undecoded.drain(..length);
            }
        }
    }
}

impl<R: Read> Read for Utf8Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.is_empty() && !self.has_ended && !buffer.is_empty() {
            let length = self.inner.read(buffer)?;
            self.has_ended = length == 0;
            self.undecoded.extend_from_slice(&buffer[..length]);
            self.skip_marks();
            if self.is_past_marks {
                self.decode();
            }
        }
        self.decoded.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads `bytes` in pieces of `size`.
    fn read(bytes: &[u8], size: usize) -> Vec<u8> {
        let mut reader = Utf8Reader::new(bytes);
        let mut buffer = vec![0; size];
        let mut all = Vec::new();
        while let length @ 1.. = reader.read(&mut buffer).unwrap() {
            all.extend(&buffer[..length]);
        }
        all
    }

    #[test]
    fn every_encoding_is_read_wherever_the_stream_is_cut() {
        for (_, encoding) in MARKS {
            for (marks, text) in [(1, "5 π𝄞\u{feff}𝄞\r\n"), (2, "5"), (1, "")] {
                let bytes = encoding.encode(&("\u{feff}".repeat(marks) + text));
                for size in 1..12 {
                    assert_eq!(read(&bytes, size), text.as_bytes(), "{encoding:?} by {size}");
                }
            }
        }
    }

    #[test]
    fn bytes_without_a_mark_pass_and_damaged_characters_are_replaced() {
        for bytes in [&b"\xef\xbb"[..], b"\xef\xbb5", b"\xff", b"\0\0", b"5\0\n\0", b"a\xff\xfe"] {
            assert_eq!([read(bytes, 1), read(bytes, 9)], [bytes; 2]);
        }
        for bytes in [&b"\xff\xfe5\x006"[..], b"\xff\xfe5\0\0\xd8", b"\xff\xfe5\0\0\xdc"] {
            assert_eq!([read(bytes, 1), read(bytes, 9)], ["5\u{fffd}".as_bytes(); 2]);
        }
    }

    #[test]
    fn a_whole_character_is_given_without_waiting_for_the_next() {
        for mut bytes in [&b"5"[..], b"\xef\xbb\xbf5", b"\xff\xfe5\0"] {
            let mut reader = Utf8Reader::new(&mut bytes);
            assert_eq!(reader.read(&mut [0; 64]).unwrap(), 1);
            assert!(!reader.has_ended);
        }
    }
}
