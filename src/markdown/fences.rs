//! Finding fenced blocks. Admonitions, tabs and directives nest Markdown in ways that CommonMark
//! reads as code or HTML, so this goes by lines and not through a CommonMark parser.
//!
//! The scan keeps a stack of *parents*: the earlier lines that the present one is indented under,
//! with the least indented first. They decide what four spaces before a fence mean:
//!
//! ````text
//! Some text              !!! note               - An item
//!
//!     ```pen                 ```pen                 ```pen
//!
//! indented code          a block                a block
//! ````

use std::ops::Range;

/// MyST directives and other fences whose content is not Markdown. That of any other directive is.
const LITERAL_DIRECTIVES: [&str; 9] = [
    "code",
    "code-block",
    "code-cell",
    "eval-rst",
    "literalinclude",
    "math",
    "mermaid",
    "raw",
    "sourcecode",
];

/// Lines that start with one of these hold text, not Markdown, up to the other.
const LITERAL_HTML: [(&str, &str); 5] = [
    ("<!--", "-->"),
    ("{/*", "*/}"),
    ("<pre", "</pre>"),
    ("<script", "</script>"),
    ("<textarea", "</textarea>"),
];

/// Lines that start with one of these hold the Markdown that is indented under them.
const CONTAINERS: [&str; 6] = ["!!!", "???", "===", "<", ":", "///"];

pub struct Block {
    pub info: String,
    pub info_line: Range<usize>,
    /// Where the opening fence starts, after any markers on its line.
    pub start: usize,
    /// The number of the opening fence's line, and how far the code is indented.
    pub first_line: usize,
    pub indent: usize,
    pub code: String,
    /// The closing fence's line, if there is one.
    pub closing_line: Option<Range<usize>>,
}

#[derive(Default)]
pub struct Fences {
    pub blocks: Vec<Block>,
    /// All else that is Markdown, without its indentation.
    pub prose: String,
}

#[derive(Clone)]
struct Line<'a> {
    range: Range<usize>,
    /// What follows the indentation, the quote marks and the markers of lists, definitions and footnotes.
    rest: &'a str,
    quotes: usize,
    /// The column of the first marker, or else of `rest`.
    indent: usize,
    /// The column of `rest`.
    column: usize,
    /// Whether it starts a definition or a footnote.
    is_definition: bool,
}

/// What follows the marker of a list item at the start of `text`.
fn after_list_marker(text: &str) -> Option<&str> {
    let digits = text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    // CommonMark allows up to nine digits in the number of a list item.
    let after = if (1..10).contains(&digits) {
        text[digits..].strip_prefix(['.', ')'])
    } else {
        text.strip_prefix(['-', '+', '*'])
    };
    after.filter(|after| after.starts_with([' ', '\t']))
}

/// The same for a definition. mdBook needs no space after the colon, and pandoc also takes a tilde.
fn after_definition_marker(text: &str) -> Option<&str> {
    let spaced = text.strip_prefix([':', '~']).filter(|after| after.starts_with([' ', '\t']));
    spaced.or(text.strip_prefix(':').filter(|after| after.starts_with(['`', '~'])))
}

/// The same for a footnote's `[^label]:`, with the spaces after it.
fn after_footnote_marker(text: &str) -> Option<&str> {
    let (_label, after) = text.strip_prefix("[^")?.split_once(']')?;
    Some(after.strip_prefix(':')?.trim_start_matches([' ', '\t']))
}

