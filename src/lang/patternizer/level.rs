//! The patterns of a level's Lua file.

use super::parse::{needs_revision, parse_part};
use super::{Program, lua};
use crate::lang::{Ending, RunOptions, Runnable, Streams};
use crate::source::words::counted;
use crate::source::{Hint, Problem, ProblemKind, Source, Span, Warning};

/// So many further mistakes are told with the first.
const MOST_NOTES: usize = 50;

pub struct Level {
    /// Each with its number, its name in the Lua code if it has one, and its line.
    pub patterns: Vec<(String, Result<Program, Problem>)>,
}

/// The last name before `=` on the line that a string starts on, as in `local ring = compile [[`.
fn name_before(source: &Source, bracket: usize) -> Option<&str> {
    let line = source.line_around(Span::new(bracket, bracket)).range().start;
    let start =
        (line.max(bracket.saturating_sub(200))..).find(|at| source.text().is_char_boundary(*at))?;
    let (left, _) = source.text()[start..bracket].rsplit_once('=')?;
    left.trim_end()
        .rsplit(|sign: char| !sign.is_alphanumeric() && sign != '_')
        .next()
        .filter(|name| !name.is_empty())
}

impl Level {
    pub fn parse(source: &Source, options: &RunOptions) -> Result<Self, Problem> {
        let mut strings = lua::long_strings(source.text())?;
        strings.retain(|(_, inside)| lua::is_pattern(source, *inside));
        if strings.is_empty() {
            return Err(Problem::invalid("there is no pattern in this file")
                .help("patterns are looked for in long strings: [[ … ]]"));
        }
        // A level has one copy of the library.
        let is_revised = options.is_revised.unwrap_or_else(|| {
            strings.iter().any(|(_, inside)| needs_revision(source, *inside, options))
        });
        let wanted = strings
            .iter()
            .zip(1..)
            .filter(|(_, number)| options.pattern.is_none_or(|wanted| wanted == *number));
        let patterns: Vec<_> = wanted
            .map(|(&(bracket, inside), number)| {
                let name =
                    name_before(source, bracket).map_or(String::new(), |name| format!(" {name},"));
                (
                    format!("{number}:{name} line {}", source.line_number(inside)),
                    parse_part(source, inside, is_revised, options),
                )
            })
            .collect();
        match &patterns[..] {
            [] => Err(Problem::invalid(format!(
                "--pattern: this file has only {}",
                counted(strings.len() as u64, "pattern")
            ))),
            [(_, Err(problem))] => Err(problem.clone()),
            _ => Ok(Self { patterns }),
        }
    }

    pub fn into_only_pattern(mut self) -> Result<Program, Self> {
        match self.patterns.pop() {
            Some((_, Ok(program))) if self.patterns.is_empty() => Ok(program),
            last => Err(Self { patterns: self.patterns.into_iter().chain(last).collect() }),
        }
    }

    /// The refusal of what can only be done with one pattern.
    pub fn ask_for_one(&self) -> Problem {
        let names: Vec<_> =
            self.patterns.iter().take(MOST_NOTES).map(|(name, _)| name.as_str()).collect();
        Problem::invalid(format!(
            "this file has {} patterns; pick one with --pattern N",
            self.patterns.len()
        ))
        .help(names.join("; "))
    }
}

/// The first error, with all else that was found as its notes.
pub fn together<W: Into<Problem>>(
    errors: Vec<Problem>,
    warnings: Vec<W>,
) -> Result<Vec<W>, Problem> {
    let mut errors = errors.into_iter();
    let Some(first) = errors.next() else { return Ok(warnings) };
    let others = errors
        .map(|other| ("also an error", other))
        .chain(warnings.into_iter().map(|other| ("also a warning", other.into())));
    Err(others.take(MOST_NOTES).fold(first, |first, (kind, other)| {
        first.note(format!("{kind}: {}", other.message()), other.span().unwrap_or_default())
    }))
}

impl Runnable for Level {
    fn notices(&self, options: &RunOptions) -> Vec<Warning> {
        self.patterns
            .iter()
            .flat_map(|(_, pattern)| pattern)
            .flat_map(|pattern| pattern.notices(options))
            .collect()
    }

    fn hints(&self, options: &RunOptions) -> Vec<Hint> {
        let patterns = self.patterns.iter().flat_map(|(_, pattern)| pattern);
        patterns.flat_map(|pattern| pattern.hints(options)).collect()
    }

    fn run(&self, _: &RunOptions, _: Streams) -> Result<Ending, Problem> {
        Err(self.ask_for_one())
    }

    fn trace(&self, _: &RunOptions, _: Streams) -> Result<Ending, Problem> {
        Err(self.ask_for_one())
    }

    fn check(&self, options: &RunOptions) -> Result<Vec<Warning>, Problem> {
        let mut errors = Vec::new();
        let mut warnings = Vec::new();
        let mut has_met_limit = false;
        for (_, pattern) in &self.patterns {
            match pattern {
                Err(problem) => errors.push(problem.clone()),
                // Each further endless pattern would take as long to refuse.
                Ok(_) if has_met_limit => {}
                Ok(pattern) => match pattern.check(options) {
                    Ok(found) => warnings.extend(found),
                    Err(problem) => {
                        has_met_limit = problem.kind() == ProblemKind::Limit;
                        errors.push(problem);
                    }
                },
            }
        }
        together(errors, warnings)
    }
}
