//! Names, macros and functions, each with the words that define it and those that refer to it.
//!
//! A `$a` in a macro can stand for one place in one use and for another in the next. All the `|a|` that
//! some word joins in that way are one symbol, found by union-find, since none can be renamed alone.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::recovery::RecoveredText;
use super::stacks::Stacks;
use crate::lang::flow::syntax::NameWord;
use crate::lang::penrose::values::Action;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Name,
    /// A function too, since the two are written alike and share their names.
    Macro,
}

/// The spans are in order, and leave out the marks: `@`, `$`, `->` and `|`.
#[derive(Clone, Debug, PartialEq)]
pub struct Symbol {
    pub kind: SymbolKind,
    /// There are none for a built-in macro, or for a slip.
    pub definitions: Vec<Span>,
    pub references: Vec<Span>,
}

impl Symbol {
    fn new(kind: SymbolKind) -> Self {
        Self { kind, definitions: Vec::new(), references: Vec::new() }
    }

    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.definitions.iter().chain(&self.references).copied()
    }
}

pub fn symbols(text: &str, recovered: &RecoveredText, stacks: Option<&Stacks>) -> Vec<Symbol> {
    macros(text, recovered).chain(names(text, recovered, stacks)).collect()
}

fn macros(text: &str, recovered: &RecoveredText) -> impl Iterator<Item = Symbol> {
    let definitions = recovered.blocks.values().filter(|block| block.is_definition());
    let mut words: Vec<_> = definitions.filter_map(|block| Some((block.middle?, true))).collect();
    words.sort();
    words.extend(recovered.macro_uses.iter().map(|span| (*span, false)));
    let mut by_name = BTreeMap::new();
    for (word, defines) in words {
        let symbol =
            by_name.entry(&text[word.range()]).or_insert_with(|| Symbol::new(SymbolKind::Macro));
        let spans = if defines { &mut symbol.definitions } else { &mut symbol.references };
        spans.push(Span { start: word.start + 1, ..word });
    }
    by_name.into_values()
}

/// One writing of a name.
struct Mention<'a> {
    name: &'a str,
    span: Span,
    /// Where its word starts.
    word: u32,
    defines: bool,
}

fn mentions<'a>(text: &'a str, recovered: &RecoveredText) -> Vec<Mention<'a>> {
    let mut mentions = Vec::new();
    for (word, whole) in &recovered.name_words {
        let (spans, defines) = match word {
            NameWord::Give(spans) => (&spans[..], true),
            NameWord::Load(span) | NameWord::Store(span) => (std::slice::from_ref(span), false),
        };
        let mention = |span: &Span| Mention {
            name: &text[span.range()],
            span: *span,
            word: whole.start,
            defines,
        };
        mentions.extend(spans.iter().map(mention));
    }
    mentions
}

fn names(
    text: &str,
    recovered: &RecoveredText,
    stacks: Option<&Stacks>,
) -> impl Iterator<Item = Symbol> {
    let mentions = mentions(text, recovered);
    let numbers: FxHashMap<_, _> =
        mentions.iter().enumerate().map(|(number, own)| ((own.word, own.name), number)).collect();
    let mut groups = UnionFind(Vec::from_iter(0..mentions.len()));
    let mut is_resolved = vec![false; mentions.len()];
    for (name, word, giver) in stacks.into_iter().flat_map(resolutions) {
        if let Some((user, giver)) = numbers.get(&(word, name)).zip(numbers.get(&(giver, name))) {
            groups.unite(*user, *giver);
            is_resolved[*user] = true;
        }
    }
    // In dead code, or after its place has ended, a name most likely means what it last did.
    let mut last_given = FxHashMap::default();
    for (number, mention) in mentions.iter().enumerate() {
        if mention.defines {
            last_given.insert(mention.name, number);
        } else if let Some(giver) = last_given.get(mention.name).filter(|_| !is_resolved[number]) {
            groups.unite(number, *giver);
        }
    }
    let mut by_group = BTreeMap::new();
    for (number, mention) in mentions.iter().enumerate() {
        let symbol =
            by_group.entry(groups.find(number)).or_insert_with(|| Symbol::new(SymbolKind::Name));
        let spans = if mention.defines { &mut symbol.definitions } else { &mut symbol.references };
        spans.push(mention.span);
    }
    by_group.into_values()
}

/// For each `$a` and `->a` that has a place: the name, and where that word and its `|a|` start.
fn resolutions(stacks: &Stacks) -> impl Iterator<Item = (&str, u32, u32)> {
    let Stacks { code, analysis, origins, shared, .. } = stacks;
    let own = analysis.ops().filter_map(|id| {
        let op = code.op(id);
        let (Action::Load(name) | Action::Store(name)) = &op.action else {
            return None;
        };
        let giver = analysis.before(id).binding_of(name)?.given_by;
        Some((&**name, op.span.start, code.op(giver).span.start))
    });
    let shared = shared
        .iter()
        .map(|(id, name, giver)| (&**name, code.op(*id).span.start, origins[*giver].span.start));
    own.chain(shared)
}

/// By member, its parent. A group's root is its own.
struct UnionFind(Vec<usize>);

impl UnionFind {
    fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn unite(&mut self, a: usize, b: usize) {
        let root = self.find(a);
        self.0[root] = self.find(b);
    }
}
