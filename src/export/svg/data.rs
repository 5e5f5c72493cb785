//! Numbers and path data, to a hundredth of a pixel.

use crate::scene::{Path, Point, Segment};

/// By hand and almost without branches, because this is most of the time a large picture takes.
fn push_number(text: &mut Vec<u8>, value: f64) {
    let hundredths = (value.abs() * 100.0 + 0.5) as i64;
    if value < 0.0 && hundredths > 0 {
        text.push(b'-');
    }
    let low = match hundredths {
        ..1_000_000 => hundredths as u32,
        _ => {
            text.extend((hundredths / 1_000_000).to_string().bytes());
            (hundredths % 1_000_000) as u32
        }
    };
    let two_digits = |number: u32| u64::from(TWO_DIGITS[number as usize % 100]);
    // The seven bytes `dddd.dd`, first in the lowest. `start` and `end` then trim zeros off them.
    let digits = two_digits(low / 10_000)
        | two_digits(low / 100) << 16
        | u64::from(b'.') << 32
        | two_digits(low) << 40;
    let start = [100_000, 10_000, 1000].into_iter().filter(|&power| hundredths < power).count();
    let end = 7 - usize::from(low.is_multiple_of(10)) - 2 * usize::from(low.is_multiple_of(100));
    // Writing too much and cutting it is faster than a copy of varying length.
    let length = text.len() + end - start;
    text.extend_from_slice(&(digits >> (8 * start)).to_le_bytes());
    text.truncate(length);
}

/// "00" to "99", with the first digit in the low byte.
const TWO_DIGITS: [u16; 100] = {
    let mut table = [0; 100];
    let mut number = 0;
    while number < 100 {
        table[number as usize] = u16::from_le_bytes([b'0' + number / 10, b'0' + number % 10]);
        number += 1;
    }
    table
};

#[inline]
pub fn push_command(text: &mut Vec<u8>, command: u8, points: &[Point]) {
    text.push(command);
    for (index, value) in points.iter().flat_map(|point| [point.x, point.y]).enumerate() {
        // A minus sign separates numbers by itself.
        if index > 0 && value > -0.01 {
            text.push(b' ');
        }
        push_number(text, value);
    }
}

fn ascii(text: Vec<u8>) -> String {
    String::from_utf8(text).unwrap_or_default()
}

pub fn number(value: f64) -> String {
    let mut text = Vec::new();
    push_number(&mut text, value);
    ascii(text)
}

pub fn pair(point: Point) -> String {
    format!("{} {}", number(point.x), number(point.y))
}

pub fn path_data(path: &Path) -> String {
    let mut text = Vec::with_capacity(path.len() * 16);
    for segment in path.segments() {
        match segment {
            Segment::Move(to) => push_command(&mut text, b'M', &[to]),
            Segment::Line(to) => push_command(&mut text, b'L', &[to]),
            Segment::Quadratic(control, to) => push_command(&mut text, b'Q', &[control, to]),
            Segment::Cubic(first, second, to) => {
                push_command(&mut text, b'C', &[first, second, to])
            }
            Segment::Close => text.push(b'Z'),
        }
    }
    ascii(text)
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_short_and_rounded() {
        let written = [0.0, -0.004, 12.0, 1.05, 1.5, -3.256, 99.999, 10_020.1].map(super::number);
        assert_eq!(written, ["0", "0", "12", "1.05", "1.5", "-3.26", "100", "10020.1"]);
    }
}
