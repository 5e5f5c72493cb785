//! A comparison as text and as JSON.

use std::fmt;

use serde_json::json;

use super::hunks::{Changed, Hunk, SIDES};
use super::parting::{Cause, Differing, Parting};
use super::runs::{End, Trial};
use super::version::Mention;
use super::{Change, Comparison};
use crate::lang::Status;
use crate::source::words::{counted, grouped, printable, shorten};

/// The most characters of a statement that a sentence quotes. The diff has all of it.
const QUOTED: usize = 80;

impl fmt::Display for Mention {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}, `{}`", self.line, shorten(&self.text, QUOTED))
    }
}

/// What a run did at its end, to follow a subject.
impl fmt::Display for End {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(message) = &self.message else { return out.write_str("ends normally") };
        let verb = if self.status == Status::Limit { "meets a limit" } else { "faults" };
        let place = self.line.map(|line| format!(" at line {line}")).unwrap_or_default();
        write!(out, "{verb}{place}: {}", printable(message))
    }
}

impl Comparison {
    fn described_trial(&self) -> Option<&Trial> {
        Some(&self.trials[self.witness.as_ref()?.0])
    }

    fn changed(&self) -> impl Iterator<Item = &Changed> {
        let lines = self.hunks.iter().flatten().flat_map(|hunk| &hunk.lines);
        lines.filter_map(|(_, changed)| changed.as_ref())
    }

    /// The verdict in one line, which starts with the name of the [`Change`].
    pub fn summary(&self) -> String {
        let words = match (self.change, self.described_trial()) {
            (Change::None, _) if self.pixels.is_some() => "the same picture and output".into(),
            (Change::None, _) => "the same tiles".into(),
            (Change::Layout, _) => {
                "other tiles, but the same statements, so every input gives the same result".into()
            }
            (Change::Behavior, Some(trial)) => self.summary_of_behavior(trial),
            _ => self.summary_of_code(),
        };
        format!("{}: {words}", self.change.name())
    }

    fn summary_of_behavior(&self, trial: &Trial) -> String {
        let [old, new] = &trial.endings;
        let what = match (old.status, new.status) {
            (Status::Error, Status::Error) if old.message == new.message => {
                "the output differs".into()
            }
            (_, Status::Error) => format!("the program now {new}"),
            (Status::Error, Status::Halted | Status::Left) => "the program no longer faults".into(),
            _ => "the output differs".into(),
        };
        let differing = self.trials.iter().filter(|trial| trial.differs()).count();
        match self.trials.len() {
            1 => what,
            all => format!("{what} (on {differing} of {all} inputs)"),
        }
    }

    fn summary_of_code(&self) -> String {
        let what = match (&self.pixels, self.hunks.as_deref()) {
            (Some(pixels), _) if pixels.matches => "the same picture",
            (Some(_), _) => "another picture",
            (None, None) => "other tiles, whose statements cannot be told",
            (None, Some([])) => {
                "the statements read alike, but the final stack or a fault may differ"
            }
            (None, Some(_)) => "other statements",
        };
        let stopped = self.trials.iter().filter(|trial| trial.meets_limit()).count();
        let tried = counted(self.trials.len() as u64, "input");
        match self.trials.len() - stopped {
            _ if stopped == 0 => format!("{what}; the same output and ending on the {tried} tried"),
            0 => format!("{what}; nothing is proved, since a run met a limit on the {tried} tried"),
            same => format!(
                "{what}; the same output and ending on {same} of the {tried} tried, and a limit on the rest"
            ),
        }
    }

    /// The sentences that say how the runs differ, one to a line.
    pub(super) fn findings(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(trial) = self.described_trial() {
            lines.push(format!("On {}:", printable(&trial.input)));
            if let Some(output) = &trial.output {
                let [line, column] = [output.line, output.column].map(|it| grouped(it as u64));
                lines.push(format!("  The outputs first differ at line {line}, column {column}:"));
                lines.extend(
                    SIDES
                        .iter()
                        .zip(&output.excerpts)
                        .map(|(side, text)| format!("    {side}: {text:?}")),
                );
            }
            if trial.endings.iter().any(|end| end.message.is_some()) {
                lines.extend(
                    SIDES
                        .iter()
                        .zip(&trial.endings)
                        .map(|(side, end)| format!("  The {side} program {end}")),
                );
            }
            lines.extend(
                self.parting.iter().flat_map(Parting::in_words).map(|line| format!("  {line}")),
            );
        }
        for trial in self.trials.iter().filter(|trial| trial.meets_limit() && !trial.differs()) {
            let who = match trial.endings.each_ref().map(|end| end.status == Status::Limit) {
                [true, true] => "both programs",
                [true, false] => "the old program",
                _ => "the new program",
            };
            let input = printable(&trial.input);
            let stopped = trial.endings.iter().find(|end| end.status == Status::Limit);
            let limit =
                printable(stopped.and_then(|end| end.message.as_deref()).unwrap_or("a limit"));
            lines.push(format!(
                "On {input}, {who} met a limit ({limit}), so that run proves nothing. \
                 --max-steps and --max-memory raise the limits."
            ));
        }
        lines
    }

