//! Where the messages of `check` and `explain` go: to the terminal, or into their JSON.

use penrose::{Diagnostic, Error};
use serde_json::{Value, json};

use super::{Done, fail, terminal};

pub enum Findings {
    /// Each is printed on standard error as it comes.
    Printed,
    /// They are kept for the one object that is printed at the end.
    InJson(Vec<Value>),
}

impl Findings {
    pub fn new(as_json: bool) -> Self {
        if as_json { Self::InJson(Vec::new()) } else { Self::Printed }
    }

    pub fn add(&mut self, finding: &Diagnostic) {
        match self {
            Self::Printed => terminal::report(finding),
            Self::InJson(kept) => kept.push(finding.to_json().parse().unwrap_or_default()),
        }
    }

    /// Adds an error, and returns the exit status that it calls for.
    pub fn add_error(&mut self, error: &Error) -> u8 {
        if matches!(self, Self::Printed) {
            return fail(error);
        }
        self.add(&error.diagnostic());
        error.exit_status()
    }

    /// Prints the command's `text`, as it is or in the JSON, and passes `status` on.
    pub fn conclude(self, status: u8, text: Option<String>) -> Done {
        terminal::conclude(status, |out| match self {
            Self::Printed => out.write_all(text.unwrap_or_default().as_bytes()),
            Self::InJson(kept) => writeln!(out, "{}", json!({"diagnostics": kept, "text": text})),
        })
    }
}
