//! The oracle: tile by tile, with no links, blocks or shared arrays.

use std::cmp::Ordering;
use std::collections::{HashMap, VecDeque};

use crate::lang::json;
use crate::tiling::{Coordinate, Side, Tile};
use Plain::{Array, Number};

#[derive(Clone, PartialEq)]
enum Plain {
    Number(f64),
    Array(Vec<Plain>),
}

impl PartialOrd for Plain {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Number(a), Number(b)) => a.partial_cmp(b),
            (Array(a), Array(b)) => a.partial_cmp(b),
            _ => None,
        }
    }
}

impl Plain {
    fn text(text: impl IntoIterator<Item = char>) -> Vec<Self> {
        text.into_iter().map(|character| Number(character as u32 as f64)).collect()
    }

    fn flat(&self) -> Vec<f64> {
        match self {
            Number(number) => vec![*number],
            Array(items) => items.iter().flat_map(Self::flat).collect(),
        }
    }

    fn zip(&self, other: &Self, apply: fn(f64, f64) -> f64) -> Self {
        let item = |value: &Self, index: usize| match value {
            Array(items) => items.get(index).cloned().unwrap_or(Number(0.0)),
            number => number.clone(),
        };
        let length = |value: &Self| if let Array(items) = value { items.len() } else { 0 };
        match (self, other) {
            (Number(a), Number(b)) => Number(apply(*a, *b)),
            _ => Array(
                (0..length(self).max(length(other)))
                    .map(|at| item(self, at).zip(&item(other, at), apply))
                    .collect(),
            ),
        }
    }

    fn json(&self) -> String {
        match self {
            Number(number) => serde_json::to_string(&json::Number(*number)).unwrap(),
            Array(items) => {
                format!("[{}]", items.iter().map(Self::json).collect::<Vec<_>>().join(","))
            }
        }
    }
}

#[derive(Default)]
pub struct Walker {
    pub status: &'static str,
    pub steps: u64,
    pub output: String,
    pub visits: HashMap<Tile, u64>,
    stack: VecDeque<Plain>,
    input: VecDeque<char>,
    painrose: bool,
}

fn lay_out(text: &str) -> HashMap<Tile, char> {
    let mut floor = HashMap::new();
    for (head, glyphs) in text.lines().filter_map(|line| line.split_once(':')) {
        let (letters, side) = head.split_once('-').unwrap_or((head, "n"));
        let mut at = (Tile::at(Coordinate::parse(letters).unwrap()), Side::parse(side).unwrap());
        for glyph in glyphs.trim_end().chars() {
            while floor.contains_key(&at.0) {
                at = at.0.step(at.1);
            }
            floor.insert(at.0, glyph);
        }
    }
    floor
}

/// Glyphs more than 600 tiles apart on a ribbon are beyond this walker's sight.
pub fn run(text: &str, painrose: bool, input: &str, limit: u64) -> Walker {
    let floor = lay_out(text);
    let mut walker = Walker { input: input.chars().collect(), painrose, ..Walker::default() };
    let mut tile = Tile::ORIGIN;
    let mut heading = Side::North;
    let mut quote = None;
    let mut string = String::new();
    walker.status = loop {
        let glyph = floor.get(&tile).copied();
        if glyph.is_none()
            && !tile.ahead(heading).take(600).any(|(next, _)| floor.contains_key(&next))
        {
            break if quote.is_some() { "error" } else { "left" };
        }
        if walker.steps == limit {
            break "limit";
        }
        walker.steps += 1;
        *walker.visits.entry(tile).or_default() += 1;
        match (quote, glyph.unwrap_or('\0')) {
            (Some('`'), character) => {
                walker.stack.extend(Plain::text([character]));
                quote = None;
            }
            (Some(open), close) if open == close => {
                let items = Plain::text(string.drain(..));
                walker.stack.extend(if (open == '"') == painrose {
                    vec![Array(items)]
                } else {
                    items
                });
                quote = None;
            }
            (Some(_), character) => string.push(character),
            (_, open @ ('`' | '"' | '\'')) => quote = Some(open),
            (_, ';') => break "halted",
            (_, '<') => heading = heading.left(),
            (_, '>') => heading = heading.right(),
            (_, '|') => heading = heading.opposite(),
            (_, turn @ ('^' | 'v')) => {
                if ![Number(0.0), Array(vec![])].contains(&walker.pop()) {
                    heading = if turn == '^' { heading.left() } else { heading.right() };
                }
            }
            (_, other) => {
                let before = walker.stack.clone();
                if walker.execute(other).is_none() {
                    walker.stack = before;
                    break "error";
                }
            }
        }
        (tile, heading) = tile.step(heading);
    };
    walker
}

impl Walker {
    pub fn stack_json(&self) -> String {
        Array(self.stack.iter().cloned().collect()).json()
    }

    fn pop(&mut self) -> Plain {
        self.stack.pop_back().unwrap_or(Number(0.0))
    }

    fn number(&mut self) -> Option<f64> {
        if let Number(number) = self.pop() { Some(number) } else { None }
    }

    fn take(&mut self, count: usize) -> Vec<Plain> {
        let taken: Vec<_> = (0..count).map(|_| self.pop()).collect();
        taken.into_iter().rev().collect()
    }

