//! What an editor asks of a flow text, valid or not, by offset.
//!
//! `recovery` finds the nearest valid program, `stacks` analyses that, and `symbols` reads from the
//! result which words belong together. A macro that nothing uses is analysed on an unknown stack.

mod recovery;
mod rename;
mod stacks;
mod symbols;

use super::lex::Keyword;
use super::syntax::NameWord;
use crate::lang::penrose::values::Stack;
use crate::source::{Source, Span};
use recovery::{Block, RecoveredText};
pub use rename::renaming;
use stacks::Stacks;
pub use symbols::{Symbol, SymbolKind};

pub struct Index {
    recovered: RecoveredText,
    /// `None` if the macros are beyond mending.
    stacks: Option<Stacks>,
    pub symbols: Vec<Symbol>,
}

impl Index {
    pub fn of(source: &Source, max_memory: u64) -> Self {
        let recovered = RecoveredText::of(source.text(), &[]);
        let stacks = Stacks::of(source.text(), &recovered, max_memory);
        let symbols = symbols::symbols(source.text(), &recovered, stacks.as_ref());
        Self { recovered, stacks, symbols }
    }

    /// Before and after the word at `offset`: in one expansion, given by the offsets of its `uses`, or in all.
    pub fn stacks_around(&self, offset: u32, uses: Option<&[u32]>) -> [Option<Stack>; 2] {
        self.stacks.as_ref().map(|stacks| stacks.around(offset, uses)).unwrap_or_default()
    }

    /// The last word that a path leads to and that ends at or before `offset`.
    pub fn word_before(&self, offset: u32) -> Option<Span> {
        self.stacks.as_ref()?.word_before(offset)
    }

    /// What a word would find that is written at `offset`, between two others.
    pub fn stack_at(&self, offset: u32) -> Option<Stack> {
        let mut word = self.word_before(offset)?;
        // A definition does nothing where it stands.
        let extents = self.recovered.definitions.values().map(Block::extent);
        let mut passed: Vec<_> = extents.filter(|extent| extent.end <= offset).collect();
        passed.sort_by_key(|extent| extent.end);
        for definition in passed.into_iter().rev() {
            if definition.contains(word.start) {
                word = self.word_before(definition.start)?;
            }
        }
        let [_, after] = self.stacks_around(word.start, None);
        after
    }

    /// If `offset` lies in a function, the stack of the main program where that is defined.
    pub fn stack_outside(&self, offset: u32) -> Option<Stack> {
        let is_around =
            |block: &&Block| block.keyword == Keyword::Fn && block.extent().contains(offset);
        self.stack_at(self.recovered.definitions.values().find(is_around)?.opener.start)
    }

    /// The symbol that is written at `offset` or ends there, with that span of it.
    pub fn symbol_at(&self, offset: u32) -> Option<(&Symbol, Span)> {
        let spans =
            self.symbols.iter().flat_map(|symbol| symbol.spans().map(move |span| (symbol, span)));
        let start = self.past_mark(offset);
        spans
            .filter(|(_, span)| span.start <= start && start <= span.end)
            .max_by_key(|(_, span)| *span)
    }

    /// On the `@`, `$` or `->` of a word, where its name starts.
    fn past_mark(&self, offset: u32) -> u32 {
        let marked = self.recovered.name_words.iter().find_map(|(word, whole)| match word {
            NameWord::Load(name) | NameWord::Store(name) if whole.contains(offset) => {
                Some(name.start)
            }
            _ => None,
        });
        let defined = self.recovered.definitions.values().filter_map(|block| block.middle);
        let mut macros = self.recovered.macro_uses.iter().copied().chain(defined);
        let is_on_at = macros.any(|span| span.start == offset);
        marked.unwrap_or(offset + u32::from(is_on_at))
    }

    /// The macros and functions that the program defines, each with its `@` and its whole text.
    pub fn definitions<'a>(
        &'a self,
        source: &'a Source,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.recovered.definitions.iter().map(|(name, block)| {
            let extent = block.extent().range();
            (name.as_str(), &source.text()[extent.start..extent.end.min(source.text().len())])
        })
    }
}
