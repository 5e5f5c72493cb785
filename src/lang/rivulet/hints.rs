//! What we read, but the language's own parser refuses.

use super::grid::{Arms, Direction};
use super::{Kind, Position, Program, Strand};
use crate::source::{Hint, HintKind};

pub fn hints(program: &Program) -> Vec<Hint> {
    let mut hints = Vec::new();
    for glyph in &program.glyphs {
        let [start, _] = glyph.corners;
        let after_markers = Position { x: start.x + glyph.level as i32, ..start };
        for (strand, _) in &glyph.strands {
            hints.extend(beside_marker(strand, after_markers));
            hints.extend(rising_question(strand));
        }
    }
    hints
}

fn beside_marker(strand: &Strand, after_markers: Position) -> Option<Hint> {
    let end = strand.last();
    (end.position == after_markers && end.arms == Arms::Half(Direction::Up)).then(|| {
        Hint::new(
            HintKind::BesideMarker,
            end.span,
            "Rivulet's own parser takes this end of a strand for one of the glyph's start markers",
            "leave a column between the markers and it",
        )
    })
}

fn rising_question(strand: &Strand) -> Option<Hint> {
    let is_top_strand = strand.kind == Kind::Question && strand.leads;
    let second = strand.last();
    (is_top_strand && second.position.y <= strand.first().position.y).then(|| {
        Hint::new(
            HintKind::RisingQuestion,
            second.span,
            "Rivulet's own parser needs a question's second ╷ to be below its first",
            "lead the top strand down to a lower row",
        )
    })
}

#[cfg(test)]
mod tests {
    use crate::lang::RunOptions;
    use crate::lang::rivulet::parse;
    use crate::testing::findings;

    fn found(text: &str) -> Vec<String> {
        findings(text, |source| parse(source, 1 << 30), &RunOptions::default())
    }

    #[test]
    fn each_refusal_is_pointed_at() {
        assert!(found("╵╵\n╶╯╷")[0].starts_with("1:2 Rivulet's own parser takes"));
        assert!(found("╵╭─╮\n ╷╷│\n │╰╯\n ╰─ ╷")[0].starts_with("2:2 Rivulet's own parser needs"));
    }

    #[test]
    fn their_near_misses_are_not() {
        assert_eq!(found("╵ ╵\n ╶╯╷"), [""; 0]);
        assert_eq!(found("╵╷\n │\n ╷\n │╷"), [""; 0]);
    }
}
