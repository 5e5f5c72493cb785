//! The shape that a program is to fill, and where that shape lies on the tiles once it is laid out.

use std::ops::Range;

use crate::source::Source;
use crate::tiling::{ExactPoint, Pose};

/// A silhouette is made of square cells, so many to an edge.
const CELLS_PER_EDGE: f64 = 2.0;

/// How the comment starts in which a `.pen` file keeps its silhouette.
const NOTE: &str = "# Its shape, in half edges:";

/// The cells that are inside, in one row from left to right.
type Runs = Vec<Range<i32>>;

/// A shape that has no size yet. It is cropped, and its proportions are those at which its area is 1.
#[derive(Debug)]
pub struct Stencil {
    pub width: f64,
    pub height: f64,
    columns: i32,
    rows: Vec<Runs>,
}

impl Stencil {
    pub fn rectangle(width_over_height: f64) -> Self {
        let width = width_over_height.sqrt();
        Self { width, height: 1.0 / width, columns: 1, rows: vec![Vec::from_iter(Some(0..1))] }
    }

    /// Samples a shape of the given proportions on a grid. `None` if no cell of the grid is inside.
    #[cfg(any(test, feature = "regress"))]
    pub fn sampled(
        width_over_height: f64,
        [columns, rows]: [u32; 2],
        is_inside: impl Fn(u32, u32) -> bool,
    ) -> Option<Self> {
        let runs_in = |row| {
            let cells = (0..columns).filter(|column| is_inside(*column, row));
            joined(cells.map(|column| column as i32..column as i32 + 1))
        };
        let runs = Vec::from_iter((0..rows).map(runs_in));
        let inside: usize = runs.iter().flatten().map(ExactSizeIterator::len).sum();
        let stretch = (f64::from(columns) * f64::from(rows) / inside as f64).sqrt();
        let Self { width, height, .. } = Self::rectangle(width_over_height);
        (inside > 0).then_some(Self {
            width: width * stretch,
            height: height * stretch,
            columns: columns as i32,
            rows: runs,
        })
    }

    /// With an area of `scale²` square edges, and its top left corner at zero.
    pub fn scaled(&self, scale: f64) -> Silhouette {
        let [columns, rows] = [self.width, self.height].map(|side| side * scale * CELLS_PER_EDGE);
        let column = |own: i32| (f64::from(own) / f64::from(self.columns) * columns).round() as i32;
        let row = |index: usize| {
            let own = ((index as f64 + 0.5) / rows * self.rows.len() as f64) as usize;
            let runs = self.rows[own.min(self.rows.len() - 1)].iter();
            joined(runs.map(|run| column(run.start)..column(run.end)))
        };
        Silhouette { corner: [0, 0], rows: (0..rows.round() as usize).map(row).collect() }
    }
}

/// Leaves out the empty runs, and joins those that touch.
fn joined(runs: impl Iterator<Item = Range<i32>>) -> Runs {
    let mut joined = Runs::new();
    for run in runs.filter(|run| !run.is_empty()) {
        match joined.last_mut() {
            Some(last) if last.end == run.start => last.end = run.end,
            _ => joined.push(run),
        }
    }
    joined
}

/// A shape on the tiles. Lengths are edges from the origin's top corner, and y points down.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Silhouette {
    /// The column and the row of the cell that the runs are counted from.
    corner: [i32; 2],
    rows: Vec<Runs>,
}

fn in_edges(cells: i32) -> f64 {
    f64::from(cells) / CELLS_PER_EDGE
}

impl Silhouette {
    pub fn with_corner_at(self, corner: [f64; 2]) -> Self {
        Self { corner: corner.map(|edges| (edges * CELLS_PER_EDGE).round() as i32), ..self }
    }

    /// The top left and the bottom right corner.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let columns = self.rows.iter().filter_map(|runs| Some(runs.last()?.end)).max().unwrap_or(0);
        let [left, top] = self.corner.map(in_edges);
        [[left, top], [left + in_edges(columns), top + in_edges(self.rows.len() as i32)]]
    }

    fn runs_at(&self, y: f64) -> &[Range<i32>] {
        let row = (y * CELLS_PER_EDGE).floor() - f64::from(self.corner[1]);
        self.rows.get(row as usize).filter(|_| row >= 0.0).map_or(&[], Vec::as_slice)
    }

    /// The parts of the horizontal line at `y` that are inside.
    pub fn spans_at(&self, y: f64) -> impl Iterator<Item = Range<f64>> {
        let left = in_edges(self.corner[0]);
        self.runs_at(y).iter().map(move |run| left + in_edges(run.start)..left + in_edges(run.end))
    }

    /// A tile is inside if its centre is.
    pub fn covers(&self, pose: &Pose) -> bool {
        let [x, y] = pose.centre(ExactPoint::default());
        let column = ((x * CELLS_PER_EDGE).floor() - f64::from(self.corner[0])) as i32;
        let runs = self.runs_at(-y);
        runs.get(runs.partition_point(|run| run.end <= column)).is_some_and(|it| it.start <= column)
    }

    /// A comment with the corner and then, after a comma for each row, the ends of that row's runs.
    pub fn note(&self) -> String {
        let row = |runs: &Runs| {
            String::from_iter(runs.iter().map(|run| format!(" {} {}", run.start, run.end)))
        };
        let [left, top] = self.corner;
        let rows = String::from_iter(self.rows.iter().map(|runs| format!(",{}", row(runs))));
        format!("{NOTE} {left} {top}{rows}\n")
    }

    /// Reads the comment back. One that is damaged is an ordinary comment.
    pub fn noted_in(source: &Source) -> Option<Self> {
        let note = source.lines().find_map(|(_, line)| line.strip_prefix(NOTE))?;
        let mut lists = note.split(',').map(|list| {
            list.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<i32>>>()
        });
        let corner = lists.next()??.try_into().ok()?;
        let runs = |ends: Option<Vec<i32>>| {
            let ends = ends.filter(|ends| ends.len() % 2 == 0 && ends.is_sorted())?;
            Some(ends.chunks(2).map(|pair| pair[0]..pair[1]).collect())
        };
        Some(Self { corner, rows: lists.map(runs).collect::<Option<_>>()? })
    }
}
