//! What would be right, for the command line and for places that have none.

use std::fmt;

use super::words::printable;

/// Clauses, which print with semicolons between them. A plain string is one that suits any reader.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Help(Vec<Clause>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Clause {
    text: String,
    needs_terminal: bool,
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
        self.0.push(Clause { text: text.into(), needs_terminal: false });
        self
    }

    pub fn and_in_terminal(mut self, text: impl Into<String>) -> Self {
        self.0.push(Clause { text: text.into(), needs_terminal: true });
        self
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
        let clauses: Vec<_> = self.0.iter().map(|clause| printable(&clause.text)).collect();
        out.write_str(&clauses.join("; "))
    }
}
