//! Whether a stored figure, which any release may have written, is the one that is drawn today.

use std::borrow::Cow;

use super::XLINK;

const ROLE: &str = r#" role="img""#;

/// Whether `stored` differs from `drawn` in nothing but its line ends, its blank lines, the ids of
/// its clips, and the spelling of the releases that did not keep to SVG 1.1.
pub fn are_alike(stored: &str, drawn: &str) -> bool {
    let is_svg_2 =
        stored.lines().next().is_some_and(|root| root.starts_with("<svg ") && root.contains(ROLE));
    let respelled = |line| is_svg_2.then(|| as_svg_1_1(line)).flatten();
    essence(stored)
        .map(|line| respelled(line).map_or(Cow::from(line), Cow::from))
        .eq(essence(drawn))
}

fn essence(text: &str) -> impl Iterator<Item = &str> {
    let has_clip =
        |line: &str| line.starts_with("<clipPath id=") || line.starts_with("<g clip-path=");
    let lines = text.lines().filter(|line| line.len() < 1000 || !line.trim().is_empty());
    lines.map(move |line| if has_clip(line) { &line[..line.find('=').unwrap_or(0)] } else { line })
}

/// Today's spelling of a line that 0.1.2 or an earlier release wrote, or `None` if it is the same.
/// A user's text has its `<` escaped, so a line that starts with one is a tag.
fn as_svg_1_1(line: &str) -> Option<String> {
    if let Some(rules) = line.strip_prefix("<style>") {
        return Some(format!(r#"<style type="text/css">{rules}"#));
    }
    if line.starts_with("<svg ") {
        return Some(format!(
            r#"{} xmlns:xlink="{XLINK}">"#,
            line.strip_suffix('>')?.replace(ROLE, "")
        ));
    }
    // Attributes are in alphabetical order, which puts `xlink:href` last.
    let attributes = line.strip_prefix("<use")?.strip_suffix("/>")?;
    let (before, rest) = attributes.split_once(r#" href=""#)?;
    let (address, after) = rest.split_once('"')?;
    Some(format!(r#"<use{before}{after} xlink:href="{address}"/>"#))
}
