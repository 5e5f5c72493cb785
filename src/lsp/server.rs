//! The session: its life cycle, and the messages that change something.
//!
//! Invariant: every request gets one response, and no message ends the server but `exit`.

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use gen_lsp_types::{
    self as lsp, ApplyWorkspaceEditParams, ApplyWorkspaceEditRequest, LogMessageNotification,
    LogMessageParams, LspNotificationMethod, LspRequestMethod, MessageType,
    PublishDiagnosticsNotification, ShowDocumentParams, ShowDocumentRequest, Uri,
};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::Deserialize;
use serde_json::{Value, from_value, json};

use super::actions::{APPLY_FIX, OPEN_PICTURE};
use super::client::{Abilities, Client, Refusal};
use super::document::Document;
use super::documents::Documents;
use super::picture::{Drawn, Painter};
use super::transport::Unreadable;
use super::{diagnostics, queries, uri};
use crate::source::words::quoted;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Uninitialized,
    Running,
    ShutDown,
}

pub struct Server<'a> {
    client: Client<'a>,
    painter: Painter,
    stage: Stage,
    has_exited: bool,
    documents: Documents,
    /// The pages that the client has been asked to show, each with its document's name.
    offered: BTreeMap<RequestId, (PathBuf, String)>,
}

/// The request that the parameters of a cancellation name.
pub fn cancelled_id(params: &Value) -> Option<RequestId> {
    RequestId::deserialize(&params["id"]).ok()
}

/// A panic is a defect, but the user's other files and next keys should not pay for it.
fn guarded<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    let defect = || Refusal(ErrorCode::InternalError, "a defect in penrose stopped this".into());
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(defect()))
}

impl<'a> Server<'a> {
    pub fn new(client: Client<'a>, painter: Painter) -> Self {
        Self {
            client,
            painter,
            stage: Stage::Uninitialized,
            has_exited: false,
            documents: Documents::default(),
            offered: BTreeMap::new(),
        }
    }

    pub fn has_exited(&self) -> bool {
        self.has_exited
    }

    pub fn was_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    pub fn handle(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Request(request) => self.request(request),
            Message::Notification(notification) => self.notification(notification),
            Message::Response(response) => self.response(response),
        }
    }

    pub fn cancel(&mut self, id: RequestId) -> io::Result<()> {
        self.client.respond(id, Err(Refusal(ErrorCode::RequestCanceled, "cancelled".into())))
    }

    pub fn refuse(&mut self, message: Unreadable) -> io::Result<()> {
        let Unreadable { code, reason, envelope, was_refused } = message;
        if let Some((method, uri)) =
            envelope.method_and_uri().filter(|_| self.stage == Stage::Running)
        {
            self.miss(method, uri, &reason)?;
        }
        if was_refused && envelope.id().is_null() {
            return Ok(());
        }
        self.client.refuse(envelope.id(), Refusal(code, reason))
    }

    pub fn publish_diagnostics(&mut self) -> io::Result<()> {
        for document in self.documents.take_unchecked() {
            let found = guarded(|| Ok(diagnostics::all(document, self.client.abilities)));
            let instead =
                |Refusal(_, reason)| diagnostics::instead(document.uri.clone(), Some(reason));
            self.client.notify::<PublishDiagnosticsNotification>(found.unwrap_or_else(instead))?;
        }
        Ok(())
    }
}

