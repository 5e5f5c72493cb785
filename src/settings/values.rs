//! Reading option values. An error says what would be right.

use std::ops::RangeInclusive;

use crate::picture::{ColorBy, Event, ExactColor, Highlight, Recolor, Selector, View};
use crate::scene::{Mosaic, Role, Theme};
use crate::source::words::quoted;
use crate::tiling::{Coordinate, Tile};

/// The error completes the help "give …".
pub type Parsed<T> = Result<T, String>;

/// A switch that is only named has the empty value.
pub fn switch(text: &str) -> Parsed<bool> {
    match text {
        "" | "true" => Ok(true),
        "false" => Ok(false),
        _ => Err("true or false".into()),
    }
}

pub fn count(text: &str) -> Parsed<u64> {
    let digits = text.replace('_', "");
    let scientific = || {
        digits
            .parse()
            .ok()
            .filter(|n: &f64| *n >= 0.0 && *n < 1e19 && n.fract() == 0.0)
            .map(|n| n as u64)
    };
    digits
        .parse()
        .ok()
        .or_else(scientific)
        .ok_or_else(|| "a whole number, such as 5000 or 1e9".into())
}

pub fn count_in(text: &str, least: u32, most: u32) -> Parsed<u32> {
    let number = count(text).ok().filter(|number| (least.into()..=most.into()).contains(number));
    number
        .map(|number| number as u32)
        .ok_or_else(|| format!("a whole number from {least} to {most}"))
}

pub fn number(text: &str) -> Parsed<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| "a number".into())
}

pub fn positive(text: &str) -> Parsed<f64> {
    number(text).ok().filter(|number| *number >= 1e-9).ok_or_else(|| "a number above 0".into())
}

pub fn not_negative(text: &str) -> Parsed<f64> {
    number(text).ok().filter(|number| *number >= 0.0).ok_or_else(|| "a number, 0 or more".into())
}

/// From 0 to 1, or a percentage.
pub fn share(text: &str) -> Parsed<f64> {
    let share = text
        .strip_suffix('%')
        .map_or_else(|| number(text), |percent| number(percent).map(|percent| percent / 100.0));
    share
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or_else(|| "a share from 0 to 1, or a percentage such as 2%".into())
}

pub fn byte_size(text: &str) -> Parsed<u64> {
    let lower = text.to_ascii_lowercase();
    let bare = lower.trim_end_matches("ib").trim_end_matches('b');
    let units = [('k', 10), ('m', 20), ('g', 30), ('t', 40)];
    let with_unit =
        units.into_iter().find_map(|(unit, shift)| Some((bare.strip_suffix(unit)?, shift)));
    let (amount, shift) = with_unit.unwrap_or((bare, 0));
    let size = not_negative(amount).map(|amount| (amount * (1u64 << shift) as f64) as u64);
    size.map_err(|_| "a size, such as 500M or 4GiB".into())
}

pub fn dimensions(text: &str) -> Parsed<(u32, u32)> {
    let side = |text| count_in(text, 1, u32::MAX).ok();
    let both = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some((side(width)?, side(height)?)));
    both.ok_or_else(|| "a width and a height in pixels, such as 800x600".into())
}

pub fn region(text: &str) -> Parsed<[u32; 4]> {
    let read = || {
        let [x, y, size] = text.split(',').map(str::trim).collect::<Vec<_>>()[..] else {
            return None;
        };
        let [x, y] = [x, y].map(|along| count_in(along, 0, u32::MAX).ok());
        let (width, height) = dimensions(size).ok()?;
        Some([x?, y?, width, height])
    };
    read().ok_or_else(|| "a corner and a size in pixels, such as 10,20,300x40".into())
}

pub fn step_range(text: &str) -> Parsed<(u64, Option<u64>)> {
    let end = |text: &str| if text.is_empty() { Some(None) } else { count(text).ok().map(Some) };
    let range = text
        .split_once("..")
        .and_then(|(first, last)| Some((end(first)?.unwrap_or(0), end(last)?)));
    let in_order = range.filter(|(first, last)| last.is_none_or(|last| *first < last));
    in_order.ok_or_else(|| "a rising range of steps, such as 100..500, 100.. or ..500".into())
}

pub fn numbers(text: &str) -> Parsed<Vec<f64>> {
    text.split_terminator(',')
        .map(number)
        .collect::<Parsed<_>>()
        .map_err(|_| "numbers with commas between, such as 3,0.5".into())
}

