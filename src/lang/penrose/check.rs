//! What looks like a mistake in a program.

use super::machine::unfinished_reading;
use super::reach::LooseEnd;
use super::{Dialect, Instruction, Program, Reach};
use crate::source::words::counted;
use crate::source::{Help, Span, Warning, WarningKind};

pub fn findings(program: &Program) -> Vec<Warning> {
    if let Some(dead) = &program.dead_flow {
        // The layout makes none of the mistakes below.
        return dead.iter().copied().map(dead_flow).collect();
    }
    let reach = Reach::of(program);
    let mut findings = unreachable_runs(program, &reach);
    findings.extend(unknown_glyphs(program, &reach));
    findings.extend(reach.loose_ends.iter().filter_map(|end| loose_end(program, end)));
    findings.extend(displaced_lines(program));

    let mut gaps = reach.gaps;
    gaps.sort_by_key(|(quote, _)| *quote);
    findings.extend(gaps.chunk_by(|a, b| a.0 == b.0).map(|gaps| {
        let blanks = counted(gaps.iter().map(|(_, blanks)| blanks).sum(), "blank tile");
        Warning::new(
            WarningKind::BlanksInText,
            format!("this text takes in {blanks}, read as character 0"),
        )
        .at(program.glyphs[gaps[0].0].span)
        .help("fill the gap, or close the string before it")
    }));
    findings.sort_by(|a, b| (a.span(), a.message()).cmp(&(b.span(), b.message())));
    findings.dedup();
    findings
}

/// For text of flow that no path leads to.
pub fn dead_flow(span: Span) -> Warning {
    let help = "every path before it ends in `;`, @break, @continue or an endless @loop";
    Warning::new(WarningKind::DeadCode, "this can never run").at(span).help(help)
}

/// One warning for each stretch of a line.
fn unreachable_runs(program: &Program, reach: &Reach) -> Vec<Warning> {
    let mut runs: Vec<(Span, u64)> = Vec::new();
    for (_, glyph) in
        program.glyphs.iter().enumerate().filter(|(index, _)| !reach.can_reach(*index))
    {
        match runs.last_mut() {
            Some((span, count)) if span.end == glyph.span.start => {
                (span.end, *count) = (glyph.span.end, *count + 1)
            }
            _ => runs.push((glyph.span, 1)),
        }
    }
    let warn = |(span, count)| {
        Warning::new(WarningKind::DeadCode, format!("{} can never run", counted(count, "glyph")))
            .at(span)
            .help(
                Help::new("no path from the origin leads here")
                    .and_in_terminal("`penrose render --no-run` draws the paths"),
            )
    };
    runs.into_iter().map(warn).collect()
}

fn unknown_glyphs(program: &Program, reach: &Reach) -> impl Iterator<Item = Warning> {
    let is_unknown = |index: &usize| {
        reach.as_code[*index] && program.instruction(*index) == Instruction::Unknown
    };
    (0..program.glyphs.len()).filter(is_unknown).map(|index| {
        let glyph = &program.glyphs[index];
        Warning::new(
            WarningKind::UnknownGlyph,
            format!("`{}` is no instruction, and does nothing", glyph.character),
        )
        .at(glyph.span)
        .help(unknown_glyph_help(glyph.character))
    })
}

/// What the author of a glyph that is no instruction may have meant.
pub fn unknown_glyph_help(character: char) -> Help {
    let (what, plain) = match character {
        '‘' | '’' | '‚' | '′' => ("a curly quote", '\''),
        '“' | '”' | '„' | '″' => ("a curly quote", '"'),
        '–' | '—' | '−' => ("a typographic dash", '-'),
        '×' => ("a times sign", '*'),
        '÷' => ("a division sign", '/'),
        '\u{a0}' => ("a no-break space", ' '),
        _ => {
            return Help::new("text belongs in quotes").and_in_terminal(
                "`penrose diagram instructions -o card.png` draws all the glyphs",
            );
        }
    };
    Help::new(format!("this is {what}; type a plain {plain} instead")).respelling(character, plain)
}

/// Running out of glyphs is a normal end to a straight program, but after a branch it is a slip.
fn loose_end(program: &Program, end: &LooseEnd) -> Option<Warning> {
    let cause = program.glyphs[end.cause?].span;
    if let Some(fault) = unfinished_reading(end.reading) {
        return Some(Warning::foreseeing(WarningKind::OpenText, fault).at(cause));
    }
    let message =
        format!("the {} way out of this branch runs off into the empty plane", end.was_true);
    Some(
        Warning::new(WarningKind::LooseBranch, message)
            .at(cause)
            .help(loose_end_help(program, end)),
    )
}

pub fn loose_end_help(program: &Program, end: &LooseEnd) -> Help {
    let place = program.place_after(end.exit);
    let text = program.source.text();
    let line_end = if text.ends_with('\n') { "" } else { "\n" };
    Help::new(format!("go on from there, or halt, with the line `{place}:;`"))
        .replacing(Span::new(text.len(), text.len()), format!("{line_end}{place}:;\n"))
        .and("or route it somewhere")
        .and_in_terminal("see `penrose route`")
}

fn displaced_lines(program: &Program) -> impl Iterator<Item = Warning> {
    program.displacements.iter().map(|displacement| {
        let moved = &program.glyphs[displacement.moved];
        let by = &program.glyphs[displacement.by];
        let wanted = by.tile.coordinate.label();
        let got = moved.tile.coordinate.label();
        Warning::new(
            WarningKind::DisplacedLine,
            format!("this line is displaced: an earlier one put `{}` on {wanted}", by.character),
        )
        .at(moved.span)
        .help(format!("this glyph lands on {got} instead, and the rest follow it"))
    })
}

/// The one warning for a `.pr` program that can meet a defect of the original interpreter.
pub fn painrose_differences(program: &Program) -> Option<Warning> {
    let (message, span) = first_unlike_painrose(program, "s<^W")?;
    let help = "in Painrose `s` swaps nothing, `<` and `^` turn right when heading east or west, \
                and `W` pops a count and writes a newline after each character";
    Some(Warning::new(WarningKind::PainroseDefect, message).at(span).help(help))
}

/// What to say of the first of `characters` that a `.pr` program can run, and where.
pub fn first_unlike_painrose(program: &Program, characters: &str) -> Option<(String, Span)> {
    let differs = |index: &usize| characters.contains(program.glyphs[*index].character);
    let mut suspects = (0..program.glyphs.len()).filter(differs).peekable();
    if program.dialect != Dialect::Painrose || suspects.peek().is_none() {
        return None;
    }
    let reach = Reach::of(program);
    let glyph = &program.glyphs[suspects.find(|index| reach.as_code[*index])?];
    Some((format!("`{}` runs as documented here, not as in Painrose", glyph.character), glyph.span))
}