    /// One line of JSON, as `penrose diff --json` prints it.
    pub fn to_json(&self) -> String {
        let runs = self.trials.iter().map(|trial| {
            let result = match (trial.differs(), trial.meets_limit()) {
                (true, _) => "different",
                (false, true) => "limit",
                (false, false) => "same",
            };
            json!({"input": trial.input, "result": result, "output": trial.output, "endings": trial.endings})
        });
        let pixels = self.pixels.as_ref().map(|pixels| pixels.to_json());
        json!({
            "matches": self.matches(),
            "change": self.change.name(),
            "summary": self.summary(),
            "statements": Vec::from_iter(self.changed()),
            "runs": Vec::from_iter(runs),
            "parting": self.parting,
            "picture": pixels.and_then(|text| serde_json::from_str::<serde_json::Value>(&text).ok()),
        })
        .to_string()
    }
}

impl Parting {
    fn in_words(&self) -> Vec<String> {
        let mut lines = Vec::new();
        match (self.cause, &self.statements) {
            (Cause::Values, [_, Some(statement)]) => {
                lines.push(format!("The runs part at {statement}:"))
            }
            (Cause::Output, statements) => {
                lines.push("The runs part where that output is written:".into());
                let writers = SIDES.iter().zip(statements);
                lines.extend(
                    writers.filter_map(|(side, it)| Some(format!("  {side}: {}", it.as_ref()?))),
                );
            }
            (_, [None, None]) => {
                lines.push("The runs agree at every statement that both have.".into())
            }
            (_, statements) => {
                lines.push("The runs part by taking different paths:".into());
                lines.extend(SIDES.iter().zip(statements).map(
                    |(side, statement)| match statement {
                        Some(statement) => format!("  the {side} run goes on to {statement}"),
                        None => format!("  the {side} run ends"),
                    },
                ));
            }
        }
        lines.extend(self.values.iter().map(|Differing { name, values: [old, new] }| {
            format!("  `{name}` is {old} in the old run, and {new} in the new")
        }));
        let end_of_place = lines.len();
        let rounds = self
            .rounds
            .iter()
            .map(|it| format!("  in round {} of {}", grouped(it.round), it.heading));
        lines.extend(match &self.last_changed {
            [_, Some(last)] => Some(format!("The changed statement that ran last is {last}")),
            [Some(last), None] => {
                Some(format!("The changed statement that ran last is the old {last}"))
            }
            [None, None] => None,
        });
        let at = if self.cause == Cause::Paths { lines.len() } else { end_of_place };
        lines.splice(at..at, rounds);
        lines
    }
}

impl fmt::Display for Hunk {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [old, new] = self.ranges.each_ref().map(|range| {
            format!("{},{}", range.start + usize::from(!range.is_empty()), range.len())
        });
        write!(out, "@@ -{old} +{new} @@")?;
        self.lines.iter().try_for_each(|(text, changed)| match changed {
            None => write!(out, "\n {text}"),
            Some(Changed { program, mention, reached }) => {
                let sign = if *program == SIDES[0] { '-' } else { '+' };
                write!(out, "\n{sign}{text}")?;
                let Mention { line, source, .. } = mention;
                reached.iter().try_for_each(|_| write!(out, "  # line {line}: {source}"))
            }
        })
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.summary())?;
        if let Some(pixels) = self.pixels.as_ref().filter(|pixels| !pixels.matches) {
            write!(out, "\nThe pictures differ: {pixels}")?;
        }
        if let Some(hunks @ [_, ..]) = self.hunks.as_deref() {
            let [old, new] = self.texts.each_ref().map(|text| printable(text.source.name()));
            write!(out, "\n--- {old}\n+++ {new}")?;
            hunks.iter().try_for_each(|hunk| write!(out, "\n{hunk}"))?;
        }
        self.findings().iter().try_for_each(|line| write!(out, "\n{line}"))?;
        let idle = Vec::from_iter(self.changed().filter(|changed| changed.reached == Some(false)));
        if self.change == Change::Code && !idle.is_empty() {
            out.write_str("\nNo input reached these changed statements:")?;
            idle.iter().try_for_each(|it| write!(out, "\n  {} {}", it.program, it.mention))?;
        }
        Ok(())
    }
}
