//! A process that answers the page's requests one after another, and can be ended in the middle of one.
//!
//! Each message between it and the server is its length in eight bytes, and then its own bytes.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use penrose::editor;

const BETWEEN_LOOKS: Duration = Duration::from_millis(25);

/// The server's end. Dropping it ends the process.
pub struct Worker {
    child: Child,
    requests: ChildStdin,
    answers: Receiver<Vec<u8>>,
}

impl Worker {
    pub fn start(program: &Path) -> Option<Self> {
        let mut command = Command::new(program);
        command.args(["edit", "--worker"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().ok()?;
        let requests = child.stdin.take()?;
        let mut output = child.stdout.take()?;
        let (sender, answers) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| receive(&mut output)).try_for_each(|answer| sender.send(answer))
        });
        Some(Self { child, requests, answers })
    }

    pub fn is_alive(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    /// The answer is empty if the process ends without one. After an error, it is of no further use.
    pub fn ask(&mut self, request: &[u8], is_abandoned: impl Fn() -> bool) -> io::Result<Vec<u8>> {
        send(request, &mut self.requests)?;
        loop {
            match self.answers.recv_timeout(BETWEEN_LOOKS) {
                Ok(answer) => return Ok(answer),
                Err(RecvTimeoutError::Disconnected) => return Ok(Vec::new()),
                Err(error) if is_abandoned() => return Err(io::Error::other(error)),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The process's end. It stops when the server does, since its input is closed then.
pub fn work(requests: &mut dyn Read, answers: &mut dyn Write) -> io::Result<()> {
    while let Some(request) = receive(requests) {
        send(editor::answer(&String::from_utf8_lossy(&request)).as_bytes(), answers)?;
    }
    Ok(())
}

fn send(message: &[u8], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&[&(message.len() as u64).to_le_bytes(), message].concat())?;
    out.flush()
}

/// `None` once the other end has gone, even in the middle of a message.
fn receive(input: &mut dyn Read) -> Option<Vec<u8>> {
    let mut length = [0; 8];
    input.read_exact(&mut length).ok()?;
    let length = u64::from_le_bytes(length);
    let mut message = Vec::new();
    input.take(length).read_to_end(&mut message).ok()?;
    (message.len() as u64 == length).then_some(message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_whole_request_gets_its_own_answer() {
        let requests = ["no\nrequest", r#"{"ask": "gallery"}"#, "cut short"];
        let mut input = Vec::new();
        requests.iter().for_each(|request| send(request.as_bytes(), &mut input).unwrap());
        let mut output = Vec::new();
        work(&mut &input[..input.len() - 1], &mut output).unwrap();
        let mut output = &output[..];
        let answers = Vec::from_iter(std::iter::from_fn(|| receive(&mut output)));
        assert_eq!(answers, [0, 1].map(|index| editor::answer(requests[index]).into_bytes()));
    }
}
