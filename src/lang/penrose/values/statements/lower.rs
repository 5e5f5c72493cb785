//! Turns the pieces that structural analysis found into nested statements.

use std::ops::Range;

use super::inline::{Inliner, LARGEST_EXPRESSION};
use super::tree::{Expression, Form, Statement, Style};
use crate::lang::penrose::logic::{
    BlockId, Construct, Context, Piece, PieceId, Skeleton, Structure, Target, structure,
};
use crate::lang::penrose::values::analysis::{Analysis, Formula, Purity};
use crate::lang::penrose::values::code::{Code, OpId};
use crate::lang::penrose::values::stack::ValueId;
use crate::lang::penrose::values::usage::Usage;

/// Python refuses 100 levels of indentation. Deeper programs are written as numbered blocks.
const DEEPEST: usize = 96;

struct Lowering<'a> {
    code: &'a Code,
    analysis: &'a Analysis,
    pieces: &'a [Piece],
    inliner: Inliner<'a>,
    /// For each block, the number of edges that lead to it.
    ways_in: Vec<usize>,
    depth: usize,
}

/// The statements of the main program, and then those of each function.
pub fn bodies(code: &Code, analysis: &Analysis, style: Style) -> Vec<Vec<Statement>> {
    let skeleton = Skeleton::of(&code.logic);
    let mut ways_in = vec![0; code.blocks.len()];
    analysis.edges(code).for_each(|(_, to)| ways_in[to] += 1);
    let lowering = |pieces| {
        let inliner =
            Inliner::new(analysis, Usage::of(code, analysis), style, code.functions.are_called());
        Lowering { code, analysis, pieces, inliner, ways_in: ways_in.clone(), depth: 0 }
    };
    let can_nest = style == Style::Text && !code.logic.loops.has_side_entries;
    let structure = can_nest.then(|| structure(&code.logic, &skeleton)).flatten();
    let sections = code.sections();
    let nested = structure.as_ref().and_then(|Structure { pieces, starts }| {
        let mut lowering = lowering(pieces);
        let nest = |section: &Range<BlockId>| {
            let mut body = Vec::new();
            lowering.piece(starts[section.start], Context::default(), &mut body)?;
            body.pop_if(|last| match &last.form {
                Form::Halt => section.start == sections[0].start,
                other => matches!(other, Form::Return(results) if results.is_empty()),
            });
            Some(body)
        };
        sections.iter().map(nest).collect()
    });
    nested.unwrap_or_else(|| {
        let mut lowering = lowering(&[]);
        sections.iter().map(|section| lowering.numbered_blocks(section.clone(), style)).collect()
    })
}

