//! The rows of a shape: the parts of the horizontal ribbons that lie inside it, in the order in which they fill.
//!
//! A row is filled only after all those that touch it from above, so the tiles under a row are still free when
//! its wires are laid. The next row is the one below if that is ready, and otherwise the nearest. Each is filled
//! from its nearer end. The path therefore goes back and forth, and finishes one part before it starts the next.

use std::ops::Range;

use crate::lang::penrose::silhouette::{Silhouette, Stencil};
use crate::layout::board::{Board, Ray};
use crate::layout::page::grid::{Course, RIBBON_PITCH, Spot};
use crate::tiling::Side;

/// Ribbons waver, so one that runs along the outline keeps leaving the shape. A row goes on across so many tiles.
const LONGEST_GAP: usize = 3;

/// A row needs a tile for the turn at each end, and one for a glyph.
const SHORTEST_ROW: usize = 3;

/// In edges. A loop that lay in one long row would need a wire of the same length beside it, where there is little
/// room. So a wide shape is filled in columns, in which such wires mostly run across the rows.
const LONGEST_ROW: f64 = 48.0;
const COLUMN: f64 = 28.0;

/// Two rows touch if they overlap by so many edges, which those of two columns do not.
const LEAST_OVERLAP: f64 = 1.5;

/// The middle of a ribbon is taken as the mean of so many tiles.
const TILES_FOR_MEAN: usize = 55;

/// The least room above the top row and under the bottom one, where its wires hang.
const LEAST_MARGINS: [f64; 2] = [0.8, 1.8];

/// A tile of a row.
pub struct Slot {
    /// With the heading of the row.
    pub ray: Ray,
    pub down: Side,
    pub is_inside: bool,
    /// The indices of all the slots of its row.
    pub row: Range<usize>,
}

pub struct Rows {
    pub silhouette: Silhouette,
    pub slots: Vec<Slot>,
}

struct Row {
    /// From left to right.
    spots: Vec<Spot>,
    /// The rows that it touches on the next ribbon, and how many of those above it are still empty.
    below: Vec<usize>,
    empty_above: usize,
}

impl Row {
    fn ends(&self) -> [Spot; 2] {
        [self.spots[0], self.spots[self.spots.len() - 1]]
    }
}

impl Rows {
    pub fn of(stencil: &Stencil, scale: f64, board: &mut Board) -> Self {
        let silhouette = at_the_origin(stencil.scaled(scale));
        let mut rows = cut(&silhouette);
        let mut ready = Vec::from_iter((0..rows.len()).filter(|row| rows[*row].empty_above == 0));
        let mut slots = Vec::new();
        let mut head = Spot::ORIGIN.centre();
        let mut just_below = Vec::new();
        while let Some((next, is_leftwards)) = next_row(head, &just_below, &ready, &rows) {
            let index = ready.swap_remove(next);
            just_below = std::mem::take(&mut rows[index].below);
            for &below in &just_below {
                rows[below].empty_above -= 1;
                ready.extend((rows[below].empty_above == 0).then_some(below));
            }
            let spots = &mut rows[index].spots;
            if is_leftwards {
                spots.reverse();
            }
            head = spots[spots.len() - 1].centre();
            let row = slots.len()..slots.len() + spots.len();
            slots.extend(spots.iter().map(|spot| Slot {
                ray: board.ray(spot.tile, if is_leftwards { spot.west() } else { spot.east }),
                down: spot.down(),
                is_inside: silhouette.covers(&spot.tile.pose),
                row: row.clone(),
            }));
        }
        Self { silhouette, slots }
    }
}

