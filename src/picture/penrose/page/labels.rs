//! Matching the statements with the phrases of the layout, and giving them their keywords.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::lang::penrose::Program;
use crate::lang::penrose::logic::BlockId;
use crate::lang::penrose::page::{Keyword, Page, Phrase, Row};
use crate::picture::penrose::logic::values::{Place, Script, Sentence};
use crate::source::words::printable;

/// The phrases of all the rows, numbered in the order of the text.
pub struct Phrases<'a> {
    rows: &'a [Row],
    /// Each with its row.
    all: Vec<(usize, &'a Phrase)>,
}

impl<'a> Phrases<'a> {
    pub fn of(page: &'a Page) -> Self {
        let rows = page.rows.iter().enumerate();
        let all =
            rows.flat_map(|(index, row)| row.phrases.iter().map(move |phrase| (index, phrase)));
        Self { rows: &page.rows, all: all.collect() }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn get(&self, number: usize) -> &'a Phrase {
        self.all[number].1
    }

    /// The row that a phrase starts in, and those that it continues in.
    pub fn rows(&self, number: usize) -> Range<usize> {
        let first = self.all[number].0;
        first..self.all.get(number + 1).map_or(self.rows.len(), |(next, _)| (first + 1).max(*next))
    }

    pub fn entry_of(&self, row: usize) -> usize {
        self.rows[row].entry
    }

    pub fn last_row(&self, number: usize) -> &'a Row {
        &self.rows[self.rows(number).end - 1]
    }

    /// Its glyphs, among which may be some plumbing. A phrase that has none is given its row's entry.
    pub fn glyphs(&self, number: usize) -> Range<usize> {
        let (row, phrase) = self.all[number];
        let next = self.all.get(number + 1).map_or(usize::MAX, |(_, next)| next.first_glyph);
        let glyphs = phrase.first_glyph..next.min(self.last_row(number).glyphs.end);
        if glyphs.is_empty() { self.rows[row].entry..self.rows[row].entry + 1 } else { glyphs }
    }

    /// The phrase that a glyph of a row belongs to.
    pub fn holding(&self, glyph: usize) -> usize {
        self.all.partition_point(|(_, phrase)| phrase.first_glyph <= glyph).saturating_sub(1)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A line of the statements, by its index.
    Statement(usize),
    /// The keyword that ends the phrase, with any test.
    Keyword(Keyword),
    /// The words of a phrase that computes nothing that a statement would show.
    Source,
}

pub struct Label {
    pub phrase: usize,
    pub role: Role,
    pub text: String,
    /// Where its own glyphs start, if another label of the same phrase comes before it.
    pub glyph: Option<usize>,
    /// How often the same statement is written in a row.
    pub repeats: usize,
    /// Whether another label of the same phrase comes right after it.
    pub is_followed: bool,
    /// What the run did, in several wordings from the longest to the shortest.
    pub notes: Vec<String>,
}

impl Label {
    fn new(phrase: usize, role: Role, text: String) -> Self {
        Self { phrase, role, text, glyph: None, repeats: 1, is_followed: false, notes: Vec::new() }
    }

    pub fn words(&self) -> String {
        match self.repeats {
            1 => self.text.clone(),
            repeats => format!("{}, {repeats} times", self.text),
        }
    }
}

fn word_for(keyword: Keyword) -> &'static str {
    match keyword {
        Keyword::If => "if",
        Keyword::Elif => "elif",
        Keyword::While => "while",
        Keyword::Loop => "while 1:",
        Keyword::Break => "break",
        Keyword::Continue => "continue",
        Keyword::Pass => "pass",
        Keyword::Halt => "halt()",
        Keyword::For => "for",
        Keyword::Def(_) => "def",
        Keyword::Main => "main:",
    }
}

