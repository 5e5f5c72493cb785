//! Numbers and path data, to a hundredth of a pixel.

use crate::scene::{Path, Point, Segment};

/// By hand and almost without branches, because this is most of the time a large picture takes.
fn push_number(text: &mut String, value: f64) {
    let hundredths = (value.abs() * 100.0 + 0.5) as u64;
    if value < 0.0 && hundredths > 0 {
        text.push('-');
    }
    let (whole, fraction) = (hundredths / 100, hundredths % 100);
    if whole >= 10_000 {
        text.push_str(&(whole / 10_000).to_string());
    }
    let digit = |number: u64| b'0' + (number % 10) as u8;
    let digits = [
        digit(whole / 1000),
        digit(whole / 100),
        digit(whole / 10),
        digit(whole),
        b'.',
        digit(fraction / 10),
        digit(fraction),
    ];
    let start = usize::from(whole < 1000) + usize::from(whole < 100) + usize::from(whole < 10);
    let end = 7 - usize::from(fraction.is_multiple_of(10)) - 2 * usize::from(fraction == 0);
    text.push_str(std::str::from_utf8(&digits[start..end]).unwrap_or_default());
}

pub fn push_command(text: &mut String, command: char, points: &[Point]) {
    text.push(command);
    for (index, value) in points.iter().flat_map(|point| [point.x, point.y]).enumerate() {
        // A minus sign separates numbers by itself.
        if index > 0 && value > -0.01 {
            text.push(' ');
        }
        push_number(text, value);
    }
}

pub fn number(value: f64) -> String {
    let mut text = String::new();
    push_number(&mut text, value);
    text
}

pub fn pair(point: Point) -> String {
    format!("{} {}", number(point.x), number(point.y))
}

pub fn path_data(path: &Path) -> String {
    let mut text = String::with_capacity(path.len() * 16);
    for segment in path.segments() {
        match segment {
            Segment::Move(to) => push_command(&mut text, 'M', &[to]),
            Segment::Line(to) => push_command(&mut text, 'L', &[to]),
            Segment::Quadratic(control, to) => push_command(&mut text, 'Q', &[control, to]),
            Segment::Cubic(first, second, to) => push_command(&mut text, 'C', &[first, second, to]),
            Segment::Close => text.push('Z'),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_short_and_rounded() {
        let written = [0.0, -0.004, 12.0, 1.05, 1.5, -3.256, 99.999, 10_020.1].map(super::number);
        assert_eq!(written, ["0", "0", "12", "1.05", "1.5", "-3.26", "100", "10020.1"]);
    }
}