/// Requests.
impl Server<'_> {
    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let invalid = |reason: &str| Err(Refusal(ErrorCode::InvalidRequest, reason.into()));
        let result = match (self.stage, LspRequestMethod::from(method.as_str())) {
            (Stage::Uninitialized, LspRequestMethod::Initialize) => self.initialize(&params),
            (Stage::Uninitialized, _) => Err(Refusal(
                ErrorCode::ServerNotInitialized,
                "`initialize` has to come first".into(),
            )),
            (Stage::ShutDown, _) => invalid("after `shutdown` only `exit` may come"),
            (_, LspRequestMethod::Initialize) => invalid("`initialize` may come only once"),
            (_, LspRequestMethod::Shutdown) => {
                self.painter.withdraw_all().into_iter().try_for_each(|id| self.cancel(id))?;
                // Helix may kill the process as soon as it has the response.
                self.painter.pages.clear();
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (_, LspRequestMethod::WorkspaceExecuteCommand) => return self.execute(id, params),
            (_, method) => {
                guarded(|| queries::answer(&self.documents, self.client.abilities, method, &params))
            }
        };
        self.client.respond(id, result)
    }

    fn initialize(&mut self, params: &Value) -> Result<Value, Refusal> {
        if !params.is_object() {
            return Err(Refusal(ErrorCode::InvalidParams, "`initialize` takes an object".into()));
        }
        self.client.abilities = Abilities::of(&params["capabilities"]);
        self.stage = Stage::Running;
        Ok(
            json!({"capabilities": queries::capabilities(self.client.abilities), "serverInfo": {"name": "penrose", "version": env!("CARGO_PKG_VERSION")}}),
        )
    }

    fn execute(&mut self, id: RequestId, mut params: Value) -> io::Result<()> {
        let has_arguments = params["arguments"].as_array().is_some_and(|given| !given.is_empty());
        if params["command"] == OPEN_PICTURE && !has_arguments {
            // The protocol does not say which document the user is looking at.
            let Some(document) = self.documents.latest() else {
                let reason = "there is no open program to draw".into();
                return self.fail(id, Refusal(ErrorCode::InvalidParams, reason));
            };
            params["arguments"] = json!([document.uri]);
        }
        match self.command(&id, params) {
            Ok(None) => Ok(()),
            Ok(Some(edit)) => {
                self.client.request::<ApplyWorkspaceEditRequest>(edit)?;
                self.client.respond(id, Ok(Value::Null))
            }
            Err(refusal) => self.fail(id, refusal),
        }
    }

    /// Refuses a command. Helix only logs the error in a response, so the user is also told, in one line.
    fn fail(&mut self, id: RequestId, refusal: Refusal) -> io::Result<()> {
        let first_line = refusal.1.lines().next().unwrap_or_default();
        self.client.tell(MessageType::Error, format!("penrose: {first_line}"))?;
        self.client.respond(id, Err(refusal))
    }

    /// The edit that the client is to make; or `None` for a picture, which is answered when it is drawn.
    fn command(
        &mut self,
        id: &RequestId,
        params: Value,
    ) -> Result<Option<ApplyWorkspaceEditParams>, Refusal> {
        let lsp::ExecuteCommandParams { command, arguments, .. } = from_value(params)?;
        if ![OPEN_PICTURE, APPLY_FIX].contains(&command.as_str()) {
            return Err(Refusal(
                ErrorCode::InvalidParams,
                format!("{} is no command", quoted(&command)),
            ));
        }
        let arguments = Value::from(arguments);
        let client = self.client.abilities;
        let obey = |document: &Document| {
            if command == OPEN_PICTURE {
                self.painter.order(
                    id.clone(),
                    document,
                    Option::deserialize(&arguments[1])?.unwrap_or(1),
                );
                return Ok(None);
            }
            if !client.applies_edits {
                return Err(Refusal::failed("this editor takes no edits from a server"));
            }
            if arguments[1] != json!(document.version) {
                return Err(Refusal(
                    ErrorCode::ContentModified,
                    "the text has changed since this fix was offered".into(),
                ));
            }
            let edit =
                document.workspace_edit(vec![Deserialize::deserialize(&arguments[2])?], client);
            Ok(Some(ApplyWorkspaceEditParams { edit, ..ApplyWorkspaceEditParams::default() }))
        };
        self.documents
            .with(&Uri::deserialize(&arguments[0])?, obey)
            .unwrap_or_else(|| Err(Refusal::failed("this is no program in a language of penrose")))
    }
}

