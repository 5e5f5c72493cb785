//! Slips that can be made in any language.

use crate::lang::{Language, lsystem};
use crate::settings::Options;
use crate::source::{Problem, Source, Span, Warning, WarningKind};

/// How a terminal's colour codes start. They get into text that is copied from a log.
const COLOR_CODE: &str = "\u{1b}[";
const COLOR_CODE_HELP: &str =
    "this line has a terminal's colour codes in it; save the file as plain text";

/// A syntax error, with better help if its line shows a likelier cause.
pub fn improved(problem: Problem, source: &Source, language: Language) -> Problem {
    let line =
        problem.span().map_or("", |span| source.slice(source.line_around(span)).trim_start());
    match language {
        _ if line.contains(COLOR_CODE) => problem.help(COLOR_CODE_HELP),
        Language::Penrose | Language::Painrose if line.starts_with("//") => {
            problem.help("in this language a comment starts with #")
        }
        Language::Flow | Language::LSystem | Language::Patternizer if line.starts_with("# ") => {
            problem.help("in this language a comment starts with //")
        }
        Language::LSystem => lsystem::improved(problem, source),
        _ => problem,
    }
}

pub fn notices(source: &Source, language: Language, options: &Options) -> Vec<Warning> {
    let idle = options.without_effect_on(language);
    let like = (options.like.is_some() && language != Language::Flow).then_some("like");
    let idle = idle.map(|setting| setting.name).chain(like).map(|name| {
        Warning::new(
            WarningKind::IdleOption,
            format!("--{name} has no effect on a .{} program", language.extension()),
        )
    });
    let escape = source.text().find(COLOR_CODE).map(|at| {
        Warning::new(WarningKind::ColorCode, "this escape character counts as part of the program")
            .at(Span::new(at, at + 1))
            .help(COLOR_CODE_HELP)
    });
    idle.chain(escape).collect()
}