/// In the order of their phrases. Every phrase has at least one.
pub fn of(program: &Program, script: &Script, phrases: &Phrases) -> Vec<Label> {
    let mut by_phrase = Vec::from_iter((0..phrases.len()).map(|_| Vec::<Label>::new()));
    // The block of the last statement, the phrase that it stands over, and the phrase that completes it.
    let mut previous: Option<(BlockId, usize, usize)> = None;
    let mut definitions = FxHashMap::default();
    for sentence in &script.sentences {
        if let Some(function) = script.statements.lines[sentence.line].defines {
            definitions.insert(function, &sentence.text);
            continue;
        }
        let at = script.statements.lines[sentence.line].at;
        // The return at the end of a function is not written, and needs no words if it gives nothing.
        if sentence.text == "return"
            && at.is_some_and(|at| {
                program.source.slice(script.statements.code.op(at).span) == "@end"
            })
        {
            continue;
        }
        let glyphs = glyphs_of(program, script, sentence);
        let [first, last] = [glyphs.iter().min(), glyphs.iter().max()]
            .map(|glyph| glyph.map(|it| phrases.holding(*it)));
        let earlier = previous.filter(|(block, ..)| *block == sentence.block);
        let (above, completed) =
            earlier.map_or((0, None), |(_, above, completed)| (above, Some(completed)));
        let last = last.or(previous.map(|(.., completed)| completed)).unwrap_or(0).max(above);
        // Statements keep their order, since a later one may overwrite what an earlier one reads.
        let start =
            first.unwrap_or(last).max(completed.map_or(0, |completed| completed + 1)).min(last);
        let statement = |phrase, text| Label::new(phrase, Role::Statement(sentence.line), text);
        let mut label = match (sentence.place, phrases.get(last).keyword) {
            (Place::Fork { .. }, Some(keyword)) => Label::new(
                last,
                Role::Keyword(keyword),
                format!("{} {}:", word_for(keyword), sentence.text),
            ),
            (Place::Arm(0), _) => {
                statement((last + 1).min(phrases.len() - 1), sentence.text.clone())
            }
            (Place::Arm(_), _) => statement(last, format!("else: {}", sentence.text)),
            _ if sentence.text == word_for(Keyword::Halt) => continue,
            _ => statement(start, sentence.text.clone()),
        };
        previous = Some((sentence.block, label.phrase.min(last), last));
        label.glyph =
            glyphs.into_iter().filter(|glyph| phrases.holding(*glyph) == label.phrase).min();
        match by_phrase[label.phrase].last_mut() {
            Some(same) if same.text == label.text => {
                *same = Label { repeats: same.repeats + 1, glyph: same.glyph, ..label };
            }
            _ => by_phrase[label.phrase].push(label),
        }
    }
    for (number, labels) in by_phrase.iter_mut().enumerate() {
        if let Some(keyword @ Keyword::Def(function)) = phrases.get(number).keyword {
            let text = definitions.get(&function).map(|text| (*text).clone());
            labels.extend(text.map(|text| Label::new(number, Role::Keyword(keyword), text)));
        }
        add_what_is_missing(labels, number, phrases.get(number), program);
        let earlier = labels.iter_mut().rev().skip(1);
        earlier.for_each(|label| label.is_followed = matches!(label.role, Role::Statement(_)));
    }
    by_phrase.into_iter().flatten().collect()
}

/// The glyphs of work that compute a sentence.
fn glyphs_of(program: &Program, script: &Script, sentence: &Sentence) -> Vec<usize> {
    let line = &script.statements.lines[sentence.line];
    // Assignments are made together at the end of a row, so one is placed by its own operations.
    let own = line.ops.iter().filter(|op| op.block == sentence.block && !line.sets.is_empty());
    let visits = own.flat_map(|op| script.statements.code.op(*op).visits.clone());
    let mut glyphs = Vec::from_iter(
        visits.map(|visit| script.logic().blocks[sentence.block].visits[visit].glyph),
    );
    if glyphs.is_empty() || sentence.place != Place::Within {
        glyphs = script.glyphs_of(sentence);
    }
    glyphs.retain(|glyph| !program.glyphs[*glyph].is_plumbing);
    glyphs
}

/// Adds a phrase's keyword if no statement has it, and else shows its own words if it has no statement.
fn add_what_is_missing(labels: &mut Vec<Label>, number: usize, phrase: &Phrase, program: &Program) {
    let has_keyword = labels.iter().any(|label| matches!(label.role, Role::Keyword(_)));
    let words = || program.source.slice(phrase.text).split_whitespace();
    let source = || printable(&Vec::from_iter(words()).join(" "));
    let (role, text) = match phrase.keyword.filter(|_| !has_keyword) {
        // A constant test is no fork, and a test that cannot be reached is not analysed.
        Some(keyword @ (Keyword::If | Keyword::Elif | Keyword::While)) => {
            let test = source();
            let test = test.trim_end_matches("@if").trim_end_matches("@while").trim_end();
            (Role::Keyword(keyword), format!("{} {test}:", word_for(keyword)))
        }
        // The halt at the end of the text is not written, and needs no words after a statement.
        Some(Keyword::Halt)
            if !labels.is_empty() && !program.source.slice(phrase.text).ends_with(';') =>
        {
            return;
        }
        Some(keyword) => (Role::Keyword(keyword), word_for(keyword).to_owned()),
        None if labels.is_empty() && matches!(&*source(), "~" | "@end") => {
            (Role::Source, "clean-up".into())
        }
        None if labels.is_empty() => (Role::Source, source()),
        None => return,
    };
    labels.push(Label::new(number, role, text));
}
