//! The reasons for which a file may be replaced or removed.

use std::fs;
use std::io;
use std::path::Path;

use super::provenance::{is_our_picture, is_our_report};

/// Why a file is ours to replace or remove. It is checked again at the last moment.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "regress"), expect(dead_code))]
pub(crate) enum Claim<'a> {
    /// The user named this very file as an output, or forced it.
    Named,
    /// It is a picture as our exporters wrote it.
    Picture,
    /// It is a suite's report.
    Report,
    /// The caller has read these bytes from it, and found it to be a file that it is asked to keep
    /// up to date. Any change since then is someone else's work.
    Examined(&'a [u8]),
}

impl Claim<'_> {
    /// Whether the file that `path` leads to is what the claim says.
    pub fn holds_for(self, path: &Path) -> bool {
        match self {
            Self::Named => true,
            Self::Picture => is_our_picture(path),
            Self::Report => is_our_report(path),
            Self::Examined(bytes) => path.is_file() && fs::read(path).is_ok_and(|now| now == bytes),
        }
    }

    /// With no file or an empty one there is nothing to lose, unless it was emptied just now.
    pub fn allows_replacing(self, path: &Path) -> bool {
        let is_vacant = match path.metadata() {
            Ok(about) => about.is_file() && about.len() == 0,
            // Any other trouble is for the writer to meet and to name.
            Err(_) => true,
        };
        (is_vacant && !matches!(self, Self::Examined(_))) || self.holds_for(path)
    }

    pub fn refusal(self) -> io::Error {
        let cause = match self {
            Self::Examined(_) => "it was changed meanwhile",
            _ => "a file that penrose did not write is there already",
        };
        io::Error::new(io::ErrorKind::AlreadyExists, cause)
    }
}
