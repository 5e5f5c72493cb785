//! Slips that can be made in any language.

use crate::lang::Language;
use crate::settings::Options;
use crate::source::{Help, Problem, Source, Span, Warning, WarningKind};

/// How a terminal's colour codes start. They get into text that is copied from a log.
const COLOR_CODE: &str = "\u{1b}[";
const COLOR_CODE_HELP: &str =
    "this line has a terminal's colour codes in it; save the file as plain text";

/// A syntax error, with better help if its line shows a likelier cause.
pub fn improved(problem: Problem, source: &Source, language: Language) -> Problem {
    let whole_line = problem.span().map(|span| source.line_around(span)).unwrap_or_default();
    let line = source.slice(whole_line).trim_start();
    let description = language.description();
    let mistaken = description.mistaken_comment_opener.filter(|opener| line.starts_with(opener));
    if line.contains(COLOR_CODE) {
        problem.help(COLOR_CODE_HELP)
    } else if let Some(mistaken) = mistaken {
        let opener = description.comment_opener.trim_end();
        let start = whole_line.range().end - line.len();
        let help = Help::new(format!("in this language a comment starts with {opener}"));
        problem.help(help.replacing(Span::new(start, start + mistaken.trim_end().len()), opener))
    } else {
        (description.improve_error)(problem, source)
    }
}

pub fn notices(source: &Source, language: Language, options: &Options) -> Vec<Warning> {
    let idle = options.without_effect_on(language);
    let like = (options.like.is_some() && !language.keeps_layout()).then_some("like");
    let idle = idle.map(|setting| setting.name).chain(like).map(|name| {
        Warning::new(
            WarningKind::IdleOption,
            format!("--{name} has no effect on a .{} program", language.extension()),
        )
    });
    let is_page =
        language == Language::Flow && (options.lays_out_pages() || options.shape.is_some());
    let kind = if options.shape.is_some() { "a shape" } else { "a page" };
    let like = options.like.is_some().then_some("like or --hold");
    let idle_on_page =
        options.without_effect_on_pages().chain(like).filter(|_| is_page).map(|name| {
            Warning::new(WarningKind::IdleOption, format!("--{name} has no effect on {kind}"))
        });
    let escape = source.text().find(COLOR_CODE).map(|at| {
        Warning::new(WarningKind::ColorCode, "this escape character counts as part of the program")
            .at(Span::new(at, at + 1))
            .help(COLOR_CODE_HELP)
    });
    idle.chain(idle_on_page).chain(escape).collect()
}
