//! The numbers, path data and transforms that are on the list. They have to be well spelled, and neither huge
//! nor degenerate, because each renderer has its own limits beyond which it drops or changes a shape.

use std::str::FromStr;

use svgtypes::{PathParser, PathSegment, Transform};

/// The limit on any number. Much beyond it, single precision cannot hold every whole number. It cannot be
/// lower, because our own letters are positioned in a font's small units.
const LARGEST_NUMBER: f64 = 1e7;

/// Up to this, single precision holds a number to about a hundredth. It is the limit for positions in pixels,
/// and for the factor by which something is magnified or shrunk.
pub const LARGEST_PRECISE: f64 = 1e5;

/// Renderers disagree on whether a size below this is zero.
pub const SMALLEST_SIZE: f64 = 1.0 / 1024.0;

/// A transform may stretch one direction this many times more than another.
const MOST_DISTORTION: f64 = 1e4;

/// The limit on a number's digits and on its exponent. Chromium rejects a number if either alone overflows,
/// as in `0e99`.
const MOST_DIGITS: usize = 30;

const ABSOLUTE_UNITS: [&str; 6] = ["px", "pt", "pc", "mm", "cm", "in"];

pub fn number(text: &str) -> Option<f64> {
    // Rust's parser also accepts `5.`, `inf` and `nan`, which have to be refused.
    let is_decimal = text.ends_with(|c: char| c.is_ascii_digit()) && is_well_spelled(text);
    text.parse().ok().filter(|number: &f64| is_decimal && number.abs() < LARGEST_NUMBER)
}

pub fn numbers(list: &str) -> Option<Vec<f64>> {
    let words = list.split([',', ' ', '\t', '\n', '\r']).filter(|word| !word.is_empty());
    let all: Option<Vec<_>> = words.map(number).collect();
    all.filter(|all| !all.is_empty() && is_well_spelled(list))
}

pub fn length(text: &str) -> Option<f64> {
    number(ABSOLUTE_UNITS.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(text))
}

pub fn length_or_percentage(text: &str) -> Option<f64> {
    text.strip_suffix('%').map_or_else(|| length(text), number)
}

pub fn is_size(size: f64) -> bool {
    (SMALLEST_SIZE..LARGEST_NUMBER).contains(&size)
}

/// Whether two points are far enough apart to stay distinct in single precision.
pub fn are_apart(from: [f64; 2], to: [f64; 2]) -> bool {
    let distance = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
    distance >= SMALLEST_SIZE.max(from[0].abs().max(from[1].abs()) / LARGEST_PRECISE)
}

/// Browsers want a digit after each point, and a number on both sides of each comma.
fn is_well_spelled(text: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    let is_in_place = |(at, mark): (usize, &str)| {
        let after = &text[at + 1..];
        match mark {
            "." => after.starts_with(is_digit),
            "," => {
                text[..at].trim_ascii_end().ends_with(is_digit)
                    && after.trim_ascii_start().starts_with(|c| is_digit(c) || "+-.".contains(c))
            }
            _ => {
                let digits = after.trim_start_matches(['+', '-']).split(|c| !is_digit(c)).next();
                digits.and_then(|digits| digits.parse().ok()).is_some_and(|e| MOST_DIGITS >= e)
            }
        }
    };
    text.match_indices(['.', ',', 'e', 'E']).all(is_in_place)
        && text.split(|c| !is_digit(c)).all(|digits| digits.len() <= MOST_DIGITS)
}

pub fn is_path_data(text: &str) -> bool {
    use PathSegment::*;
    let is_modest = |numbers: &[f64]| numbers.iter().all(|number| number.abs() < LARGEST_NUMBER);
    let mut start = [0.0; 2];
    let mut from = [0.0; 2];
    let mut is_ordinary = |segment: PathSegment| {
        let origin = if segment.is_abs() { [0.0; 2] } else { from };
        let end = |x: f64, y: f64| [origin[0] + x, origin[1] + y];
        let (to, is_sound) = match segment {
            MoveTo { x, y, .. } => {
                start = end(x, y);
                (start, true)
            }
            ClosePath { .. } => (start, true),
            HorizontalLineTo { x, .. } => ([origin[0] + x, from[1]], true),
            VerticalLineTo { y, .. } => ([from[0], origin[1] + y], true),
            LineTo { x, y, .. } | SmoothQuadratic { x, y, .. } => (end(x, y), true),
            Quadratic { x1, y1, x, y, .. } | SmoothCurveTo { x2: x1, y2: y1, x, y, .. } => {
                (end(x, y), is_modest(&[x1, y1]))
            }
            CurveTo { x1, y1, x2, y2, x, y, .. } => (end(x, y), is_modest(&[x1, y1, x2, y2])),
            EllipticalArc { rx, ry, x_axis_rotation, x, y, .. } => {
                let is_curved = is_size(rx) && is_size(ry) && are_apart(from, end(x, y));
                (end(x, y), is_curved && is_modest(&[x_axis_rotation]))
            }
        };
        from = to;
        is_sound && is_modest(&to)
    };
    is_well_spelled(text) && PathParser::from(text).all(|read| read.is_ok_and(&mut is_ordinary))
}

pub fn is_transform(value: &str) -> bool {
    let is_call = |(index, call): (usize, &str)| {
        let call = call.trim_ascii_start();
        let call = call.strip_prefix(',').filter(|_| index > 0).unwrap_or(call).trim_ascii_start();
        let Some((name, arguments)) = call.strip_suffix(')').and_then(|call| call.split_once('('))
        else {
            return false;
        };
        let is_known = matches!(
            (name, numbers(arguments).map_or(0, |all| all.len())),
            ("matrix", 6)
                | ("translate" | "scale", 1 | 2)
                | ("rotate", 1 | 3)
                | ("skewX" | "skewY", 1)
        );
        is_known && is_regular_transform(call)
    };
    value.trim_ascii().split_inclusive(')').enumerate().all(is_call) && is_regular_transform(value)
}

fn is_regular_transform(text: &str) -> bool {
    Transform::from_str(text)
        .is_ok_and(|Transform { a, b, c, d, e, f }| is_regular([a, b, c, d, e, f]))
}

/// Whether a matrix neither flattens what it maps, nor makes it huge, nor takes it far away.
pub fn is_regular([a, b, c, d, e, f]: [f64; 6]) -> bool {
    // These are the matrix's two singular values.
    let most = (libm::hypot(a + d, b - c) + libm::hypot(a - d, b + c)) / 2.0;
    let least = (a * d - b * c).abs() / most;
    least > 1.0 / LARGEST_PRECISE
        && most < least * MOST_DISTORTION
        && most < LARGEST_PRECISE
        && e.abs().max(f.abs()) < LARGEST_NUMBER
}
