//! A flow program's form as blocks of operations, so that it can be analysed without being laid out.
//! Blocks are made in the order of the text, which is a reverse postorder. The functions come after the
//! main program. The first block then has a way to each, and a call is one operation.
//!
//! `nodes` recurses once for each level of nesting, so whatever does not is `#[inline(never)]`.

use std::rc::Rc;

use super::form::{Form, Kind, Node};
use super::lex::Keyword;
use super::syntax::{Implied, Keywords, NameWord, Word};
use super::trail::{Edge, OpenRounds, Position, Trail, TrailWord, WordKind};
use crate::lang::penrose::logic::{BlockId, Logic};
use crate::lang::penrose::values::{Action, Code, CodeBlock, Junction, Op, OpId};
use crate::lang::penrose::{BuiltIn, Dialect, NodeId};
use crate::source::{Source, Span};

/// A way out of a block that does not lead anywhere yet.
type LooseEnd = (BlockId, usize);

struct OpenLoop {
    head: BlockId,
    breaks: Vec<LooseEnd>,
    /// The operation that starts a round, if the loop is a `@for` or an `@each`.
    round: Option<OpId>,
}

struct Builder<'a> {
    form: &'a Form,
    source: &'a Source,
    blocks: Vec<CodeBlock>,
    /// Whether any path leads to the end of the last block.
    is_reached: bool,
    loops: Vec<OpenLoop>,
    /// For each block and macro around this point: whether it has given names.
    scopes: Vec<bool>,
    trail: Option<&'a mut Trail>,
    /// The use of a macro that this point lies in.
    used_in: Option<NodeId>,
    /// The word of the trail that opened the loop, macro or function around this point.
    within: Option<usize>,
    rounds: OpenRounds,
    /// Whether the written word of the latest node goes on in the next, as `|[a b]|` and `@for` do.
    is_word_open: bool,
}

pub fn graph(form: &Form, source: &Source, trail: Option<&mut Trail>) -> Code {
    let mut builder = Builder {
        form,
        source,
        blocks: vec![CodeBlock::default()],
        is_reached: true,
        loops: Vec::new(),
        scopes: vec![false],
        trail,
        used_in: None,
        within: None,
        rounds: OpenRounds::default(),
        is_word_open: false,
    };
    if form.entrance.is_some() {
        builder.start_section();
    }
    builder.nodes(&form.main);
    builder.add(Action::Halt, form.end);
    form.main.iter().for_each(|node| builder.function(node));
    let logic = Logic::of_structured(builder.blocks.iter().map(|block| &block.ways[..]));
    Code {
        logic,
        blocks: builder.blocks,
        dialect: Dialect::Penrose,
        functions: form.origins.functions.clone(),
    }
}

/// Keeping the trail.
impl Builder<'_> {
    fn point(&self) -> OpId {
        let block = self.blocks.len() - 1;
        OpId { block, index: self.blocks[block].ops.len() }
    }

    fn position(&self) -> Position {
        Position { point: self.point(), rounds: self.rounds.clone() }
    }

    /// Notes the start of the first of these nodes. Its tiles belong to the next word that is passed.
    #[inline(never)]
    fn start(&mut self, nodes: &[Node]) {
        let span = self.form.span(nodes[0].id);
        let was_open = self.is_word_open;
        self.is_word_open = nodes.get(1).is_some_and(|next| self.form.span(next.id) == span);
        let is_implied = matches!(nodes[0].kind, Kind::Word(Word::Implied(_)));
        if !was_open && (self.is_word_open || !is_implied) {
            self.edge(span, false);
        }
        if !matches!(nodes[0].kind, Kind::Loop { .. }) {
            self.own(nodes[0].id);
        }
    }

    /// Gives the tiles of a node to the next word that is passed.
    fn own(&mut self, node: NodeId) {
        if let Some(trail) = self.trail.as_mut().filter(|_| self.is_reached) {
            trail.owners.push((node, trail.words.len()));
        }
    }

    #[inline(never)]
    fn edge(&mut self, word: Span, is_after: bool) {
        let edge = Edge { word, is_after, used_in: self.used_in, position: self.position() };
        if let Some(trail) = self.trail.as_mut().filter(|_| self.is_reached) {
            trail.edges.push(edge);
        }
    }

    /// Notes a word that a debugger can stop at, and gives its index.
    #[inline(never)]
    fn pass(&mut self, kind: WordKind, span: Span, node: NodeId) -> Option<usize> {
        let word = TrailWord { kind, span, node, within: self.within, position: self.position() };
        let trail = self.trail.as_mut().filter(|_| self.is_reached)?;
        trail.words.push(word);
        Some(trail.words.len() - 1)
    }

    /// Notes a word that ends here.
    fn finish(&mut self, kind: WordKind, span: Span, node: NodeId) {
        self.pass(kind, span, node);
        self.edge(span, true);
    }
}

