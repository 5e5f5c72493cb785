//! The answers that our editor and the language server give about a text, in any of the languages.
//!
//! Invariants: places are byte offsets into [`Source::text`], and no protocol or page is known here.
//! Nothing waits for a layout, nothing runs without a limit, and any text gets an answer, valid or not.
//! Each analysis is made when it is first asked for, and kept.

mod completions;
mod findings;
#[cfg(test)]
mod tests;
mod words;

use std::cell::OnceCell;
use std::ops::RangeInclusive;

use crate::lang::flow::{self, Index};
pub(crate) use crate::lang::flow::{Symbol, SymbolKind};
pub use crate::lang::penrose::values::Stack;
use crate::lang::penrose::values::TileStacks;
use crate::lang::penrose::{self, Dialect};
use crate::lang::{Highlights, Language, RunOptions, patternizer};
use crate::source::{Diagnostic, Fix, Problem, Source, Span};
pub use completions::{Completion, CompletionKind};
pub use words::Word;

/// A longer text gets one hint that says so, and no other answer.
const LONGEST: usize = 2 << 20;

/// Less than on the command line, since this is done for every key.
const MOST_MEMORY: u64 = 256 << 20;

pub struct Insight {
    source: Source,
    language: Language,
    run: RunOptions,
    findings: OnceCell<Vec<Diagnostic>>,
    colors: OnceCell<Highlights>,
    index: OnceCell<Index>,
    tile_stacks: OnceCell<TileStacks>,
}

/// The stack after a line of flow.
pub struct LineStack {
    /// From 0.
    pub line: usize,
    pub stack: Stack,
}

impl Insight {
    pub fn new(source: Source, language: Language) -> Self {
        Self {
            source,
            language,
            run: RunOptions { max_memory: MOST_MEMORY, ..RunOptions::default() },
            findings: OnceCell::new(),
            colors: OnceCell::new(),
            index: OnceCell::new(),
            tile_stacks: OnceCell::new(),
        }
    }

    /// The side counts that a Patternizer pattern is checked with.
    pub fn with_sides(mut self, sides: RangeInclusive<u32>) -> Self {
        self.run.sides = sides;
        self
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// What `penrose check` reports: an error, or else warnings and then hints.
    pub fn findings(&self) -> &[Diagnostic] {
        self.findings.get_or_init(|| match self.is_too_long() {
            true => vec![findings::too_long(&self.source, LONGEST)],
            false => findings::of(&self.source, self.language, &self.run),
        })
    }

    /// The ways to do what a finding's help says. Each is enough by itself.
    pub fn fixes(&self, finding: &Diagnostic) -> Vec<Fix> {
        finding.fixes(&self.source)
    }

    pub fn colors(&self) -> &Highlights {
        self.colors.get_or_init(|| match self.is_too_long() {
            true => Highlights::new(),
            false => (self.language.description().highlight)(&self.source),
        })
    }

    /// What the word or glyph at `offset` means, and the stack around it.
    pub fn word_at(&self, offset: u32) -> Option<Word> {
        let (span, meaning) = words::meaning_at(
            &self.source,
            self.language,
            self.colors(),
            self.index(),
            offset,
            MOST_MEMORY,
        )?;
        let [before, after] = self.stacks_around(offset, None);
        Some(Word { span, meaning, before, after })
    }

    /// Before and after the word or glyph at `offset`, as far as a path leads there. A keyword that
    /// ends a block or a part of one has only the second.
    ///
    /// In a macro that is what holds in all its uses, unless `uses` picks one by the offsets of the
    /// uses that lead there, the outermost first.
    pub fn stacks_around(&self, offset: u32, uses: Option<&[u32]>) -> [Option<Stack>; 2] {
        match (self.index(), self.tile_stacks()) {
            (Some(index), _) => index.stacks_around(offset, uses),
            (_, Some(stacks)) => stacks.around(offset),
            _ => [None, None],
        }
    }

    /// For those of these lines of flow, counted from 0, on which a word ends that a path leads to.
    pub fn line_stacks(&self, lines: std::ops::Range<usize>) -> Vec<LineStack> {
        let Some(index) = self.index() else { return Vec::new() };
        let after = |(line, (start, text)): (usize, (usize, &str))| {
            let word = index
                .word_before((start + text.len()) as u32)
                .filter(|word| word.range().end > start)?;
            let [_, after] = index.stacks_around(word.start, None);
            Some(LineStack { line, stack: after? })
        };
        self.source
            .lines()
            .enumerate()
            .take(lines.end)
            .skip(lines.start)
            .filter_map(after)
            .collect()
    }

    /// What can be written at `offset`, and the start of a word that it would replace.
    pub fn completions(&self, offset: u32) -> (Span, Vec<Completion>) {
        if self.program_at(offset).is_none() {
            return (Span { start: offset, end: offset }, Vec::new());
        }
        completions::at(&self.source, self.language, self.colors(), self.index(), offset)
    }

    /// The number, from 1, of the program that `offset` is in. Only a level has several, and other text around them.
    pub fn program_at(&self, offset: u32) -> Option<u32> {
        if self.language != Language::Lua {
            return Some(1);
        }
        let mut patterns = patternizer::patterns_of_level(&self.source).into_iter().zip(1..);
        patterns
            .find(|(span, _)| (span.start..=span.end).contains(&offset))
            .map(|(_, number)| number)
    }

    /// The names and macros of flow.
    pub fn symbols(&self) -> &[Symbol] {
        self.index().map_or(&[], |index| &index.symbols)
    }

    /// The symbol that is written at `offset` or ends there, with that span of it.
    pub fn symbol_at(&self, offset: u32) -> Option<(&Symbol, Span)> {
        self.index()?.symbol_at(offset)
    }

    /// The replacements that give a symbol another name, unless that would change what the program does.
    pub fn rename(&self, symbol: &Symbol, name: &str) -> Result<Vec<Fix>, Problem> {
        flow::renaming(&self.source, symbol, name, MOST_MEMORY)
    }

    fn is_too_long(&self) -> bool {
        self.source.text().len() > LONGEST
    }

    fn index(&self) -> Option<&Index> {
        (self.language == Language::Flow && !self.is_too_long())
            .then(|| self.index.get_or_init(|| Index::of(&self.source, MOST_MEMORY)))
    }

    fn tile_stacks(&self) -> Option<&TileStacks> {
        let dialect = match self.language {
            _ if self.is_too_long() => return None,
            Language::Penrose => Dialect::Penrose,
            Language::Painrose => Dialect::Painrose,
            _ => return None,
        };
        Some(
            self.tile_stacks
                .get_or_init(|| TileStacks::of(&penrose::valid_lines_of(&self.source, dialect))),
        )
    }
}
