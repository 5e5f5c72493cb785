//! Setting a line of text in the monospaced font.

use super::font::{ADVANCE, CAP_HEIGHT, EM};
use super::{Color, Item, Point, TextRun, Weight, outline};

#[derive(Clone, Copy)]
pub struct Font {
    /// The height of an em.
    pub size: f64,
    pub weight: Weight,
    pub color: Color,
}

/// The sign that shows a white-space character; any other is itself.
pub fn visible(character: char) -> char {
    match character {
        ' ' => '␣',
        '\n' | '␊' => '¶',
        '\t' => '⇥',
        _ => character,
    }
}

impl Font {
    pub fn regular(size: f64, color: impl Into<Color>) -> Self {
        Self { size, weight: Weight::Regular, color: color.into() }
    }

    pub fn bold(size: f64, color: impl Into<Color>) -> Self {
        Self { size, weight: Weight::Bold, color: color.into() }
    }

    /// The width of one character.
    pub fn advance(&self) -> f64 {
        self.size * ADVANCE / EM
    }

    pub fn cap_height(&self) -> f64 {
        self.size * CAP_HEIGHT / EM
    }

    pub fn width(&self, text: &str) -> f64 {
        self.advance() * text.chars().count() as f64
    }

    /// How many characters fit in `width`, and at least one.
    pub fn columns(&self, width: f64) -> usize {
        ((width / self.advance()) as usize).max(1)
    }

    /// Sets `text` with `anchor` at the given share of its width, half way up its capitals, and
    /// turned clockwise about that by `angle` degrees.
    pub fn text_run(&self, text: &str, anchor: Point, share: f64, angle: f64) -> TextRun {
        let inked = text.chars().enumerate().filter(|(_, character)| *character != ' ');
        let place = |(column, character)| {
            (outline(visible(character), self.weight), (column as f64 * ADVANCE) as f32)
        };
        let along = Point::towards(angle);
        let origin =
            anchor - along * (self.width(text) * share) + along.right() * (self.cap_height() / 2.0);
        TextRun {
            symbols: inked.map(place).collect(),
            text: text.into(),
            origin,
            scale: self.size / EM,
            angle,
            weight: self.weight,
            color: self.color,
        }
    }

    pub fn starting_at(&self, text: &str, anchor: Point) -> Item {
        Item::Text(self.text_run(text, anchor, 0.0, 0.0))
    }

    pub fn centred_on(&self, text: &str, anchor: Point) -> Item {
        Item::Text(self.text_run(text, anchor, 0.5, 0.0))
    }

    pub fn ending_at(&self, text: &str, anchor: Point) -> Item {
        Item::Text(self.text_run(text, anchor, 1.0, 0.0))
    }
}
