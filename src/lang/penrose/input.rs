//! A program's input and output: UTF-8, and read only when asked for.

use std::io::{self, BufRead, BufReader, Read, Write};

use crate::lang::Streams;
use crate::source::{Problem, Utf8Reader};

pub struct Console<'a> {
    input: BufReader<Utf8Reader<&'a mut dyn Read>>,
    pub output: &'a mut dyn Write,
    /// Bytes of input used up, counted in UTF-8 and without a byte-order mark.
    pub consumed: u64,
    /// A terminal goes on after an end of input, but the program has been told it is over.
    pub ended: bool,
}

/// Called with the length of the text so far, to stop an endless line or word.
pub type SizeCheck<'a> = &'a dyn Fn(u64) -> Result<(), Problem>;

impl<'a> Console<'a> {
    pub fn new(streams: Streams<'a>) -> Self {
        Self {
            input: BufReader::new(Utf8Reader::new(streams.input)),
            output: streams.output,
            consumed: 0,
            ended: false,
        }
    }

    fn peek_byte(&mut self) -> io::Result<Option<u8>> {
        while self.input.buffer().is_empty() && !self.ended {
            // A prompt has to be seen before the program waits for its answer.
            self.output.flush()?;
            match self.input.fill_buf() {
                Ok(bytes) => self.ended = bytes.is_empty(),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.input.buffer().first().copied())
    }

    fn take_byte_if(&mut self, wanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        let byte = self.peek_byte()?.filter(|byte| wanted(*byte));
        if byte.is_some() {
            self.input.consume(1);
            self.consumed += 1;
        }
        Ok(byte)
    }

    /// Bytes that are not UTF-8 read as U+FFFD.
    pub fn read_character(&mut self) -> io::Result<Option<char>> {
        let Some(first) = self.take_byte_if(|_| true)? else { return Ok(None) };
        let length = if (0xc2..=0xf4).contains(&first) { first.leading_ones() as usize } else { 1 };
        let mut bytes = [first, 0, 0, 0];
        for byte in &mut bytes[1..length] {
            *byte = self.take_byte_if(|next| next & 0xc0 == 0x80)?.unwrap_or(0);
        }
        let decoded =
            std::str::from_utf8(&bytes[..length]).ok().and_then(|text| text.chars().next());
        Ok(Some(decoded.unwrap_or(char::REPLACEMENT_CHARACTER)))
    }

    fn completes_crlf(&mut self, character: char) -> io::Result<bool> {
        Ok(character == '\r' && self.take_byte_if(|next| next == b'\n')?.is_some())
    }

    pub fn read_line(&mut self, check: SizeCheck) -> Result<Option<String>, Problem> {
        let mut line = String::new();
        while let Some(character) = self.read_character()? {
            if character == '\n' || self.completes_crlf(character)? {
                return Ok(Some(line));
            }
            line.push(character);
            check(line.len() as u64)?;
        }
        Ok(Some(line).filter(|line| !line.is_empty()))
    }

    pub fn read_word(&mut self, check: SizeCheck) -> Result<Option<String>, Problem> {
        let mut word = String::new();
        let start = self.consumed;
        while let Some(character) = self.read_character()? {
            if !character.is_whitespace() {
                word.push(character);
            } else if !word.is_empty() {
                self.completes_crlf(character)?;
                break;
            }
            check(self.consumed - start)?;
        }
        Ok(Some(word).filter(|word| !word.is_empty()))
    }
}
