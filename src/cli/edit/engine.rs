//! Answering the page in a process of its own, which is ended as soon as the answer is not wanted.
//!
//! That process has to be this very program. An upgrade may remove the file that we were started
//! from, or put one there whose answers the open page would not understand.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use penrose::editor;

use crate::cli::stamp::stamp_of;

/// Where Linux keeps a running program, even once its file is gone.
const OWN_IMAGE: &str = "/proc/self/exe";

const BETWEEN_LOOKS: Duration = Duration::from_millis(25);

pub struct Engine {
    /// The file that we were started from, and its stamp at the time.
    binary: Option<(PathBuf, u64)>,
    /// A process that waits for the next request, so that a key need not wait for one to start.
    spare: Mutex<Option<Child>>,
}

impl Engine {
    pub fn new() -> Self {
        let path = std::env::current_exe().ok();
        let binary = path.and_then(|path| stamp_of(&path).map(|stamp| (path, stamp)));
        Self { binary, spare: Mutex::new(None) }
    }

    /// If no process can be had, the answer is made in this one, and cannot be given up.
    pub fn answer(&self, request: &[u8], is_abandoned: impl Fn() -> bool) -> io::Result<Vec<u8>> {
        let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner).take();
        spare.take_if(|child| !matches!(child.try_wait(), Ok(None)));
        match spare.or_else(|| self.start()) {
            Some(child) => converse(child, request, is_abandoned),
            None => Ok(editor::answer(&String::from_utf8_lossy(request)).into_bytes()),
        }
    }

    /// The spare ends by itself when we do, since its input is closed then.
    pub fn prepare(&self) {
        let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        *spare = spare.take().or_else(|| self.start());
    }

    fn start(&self) -> Option<Child> {
        let unchanged = self.binary.as_ref().filter(|(path, stamp)| stamp_of(path) == Some(*stamp));
        let programs = unchanged.map(|(path, _)| path.as_path()).into_iter();
        programs.chain([Path::new(OWN_IMAGE)]).find_map(|program| {
            let mut command = Command::new(program);
            command.args(["edit", "--answer"]).stdin(Stdio::piped()).stdout(Stdio::piped());
            command.spawn().ok()
        })
    }
}

fn converse(
    mut child: Child,
    request: &[u8],
    is_abandoned: impl Fn() -> bool,
) -> io::Result<Vec<u8>> {
    let sent = child.stdin.take().map(|mut input| input.write_all(request));
    let output = child.stdout.take();
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        let mut answer = Vec::new();
        output.map(|mut output| output.read_to_end(&mut answer).map(|_| sender.send(answer)))
    });
    let answer = loop {
        match receiver.recv_timeout(BETWEEN_LOOKS) {
            Err(RecvTimeoutError::Timeout) if !is_abandoned() => {}
            answer => break answer,
        }
    };
    let _ = child.kill();
    child.wait()?;
    sent.transpose()?;
    answer.map_err(io::Error::other)
}