/// Pictures.
impl Server<'_> {
    /// The response is the page's address.
    pub fn show(&mut self, Drawn { id, name, page }: Drawn) -> io::Result<()> {
        if !self.painter.withdraw(&id) {
            return Ok(());
        }
        let path = match page.and_then(|page| {
            self.painter.pages.add("picture", "html", &page).map_err(|error| error.to_string())
        }) {
            Ok(path) => path,
            Err(reason) => return self.fail(id, Refusal::failed(reason)),
        };
        let uri = uri::of_file(&path);
        if self.client.abilities.shows_documents {
            let params = ShowDocumentParams {
                uri: uri.as_str().into(),
                external: Some(true),
                take_focus: None,
                selection: None,
            };
            self.offered.insert(self.client.request::<ShowDocumentRequest>(params)?, (path, name));
        } else {
            self.open(path, &name)?;
        }
        self.client.respond(id, Ok(uri.into()))
    }

    fn response(&mut self, Response { id, response_result }: Response) -> io::Result<()> {
        let was_shown = response_result.is_ok_and(|result| result["success"] == true);
        self.offered
            .remove(&id)
            .filter(|_| !was_shown)
            .map_or(Ok(()), |(path, name)| self.open(path, &name))
    }

    /// A browser can fail after it has been started, so the user is always told where the page is.
    fn open(&mut self, page: PathBuf, name: &str) -> io::Result<()> {
        let place = format!("The picture of {} is at {}", quoted(name), page.display());
        match (self.painter.open)(&page) {
            Ok(()) => self.client.tell(MessageType::Info, place),
            Err(_) => self
                .client
                .tell(MessageType::Warning, format!("No browser could be started. {place}")),
        }
    }
}

/// Notifications.
impl Server<'_> {
    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        use LspNotificationMethod::*;
        let uri = params["textDocument"]["uri"].as_str().map(str::to_owned);
        let outcome = match LspNotificationMethod::from(method.as_str()) {
            Exit => {
                self.has_exited = true;
                return Ok(());
            }
            _ if self.stage != Stage::Running => return Ok(()),
            CancelRequest => {
                let waiting = cancelled_id(&params).filter(|id| self.painter.withdraw(id));
                return waiting.map_or(Ok(()), |id| self.cancel(id));
            }
            TextDocumentDidOpen => from_value(params).map(|params| self.documents.open(params)),
            TextDocumentDidChange => from_value(params).map(|params| self.documents.change(params)),
            TextDocumentDidClose => match from_value::<lsp::DidCloseTextDocumentParams>(params) {
                Ok(params) => return self.close(params.text_document.uri),
                Err(error) => Err(error),
            },
            _ => Ok(()),
        };
        let Err(Refusal(_, reason)) = outcome.map_err(Refusal::from) else { return Ok(()) };
        uri.map_or(Ok(()), |uri| self.miss(&method, &uri, &reason))?;
        // A notification cannot be answered.
        let message = format!("{method}: {reason}");
        self.client.notify::<LogMessageNotification>(LogMessageParams {
            kind: MessageType::Error,
            message,
        })
    }

    /// Says in the document that a new text of it could not be read, if the message had one.
    fn miss(&mut self, method: &str, uri: &str, reason: &str) -> io::Result<()> {
        use LspNotificationMethod::{TextDocumentDidChange, TextDocumentDidOpen};
        if !matches!(
            LspNotificationMethod::from(method),
            TextDocumentDidOpen | TextDocumentDidChange
        ) {
            return Ok(());
        }
        self.documents.miss(&uri.into());
        let warning =
            diagnostics::instead(uri.into(), Some(format!("this text is not checked: {reason}")));
        self.client.notify::<PublishDiagnosticsNotification>(warning)
    }

    fn close(&mut self, uri: Uri) -> io::Result<()> {
        self.documents.close(&uri);
        self.client.notify::<PublishDiagnosticsNotification>(diagnostics::instead(uri, None))
    }
}
