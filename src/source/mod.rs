//! Source text: decoding it, pointing into it, and saying what is wrong with it.

mod cursor;
mod decode;
mod diagnostic;
mod help;
mod hint;
mod problem;
mod shebang;
mod stream;
mod warning;
pub(crate) mod words;

use std::sync::{Arc, OnceLock};

pub(crate) use cursor::Cursor;
pub(crate) use decode::Encoding;
pub use diagnostic::{Diagnostic, Severity};
pub(crate) use help::{Fix, Help};
pub(crate) use hint::{Hint, HintKind};
pub(crate) use problem::{Problem, ProblemKind};
pub(crate) use shebang::shebang;
pub(crate) use stream::Utf8Reader;
pub(crate) use warning::{Warning, WarningKind};

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Offsets fit because the source size limit cannot be raised past [`Source::LARGEST`].
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn of_char(start: usize, character: char) -> Self {
        Self::new(start, start + character.len_utf8())
    }

    pub fn contains(self, offset: u32) -> bool {
        (self.start..self.end).contains(&offset)
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<std::ops::Range<usize>> for Span {
    fn from(range: std::ops::Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// A program's text, with LF line ends, and the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    /// The name without its folders, so that what is made from a source is the same anywhere.
    title: Arc<str>,
    text: Arc<str>,
    /// Lines and columns that come before this text in the document it was cut from.
    lines_before: usize,
    columns_before: usize,
    line_starts: Arc<OnceLock<Vec<u32>>>,
}

impl Source {
    pub(crate) const LARGEST: u64 = 1 << 31;

    /// Wraps text that is already decoded. CRLF and CR become LF, and a byte-order mark is dropped.
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let text = match text.contains('\r') {
            true => text.replace("\r\n", "\n").replace('\r', "\n").into(),
            false => text.into(),
        };
        let title = name.rsplit(['/', '\\']).next().unwrap_or_default().into();
        Self {
            name: name.into(),
            title,
            text,
            lines_before: 0,
            columns_before: 0,
            line_starts: Arc::default(),
        }
    }

    /// Makes this a part of its file, `lines` down and `columns` to the right, with its own title.
    #[cfg(feature = "markdown")]
    pub(crate) fn embedded(self, title: &str, lines: usize, columns: usize) -> Self {
        Self { title: title.into(), lines_before: lines, columns_before: columns, ..self }
    }

    /// The name used in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each line without its line end, with the offset it starts at.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text.split('\n').scan(0, |next, line| {
            let start = std::mem::replace(next, *next + line.len() + 1);
            Some((start, line))
        })
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| self.lines().map(|(start, _)| start as u32).collect())
    }

    fn line_index(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= span.start) - 1
    }

    /// The number, from 1 within this text, of the line on which `span` starts.
    pub(crate) fn line_number(&self, span: Span) -> usize {
        self.line_index(span) + 1
    }

    /// The line and the column in characters at which each span starts, both from 1.
    pub(crate) fn positions(&self, spans: impl Iterator<Item = Span>) -> Vec<(usize, usize)> {
        // Counting along a long line for each span would take quadratic time.
        let bytes = (0..).zip(self.text.bytes());
        // In UTF-8 each byte of a character but its first is 0b10xxxxxx.
        let trailing: Vec<u32> =
            bytes.filter(|(_, byte)| byte & 0xc0 == 0x80).map(|(at, _)| at).collect();
        let characters_before =
            |offset: u32| offset as usize - trailing.partition_point(|at| *at < offset);
        let position = |span: Span| {
            let column =
                characters_before(span.start) - characters_before(self.line_around(span).start);
            (self.line_number(span), column + 1)
        };
        spans.map(position).collect()
    }

    /// The whole line on which `span` starts.
    pub(crate) fn line_around(&self, span: Span) -> Span {
        let index = self.line_index(span);
        let starts = self.line_starts();
        let end = starts.get(index + 1).map_or(self.text.len() as u32, |next| next - 1);
        Span { start: starts[index], end }
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}
