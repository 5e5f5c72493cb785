//! Joining edges into the fewest lines that a pen can draw without being lifted.
//!
//! A line has to end at each vertex where an odd number of edges meet. Joining all of those to one
//! extra vertex gives a graph with an Euler circuit, which Hierholzer's algorithm finds. Cutting the
//! circuit at the extra vertex leaves the lines.

use super::network::Edge;
use crate::scene::{Point, Rect};

/// The extra vertex. To pass through it is to lift the pen.
const LIFT: u32 = u32::MAX;

/// The lines, ordered so that the pen sweeps to and fro down the page.
pub fn in_drawing_order(edges: &[Edge], vertices: &[Point]) -> Vec<Vec<Point>> {
    let points = |trail: Vec<u32>| Vec::from_iter(trail.iter().map(|at| vertices[*at as usize]));
    let mut lines = Vec::from_iter(trails(edges).into_iter().map(points));
    let starts = Rect::around(lines.iter().map(|line| line[0]));
    // For points that are spread evenly, strips of this height give the shortest sweep.
    let height = (3.0 * starts.width() * starts.height() / lines.len() as f64).sqrt().max(1.0);
    lines.sort_by_cached_key(|line| {
        let strip = ((line[0].y - starts.min.y) / height) as i64;
        (strip, line[0].x as i64 * if strip % 2 == 0 { 1 } else { -1 })
    });
    lines
}

fn trails(edges: &[Edge]) -> Vec<Vec<u32>> {
    let mut links = Vec::from_iter(edges.iter().map(|edge| edge.ends));
    let mut ends = links.concat();
    ends.sort_unstable();
    let odd = ends.chunk_by(|a, b| a == b).filter(|meeting| meeting.len() % 2 == 1);
    links.extend(odd.map(|meeting| [meeting[0], LIFT]));

    let mut graph = Graph::new(&links);
    let mut trails = Vec::new();
    // What is left after the first circuit is closed loops, which can start anywhere.
    for start in [LIFT].into_iter().chain(ends) {
        let circuit = graph.take_circuit(start);
        let pieces = circuit.split(|vertex| *vertex == LIFT);
        trails.extend(pieces.filter(|piece| piece.len() > 1).map(<[u32]>::to_vec));
    }
    trails
}

struct Graph {
    /// Each link twice, as the vertex that it leaves, its number and the vertex that it leads to. Sorted.
    exits: Vec<(u32, u32, u32)>,
    /// At the index of a vertex's first exit: how many of its exits have been tried.
    tried: Vec<u32>,
    /// By link.
    is_taken: Vec<bool>,
}

impl Graph {
    fn new(links: &[[u32; 2]]) -> Self {
        let both_ways = |(&[a, b], number): (&[u32; 2], u32)| [(a, number, b), (b, number, a)];
        let mut exits = Vec::from_iter(links.iter().zip(0..).flat_map(both_ways));
        exits.sort_unstable();
        Self { tried: vec![0; exits.len()], is_taken: vec![false; links.len()], exits }
    }

    fn take_circuit(&mut self, start: u32) -> Vec<u32> {
        let mut circuit = Vec::new();
        let mut path = vec![start];
        while let Some(&vertex) = path.last() {
            match self.take_exit(vertex) {
                Some(next) => path.push(next),
                None => circuit.extend(path.pop()),
            }
        }
        circuit
    }

    /// Takes a link at `vertex` that has not been taken, and returns its other end.
    fn take_exit(&mut self, vertex: u32) -> Option<u32> {
        let first = self.exits.partition_point(|(from, ..)| *from < vertex);
        loop {
            let exit = self.exits.get(first + *self.tried.get(first)? as usize);
            let &(_, link, to) = exit.filter(|(from, ..)| *from == vertex)?;
            self.tried[first] += 1;
            if !std::mem::replace(&mut self.is_taken[link as usize], true) {
                return Some(to);
            }
        }
    }
}
