//! What would be right, for the command line and for places that have none.

use std::fmt;

use super::words::{did_you_mean, nearest, unmistakable};
use super::{Source, Span};

/// Clauses, which print with semicolons between them. A plain string is one that suits any reader.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Help(Vec<Clause>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Clause {
    text: String,
    needs_terminal: bool,
    /// The ways to do as it says, each with the new text.
    replacements: Vec<(Target, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Span(Span),
    /// Where this first stands in the text that the message points at.
    Word(String),
}

/// A replacement that does what some help says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix {
    pub span: Span,
    pub text: String,
}

impl Help {
    pub fn new(text: impl Into<String>) -> Self {
        Self::default().and(text)
    }

    /// Help that names a command or a flag, which the editor's page does not have.
    pub fn in_terminal(text: impl Into<String>) -> Self {
        Self::default().and_in_terminal(text)
    }

    pub fn and(mut self, text: impl Into<String>) -> Self {
        self.0.push(Clause { text: text.into(), needs_terminal: false, replacements: Vec::new() });
        self
    }

    pub fn and_in_terminal(mut self, text: impl Into<String>) -> Self {
        self.0.push(Clause { text: text.into(), needs_terminal: true, replacements: Vec::new() });
        self
    }

    /// Offers the known name that `word` is most likely a slip for, in its place.
    pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let name = nearest(word, known)?;
        Some(Self::new(did_you_mean(word, [name])?).respelling(word, name))
    }

    /// Says that the last clause is followed by writing `text` in place of `span`.
    pub fn replacing(self, span: Span, text: impl Into<String>) -> Self {
        self.with_replacement(Target::Span(span), text.into())
    }

    /// The same for a word within the text that the message points at.
    pub fn respelling(self, word: impl Into<String>, text: impl Into<String>) -> Self {
        self.with_replacement(Target::Word(word.into()), text.into())
    }

    fn with_replacement(mut self, target: Target, text: String) -> Self {
        if let Some(clause) = self.0.last_mut() {
            clause.replacements.push((target, text));
        }
        self
    }

    /// `place` is what the message points at.
    pub(super) fn fixes(&self, source: &Source, place: Span) -> Vec<Fix> {
        let fix = |(target, text): &(Target, String)| {
            let span = match target {
                Target::Span(span) => *span,
                Target::Word(word) => {
                    let start = place.range().start + source.slice(place).find(word)?;
                    Span::new(start, start + word.len())
                }
            };
            Some(Fix { span, text: text.clone() })
        };
        self.0.iter().flat_map(|clause| &clause.replacements).filter_map(fix).collect()
    }

    /// The clauses that need no terminal, if there are any.
    #[cfg(feature = "editor")]
    pub fn without_terminal(&self) -> Option<String> {
        let clauses: Vec<_> =
            self.0.iter().filter(|clause| !clause.needs_terminal).cloned().collect();
        (!clauses.is_empty()).then(|| Self(clauses).to_string())
    }
}

impl<Text: Into<String>> From<Text> for Help {
    fn from(text: Text) -> Self {
        Self::new(text)
    }
}

impl fmt::Display for Help {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clauses: Vec<_> = self.0.iter().map(|clause| unmistakable(&clause.text)).collect();
        out.write_str(&clauses.join("; "))
    }
}
