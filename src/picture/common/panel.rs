//! The column of changing text beside an animation.

use super::clock::during;
use super::shortening::fit_start;
use crate::scene::{Font, Item, Path, Point, Rect, Role, Stroke};

/// A line of the panel, with what it says now and since when.
struct TimedRow {
    at: Point,
    text: String,
    since: f64,
}

pub struct SidePanel {
    font: Font,
    pub columns: usize,
    sections: Vec<Vec<TimedRow>>,
    items: Vec<Item>,
}

impl SidePanel {
    /// The first section has one row; the others share the rest of the height.
    pub fn new(area: Rect, headings: &[&str]) -> Self {
        let em = area.width() / 17.5;
        let font = Font::regular(em, Role::Ink);
        let leading = em * 1.3;
        let rule =
            [area.min, Point::new(area.min.x, area.max.y)].map(|end| end + Point::new(0.5, 0.0));
        let mut items = vec![Path::line(rule).stroked(Stroke::sharp(Role::Line, 1.0))];
        let spare = (area.height() / leading - 1.7 * headings.len() as f64 - 2.0) as usize;
        let mut at = area.min + Point::new(em * 1.1, 0.0);
        let mut sections = Vec::new();
        for (index, heading) in headings.iter().enumerate() {
            at.y += leading * 1.7;
            items.push(Font::bold(em * 0.85, Role::Muted).starting_at(&heading.to_uppercase(), at));
            let count = if index == 0 { 1 } else { (spare / (headings.len() - 1)).clamp(1, 16) };
            let row = |_| {
                at.y += leading;
                TimedRow { at, text: String::new(), since: f64::NEG_INFINITY }
            };
            sections.push((0..count).map(row).collect());
        }
        Self { font, columns: font.columns(area.width() - em * 2.0), sections, items }
    }

    pub fn rows(&self, section: usize) -> usize {
        self.sections[section].len()
    }

    /// Only the rows that change are drawn again.
    pub fn show(&mut self, step: u64, section: usize, lines: impl IntoIterator<Item = String>) {
        self.replace(step as f64, section, lines);
    }

    fn replace(&mut self, time: f64, section: usize, lines: impl IntoIterator<Item = String>) {
        let mut lines = lines.into_iter();
        for row in &mut self.sections[section] {
            let text = fit_start(&lines.next().unwrap_or_default(), self.columns);
            if text != row.text {
                if !row.text.is_empty() {
                    self.items.push(during(
                        row.since..time,
                        vec![self.font.starting_at(&row.text, row.at)],
                    ));
                }
                row.text = text;
                row.since = time;
            }
        }
    }

    pub fn finish(mut self) -> Vec<Item> {
        // A row is drawn only when it is replaced, so all are emptied at the end of time.
        (0..self.sections.len()).for_each(|section| self.replace(f64::INFINITY, section, []));
        self.items
    }
}
