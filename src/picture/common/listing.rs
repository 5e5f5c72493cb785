//! The program's text beside its picture.

use std::collections::BTreeMap;

use super::caption::fit;
use crate::scene::{Font, Item, Path, Point, Rect, Role, Stroke};
use crate::source::Source;
use crate::source::words::{counted, grouped};

const MOST_ROWS: usize = 200;
const MOST_COLUMNS: usize = 100;

/// In ems.
const PADDING: f64 = 1.2;

#[derive(Clone, Default)]
pub struct ListingRow {
    /// In the source, if the text is that.
    pub number: Option<usize>,
    pub text: String,
    /// How often the line ran.
    pub count: Option<u64>,
    /// That of its loop, with the letters of the loops that start here.
    pub hue: Option<Role>,
    pub letters: Vec<(String, Role)>,
    pub highlight: Option<Role>,
}

#[derive(Default)]
pub struct Listing {
    pub rows: Vec<ListingRow>,
    /// Whether the rows must touch, as box-drawing signs do.
    pub is_tight: bool,
}

impl Listing {
    pub fn of(
        source: &Source,
        counts: &BTreeMap<usize, u64>,
        highlights: &BTreeMap<usize, Role>,
    ) -> Self {
        let row = |(text, number): (&str, usize)| ListingRow {
            number: Some(number),
            text: text.replace('\t', "    "),
            count: counts.get(&number).copied(),
            highlight: highlights.get(&number).copied(),
            ..ListingRow::default()
        };
        Self { rows: source.text().trim_end().lines().zip(1..).map(row).collect(), is_tight: false }
    }

    fn shown(&self) -> &[ListingRow] {
        &self.rows[..self.rows.len().min(MOST_ROWS)]
    }

    /// In characters: the line numbers, the loops' letters, the text and the counts.
    fn columns(&self) -> [usize; 4] {
        let widest =
            |width: fn(&ListingRow) -> usize| self.shown().iter().map(width).max().unwrap_or(0);
        [
            widest(|row| row.number.map_or(0, |number| number.to_string().len() + 1)),
            widest(|row| {
                row.letters.iter().map(|(letter, _)| letter.len() + 2).sum::<usize>().min(12)
            }),
            widest(|row| row.text.chars().count()).clamp(18, MOST_COLUMNS),
            widest(|row| row.count.map_or(0, |count| grouped(count).len() + 3)),
        ]
    }

    fn leading(&self) -> f64 {
        if self.is_tight { 1.16 } else { 1.55 }
    }

    /// In ems.
    pub fn size(&self) -> Point {
        let characters = self.columns().iter().sum::<usize>() as f64 + 1.0;
        let rows = self.rows.len().min(MOST_ROWS + 1) as f64;
        Point::new(characters * Font::regular(1.0, Role::Ink).advance(), rows * self.leading())
            + Point::new(2.0, 2.0) * PADDING
    }

    pub fn draw(&self, area: Rect, em: f64) -> Vec<Item> {
        let font = Font::regular(em, Role::Ink);
        let muted = Font::regular(em, Role::Muted);
        let pitch = em * self.leading();
        let [numbers, letters, text, _] = self.columns();
        let at = |column: f64, row: usize| {
            area.min
                + Point::new(
                    em * PADDING + column * font.advance(),
                    em * PADDING + pitch * (row as f64 + 0.5),
                )
        };
        let rule =
            [area.min, Point::new(area.min.x, area.max.y)].map(|end| end + Point::new(0.5, 0.0));
        let mut items = vec![Path::line(rule).stroked(Stroke::sharp(Role::Line, 1.0))];
        for (index, row) in self.shown().iter().enumerate() {
            let start = at((numbers + letters) as f64 + 0.3, index);
            let right = area.max.x - em * PADDING;
            let band = Rect {
                min: start - Point::new(0.0, pitch / 2.0),
                max: Point::new(right + em * 0.4, start.y + pitch / 2.0),
            };
            items.extend(
                row.hue.map(|hue| Path::rectangle(band).filled(Role::Paper.tinted_with(hue, 0.7))),
            );
            if let Some(hue) = row.highlight {
                items.extend(
                    row.hue
                        .is_none()
                        .then(|| Path::rectangle(band).filled(Role::Paper.tinted_with(hue, 0.6))),
                );
                items.push(Path::rectangle(Rect::sized(band.min, em * 0.25, pitch)).filled(hue));
            }
            items.extend(row.number.map(|number| {
                muted.ending_at(&number.to_string(), at(numbers as f64 - 1.0, index))
            }));
            let mut column = numbers as f64;
            for (letter, hue) in row.letters.iter().take(3) {
                let centre = at(column + letter.len() as f64 / 2.0 + 0.6, index);
                let half = Point::new(font.width(letter) / 2.0 + em * 0.32, em * 0.62);
                items.push(
                    Path::rounded_rectangle(
                        Rect { min: centre - half, max: centre + half },
                        em * 0.2,
                    )
                    .filled(hue.mixed(Role::Ink, 0.12)),
                );
                items.push(Font::bold(em, Role::Paper).centred_on(letter, centre));
                column += letter.len() as f64 + 2.0;
            }
            let pen = match (row.highlight, row.count) {
                (Some(_), _) if !self.is_tight => Font::bold(em, Role::Ink),
                (_, Some(0)) => muted,
                _ => font,
            };
            items.push(
                pen.starting_at(&fit(&row.text, text), at((numbers + letters) as f64 + 1.0, index)),
            );
            items.extend(row.count.map(|count| {
                muted.ending_at(&format!("{}×", grouped(count)), Point::new(right, start.y))
            }));
        }
        let more = self.rows.len().checked_sub(MOST_ROWS).filter(|more| *more > 0);
        items.extend(
            more.map(|more| {
                muted.starting_at(&counted(more as u64, "more line"), at(0.0, MOST_ROWS))
            }),
        );
        items
    }
}
