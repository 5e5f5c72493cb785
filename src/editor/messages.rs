//! Errors, warnings and hints, and places in the source, as the page takes them.

use serde_json::{Value, json};

use crate::api::Error;
use crate::export::html::utf16_offsets;
use crate::source::{Diagnostic, Help, Problem, Severity, Source, Span};

/// Turns spans into JavaScript's offsets.
pub struct Ruler(Vec<u32>);

impl Ruler {
    pub fn of(source: &Source) -> Self {
        Self(utf16_offsets(source.text()))
    }

    pub fn extent(&self, span: Span) -> [u32; 2] {
        [span.range().start, span.range().end].map(|at| self.0[at.min(self.0.len() - 1)])
    }
}

pub fn diagnostic_of(error: &Error) -> Diagnostic {
    match error {
        Error::Fault(diagnostic) | Error::Limit(diagnostic) | Error::Invalid(diagnostic) => {
            diagnostic.clone()
        }
        other => Problem::invalid(other.to_string()).unplaced(),
    }
}

pub fn in_a_line(diagnostic: &Diagnostic) -> String {
    let text = diagnostic.message();
    help_of(diagnostic).map_or_else(|| text.to_owned(), |help| format!("{text}; {help}"))
}

fn help_of(diagnostic: &Diagnostic) -> Option<String> {
    diagnostic.advice().and_then(Help::without_terminal)
}

/// `Message` in `web/engine.js`.
pub fn in_json(diagnostic: &Diagnostic, source: &Source, ruler: &Ruler) -> Value {
    let notes = diagnostic.notes().map(|(note, span)| (note, ruler.extent(span.into())));
    let fixes = diagnostic.fixes(source).into_iter().map(|fix| (fix.text, ruler.extent(fix.span)));
    json!({
        "isError": diagnostic.severity() == Severity::Error,
        "severity": diagnostic.severity().name(),
        "text": diagnostic.message(),
        "help": help_of(diagnostic),
        "range": diagnostic.span().map(|span| ruler.extent(span)),
        "notes": Vec::from_iter(notes),
        "fixes": Vec::from_iter(fixes),
    })
}
