//! Measuring what a program expands to, without expanding it.
//!
//! Ten lines of macros can stand for a billion glyphs, so the size is found by a depth-first search
//! of the call graph that remembers each macro's [`Extent`]. Each is then measured once, and one that
//! is met while it is still being measured is recursive.
//!
//! In `@def @a 12+ @end @def @b @a @a @end @b @b`, `@a` has size 3, `@b` 6, and the program 12.
//!
//! What passes can be expanded blindly: the expansion ends, is within the limits on size and depth,
//! and has a loop around each `@break` and `@continue`, and a function around each `@return`.

use super::form::{Form, Kind, Node};
use super::syntax::{Definition, Flow, NameWord, Syntax, Word};
use crate::lang::{MAX_NESTING, too_deep};
use crate::source::words::grouped;
use crate::source::{Problem, Span};

/// Memory that laying out one glyph can take.
const BYTES_PER_GLYPH: u64 = 1024;

/// Glyphs that a block costs once it has its branches, merges and turns.
const BLOCK_SIZE: u64 = 8;

/// Glyphs that a call or a definition costs, with its station.
const CALL_SIZE: u64 = 2 * BLOCK_SIZE;

#[derive(Clone, Copy, Default)]
struct Extent {
    /// In glyphs.
    size: u64,
    /// Levels of blocks and macros inside it.
    depth: usize,
    /// A `@break` or `@continue` with no loop around it yet.
    loose_jump: Option<Span>,
    /// A `@return` with no function around it yet.
    loose_return: Option<Span>,
}

#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    Open,
    Measured(Extent),
}

pub fn check_size(size: u64, max_memory: u64) -> Result<(), Problem> {
    let limit = (max_memory / BYTES_PER_GLYPH).clamp(4096, 1 << 24);
    match size <= limit {
        true => Ok(()),
        false => Err(Problem::limit(format!(
            "the program expands past the size limit of {} glyphs",
            grouped(limit)
        ))
        .terminal_help("the limit is one glyph for each KiB of --max-memory")),
    }
}

pub fn check(flow: &Flow, max_memory: u64) -> Result<(), Problem> {
    let mut measurer = Measurer { flow, visits: vec![Visit::Unseen; flow.macros.len()] };
    // Unused macros must not recurse either.
    for index in 0..flow.macros.len() {
        measurer.of_macro(index, flow.end, 0)?;
    }
    let mut size: u64 = 0;
    for node in &flow.main {
        let extent = measurer.of_node(node, 0)?;
        size = size.saturating_add(extent.size);
        check_size(size, max_memory).map_err(|problem| problem.at(node.span()))?;
        if let Some(span) = extent.loose_jump {
            return Err(Problem::invalid("there is no loop around this")
                .at(span)
                .help("`;` halts the program"));
        }
        if let Some(span) = extent.loose_return {
            return Err(Problem::invalid("there is no function around this")
                .at(span)
                .help("`;` halts the program"));
        }
    }
    Ok(())
}

/// A name with a deep place takes more glyphs than [`check`] could count for it, so this counts again.
pub fn check_spelled_names(form: &Form, max_memory: u64) -> Result<(), Problem> {
    let mut size = 0;
    form.main.iter().try_for_each(|node| {
        size += spelled_size(form, node);
        check_size(size, max_memory).map_err(|problem| problem.at(form.span(node.id)))
    })
}

fn spelled_size(form: &Form, node: &Node) -> u64 {
    let mut inner = 0;
    for child in node.children() {
        inner += spelled_size(form, child);
    }
    match &node.kind {
        Kind::Word(word @ (Word::Name(_) | Word::Return | Word::Implied(_))) => {
            form.glyphs(node.id, word).count() as u64
        }
        Kind::Word(word) => size_of_word(word),
        Kind::If { .. } | Kind::Loop { .. } => inner + BLOCK_SIZE,
        Kind::Function { .. } => inner + CALL_SIZE,
        Kind::Call { .. } => {
            (form.spelling(node.id).len() + form.landing(node.id).len()) as u64 + BLOCK_SIZE
        }
        Kind::Macro(..) | Kind::BuiltIn(..) => inner + u64::from(inner < 2),
    }
}

