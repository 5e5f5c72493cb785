//! A phrase is the glyphs of one statement. This collects them word by word, and cuts them to fit rows.

use std::collections::VecDeque;

use crate::lang::flow::{Form, Implied, Kind, Node, Word};
use crate::lang::penrose::NodeId;
use crate::lang::penrose::page::Keyword;
use crate::layout::plan::can_end_a_line;
use crate::source::Span;

/// The tiles of a row that a built-in loop takes, apart from its glyphs.
const LOOP_TILES: usize = 6;

#[derive(Clone, Copy)]
pub struct Letter {
    pub character: char,
    pub span: Span,
    pub node: NodeId,
}

/// Something that a row holds.
pub enum Piece {
    /// Glyphs that lie side by side. A row may end between any two.
    Glyphs(Vec<Letter>),
    /// A string, with its opening quote. It is cut by closing it and opening it again.
    Text { quote: Letter, characters: VecDeque<Letter>, is_continued: bool },
    /// The loop of a built-in macro. Its test is in the row, and its body hangs under the row.
    Loop { test: Vec<Letter>, fork: Letter, body: Vec<Letter> },
    /// Where a call goes to the ring, with the test of the station that it returns to. That gets a row of its own.
    Station(Vec<Letter>),
}

impl Piece {
    pub fn tiles(&self) -> usize {
        match self {
            Self::Glyphs(letters) | Self::Station(letters) => letters.len(),
            Self::Text { characters, .. } => characters.len() + 3,
            Self::Loop { test, body, .. } => test.len().max(body.len()) + LOOP_TILES,
        }
    }

    pub fn node(&self) -> NodeId {
        match self {
            Self::Glyphs(letters) | Self::Station(letters) => letters[0].node,
            Self::Text { quote: letter, .. } | Self::Loop { fork: letter, .. } => letter.node,
        }
    }

    /// Takes a start of at most `room` tiles off this piece, if it can be cut there.
    pub fn cut(&mut self, room: usize) -> Option<Self> {
        match self {
            Self::Glyphs(letters) if room > 0 && letters[0].character != '`' => {
                Some(Self::Glyphs(letters.drain(..room).collect()))
            }
            Self::Text { quote, characters, is_continued } if room > 6 => Some(Self::Text {
                quote: *quote,
                characters: characters.drain(..room - 3).collect(),
                is_continued: std::mem::replace(is_continued, true),
            }),
            _ => None,
        }
    }

    /// The glyphs that lie in the row, in their order.
    pub fn letters(&self) -> Vec<Letter> {
        match self {
            Self::Glyphs(letters) | Self::Station(letters) | Self::Loop { test: letters, .. } => {
                letters.clone()
            }
            Self::Text { quote, characters, is_continued } => {
                // A later part of an array is appended to the parts before it.
                let is_appended = *is_continued && quote.character == '\'';
                let plus = is_appended.then_some(Letter { character: '+', ..*quote });
                [quote].into_iter().chain(characters).chain([quote]).copied().chain(plus).collect()
            }
        }
    }
}

#[derive(Default)]
pub struct Phrase {
    pub pieces: Vec<Piece>,
    pub keyword: Option<Keyword>,
    /// From its first word to its last, and the use of the macro that those are written in.
    pub text: Option<(Span, Option<NodeId>)>,
    /// How many characters its statement is likely to have.
    pub columns: usize,
    /// Whether it does more than drop values.
    pub works: bool,
    /// Whether it is a part of the statement before it, although that is on another line.
    pub extends_last: bool,
}

impl Phrase {
    pub fn tiles(&self) -> usize {
        self.pieces.iter().map(Piece::tiles).sum()
    }

    /// Extends the phrase's text to a node, if that is written in the same body as its start.
    pub fn reach(&mut self, form: &Form, node: NodeId) {
        let origin = form.origins[node];
        let (text, used_in) = self.text.get_or_insert((origin.span, origin.used_in));
        if *used_in == origin.used_in {
            text.end = text.end.max(origin.span.end);
        }
    }

