//! The comments that become headings: those that have a line to themselves.

use crate::source::{Source, Span};

/// A longer comment is cut, so that it does not push the code apart.
const MOST_LINES: usize = 12;

/// The text of a line that is only a comment.
fn comment_in(line: &str) -> Option<&str> {
    line.trim().strip_prefix("//").map(str::trim)
}

fn is_comment_or_blank(line: &&str) -> bool {
    line.trim().is_empty() || comment_in(line).is_some()
}

/// The comments on the lines just above `word`, if it starts its line. They lie after the offset `since`.
pub fn above(source: &Source, since: u32, word: Span) -> Vec<&str> {
    let between = source.text().get(since as usize..word.range().start).unwrap_or_default();
    // The first piece is the rest of an earlier line, and the last is the start of the word's own.
    let whole_lines = between.split_once('\n').and_then(|(_, rest)| rest.rsplit_once('\n'));
    let Some((lines, _)) = whole_lines.filter(|(_, start)| start.trim().is_empty()) else {
        return Vec::new();
    };
    let lines = lines.rsplit('\n').take_while(is_comment_or_blank);
    let mut comments = Vec::from_iter(lines.filter_map(comment_in));
    comments.reverse();
    comments
}

/// The comments before the first word of the text, and the offset of the line end before that word.
pub fn at_the_top(source: &Source) -> (Vec<&str>, u32) {
    let lines = source.lines().skip_while(|(start, line)| *start == 0 && line.starts_with("#!"));
    let top = Vec::from_iter(lines.take_while(|(_, line)| is_comment_or_blank(line)));
    let end = top.last().map_or(0, |(start, line)| start + line.len());
    (top.into_iter().filter_map(|(_, line)| comment_in(line)).collect(), end as u32)
}

/// The comments in lines of at most `columns` characters, without those that only silence a hint.
pub fn wrapped(comments: &[&str], columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for comment in comments.iter().filter(|comment| !comment.starts_with("no-hint")) {
        let mut rest = *comment;
        while !rest.is_empty() && lines.len() <= MOST_LINES {
            let full = rest.char_indices().nth(columns).map(|(end, _)| end);
            let end = full.map_or(rest.len(), |full| rest[..full].rfind(' ').unwrap_or(full));
            lines.push(rest[..end].to_owned());
            rest = rest[end..].trim_start();
        }
    }
    if lines.len() > MOST_LINES {
        lines.truncate(MOST_LINES);
        lines[MOST_LINES - 1] = "…".into();
    }
    lines
}
