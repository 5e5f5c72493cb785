//! The one expanded form of a flow program: a tree in which each use of a macro has its own copy of
//! the macro's body, and each node has an id.
//!
//! The analysis, both layouts and the debugger read this tree, and the ids end up on the glyphs. A
//! new word of flow is lowered by `parse` or `expand`, to the few kinds of node that those readers know.

use rustc_hash::FxHashMap;

use super::syntax::{Implied, Keywords, NameWord, Word};
use crate::lang::penrose::functions::FunctionId;
use crate::lang::penrose::{BuiltIn, NodeId, Origins};
use crate::source::Span;

pub struct Form {
    pub main: Vec<Node>,
    /// The halt at the end of the text, which is not written.
    pub end: NodeId,
    pub origins: Origins,
    /// Where the main program is entered, if the program defines functions.
    pub entrance: Option<Entrance>,
    /// Whether the glyphs of some word depend on the height of the stack, as those of a name do.
    pub has_names: bool,
    /// The glyphs of those words, and of stations, once `spell` has found them.
    pub(super) spellings: FxHashMap<NodeId, String>,
    /// For each call, the glyphs that follow its station.
    pub(super) landings: FxHashMap<NodeId, String>,
}

/// The nodes of a station on the ring, and of the glyph after it, which drops the number.
#[derive(Clone, Copy)]
pub struct Entrance {
    pub station: NodeId,
    pub enter: NodeId,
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
    /// A definition. Its body ends with a return, and the main program goes on after it.
    Function {
        function: FunctionId,
        entrance: Entrance,
        body: Vec<Node>,
        keywords: Keywords,
    },
    /// A call, with the station that it returns to.
    Call {
        station: NodeId,
    },
}

impl Node {
    /// Whether it is `|a b|`, which takes no tile.
    pub fn gives_names(&self) -> bool {
        matches!(self.kind, Kind::Word(Word::Name(NameWord::Give(_))))
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, Kind::Function { .. })
    }

    /// Whether it only tidies up after a function or a round, and is not written.
    pub fn is_clean_up(&self) -> bool {
        use Implied::{EndFunction, EndRound, EndRounds};
        matches!(self.kind, Kind::Word(Word::Implied(EndRound | EndRounds(_) | EndFunction)))
    }

    /// The nodes directly inside this one, in the order of the text.
    pub fn children(&self) -> impl Iterator<Item = &Node> {
        let [first, second]: [&[Node]; 2] = match &self.kind {
            Kind::Word(_) | Kind::Call { .. } => [&[], &[]],
            Kind::If { then, otherwise, .. } => [then, otherwise],
            Kind::Loop { condition, body, .. } => [condition.as_deref().unwrap_or_default(), body],
            Kind::Macro(body, _) | Kind::BuiltIn(body, _) | Kind::Function { body, .. } => {
                [body, &[]]
            }
        };
        first.iter().chain(second)
    }
}

impl Form {
    pub fn span(&self, id: NodeId) -> Span {
        self.origins[id].span
    }

    /// The glyphs of a station, of a call up to its jump, or of a word whose glyphs depend on the stack.
    pub fn spelling(&self, id: NodeId) -> &str {
        self.spellings.get(&id).map_or("", String::as_str)
    }

    pub fn landing(&self, call: NodeId) -> &str {
        self.landings.get(&call).map_or("", String::as_str)
    }

    /// The entrance of the main program, if some function is called and so there is a ring.
    pub fn ring_entrance(&self) -> Option<Entrance> {
        self.entrance.filter(|_| self.origins.functions.are_called())
    }

    /// Whether no run comes to any call, as when the only one follows `@while 1 @do @end`. There is then no
    /// ring for a call to go to, so a layout puts a `;` in its place.
    pub fn calls_are_dead(&self) -> bool {
        !self.origins.functions.are_called()
    }

    /// The glyphs of a word that is not a string.
    pub fn glyphs<'a>(&'a self, id: NodeId, word: &'a Word) -> impl Iterator<Item = char> {
        let (one, several) = match word {
            Word::Glyph(glyph) => (Some(*glyph), ""),
            Word::Glyphs(glyphs) | Word::Decimal(_, glyphs) => (None, glyphs.as_str()),
            _ => (None, self.spelling(id)),
        };
        one.into_iter().chain(several.chars())
    }
}
