//! What the word or glyph at an offset means.

use crate::lang::flow::Index;
use crate::lang::penrose::values::Stack;
use crate::lang::penrose::{decode_picture, parse_head};
use crate::lang::{Category, Highlights, Language, rivulet};
use crate::source::words::shorten;
use crate::source::{Source, Span};

/// Characters shown of a macro's definition.
const DEFINITION_ROOM: usize = 400;

pub struct Word {
    pub span: Span,
    /// Plain text. For a macro or a function it is the definition, which may have several lines.
    pub meaning: String,
    /// As [`stacks_around`](super::Insight::stacks_around) gives them.
    pub before: Option<Stack>,
    pub after: Option<Stack>,
}

/// The signs and words of a language, each with its meaning. Those of a level are its patterns'.
pub fn palette_of(language: Language) -> Vec<(String, &'static str)> {
    let language = if language == Language::Lua { Language::Patternizer } else { language };
    (language.description().palette)()
}

/// The coloured stretch that `offset` is in.
pub fn token_at(colors: &Highlights, offset: u32) -> Option<(Span, Category)> {
    let found = colors.get(colors.partition_point(|(span, _)| span.end <= offset));
    found.copied().filter(|(span, _)| span.contains(offset))
}

/// `index` is that of a flow text.
pub fn meaning_at(
    source: &Source,
    language: Language,
    colors: &Highlights,
    index: Option<&Index>,
    offset: u32,
    max_memory: u64,
) -> Option<(Span, String)> {
    let (span, category) =
        token_at(colors, offset).filter(|(_, category)| *category != Category::Comment)?;
    let text = source.slice(span);
    let palette = palette_of(language);
    let listed = |sign: &str| {
        palette.iter().find(|(own, _)| own == sign).map(|(_, meaning)| meaning.to_string())
    };
    let first = text.chars().next()?;
    let meaning = match (language, index) {
        (Language::Rivulet, _) => {
            let sign = source.text().get(offset as usize..)?.chars().next()?;
            let program = rivulet::parse(source, max_memory).ok();
            let statement = program.and_then(|program| program.statement_at(offset));
            let meaning = listed(&sign.to_string())?;
            let meaning = match statement {
                Some(statement) => format!("{meaning}\nits strand is a part of: {statement}"),
                None => meaning,
            };
            return Some((Span::of_char(offset as usize, sign), meaning));
        }
        (_, Some(index)) => of_flow(source, index, text).or_else(|| listed(text)).or_else(|| {
            // A string goes by its quote, and a slip in a macro's name by nothing.
            listed(&first.to_string())
        }),
        _ if category == Category::Placement => of_head(text),
        _ if language.is_placed_by_hand()
            && category == Category::Text
            && !"'\"`".contains(first) =>
        {
            Some(format!("character {} of Unicode, in a string", u32::from(decode_picture(first))))
        }
        // `h:._` goes by its prefix, `=abs` by its variable, and `list7[2]` by any other cell.
        _ => (listed(text).or_else(|| listed(&text[..=text.find(':')?])))
            .or_else(|| listed(&format!("${}", text.strip_prefix('=')?)))
            .or_else(|| listed("list1[0]").filter(|_| text.starts_with("list"))),
    };
    Some((span, meaning?))
}

/// For the words that no palette can list.
fn of_flow(source: &Source, index: &Index, word: &str) -> Option<String> {
    if let Some((_, definition)) = index.definitions(source).find(|(name, _)| *name == word) {
        return Some(shorten(definition.trim_end(), DEFINITION_ROOM));
    }
    let number = word
        .strip_prefix('@')
        .filter(|digits| digits.starts_with(|first: char| first.is_ascii_digit() || first == '-'));
    (number.map(|number| format!("push {number}")))
        .or_else(|| {
            Some(format!("push a copy of what is in the place {}", word.strip_prefix('$')?))
        })
        .or_else(|| {
            Some(format!("pop, and put the value in the place {}", word.strip_prefix("->")?))
        })
        .or_else(|| {
            let meaning = match word.strip_prefix('|')? {
                names if names.starts_with('[') => {
                    "pop an array, and push and name its first items"
                }
                names if names.contains("--") || names == "|" => {
                    "the function's parameters, and after -- its results"
                }
                _ => "name the top places; the last name is the top",
            };
            Some(meaning.into())
        })
}

/// The head of a line, with its colon.
fn of_head(head: &str) -> Option<String> {
    let (tile, side) = parse_head(head.strip_suffix(':')?, 0).ok()?;
    Some(format!(
        "the line's glyphs start on tile {}, heading {}",
        tile.coordinate.label(),
        format!("{side:?}").to_lowercase()
    ))
}