impl<'a> Line<'a> {
    fn new(text: &'a str, start: usize) -> Self {
        let text = text.trim_end_matches(['\r', '\n']);
        let mut rest = text;
        let mut quotes = 0;
        let mut column = 0;
        let mut indent = None;
        let mut is_definition = false;
        loop {
            if let Some(after) = after_footnote_marker(rest) {
                indent.get_or_insert(column);
                is_definition = true;
                rest = after;
                // A footnote's content is indented by four, however long its label is.
                column += 4;
                continue;
            }
            let definition = after_definition_marker(rest);
            is_definition |= definition.is_some();
            let length = match rest.bytes().next() {
                Some(b'>') => {
                    quotes += 1;
                    1
                }
                Some(b' ') => 1,
                Some(b'\t') => {
                    // To the next multiple of four, with the one that is added below.
                    column += 3 - column % 4;
                    1
                }
                _ => match definition.or_else(|| after_list_marker(rest)) {
                    Some(after) => {
                        indent.get_or_insert(column);
                        rest.len() - after.len()
                    }
                    None => break,
                },
            };
            rest = &rest[length..];
            column += length;
        }
        Self {
            range: start..start + text.len(),
            rest,
            quotes,
            indent: indent.unwrap_or(column),
            column,
            is_definition,
        }
    }

    /// The run of backticks or tildes, and the info string.
    fn fence(&self) -> Option<(&'a str, &'a str)> {
        let mark = self.rest.chars().next().filter(|mark| "`~".contains(*mark))?;
        let (run, info) =
            self.rest.split_at(self.rest.len() - self.rest.trim_start_matches(mark).len());
        // With a backtick after it, a run of backticks starts inline code.
        (run.len() >= 3 && !(mark == '`' && info.contains('`'))).then_some((run, info.trim()))
    }
}

/// A line that later ones may be indented under.
struct Parent {
    indent: usize,
    /// The column of its content, for a list item, a definition or a footnote.
    content: Option<usize>,
    /// Whether what is under it is Markdown, however far it is indented.
    is_container: bool,
}

/// MDX has no indented code.
pub fn scan(text: &str, is_mdx: bool) -> Fences {
    let mut lines = Vec::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        lines.push(Line::new(line, start));
        start += line.len();
    }
    let mut fences = Fences::default();
    let mut parents = Vec::<Parent>::new();
    let mut next = front_matter(text);
    // The fences of the directives that this line is inside.
    let mut directives: Vec<&str> = Vec::new();
    while let Some(line) = lines.get(next) {
        next += 1;
        if line.rest.is_empty() && line.indent == line.column {
            fences.prose.push('\n');
            continue;
        }
        parents.truncate(parents.partition_point(|parent| parent.indent < line.indent));
        // A line that is indented less than an item's content is outside that item.
        let mut margins = parents.iter().rev().filter_map(|parent| parent.content);
        let margin = margins.find(|margin| *margin <= line.indent).unwrap_or(0);
        let is_contained = is_mdx || parents.last().is_some_and(|parent| parent.is_container);
        // Each quote mark takes two columns, with its space.
        let is_indented = !is_contained && line.indent >= margin.max(2 * line.quotes) + 4;
        let follows_a_gap = fences.prose.is_empty() || fences.prose.ends_with("\n\n");
        // Indented code, which cannot interrupt a paragraph.
        if is_indented && (follows_a_gap || line.fence().is_some()) {
            continue;
        }
        let content = (line.column > line.indent).then_some(line.column);
        parents.push(Parent {
            indent: line.indent,
            content,
            is_container: line.is_definition
                || CONTAINERS.iter().any(|start| line.rest.starts_with(start)),
        });
        if let Some((_, end)) = LITERAL_HTML.iter().find(|(start, _)| line.rest.starts_with(start))
        {
            let length =
                lines[next - 1..].iter().take_while(|line| !line.rest.contains(end)).count();
            fences.prose.extend(
                lines[next - 1..].iter().take(length + 1).flat_map(|line| [line.rest, "\n"]),
            );
            next += length;
            continue;
        }
        match line.fence() {
            None => fences.prose.extend([line.rest, "\n"]),
            Some((run, "")) if directives.pop_if(|open| run.starts_with(*open)).is_some() => {}
            Some((run, info)) if holds_markdown(info) => directives.push(run),
            Some((run, info)) => {
                let (block, length) =
                    block(text, line, (run, info), content.unwrap_or(margin), &lines[next..]);
                fences.blocks.push(Block { first_line: next, ..block });
                fences.prose.push('\n');
                next += length;
            }
        }
    }
    fences
}

