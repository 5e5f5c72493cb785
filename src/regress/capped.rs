//! A program's output, collected up to a limit.

use std::io::{self, Write};

use crate::settings::Options;

/// Collects output, and fails once it is larger than any file that it could be compared with.
pub struct Capped {
    pub bytes: Vec<u8>,
    limit: u64,
}

impl Capped {
    pub fn new(options: &Options) -> Self {
        Self { bytes: Vec::new(), limit: options.max_source_size }
    }
}

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match (self.bytes.len() + bytes.len()) as u64 <= self.limit {
            true => self.bytes.write(bytes),
            false => Err(io::Error::other("the output is longer than --max-source-size")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
