//! The links of a page: which files it mentions, and the edits that keep a figure's link in step.

use std::collections::BTreeSet;
use std::ops::Range;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use pulldown_cmark::{Event, LinkType, Parser, Tag};

/// What would end a link's destination, or change its meaning.
const NOT_IN_LINKS: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'(')
    .add(b')')
    .add(b'<')
    .add(b'>')
    .add(b'%')
    .add(b'#')
    .add(b'?')
    .add(b'&')
    .add(b'\\')
    .add(b'"');

/// A stretch of the page, and what takes its place.
pub type Edit = (Range<usize>, String);

/// The link that comes straight after a block.
pub struct Adjacent {
    pub file: String,
    pub text: String,
    pub is_image: bool,
    start: usize,
    text_range: Range<usize>,
    file_range: Range<usize>,
}

/// The file that a destination names, without its fragment or query.
pub fn file_of(destination: &str) -> String {
    let path = destination.split(['#', '?']).next().unwrap_or_default();
    percent_decode_str(path.trim_start_matches("./")).decode_utf8_lossy().into_owned()
}

fn escaped(text: &str) -> String {
    let escape = |character: char| {
        "\\[]<>*_`&!~|$".contains(character).then_some('\\').into_iter().chain([character])
    };
    text.replace(['\r', '\n'], " ").chars().flat_map(escape).collect()
}

fn encoded(file: &str) -> String {
    utf8_percent_encode(file, NOT_IN_LINKS).to_string()
}

/// Each file that `prose` mentions, with whether it is shown. HTML and directives may do either.
pub fn mentions(prose: &str) -> BTreeSet<(String, bool)> {
    let extensions =
        pulldown_cmark::Options::ENABLE_TABLES | pulldown_cmark::Options::ENABLE_FOOTNOTES;
    let mut found = BTreeSet::new();
    let mut markup = String::new();
    for event in Parser::new_ext(prose, extensions) {
        match event {
            Event::Start(Tag::Image { dest_url, .. }) => found.extend([(file_of(&dest_url), true)]),
            Event::Start(Tag::Link { dest_url, .. }) => found.extend([(file_of(&dest_url), false)]),
            Event::Html(text) | Event::InlineHtml(text) => markup += &text,
            _ => {}
        }
    }
    let directives = prose.lines().filter(|line| {
        ["import ", ":::{", "{image}", "{figure}", "{{"].iter().any(|start| line.starts_with(start))
    });
    for text in directives.chain([markup.as_str()]) {
        let words = text
            .split(['"', '\''])
            .chain(text.split(|c: char| c.is_whitespace() || "=<>\"',".contains(c)));
        found
            .extend(words.flat_map(|word| [true, false].map(|is_shown| (file_of(word), is_shown))));
    }
    found
}

/// Where the file is written, without angle brackets, fragment, query or title. The parser gives
/// only what it means.
fn file_in_parentheses(line: &str, inside: Range<usize>) -> Range<usize> {
    let written = line[inside.clone()].trim_start();
    let (written, ends): (_, &[char]) = match written.strip_prefix('<') {
        Some(bracketed) => (bracketed, &['>', '#', '?']),
        None => (written, &[' ', '\t', '#', '?']),
    };
    let start = inside.end - written.len();
    start..start + written.find(ends).unwrap_or(written.len())
}

impl Adjacent {
    /// The link that starts the first line with any text after `offset`.
    pub fn after(page: &str, offset: usize) -> Option<Self> {
        let rest = page[offset..].trim_start_matches(|c: char| c.is_whitespace() || c == '>');
        let start = page.len() - rest.len();
        let line = rest.lines().next()?;
        // The first event opens the paragraph.
        let mut events = Parser::new(line).into_offset_iter().skip(1);
        let (Event::Start(tag), whole) = events.next()? else { return None };
        let (Tag::Image { link_type, dest_url, .. } | Tag::Link { link_type, dest_url, .. }) = tag
        else {
            return None;
        };
        if link_type != LinkType::Inline || whole.start != 0 {
            return None;
        }
        let is_image = line.starts_with('!');
        let mut text = String::new();
        let mut text_end = 1 + usize::from(is_image);
        for (event, range) in events.take_while(|(_, range)| *range != whole) {
            text_end = range.end;
            if let Event::Text(part) | Event::Code(part) = event {
                text += &part;
            }
        }
        let bracket = text_end + line[text_end..].find("](")?;
        let file = file_in_parentheses(line, bracket + "](".len()..whole.end - ")".len());
        let file_range = start + file.start..start + file.end;
        Some(Self {
            file: file_of(&dest_url),
            text,
            is_image,
            start,
            text_range: start + 1 + usize::from(is_image)..start + bracket,
            file_range,
        })
    }

