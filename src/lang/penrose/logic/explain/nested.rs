//! Nested pieces as `@if`, `@while` and `@loop`.

use super::page::Page;
use crate::lang::MAX_NESTING;
use crate::lang::penrose::Program;
use crate::lang::penrose::logic::skeleton::Target;
use crate::lang::penrose::logic::structure::{Construct, Context, Piece, PieceId};
use crate::lang::penrose::logic::{BlockId, Logic};

fn word_for(target: Target, context: Context) -> &'static str {
    match Some(target) {
        target if target == context.next => "",
        target if target == context.again => "@continue",
        _ => "@break",
    }
}

struct Writer<'a> {
    program: &'a Program,
    logic: &'a Logic,
    pieces: &'a [Piece],
    page: Page,
    /// The line of a `@loop` that can still become a `@while`.
    untested: Option<usize>,
}

/// `None` if the text would nest deeper than flow allows.
pub fn write(program: &Program, logic: &Logic, pieces: &[Piece], page: Page) -> Option<Page> {
    let mut writer = Writer { program, logic, pieces, page, untested: None };
    writer.piece(pieces.len() - 1, Context::default())?;
    // Flow halts at its end.
    let lines = &mut writer.page.lines;
    if let Some(last) = lines.last_mut().filter(|line| !line.text.ends_with("`;")) {
        last.text = last.text.trim_end_matches(';').trim_end().to_owned();
    }
    lines.pop_if(|line| line.text.is_empty() && line.remark.is_none());
    Some(writer.page)
}

impl Writer<'_> {
    fn indented(&mut self, piece: PieceId, context: Context) -> Option<()> {
        if self.page.depth == MAX_NESTING {
            return None;
        }
        self.page.depth += 1;
        self.piece(piece, context)?;
        self.page.depth -= 1;
        Some(())
    }

    fn jump(&mut self, target: Option<Target>, context: Context) {
        let word = target.map_or("", |target| word_for(target, context));
        if !word.is_empty() {
            self.page.line(word);
        }
    }

    /// Goes on in a loop where it can, so that only real nesting deepens the call stack.
    fn piece(&mut self, first: PieceId, context: Context) -> Option<()> {
        let mut next = Some(first);
        while let Some(id) = next.take() {
            let Piece { construct, breaks_to, .. } = self.pieces[id];
            match construct {
                _ if breaks_to.is_some() && !context.can_jump_to(breaks_to) => {
                    self.once(id, breaks_to)?;
                    self.jump(breaks_to, context);
                }
                Construct::Away => drop(self.page.line(";")),
                Construct::Jump(target) => self.jump(Some(target), context),
                Construct::Straight(block, after) => {
                    self.page.work(self.program, self.logic, block, "");
                    next = after;
                }
                Construct::Fork(block, arms) => next = self.fork(block, arms, context)?,
                Construct::Then(before, meeting, after) => {
                    self.piece(before, Context { next: Some(Target::Onward(meeting)), ..context })?;
                    next = Some(after);
                }
                Construct::Loop(head, body, follow) => {
                    self.repeat(head, body, follow)?;
                    self.jump(follow, context);
                }
            }
        }
        Some(())
    }

    fn once(&mut self, piece: PieceId, target: Option<Target>) -> Option<()> {
        self.page.line("@loop").remark = Some("runs once, so that @break can skip ahead".into());
        self.indented(piece, Context { next: target, leave: target, again: None })?;
        self.page.line("@break").depth += 1;
        self.page.line("@end");
        Some(())
    }

    fn repeat(&mut self, head: BlockId, body: PieceId, follow: Option<Target>) -> Option<()> {
        let outer = self.untested.replace(self.page.lines.len());
        let opening = self.page.line("@loop");
        opening.opens = self.logic.loops.headed_by(head);
        opening.block = Some(head);
        opening.remark = opening.opens.map(|id| format!("loop {}", self.logic.loops.name(id)));
        let again = Some(Target::Again(head));
        self.indented(body, Context { next: again, leave: follow, again })?;
        self.untested = outer;
        self.page.line("@end");
        Some(())
    }

    /// Gives the arm that is left to be written after the `@end`, if the other never gets there.
    fn fork(
        &mut self,
        block: BlockId,
        [yes, no]: [PieceId; 2],
        context: Context,
    ) -> Option<Option<PieceId>> {
        let arms = [yes, no].map(|arm| &self.pieces[arm]);
        let depth = self.page.depth;
        let leaves =
            matches!(arms[1].construct, Construct::Jump(target) if Some(target) == context.leave);
        let lines = &self.page.lines;
        if let Some(opening) =
            self.untested.take_if(|line| leaves && lines[*line].depth + 1 == depth)
        {
            self.test_of_while(opening, block);
            return Some(Some(yes));
        }
        let (outside, context) = context.arm_outside(arms);
        let mut inside = [Some(yes), Some(no)];
        let after = outside.and_then(|way| inside[way].take());
        self.branches(block, inside, context)?;
        Some(after)
    }

    fn branches(
        &mut self,
        block: BlockId,
        arms: [Option<PieceId>; 2],
        context: Context,
    ) -> Option<()> {
        let words = arms.map(|arm| match arm.map(|arm| self.pieces[arm].construct) {
            None => Some(""),
            Some(Construct::Away) => Some(";"),
            Some(Construct::Jump(target)) => Some(word_for(target, context)),
            Some(_) => None,
        });
        if let [Some(yes), Some(no)] = words {
            let parts = ["@if", yes, if no.is_empty() { "" } else { "@else" }, no, "@end"];
            let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
            self.page.work(self.program, self.logic, block, &parts.join(" "));
            return Some(());
        }
        let [yes, no] = [0, 1].map(|arm| arms[arm].filter(|_| words[arm] != Some("")));
        self.page.work(
            self.program,
            self.logic,
            block,
            if yes.is_some() { "@if" } else { "@if @else" },
        );
        yes.map_or(Some(()), |yes| self.indented(yes, context))?;
        if yes.and(no).is_some() {
            self.page.line("@else");
        }
        no.map_or(Some(()), |no| self.indented(no, context))?;
        self.page.line("@end");
        Some(())
    }

    /// Makes all that the loop has done so far its condition.
    fn test_of_while(&mut self, opening: usize, block: BlockId) {
        self.page.work(self.program, self.logic, block, "");
        let lines = &mut self.page.lines;
        lines[opening].text = match &lines[opening + 1..] {
            [] => "@while @do".to_owned(),
            [only] if only.remark.is_none() => format!("@while {} @do", only.text),
            _ => {
                lines[opening].text = "@while".to_owned();
                self.page.line("@do").depth -= 1;
                return;
            }
        };
        lines.truncate(opening + 1);
    }
}
