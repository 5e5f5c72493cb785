//! Where the parts of an mdBook chapter came from.
//!
//! mdBook hands over a chapter with its `{{#include}}`s filled in, or not yet, and says neither.
//! So the chapter's file is expanded again here, noting where each piece comes from, and a block is
//! looked up by its text. Nothing that is read here goes into the book.

use std::path::{Path, PathBuf};

use super::fences::Block;
use super::page::Page;
use crate::files::read_file;
use crate::settings::Options;
use crate::source::{Diagnostic, Source};

/// As in mdBook.
const DEEPEST: usize = 10;

/// Files that include each other could otherwise be read without end.
const MOST_INCLUDES: usize = 10_000;

/// A line and a column in a file, both from 1.
#[derive(Clone)]
struct Place {
    file: PathBuf,
    line: usize,
    column: usize,
}

/// An include that stands in the chapter's own file.
pub struct Include {
    pub directive: String,
    pub line: usize,
    /// What it became, in the expanded text.
    range: std::ops::Range<usize>,
}

#[derive(Default)]
struct Expander {
    text: String,
    /// Each offset in the text at which a piece of one line starts, with that piece's place.
    pieces: Vec<(usize, Place)>,
    includes: Vec<Include>,
    files_read: usize,
}

pub struct Expansion {
    page: Page,
    pieces: Vec<(usize, Place)>,
    includes: Vec<Include>,
}

impl Expansion {
    /// Empty for a chapter that has no file.
    pub fn of(chapter: &Path, options: &Options) -> Self {
        let mut expander = Expander::default();
        expander.add_file(chapter, "", 0, options);
        let Expander { text, pieces, includes, .. } = expander;
        Self { page: Page::new(chapter, text), pieces, includes }
    }

    /// An include that is still to be filled in on `page`, and that would bring a `wanted` block or a
    /// part of one.
    pub fn pending(&self, page: &Page, wanted: impl Fn(&Block) -> bool) -> Option<&Include> {
        let is_missing = |block: &&Block| !page.blocks.iter().any(|other| are_alike(block, other));
        let mut missing = self.page.blocks.iter().filter(|block| wanted(block)).filter(is_missing);
        missing.find_map(|block| {
            let end = block.closing_line.as_ref().map_or(usize::MAX, |line| line.end);
            self.includes.iter().find(|include| {
                let overlaps =
                    include.range.start < end && block.info_line.start < include.range.end;
                overlaps && page.text.contains(&include.directive)
            })
        })
    }

    /// Moves a message about `block` from `page` to the file and line that its author sees.
    pub fn trace_back(&self, message: &mut Diagnostic, page: &Page, block: &Block) {
        let is_alike = |other: &&Block| are_alike(block, other);
        let earlier = page.blocks.iter().take_while(|other| other.first_line < block.first_line);
        let rank = earlier.filter(is_alike).count();
        let Some(twin) = self.page.blocks.iter().filter(is_alike).nth(rank) else { return };
        message.trace_back(&page.path.display().to_string(), |line, column| {
            let Place { file, line, column } =
                self.place((line + twin.first_line).checked_sub(block.first_line)?, column)?;
            Some((file.display().to_string(), line, column))
        });
    }

    fn place(&self, line: usize, column: usize) -> Option<Place> {
        let text = &self.page.text;
        let line_start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        let before = text[line_start..].chars().take(column - 1).take_while(|c| *c != '\n');
        let offset = line_start + before.map(char::len_utf8).sum::<usize>();
        let index = self.pieces.partition_point(|(start, _)| *start <= offset).checked_sub(1)?;
        let (start, place) = &self.pieces[index];
        Some(Place { column: place.column + text[*start..offset].chars().count(), ..place.clone() })
    }
}

fn are_alike(a: &Block, b: &Block) -> bool {
    a.info == b.info && a.code == b.code
}

