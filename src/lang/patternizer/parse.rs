//! Words, with each block's jumps filled in by backpatching.
//!
//! A block's opener is compiled without its target, which its closer fills in:
//!
//! ```text
//! 0 while   1 dup   2 end     →     0 Unless(3)   1 Dup   2 Jump(0)
//! ```
//!
//! Every keyword stays a word, so that it counts as a step and shows in a trace.

use super::tokens::{has_later_words, spans};
use super::word::{DIRECTIVES, Directive, LATER_WORDS, WALL_PREFIXES, WORDS, all_names};
use super::{Pattern, Program, Word};
use crate::lang::{MAX_NESTING, RunOptions, out_of_memory, too_deep};
use crate::source::words::quoted;
use crate::source::{Help, Problem, Source, Span};

/// Memory that a word can take, with its pattern.
const BYTES_PER_WORD: u64 = 256;

pub fn parse(source: &Source, options: &RunOptions) -> Result<Program, Problem> {
    let whole = Span::new(0, source.text().len());
    let is_revised = options.is_revised.unwrap_or_else(|| needs_revision(source, whole, options));
    parse_part(source, whole, is_revised, options)
}

/// What version 0.17 can read keeps its meaning, though it may have `--` inside a pattern.
pub fn needs_revision(source: &Source, within: Span, options: &RunOptions) -> bool {
    has_later_words(source, within) && parse_part(source, within, false, options).is_err()
}

pub fn parse_part(
    source: &Source,
    within: Span,
    is_revised: bool,
    options: &RunOptions,
) -> Result<Program, Problem> {
    if spans(source, within, is_revised).count() as u64
        > (options.max_memory / BYTES_PER_WORD).max(4096)
    {
        return Err(out_of_memory("this many words", options.max_memory));
    }
    let mut all: Vec<_> = spans(source, within, is_revised).collect();
    let directive = |span: &Span| {
        let mut known = DIRECTIVES.iter().take(if is_revised { DIRECTIVES.len() } else { 1 });
        known.find(|(name, _)| *name == source.slice(*span)).map(|(_, directive)| *directive)
    };
    // A directive ends the pattern; but where `#restrict` comes first, the pattern follows on the next line.
    if all.first().and_then(directive) == Some(Directive::Restrict) {
        let line_end = source.line_around(all[0]).end;
        let on_first_line = all.partition_point(|span| span.start < line_end);
        all.rotate_left(on_first_line);
    }
    let mut parser = Parser { source, is_revised, patterns: Vec::new() };
    let mut words = Vec::new();
    let mut directives = Vec::<(Directive, _, _)>::new();
    for part in all.chunk_by(|_, next| directive(next).is_none()) {
        let Some(kind) = directive(&part[0]) else {
            words = parser.compile(part)?;
            continue;
        };
        if directives.iter().any(|(earlier, ..)| *earlier == kind) {
            let help = if kind == Directive::Restrict {
                "join the conditions with `and`"
            } else {
                "leave one out"
            };
            return Err(Problem::invalid(format!(
                "there is already a `{}`",
                source.slice(part[0])
            ))
            .at(part[0])
            .help(help));
        }
        directives.push((kind, part[0], parser.expression(kind, part)?));
    }
    Ok(Program { source: source.clone(), words, directives, is_revised, patterns: parser.patterns })
}

struct Parser<'a> {
    source: &'a Source,
    is_revised: bool,
    patterns: Vec<Pattern>,
}

/// Makes the word that opened a block jump to `target`.
fn aim(opener: &mut Word, target: usize) {
    if let Word::Unless(own) | Word::For(own) | Word::Jump(own) = opener {
        *own = target;
    }
}

