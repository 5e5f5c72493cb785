//! A language server for all the languages, by the Language Server Protocol 3.17.
//!
//! The answers are those that our own editor gets. This folder only carries them: it reads and writes
//! messages, keeps the open texts, and turns byte offsets into positions.
//!
//! One thread reads, so that a cancellation can overtake the request that waits before it, and one
//! draws, so that nothing else waits for a layout. The caller's thread does the rest, in order.

mod actions;
mod client;
mod diagnostics;
mod document;
mod documents;
mod lines;
mod picture;
mod queries;
mod server;
mod symbols;
mod tokens;
mod transport;
mod uri;
mod words;

use std::collections::VecDeque;
use std::io::{self, BufReader, Read, Write};
use std::path::Path;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use gen_lsp_types::{CancelNotification, DidChangeTextDocumentNotification, Notification};
use lsp_server::{Message, RequestId};

use client::Client;
use picture::{Drawn, Painter};
use server::Server;
use transport::{Reader, Unreadable};

/// So many messages are searched for a cancellation, and as many again are read ahead.
const MOST_WAITING: usize = 32;

enum Event {
    Message(Message),
    Unreadable(Unreadable),
    Drawn(Drawn),
    EndOfInput,
}

/// Serves one client until it says `exit` or its input ends, and returns whether it had asked for a
/// shutdown first. The error is that of a write.
///
/// `open` shows a picture's page, where the client cannot. A thread goes on reading `input` until its
/// next message or its end.
pub fn serve(
    input: impl Read + Send + 'static,
    mut output: impl Write,
    open: fn(&Path) -> io::Result<()>,
) -> io::Result<bool> {
    let (sender, events) = sync_channel(MOST_WAITING);
    let drawn = sender.clone();
    let painter = Painter::start(move |done| drop(drawn.send(Event::Drawn(done))), open)?;
    thread::Builder::new().spawn(move || read_all(input, &sender))?;

    let mut server = Server::new(Client::new(&mut output), painter);
    let mut waiting = VecDeque::new();
    while !server.has_exited() {
        if waiting.is_empty() {
            waiting.push_back(events.try_recv().or_else(|_| {
                server.publish_diagnostics()?;
                events.recv().map_err(io::Error::other)
            })?);
        }
        // Of edits that come in a burst, only the last is checked.
        if !waiting.front().is_some_and(Event::is_an_edit) {
            server.publish_diagnostics()?;
        }
        waiting.extend(events.try_iter().take(MOST_WAITING - waiting.len()));
        match waiting.pop_front() {
            Some(Event::Message(Message::Request(request)))
                if waiting.iter().any(|later| later.cancels(&request.id)) =>
            {
                server.cancel(request.id)?
            }
            Some(Event::Message(message)) => server.handle(message)?,
            Some(Event::Unreadable(message)) => server.refuse(message)?,
            Some(Event::Drawn(drawn)) => server.show(drawn)?,
            Some(Event::EndOfInput) | None => break,
        }
    }
    Ok(server.was_shut_down())
}

fn read_all(input: impl Read, events: &SyncSender<Event>) {
    for message in Reader::new(BufReader::new(input)) {
        if events.send(message.map_or_else(Event::Unreadable, Event::Message)).is_err() {
            return;
        }
    }
    let _ = events.send(Event::EndOfInput);
}

impl Event {
    /// The parameters, if it is this notification.
    fn notifies<N: Notification>(&self) -> Option<&serde_json::Value> {
        let Self::Message(Message::Notification(notification)) = self else { return None };
        (notification.method == N::METHOD.as_str()).then_some(&notification.params)
    }

    fn is_an_edit(&self) -> bool {
        self.notifies::<DidChangeTextDocumentNotification>().is_some()
    }

    fn cancels(&self, id: &RequestId) -> bool {
        self.notifies::<CancelNotification>().and_then(server::cancelled_id).as_ref() == Some(id)
    }
}
