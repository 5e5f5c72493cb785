//! Finds geometry that is only huge or degenerate in combination, such as three nested scalings by 1,000, or
//! inherited dashes on a line of no length.
//!
//! Such geometry only shows in resvg's tree, whose nodes cannot be traced back to elements. So one such shape
//! takes its whole document off the allow-list.

use tiny_skia::{PathSegment, Point, Rect, Transform};
use usvg::{Group, LineCap, Node, Paint, Path, Stroke, Tree};

use super::numbers::{LARGEST_PRECISE, SMALLEST_SIZE, are_apart, is_regular};

/// Chromium draws no letters larger than this.
const LARGEST_FONT_SIZE: f32 = 1e4;

/// With very many dashes, one renderer draws a solid line and another draws nothing.
const MOST_DASHES: f32 = 1e4;

/// The error names what is wrong.
type Checked = Result<(), &'static str>;

/// Names the first extreme geometry in the tree, if any. `scale` is the scale at which the raster is drawn.
pub fn find(tree: &Tree, scale: f32) -> Option<&'static str> {
    check_group(tree.root(), Transform::from_scale(scale, scale)).err()
}

fn require(is_ordinary: bool, otherwise: &'static str) -> Checked {
    is_ordinary.then_some(()).ok_or(otherwise)
}

fn check_group(group: &Group, outer: Transform) -> Checked {
    let transform = outer.pre_concat(group.transform());
    require(is_regular_transform(transform), "transforms that add up to a huge or degenerate one")?;
    if let Some(clip) = group.clip_path() {
        check_group(clip.root(), transform.pre_concat(clip.transform()))?;
    }
    group.children().iter().try_for_each(|node| match node {
        Node::Group(inner) => check_group(inner, transform),
        Node::Path(path) => check_path(path, transform),
        Node::Image(image) => check_bounds(image.size().to_rect(0.0, 0.0), transform),
        Node::Text(text) => {
            let (across, down) = transform.get_scale();
            let spans = text.chunks().iter().flat_map(|chunk| chunk.spans());
            let size = spans.map(|span| span.font_size().get()).fold(0.0, f32::max);
            require(size * across.max(down).max(1.0) < LARGEST_FONT_SIZE, "huge letters")
        }
    })
}

fn is_regular_transform(Transform { sx, ky, kx, sy, tx, ty }: Transform) -> bool {
    is_regular([sx, ky, kx, sy, tx, ty].map(f64::from))
        && f64::from(tx.abs().max(ty.abs())) < LARGEST_PRECISE
}

fn check_bounds(bounds: Option<Rect>, transform: Transform) -> Checked {
    let is_near = bounds.and_then(|bounds| bounds.transform(transform)).is_some_and(|bounds| {
        let edges = [bounds.left(), bounds.top(), bounds.right(), bounds.bottom()];
        edges.iter().all(|edge| f64::from(edge.abs()) < LARGEST_PRECISE)
    });
    require(is_near, "a shape that is huge or far away")
}

fn check_path(path: &Path, transform: Transform) -> Checked {
    let width = path.stroke().map_or(0.0, |stroke| stroke.width().get());
    check_bounds(path.data().bounds().outset(width, width), transform)?;
    let paints = [path.fill().map(|fill| fill.paint()), path.stroke().map(Stroke::paint)];
    let is_ordinary = paints.into_iter().flatten().all(|paint| is_ordinary_paint(paint, transform));
    require(is_ordinary, "a huge or degenerate gradient")?;
    path.stroke().map_or(Ok(()), |stroke| check_stroke(path, stroke))
}

fn is_ordinary_paint(paint: &Paint, outer: Transform) -> bool {
    let (transform, start, end) = match paint {
        Paint::LinearGradient(line) => {
            (line.transform(), [line.x1(), line.y1()], [line.x2(), line.y2()])
        }
        Paint::RadialGradient(disc) => {
            (disc.transform(), [disc.cx(), disc.cy()], [disc.cx() + disc.r().get(), disc.cy()])
        }
        Paint::Color(_) | Paint::Pattern(_) => return true,
    };
    let transform = outer.pre_concat(transform);
    let mut ends = [start, end].map(|[x, y]| Point::from_xy(x, y));
    transform.map_points(&mut ends);
    // A gradient that is shorter than a pixel looks different depending on where it is sampled.
    is_regular_transform(transform)
        && are_apart(start.map(f64::from), end.map(f64::from))
        && (1.0..LARGEST_PRECISE).contains(&ends[0].distance(ends[1]).into())
}

fn check_stroke(path: &Path, stroke: &Stroke) -> Checked {
    let period = stroke.dasharray().map(|dashes| dashes.iter().sum::<f32>());
    let makes_plain_dots = stroke.linecap() == LineCap::Round && period.is_none();
    subpath_lengths(path).into_iter().try_for_each(|length| {
        let is_dot = makes_plain_dots && length == 0.0;
        require(is_dot || f64::from(length) >= SMALLEST_SIZE, "a line of no length")?;
        require(period.is_none_or(|period| length < period * MOST_DASHES), "too many dashes")
    })
}

/// The length of each subpath. It is measured along the control points, so it is never an underestimate. A
/// move alone is not a subpath.
fn subpath_lengths(path: &Path) -> Vec<f32> {
    let mut lengths: Vec<Option<f32>> = Vec::new();
    let mut start = Point::zero();
    let mut from = start;
    for segment in path.data().segments() {
        let points: &[Point] = match segment {
            PathSegment::MoveTo(to) => {
                (start, from) = (to, to);
                lengths.push(None);
                continue;
            }
            PathSegment::LineTo(to) => &[to],
            PathSegment::QuadTo(control, to) => &[control, to],
            PathSegment::CubicTo(first, second, to) => &[first, second, to],
            PathSegment::Close => &[start],
        };
        let steps = points.iter().map(|to| std::mem::replace(&mut from, *to).distance(*to));
        if let Some(length) = lengths.last_mut() {
            *length.get_or_insert(0.0) += steps.sum::<f32>();
        }
    }
    lengths.into_iter().flatten().collect()
}
