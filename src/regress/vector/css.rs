//! Sorting CSS into what resvg applies and what it passes over.

use simplecss::{DeclarationTokenizer, Selector};

use super::vocabulary::is_drawn_property;

/// With comments removed and white space folded.
pub fn tidy(css: &str) -> String {
    let mut parts = css.split("/*");
    let first = parts.next().into_iter();
    let code: String =
        first.chain(parts.map(|part| part.split_once("*/").map_or("", |(_, rest)| rest))).collect();
    code.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Cuts after each of `ends` that is outside all brackets and quotes.
fn pieces<'a>(css: &'a str, ends: &'a [char]) -> impl Iterator<Item = &'a str> {
    let (mut depth, mut quote) = (0usize, None);
    let is_end = move |character: char| {
        match (quote, character) {
            (Some(open), _) => quote = Some(open).filter(|open| *open != character),
            (None, '"' | '\'') => quote = Some(character),
            (None, '{' | '(') => depth += 1,
            (None, '}' | ')') => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && quote.is_none() && ends.contains(&character)
    };
    css.split_inclusive(is_end).map(str::trim).filter(|piece| !matches!(*piece, "" | ";"))
}

/// Each name and value.
pub fn declarations(block: &str) -> impl Iterator<Item = (&str, &str)> {
    pieces(block, &[';']).map(|piece| {
        let (name, value) = piece.trim_end_matches(';').split_once(':').unwrap_or((piece, ""));
        (name.trim(), value.trim_end().trim_end_matches("!important").trim())
    })
}

/// The declarations that are not drawn. resvg stops at one that it cannot read, and loses the rest.
pub fn undrawn_declarations(block: &str) -> impl Iterator<Item = String> {
    let read = DeclarationTokenizer::from(block).count();
    let undrawn = declarations(block)
        .enumerate()
        .filter(move |(index, (name, value))| *index >= read || !is_drawn_property(name, value));
    undrawn.map(|(_, (name, value))| format!("{name}: {value}"))
}

/// Each rule as its prelude and its block.
pub fn rules(sheet: &str) -> impl Iterator<Item = (&str, &str)> {
    pieces(sheet, &['}', ';']).map(|rule| {
        let (prelude, block) = rule.split_once('{').unwrap_or((rule, ""));
        (prelude.trim(), block.strip_suffix('}').unwrap_or(block).trim())
    })
}

/// Pseudo-classes depend on a viewer, and resvg skips every at-rule.
pub fn is_applied(prelude: &str) -> bool {
    let is_plain = |selector: &str| {
        !selector.replace(":first-child", "").contains([':', '@'])
            && Selector::parse(selector.trim()).is_some()
    };
    prelude.split(',').all(is_plain)
}

/// What `url(…)` and `@import` name.
pub fn addresses(css: &str) -> impl Iterator<Item = &str> {
    let urls = css.split("url(").skip(1).filter_map(|rest| rest.split(')').next());
    let imports = css.split("@import ").skip(1).filter_map(|rest| rest.split(['"', '\'']).nth(1));
    urls.chain(imports).map(|address| address.trim_matches([' ', '"', '\'']))
}
