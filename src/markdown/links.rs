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

impl Adjacent {
    /// The link that starts the first line with any text after `offset`.
    pub fn after(page: &str, offset: usize) -> Option<Self> {
        let rest = page[offset..].trim_start_matches(|c: char| c.is_whitespace() || c == '>');
        let start = page.len() - rest.len();
        let line = rest.lines().next()?;
        let mut events = Parser::new(line).into_offset_iter().skip(1);
        let (event, whole) = events.next()?;
        let (
            Event::Start(
                Tag::Image { link_type: LinkType::Inline, dest_url, .. }
                | Tag::Link { link_type: LinkType::Inline, dest_url, .. },
            ),
            0,
        ) = (event, whole.start)
        else {
            return None;
        };
        let is_image = line.starts_with('!');
        let mut text = String::new();
        let mut text_end = 1 + usize::from(is_image);
        for (event, range) in events.take_while(|(_, range)| *range != whole) {
            text_end = range.end;
            if let Event::Text(part) | Event::Code(part) = event {
                text += &part;
            }
        }
        let opening = text_end + line[text_end..].find("](")?;
        let written = line[opening + 2..whole.end - 1].trim_start();
        let from = whole.end - 1 - written.len();
        let bracketed = written.strip_prefix('<');
        let ends: &[char] =
            if bracketed.is_some() { &['>', '#', '?'] } else { &[' ', '\t', '#', '?'] };
        let (from, written) = bracketed.map_or((from, written), |inside| (from + 1, inside));
        let file_range = start + from..start + from + written.find(ends).unwrap_or(written.len());
        Some(Self {
            file: file_of(&dest_url),
            text,
            is_image,
            start,
            text_range: start + 1 + usize::from(is_image)..start + opening,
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
