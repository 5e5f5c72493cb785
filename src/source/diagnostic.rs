//! A message for a person: where, what, the line with a caret, and what would be right.

use std::fmt;
use std::ops::Range;

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::words::{shorten, unmistakable, visible};
use super::{Fix, Help, Source, Span};

/// Characters of a long line shown on each side of the caret.
const CONTEXT: usize = 60;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The work could not be done.
    Error,
    /// Something looks like a mistake.
    Warning,
    /// Advice. A new release may give more.
    Hint,
}

impl Severity {
    /// `error`, `warning` or `hint`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Hint => "hint",
        }
    }
}

/// An error, a warning or a hint. It prints as `file:line:column: error: …`, then the line with a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    severity: Severity,
    message: String,
    help: Option<Help>,
    file: Option<String>,
    span: Option<Span>,
    excerpt: Option<Excerpt>,
    notes: Vec<(String, Span, Excerpt)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    line: usize,
    column: usize,
    /// The line and the column just after what is pointed at.
    end: (usize, usize),
    before: String,
    marked: String,
    after: String,
}

impl Diagnostic {
    pub(super) fn new(severity: Severity, message: &str, help: Option<Help>) -> Self {
        let message = unmistakable(message);

        Self(Box::new(Details {
            severity,
            message,
            help,
            file: None,
            span: None,
            excerpt: None,
            notes: Vec::new(),
        }))
    }

    pub(super) fn in_source(
        mut self,
        source: &Source,
        span: Option<Span>,
        notes: &[(String, Span)],
    ) -> Self {
        self.0.notes = notes
            .iter()
            .map(|(note, span)| (unmistakable(note), *span, Excerpt::new(source, *span)))
            .collect();
        self.0.span = span;
        self.0.file = Some(source.name().to_owned());
        self.0.excerpt = span.map(|span| Excerpt::new(source, span));
        self
    }

    #[cfg(feature = "markdown")]
    pub(crate) fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    /// For a text that was put together from files: `origin` gives the file, line and column that a
    /// line and column of `text_name` came from. Notes that lie in another file are dropped.
    #[cfg(feature = "markdown")]
    pub(crate) fn trace_back(
        &mut self,
        text_name: &str,
        origin: impl Fn(usize, usize) -> Option<(String, usize, usize)>,
    ) {
        let Details { file: Some(file), excerpt: Some(excerpt), notes, .. } = &mut *self.0 else {
            return;
        };
        let trace = |excerpt: &mut Excerpt| {
            let (file, line, column) = origin(excerpt.line, excerpt.column)?;
            (excerpt.line, excerpt.column) = (line, column);
            Some(file)
        };
        if file == text_name
            && let Some(found) = trace(excerpt)
        {
            notes.retain_mut(|(_, _, excerpt)| trace(excerpt).as_ref() == Some(&found));
            *file = found;
        }
    }

    #[cfg(any(feature = "editor", feature = "lsp"))]
    pub(crate) fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The help in its clauses.
    #[cfg(any(feature = "regress", feature = "editor"))]
    pub(crate) fn advice(&self) -> Option<&Help> {
        self.0.help.as_ref()
    }

    /// The replacements that its help offers, each of which is enough. `source` is its own.
    pub(crate) fn fixes(&self, source: &Source) -> Vec<Fix> {
        let placed = self.0.help.as_ref().zip(self.0.span);
        placed.map(|(help, span)| help.fixes(source, span)).unwrap_or_default()
    }

