//! The values that resvg and browsers read alike. Each grammar here accepts less than either of them does,
//! which matters most for resvg, the more lenient reader.

use std::str::FromStr;

use svgtypes::Color;

use super::numbers::{
    is_path_data, is_size, is_transform, length, length_or_percentage, number, numbers,
};

/// CSS keywords that are not font names when they stand alone, although resvg may take them for one.
const CSS_WIDE_KEYWORDS: [&str; 6] =
    ["default", "inherit", "initial", "revert", "revert-layer", "unset"];

#[derive(Clone, Copy)]
pub enum Grammar {
    OneOf(&'static [&'static str]),
    /// A length or a percentage, of any sign.
    Coordinate,
    /// A length or a percentage that is clearly above 0.
    Extent,
    /// A length that is 0 or clearly above 0. Percentages are not allowed.
    Width,
    /// A length that is clearly above 0.
    Radius,
    /// A length that is clearly above 0. In CSS it must have a unit.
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
            Self::Extent => length_or_percentage(value).is_some_and(is_size),
            Self::Width => length(value).is_some_and(|size| size == 0.0 || is_size(size)),
            Self::Radius => length(value).is_some_and(is_size),
            Self::FontSize => {
                length(value).is_some_and(is_size) && !(is_css && number(value).is_some())
            }
            Self::Opacity => number(value).is_some_and(|share| (0.0..=1.0).contains(&share)),
            Self::Offset => Self::Opacity.accepts(value, is_css) || is_percentage(value),
            Self::MiterLimit => number(value).is_some_and(|limit| limit >= 1.0),
            Self::Color => is_color(value),
            Self::Paint => is_color(value) || Self::Clip.accepts(value, is_css),
            Self::Clip => value == "none" || is_local_address(value),
            Self::Dashes => {
                value == "none" || numbers(value).is_some_and(|all| all.into_iter().all(is_size))
            }
            Self::PathData => is_path_data(value),
            Self::Points => numbers(value).is_some_and(|all| all.len() >= 4 && all.len() % 2 == 0),
            Self::Transform => is_transform(value),
            Self::ViewBox => numbers(value).is_some_and(
                |all| matches!(all[..], [_, _, width, height] if is_size(width) && is_size(height)),
            ),
            Self::AspectRatio => is_aspect_ratio(value),
            Self::FontFamily => value.split(',').all(|family| is_font_name(family.trim_ascii())),
        }
    }
}

/// Whether a character is white space other than the plain space, or takes no room. Renderers disagree on
/// which of these separate words, and on which are kept.
pub fn is_unusual_space(character: char) -> bool {
    character.is_whitespace() && character != ' '
        || character.is_control()
        || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// Whether a text's only white space is single spaces between words, so that no rule for keeping or
/// collapsing white space can change it.
pub fn is_single_spaced(text: &str) -> bool {
    text.is_empty() || !text.contains(is_unusual_space) && !text.split(' ').any(str::is_empty)
}

fn is_percentage(text: &str) -> bool {
    text.strip_suffix('%').and_then(number).is_some_and(|share| (0.0..=100.0).contains(&share))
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

/// Whether an id can be written without escapes, both in an address and in CSS. The Base64 characters are
/// allowed because R writes its ids in Base64.
pub fn is_plain_id(id: &str) -> bool {
    !id.is_empty() && id.chars().all(|c| c.is_ascii_alphanumeric() || "-_.:=+/".contains(c))
}

fn is_local_address(value: &str) -> bool {
    let address = value.strip_prefix("url(").and_then(|rest| rest.strip_suffix(')'));
    let unquoted = address.map(|address| in_quotes(address).unwrap_or(address));
    unquoted.and_then(|address| address.strip_prefix('#')).is_some_and(is_plain_id)
}

fn in_quotes(text: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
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
    // `serif` is a generic family only when it stands alone and has no quotes, but resvg ignores that rule.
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
