//! Putting text into HTML and XML.

use std::io::{self, Write};

/// Replaces the characters that XML cannot carry even when escaped.
pub fn xml_safe(text: &str) -> String {
    let forbidden = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(forbidden, "\u{fffd}")
}

/// Safe as an element's text, and in an attribute in double quotes.
pub fn escaped(text: &str) -> String {
    let mut markup = String::new();
    push_escaped(&mut markup, &xml_safe(text), b"&<>\"");
    markup
}

/// Writes each of `special` as an entity. XML has one for each of `&<>"'`.
#[inline]
pub fn push_escaped<const N: usize>(markup: &mut String, text: &str, special: &[u8; N]) {
    // Without branches, this test is vectorised. Nearly all text passes it.
    let is_special = |byte: u8| special.iter().fold(false, |found, own| found | (*own == byte));
    if !text.bytes().fold(false, |found, byte| found | is_special(byte)) {
        return markup.push_str(text);
    }
    for character in text.chars() {
        match u8::try_from(character).ok().filter(|byte| is_special(*byte)) {
            Some(b'&') => markup.push_str("&amp;"),
            Some(b'<') => markup.push_str("&lt;"),
            Some(b'>') => markup.push_str("&gt;"),
            Some(b'"') => markup.push_str("&quot;"),
            Some(b'\'') => markup.push_str("&apos;"),
            _ => markup.push(character),
        }
    }
}

/// Writes `template` with each `{{name}}` replaced. Values are not searched for more names.
pub fn fill(template: &str, values: &[(&str, &str)], out: &mut dyn Write) -> io::Result<()> {
    for (index, part) in template.split("{{").enumerate() {
        let (name, rest) = part.split_once("}}").filter(|_| index > 0).unwrap_or(("", part));
        let value = values.iter().find(|(known, _)| *known == name).map_or("", |(_, value)| value);
        write!(out, "{value}{rest}")?;
    }
    Ok(())
}
