//! The key-value structure of a source, before any expression is read.
//!
//! `{` and `}` are symbols as well as brackets, so what a line means depends on where it is.

use crate::source::words::quoted;
use crate::source::{Cursor, Help, Problem, Span};

pub const KEYS: [&str; 6] = ["config", "init", "rules", "operations", "axiom", "iterations"];

pub struct Pair {
    pub key: Span,
    pub values: Vec<Span>,
}

#[derive(Default)]
pub struct Sections {
    pub config: Vec<Pair>,
    pub rules: Vec<Pair>,
    pub operations: Vec<Pair>,
    pub init: Vec<Span>,
    pub axiom: Vec<Span>,
    pub iterations: Vec<Span>,
    /// The top-level keys that are there.
    pub keys: Vec<Span>,
}

struct Reader<'a> {
    text: &'a str,
    cursor: Cursor<'a>,
}

impl Sections {
    pub fn of(text: &str) -> Result<Self, Problem> {
        let mut reader = Reader { text, cursor: Cursor::new(text) };
        let mut sections = Self::default();
        while let Some(line) = reader.next_line() {
            let (key, rest) = reader.split(line)?;
            let name = &text[key.range()];
            if sections.keys.iter().any(|seen| &text[seen.range()] == name) {
                return Err(Problem::invalid(format!("`{name}` is given twice"))
                    .at(key)
                    .help("put all its entries in one block"));
            }
            sections.keys.push(key);
            match name {
                "config" => sections.config = reader.values(rest, Reader::pair)?,
                "rules" => sections.rules = reader.values(rest, Reader::pair)?,
                "operations" => sections.operations = reader.values(rest, Reader::pair)?,
                "init" => sections.init = reader.leaves(rest)?,
                "axiom" => sections.axiom = reader.leaves(rest)?,
                "iterations" => sections.iterations = reader.leaves(rest)?,
                _ => {
                    let help = Help::did_you_mean(name, KEYS)
                        .unwrap_or_else(|| format!("the keys are {}", KEYS.join(", ")).into());
                    return Err(Problem::invalid(format!("{} is not a key", quoted(name)))
                        .at(key)
                        .help(help));
                }
            }
        }
        Ok(sections)
    }
}

impl Reader<'_> {
    fn trimmed(&self, start: usize, end: usize) -> Span {
        let text = &self.text[start..end];
        let start = end - text.trim_start().len();
        Span::new(start, start + text.trim().len())
    }

    fn next_line(&mut self) -> Option<Span> {
        self.cursor.skip_whitespace();
        let start = self.cursor.offset();
        let line = self.cursor.take_while(|character| character != '\n').trim_end();
        (!line.is_empty()).then(|| Span::new(start, start + line.len()))
    }

    /// A key, and what follows it.
    fn split(&self, line: Span) -> Result<(Span, Span), Problem> {
        let text = &self.text[line.range()];
        let range = line.range();
        let (key_end, rest_start) = match text.find(':') {
            Some(colon) => (range.start + colon, range.start + colon + 1),
            None if text.len() > 1 && text.ends_with('{') => (range.end - 1, range.end - 1),
            None if text == "}" => {
                return Err(Problem::invalid("this `}` closes no block").at(line));
            }
            None => {
                let help = "write `key: value`, or `key {` with the values and the `}` on lines of their own";
                return Err(Problem::invalid("a key and a value were expected here")
                    .at(line)
                    .help(help));
            }
        };
        Ok((self.trimmed(range.start, key_end), self.trimmed(rest_start, range.end)))
    }

    /// The one value in `rest`, or all those of the block that it opens.
    fn values<T>(
        &mut self,
        rest: Span,
        read: fn(&mut Self, Span) -> Result<T, Problem>,
    ) -> Result<Vec<T>, Problem> {
        match &self.text[rest.range()] {
            "" => return Ok(Vec::new()),
            "{" => {}
            _ => return Ok(vec![read(self, rest)?]),
        }
        let unclosed = || {
            Problem::invalid("this block never closes")
                .at(rest)
                .help("end it with `}` on a line of its own")
        };
        let mut values = Vec::new();
        let mut is_known_to_close = false;
        loop {
            let line = self.next_line().ok_or_else(unclosed)?;
            let text = &self.text[line.range()];
            let starts_section = |key: &&str| {
                text.strip_prefix(key).is_some_and(|rest| rest.trim_start().starts_with([':', '{']))
            };
            if text == "}" {
                return Ok(values);
            }
            if !is_known_to_close && KEYS.iter().any(starts_section) {
                if !self.is_closed_later() {
                    return Err(unclosed());
                }
                is_known_to_close = true;
            }
            values.push(read(self, line)?);
        }
    }

    /// A config name may be spelled like a key, so a key in a block is a slip only if the rest of
    /// the text has no `}` to spare.
    fn is_closed_later(&self) -> bool {
        let this_line = self.text[..self.cursor.offset()].lines().next_back();
        let lines = this_line.into_iter().chain(self.cursor.rest().lines());
        let change = |line: &str| {
            isize::from(line.trim_end().ends_with('{')) - isize::from(line.trim() == "}")
        };
        lines.map(change).sum::<isize>() < 0
    }

    fn leaves(&mut self, rest: Span) -> Result<Vec<Span>, Problem> {
        self.values(rest, |_, line| Ok(line))
    }

    fn pair(&mut self, line: Span) -> Result<Pair, Problem> {
        let (key, rest) = self.split(line)?;
        Ok(Pair { key, values: self.leaves(rest)? })
    }
}
