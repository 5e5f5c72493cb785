//! A figure's caption, which may have Markdown's emphasis, code, links and maths. All else is text.

use pulldown_cmark::{Event, Options, Parser, Tag};

use crate::export::markup::escaped;

/// Deeper emphasis is passed over, so that no caption can overflow the stack.
const DEEPEST: usize = 8;

pub enum Phrase {
    Text(String),
    Code(String),
    Maths(String),
    Emphasis(Vec<Phrase>),
    Strong(Vec<Phrase>),
    Link(String, Vec<Phrase>),
}

pub fn parse(caption: &str) -> Vec<Phrase> {
    // After this mark no caption starts a list or a heading.
    const MARK: &str = ". ";
    let line = format!("{MARK}{}", caption.replace(['\r', '\n'], " "));
    // The first event opens the paragraph.
    let mut phrases = until_end(&mut Parser::new_ext(&line, Options::ENABLE_MATH).skip(1), 0);
    if let Some(Phrase::Text(first)) = phrases.first_mut() {
        first.drain(..MARK.len().min(first.len()));
    }
    phrases
}

fn until_end<'a>(events: &mut impl Iterator<Item = Event<'a>>, depth: usize) -> Vec<Phrase> {
    let mut phrases = Vec::new();
    let mut passed_over = 0;
    while let Some(event) = events.next() {
        let mut inside = || until_end(events, depth + 1);
        match event {
            Event::Start(_) if depth == DEEPEST => passed_over += 1,
            Event::Start(Tag::Emphasis) => phrases.push(Phrase::Emphasis(inside())),
            Event::Start(Tag::Strong) => phrases.push(Phrase::Strong(inside())),
            Event::Start(Tag::Link { dest_url, .. }) => {
                phrases.push(Phrase::Link(dest_url.into_string(), inside()))
            }
            Event::Start(_) => phrases.extend(inside()),
            Event::End(_) if passed_over > 0 => passed_over -= 1,
            Event::End(_) => break,
            Event::Code(code) => phrases.push(Phrase::Code(code.into_string())),
            Event::InlineMath(maths) | Event::DisplayMath(maths) => {
                phrases.push(Phrase::Maths(maths.into_string()))
            }
            Event::Text(text) | Event::InlineHtml(text) => {
                phrases.push(Phrase::Text(text.into_string()))
            }
            _ => {}
        }
    }
    phrases
}

pub fn to_html(phrases: &[Phrase]) -> String {
    let html = |phrase: &Phrase| match phrase {
        Phrase::Text(text) => escaped(text),
        Phrase::Code(code) => format!("<code>{}</code>", escaped(code)),
        Phrase::Maths(maths) => format!("${}$", escaped(maths)),
        Phrase::Emphasis(inside) => format!("<em>{}</em>", to_html(inside)),
        Phrase::Strong(inside) => format!("<strong>{}</strong>", to_html(inside)),
        Phrase::Link(address, inside) => {
            format!(r#"<a href="{}">{}</a>"#, escaped(address), to_html(inside))
        }
    };
    phrases.iter().map(html).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_phrases_are_markup() {
        for (caption, html) in [
            ("*a* **b** `<c>`", "<em>a</em> <strong>b</strong> <code>&lt;c&gt;</code>"),
            ("1. <b>x</b>\n\n# y", "1. &lt;b&gt;x&lt;/b&gt;  # y"),
            ("[a](#b) $c_1*d_2*e$", r##"<a href="#b">a</a> $c_1*d_2*e$"##),
            ("", ""),
        ] {
            assert_eq!(to_html(&parse(caption)), html);
        }
        let deep = format!("{0}a{0} b", "*".repeat(100_000));
        assert!(to_html(&parse(&deep)).ends_with("</strong> b"));
    }
}
