//! Finds shapes that moved by less than a pixel. resvg samples an edge four times per pixel, so it may draw
//! no change where a browser, which measures the covered area, shows one.

use tiny_skia::Transform;
use usvg::{Group, Node, Path, Tree};

/// The smallest move that counts, in pixels. A smaller move changes a channel by at most 2 of 255.
const SMALLEST_VISIBLE: f32 = 1.0 / 128.0;

/// For each visible path, in order, the numbers that place its edges, in pixels.
#[derive(Debug, Default)]
pub struct Edges(Vec<Vec<f32>>);

impl Edges {
    pub fn of(tree: &Tree, scale: f32) -> Self {
        let mut edges = Self::default();
        edges.add_group(tree.root(), Transform::from_scale(scale, scale));
        edges
    }

    /// Whether some path lies very near to its counterpart in the other picture, but not exactly on it.
    pub fn are_nudged(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(ours, theirs)| {
            let distances = ours.iter().zip(theirs).map(|(a, b)| (a - b).abs());
            ours.len() == theirs.len()
                && (SMALLEST_VISIBLE..1.0).contains(&distances.fold(0.0, f32::max))
        })
    }

    fn add_group(&mut self, group: &Group, outer: Transform) {
        let transform = outer.pre_concat(group.transform());
        if let Some(clip) = group.clip_path() {
            self.add_group(clip.root(), transform.pre_concat(clip.transform()));
        }
        for node in group.children() {
            match node {
                Node::Group(inner) => self.add_group(inner, transform),
                Node::Path(path) if path.is_visible() => self.add_path(path, transform),
                _ => {}
            }
        }
    }

    fn add_path(&mut self, path: &Path, transform: Transform) {
        let mut points = path.data().points().to_vec();
        transform.map_points(&mut points);
        let mut numbers: Vec<_> = points.iter().flat_map(|point| [point.x, point.y]).collect();
        if let Some(stroke) = path.stroke() {
            let (across, down) = transform.get_scale();
            let dashes = stroke.dasharray().into_iter().flatten().copied();
            let lengths = [stroke.width().get(), stroke.dashoffset()].into_iter().chain(dashes);
            numbers.extend(lengths.map(|length| length * across.max(down)));
        }
        self.0.push(numbers);
    }
}
