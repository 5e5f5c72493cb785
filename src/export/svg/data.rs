//! Numbers and path data, to a hundredth of a pixel.

use crate::scene::{Path, Point, Segment};

/// By hand, because formatting floats would be most of the time taken by a large picture.
fn push_number(text: &mut String, value: f64) {
    let hundredths = (value.abs() * 100.0 + 0.5) as u64;
    if value < 0.0 && hundredths > 0 {
        text.push('-');
    }
    push_digits(text, hundredths / 100);
    if !hundredths.is_multiple_of(100) {
        text.push('.');
        push_digits(text, hundredths / 10 % 10);
        if !hundredths.is_multiple_of(10) {
            push_digits(text, hundredths % 10);
        }
    }
}

fn push_digits(text: &mut String, whole: u64) {
    if whole >= 10 {
        push_digits(text, whole / 10);
    }
    text.push(char::from(b'0' + (whole % 10) as u8));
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
        let written = [0.0, -0.004, 12.0, 1.05, 1.5, -3.256, 99.999].map(super::number);
        assert_eq!(written, ["0", "0", "12", "1.05", "1.5", "-3.26", "100"]);
    }
}