impl Lowering<'_> {
    /// Writes the statements of a piece. Pieces that follow each other are handled in a loop, so that only
    /// real nesting deepens the call stack.
    fn piece(&mut self, first: PieceId, context: Context, out: &mut Vec<Statement>) -> Option<()> {
        self.depth += 1;
        let mut next = Some(first).filter(|_| self.depth <= DEEPEST);
        next?;
        while let Some(id) = next.take() {
            let Piece { construct, breaks_to, .. } = self.pieces[id];
            match construct {
                _ if breaks_to.is_some() && !context.can_jump_to(breaks_to) => {
                    let once = Context { next: None, leave: breaks_to, again: None };
                    self.repeat(None, id, once, out)?;
                    self.jump(breaks_to, context, out);
                }
                // The halt was already written for the edge that leads here.
                Construct::Away => {}
                Construct::Jump(target) => self.jump(Some(target), context, out),
                Construct::Straight(block, after) => {
                    self.inliner.block(block, out);
                    if after.is_some() {
                        self.way(block, 0, out);
                    }
                    next = after;
                }
                Construct::Fork(block, arms) => next = self.fork(block, arms, context, out)?,
                Construct::Then(before, meeting, after) => {
                    self.piece(
                        before,
                        Context { next: Some(Target::Onward(meeting)), ..context },
                        out,
                    )?;
                    self.choose(meeting, out);
                    next = Some(after);
                }
                Construct::Loop(head, body, follow) => {
                    let again = Some(Target::Again(head));
                    self.repeat(
                        Some(head),
                        body,
                        Context { next: again, leave: follow, again },
                        out,
                    )?;
                    self.jump(follow, context, out);
                }
            }
        }
        self.inliner.flush(out);
        self.depth -= 1;
        Some(())
    }

    fn way(&mut self, from: BlockId, way: usize, out: &mut Vec<Statement>) {
        let ends_in_fault = out.last().is_some_and(|last| matches!(last.form, Form::Fault));
        match self.code.blocks[from].ways[way] {
            Some(to) => self.inliner.way(from, to, out),
            None if ends_in_fault => {}
            None => self.inliner.emit(Form::Halt, self.inliner.end_of(from), out),
        }
    }

    fn jump(&mut self, target: Option<Target>, context: Context, out: &mut Vec<Statement>) {
        self.inliner.flush(out);
        if let Some(to) = target.filter(|_| target != context.next) {
            let form = if target == context.again { Form::Continue } else { Form::Break };
            out.push(Statement { form, at: OpId { block: to.block(), index: 0 } });
        }
    }

    fn repeat(
        &mut self,
        head: Option<BlockId>,
        piece: PieceId,
        context: Context,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        self.inliner.flush(out);
        let mut body = Vec::new();
        self.piece(piece, context, &mut body)?;
        let at = OpId { block: head.unwrap_or(0), index: 0 };
        out.push(Statement { form: Form::Loop { head, body }, at });
        Some(())
    }

    /// Writes the block's statements, and returns its test with the operation that pops the test.
    fn test(&mut self, block: BlockId, out: &mut Vec<Statement>) -> Option<(Expression, OpId)> {
        self.inliner.block(block, out);
        let test = self.inliner.take_all(&[self.analysis.blocks[block].test?], out).pop()?;
        self.inliner.flush(out);
        Some((test, OpId { block, index: self.code.blocks[block].ops.len() - 1 }))
    }

    /// Writes an `if`. If one arm never reaches the end of the `if`, the other arm is returned, so that the
    /// caller can write it after the `if` without indenting it.
    fn fork(
        &mut self,
        block: BlockId,
        arms: [PieceId; 2],
        context: Context,
        out: &mut Vec<Statement>,
    ) -> Option<Option<PieceId>> {
        let (test, at) = self.test(block, out)?;
        let leaves = |arm: PieceId| matches!(self.pieces[arm].construct, Construct::Jump(target) if Some(target) == context.leave && Some(target) != context.next);
        // An arm that only leaves the loop is written first, so that it can become the test of a `while`.
        let (outside, context) = match arms.iter().position(|arm| leaves(*arm)) {
            Some(way) => (Some(1 - way), context),
            None => context.arm_outside(arms.map(|arm| &self.pieces[arm])),
        };
        let mut bodies = [Vec::new(), Vec::new()];
        for way in (0..2).filter(|way| Some(*way) != outside) {
            self.way(block, way, &mut bodies[way]);
            self.piece(arms[way], context, &mut bodies[way])?;
        }
        let [yes, no] = bodies;
        out.push(Statement { form: Form::If { test, yes, no }, at });
        outside.into_iter().for_each(|way| self.way(block, way, out));
        Some(outside.map(|way| arms[way]))
    }

    /// Turns an `if` whose arms do nothing but assign to one merge into `x if test else y`.
    fn choose(&mut self, meeting: BlockId, out: &mut Vec<Statement>) {
        let mut merges = self.analysis.blocks[meeting].merges.iter().map(|(_, merge)| *merge);
        let Some(merge) = merges.find(|merge| self.inliner.usage.count(*merge) > 0) else { return };
        let last = &out[out.len().saturating_sub(1)..];
        let mut arms = 0;
        let choice = as_choice(last, merge, &mut arms);
        if let Some(choice) = choice.filter(|choice| {
            arms > 1 && arms == self.ways_in[meeting] && choice.size <= LARGEST_EXPRESSION
        }) {
            out.pop();
            self.inliner.define(merge, choice, out);
        }
    }

    fn numbered_blocks(&mut self, section: Range<BlockId>, style: Style) -> Vec<Statement> {
        let start = section.start;
        let mut is_done = Vec::from_iter(
            self.analysis.blocks[section.clone()].iter().map(|block| !block.is_reached),
        );
        let mut blocks = Vec::new();
        for first in section {
            if is_done[first - start] {
                continue;
            }
            // On a page a statement goes on past a block's end, such as that in `@len`, if no paths meet there.
            let mut body = Vec::new();
            let mut block = first;
            while let [Some(next)] = self.code.blocks[block].ways[..]
                && style == Style::Page
                && self.ways_in[next] == 1
            {
                self.inliner.block(block, &mut body);
                self.way(block, 0, &mut body);
                is_done[next - start] = true;
                block = next;
            }
            blocks.push((first, self.numbered_block(block, body)));
        }
        let (_, mut body) = blocks.remove(0);
        // A function that is one block has nothing to number.
        if start == 0 || !blocks.is_empty() {
            body.push(Statement {
                form: Form::Blocks(blocks),
                at: OpId { block: start, index: 0 },
            });
        }
        body
    }

    fn numbered_block(&mut self, block: BlockId, mut body: Vec<Statement>) -> Vec<Statement> {
        if let Some((test, at)) = self.test(block, &mut body) {
            let [yes, no] = [0, 1].map(|way| {
                let mut arm = Vec::new();
                self.goto(block, way, &mut arm);
                arm
            });
            body.push(Statement { form: Form::If { test, yes, no }, at });
        } else if !self.code.blocks[block].ways.is_empty() {
            self.goto(block, 0, &mut body);
        }
        self.inliner.flush(&mut body);
        body
    }

    fn goto(&mut self, from: BlockId, way: usize, out: &mut Vec<Statement>) {
        self.way(from, way, out);
        self.inliner.flush(out);
        let at = self.inliner.end_of(from);
        out.extend(
            self.code.blocks[from].ways[way].map(|to| Statement { form: Form::Goto(to), at }),
        );
    }
}

/// Rewrites `body` as one expression for `merge`, if it can. An arm that only copies a variable reads better
/// in an `if` statement, so it gives `None`.
fn as_choice(body: &[Statement], merge: ValueId, arms: &mut usize) -> Option<Expression> {
    let [only] = body else { return None };
    match &only.form {
        Form::Assign(pairs) => {
            let [(target, expression)] = &pairs[..] else { return None };
            *arms += 1;
            (*target == merge && expression.formula.is_some()).then(|| expression.clone())
        }
        Form::If { test, yes, no } => {
            let formula = Formula::Choice(
                test.clone(),
                as_choice(yes, merge, arms)?,
                as_choice(no, merge, arms)?,
            );
            Some(Expression::new(merge, formula, Purity::Pure))
        }
        _ => None,
    }
}
