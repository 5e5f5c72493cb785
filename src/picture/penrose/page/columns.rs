//! Cutting a tall page into columns, between its rows.

use crate::lang::penrose::page::{LINE, Page};
use crate::scene::{Point, Rect};

/// Between two columns, in edges.
const GUTTER: f64 = 1.0;

pub struct Column {
    /// The part of the page that it shows.
    pub area: Rect,
    /// How far that part is moved.
    pub shift: Point,
}

/// From left to right. There is at least one.
pub struct Columns(pub Vec<Column>);

impl Columns {
    /// At most `count` columns of about equal height.
    pub fn of(page: &Page, bounds: Rect, count: usize) -> Self {
        // Just above a row's text, there is only the wire that comes down into the row.
        let rows = page.rows.iter().skip(1);
        let places = Vec::from_iter(
            rows.map(|row| row.top - LINE * (row.heading.len() + row.text_lines) as f64 - 0.1),
        );
        let nearest = |column: usize| {
            let wanted = bounds.min.y + bounds.height() * column as f64 / count as f64;
            places.iter().copied().min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()))
        };
        let mut cuts = vec![bounds.min.y];
        cuts.extend((1..count).filter_map(nearest));
        cuts.push(bounds.max.y);
        cuts.dedup();
        let column = |(index, cut): (usize, &[f64])| Column {
            area: Rect {
                min: Point::new(bounds.min.x, cut[0]),
                max: Point::new(bounds.max.x, cut[1]),
            },
            shift: Point::new((bounds.width() + GUTTER) * index as f64, bounds.min.y - cut[0]),
        };
        Self(cuts.windows(2).enumerate().map(column).collect())
    }

    pub fn bounds(&self) -> Rect {
        let areas = self.0.iter().map(|column| column.area.placed(1.0, column.shift));
        areas.fold(Rect::EMPTY, Rect::union)
    }

    /// Each column's top on the page, with its shift.
    pub fn shifts(&self) -> Vec<(f64, Point)> {
        self.0.iter().map(|column| (column.area.min.y, column.shift)).collect()
    }

    pub fn place(&self, point: Point) -> Point {
        let later = self.0[1..].partition_point(|column| column.area.min.y <= point.y);
        point + self.0[later].shift
    }

    pub fn place_area(&self, area: Rect) -> Rect {
        area.placed(1.0, self.place(area.centre()) - area.centre())
    }
}