/// Moves the shape so that the ribbons are centred in its height, and its first row starts at the origin.
fn at_the_origin(silhouette: Silhouette) -> Silhouette {
    let [_, [_, height]] = silhouette.bounds();
    let [above, below] = LEAST_MARGINS;
    let gaps = ((height - above - below) / RIBBON_PITCH).floor().max(0.0);
    let margin = above + (height - above - below - gaps * RIBBON_PITCH) / 2.0;
    let mut levels = (0..=gaps as usize).map(|ribbon| margin + RIBBON_PITCH * ribbon as f64);
    let first_row = levels.find_map(|y| {
        let span = silhouette.spans_at(y).find(|it| it.end - it.start >= SHORTEST_ROW as f64)?;
        Some([span.start, y])
    });
    let [x, y] = first_row.unwrap_or([0.0, margin]);
    let heights = Spot::ORIGIN.onwards().take(TILES_FOR_MEAN).map(|spot| spot.centre()[1]);
    let middle = heights.sum::<f64>() / TILES_FOR_MEAN as f64;
    silhouette.with_corner_at([Spot::ORIGIN.x() - 0.5 - x, middle - y])
}

/// From the top down, and from left to right.
fn cut(silhouette: &Silhouette) -> Vec<Row> {
    let [[left, _], [right, bottom]] = silhouette.bounds();
    let last_ribbon = (bottom / RIBBON_PITCH) as usize + 1;
    let mut rows: Vec<Row> = Vec::new();
    let mut above = 0..0;
    for start in Spot::ORIGIN.at(left).descend(Course::Plumb(left), last_ribbon).crossings {
        let spots = Vec::from_iter(start.onwards().take_while(|spot| spot.x() <= right));
        let is_inside = |index: &usize| silhouette.covers(&spots[*index].tile.pose);
        let inside = Vec::from_iter((0..spots.len()).filter(is_inside));
        let first = rows.len();
        let runs = inside.chunk_by(|a, b| b - a <= LONGEST_GAP + 1);
        let runs = runs.flat_map(|run| in_columns(run, &spots));
        for run in runs.filter(|run| run.len() >= SHORTEST_ROW) {
            let spots = spots[run[0]..=run[run.len() - 1]].to_vec();
            let mut row = Row { spots, below: Vec::new(), empty_above: 0 };
            let ([from, to], index) = (row.ends().map(Spot::x), rows.len());
            for upper in &mut rows[above.clone()] {
                let [left, right] = upper.ends().map(Spot::x);
                if left + LEAST_OVERLAP < to && from + LEAST_OVERLAP < right {
                    upper.below.push(index);
                    row.empty_above += 1;
                }
            }
            rows.push(row);
        }
        above = first..rows.len();
    }
    rows
}

/// Cuts a long row where the columns meet, unless that would leave a sliver. `row` has indices into `spots`.
fn in_columns<'a>(row: &'a [usize], spots: &[Spot]) -> Vec<&'a [usize]> {
    let [left, right] = [row[0], row[row.len() - 1]].map(|index| spots[index].x());
    if right - left <= LONGEST_ROW {
        return vec![row];
    }
    let column = |index: &usize| {
        (spots[*index].x().clamp(left + COLUMN / 3.0, right - COLUMN / 3.0) / COLUMN).floor()
    };
    row.chunk_by(|a, b| column(a) == column(b)).collect()
}

/// An index into `ready`, and whether that row's right end is the nearer one to the `head`. A row that is
/// `just_below` the last comes first, and of several such, one with nothing under it, which would be left behind.
fn next_row(
    head: [f64; 2],
    just_below: &[usize],
    ready: &[usize],
    rows: &[Row],
) -> Option<(usize, bool)> {
    let ends = ready.iter().enumerate().flat_map(|(index, row)| {
        let rank =
            if just_below.contains(row) { u8::from(!rows[*row].below.is_empty()) } else { 2 };
        let [left, right] = rows[*row].ends().map(|end| {
            let [dx, dy] = [0, 1].map(|axis| end.centre()[axis] - head[axis]);
            dx * dx + dy * dy
        });
        [(rank, left, (index, false)), (rank, right, (index, true))]
    });
    ends.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(.., end)| end)
}
