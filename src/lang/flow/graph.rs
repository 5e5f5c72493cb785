//! A flow program as blocks of operations, with its macros expanded, so that it can be analysed without
//! being laid out. Blocks are made in the order of the text, which is a reverse postorder.
//!
//! `nodes` recurses once for each level of nesting, so whatever does not is `#[inline(never)]`.

use std::rc::Rc;

use super::{Flow, NameWord, Node};
use crate::lang::penrose::logic::{BlockId, Logic};
use crate::lang::penrose::values::{Action, BuiltIn, Code, CodeBlock, Junction, Op, OpId};
use crate::lang::penrose::{Dialect, MacroUse};
use crate::source::{Source, Span};

pub struct Graph {
    pub code: Code,
    pub macro_uses: Vec<MacroUse>,
    /// How many times `$a` and `->a` are written, with the macros expanded.
    pub name_words: usize,
}

/// When in the life of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Moment {
    Before,
    /// For a block, that is just after its opening keyword.
    After,
    /// After a block's `@else` or `@do`.
    AfterMiddle,
    AfterEnd,
    /// For the use of a macro: at the start of its body.
    BodyStart,
    BodyEnd,
}

/// The point of the graph that a moment of a word is at.
pub struct Stop {
    /// For a block, its opening keyword.
    pub word: Span,
    pub moment: Moment,
    pub used_in: Option<u32>,
    /// The next operation, which is one past the last if the block ends here.
    pub point: OpId,
}

/// A way out of a block that does not lead anywhere yet.
type LooseEnd = (BlockId, usize);

struct OpenLoop {
    head: BlockId,
    breaks: Vec<LooseEnd>,
}

struct Builder<'a> {
    flow: &'a Flow,
    source: &'a Source,
    blocks: Vec<CodeBlock>,
    /// Whether any path leads to the end of the last block.
    is_reached: bool,
    loops: Vec<OpenLoop>,
    macro_uses: Vec<MacroUse>,
    used_in: Option<u32>,
    name_words: usize,
    /// For each block and macro around this point: whether it has given names.
    scopes: Vec<bool>,
    stops: Option<&'a mut Vec<Stop>>,
}

/// `stops` gets those that a path leads to, in the order of the expanded text.
pub fn graph(flow: &Flow, source: &Source, stops: Option<&mut Vec<Stop>>) -> Graph {
    let mut builder = Builder {
        flow,
        source,
        blocks: vec![CodeBlock::default()],
        is_reached: true,
        loops: Vec::new(),
        macro_uses: Vec::new(),
        used_in: None,
        name_words: 0,
        scopes: vec![false],
        stops,
    };
    builder.nodes(&flow.main);
    builder.add(Action::Halt, flow.end);
    let Builder { blocks, macro_uses, name_words, .. } = builder;
    let logic = Logic::of_structured(blocks.iter().map(|block| &block.ways[..]));
    Graph { code: Code { logic, blocks, dialect: Dialect::Penrose }, macro_uses, name_words }
}

