//! The statements and the arms of branches that no input of a program runs.

use super::runs::{step_limit, with_runs};
use super::text::Text;
use super::version::{Mention, Version};
use crate::api::Error;
use crate::picture::{Input, Place};
use crate::settings::Options;

/// A line for each gap, in the order of the source. A program that has no statements has no gaps.
pub fn uncovered(
    text: &Text,
    inputs: &[(&str, Input)],
    options: &Options,
) -> Result<Vec<String>, Error> {
    let parsed = text.is_on_tiles().then(|| text.parse_as_page(options)).transpose()?;
    let Some(version) = parsed.as_ref().and_then(|parsed| Version::of(parsed.tiles()?)) else {
        return Ok(Vec::new());
    };
    let mut taken = vec![false; version.program.exits().len()];
    let limit = step_limit(&options.run);
    for (_, input) in inputs {
        with_runs([version.program], input, &options.run, |[run]| run.finish(limit, &mut taken))?;
    }
    let mut gaps = Vec::from_iter(idle_arms(&version, &taken));
    let idle =
        (0..version.lines().len()).filter(|line| version.was_reached(*line, &taken) == Some(false));
    gaps.extend(idle.map(|line| (version.mention(line, &|_| false), "never ran")));
    gaps.sort_by_key(|(mention, _)| mention.line);
    let worded = gaps
        .iter()
        .map(|(mention, what)| format!("line {}: `{}` {what}", mention.line, mention.text));
    // A macro's statements are there once for each use of it.
    let mut lines = Vec::from_iter(worded);
    lines.dedup();
    Ok(lines)
}

/// The tests that ran, but always went the same way.
fn idle_arms(version: &Version, taken: &[bool]) -> impl Iterator<Item = (Mention, &'static str)> {
    version.script.sentences.iter().filter_map(|sentence| {
        let Place::Fork { yes } = sentence.place else { return None };
        let block = &version.script.logic().blocks[sentence.block];
        let was_taken = |way: usize| Some(taken[block.ways.get(way)?.exit.index()]);
        let what = match [was_taken(yes)?, was_taken(1 - yes)?] {
            [false, true] => "was never true",
            [true, false] => "was never false",
            _ => return None,
        };
        let span = version.program.glyphs[block.visits.last()?.glyph].span;
        Some((version.mention_at(sentence.text.clone(), span, None), what))
    })
}
