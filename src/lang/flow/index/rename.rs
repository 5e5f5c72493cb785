//! Renaming that cannot change what a program does.
//!
//! No list of rules is trusted for that. The renamed text is analysed afresh, and has to expand to the
//! same operations, with each name on a place at the same depth, or on the same place of the main program.

use super::recovery::RecoveredText;
use super::stacks::Stacks;
use super::symbols::{Symbol, SymbolKind};
use crate::lang::flow::parse;
use crate::lang::penrose::NodeId;
use crate::lang::penrose::values::{Action, OpId};
use crate::source::words::quoted;
use crate::source::{Fix, Problem, Source};

/// The replacements, in order. `wanted` may have its `@` or `$`.
pub fn renaming(
    source: &Source,
    symbol: &Symbol,
    wanted: &str,
    max_memory: u64,
) -> Result<Vec<Fix>, Problem> {
    let name = wanted
        .strip_prefix(if symbol.kind == SymbolKind::Macro { '@' } else { '$' })
        .unwrap_or(wanted);
    let is_spelled_right = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|character| character.is_ascii_alphanumeric());
    if !is_spelled_right {
        return Err(Problem::invalid(format!(
            "{} is no name: that is an ASCII letter, and then letters and digits",
            quoted(wanted)
        )));
    }
    if symbol.definitions.is_empty() {
        return Err(Problem::invalid(
            "this is not defined in the program, so it cannot be renamed",
        ));
    }
    let before = meaning(source, max_memory).map_err(|problem| {
        problem.with_context("nothing can be renamed safely before this is mended")
    })?;

    let mut spans: Vec<_> = symbol.spans().collect();
    spans.sort();
    let mut renamed = String::new();
    let mut copied = 0;
    for span in &spans {
        renamed.extend([&source.text()[copied..span.range().start], name]);
        copied = span.range().end;
    }
    renamed += &source.text()[copied..];
    if meaning(&Source::new(source.name(), &renamed), max_memory).ok() != Some(before) {
        return Err(Problem::invalid(format!(
            "{} is taken: the program would not mean the same with it",
            quoted(name)
        )));
    }
    Ok(spans.into_iter().map(|span| Fix { span, text: name.to_owned() }).collect())
}

/// An operation without the spelling of its names.
#[derive(PartialEq)]
enum Nameless {
    Gives(usize),
    /// A `$a` or `->a`, with the depth of its place if it has one.
    Reaches(Option<usize>),
    /// Follows the operations, for each word of a function that uses a name of the main program.
    Shares(OpId, NodeId),
    Other(Action),
}

/// The operations that can be reached, in order.
fn meaning(source: &Source, max_memory: u64) -> Result<Vec<Nameless>, Problem> {
    parse::parse(source, max_memory)?;
    let recovered = RecoveredText::of(source.text(), &[]);
    let Stacks { code, analysis, shared, .. } =
        Stacks::of(source.text(), &recovered, max_memory)
            .ok_or_else(|| Problem::limit("the program is too large"))?;
    let nameless = |id| match &code.op(id).action {
        Action::Name { names, .. } => Nameless::Gives(names.len()),
        Action::Load(name) | Action::Store(name) => {
            Nameless::Reaches(analysis.before(id).depth_of_name(name))
        }
        other => Nameless::Other(other.clone()),
    };
    let shared = shared.iter().map(|(id, _, giver)| Nameless::Shares(*id, *giver));
    Ok(analysis.ops().map(nameless).chain(shared).collect())
}