impl Parser<'_> {
    /// `spans` starts with the directive.
    fn expression(
        &mut self,
        kind: Directive,
        spans: &[Span],
    ) -> Result<Vec<(Word, Span)>, Problem> {
        let words = self.compile(&spans[1..])?;
        let timed = words.iter().find(|(word, _)| {
            matches!(
                word,
                Word::Sleep(_)
                    | Word::Walls { .. }
                    | Word::Call(_)
                    | Word::CloseCall { is_timed: true, .. }
            )
        });
        let Some(span) = timed.map(|(_, span)| *span).or(words.is_empty().then_some(spans[0]))
        else {
            return Ok(words);
        };
        let name = self.source.slice(spans[0]);
        let (what, example) = match kind {
            Directive::Restrict => ("a condition", "$sides 4 >"),
            _ => ("an expression", "1"),
        };
        let problem =
            Problem::invalid(format!("`{name}` must be followed by {what}, and nothing else"));
        Err(problem.at(span).help(format!("end the file with, say, `{name} {example}`")))
    }

    fn compile(&mut self, spans: &[Span]) -> Result<Vec<(Word, Span)>, Problem> {
        let mut words: Vec<(Word, Span)> = Vec::with_capacity(spans.len());
        // Each open block's latest keyword, and where that is.
        let mut open: Vec<(&str, usize)> = Vec::new();
        let mut spans = spans.iter().copied();
        while let Some(mut span) = spans.next() {
            let text = self.source.slice(span);
            let here = words.len();
            let opens = matches!(text, "if" | "while" | "for")
                || (self.is_revised && matches!(text, "(" | "#("));
            let word = match (text, open.last().copied()) {
                _ if opens && open.len() == MAX_NESTING => Err(too_deep("blocks")),
                _ if opens => {
                    open.push((text, here));
                    Ok(match text {
                        "for" => Word::For(0),
                        "if" | "while" => Word::Unless(0),
                        _ => Word::OpenCall,
                    })
                }
                ("else", Some((keyword @ "if", start)))
                | ("end", Some((keyword @ ("if" | "else" | "while" | "for"), start))) => {
                    open.pop();
                    open.extend((text == "else").then_some((text, here)));
                    aim(&mut words[start].0, here + 1);
                    Ok(Word::Jump(if matches!(keyword, "while" | "for") {
                        start
                    } else {
                        here + 1
                    }))
                }
                ("endif", Some(("if" | "else", _))) if self.is_revised => {
                    while let Some((_, start)) =
                        open.pop_if(|(keyword, _)| matches!(*keyword, "if" | "else"))
                    {
                        aim(&mut words[start].0, here + 1);
                    }
                    Ok(Word::Jump(here + 1))
                }
                (")", Some((bracket @ ("(" | "#("), _))) => {
                    open.pop();
                    let name = spans.next().and_then(|name| self.name_of_call(name));
                    span.end = name.map_or(span.end, |name| name.end);
                    name.map(|name| Word::CloseCall { name, is_timed: bracket == "#(" }).ok_or_else(
                        || {
                            Problem::invalid("this `)` must be followed by the name of a function")
                                .help("such as `#(1 2) flash`, or `#(1) 'x'`")
                        },
                    )
                }
                ("else", _) => Err(Problem::invalid("this `else` has no `if` of its own")
                    .help("write `if … else … end`")),
                ("end", _) => Err(Problem::invalid("this `end` closes no `if`, `while` or `for`")),
                ("endif", _) if self.is_revised => {
                    Err(Problem::invalid("this `endif` closes no `if`"))
                }
                (")", _) if self.is_revised => Err(Problem::invalid("this `)` closes no `(`")),
                _ => self.word(text, span),
            };
            words.push((word.map_err(|problem| problem.at(span))?, span));
        }
        match open.pop() {
            Some((keyword, start)) => {
                let closer = if keyword.ends_with('(') { ")" } else { "end" };
                Err(Problem::invalid(format!("this `{keyword}` has no `{closer}`"))
                    .at(words[start].1))
            }
            None => Ok(words),
        }
    }

    /// A name as in Lua, or a pattern's character in quotes.
    fn name_of_call(&self, span: Span) -> Option<Span> {
        match self.source.slice(span).chars().collect::<Vec<_>>()[..] {
            ['\'', _, '\''] => Some(Span { start: span.start + 1, end: span.end - 1 }),
            ref name => name
                .iter()
                .all(|sign| sign.is_alphanumeric() || "_.".contains(*sign))
                .then_some(span),
        }
    }

    fn word(&mut self, text: &str, span: Span) -> Result<Word, Problem> {
        if let Some((_, word)) = WORDS
            .iter()
            .chain(LATER_WORDS.iter().filter(|_| self.is_revised))
            .find(|(name, _)| *name == text)
        {
            return Ok(*word);
        }
        match text.split_once(':') {
            Some((kind, pattern)) if WALL_PREFIXES.contains(&kind) => {
                self.patterns.push(Pattern::parse(
                    pattern,
                    span.range().start + 2,
                    self.is_revised,
                )?);
                Ok(Word::Walls {
                    pattern: self.patterns.len() - 1,
                    adds_tolerance: matches!(kind, "t" | "p"),
                    waits: matches!(kind, "p" | "P"),
                })
            }
            Some(("call", name)) => name
                .chars()
                .next()
                .map(|first| Word::Call(Span::of_char(span.range().start + "call:".len(), first)))
                .ok_or_else(|| Problem::invalid("`call:` must be followed by a character")),
            _ => number(text).map(Word::Push).ok_or_else(|| not_a_word(text)),
        }
    }
}

/// Rust would also read `inf` and `nan`.
pub fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| text.contains(|c: char| c.is_ascii_digit()))
}

fn not_a_word(text: &str) -> Problem {
    let problem = Problem::invalid(format!("{} is not a word", quoted(text)));
    match all_names().any(|name| name == text) {
        true => problem.help(
            Help::new("it is new in the 2024 revision")
                .and_in_terminal("leave out --revision 0.17"),
        ),
        false => problem.help_if_any(Help::did_you_mean(text, all_names())),
    }
}
