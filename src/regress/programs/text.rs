//! The text of a program that is compared, and the tiles that stand for it.

use std::io::Write;

use crate::api::{Error, Program};
use crate::lang::penrose::{self, Glyph};
use crate::lang::{Category, Language};
use crate::settings::Options;
use crate::source::Source;

#[derive(Clone, Debug)]
pub struct Text {
    pub source: Source,
    pub language: Language,
}

impl Text {
    pub fn of(program: &Program) -> Self {
        let (source, language) = program.text();
        Self { source, language }
    }

    pub fn is_flow(&self) -> bool {
        self.language == Language::Flow
    }

    pub fn is_on_tiles(&self) -> bool {
        matches!(self.language, Language::Flow | Language::Penrose | Language::Painrose)
    }

    pub fn parse(&self, options: &Options) -> Result<Program, Error> {
        // A flow program in a shape may be compared with its stored layout, which needs none.
        let mut options = options.clone();
        options.shape.take_if(|_| !self.is_flow());
        Program::parse(self.source.clone(), self.language, &options)
    }

    /// Parses the text, and lays flow out as a page. That takes no search, and is the same for every seed.
    pub fn parse_as_page(&self, options: &Options) -> Result<Program, Error> {
        let mut options = options.clone();
        options.wants_page_layout = true;
        (options.like, options.shape) = (None, None);
        self.parse(&options)
    }

    /// The text without its comments. Every line keeps its number.
    pub fn without_comments(&self) -> String {
        let text = self.source.text();
        let mut kept = String::new();
        let mut done = 0;
        for (span, category) in (self.language.description().highlight)(&self.source) {
            if category == Category::Comment {
                kept += &text[done..span.range().start];
                done = span.range().end;
            }
        }
        kept + &text[done..]
    }
}

/// The same tiles, without the names, macros and functions that a flow program's glyphs know of.
pub fn without_origins(program: &penrose::Program) -> penrose::Program {
    let glyphs = program.glyphs.iter().map(|glyph| Glyph { node: None, ..glyph.clone() });
    penrose::Program::new(program.source.clone(), glyphs.collect(), program.dialect)
}

/// Each glyph with its tile's coordinate, in an order that does not depend on the text.
pub fn placements(program: &penrose::Program) -> Vec<(String, char)> {
    let glyphs = program.glyphs.iter();
    let mut all = Vec::from_iter(glyphs.map(|glyph| (glyph.tile.coordinate(), glyph.character)));
    all.sort_unstable();
    all
}

/// A checksum of the [`placements`], which is the same on every machine.
pub fn checksum_of_tiles(program: &penrose::Program) -> u32 {
    let mut checksum = flate2::CrcWriter::new(std::io::sink());
    for (coordinate, character) in placements(program) {
        _ = writeln!(checksum, "{coordinate}:{character}");
    }
    checksum.crc().sum()
}
