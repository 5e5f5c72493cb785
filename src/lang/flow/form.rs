//! The one expanded form of a flow program: a tree in which each use of a macro has its own copy of
//! the macro's body, and each node has an id.
//!
//! The analysis, both layouts and the debugger read this tree, and the ids end up on the glyphs. A
//! new word of flow is lowered here, to the few kinds of node that those readers know.

use rustc_hash::FxHashMap;

use super::number::Speller;
use super::syntax::{Definition, Flow, Keywords, NameWord, Syntax, Word};
use crate::lang::penrose::{BuiltIn, NodeId, Origin, Origins};
use crate::source::Span;

pub struct Form {
    pub main: Vec<Node>,
    /// The halt at the end of the text, which is not written.
    pub end: NodeId,
    pub origins: Origins,
    pub has_names: bool,
    /// The glyphs for each `$a` and `->a` whose place has been found.
    spellings: FxHashMap<NodeId, String>,
}

pub struct Node {
    pub id: NodeId,
    pub kind: Kind,
}

pub enum Kind {
    Word(Word),
    If {
        then: Vec<Node>,
        otherwise: Vec<Node>,
        keywords: Keywords,
    },
    /// Without a condition, this repeats for ever.
    Loop {
        condition: Option<Vec<Node>>,
        body: Vec<Node>,
        keywords: Keywords,
    },
    /// The use of a macro, with the keywords of its definition.
    Macro(Vec<Node>, Keywords),
    /// The use of a built-in macro. The nodes inside it all have the id of the use.
    BuiltIn(Vec<Node>, BuiltIn),
}

impl Node {
    /// Whether it is `|a b|`, which takes no tile.
    pub fn gives_names(&self) -> bool {
        matches!(self.kind, Kind::Word(Word::Name(NameWord::Give(_))))
    }

    /// The nodes directly inside this one, in the order of the text.
    pub fn children(&self) -> impl Iterator<Item = &Node> {
        let [first, second]: [&[Node]; 2] = match &self.kind {
            Kind::Word(_) => [&[], &[]],
            Kind::If { then, otherwise, .. } => [then, otherwise],
            Kind::Loop { condition, body, .. } => [condition.as_deref().unwrap_or_default(), body],
            Kind::Macro(body, _) | Kind::BuiltIn(body, _) => [body, &[]],
        };
        first.iter().chain(second)
    }
}

impl Form {
    pub fn of(flow: &Flow) -> Self {
        let mut expander =
            Expander { flow, origins: Origins::default(), used_in: None, has_names: false };
        let main = expander.nodes(&flow.main);
        let end = expander.new_id(flow.end, None);
        let Expander { origins, has_names, .. } = expander;
        Self { main, end, origins, has_names, spellings: FxHashMap::default() }
    }

    pub fn span(&self, id: NodeId) -> Span {
        self.origins[id].span
    }

    /// Works out the glyphs of each `$a` and `->a` from the depth of its place.
    pub(super) fn spell_names(&mut self, depths: &FxHashMap<NodeId, usize>) {
        let mut speller = Speller::default();
        let mut pending = Vec::from_iter(&self.main);
        while let Some(node) = pending.pop() {
            pending.extend(node.children());
            // The analysis has no depth for a word that it found no path to.
            let depth = || depths.get(&node.id).copied().unwrap_or(0);
            let glyphs = match node.kind {
                Kind::Word(Word::Name(NameWord::Load(_))) => load(depth(), &mut speller),
                Kind::Word(Word::Name(NameWord::Store(_))) => store(depth(), &mut speller),
                _ => continue,
            };
            self.spellings.insert(node.id, glyphs);
        }
    }

    /// The glyphs of a word that is neither a string nor a jump.
    pub fn glyphs<'a>(&'a self, id: NodeId, word: &'a Word) -> impl Iterator<Item = char> {
        let (one, several) = match word {
            Word::Glyph(glyph) => (Some(*glyph), ""),
            Word::Number(glyphs) => (None, glyphs.as_str()),
            _ => (None, self.spellings.get(&id).map_or("", String::as_str)),
        };
        one.into_iter().chain(several.chars())
    }
}

fn load(depth: usize, speller: &mut Speller) -> String {
    match depth {
        0 => ":".into(),
        _ => speller.spell(depth as u64) + "c",
    }
}

/// `depth` is that of the place once the new value is popped.
fn store(depth: usize, speller: &mut Speller) -> String {
    match depth {
        0 => "s~".into(),
        1 => "s}s~{".into(),
        // The value waits under the stack while the places are wrapped in an array, whose first item it becomes.
        _ => format!("}}{}a0{{]u", speller.spell(depth as u64 + 1)),
    }
}

struct Expander<'a> {
    flow: &'a Flow,
    origins: Origins,
    /// The use of a macro that is being expanded.
    used_in: Option<NodeId>,
    has_names: bool,
}

impl Expander<'_> {
    #[inline(never)]
    fn new_id(&mut self, span: Span, built_in: Option<BuiltIn>) -> NodeId {
        match self.used_in.filter(|used| self.origins[*used].built_in.is_some()) {
            Some(built_in_use) => built_in_use,
            None => self.origins.add(Origin { span, used_in: self.used_in, built_in }),
        }
    }

    /// This recurses once for each level of nesting, so it avoids the frames of iterator adapters.
    fn nodes(&mut self, written: &[Syntax]) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(written.len());
        for syntax in written {
            let built_in = match syntax {
                Syntax::Use(index, _) => self.flow.macros[*index].0.built_in(),
                _ => None,
            };
            let id = self.new_id(syntax.span(), built_in);
            let kind = match syntax {
                Syntax::Word(word, _) => self.word(word),
                Syntax::If { then, otherwise, keywords } => Kind::If {
                    then: self.nodes(then),
                    otherwise: self.nodes(otherwise),
                    keywords: *keywords,
                },
                Syntax::Loop { condition, body, keywords } => Kind::Loop {
                    condition: condition.as_ref().map(|condition| self.nodes(condition)),
                    body: self.nodes(body),
                    keywords: *keywords,
                },
                Syntax::Use(index, _) => self.expand(*index, id),
            };
            nodes.push(Node { id, kind });
        }
        nodes
    }

    #[inline(never)]
    fn word(&mut self, word: &Word) -> Kind {
        self.has_names |= matches!(word, Word::Name(_));
        Kind::Word(word.clone())
    }

    fn expand(&mut self, index: usize, id: NodeId) -> Kind {
        let (definition, body) = &self.flow.macros[index];
        let outer = self.used_in.replace(id);
        let body = self.nodes(body);
        self.used_in = outer;
        match *definition {
            Definition::Written(keywords) => Kind::Macro(body, keywords),
            Definition::BuiltIn(built_in) => Kind::BuiltIn(body, built_in),
        }
    }
}
