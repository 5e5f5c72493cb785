//! Answering the page in a process of its own, which is ended as soon as the answer is not wanted.
//!
//! That process has to be this very program. An upgrade may remove the file that we were started
//! from, or put one there whose answers the open page would not understand.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use penrose::editor;

use super::worker::Worker;
use crate::cli::stamp::stamp_of;

/// Where Linux keeps a running program, even once its file is gone.
const OWN_IMAGE: &str = "/proc/self/exe";

/// A worker that took longer may hold much memory, so it is not kept.
const LIGHT_WORK: Duration = Duration::from_millis(250);

pub struct Engine {
    /// The file that we were started from, and its stamp at the time.
    binary: Option<(PathBuf, u64)>,
    /// It waits for the next request, so that a key need not wait for a process to start and warm up.
    idle: Mutex<Option<Worker>>,
}

impl Engine {
    pub fn new() -> Self {
        let path = std::env::current_exe().ok();
        let binary = path.and_then(|path| stamp_of(&path).map(|stamp| (path, stamp)));
        Self { binary, idle: Mutex::new(None) }
    }

    /// If no process can be had, the answer is made in this one, and cannot be given up.
    pub fn answer(&self, request: &[u8], is_abandoned: impl Fn() -> bool) -> io::Result<Vec<u8>> {
        let mut idle = self.idle().take();
        idle.take_if(|worker| !worker.is_alive());
        let Some(mut worker) = idle.or_else(|| self.start()) else {
            return Ok(editor::answer(&String::from_utf8_lossy(request)).into_bytes());
        };
        let began = Instant::now();
        let answer = worker.ask(request, is_abandoned)?;
        if !answer.is_empty() && began.elapsed() < LIGHT_WORK {
            *self.idle() = Some(worker);
        }
        Ok(answer)
    }

    /// Starts a worker for the next request, unless one is waiting.
    pub fn prepare(&self) {
        let mut idle = self.idle();
        *idle = idle.take().or_else(|| self.start());
    }

    fn idle(&self) -> MutexGuard<'_, Option<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn start(&self) -> Option<Worker> {
        let unchanged = self.binary.as_ref().filter(|(path, stamp)| stamp_of(path) == Some(*stamp));
        let programs = unchanged.map(|(path, _)| path.as_path()).into_iter();
        programs.chain([Path::new(OWN_IMAGE)]).find_map(Worker::start)
    }
}
