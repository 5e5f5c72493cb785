//! Keeping a large SVG within what librsvg and resvg will read. A small one is not affected.

use std::io::{self, Write};

use crate::scene::Item;

/// libxml2 gives up when it holds 10 MB, and lets go of what it has read only in a long blank.
const BYTES_BETWEEN_BLANKS: usize = 2 << 20;
const BLANK: usize = 8 << 10;

/// So that no one path is too much for it either.
pub const SEGMENTS_PER_PATH: usize = 200_000;

/// librsvg follows 500,000 references, and resvg counts each twice towards a million elements.
pub const MOST_USES: usize = 300_000;

/// Puts a long blank line before an element now and then. Text never starts with `<`.
pub struct Spaced<'a> {
    pub out: &'a mut dyn Write,
    /// Bytes since the last blank.
    pub unbroken: usize,
}

impl Write for Spaced<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.unbroken > BYTES_BETWEEN_BLANKS
            && (bytes.starts_with(b"<path") || bytes.starts_with(b"<g"))
        {
            writeln!(self.out, "{:BLANK$}", "")?;
            self.unbroken = 0;
        }
        self.unbroken += bytes.len();
        self.out.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// How many letters have to share a symbol for there to be few enough references.
pub fn letters_per_symbol(items: &[Item]) -> usize {
    fn uses(items: &[Item], letters: usize) -> usize {
        let of_item = |item: &Item| match item {
            Item::Path(_) => 0,
            Item::Text(text_run) => text_run.symbols.len().div_ceil(letters),
            Item::Group(group) => uses(&group.items, letters),
        };
        items.iter().map(of_item).sum()
    }
    (1..6).find(|letters| uses(items, *letters) <= MOST_USES).unwrap_or(6)
}
