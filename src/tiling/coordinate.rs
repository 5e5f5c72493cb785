//! A tile's name: which child it is of its parent, which that is of its own, and so on outwards.
//!
//! The sequence is endless, but from some level on it is the origin's, which repeats `CEDBAA`. That
//! tail is not written: `CAE` stands for `CAE` `BAA` `CEDBAA`…, and the origin's own coordinate is
//! empty. Each letter has to fit in the next: A, B and C in a thick one, D and E in a thin one.

use std::fmt;

use super::Shape;

/// Which child of its parent a tile is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Letter {
    A,
    B,
    C,
    D,
    E,
}

impl Letter {
    pub const ALL: [Self; 5] = [Self::A, Self::B, Self::C, Self::D, Self::E];

    /// The letter of the origin's ancestor at `level`.
    pub const fn default_at(level: usize) -> Self {
        [Self::C, Self::E, Self::D, Self::B, Self::A, Self::A][level % 6]
    }

    pub fn children_of(parent: Shape) -> &'static [Self] {
        match parent {
            Shape::Thick => &[Self::A, Self::B, Self::C],
            Shape::Thin => &[Self::D, Self::E],
        }
    }

    pub fn shape(self) -> Shape {
        if matches!(self, Self::B | Self::D) { Shape::Thin } else { Shape::Thick }
    }

    pub fn parent_shape(self) -> Shape {
        if matches!(self, Self::D | Self::E) { Shape::Thin } else { Shape::Thick }
    }

    pub fn as_char(self) -> char {
        char::from(b'A' + self as u8)
    }

    fn fits_in(self, parent: Self) -> bool {
        self.parent_shape() == parent.shape()
    }
}

/// Two letters to a byte, innermost first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Coordinate([u8; Self::LEVELS / 2]);

/// Why some text names no tile.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CoordinateError {
    /// The byte in the text that is to blame.
    pub offset: usize,
    pub message: String,
    pub help: String,
    /// The coordinates that the help offers.
    pub meant: Vec<String>,
}

impl Coordinate {
    /// The most letters a user may write.
    pub const LONGEST: usize = 64;

    /// Letters stored. No walk from a tile that can be written lives long enough to need more.
    pub const LEVELS: usize = 80;

    pub const ORIGIN: Self = {
        let mut origin = Self([0; Self::LEVELS / 2]);
        let mut level = 0;
        while level < Self::LEVELS {
            origin.set(level, Letter::default_at(level));
            level += 1;
        }
        origin
    };

    pub fn letter(&self, level: usize) -> Letter {
        Letter::ALL[usize::from(self.0[level / 2] >> (level % 2 * 4) & 0xf)]
    }

    pub(super) const fn set(&mut self, level: usize, letter: Letter) {
        let shift = level % 2 * 4;
        self.0[level / 2] = self.0[level / 2] & !(0xf << shift) | (letter as u8) << shift;
    }

    /// The number of letters in the canonical spelling.
    pub fn written_length(&self) -> usize {
        let differs = |index: &usize| self.0[*index] != Self::ORIGIN.0[*index];
        let Some(pair) = (0..self.0.len()).rfind(differs) else { return 0 };
        2 * pair + 1 + usize::from(self.0[pair] >> 4 != Self::ORIGIN.0[pair] >> 4)
    }

    /// The spelling for people, in which the empty coordinate is `origin`.
    pub fn label(&self) -> String {
        if *self == Self::ORIGIN { "origin".to_owned() } else { self.to_string() }
    }

    pub fn parse(text: &str) -> Result<Self, CoordinateError> {
        let mut coordinate = Self::ORIGIN;
        if text.eq_ignore_ascii_case("origin") {
            return Ok(coordinate);
        }
        for (offset, character) in text.char_indices() {
            let upper = character.to_ascii_uppercase();
            let Some(letter) = Letter::ALL.into_iter().find(|letter| letter.as_char() == upper)
            else {
                let message = format!("`{character}` is not a letter of a coordinate");
                let help = "a coordinate is made of the letters A to E, or is empty for the origin";
                return Err(CoordinateError {
                    offset,
                    message,
                    help: help.to_owned(),
                    meant: Vec::new(),
                });
            };
            if offset == Self::LONGEST {
                let message = format!("a coordinate may have at most {} letters", Self::LONGEST);
                let help = "that many already reach 10¹³ edges from the origin".to_owned();
                return Err(CoordinateError { offset, message, help, meant: Vec::new() });
            }
            coordinate.set(offset, letter);
        }
        let misfit =
            |level: &usize| !coordinate.letter(*level).fits_in(coordinate.letter(level + 1));
        match (0..text.len()).find(misfit) {
            Some(level) => Err(coordinate.explain_misfit(level, &text.to_ascii_uppercase())),
            None => Ok(coordinate),
        }
    }

    fn explain_misfit(&self, level: usize, text: &str) -> CoordinateError {
        let child = self.letter(level);
        let parent = self.letter(level + 1);
        let allowed = if child.parent_shape() == Shape::Thick { "A, C or E" } else { "B or D" };
        let rule = format!("`{text}` names no tile: {child:?} must be followed by {allowed}");
        if level + 1 < text.len() {
            let help = format!("{parent:?} is {}, and holds no {child:?}", parent.shape().name());
            return CoordinateError { offset: level + 1, message: rule, help, meant: Vec::new() };
        }
        let message = format!("{rule}, and the unwritten next letter is {parent:?}");
        let meant = completions(text, child);
        let help = format!("did you mean `{}`?", meant.join("` or `"));
        CoordinateError { offset: level, message, help, meant }
    }
}

/// The shortest ways to extend `text`, which ends in `last`, so that it meets the default letters.
fn completions(text: &str, last: Letter) -> Vec<String> {
    let mut stems = vec![(text.to_owned(), last)];
    loop {
        let extend = |(stem, last): (String, Letter)| {
            let parents = Letter::ALL.into_iter().filter(move |parent| last.fits_in(*parent));
            parents.map(move |parent| (format!("{stem}{parent:?}"), parent))
        };
        stems = stems.into_iter().flat_map(extend).collect();
        let complete =
            stems.iter().filter(|(stem, last)| last.fits_in(Letter::default_at(stem.len())));
        let complete: Vec<_> = complete.map(|(stem, _)| stem.clone()).collect();
        if !complete.is_empty() {
            return complete;
        }
    }
}

impl fmt::Display for Coordinate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters = (0..self.written_length()).map(|level| self.letter(level).as_char());
        out.pad(&letters.collect::<String>())
    }
}

impl fmt::Debug for Coordinate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.label())
    }
}
