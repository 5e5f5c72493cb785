//! Pattern strings, such as `~._|.-|_`.
//!
//! The sides are shared evenly among the segments, which `-` or `+` separate. A segment places what is
//! before its `|` once, and fills its share with what is after. Over six sides, `_|.-|_` is `_..___`.

use crate::source::{Problem, Span};

#[derive(Debug)]
pub struct Pattern {
    pub is_reversed: bool,
    segments: Vec<Segment>,
}

#[derive(Debug, Default)]
struct Segment {
    once: Vec<char>,
    repeat: Option<Vec<char>>,
    rounds_up: bool,
}

impl Pattern {
    /// `start` is where `text` lies in the source.
    pub fn parse(text: &str, start: usize, is_revised: bool) -> Result<Self, Problem> {
        let body = text.strip_prefix('~').unwrap_or(text);
        let mut segments = Vec::new();
        let mut open = None::<Segment>;
        for (offset, character) in body.char_indices() {
            let segment = open.get_or_insert_default();
            // The 2024 revision also writes `-` as `/`, since `--` starts a comment there.
            let meaning = if character == '/' && is_revised { '-' } else { character };
            match meaning {
                '-' | '+' => segments.extend(
                    open.take().map(|segment| Segment { rounds_up: character == '+', ..segment }),
                ),
                '|' if segment.repeat.is_none() => segment.repeat = Some(Vec::new()),
                '.' | '_' | '0'..='9' | 'a'..='z' | 'A'..='Z' => {
                    segment.repeat.as_mut().unwrap_or(&mut segment.once).push(character)
                }
                _ => {
                    let message = match character {
                        '|' => "a segment has only one `|`".to_owned(),
                        '~' => "`~` can only start a pattern".to_owned(),
                        _ => format!("`{character}` cannot be in a pattern"),
                    };
                    return Err(Problem::invalid(message)
                        .at(Span::of_char(start + text.len() - body.len() + offset, character))
                        .help(HELP));
                }
            }
        }
        segments.extend(open);
        match segments.is_empty() {
            true => Err(Problem::invalid("this pattern is empty").help(HELP)),
            false => Ok(Self { is_reversed: body.len() < text.len(), segments }),
        }
    }

    /// Each offset that gets a character other than `_`.
    pub fn spread_over(&self, sides: u32) -> Vec<(u32, char)> {
        let count = self.segments.len() as u64;
        let mut start = 0;
        let mut placed = Vec::new();
        for (segment, number) in self.segments.iter().zip(1..) {
            let share = number * u64::from(sides);
            let end = if segment.rounds_up { share.div_ceil(count) } else { share / count } as u32;
            let characters = segment.once.iter().chain(segment.repeat.iter().flatten().cycle());
            placed.extend(
                (start..end).zip(characters.copied()).filter(|(_, character)| *character != '_'),
            );
            start = end.max(start);
        }
        placed
    }
}

const HELP: &str = "a pattern is an optional ~, then segments `once` or `once|repeat` of . _ letters and digits, separated by - or +";
