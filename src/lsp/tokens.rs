//! Colours, as semantic tokens of the protocol's own types, which every theme knows.

use gen_lsp_types::{Position, Range, SemanticToken, SemanticTokens};
use rustc_hash::FxHashSet;

use super::document::Document;
use crate::api::insight::SymbolKind;
use crate::lang::Category;
use crate::source::Span;

/// In the order of [`Type`].
pub const LEGEND: [&str; 9] = [
    "comment",
    "namespace",
    "keyword",
    "macro",
    "number",
    "operator",
    "variable",
    "string",
    "function",
];

enum Type {
    Comment,
    Namespace,
    Keyword,
    Macro,
    Number,
    Operator,
    Variable,
    String,
    Function,
}

/// Those that reach into `range`, or all.
pub fn of(document: &Document, range: Option<Range>) -> SemanticTokens {
    let wanted = range.map_or(Span { start: 0, end: u32::MAX }, |range| document.span(range));
    let macros =
        document.insight.symbols().iter().filter(|symbol| symbol.kind == SymbolKind::Macro);
    let macro_ends: FxHashSet<_> =
        macros.flat_map(|symbol| symbol.spans()).map(|span| span.end).collect();
    let mut data = Vec::new();
    let mut previous = Position::default();
    let colors = document.insight.colors().iter();
    for (span, category) in
        colors.filter(|(span, _)| span.start < wanted.end && span.end > wanted.start)
    {
        let token_type = match category {
            Category::Comment | Category::Inert => Type::Comment,
            Category::Placement => Type::Namespace,
            Category::Control if macro_ends.contains(&span.end) => Type::Macro,
            Category::Control => Type::Keyword,
            Category::Constant => Type::Number,
            Category::Maths => Type::Operator,
            Category::Stack => Type::Variable,
            Category::Text => Type::String,
            Category::InputOutput => Type::Function,
        } as u32;
        // Not every client can take a token of several lines.
        let Range { start: first, end: last } = document.range(*span);
        for line in first.line..=last.line {
            let start = first.max(Position { line, character: 0 });
            let length = last.min(document.end_of_line(line as usize)).character - start.character;
            if length > 0 {
                let delta_line = line - previous.line;
                let delta_start =
                    start.character - if delta_line == 0 { previous.character } else { 0 };
                data.push(SemanticToken {
                    delta_line,
                    delta_start,
                    length,
                    token_type,
                    token_modifiers_bitset: 0,
                });
                previous = start;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}
