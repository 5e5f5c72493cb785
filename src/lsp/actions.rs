//! Code actions: quick fixes, and opening the picture.

use gen_lsp_types::{CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command};
use serde_json::json;

use super::client::Abilities;
use super::diagnostics;
use super::document::Document;
use crate::source::words::{quoted, unmistakable};
use crate::source::{Fix, Span};

/// Its arguments are the document's address and, in a level, the pattern's number. An editor's list
/// of commands sends none, and then it draws the document that was opened or changed last.
pub const OPEN_PICTURE: &str = "penrose.openPicture";

/// For a client that takes only commands. Its arguments are the address, the version and the edit.
pub const APPLY_FIX: &str = "penrose.applyFix";

pub fn at(
    document: &Document,
    params: &CodeActionParams,
    client: Abilities,
) -> Vec<CodeActionResponse> {
    let is_wanted = |kind| {
        let only = params.context.only.as_ref();
        only.is_none_or(|only| only.contains(&kind) || only.contains(&CodeActionKind::Empty))
    };
    let selected = document.span(params.range);
    let mut actions = Vec::new();
    if is_wanted(CodeActionKind::QuickFix) {
        actions.extend(quick_fixes(document, selected, client));
    }
    if is_wanted(CodeActionKind::Source) {
        actions.extend(open_picture(document, selected, client));
    }
    actions
}

/// Of the findings on the selected lines, since few people put the cursor on the very glyph.
fn quick_fixes(document: &Document, selected: Span, client: Abilities) -> Vec<CodeActionResponse> {
    let source = document.insight.source();
    let first_line = source.line_around(selected);
    let last_line = source.line_around(Span { start: selected.end, ..selected });
    let mut actions = Vec::new();
    for finding in document.insight.findings() {
        if !finding
            .span()
            .is_some_and(|span| span.start <= last_line.end && span.end >= first_line.start)
        {
            continue;
        }
        for fix in document.insight.fixes(finding) {
            let title = title_of(&fix, source.slice(fix.span));
            let edit = document.text_edit(&fix);
            if client.action_literals {
                actions.push(CodeActionResponse::CodeAction(CodeAction {
                    title,
                    kind: Some(CodeActionKind::QuickFix),
                    diagnostics: Some(vec![diagnostics::of(document, finding, client)]),
                    edit: Some(document.workspace_edit(vec![edit], client)),
                    ..CodeAction::default()
                }));
            } else if client.applies_edits {
                let arguments =
                    Some(vec![json!(document.uri), json!(document.version), json!(edit)]);
                let command =
                    Command { title, command: APPLY_FIX.into(), arguments, ..Command::default() };
                actions.push(CodeActionResponse::Command(command));
            }
        }
    }
    actions
}

fn title_of(fix: &Fix, old: &str) -> String {
    let new = fix.text.trim();
    unmistakable(&match (old, new) {
        ("", _) => format!("Add {}", quoted(new)),
        (_, "") if old.trim() == old => format!("Remove {}", quoted(old)),
        (_, "") => "Write a plain space".into(),
        _ if old == new => format!("Put a space after {}", quoted(old)),
        _ => format!("Replace {} with {}", quoted(old), quoted(new)),
    })
}

fn open_picture(
    document: &Document,
    selected: Span,
    client: Abilities,
) -> Option<CodeActionResponse> {
    let title = "Open the picture".to_owned();
    let arguments =
        Some(vec![json!(document.uri), json!(document.insight.program_at(selected.start)?)]);
    let command = Command {
        title: title.clone(),
        command: OPEN_PICTURE.into(),
        arguments,
        ..Command::default()
    };
    if !client.action_literals {
        return Some(CodeActionResponse::Command(command));
    }
    let action = CodeAction {
        title,
        kind: Some(CodeActionKind::Source),
        command: Some(command),
        ..CodeAction::default()
    };
    Some(CodeActionResponse::CodeAction(action))
}