impl Expander {
    /// Adds the lines that `selection` names, and says whether the file could be read.
    fn add_file(&mut self, file: &Path, selection: &str, depth: usize, options: &Options) -> bool {
        self.files_read += 1;
        let is_within_limits = depth <= DEEPEST
            && self.files_read <= MOST_INCLUDES
            && self.text.len() as u64 <= options.max_source_size;
        if !is_within_limits || !file.is_file() {
            return false;
        }
        // mdBook reads no other encoding.
        let Ok(Ok(text)) = read_file(file, options).map(String::from_utf8) else { return false };
        let source = Source::new("", &text);
        for (index, (line, text)) in selected(source.text(), selection).into_iter().enumerate() {
            if index > 0 {
                self.text.push('\n');
            }
            self.add_line(text, Place { file: file.to_owned(), line, column: 1 }, depth, options);
        }
        true
    }

    fn add_line(&mut self, mut rest: &str, mut place: Place, depth: usize, options: &Options) {
        self.pieces.push((self.text.len(), place.clone()));
        while let Some((before, directive, target)) = first_include(rest) {
            rest = &rest[before.len() + directive.len()..];
            place.column += before.chars().count() + directive.chars().count();
            let unescaped = before.strip_suffix('\\');
            self.text += unescaped.unwrap_or(before);
            let start = self.text.len();
            let (name, selection) = target.split_once(':').unwrap_or((target, ""));
            let file = place.file.with_file_name("").join(name);
            if unescaped.is_some() || !self.add_file(&file, selection, depth + 1, options) {
                self.text += directive;
            } else if depth == 0 {
                let range = start..self.text.len();
                self.includes.push(Include {
                    directive: directive.into(),
                    line: place.line,
                    range,
                });
            }
            // The end of a line belongs to what was included.
            if !rest.is_empty() {
                self.pieces.push((self.text.len(), place.clone()));
            }
        }
        self.text += rest;
    }
}

/// The text before the line's first `{{#include TARGET}}`, that directive, and its target.
fn first_include(line: &str) -> Option<(&str, &str, &str)> {
    line.match_indices("{{").find_map(|(start, _)| {
        let inside = line[start + 2..].trim_start().strip_prefix("#include")?;
        let (words, after) = inside.strip_prefix([' ', '\t'])?.split_once("}}")?;
        let directive = &line[start..line.len() - after.len()];
        Some((&line[..start], directive, words.split_whitespace().next()?))
    })
}

/// The lines that `2`, `2:5`, `2:`, `:5`, an anchor's name or nothing stands for, with their numbers.
fn selected<'a>(text: &'a str, selection: &str) -> Vec<(usize, &'a str)> {
    let lines = (1..).zip(text.lines());
    let (first, last) = selection.split_once(':').unwrap_or((selection, selection));
    if first.is_empty() || first.parse::<usize>().is_ok() {
        let range = first.parse().unwrap_or(1)..=last.parse().unwrap_or(usize::MAX);
        return lines.filter(|(number, _)| range.contains(number)).collect();
    }
    let anchor = |line: &'a str, mark| {
        let after = line.split_once(mark)?.1.trim_start();
        after.split(|c: char| !c.is_alphanumeric() && !"_-".contains(c)).next()
    };
    lines
        .skip_while(|(_, line)| anchor(line, "ANCHOR:") != Some(first))
        .take_while(|(_, line)| anchor(line, "ANCHOR_END:") != Some(first))
        .filter(|(_, line)| anchor(line, "ANCHOR:").or(anchor(line, "ANCHOR_END:")).is_none())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_selected_by_number_or_by_anchor() {
        let text =
            "a\n// ANCHOR: out\nb\n// ANCHOR: in\nc\n// ANCHOR_END: in\n// ANCHOR_END: out\nd\n";
        let numbers =
            |selection| Vec::from_iter(selected(text, selection).iter().map(|line| line.0));
        assert_eq!(["3", "2:3", "7:", ":2"].map(numbers), [&[3][..], &[2, 3], &[7, 8], &[1, 2]]);
        assert_eq!(["out", "in", "none"].map(numbers), [&[3, 5][..], &[5], &[]]);
        assert_eq!(numbers("").len(), 8);
    }
}
