//! The reference card of instructions.

use super::{Sketch, explained};
use crate::lang::penrose::{Dialect, Instruction, Kind, REFERENCE};
use crate::picture::Request;
use crate::scene::{Font, Path, Point, Rect, Role, Scene};
use crate::source::Problem;

const COLUMNS: [&[Kind]; 4] = [
    &[Kind::Control, Kind::Constant],
    &[Kind::Maths],
    &[Kind::Stack],
    &[Kind::Text, Kind::InputOutput],
];

/// In rows.
const COLUMN_WIDTH: f64 = 9.6;

pub fn instructions(request: &Request) -> Result<Scene, Problem> {
    let glyphs_of = |kind| {
        REFERENCE
            .chars()
            .filter(move |glyph| Instruction::of(*glyph, Dialect::Penrose).kind() == kind)
    };

    let rows = |kinds: &&[Kind]| {
        kinds.iter().map(|kind| glyphs_of(*kind).count() as f64 + 1.4).sum::<f64>()
    };
    let height = COLUMNS.iter().map(rows).fold(0.0, f64::max) + 0.9;
    let mut sketch = Sketch::new(
        request,
        Rect::sized(Point::new(-1.2, -0.1), COLUMN_WIDTH * 4.0 + 0.6, height),
        27.0,
    )?;
    let scale = sketch.frame.scale;
    for (column, kinds) in COLUMNS.into_iter().enumerate() {
        let mut at = Point::new(COLUMN_WIDTH * column as f64, -0.4);
        for &kind in kinds {
            at.y += 1.4;
            let heading = Font::bold(0.5 * scale, Role::Muted);
            sketch.items.push(heading.starting_at(
                &kind.name().to_uppercase(),
                sketch.frame.place(at - Point::new(0.42, 0.0)),
            ));
            for glyph in glyphs_of(kind) {
                at.y += 1.0;
                let hue = Role::HUES[kind as usize];
                let centre = sketch.frame.place(at);
                let chip = Path::rounded_rectangle(
                    Rect::around([centre]).grown(0.42 * scale),
                    0.12 * scale,
                );
                sketch.items.push(
                    chip.outlined(hue.tinted(), sketch.pen(Role::Paper.mixed(hue, 0.62), 0.04)),
                );
                sketch.text(&glyph.to_string(), at, Font::bold(0.6, Role::Ink));
                let meaning = if glyph.is_ascii_digit() {
                    "push a digit, 0 to 9"
                } else {
                    Instruction::of(glyph, Dialect::Penrose).meaning()
                };
                sketch.items.push(
                    Font::regular(0.48 * scale, Role::Ink)
                        .starting_at(meaning, centre + Point::new(0.75 * scale, 0.0)),
                );
            }
        }
    }
    let note =
        "Zero and the empty array are false. An empty stack pops 0. Any other glyph does nothing.";
    Ok(sketch.finish(&explained("Every glyph of the Penrose language", note)))
}