impl Builder<'_> {
    fn nodes(&mut self, nodes: &[Node]) {
        for (index, node @ &Node { id, ref kind }) in nodes.iter().enumerate() {
            if !node.is_function() {
                self.start(&nodes[index..]);
            }
            match kind {
                Kind::Word(word) => self.word(id, word),
                Kind::If { then, otherwise, keywords } => {
                    self.branch(id, then, otherwise, keywords)
                }
                Kind::Loop { condition, body, keywords } => {
                    self.repeat(id, condition.as_deref(), body, keywords)
                }
                Kind::Macro(body, keywords) => self.macro_use(id, body, keywords),
                Kind::BuiltIn(_, built_in) => self.built_in(id, *built_in),
                Kind::Call { .. } => self.call(id),
                Kind::Function { .. } => {}
            }
        }
    }

    #[inline(never)]
    fn built_in(&mut self, id: NodeId, built_in: BuiltIn) {
        self.add(Action::BuiltIn(built_in), id);
        if built_in.starts_rounds() {
            let own = (self.point(), built_in.result_count());
            self.rounds = self.rounds.iter().copied().chain([own]).collect();
        } else {
            self.finish(WordKind::Work, self.form.span(id), id);
        }
    }

    #[inline(never)]
    fn call(&mut self, id: NodeId) {
        self.pass(WordKind::Enter, self.form.span(id), id);
        self.add_part(id);
        self.finish(WordKind::Leave, self.form.span(id), id);
    }

    /// Starts a block that only the first one leads to.
    fn start_section(&mut self) {
        self.blocks[0].ways.push(None);
        self.enter(&[Some((0, self.blocks[0].ways.len() - 1))], None);
    }

    fn function(&mut self, node: &Node) {
        let Kind::Function { body, keywords, .. } = &node.kind else { return };
        self.start_section();
        self.add_part(node.id);
        let name = keywords.middle.unwrap_or(keywords.opener);
        self.own(node.id);
        // A function lies within nothing, whichever came before it.
        self.within = None;
        self.within = self.pass(WordKind::Function, name, node.id);
        self.edge(name, true);
        self.scope(node.id, body);
    }

    /// Adds the one operation that a node's part stands for.
    fn add_part(&mut self, id: NodeId) {
        if let Some(action) = self.form.origins[id].part.and_then(Action::of_part) {
            self.add(action, id);
        }
    }

    fn implied(&mut self, id: NodeId, word: Implied) {
        let point = self.point();
        match (word, self.loops.last_mut()) {
            (Implied::Round(_), Some(open)) => open.round = Some(point),
            (Implied::EndRound, Some(&mut OpenLoop { round: Some(round), .. })) => {
                self.add(Action::EndRound { round }, id)
            }
            (Implied::EndRounds(start), _) => {
                (0..start.result_count()).for_each(|_| self.add(Action::Glyph('~'), id));
                self.rounds = self.rounds[..self.rounds.len() - 1].into();
            }
            _ => {}
        }
        self.add_part(id);
        match word {
            Implied::Round(_) => self.finish(WordKind::Work, self.form.span(id), id),
            Implied::EndRounds(_) => self.finish(WordKind::Punctuation, self.form.span(id), id),
            _ => {}
        }
    }

    #[inline(never)]
    fn word(&mut self, id: NodeId, word: &Word) {
        let name = |span: &Span| Rc::from(self.source.slice(*span));
        let mut kind = WordKind::Work;
        match word {
            Word::Glyph(';') => self.add(Action::Halt, id),
            Word::Glyph(glyph) => self.add(Action::Glyph(*glyph), id),
            Word::Glyphs(glyphs) => {
                glyphs.chars().for_each(|glyph| self.add(Action::Glyph(glyph), id))
            }
            Word::Text { as_array, characters } => {
                let characters = String::from_iter(characters.iter().map(|(own, _)| own));
                self.add(Action::Text { as_array: *as_array, characters: characters.into() }, id)
            }
            Word::Name(NameWord::Load(span)) => self.add(Action::Load(name(span)), id),
            Word::Name(NameWord::Store(span)) => self.add(Action::Store(name(span)), id),
            Word::Name(NameWord::Give(names)) => {
                let level = self.scopes.len();
                self.add(Action::Name { names: names.iter().map(name).collect(), level }, id);
                self.scopes[level - 1] = true;
                kind = WordKind::Tileless;
            }
            Word::Break | Word::Continue => kind = WordKind::Tileless,
            Word::Decimal(..) => self.add_part(id),
            Word::Return | Word::Implied(Implied::EndFunction) => {
                self.finish(WordKind::Return, self.form.span(id), id);
                self.add_part(id);
                self.is_reached = false;
                return;
            }
            Word::Implied(word) => return self.implied(id, *word),
        }
        if !self.is_word_open {
            self.finish(kind, self.form.span(id), id);
        }
        match word {
            Word::Glyph(';') => self.is_reached = false,
            Word::Break | Word::Continue => self.jump(matches!(word, Word::Break)),
            _ => {}
        }
    }

    #[inline(never)]
    fn add(&mut self, action: Action, id: NodeId) {
        if let Some(block) = self.blocks.last_mut().filter(|_| self.is_reached) {
            block.ops.push(Op { action, span: self.form.span(id), node: Some(id), visits: 0..0 });
        }
    }

    /// Adds a way out of the last block, which ends it.
    fn leave(&mut self) -> Option<LooseEnd> {
        let block = self.blocks.len() - 1;
        std::mem::take(&mut self.is_reached).then(|| {
            self.blocks[block].ways.push(None);
            (block, self.blocks[block].ways.len() - 1)
        })
    }

    /// Starts a block that these ways lead to, if there are any.
    #[inline(never)]
    fn enter(&mut self, ends: &[Option<LooseEnd>], junction: Option<Junction>) {
        for &(from, way) in ends.iter().flatten() {
            self.blocks[from].ways[way] = Some(self.blocks.len());
            self.is_reached = true;
        }
        if self.is_reached {
            self.blocks.push(CodeBlock { junction, ..CodeBlock::default() });
        }
    }

    /// Goes on where the test is true, and gives the way for false. `word` is what makes the test.
    #[inline(never)]
    fn fork(&mut self, id: NodeId, word: Span, kind: WordKind) -> Option<LooseEnd> {
        self.add(Action::Fork, id);
        self.own(id);
        let passed = self.pass(kind, word, id);
        if kind == WordKind::Loop {
            self.within = passed;
        }
        let when_true = self.leave();
        self.is_reached = when_true.is_some();
        let when_false = self.leave();
        self.enter(&[when_true], None);
        when_false
    }

    fn jump(&mut self, is_break: bool) {
        let Some(((from, way), open)) = self.leave().zip(self.loops.last_mut()) else { return };
        if is_break {
            open.breaks.push((from, way));
        } else {
            self.blocks[from].ways[way] = Some(open.head);
        }
    }

    /// Ends the names of the innermost scope.
    #[inline(never)]
    fn close_scope(&mut self, id: NodeId) {
        let level = self.scopes.len();
        let has_names = self.scopes.pop() == Some(true);
        if has_names {
            self.add(Action::EndNames { level }, id);
        }
    }

    fn scope(&mut self, id: NodeId, nodes: &[Node]) {
        self.scopes.push(false);
        self.nodes(nodes);
        self.close_scope(id);
    }

    fn macro_use(&mut self, id: NodeId, body: &[Node], definition: &Keywords) {
        let outer = (self.used_in, self.within);
        self.within = self.pass(WordKind::Enter, self.form.span(id), id);
        self.used_in = Some(id);
        self.finish(WordKind::Punctuation, definition.middle.unwrap_or(definition.opener), id);
        self.scope(id, body);
        self.finish(WordKind::Punctuation, definition.end, id);
        (self.used_in, self.within) = outer;
        self.finish(WordKind::Leave, self.form.span(id), id);
    }

    fn branch(&mut self, id: NodeId, then: &[Node], otherwise: &[Node], keywords: &Keywords) {
        let when_false = self.fork(id, keywords.opener, WordKind::Work);
        self.edge(keywords.opener, true);
        self.scope(id, then);
        let after_then = self.leave();
        self.enter(&[when_false], None);
        if let Some(middle) = keywords.middle {
            self.finish(WordKind::Punctuation, middle, id);
        }
        self.scope(id, otherwise);
        let after_otherwise = self.leave();
        self.enter(&[after_then, after_otherwise], Some(Junction::AfterIf(keywords.opener)));
        // The branch of an `@elif` starts at its `@do`, and has no `@end` of its own.
        if self.source.slice(keywords.opener) != Keyword::Do.name() {
            self.finish(WordKind::Punctuation, keywords.end, id);
        }
    }

    fn repeat(
        &mut self,
        id: NodeId,
        condition: Option<&[Node]>,
        body: &[Node],
        keywords: &Keywords,
    ) {
        let entry = self.leave();
        self.enter(&[entry], Some(Junction::LoopHead(keywords.opener)));
        self.loops.push(OpenLoop { head: self.blocks.len() - 1, breaks: Vec::new(), round: None });
        self.scopes.push(false);
        let outer = self.within;
        // The keyword of a `@for` or an `@each` is its test too.
        let has_rounds = keywords.middle == Some(keywords.opener);
        if !has_rounds {
            self.within = self.pass(WordKind::Loop, keywords.opener, id);
            self.edge(keywords.opener, true);
        }
        let mut when_false = None;
        if let Some((condition, word)) = condition.zip(keywords.middle) {
            self.nodes(condition);
            when_false = self.test(id, condition, word);
        }
        self.nodes(body);
        // The `@end` is passed twice: at the end of each round, and after the loop.
        self.pass(WordKind::Punctuation, keywords.end, id);
        self.within = outer;
        self.close_loop(id, when_false);
        if !has_rounds {
            self.finish(WordKind::Punctuation, keywords.end, id);
        }
    }

    /// `@while 1 @do` has no way out by its test.
    #[inline(never)]
    fn test(&mut self, id: NodeId, condition: &[Node], word: Span) -> Option<LooseEnd> {
        match condition {
            [.., Node { kind: Kind::Word(Word::Glyph('1'..='9')), .. }] => {
                self.add(Action::Glyph('~'), id);
                self.own(id);
                self.finish(WordKind::Work, word, id);
                None
            }
            [Node { kind: Kind::Word(Word::Implied(_)), .. }] => {
                self.fork(id, word, WordKind::Loop)
            }
            _ => {
                let when_false = self.fork(id, word, WordKind::Work);
                self.edge(word, true);
                when_false
            }
        }
    }

    #[inline(never)]
    fn close_loop(&mut self, id: NodeId, when_false: Option<LooseEnd>) {
        self.jump(false);
        let breaks = self.loops.pop().map(|open| open.breaks).unwrap_or_default();
        // A `@break` may leave inner scopes before their ends.
        if let Some(has_names) = self.scopes.last_mut() {
            *has_names |= !breaks.is_empty() && self.form.has_names;
        }
        let ends: Vec<_> = [when_false].into_iter().chain(breaks.into_iter().map(Some)).collect();
        self.enter(&ends, Some(Junction::AfterLoop(self.form.span(id))));
        self.close_scope(id);
    }
}
