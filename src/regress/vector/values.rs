//! The values that resvg and browsers read alike. resvg is the more lenient reader, so each grammar
//! here is narrower than both.

use std::str::FromStr;

use svgtypes::{Color, PathParser, Transform};

/// Beyond this, single precision makes renderers part ways.
const LARGEST_NUMBER: f64 = 1e7;

const ABSOLUTE_UNITS: [&str; 6] = ["px", "pt", "pc", "mm", "cm", "in"];

/// Words that name no font when they stand alone, or that resvg takes for one.
const CSS_WIDE_KEYWORDS: [&str; 6] =
    ["default", "inherit", "initial", "revert", "revert-layer", "unset"];

#[derive(Clone, Copy)]
pub enum Grammar {
    OneOf(&'static [&'static str]),
    /// A length or a percentage, of any sign.
    Coordinate,
    /// The same, and not negative.
    Extent,
    /// A length that is not negative. It is no percentage.
    Width,
    /// A length above 0. In CSS it has a unit.
    FontSize,
    /// A number from 0 to 1.
    Opacity,
    /// A number from 0 to 1, or a percentage.
    Offset,
    MiterLimit,
    Color,
    /// A colour, `none` or `url(#id)`.
    Paint,
    /// `none` or `url(#id)`.
    Clip,
    Dashes,
    PathData,
    Points,
    Transform,
    ViewBox,
    AspectRatio,
    FontFamily,
}

impl Grammar {
    pub fn accepts(self, value: &str, is_css: bool) -> bool {
        match self {
            Self::OneOf(keywords) => keywords.contains(&value),
            Self::Coordinate => length_or_percentage(value).is_some(),
            Self::Extent => length_or_percentage(value).is_some_and(|size| size >= 0.0),
            Self::Width => length(value).is_some_and(|size| size >= 0.0),
            Self::FontSize => {
                length(value).is_some_and(|size| size > 0.0) && !(is_css && number(value).is_some())
            }
            Self::Opacity => number(value).is_some_and(|share| (0.0..=1.0).contains(&share)),
            Self::Offset => Self::Opacity.accepts(value, is_css) || is_percentage(value),
            Self::MiterLimit => number(value).is_some_and(|limit| limit >= 1.0),
            Self::Color => is_color(value),
            Self::Paint => is_color(value) || Self::Clip.accepts(value, is_css),
            Self::Clip => value == "none" || is_local_address(value),
            Self::Dashes => {
                value == "none" || numbers(value).is_some_and(|all| all.iter().all(|&n| n > 0.0))
            }
            Self::PathData => {
                is_well_punctuated(value) && PathParser::from(value).all(|segment| segment.is_ok())
            }
            Self::Points => numbers(value).is_some_and(|all| all.len() >= 4 && all.len() % 2 == 0),
            Self::Transform => is_transform(value),
            Self::ViewBox => numbers(value).is_some_and(
                |all| matches!(all[..], [_, _, width, height] if width > 0.0 && height > 0.0),
            ),
            Self::AspectRatio => is_aspect_ratio(value),
            Self::FontFamily => value.split(',').all(|family| is_font_name(family.trim_ascii())),
        }
    }
}

fn number(text: &str) -> Option<f64> {
    // Rust also reads `5.`, `inf` and `nan`.
    let is_decimal = text.ends_with(|c: char| c.is_ascii_digit()) && is_well_punctuated(text);
    text.parse().ok().filter(|number: &f64| is_decimal && number.abs() < LARGEST_NUMBER)
}

fn numbers(list: &str) -> Option<Vec<f64>> {
    let words = list.split([',', ' ', '\t', '\n', '\r']).filter(|word| !word.is_empty());
    let all: Option<Vec<_>> = words.map(number).collect();
    all.filter(|all| !all.is_empty() && is_well_punctuated(list))
}

pub fn length(text: &str) -> Option<f64> {
    number(ABSOLUTE_UNITS.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(text))
}

fn length_or_percentage(text: &str) -> Option<f64> {
    text.strip_suffix('%').map_or_else(|| length(text), number)
}

fn is_percentage(text: &str) -> bool {
    text.strip_suffix('%').and_then(number).is_some_and(|share| (0.0..=100.0).contains(&share))
}

/// Browsers want a digit after each point, and a number on both sides of each comma.
fn is_well_punctuated(text: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    text.match_indices(['.', ',']).all(|(at, mark)| {
        let after = &text[at + 1..];
        match mark {
            "." => after.starts_with(is_digit),
            _ => {
                text[..at].trim_ascii_end().ends_with(is_digit)
                    && after.trim_ascii_start().starts_with(|c| is_digit(c) || "+-.".contains(c))
            }
        }
    })
}

