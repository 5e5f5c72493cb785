//! Definition, references and rename, for flow's names, macros and functions.

use gen_lsp_types::{Location, Position, Range, WorkspaceEdit};

use super::client::{Abilities, Refusal};
use super::document::Document;
use crate::api::insight::Symbol;
use crate::source::Span;

fn symbol_at(document: &Document, position: Position) -> Option<(&Symbol, Span)> {
    document.insight.symbol_at(document.offset(position))
}

/// A name in a macro has one for each place that its uses find.
pub fn definitions(document: &Document, position: Position) -> Option<Vec<Location>> {
    let (symbol, _) = symbol_at(document, position)?;
    Some(symbol.definitions.iter().map(|span| document.location(*span)).collect())
}

pub fn references(
    document: &Document,
    position: Position,
    with_definitions: bool,
) -> Option<Vec<Location>> {
    let (symbol, _) = symbol_at(document, position)?;
    let mut spans =
        if with_definitions { symbol.spans().collect() } else { symbol.references.clone() };
    spans.sort();
    Some(spans.into_iter().map(|span| document.location(span)).collect())
}

pub fn renamable(document: &Document, position: Position) -> Option<Range> {
    let (symbol, span) = symbol_at(document, position)?;
    (!symbol.definitions.is_empty()).then(|| document.range(span))
}

pub fn rename(
    document: &Document,
    position: Position,
    name: &str,
    client: Abilities,
) -> Result<WorkspaceEdit, Refusal> {
    let (symbol, _) = symbol_at(document, position)
        .ok_or_else(|| Refusal::failed("there is no name or macro of flow here"))?;
    let edits =
        document.insight.rename(symbol, name)?.iter().map(|fix| document.text_edit(fix)).collect();
    Ok(document.workspace_edit(edits, client))
}