    pub fn add_word(&mut self, form: &Form, node: NodeId, word: &Word) {
        self.works |= !matches!(word, Word::Glyph('~') | Word::Implied(_));
        self.columns += likely_columns(word, form.span(node));
        self.pieces.extend(piece_of(form, node, word));
    }

    pub fn add_call(&mut self, form: &Form, node: NodeId, station: NodeId) {
        self.works = true;
        self.columns += form.span(node).range().len() + "(a, b)".len();
        self.pieces.extend([
            Piece::Glyphs(letters(form, node, form.spelling(node))),
            Piece::Station(letters(form, station, form.spelling(station))),
            Piece::Glyphs(letters(form, node, form.landing(node))),
        ]);
    }

    pub fn has_call(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Station(_)))
    }

    /// The text of a built-in macro has only glyphs, and loops that have only glyphs.
    pub fn add_built_in(&mut self, form: &Form, body: &[Node]) {
        self.works = true;
        self.columns += "floor()".len();
        for part in body.chunk_by(|a, b| [a, b].iter().all(|it| matches!(it.kind, Kind::Word(_)))) {
            self.pieces.push(match &part[0] {
                &Node { id, kind: Kind::Loop { ref condition, ref body, .. } } => Piece::Loop {
                    test: letters_of(form, condition.as_deref().unwrap_or_default()),
                    fork: Letter { character: 'v', span: form.span(id), node: id },
                    body: letters_of(form, body),
                },
                _ => Piece::Glyphs(letters_of(form, part)),
            });
        }
    }
}

pub fn letters(form: &Form, node: NodeId, glyphs: &str) -> Vec<Letter> {
    glyphs.chars().map(|character| Letter { character, span: form.span(node), node }).collect()
}

fn letters_of(form: &Form, words: &[Node]) -> Vec<Letter> {
    let pieces = words.iter().filter_map(|node| match &node.kind {
        Kind::Word(word) => piece_of(form, node.id, word),
        _ => None,
    });
    pieces.flat_map(|piece| piece.letters()).collect()
}

/// `None` for a word that takes no tile.
fn piece_of(form: &Form, node: NodeId, word: &Word) -> Option<Piece> {
    let letter = |character| Letter { character, span: form.span(node), node };
    let Word::Text { as_array, characters } = word else {
        let letters = Vec::from_iter(form.glyphs(node, word).map(letter));
        return (!letters.is_empty()).then_some(Piece::Glyphs(letters));
    };
    let quoted = characters.iter().map(|&(character, span)| Letter { character, span, node });
    let quote = match (as_array, &characters[..]) {
        (true, _) => '\'',
        (false, []) => return None,
        (false, [(only, _)]) if can_end_a_line(*only) => {
            return Some(Piece::Glyphs([letter('`')].into_iter().chain(quoted).collect()));
        }
        (false, _) => '"',
    };
    Some(Piece::Text { quote: letter(quote), characters: quoted.collect(), is_continued: false })
}

/// What a word is likely to add to its statement, such as ` + ` or `read_line()`. This is an estimate
/// from the text alone, so that a layout does not depend on how statements are worded.
fn likely_columns(word: &Word, span: Span) -> usize {
    match word {
        Word::Glyph('~') | Word::Break | Word::Continue => 0,
        Word::Glyph('0'..='9' | '_') => 1,
        Word::Glyph('[') => 2,
        Word::Glyph('i' | 'l' | 'w' | 'n' | 'N') => 14,
        Word::Glyph('I' | 'W' | 'L' | ';') => 7,
        // A copy that has no name often becomes a variable of its own.
        Word::Glyph(':' | '#' | 'c' | 'd') => 10,
        Word::Glyph(_) => 4,
        Word::Text { as_array: true, characters } => characters.len() * 9 / 8 + 3,
        Word::Text { characters, .. } => 8 + characters.len(),
        Word::Return | Word::Implied(Implied::EndFunction) => "return ".len(),
        Word::Implied(_) => 0,
        Word::Glyphs(_) | Word::Decimal(..) | Word::Name(_) => span.range().len(),
    }
}