impl Builder<'_> {
    fn nodes(&mut self, nodes: &[Node]) {
        for node in nodes {
            self.stop(node.span(), Moment::Before);
            match node {
                Node::If { then, otherwise, span } => self.branch(then, otherwise, *span),
                Node::Loop { condition, body, span } => {
                    self.repeat(condition.as_deref(), body, *span)
                }
                Node::Call(index, span) => self.expand(*index, *span),
                _ => self.word(node),
            }
        }
    }

    #[inline(never)]
    fn stop(&mut self, word: Span, moment: Moment) {
        let Some(stops) = self.stops.as_mut().filter(|_| self.is_reached) else { return };
        let used_in = self.used_in;
        // `@42` is several nodes, with no stop between them.
        let goes_on = |last: &mut Stop| {
            moment == Moment::Before && (last.word, last.used_in) == (word, used_in)
        };
        if stops.pop_if(goes_on).is_none() {
            let block = self.blocks.len() - 1;
            let point = OpId { block, index: self.blocks[block].ops.len() };
            stops.push(Stop { word, moment, used_in, point });
        }
    }

    #[inline(never)]
    fn word(&mut self, node: &Node) {
        let name = |span: &Span| Rc::from(self.source.slice(*span));
        let word = self.name_words;
        let action = match node {
            Node::Glyph((';', _)) => Action::Halt,
            Node::Glyph((glyph, _)) => Action::Glyph(*glyph),
            Node::Text { as_array, characters, .. } => {
                let characters: String =
                    characters.iter().map(|(character, _)| *character).collect();
                Action::Text { as_array: *as_array, characters: characters.into() }
            }
            Node::Name(NameWord::Give(names), _) => {
                Action::Name { names: names.iter().map(name).collect(), level: self.scopes.len() }
            }
            Node::Name(NameWord::Load(span), _) => Action::Load { name: name(span), word },
            Node::Name(NameWord::Store(span), _) => Action::Store { name: name(span), word },
            _ => {
                self.stop(node.span(), Moment::After);
                return self.jump(matches!(node, Node::Break(_)));
            }
        };
        match action {
            Action::Halt => self.stop(node.span(), Moment::After),
            Action::Load { .. } | Action::Store { .. } => self.name_words += 1,
            Action::Name { .. } => {
                self.scopes.last_mut().into_iter().for_each(|has_names| *has_names = true)
            }
            _ => {}
        }
        self.add(action, node.span());
        self.stop(node.span(), Moment::After);
    }

    #[inline(never)]
    fn add(&mut self, action: Action, span: Span) {
        let halts = action == Action::Halt;
        if let Some(block) = self.blocks.last_mut().filter(|_| self.is_reached) {
            block.ops.push(Op { action, span, used_in: self.used_in, visits: 0..0 });
        }
        self.is_reached &= !halts;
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

    /// Goes on where the test is true, and gives the way for false.
    #[inline(never)]
    fn fork(&mut self, span: Span) -> Option<LooseEnd> {
        self.add(Action::Fork, span);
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
    fn close_scope(&mut self, span: Span) {
        let level = self.scopes.len();
        let has_names = self.scopes.pop() == Some(true);
        if has_names {
            self.add(Action::EndNames { level }, span);
        }
    }

    fn scope(&mut self, nodes: &[Node], span: Span) {
        self.scopes.push(false);
        self.nodes(nodes);
        self.close_scope(span);
    }

    fn expand(&mut self, index: usize, span: Span) {
        let used_in = self.used_in.replace(self.macro_uses.len() as u32);
        self.macro_uses.push(MacroUse { span, used_in });
        match self
            .flow
            .built_in
            .contains(&index)
            .then(|| BuiltIn::named(self.source.slice(span)))
            .flatten()
        {
            Some(built_in) => self.add(Action::BuiltIn(built_in), span),
            None => {
                self.stop(span, Moment::BodyStart);
                self.scope(&self.flow.macros[index], span);
                self.stop(span, Moment::BodyEnd);
            }
        }
        self.used_in = used_in;
        self.stop(span, Moment::After);
    }

    fn branch(&mut self, then: &[Node], otherwise: &[Node], span: Span) {
        let when_false = self.fork(span);
        self.stop(span, Moment::After);
        self.scope(then, span);
        let after_then = self.leave();
        self.enter(&[when_false], None);
        self.stop(span, Moment::AfterMiddle);
        self.scope(otherwise, span);
        let after_otherwise = self.leave();
        self.enter(&[after_then, after_otherwise], Some(Junction::AfterIf(span)));
        self.stop(span, Moment::AfterEnd);
    }

    fn repeat(&mut self, condition: Option<&[Node]>, body: &[Node], span: Span) {
        let entry = self.leave();
        self.enter(&[entry], Some(Junction::LoopHead(span)));
        self.loops.push(OpenLoop { head: self.blocks.len() - 1, breaks: Vec::new() });
        self.scopes.push(false);
        self.stop(span, Moment::After);
        self.nodes(condition.unwrap_or_default());
        let when_false = condition.and_then(|condition| self.test(condition, span));
        self.stop(span, Moment::AfterMiddle);
        self.nodes(body);
        self.close_loop(when_false, span);
        self.stop(span, Moment::AfterEnd);
    }

    /// `@while 1 @do` has no way out by its test.
    #[inline(never)]
    fn test(&mut self, condition: &[Node], span: Span) -> Option<LooseEnd> {
        if let [.., Node::Glyph(('1'..='9', _))] = condition {
            self.add(Action::Glyph('~'), span);
            return None;
        }
        self.fork(span)
    }

    #[inline(never)]
    fn close_loop(&mut self, when_false: Option<LooseEnd>, span: Span) {
        self.jump(false);
        let breaks = self.loops.pop().map(|open| open.breaks).unwrap_or_default();
        // A `@break` may leave inner scopes before their ends.
        if let Some(has_names) = self.scopes.last_mut() {
            *has_names |= !breaks.is_empty() && self.flow.has_names;
        }
        let ends: Vec<_> = [when_false].into_iter().chain(breaks.into_iter().map(Some)).collect();
        self.enter(&ends, Some(Junction::AfterLoop(span)));
        self.close_scope(span);
    }
}
