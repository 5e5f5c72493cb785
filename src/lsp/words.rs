//! Hover, completion and inlay hints: what a word means, what can be written, and the stack after a line.

use gen_lsp_types::{
    CompletionItem, CompletionItemKind, CompletionItemTextEdit, CompletionParams,
    CompletionTriggerKind, Contents, Hover, InlayHint, InsertTextFormat, Label, MarkupContent,
    MarkupKind, Position, Range, TextEdit,
};

use super::client::Abilities;
use super::document::Document;
use crate::api::insight::{Completion, CompletionKind, LineStack};

/// The last characters of flow's marks.
pub const TRIGGERS: [&str; 3] = ["@", "$", ">"];

pub fn hover(document: &Document, position: Position, client: Abilities) -> Option<Hover> {
    let word = document.insight.word_at(document.offset(position))?;
    let mut text = word.meaning;
    text.extend(word.before.map(|stack| format!("\nbefore: {stack}")));
    text.extend(word.after.map(|stack| format!("\nafter:  {stack}")));
    let content = match client.markdown_hover {
        true => MarkupContent { kind: MarkupKind::Markdown, value: fenced(&text) },
        false => MarkupContent { kind: MarkupKind::PlainText, value: text },
    };
    Some(Hover {
        contents: Contents::MarkupContent(content),
        range: Some(document.range(word.span)),
    })
}

/// Glyphs are Markdown's own signs. Inside a fence that is longer than any in it, all text stays text.
fn fenced(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}

pub fn completions(document: &Document, params: &CompletionParams) -> Vec<CompletionItem> {
    let offset = document.offset(params.text_document_position_params.position);
    let (typed, completions) = document.insight.completions(offset);
    let trigger = params.context.as_ref().map(|context| context.trigger_kind);
    // Elsewhere a trigger is only a glyph, and nobody has asked.
    if trigger == Some(CompletionTriggerKind::TriggerCharacter) && typed.range().is_empty() {
        return Vec::new();
    }
    let range = document.range(typed);
    let item = |(rank, Completion { text, meaning, kind })| CompletionItem {
        label: text.clone(),
        kind: Some(match kind {
            CompletionKind::Word => CompletionItemKind::Keyword,
            CompletionKind::Name => CompletionItemKind::Variable,
            CompletionKind::Macro => CompletionItemKind::Function,
        }),
        detail: Some(meaning),
        sort_text: Some(format!("{rank:06}")),
        // Neovim 0.10 takes an item without a format for a snippet, in which `$sum` is a variable.
        insert_text_format: Some(InsertTextFormat::PlainText),
        text_edit: Some(CompletionItemTextEdit::TextEdit(TextEdit { range, new_text: text })),
        ..CompletionItem::default()
    };
    completions.into_iter().enumerate().map(item).collect()
}

pub fn inlay_hints(document: &Document, range: Range) -> Vec<InlayHint> {
    let hint = |LineStack { line, stack }| InlayHint {
        position: document.end_of_line(line),
        label: Label::String(stack.to_string()),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    };
    let lines = range.start.line as usize..(range.end.line as usize).saturating_add(1);
    let hints = document.insight.line_stacks(lines).into_iter().map(hint);
    hints.filter(|hint| (range.start..=range.end).contains(&hint.position)).collect()
}