    /// What is wrong, in one line and without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and the column in characters, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.excerpt.as_ref().map(|excerpt| (excerpt.line, excerpt.column))
    }

    /// Whether it is an error, a warning or a hint.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The name of the source that it is about.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The bytes of [`Source::text`] that it points at.
    pub fn range(&self) -> Option<Range<usize>> {
        self.0.span.map(Span::range)
    }

    /// What would be right.
    pub fn help(&self) -> Option<String> {
        self.0.help.as_ref().map(Help::to_string)
    }

    /// The other places that have a part in it, each as a remark and the bytes that it points at.
    pub fn notes(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        self.0.notes.iter().map(|(note, span, _)| (note.as_str(), span.range()))
    }

    /// All of the above as one JSON object, as `penrose check --json` lists them.
    pub fn to_json(&self) -> String {
        let placed = |message: &str, excerpt: Option<&Excerpt>| {
            json!({
                "message": message,
                "line": excerpt.map(|excerpt| excerpt.line),
                "column": excerpt.map(|excerpt| excerpt.column),
                "end_line": excerpt.map(|excerpt| excerpt.end.0),
                "end_column": excerpt.map(|excerpt| excerpt.end.1),
            })
        };
        let notes = self.0.notes.iter().map(|(note, _, excerpt)| placed(note, Some(excerpt)));
        let mut object = placed(self.message(), self.0.excerpt.as_ref());
        object["file"] = json!(self.file());
        object["severity"] = json!(self.severity().name());
        object["help"] = json!(self.help());
        object["notes"] = Value::from_iter(notes);
        object.to_string()
    }
}

impl Excerpt {
    fn new(source: &Source, span: Span) -> Self {
        let line = source.line_around(span);
        let end = span.end.clamp(span.start, line.end);
        let before = source.slice(Span { start: line.start, end: span.start });
        let shown_before = match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let shortened = |span| shorten(source.slice(span), CONTEXT);
        let position = |offset: u32| {
            let at = Span { start: offset, end: offset };
            let before = source.slice(Span { start: source.line_around(at).start, end: offset });
            let column = before.chars().count() + 1 + source.columns_before;
            (source.line_number(at) + source.lines_before, column)
        };
        let (first_line, column) = position(span.start);
        let text = source.text();
        let last = (span.start..=span.end.min(text.len() as u32))
            .rfind(|offset| text.is_char_boundary(*offset as usize));
        Self {
            line: first_line,
            column,
            end: position(last.unwrap_or(span.start)),
            before: visible(&shown_before),
            marked: unmistakable(&shortened(Span { start: span.start, end })),
            after: visible(&shortened(Span { start: end, end: line.end })),
        }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, before, marked, after, .. } = self;
        let gutter = " ".repeat(line.to_string().len());
        let indent = " ".repeat(before.width());
        let caret = "^".repeat(marked.width().max(1));
        write!(out, "\n {line} | {before}{marked}{after}\n {gutter} | {indent}{caret}")
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { severity, message, help, file, excerpt, notes, .. } = &*self.0;
        match (file, excerpt) {
            (Some(file), Some(at)) => write!(out, "{file}:{}:{}: ", at.line, at.column)?,
            (Some(file), None) => write!(out, "{file}: ")?,
            _ => {}
        }
        write!(out, "{}: {message}", severity.name())?;
        if let Some(excerpt) = excerpt {
            write!(out, "{excerpt}")?;
        }
        if let Some(help) = help {
            write!(out, "\n  help: {help}")?;
        }
        for (note, _, at) in notes {
            write!(
                out,
                "\n{}:{}:{}: note: {note}{at}",
                file.as_deref().unwrap_or_default(),
                at.line,
                at.column
            )?;
        }
        Ok(())
    }
}

impl std::error::Error for Diagnostic {}

#[cfg(test)]
mod tests {
    use crate::source::{Problem, Source, Span};

    #[test]
    fn the_caret_sits_under_the_span() {
        let source = Source::new("a.pen", "first\r\n\t漢π oops!");
        let shown = Problem::invalid("bad").at(Span::new(13, 17)).help("fix it").locate(&source);
        let wanted = "a.pen:2:5: error: bad\n 2 |  漢π oops!\n   |      ^^^^\n  help: fix it";
        assert_eq!(shown.to_string(), wanted);
    }

    #[test]
    fn a_long_line_is_cut_around_the_span() {
        let source = Source::new("a", &"x".repeat(10_000));
        let shown = Problem::invalid("bad").at(Span::new(5000, 5001)).locate(&source);
        assert_eq!(shown.position(), Some((1, 5001)));
        assert!(shown.to_string().len() < 300);
    }
}