    pub fn retitled(&self, text: &str) -> Option<Edit> {
        let words = |text: &str| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
        (words(&self.text) != words(text)).then(|| (self.text_range.clone(), escaped(text)))
    }

    pub fn redirected(&self, file: &str, is_image: bool) -> [Edit; 2] {
        let opening = if is_image { "![" } else { "[" };
        [
            (self.start..self.text_range.start, opening.to_owned()),
            (self.file_range.clone(), encoded(file)),
        ]
    }
}

/// Gives a link a paragraph of its own after `fence`, in the same list item or quote.
pub fn insertion(page: &str, fence: Range<usize>, text: &str, file: &str, is_image: bool) -> Edit {
    let (before, after) = page.split_at(fence.end);
    let ends = ["\r\n", "\n", "\r"];
    let line_end = ends
        .into_iter()
        .find(|end| after.starts_with(end))
        .or_else(|| ends.into_iter().find(|end| before.contains(end)));
    let line_end = line_end.unwrap_or("\n");
    // The indentation and quote marks before the fence.
    let prefix = page[fence.clone()].trim_end().trim_end_matches(['`', '~']);
    let blank = format!("{line_end}{}", prefix.trim_end());
    let next_line = after
        .get(line_end.len()..)
        .and_then(|rest| rest.split(['\r', '\n']).next())
        .unwrap_or_default();
    let gap = if next_line.trim_matches(['>', ' ', '\t']).is_empty() { "" } else { &blank };
    let bang = if is_image { "!" } else { "" };
    (
        fence.end..fence.end,
        format!("{blank}{line_end}{prefix}{bang}[{}]({}){gap}", escaped(text), encoded(file)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(page: &str, edits: impl IntoIterator<Item = Edit>) -> String {
        super::super::page::Page::new("a.md".as_ref(), page.to_owned())
            .edited(Vec::from_iter(edits))
    }

    #[test]
    fn redirecting_changes_only_the_file_and_the_kind_of_link() {
        for (page, wanted) in [
            ("\n![a](a.svg)", "\n[a](b%20c.pdf)"),
            ("\n> [`](`](  a.svg 'T') x", "\n> [`](`](  b%20c.pdf 'T') x"),
            ("![](<a b.svg#dark>)", "[](<b%20c.pdf#dark>)"),
            ("[*a*](a.svg?raw=1)", "[*a*](b%20c.pdf?raw=1)"),
        ] {
            let link = Adjacent::after(page, 0).unwrap();
            assert_eq!(edited(page, link.redirected("b c.pdf", false)), wanted);
        }
        for page in ["see ![a](a.svg)", "<https://example.org>", "# [a](a.svg)", "*a*", ""] {
            assert!(Adjacent::after(page, 0).is_none(), "{page}");
        }
    }

    #[test]
    fn new_text_is_escaped_and_the_same_words_are_left_alone() {
        let page = "\n![a  *b*](a.svg)";
        let link = Adjacent::after(page, 0).unwrap();
        assert_eq!(link.retitled("a b"), None);
        assert_eq!(edited(page, link.retitled("[x]\ny")), "\n![\\[x\\] y](a.svg)");
    }

    #[test]
    fn a_new_link_is_a_paragraph_in_the_blocks_container() {
        for (page, fence, wanted) in [
            ("```", 0..3, "```\n\n![a](a.svg)"),
            ("\r\n```", 2..5, "\r\n```\r\n\r\n![a](a.svg)"),
            ("> ```\n> x", 0..5, "> ```\n>\n> ![a](a.svg)\n>\n> x"),
            ("  ~~~\r\rx", 0..5, "  ~~~\r\r  ![a](a.svg)\r\rx"),
        ] {
            assert_eq!(edited(page, [insertion(page, fence, "a", "a.svg", true)]), wanted);
        }
    }

    #[test]
    fn html_and_directives_may_show_or_link_what_they_name() {
        let found =
            mentions("![](./a%20b.svg#x) [](c.pdf) `d.svg` <img src='e f.png'>\n\n{image} g.svg");
        let uses =
            |file: &str| [true, false].map(|is_shown| found.contains(&(file.into(), is_shown)));
        assert_eq!(
            ["a b.svg", "c.pdf", "d.svg"].map(uses),
            [[true, false], [false, true], [false; 2]]
        );
        assert_eq!(["e f.png", "g.svg"].map(uses), [[true; 2]; 2]);
    }
}
