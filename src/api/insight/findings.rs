//! What `penrose check` reports, found without a layout and with only a short run.

use crate::api::{hints, slips};
use crate::lang::flow::Study;
use crate::lang::rivulet::rill;
use crate::lang::{Language, RunOptions, penrose};
use crate::layout;
use crate::settings::Options;
use crate::source::words::bytes;
use crate::source::{Diagnostic, Hint, Problem, ProblemKind, Source};

/// The check of a pattern runs it, and that of a random L-system grows it.
const TRIAL_STEPS: u64 = 100_000;
const TRIAL_MEMORY: u64 = 32 << 20;

const GOES_FURTHER: &str = "`penrose check` goes further";

pub fn of(source: &Source, language: Language, run: &RunOptions) -> Vec<Diagnostic> {
    let mut options = Options::default();
    options.run = run.clone();
    match examine(source, language, &options) {
        Ok((found, advice)) => {
            let general = slips::notices(source, language, &options).into_iter().map(Problem::from);
            let mut findings = Problem::locate_all(&Vec::from_iter(general.chain(found)), source);
            findings.extend(hints::locate(advice, source, language));
            findings
        }
        // It is a file like most of its kind, with no program of ours in it.
        Err(problem) if language.description().has_to_ask && problem.span().is_none() => Vec::new(),
        // Its help is to raise the limit, which only the command can do.
        Err(problem) if problem.kind() == ProblemKind::Limit && problem.has_help() => {
            vec![problem.terminal_help(GOES_FURTHER).locate(source)]
        }
        Err(problem) => vec![slips::improved(problem, source, language).locate(source)],
    }
}

pub fn too_long(source: &Source, longest: usize) -> Diagnostic {
    let message =
        format!("a text of more than {} is not checked as it is typed", bytes(longest as u64));
    Problem::hint(message).terminal_help(GOES_FURTHER).locate(source)
}

/// The error is one of syntax.
fn examine(
    source: &Source,
    language: Language,
    options: &Options,
) -> Result<(Vec<Problem>, Vec<Hint>), Problem> {
    let max_memory = options.run.max_memory;
    match language {
        Language::Flow => {
            let study = Study::of(source, max_memory)?;
            let dead = layout::dead_code(&study.form).into_iter().map(penrose::dead_flow);
            Ok((dead.map(Problem::from).collect(), study.hints(source)))
        }
        Language::Rill => rill::parse(source).map(|_| Default::default()),
        _ => {
            let (program, _) = language.parse(source, None, options)?;
            let trial = RunOptions {
                max_steps: Some(TRIAL_STEPS),
                max_memory: TRIAL_MEMORY,
                ..options.run.clone()
            };
            Ok(match program.check(&trial) {
                Ok(warnings) => {
                    let all = program.notices(&trial).into_iter().chain(warnings);
                    (all.map(Problem::from).collect(), program.hints(&trial))
                }
                Err(problem) if problem.kind() == ProblemKind::Limit => {
                    (vec![cut_short(&problem)], Vec::new())
                }
                Err(problem) => (vec![problem], Vec::new()),
            })
        }
    }
}

/// A trial's limits are so low that a right program can meet them.
fn cut_short(limit: &Problem) -> Problem {
    Problem::hint(format!("not checked to its end as it is typed: {}", limit.message()))
        .at(limit.span().unwrap_or_default())
        .terminal_help(GOES_FURTHER)
}
