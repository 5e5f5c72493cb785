//! The forms that a label may take: each wording in each size, with its cost in edges of distance.
//!
//! A label that is short of room is first wrapped, then made smaller, and only as a last step moved to a
//! footnote. The picture is scaled up until its smallest text can be read.

use std::rc::Rc;

use super::plates::{Kind, Plate};
use super::wrapping::{wrapped_row, wrappings};
use crate::scene::Point;

const PER_LINE: f64 = 0.35;
/// The cost for each unit of awkwardness, which `wrappings` gives for breaking a statement at a bad place.
const PER_AWKWARDNESS: f64 = 0.07;
const NOTE_COST: f64 = 16.0;

/// The text sizes that are tried, as fractions of the usual size, each with its cost.
const SIZES: [(f64, f64); 7] =
    [(1.0, 0.0), (0.86, 0.5), (0.74, 1.2), (0.63, 2.4), (0.52, 4.5), (0.4, 7.0), (0.28, 10.0)];

/// A program with at least this many glyphs does not use the smallest sizes. They would make a large picture
/// still larger, and a footnote is better than that.
const LARGE_PROGRAM: usize = 300;
const SIZES_IF_LARGE: usize = 5;

const MOST_ROWS_AT_A_HEAD: usize = 9;
const ROW_COLUMNS: [usize; 3] = [46, 30, 20];

pub struct Wording {
    plate: Plate,
    cost: f64,
    needs_note: bool,
}

pub struct Form {
    pub plate: Rc<Plate>,
    /// The size of the text, as a fraction of the usual size.
    pub scale: f64,
    /// The size of the plate, in ems of the usual text size.
    pub size: Point,
    pub cost: f64,
    /// Whether this form leaves out some of the text, which then goes in a footnote.
    pub needs_note: bool,
}

impl Wording {
    pub fn whole(plate: Plate, cost: f64) -> Self {
        Self { plate, cost, needs_note: false }
    }
}

pub fn in_every_size(wordings: Vec<Wording>, glyphs: usize) -> Vec<Form> {
    let sizes = if glyphs < LARGE_PROGRAM { &SIZES[..] } else { &SIZES[..SIZES_IF_LARGE] };
    let forms = |Wording { plate, cost, needs_note }| {
        let size = plate.size(1.0);
        // The text at a loop's head is already thinner and smaller, so shrinking it costs more.
        let weight = if plate.kind == Kind::Head { 1.3 } else { 1.0 };
        let plate = Rc::new(plate);
        sizes.iter().map(move |&(scale, more)| Form {
            plate: plate.clone(),
            scale,
            size: size * scale,
            cost: cost + more * weight,
            needs_note,
        })
    };
    wordings.into_iter().flat_map(forms).collect()
}

/// Adds a long and a short stand-in that refer to a footnote. They are costly unless there is no other
/// wording.
fn with_notes(mut wordings: Vec<Wording>, [long, short]: [Plate; 2]) -> Vec<Wording> {
    let cost = if wordings.is_empty() { 0.0 } else { NOTE_COST };
    wordings.push(Wording { plate: long, cost, needs_note: true });
    wordings.push(Wording { plate: short, cost: cost + 1.0, needs_note: true });
    wordings
}

/// The wordings of a statement or a test. `mark` is its plate with the number and no text.
pub fn of_statement(mark: &Plate, text: &str) -> Vec<Wording> {
    let saying = |lines| Plate { lines, ..mark.clone() };
    let wrapped = wrappings(&with_visible_spaces(text)).into_iter().map(|(lines, awkwardness)| {
        let cost = PER_LINE * (lines.len() - 1) as f64 + PER_AWKWARDNESS * awkwardness as f64;
        Wording::whole(saying(lines), cost)
    });
    with_notes(wrapped.collect(), [saying(vec!["see note".into()]), mark.clone()])
}

/// The wordings of a loop's label. `heading` has the loop's name, and its number of rounds if there was a
/// run. Each row is a list of pieces, and a line may only be broken between pieces.
pub fn of_head(heading: &[String], rows: &[Vec<String>]) -> Vec<Wording> {
    let title = heading.join(": ");
    let card = |lines| Plate::new(Kind::Head, "", lines);
    let mut wordings: Vec<Wording> = Vec::new();
    let mut previous = None;
    for columns in ROW_COLUMNS {
        let wrapped = Vec::from_iter(rows.iter().flat_map(|row| wrapped_row(row, columns)));
        if wrapped.len() > MOST_ROWS_AT_A_HEAD
            || previous.replace(wrapped.len()) == Some(wrapped.len())
        {
            continue;
        }
        let cost = PER_LINE * (wrapped.len() - rows.len()) as f64;
        wordings
            .push(Wording::whole(card([std::slice::from_ref(&title), &wrapped].concat()), cost));
        if wrapped.iter().all(|row| row.chars().count() + 2 < title.len()) && heading.len() > 1 {
            wordings.push(Wording::whole(card([heading, &wrapped].concat()), cost + PER_LINE));
        }
    }
    let long = card([heading, &["values: see note".into()]].concat());
    with_notes(wordings, [long, card(heading[..1].to_vec())])
}

/// Shows a space in a string as `␣` where it could be overlooked: at either end, or next to another space.
fn with_visible_spaces(text: &str) -> String {
    let characters = Vec::from_iter(text.chars());
    let mut in_string = false;
    let mut is_escaped = false;
    let shown = |(index, &character): (usize, &char)| {
        in_string ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        let mut beside = characters[index.saturating_sub(1)..].iter().step_by(2).take(2);
        let is_faint =
            in_string && character == ' ' && beside.any(|other| matches!(other, ' ' | '"'));
        if is_faint { '␣' } else { character }
    };
    characters.iter().enumerate().map(shown).collect()
}
