//! The other side: what it can do, and writing to it.

use std::io::{self, Write};

use gen_lsp_types::{
    MessageType, Notification, Request, ShowMessageNotification, ShowMessageParams,
};
use lsp_server::{ErrorCode, Message, RequestId, Response};
use serde_json::{Value, json};

use crate::source::Problem;

/// What a client may lack, and so is not sent unless it has asked for it.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub markdown_hover: bool,
    pub related_information: bool,
    pub versioned_diagnostics: bool,
    pub versioned_edits: bool,
    pub action_literals: bool,
    pub applies_edits: bool,
    pub prepares_rename: bool,
    pub shows_documents: bool,
}

impl Abilities {
    /// Read loosely, since one odd entry among hundreds must not keep an editor from starting.
    pub fn of(capabilities: &Value) -> Self {
        let at = |path| capabilities.pointer(path).unwrap_or(&Value::Null);
        let has = |path| at(path) == true;
        Self {
            markdown_hover: at("/textDocument/hover/contentFormat/0") == "markdown",
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            versioned_diagnostics: has("/textDocument/publishDiagnostics/versionSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            applies_edits: has("/workspace/applyEdit"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            shows_documents: has("/window/showDocument/support"),
        }
    }
}

/// Why a request has no result.
pub struct Refusal(pub ErrorCode, pub String);

impl Refusal {
    pub fn failed(reason: impl Into<String>) -> Self {
        Self(ErrorCode::RequestFailed, reason.into())
    }
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        Self::failed(problem.message())
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self(
            ErrorCode::InvalidParams,
            format!("the parameters are not as the protocol has them: {error}"),
        )
    }
}

pub struct Client<'a> {
    output: &'a mut dyn Write,
    pub abilities: Abilities,
    requests_sent: i32,
}

impl<'a> Client<'a> {
    pub fn new(output: &'a mut dyn Write) -> Self {
        Self { output, abilities: Abilities::default(), requests_sent: 0 }
    }

    pub fn respond(&mut self, id: RequestId, result: Result<Value, Refusal>) -> io::Result<()> {
        self.send(match result {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Refusal(code, reason)) => Response::new_err(id, code as i32, reason),
        })
    }

    /// For an `id` that `lsp_server` has no form for, such as null.
    pub fn refuse(&mut self, id: &Value, Refusal(code, reason): Refusal) -> io::Result<()> {
        let content =
            json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": reason}})
                .to_string();
        write!(self.output, "Content-Length: {}\r\n\r\n{content}", content.len())?;
        self.output.flush()
    }

    pub fn notify<N: Notification>(&mut self, params: N::Params) -> io::Result<()> {
        self.send(lsp_server::Notification::new(N::METHOD.into(), params))
    }

    pub fn request<R: Request>(&mut self, params: R::Params) -> io::Result<RequestId> {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        let id = RequestId::from(self.requests_sent);
        self.send(lsp_server::Request::new(id.clone(), R::METHOD.into(), params))?;
        Ok(id)
    }

    /// Shows the user a message.
    pub fn tell(&mut self, kind: MessageType, message: String) -> io::Result<()> {
        self.notify::<ShowMessageNotification>(ShowMessageParams { kind, message })
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}