    fn counted(&mut self) -> Option<Vec<Plain>> {
        self.number().map(|count| self.take(count as usize))
    }

    fn indexed(&mut self) -> Option<(Vec<Plain>, usize)> {
        let (index, Array(items)) = (self.number()?.trunc(), self.pop()) else { return None };
        (index >= 0.0 && index < items.len() as f64).then_some((items, index as usize))
    }

    fn read_until(&mut self, ends: fn(char) -> bool) -> Option<String> {
        self.input.front()?;
        let mut text = String::new();
        while let Some(mut character) = self.input.pop_front() {
            if character == '\r' && self.input.front() == Some(&'\n') {
                character = self.input.pop_front()?;
            }
            if ends(character) {
                break;
            }
            text.push(character);
        }
        Some(text)
    }

    fn word(&mut self) -> Option<String> {
        while self.input.front()?.is_whitespace() {
            self.input.pop_front();
        }
        self.read_until(char::is_whitespace)
    }

    fn write(&mut self, value: Plain) -> Vec<Plain> {
        let scalar = |code: f64| char::from_u32(code as u32).filter(|c| *c as u32 as f64 == code);
        self.output.extend(value.flat().into_iter().map(|code| scalar(code).unwrap_or('\u{fffd}')));
        vec![]
    }

    fn binary(&self, glyph: char, a: Plain, b: Plain) -> Plain {
        match (glyph, &a, &b, self.painrose) {
            ('(', ..) => Number((a < b).into()),
            (')', ..) => Number((a > b).into()),
            ('=', ..) => Number((a == b).into()),
            ('+', Array(a), Array(b), false) => Array([a.clone(), b.clone()].concat()),
            ('-', Array(a), Array(b), false) => {
                Array(a.iter().filter(|x| !b.contains(x)).cloned().collect())
            }
            ('*', Array(a), Array(b), false) => Array(
                a.iter()
                    .flat_map(|x| b.iter().map(|y| Array(vec![x.clone(), y.clone()])))
                    .collect(),
            ),
            ('+', ..) => a.zip(&b, |a, b| a + b),
            ('*', ..) => a.zip(&b, |a, b| a * b),
            ('-', .., false) => a.zip(&b, |a, b| a - b),
            ('/', .., false) => a.zip(&b, |a, b| a / b),
            ('-', ..) => b.zip(&a, |b, a| b - a),
            ('/', ..) => b.zip(&a, |b, a| b / a),
            _ => a.zip(&b, libm::pow),
        }
    }

    fn execute(&mut self, glyph: char) -> Option<()> {
        let zero = Number(0.0);
        let end = Number(-1.0);
        let as_array = |text: String| Array(Plain::text(text.chars()));
        let twice = |values: Vec<Plain>| [values.clone(), values].concat();
        let results = match glyph {
            '0'..='9' => vec![Number(glyph.to_digit(10)?.into())],
            'π' => vec![Number(std::f64::consts::PI)],
            'e' => vec![Number(std::f64::consts::E)],
            ':' => twice(self.take(1)),
            '#' => twice(self.take(2)),
            'd' => twice(self.counted()?),
            '~' => self.take(1).split_off(1),
            's' => vec![self.pop(), self.pop()],
            '{' => self.stack.pop_front().into_iter().collect(),
            '}' => {
                self.stack.rotate_right(self.stack.len().min(1));
                vec![]
            }
            'c' => {
                let depth = self.number()? as usize;
                vec![self.stack.iter().rev().nth(depth).cloned().unwrap_or(zero)]
            }
            'a' => vec![Array(self.counted()?)],
            'u' => match self.pop() {
                Array(items) => items,
                number => vec![number],
            },
            '[' => self.indexed().map(|(items, index)| vec![items[index].clone()])?,
            ']' => {
                let value = self.pop();
                let (mut items, index) = self.indexed()?;
                items[index] = value;
                vec![Array(items)]
            }
            '+' | '-' | '*' | '/' | '!' | '(' | ')' | '=' => {
                let b = self.pop();
                let a = self.pop();
                vec![self.binary(glyph, a, b)]
            }
            'S' => vec![self.pop().zip(&zero, |a, _| libm::sin(a))],
            'C' => vec![self.pop().zip(&zero, |a, _| libm::cos(a))],
            'g' => vec![self.pop().zip(&zero, |a, _| libm::log(a))],
            '_' => vec![self.pop().zip(&zero, |a, _| -a)],
            'i' => self.input.pop_front().map_or(vec![end], |character| Plain::text([character])),
            'l' => vec![self.read_until(|character| character == '\n').map_or(end, as_array)],
            'w' => vec![self.word().map_or(end, as_array)],
            'n' => vec![Number(self.word().map_or(Some(-1.0), |word| word.parse().ok())?)],
            'I' | 'W' => self.take(1).pop().map(|value| self.write(value))?,
            'L' => self.counted().map(|values| self.write(Array(values)))?,
            'N' => {
                let words: Vec<_> =
                    self.pop().flat().iter().map(|n| (n + 0.0).to_string()).collect();
                self.output += &words.join(" ");
                self.output += if self.painrose && !words.is_empty() { " " } else { "" };
                vec![]
            }
            _ => vec![],
        };
        self.stack.extend(results);
        Some(())
    }
}
