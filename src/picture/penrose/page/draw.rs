//! Putting the layers of a page together.

use super::painter::Painter;
use super::sheet::Sheet;
use super::{legend, playback};
use crate::picture::common::caption::Caption;
use crate::picture::penrose::{Layers, Stage};

pub fn draw(stage: &Stage, sheet: &Sheet) -> (Layers, Caption) {
    let painter = Painter::new(stage, sheet);
    let mut layers = Layers { ground: painter.ground(), ..Layers::default() };
    layers.ground.extend(painter.wires());
    for (index, row) in sheet.page.rows.iter().enumerate() {
        painter.row(index, row, &mut layers);
    }
    if stage.is_legible() {
        let (lights, live_notes) = playback::draw(&painter);
        layers.marks.extend(lights.into_iter().chain(live_notes));
        sheet.setting.texts.iter().for_each(|text| painter.text(text, &mut layers.marks));
    }
    layers.letters.extend(painter.badges());
    let has_idle_rows = sheet.page.rows.iter().any(|row| !painter.ran(row.entry));
    (layers, legend::caption(stage, sheet, has_idle_rows))
}
