//! Straight lines between shared vertices, of which no two overlap in the end.

use rustc_hash::FxHashMap;

use super::nearby::KdTree;
use crate::scene::{Point, Rect};

/// In pixels. Points this close are one point. Files have no finer numbers than this.
const TOLERANCE: f64 = 0.01;

/// Roughly what a line takes, from here to the finished scene.
const BYTES_PER_LINE: u64 = 200;

/// The plot would take more memory than it may.
#[derive(Debug)]
pub struct TooManyLines;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub pen: u32,
    /// Indices of vertices, the lower first.
    pub ends: [u32; 2],
}

pub struct Network {
    vertices: Vec<Point>,
    /// The vertex in each square of a grid whose squares are twice the tolerance wide.
    grid: FxHashMap<[i64; 2], u32>,
    tolerance: f64,
    /// By its ends: when a line was last drawn, and with which pen. The last pen is the one that shows.
    lines: FxHashMap<[u32; 2], (u64, u32)>,
    drawn: u64,
    most_lines: u64,
}

impl Network {
    pub fn new(page: Rect, max_memory: u64) -> Self {
        // A scene keeps its points in single precision, which is too coarse on a huge page.
        let rounding = page.width().max(page.height()) * f64::from(f32::EPSILON) * 2.0;
        Self {
            vertices: Vec::new(),
            grid: FxHashMap::default(),
            tolerance: TOLERANCE.max(rounding),
            lines: FxHashMap::default(),
            drawn: 0,
            most_lines: (max_memory / BYTES_PER_LINE).min(u32::MAX as u64 / 4),
        }
    }

    pub fn check_room_for(&self, lines: u64) -> Result<(), TooManyLines> {
        if lines <= self.most_lines { Ok(()) } else { Err(TooManyLines) }
    }

    pub fn add(&mut self, ends: [Point; 2], pen: u32) -> Result<(), TooManyLines> {
        let [from, to] = ends.map(|end| self.vertex_at(end));
        self.drawn += 1;
        if from != to {
            self.lines.insert([from.min(to), from.max(to)], (self.drawn, pen));
        }
        self.check_room_for(self.lines.len() as u64)
    }

    fn vertex_at(&mut self, point: Point) -> u32 {
        let side = 2.0 * self.tolerance;
        let square = |at: Point| [at.x, at.y].map(|along| (along / side).floor() as i64);
        let around = Rect::around([point]).grown(self.tolerance).corners();
        let mut squares = [point].into_iter().chain(around).map(square);
        if let Some(known) = squares.find_map(|square| self.grid.get(&square)) {
            return *known;
        }
        self.grid.insert(square(point), self.vertices.len() as u32);
        self.vertices.push(point);
        self.vertices.len() as u32 - 1
    }

    /// The vertices, and the edges sorted by pen. Each line is split at every vertex that lies on
    /// it, so lines that overlap in part come to have equal pieces, of which one is kept.
    pub fn into_distinct_edges(self) -> Result<(Vec<Point>, Vec<Edge>), TooManyLines> {
        let tree = KdTree::new(&self.vertices);
        let mut pieces = FxHashMap::<[u32; 2], (u64, u32)>::default();
        let mut count = 0;
        for (ends, drawing) in &self.lines {
            let [from, to] = ends.map(|end| self.vertices[end as usize]);
            let mut stops = tree.between([from, to], 2.0 * self.tolerance);
            stops.retain(|stop| !ends.contains(stop));
            stops.insert(0, ends[0]);
            stops.push(ends[1]);
            // Repeats count too, because many long lines over each other take quadratic time.
            count += stops.len() as u64 - 1;
            self.check_room_for(count)?;
            for pair in stops.windows(2) {
                let piece = pieces.entry([pair[0].min(pair[1]), pair[0].max(pair[1])]).or_default();
                *piece = (*piece).max(*drawing);
            }
        }
        let mut edges = Vec::from_iter(pieces.iter().map(|(&ends, &(_, pen))| Edge { pen, ends }));
        edges.sort_unstable();
        Ok((self.vertices, edges))
    }
}