pub fn speed(text: &str) -> Parsed<f64> {
    number(text)
        .ok()
        .filter(|speed| (0.001..=1000.0).contains(speed))
        .ok_or_else(|| "a number from 0.001 to 1000".into())
}

pub fn is_revised(text: &str) -> Parsed<bool> {
    ["0.17", "2024"].contains(&text).then_some(text == "2024").ok_or_else(|| "0.17 or 2024".into())
}

pub fn is_minus_one(text: &str) -> Parsed<bool> {
    number(text)
        .ok()
        .filter(|sign| sign.abs() == 1.0)
        .map(|sign| sign < 0.0)
        .ok_or_else(|| "1 or -1".into())
}

pub const MOST_SIDES: u32 = 1000;

pub fn side_counts(text: &str) -> Parsed<RangeInclusive<u32>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let first = count_in(first, 3, MOST_SIDES)?;
    let range = first..=count_in(last, 3, MOST_SIDES)?;
    if range.is_empty() { Err("the smaller count first, such as 3..8".into()) } else { Ok(range) }
}

pub fn assignment(text: &str) -> Parsed<(String, String)> {
    let parts =
        text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned()));
    parts.ok_or_else(|| "a name and a value, such as angle=30".into())
}

pub fn theme(text: &str) -> Parsed<Theme> {
    match text.to_ascii_lowercase().as_str() {
        "light" => Ok(Theme::Light),
        "dark" => Ok(Theme::Dark),
        "print" => Ok(Theme::Print),
        "auto" => Ok(Theme::Auto),
        _ => Err("light, dark, print or auto".into()),
    }
}

pub fn recolor(text: &str) -> Parsed<Recolor> {
    let (name, value) = assignment(text).map_err(|_| "a role and a colour, such as paper=#fff")?;
    let name = name.to_ascii_lowercase().replace("gray", "grey");
    let (only_in_dark, name) = match name.split_once('.') {
        Some((theme @ ("light" | "dark"), name)) => (Some(theme == "dark"), name),
        _ => (None, name.as_str()),
    };
    let Some((_, role)) = Role::NAMED.into_iter().find(|(known, _)| *known == name) else {
        return Err(format!("one of the roles {}", Role::NAMED.map(|(name, _)| name).join(", ")));
    };
    Ok(Recolor { role, rgb: opaque_color(&value)?, only_in_dark })
}

fn opaque_color(text: &str) -> Parsed<[u8; 3]> {
    match text.parse() {
        Ok(svgtypes::Color { red, green, blue, alpha: u8::MAX }) => Ok([red, green, blue]),
        _ => Err("an opaque colour, such as #1a73e8, rgb(26,115,232) or navy".into()),
    }
}

pub fn exact_color(text: &str) -> Parsed<ExactColor> {
    match text.trim().eq_ignore_ascii_case("none") {
        true => Ok(None),
        false => opaque_color(text.trim()).map(Some).map_err(|wanted| format!("none, or {wanted}")),
    }
}

pub fn fills(text: &str) -> Parsed<Vec<ExactColor>> {
    // The commas in `rgb(26,115,232)` do not end a colour.
    let mut is_in_brackets = false;
    let entries = text.split(|character| {
        is_in_brackets = character == '(' || is_in_brackets && character != ')';
        character == ',' && !is_in_brackets
    });
    let read = |(entry, number): (&str, u32)| {
        let blame = |wanted| format!("{wanted}; entry {number}, {}, is neither", quoted(entry));
        exact_color(entry).map_err(|wanted| if entry == text { wanted } else { blame(wanted) })
    };
    let fills = entries.zip(1..).map(read).collect::<Parsed<Vec<_>>>()?;
    match fills.len() <= Mosaic::MOST_FILLS {
        true => Ok(fills),
        false => Err("at most 10 colours, since a tile points in one of ten directions".into()),
    }
}

pub fn color_by(text: &str) -> Parsed<ColorBy> {
    let text = text.to_ascii_lowercase();
    let level = text.strip_prefix("supertile:").map(|level| count_in(level, 1, 64));
    match (text.as_str(), level) {
        ("shape", _) => Ok(ColorBy::Shape),
        ("orientation", _) => Ok(ColorBy::Orientation(0)),
        (_, Some(Ok(level))) => Ok(ColorBy::Orientation(level as usize)),
        _ => Err("shape, orientation, or supertile:N with a level from 1 to 64".into()),
    }
}

