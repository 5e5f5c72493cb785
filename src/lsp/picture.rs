//! Drawing a document as a player's page, on a thread of its own.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Weak};
use std::thread;

use lsp_server::RequestId;

use super::document::Document;
use super::uri::Address;
use crate::api::{Error, Format, Program};
use crate::files::Scratch;
use crate::lang::Language;
use crate::picture::Input;
use crate::settings::Options;
use crate::source::Source;

const MOST_STEPS: u64 = 2_000_000;
const MOST_MEMORY: u64 = 256 << 20;

/// What the command's main thread has.
const STACK_SIZE: usize = 8 << 20;

struct Job {
    id: RequestId,
    /// Gone once nobody waits for the picture.
    ticket: Weak<()>,
    source: Source,
    language: Language,
    /// In a level, the pattern's number.
    program: u32,
    input: Option<PathBuf>,
}

pub struct Drawn {
    pub id: RequestId,
    /// The document's file name.
    pub name: String,
    /// The page, or what to tell the user.
    pub page: Result<Vec<u8>, String>,
}

pub struct Painter {
    jobs: Sender<Job>,
    /// The requests that wait for a picture.
    tickets: BTreeMap<RequestId, Arc<()>>,
    pub pages: Scratch,
    pub open: fn(&Path) -> io::Result<()>,
}

impl Painter {
    pub fn start(
        deliver: impl Fn(Drawn) + Send + 'static,
        open: fn(&Path) -> io::Result<()>,
    ) -> io::Result<Self> {
        let (jobs, waiting) = channel::<Job>();
        thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
            for job in waiting.into_iter().filter(|job| job.ticket.strong_count() > 0) {
                let page = catch_unwind(AssertUnwindSafe(|| {
                    job.draw().map_err(|error| error.to_string())
                }));
                let page =
                    page.unwrap_or_else(|_| Err("a defect in penrose stopped the drawing".into()));
                deliver(Drawn { id: job.id, name: job.source.name().into(), page });
            }
        })?;
        Ok(Self { jobs, tickets: BTreeMap::new(), pages: Scratch::default(), open })
    }

    /// The text is drawn as it is now, saved or not. Its input is the `.in` file beside it, if there is one.
    pub fn order(&mut self, id: RequestId, document: &Document, program: u32) {
        let ticket = Arc::downgrade(self.tickets.entry(id.clone()).or_default());
        let input = Address::of(document.uri.as_ref()).path().map(|path| path.with_extension("in"));
        let source = document.insight.source().clone();
        // The thread outlives this sender, since it catches its panics.
        let _ = self.jobs.send(Job {
            id,
            ticket,
            source,
            language: document.insight.language(),
            program,
            input,
        });
    }

    /// Whether the request was waiting. A drawing that has begun runs to its end, and is dropped.
    pub fn withdraw(&mut self, id: &RequestId) -> bool {
        self.tickets.remove(id).is_some()
    }

    pub fn withdraw_all(&mut self) -> Vec<RequestId> {
        std::mem::take(&mut self.tickets).into_keys().collect()
    }
}

impl Job {
    fn draw(&self) -> Result<Vec<u8>, Error> {
        let mut options = Options::default();
        options.run.max_steps = Some(MOST_STEPS);
        options.run.max_memory = MOST_MEMORY;
        options.run.pattern = Some(self.program);
        if let Some(path) = self.input.as_ref().filter(|path| path.is_file()) {
            let file = File::open(path).map_err(|error| Error::reading(path, error))?;
            options.picture.input = Input::from_reader(file);
        }
        Program::parse(self.source.clone(), self.language, &options)?
            .draw(Format::Html, &options)?
            .to_bytes()
    }
}
