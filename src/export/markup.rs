//! Putting text into HTML and XML.

use std::io::{self, Write};

/// Replaces the characters that XML cannot carry even when escaped.
pub fn xml_safe(text: &str) -> String {
    let forbidden = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(forbidden, "\u{fffd}")
}

/// Safe as an element's text, and in an attribute in double quotes.
pub fn escaped(text: &str) -> String {
    svg::node::Text::new(xml_safe(text)).to_string().replace('"', "&quot;")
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