pub fn highlight(text: &str) -> Parsed<Highlight> {
    let (what, label) = text.split_once('=').unwrap_or((text, ""));
    let range = |text: &str| {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        // Either end may be left out, but not both.
        let end =
            |end: &str, open| if end.is_empty() && text.len() > 2 { Ok(open) } else { count(end) };
        Some(end(first, 1).ok()?..=end(last, u64::MAX).ok()?).filter(|range| !range.is_empty())
    };
    let selector = match what.trim().split_once(':').map(|(kind, which)| (kind, which.trim())) {
        Some(("line" | "lines", which)) => range(which).map(Selector::Lines),
        Some(("step" | "steps", which)) => range(which).map(Selector::Steps),
        Some(("loop", which)) => Some(Selector::Loop(which.to_ascii_uppercase())),
        Some(("macro", which)) => Some(Selector::Macro(which.trim_start_matches('@').to_owned())),
        Some(("fn", which)) => Some(Selector::Function(which.trim_start_matches('@').to_owned())),
        Some(("name", which)) => Some(Selector::Name(which.trim_start_matches('$').to_owned())),
        Some(("tile", which)) => Some(Selector::Tile(tile(which)?)),
        _ => None,
    };
    let selector = selector.ok_or(
        "line:3, line:3..5, steps:10..40, loop:B, macro:NAME, fn:NAME, name:NAME or tile:CAE, and perhaps =LABEL",
    )?;
    Ok(Highlight {
        selector,
        label: Some(label.trim().to_owned()).filter(|label| !label.is_empty()),
    })
}

/// The steps that are given by number, and the events whose steps the run has to tell.
pub fn moments(text: &str) -> Parsed<(Vec<u64>, Vec<Event>)> {
    let refuse =
        || "up to 64 steps with commas between, such as 0,40,80, or loop:B or write".to_owned();
    let (mut steps, mut events) = (Vec::new(), Vec::new());
    for word in text.split(',').map(str::trim) {
        let is_letter =
            |name: &&str| !name.is_empty() && name.bytes().all(|it| it.is_ascii_alphabetic());
        match word.strip_prefix("loop:").filter(is_letter) {
            Some(letter) => events.push(Event::Round(letter.to_ascii_uppercase())),
            None if word == "write" => events.push(Event::Write),
            None => steps.push(count(word).map_err(|_| refuse())?),
        }
    }
    let most_steps = steps.len() + events.len() * Event::MOST_STEPS;
    (most_steps <= 64).then_some((steps, events)).ok_or_else(refuse)
}

pub fn is_page(text: &str) -> Parsed<bool> {
    let word = text.to_ascii_lowercase();
    ["compact", "page"]
        .contains(&&*word)
        .then_some(word == "page")
        .ok_or_else(|| "compact or page".into())
}

pub fn view(text: &str) -> Parsed<View> {
    match text.to_ascii_lowercase().as_str() {
        "path" => Ok(View::Path),
        "logic" => Ok(View::Logic),
        "values" => Ok(View::Values),
        "page" => Ok(View::Page),
        _ => Err("path, logic, values or page".into()),
    }
}

pub fn tile(text: &str) -> Parsed<Tile> {
    let explain = |error: crate::tiling::CoordinateError| {
        format!("a coordinate. {}; {}", error.message, error.help)
    };
    Coordinate::parse(text.trim()).map(Tile::at).map_err(explain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_counts_and_ranges_are_read_as_people_write_them() {
        assert_eq!(
            ["512", "2k", "1.5M", "4GiB", "1GB"].map(byte_size),
            [512, 2048, 3 << 19, 4 << 30, 1 << 30].map(Ok)
        );
        assert_eq!(["1_000", "1e9"].map(count), [Ok(1000), Ok(1_000_000_000)]);
        assert_eq!(
            ["5..9", "5..", "..9"].map(step_range),
            [(5, Some(9)), (5, None), (0, Some(9))].map(Ok)
        );
        assert!(count("1.5").is_err() && count("-1").is_err() && step_range("9..5").is_err());
        assert!(positive("NaN").is_err() && positive("0").is_err() && dimensions("0x5").is_err());
    }
}
