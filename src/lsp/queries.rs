//! The requests that change nothing: which are served, and which function answers each.

use gen_lsp_types::{
    self as lsp, CompletionResponse, Definition, DefinitionResponse, LspRequestMethod,
    PrepareRenameResult, Uri,
};
use lsp_server::ErrorCode;
use serde::Deserialize;
use serde_json::{Value, json, to_value};

use super::actions::{APPLY_FIX, OPEN_PICTURE};
use super::client::{Abilities, Refusal};
use super::document::Document;
use super::documents::Documents;
use super::{actions, symbols, tokens, words};
use crate::source::words::quoted;

pub fn capabilities(client: Abilities) -> Value {
    let rename =
        if client.prepares_rename { json!({"prepareProvider": true}) } else { json!(true) };
    // Editors show these to the user, who cannot apply a fix by its command.
    let commands: &[_] =
        if client.action_literals { &[OPEN_PICTURE] } else { &[OPEN_PICTURE, APPLY_FIX] };
    json!({
        "positionEncoding": "utf-16",
        // Whole texts, so that one lost change does not spoil all that follow.
        "textDocumentSync": {"openClose": true, "change": lsp::TextDocumentSyncKind::Full},
        "hoverProvider": true,
        "completionProvider": {"triggerCharacters": words::TRIGGERS},
        "inlayHintProvider": true,
        "semanticTokensProvider": {
            "legend": {"tokenTypes": tokens::LEGEND, "tokenModifiers": []},
            "full": true,
            "range": true,
        },
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": rename,
        "codeActionProvider": true,
        "executeCommandProvider": {"commands": commands},
    })
}

pub fn answer(
    documents: &Documents,
    client: Abilities,
    method: LspRequestMethod,
    params: &Value,
) -> Result<Value, Refusal> {
    use LspRequestMethod::*;
    match method {
        TextDocumentHover => about::<lsp::HoverRequest>(documents, params, |document, params| {
            Ok(words::hover(document, params.text_document_position_params.position, client))
        }),
        TextDocumentCompletion => {
            about::<lsp::CompletionRequest>(documents, params, |document, params| {
                Ok(Some(CompletionResponse::CompletionItemList(words::completions(
                    document, &params,
                ))))
            })
        }
        TextDocumentInlayHint => {
            about::<lsp::InlayHintRequest>(documents, params, |document, params| {
                Ok(Some(words::inlay_hints(document, params.range)))
            })
        }
        TextDocumentSemanticTokensFull => {
            about::<lsp::SemanticTokensRequest>(documents, params, |document, _| {
                Ok(Some(tokens::of(document, None)))
            })
        }
        TextDocumentSemanticTokensRange => {
            about::<lsp::SemanticTokensRangeRequest>(documents, params, |document, params| {
                Ok(Some(tokens::of(document, Some(params.range))))
            })
        }
        TextDocumentDefinition => {
            about::<lsp::DefinitionRequest>(documents, params, |document, params| {
                let found =
                    symbols::definitions(document, params.text_document_position_params.position);
                Ok(found.map(Definition::LocationList).map(DefinitionResponse::Definition))
            })
        }
        TextDocumentReferences => {
            about::<lsp::ReferencesRequest>(documents, params, |document, params| {
                let position = params.text_document_position_params.position;
                Ok(symbols::references(document, position, params.context.include_declaration))
            })
        }
        TextDocumentPrepareRename => {
            about::<lsp::PrepareRenameRequest>(documents, params, |document, params| {
                Ok(symbols::renamable(document, params.text_document_position_params.position)
                    .map(PrepareRenameResult::Range))
            })
        }
        TextDocumentRename => about::<lsp::RenameRequest>(documents, params, |document, params| {
            symbols::rename(
                document,
                params.text_document_position_params.position,
                &params.new_name,
                client,
            )
            .map(Some)
        }),
        TextDocumentCodeAction => {
            about::<lsp::CodeActionRequest>(documents, params, |document, params| {
                Ok(Some(actions::at(document, &params, client)))
            })
        }
        other => Err(Refusal(
            ErrorCode::MethodNotFound,
            format!("{} is not served here", quoted(other.as_str())),
        )),
    }
}

/// The result is null for a document in no language of ours.
fn about<R: lsp::Request>(
    documents: &Documents,
    params: &Value,
    answer: impl FnOnce(&Document, R::Params) -> Result<R::Result, Refusal>,
) -> Result<Value, Refusal> {
    let typed = R::Params::deserialize(params)?;
    let uri = Uri::deserialize(&params["textDocument"]["uri"])?;
    Ok(to_value(documents.with(&uri, |document| answer(document, typed)).transpose()?)?)
}