fn size_of_word(word: &Word) -> u64 {
    match word {
        Word::Name(NameWord::Give(names)) => names.len() as u64,
        Word::Glyph(_) | Word::Name(_) => 1,
        Word::Glyphs(glyphs) | Word::Decimal(_, glyphs) => glyphs.len() as u64,
        Word::Text { characters, .. } => characters.len() as u64 + 1,
        Word::Break | Word::Continue | Word::Return | Word::Implied(_) => BLOCK_SIZE / 2,
    }
}

struct Measurer<'a> {
    flow: &'a Flow,
    visits: Vec<Visit>,
}

impl Measurer<'_> {
    fn of_macro(&mut self, index: usize, call: Span, depth: usize) -> Result<Extent, Problem> {
        match self.visits[index] {
            Visit::Measured(extent) => Ok(extent),
            Visit::Open => Err(Problem::invalid(
                "this macro is recursive: it is used within its own expansion",
            )
            .at(call)
            .help("macros are expanded in place; a function, defined with `@fn`, may call itself")),
            Visit::Unseen => {
                self.visits[index] = Visit::Open;
                let extent = self.of_nodes(self.flow.macros[index].1.iter(), depth + 1)?;
                self.visits[index] = Visit::Measured(extent);
                Ok(extent)
            }
        }
    }

    fn of_nodes<'a>(
        &mut self,
        nodes: impl Iterator<Item = &'a Syntax>,
        depth: usize,
    ) -> Result<Extent, Problem> {
        let mut total = Extent::default();
        for node in nodes {
            let extent = self.of_node(node, depth)?;
            total.size = total.size.saturating_add(extent.size);
            total.depth = total.depth.max(extent.depth);
            total.loose_jump = total.loose_jump.or(extent.loose_jump);
            total.loose_return = total.loose_return.or(extent.loose_return);
        }
        Ok(total)
    }

    fn of_node(&mut self, node: &Syntax, depth: usize) -> Result<Extent, Problem> {
        let too_deep = || Err(too_deep("blocks and macros").at(node.span()));
        let (inner, own_size) = match node {
            Syntax::Word(word, span) => {
                let loose_jump = matches!(word, Word::Break | Word::Continue).then_some(*span);
                let loose_return = matches!(word, Word::Return).then_some(*span);
                return Ok(Extent { size: size_of_word(word), depth: 0, loose_jump, loose_return });
            }
            Syntax::Use(index, _)
                if matches!(self.flow.macros[*index].0, Definition::Function { .. }) =>
            {
                return Ok(Extent { size: CALL_SIZE, ..Extent::default() });
            }
            _ if depth >= MAX_NESTING => return too_deep(),
            // Even the use of an empty macro counts, since expanding it takes time.
            Syntax::Use(index, span) => {
                let inner = self.of_macro(*index, *span, depth)?;
                (inner, u64::from(inner.size < 2))
            }
            Syntax::Function(index, span) => {
                (Extent { loose_return: None, ..self.of_macro(*index, *span, depth)? }, CALL_SIZE)
            }
            Syntax::If { then, otherwise, .. } => {
                (self.of_nodes(then.iter().chain(otherwise), depth + 1)?, BLOCK_SIZE)
            }
            Syntax::Loop { condition, body, .. } => {
                let inner = self.of_nodes(condition.iter().flatten().chain(body), depth + 1)?;
                (Extent { loose_jump: None, ..inner }, BLOCK_SIZE)
            }
        };
        // A macro that was measured at a shallow use may be too deep at this one.
        if depth + inner.depth >= MAX_NESTING {
            return too_deep();
        }
        Ok(Extent { size: inner.size.saturating_add(own_size), depth: inner.depth + 1, ..inner })
    }
}
