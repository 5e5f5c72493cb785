//! The labels of the values view that can be pointed at in the player.

use super::Values;
use super::plates::Kind;
use crate::lang::penrose::logic::Loops;
use crate::picture::penrose::Stage;
use crate::scene::Rect;

impl Values {
    /// The area, the words and the glyphs of the label of each statement, test and loop's head. The mark of a
    /// label's footnote says which one it is.
    pub(in crate::picture::penrose) fn statement_labels(
        &self,
        stage: &Stage,
    ) -> Vec<(Rect, String, Vec<usize>)> {
        let logic = self.script.logic();
        let labels = self.plan.labels.iter().filter_map(|(label, place)| {
            let (mark, place) = (&label.mark.as_ref()?.tag, place.as_ref()?);
            let glyphs = if label.forms[0].plate.kind == Kind::Head {
                let id = (0..logic.loops.len()).find(|id| Loops::letter(*id) == *mark)?;
                logic.blocks[logic.loops[id].head].visits.iter().map(|visit| visit.glyph).collect()
            } else {
                self.script.glyphs_of(&self.script.sentences[mark.parse::<usize>().ok()? - 1])
            };
            let area = place.placement.area.placed(stage.frame.scale, stage.frame.offset);
            Some((area, label.words.lines().next()?.to_owned(), glyphs))
        });
        labels.collect()
    }
}