fn is_color(value: &str) -> bool {
    let arguments = value.strip_prefix("rgba(").or(value.strip_prefix("rgb("));
    let Some(arguments) = arguments.and_then(|rest| rest.strip_suffix(')')) else {
        let is_one_word = value.trim_start_matches('#').chars().all(|c| c.is_ascii_alphanumeric());
        return value == "currentColor" || (is_one_word && Color::from_str(value).is_ok());
    };
    let arguments: Vec<_> = arguments.split(',').map(str::trim_ascii).collect();
    let channels = match arguments[..] {
        [red, green, blue] => [red, green, blue],
        [red, green, blue, alpha] if Grammar::Opacity.accepts(alpha, true) => [red, green, blue],
        _ => return false,
    };
    let is_understood = channels.iter().all(|channel| channel.parse::<u8>().is_ok())
        || channels.into_iter().all(is_percentage);
    is_understood && Color::from_str(value).is_ok()
}

/// Whether an id needs no escape, whether in an address or in CSS.
pub fn is_plain_id(id: &str) -> bool {
    !id.is_empty() && id.chars().all(|c| c.is_ascii_alphanumeric() || "-_.:".contains(c))
}

fn is_local_address(value: &str) -> bool {
    let address = value.strip_prefix("url(").and_then(|rest| rest.strip_suffix(')'));
    let unquoted = address.map(|address| in_quotes(address).unwrap_or(address));
    unquoted.and_then(|address| address.strip_prefix('#')).is_some_and(is_plain_id)
}

fn in_quotes(text: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
}

fn is_transform(value: &str) -> bool {
    let is_call = |(index, call): (usize, &str)| {
        let call = call.trim_ascii_start();
        let call = call.strip_prefix(',').filter(|_| index > 0).unwrap_or(call).trim_ascii_start();
        let Some((name, arguments)) = call.strip_suffix(')').and_then(|call| call.split_once('('))
        else {
            return false;
        };
        matches!(
            (name, numbers(arguments).map_or(0, |all| all.len())),
            ("matrix", 6)
                | ("translate" | "scale", 1 | 2)
                | ("rotate", 1 | 3)
                | ("skewX" | "skewY", 1)
        )
    };
    value.trim_ascii().split_inclusive(')').enumerate().all(is_call)
        && Transform::from_str(value).is_ok()
}

fn is_aspect_ratio(value: &str) -> bool {
    let alignment = value.strip_suffix(" meet").or(value.strip_suffix(" slice")).unwrap_or(value);
    let sides = alignment.strip_prefix('x').and_then(|rest| rest.split_once('Y'));
    let is_side = |side| ["Min", "Mid", "Max"].contains(&side);
    value == "none" || sides.is_some_and(|(x, y)| is_side(x) && is_side(y))
}

fn is_font_name(family: &str) -> bool {
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
            && !CSS_WIDE_KEYWORDS.contains(&word.to_ascii_lowercase().as_str())
    };
    // `serif` is a kind of font only alone and without quotes, which resvg does not heed.
    let is_generic = |word: &str| {
        ["serif", "sans-serif", "monospace", "cursive", "fantasy", "system-ui"]
            .contains(&word.to_ascii_lowercase().as_str())
    };
    match in_quotes(family) {
        Some(name) => !name.is_empty() && !name.contains(['"', '\'', '\\']) && !is_generic(name),
        None => match family.split_once(' ') {
            Some((first, _)) => !is_generic(first) && family.split(' ').all(is_word),
            None => is_word(family),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::Grammar;

    #[test]
    fn what_only_resvg_would_read_is_refused() {
        let cases = [
            (Grammar::Coordinate, ["-.5", "1e2", "3mm", "50%"], ["5.", "1em", "nan", "1 2"]),
            (
                Grammar::Color,
                ["#f008", "Red", "rgb(1, 2, 3)", "rgba(1%,2%,3%,.5)"],
                ["f00", "red x", "rgb(1,2%,3)", "rgb(1 2,3)"],
            ),
            (
                Grammar::PathData,
                ["", "M0,0 1-1z", "M.5.5h1", "M0 0, 1 1"],
                ["M0,0,L1 1", "M0 0h5.", "h5", "M0 0h5,"],
            ),
            (
                Grammar::Transform,
                ["", "scale(2)rotate(1 2,3)", "scale(2), skewX(1)", " scale( 2 ) "],
                ["scale(2),", "rotate(1 2)", "rotate(1deg)", "scale(2,)"],
            ),
            (
                Grammar::FontFamily,
                ["serif", "'A 1', serif", "A B", "a-b"],
                ["A 1", "'serif'", "serif B", "a,,b"],
            ),
        ];
        for (grammar, accepted, refused) in cases {
            accepted.iter().for_each(|value| assert!(grammar.accepts(value, false), "{value}"));
            refused.iter().for_each(|value| assert!(!grammar.accepts(value, false), "{value}"));
        }
    }
}
