//! A drawn program's input, which has to serve more than one run.

use std::fmt;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, PoisonError};

use crate::lang::out_of_memory;
use crate::source::Utf8Reader;

/// The input of a program that is drawn. It is empty by default.
///
/// An animation runs its program more than once, so what has been read is kept.
#[derive(Clone, Default)]
pub struct Input(Arc<Mutex<Shared>>);

#[derive(Default)]
struct Shared {
    /// As the program sees them, so that the player can show how far it has read.
    bytes: Vec<u8>,
    rest: Option<Box<dyn Read + Send>>,
}

impl Input {
    /// Input that is read only as far as the program asks for it.
    pub fn from_reader(reader: impl Read + Send + 'static) -> Self {
        let reader = Utf8Reader::new(reader);
        Self(Arc::new(Mutex::new(Shared { bytes: Vec::new(), rest: Some(Box::new(reader)) })))
    }

    /// Reads the input from its start.
    pub fn reader(&self, max_memory: u64) -> impl Read + use<> {
        Replay { input: self.clone(), position: 0, max_memory }
    }

    /// Up to `length` bytes of what has been read so far, from `start`.
    pub(crate) fn known(&self, start: usize, length: usize) -> Vec<u8> {
        let shared = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        shared.bytes.iter().skip(start).take(length).copied().collect()
    }
}

impl From<&str> for Input {
    fn from(text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        Self(Arc::new(Mutex::new(Shared { bytes: text.into(), rest: None })))
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Input").finish_non_exhaustive()
    }
}

struct Replay {
    input: Input,
    position: usize,
    max_memory: u64,
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let shared = &mut *self.input.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(rest) = shared.rest.as_mut().filter(|_| self.position == shared.bytes.len()) {
            if self.position as u64 > self.max_memory / 2 {
                return Err(out_of_memory("the input kept for the picture", self.max_memory).into());
            }
            match rest.read(buffer)? {
                0 => shared.rest = None,
                length => shared.bytes.extend_from_slice(&buffer[..length]),
            }
        }
        let length = (&shared.bytes[self.position..]).read(buffer)?;
        self.position += length;
        Ok(length)
    }
}