/// How many lines of YAML or TOML the page starts with.
fn front_matter(text: &str) -> usize {
    let mut lines = text.lines().map(str::trim_end).peekable();
    let Some(mark @ ("---" | "+++")) = lines.next() else { return 0 };
    // `---` is also a rule, so the next line has to look like a key or a comment.
    let is_data = lines.peek().is_some_and(|line| {
        line.contains([':', '=']) && !line.starts_with(['`', '~'])
            || line.starts_with('#') && !text.contains("```")
    });
    lines
        .position(|line| line == mark || line == "...")
        .filter(|_| is_data)
        .map_or(0, |inside| inside + 2)
}

fn holds_markdown(info: &str) -> bool {
    let directive = info.strip_prefix('{').and_then(|rest| Some(rest.split_once('}')?.0));
    let is_name = |name: &str| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || "-:".contains(c))
    };
    let is_prose = |name: &str| {
        is_name(name) && !LITERAL_DIRECTIVES.contains(&name) && !super::info::is_ours(name)
    };
    directive.is_some_and(is_prose) || info.split_whitespace().next() == Some("admonish")
}

/// The block that `opening` starts, and how many of the `later` lines belong to it.
fn block(
    text: &str,
    opening: &Line,
    (run, info): (&str, &str),
    margin: usize,
    later: &[Line],
) -> (Block, usize) {
    let indent = opening.column;
    let mut block = Block {
        info: info.to_owned(),
        info_line: opening.range.clone(),
        start: opening.range.end - opening.rest.len(),
        first_line: 0,
        indent,
        code: String::new(),
        closing_line: None,
    };
    for (index, line) in later.iter().enumerate() {
        let whole = &text[line.range.clone()];
        // A block also ends with the quote or the list item that it is in.
        let is_blank = whole.trim_matches([' ', '\t', '>']).is_empty();
        if line.quotes < opening.quotes || (!is_blank && line.indent < margin) {
            return (block, index);
        }
        let is_bare =
            line.quotes == opening.quotes && line.indent == line.column && line.column < indent + 4;
        if is_bare
            && line
                .fence()
                .is_some_and(|(closing, info)| closing.starts_with(run) && info.is_empty())
        {
            block.closing_line = Some(line.range.clone());
            return (block, index + 1);
        }
        let mut column = 0;
        let mut quotes = 0;
        let is_indentation = |character: char| {
            quotes += usize::from(character == '>');
            column += if character == '\t' { 4 - column % 4 } else { 1 };
            column <= indent && quotes <= opening.quotes && " \t>".contains(character)
        };
        block.code.extend([whole.trim_start_matches(is_indentation), "\n"]);
    }
    (block, later.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(text: &str) -> Vec<String> {
        scan(text, false).blocks.into_iter().map(|block| block.code).collect()
    }

    /// The same, by pulldown-cmark, with the containers that mdBook turns on.
    fn commonmark_codes(text: &str) -> Vec<String> {
        use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};
        let mut events =
            Parser::new_ext(text, Options::ENABLE_DEFINITION_LIST | Options::ENABLE_FOOTNOTES);
        let mut codes = Vec::new();
        while let Some(event) = events.next() {
            if let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) = event {
                let parts = events.by_ref().map_while(|event| match event {
                    Event::Text(part) => Some(part.into_string()),
                    _ => None,
                });
                codes.push(parts.collect());
            }
        }
        codes
    }

    #[test]
    fn plain_markdown_has_the_blocks_that_a_commonmark_parser_finds() {
        let blocks = [
            "```\na\n\n  b\n```",
            "````\n```\n~~~~\n`````",
            "~~~ a`b\n~~~ c\n    ~~~\n   ~~~",
            "``` a`b\nc",
            "``\na\n``",
            "```\n- ```\n> ```\n```",
            "   ```\n    a\n b\n   ```",
            "    ```\n    a\n    ```",
            "```\nnever closed",
        ];
        let containers = [
            ("", ""),
            ("> ", "> "),
            ("> > ", "> > "),
            ("- ", "  "),
            ("12) ", "    "),
            ("-\t", "\t"),
        ];
        for (first, later) in containers {
            for block in blocks {
                let inside = format!("text\n\n{block}").replace('\n', &format!("\n{later}"));
                let page = format!("{first}{inside}\nend\n\n~~~\nlast\n~~~\n");
                assert_eq!(codes(&page), commonmark_codes(&page), "{page}");
            }
        }
    }

    #[test]
    fn a_fence_may_open_on_the_line_of_any_markers_or_under_them() {
        let markers = [
            ("", ""),
            ("> ", "> "),
            ("- ", "  "),
            ("12) ", "    "),
            ("term\n: ", "  "),
            ("term\n\n:   ", "    "),
            ("term\n: one\n: ", "  "),
            ("[^1]: ", "    "),
            ("[^a~long-label]:", "    "),
        ];
        let blocks =
            ["```sh\nls\n```", "~~~\n: ~~~\n[^1]: ~~~\n\n :1\n~~~", "a\n```\nb\n```", "```\nopen"];
        let inside = |(first, later): (&str, &str), text: &str| {
            format!("{first}{}", text.replace('\n', &format!("\n{later}")))
        };
        for outer in markers {
            // One footnote cannot hold another.
            for inner in markers
                .into_iter()
                .filter(|(first, _)| !first.starts_with('[') || !outer.0.starts_with('['))
            {
                for block in blocks {
                    for after in ["\n```\nlast\n```\n", "\n\nend\n\n```\nlast\n```\n"] {
                        let page = inside(outer, &inside(inner, block)) + after;
                        assert_eq!(codes(&page), commonmark_codes(&page), "{page}");
                    }
                }
            }
        }
        for page in [
            "a\n:```\n b\n ```\n",
            "[^1]: a\n\n  ```\n  b\n  ```\n",
            "12) a\n\n  ```\n  b\n  ```\n",
        ] {
            let page = format!("{page}\n```\nlast\n```\n");
            assert_eq!(codes(&page), ["b\n", "last\n"], "{page}");
            assert_eq!(codes(&page), commonmark_codes(&page), "{page}");
        }
    }

    #[test]
    fn a_block_knows_its_place() {
        let text = "a\r\n\r\n- ~~~pen x\r\n  :1\r\n  ~~~\r\n";
        let block = &scan(text, false).blocks[0];
        assert_eq!((block.first_line, block.indent, block.info.as_str()), (3, 2, "pen x"));
        assert_eq!(&text[block.info_line.clone()], "- ~~~pen x");
        assert_eq!(&text[block.closing_line.clone().unwrap()], "  ~~~");
    }

    #[test]
    fn containers_and_directives_hold_blocks_unless_they_are_literal() {
        let indented = "\n\n    ```\n    a\n    ```\n";
        assert_eq!(codes(&format!("!!! note{indented}")), ["a\n"]);
        assert_eq!(scan(indented, true).blocks.len(), 1);
        assert_eq!(codes("````{note}\n```\na\n```\n````\n```\nb\n```\n"), ["a\n", "b\n"]);
        assert_eq!(codes("````{math}\n```\n````\n"), ["```\n"]);
        assert_eq!(codes("<!--\n```\n-->\n```\nb\n```\n"), ["b\n"]);
    }

    #[test]
    fn front_matter_is_told_from_a_rule() {
        assert_eq!(front_matter("---\na: 1\n...\ntext"), 3);
        assert_eq!(front_matter("+++\n# why\na = 1\n+++\n"), 4);
        for page in ["---\ntext\n---", "---\na: 1", "---\n```a=1\n---", "---\n# Title\n```\n---"] {
            assert_eq!(front_matter(page), 0, "{page}");
        }
    }
}
