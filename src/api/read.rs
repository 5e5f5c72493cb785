//! Reading what users write: sources, options and coordinates.

use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use super::Error;
use crate::lang::penrose::parse_head;
use crate::settings::Options;
use crate::source::words::bytes;
use crate::source::{Encoding, Problem, Source};
use crate::tiling::{Side, Tile};

impl Source {
    /// Reads a stream in UTF-8, UTF-16 or UTF-32, with any line ends.
    pub fn read(name: &str, reader: impl Read, options: &Options) -> Result<Self, Error> {
        Self::decode(name, &read_all(Path::new(name), reader, 0, options)?)
    }

    pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self::new(name, &Encoding::detect(bytes).decode(name, bytes).map_err(Error::Invalid)?))
    }
}

pub(crate) fn read_all(
    path: &Path,
    reader: impl Read,
    known_size: u64,
    options: &Options,
) -> Result<Vec<u8>, Error> {
    let limit = options.max_source_size.min(Source::LARGEST);
    let mut content = Vec::new();
    if known_size <= limit {
        content.reserve(known_size as usize);
        reader
            .take(limit + 1)
            .read_to_end(&mut content)
            .map_err(|error| Error::reading(path, error))?;
    }
    if known_size.max(content.len() as u64) > limit {
        let message =
            format!("{} passes the source size limit of {}", path.display(), bytes(limit));
        return Err(Problem::limit(message)
            .terminal_help("raise it with --max-source-size, up to 2 GiB")
            .into());
    }
    Ok(content)
}

impl Options {
    /// Sets the option that the command line calls `--name`. A switch takes `true` or `false`, and
    /// an empty value is `true`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        Ok(self.try_set(name, value)?)
    }
}

/// Reads a coordinate in either case. `origin` and the empty text both name the origin.
impl FromStr for Tile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        tile_and_side(text).map(|(tile, _)| tile)
    }
}

/// `TILE` or `TILE-SIDE`, as at the head of a line.
pub(super) fn tile_and_side(text: &str) -> Result<(Tile, Option<Side>), Error> {
    let source = Source::new("coordinate", text.trim());
    let (tile, side) =
        parse_head(source.text(), 0).map_err(|problem| Error::in_source(&problem, &source))?;
    Ok((tile, text.contains('-').then_some(side)))
}
