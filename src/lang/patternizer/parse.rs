//! Words, with each block's jumps filled in.

use super::word::{BLOCK_WORDS, WORDS};
use super::{Pattern, Program, Word};
use crate::lang::{MAX_NESTING, out_of_memory, too_deep};
use crate::source::words::{did_you_mean, quoted};
use crate::source::{Problem, Source, Span};

/// Memory that a word can take, with its pattern.
const BYTES_PER_WORD: u64 = 256;

pub fn parse(source: &Source, max_memory: u64) -> Result<Program, Problem> {
    if spans(source).count() as u64 > (max_memory / BYTES_PER_WORD).max(4096) {
        return Err(out_of_memory("this many words", max_memory));
    }
    let mut main: Vec<_> = spans(source).collect();
    let mut parser = Parser { source, patterns: Vec::new() };
    let mut restriction = None;
    if let Some(at) = main.iter().position(|span| source.slice(*span) == "#restrict") {
        // It ends the pattern; but where it comes first, the pattern follows on the next line.
        let line_end = source.line_around(main[at]).end;
        let end = main.partition_point(|span| at > 0 || span.start < line_end);
        let words: Vec<_> = main.drain(at..end).collect();
        let condition = parser.compile(&words[1..])?;
        let is_timed = |(word, _): &&(Word, Span)| {
            matches!(word, Word::Sleep(_) | Word::Walls { .. } | Word::Call(_))
        };
        if let Some(span) = condition
            .iter()
            .find(is_timed)
            .map(|(_, span)| *span)
            .or(condition.is_empty().then_some(words[0]))
        {
            return Err(Problem::invalid(
                "`#restrict` must be followed by a condition, and nothing else",
            )
            .at(span)
            .help("end the file with, say, `#restrict $sides 4 >`"));
        }
        restriction = Some((words[0], condition));
    }
    let words = parser.compile(&main)?;
    Ok(Program { source: source.clone(), words, restriction, patterns: parser.patterns })
}

fn spans(source: &Source) -> impl Iterator<Item = Span> {
    source.lines().flat_map(|(start, line)| {
        let code = line.split("//").next().unwrap_or_default();
        let pieces = code.split_inclusive(char::is_whitespace).scan(start, |next, piece| {
            let start = std::mem::replace(next, *next + piece.len());
            Some(Span::new(start, start + piece.trim_end().len()))
        });
        pieces.filter(|span| span.start < span.end)
    })
}

struct Parser<'a> {
    source: &'a Source,
    patterns: Vec<Pattern>,
}

impl Parser<'_> {
    fn compile(&mut self, spans: &[Span]) -> Result<Vec<(Word, Span)>, Problem> {
        let mut words: Vec<(Word, Span)> = Vec::with_capacity(spans.len());
        // Each open block's latest keyword, and where that is.
        let mut open: Vec<(&str, usize)> = Vec::new();
        for (here, &span) in spans.iter().enumerate() {
            let text = self.source.slice(span);
            let word = match (text, open.last().copied()) {
                ("if" | "while" | "for", _) if open.len() == MAX_NESTING => Err(too_deep("blocks")),
                ("if" | "while" | "for", _) => {
                    open.push((text, here));
                    Ok(if text == "for" { Word::For(0) } else { Word::Unless(0) })
                }
                ("else", Some((keyword @ "if", start))) | ("end", Some((keyword, start))) => {
                    open.pop();
                    open.extend((text == "else").then_some((text, here)));
                    if let Word::Unless(target) | Word::For(target) | Word::Jump(target) =
                        &mut words[start].0
                    {
                        *target = here + 1;
                    }
                    Ok(Word::Jump(if matches!(keyword, "while" | "for") {
                        start
                    } else {
                        here + 1
                    }))
                }
                ("else", _) => Err(Problem::invalid("this `else` has no `if` of its own")
                    .help("write `if … else … end`")),
                ("end", _) => Err(Problem::invalid("this `end` closes no `if`, `while` or `for`")),
                ("#restrict", _) => Err(Problem::invalid("there is already a `#restrict`")
                    .help("join the conditions with `and`")),
                _ => self.word(text, span),
            };
            words.push((word.map_err(|problem| problem.at(span))?, span));
        }
        match open.pop() {
            Some((keyword, start)) => {
                Err(Problem::invalid(format!("this `{keyword}` has no `end`")).at(spans[start]))
            }
            None => Ok(words),
        }
    }

    fn word(&mut self, text: &str, span: Span) -> Result<Word, Problem> {
        if let Some((_, word)) = WORDS.iter().find(|(name, _)| *name == text) {
            return Ok(*word);
        }
        match text.split_once(':') {
            Some((kind @ ("h" | "T" | "t" | "p" | "P"), pattern)) => {
                self.patterns.push(Pattern::parse(pattern, span.range().start + 2)?);
                Ok(Word::Walls {
                    pattern: self.patterns.len() - 1,
                    adds_tolerance: matches!(kind, "t" | "p"),
                    waits: matches!(kind, "p" | "P"),
                })
            }
            Some(("call", name)) => name
                .chars()
                .next()
                .map(Word::Call)
                .ok_or_else(|| Problem::invalid("`call:` must be followed by a character")),
            // Rust would also read `inf` and `nan`.
            _ => text
                .parse()
                .ok()
                .filter(|_| text.contains(|c: char| c.is_ascii_digit()))
                .map(Word::Push)
                .ok_or_else(|| {
                    let names = WORDS.iter().map(|(name, _)| *name).chain(BLOCK_WORDS);
                    did_you_mean(text, names).into_iter().fold(
                        Problem::invalid(format!("{} is not a word", quoted(text))),
                        Problem::help,
                    )
                }),
        }
    }
}
