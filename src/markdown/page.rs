//! A Markdown page: its fenced blocks, and adding links without touching any other byte.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use crate::files::read_file;
use crate::source::{Encoding, Problem, Source, Span};
use crate::{Diagnostic, Error, Options};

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

pub struct Page {
    pub path: PathBuf,
    encoding: Encoding,
    /// Exactly as saved.
    text: String,
    /// The same offsets, less a byte-order mark, with each lone CR as LF for the parser.
    parsed: String,
}

pub struct Block {
    pub info: String,
    pub info_line: Range<usize>,
    /// The number of the opening fence's line, and how far the code is indented.
    pub first_line: usize,
    pub indent: usize,
    pub code: String,
    /// The closing fence's line, if there is one.
    pub closing_line: Option<Range<usize>>,
}

pub struct Link {
    pub destination: String,
    pub text: String,
    pub is_image: bool,
    pub after_line: Range<usize>,
}

impl Page {
    pub fn read(path: &Path, options: &Options) -> Result<Self, Error> {
        let bytes = read_file(path, options)?;
        let encoding = Encoding::detect(&bytes);
        let text = encoding.decode(&path.display().to_string(), &bytes).map_err(Error::Invalid)?;
        let lines =
            text.trim_start_matches('\u{feff}').split("\r\n").map(|line| line.replace('\r', "\n"));
        Ok(Self {
            path: path.to_owned(),
            encoding,
            parsed: lines.collect::<Vec<_>>().join("\r\n"),
            text,
        })
    }

    fn events(&self) -> impl Iterator<Item = (Event<'_>, Range<usize>)> {
        let extensions =
            pulldown_cmark::Options::ENABLE_TABLES | pulldown_cmark::Options::ENABLE_FOOTNOTES;
        Parser::new_ext(&self.parsed, extensions).into_offset_iter()
    }

    /// Without its line end.
    fn line_around(&self, offset: usize) -> Range<usize> {
        let start = self.parsed[..offset].rfind('\n').map_or(0, |at| at + 1);
        start
            ..self.parsed[start..]
                .find(['\r', '\n'])
                .map_or(self.parsed.len(), |length| start + length)
    }

    pub fn blocks(&self) -> Vec<Block> {
        let (mut blocks, mut open) = (Vec::new(), None);
        let (mut counted_to, mut line, mut code_end) = (0, 1, 0);
        for (event, range) in self.events() {
            match (event, &mut open) {
                (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) => {
                    line += self.parsed
                        [std::mem::replace(&mut counted_to, range.start)..range.start]
                        .matches('\n')
                        .count();
                    let info_line = self.line_around(range.start);
                    code_end = info_line.end;
                    let indent = self.parsed[info_line.start..range.start].chars().count();
                    open = Some(Block {
                        info: info.into_string(),
                        info_line,
                        first_line: line,
                        indent,
                        code: String::new(),
                        closing_line: None,
                    });
                }
                (Event::Text(text), Some(block)) => {
                    block.code += &text;
                    code_end = range.end;
                }
                (Event::End(TagEnd::CodeBlock), Some(block)) => {
                    let rest = self.parsed.get(code_end..range.end).unwrap_or_default();
                    block.closing_line =
                        rest.rfind(['`', '~']).map(|at| self.line_around(code_end + at));
                    blocks.extend(open.take());
                }
                _ => {}
            }
        }
        blocks
    }

    pub fn error(&self, problem: Problem, line: Range<usize>) -> Error {
        let (source, span) = self.excerpt(line);
        Error::in_source(&problem.at(span), &source)
    }

    pub fn warning(&self, problem: Problem, line: Range<usize>) -> Diagnostic {
        let (source, span) = self.excerpt(line);
        problem.at(span).locate(&source)
    }

    /// One line as a source that knows its place in the page.
    fn excerpt(&self, line: Range<usize>) -> (Source, Span) {
        let above = self.parsed[..line.start].matches('\n').count();
        let source = Source::new(&self.path.display().to_string(), &self.parsed[line]);
        let span = Span::new(0, source.text().len());
        (source.embedded("", above, 0), span)
    }

    /// The page's bytes with the links that it lacks, or `None` if it lacks none.
    pub fn with_links<'a>(&self, links: impl Iterator<Item = &'a Link>) -> Option<Vec<u8>> {
        let plain = |destination: &str| {
            percent_decode_str(destination.trim_start_matches("./"))
                .decode_utf8_lossy()
                .into_owned()
        };
        let (mut present, mut html) = (BTreeSet::new(), String::new());
        for (event, _) in self.events() {
            match event {
                Event::Start(Tag::Image { dest_url, .. }) => {
                    present.extend([(true, plain(&dest_url))])
                }
                Event::Start(Tag::Link { dest_url, .. }) => {
                    present.extend([(false, plain(&dest_url))])
                }
                Event::Html(text) | Event::InlineHtml(text) => html += &text,
                _ => {}
            }
        }
        let in_html: BTreeSet<_> = html.split(['"', '\'']).map(plain).collect();
        let mark = self.text.len() - self.parsed.len();
        let (mut text, mut copied) = (String::new(), 0);
        for link in links {
            let name = link.destination.trim_start_matches("./").to_owned();
            if !in_html.contains(&name) && !present.contains(&(link.is_image, name)) {
                let end = mark + link.after_line.end;
                text += &self.text[std::mem::replace(&mut copied, end)..end];
                text += &self.insertion(link, end);
            }
        }
        (copied > 0).then(|| self.encoding.encode(&(text + &self.text[copied..])))
    }

    /// What goes in at `offset`, the end of the closing fence, to give the link a paragraph of its
    /// own in the same list item or quote.
    fn insertion(&self, link: &Link, offset: usize) -> String {
        let (before, after) = self.text.split_at(offset);
        let ends = ["\r\n", "\n", "\r"];
        let line_end = ends
            .into_iter()
            .find(|end| after.starts_with(end))
            .or_else(|| ends.into_iter().find(|end| before.contains(end)));
        let line_end = line_end.unwrap_or("\n");
        let prefix = self.parsed[link.after_line.clone()].trim_end().trim_end_matches(['`', '~']);
        let blank = format!("{line_end}{}", prefix.trim_end());
        let next_line = after
            .get(line_end.len()..)
            .and_then(|rest| rest.split(['\r', '\n']).next())
            .unwrap_or_default();
        let gap = if next_line.trim_matches(['>', ' ', '\t']).is_empty() { "" } else { &blank };

        let escape = |character: char| {
            "\\[]<>*_`&!~|$".contains(character).then_some('\\').into_iter().chain([character])
        };
        let text: String = link.text.replace(['\r', '\n'], " ").chars().flat_map(escape).collect();
        let (bang, destination) = (
            if link.is_image { "!" } else { "" },
            utf8_percent_encode(&link.destination, NOT_IN_LINKS),
        );
        format!("{blank}{line_end}{prefix}{bang}[{text}]({destination}){gap}")
    }
}
