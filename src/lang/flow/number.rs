//! Short arithmetic for a whole number, since the language has only digits.
//!
//! A number is spelled as a smaller one times a digit, or squared, and then corrected by a digit:
//! 100 is `91+:*`, which is (9 + 1)². Small numbers get the shortest such spelling, by dynamic
//! programming. Layouts depend on the spellings, so they must not change.

use rustc_hash::FxHashMap;

use super::syntax::Word;
use crate::source::Problem;

/// So many digits are exact as a whole number, and so is the power of ten that it is divided by. Division
/// rounds correctly, so it gives the nearest float.
const MOST_DIGITS: usize = 15;

/// A number as it is written after `@`.
pub struct Literal {
    is_negative: bool,
    /// All its digits, without the point.
    digits: u64,
    /// How many of them come after the point.
    places: u32,
}

impl Literal {
    pub fn of(is_negative: bool, whole: &str, fraction: &str) -> Result<Self, Problem> {
        let fraction = fraction.trim_end_matches('0');
        if !fraction.is_empty()
            && whole.trim_start_matches('0').len() + fraction.len() > MOST_DIGITS
        {
            return Err(Problem::invalid("this number has more than 15 digits")
                .help("round it, or divide two whole numbers"));
        }
        let digits = format!("{whole}{fraction}").parse().ok().filter(|digits| *digits <= 1 << 53);
        let digits = digits.ok_or_else(|| {
            Problem::invalid("this number is too large to be exact")
                .help("the largest is 2⁵³, 9007199254740992")
        })?;
        Ok(Self { is_negative, digits, places: fraction.len() as u32 })
    }

    pub fn word(&self, speller: &mut Speller) -> Word {
        let (sign, negation) = if self.is_negative { (-1.0, "_") } else { (1.0, "") };
        let digits = speller.spell(self.digits);
        match (self.digits, self.places) {
            (digit @ 0..=9, 0) if !self.is_negative => Word::Glyph(char::from(b'0' + digit as u8)),
            (_, 0) => Word::Glyphs(digits + negation),
            _ => {
                let scale = 10_u64.pow(self.places);
                let glyphs = format!("{digits}{}/{negation}", speller.spell(scale));
                Word::Decimal(sign * self.digits as f64 / scale as f64, glyphs)
            }
        }
    }
}

/// Below this every way of splitting a number is tried. Above it that would cost too much.
const SEARCHED: u64 = 1 << 16;

#[derive(Default)]
pub struct Speller {
    shortest: FxHashMap<u64, String>,
}

impl Speller {
    /// Glyphs that push `number`. No value on the way is larger than 2⁵³, so all are exact.
    pub fn spell(&mut self, number: u64) -> String {
        match number {
            0..=9 => number.to_string(),
            10..=18 => format!("9{}+", number - 9),
            SEARCHED.. if number.isqrt().pow(2) == number => self.spell(number.isqrt()) + ":*",
            SEARCHED.. => {
                let digit = (3..=9).rev().find(|digit| number.is_multiple_of(*digit)).unwrap_or(9);
                let factor = number / digit;
                format!("{}{digit}*{}", self.spell(factor), correction(number, factor * digit))
            }
            _ => self.shortest.get(&number).cloned().unwrap_or_else(|| self.search(number)),
        }
    }

    fn search(&mut self, number: u64) -> String {
        let products = (2..=9).rev().flat_map(|digit| {
            [number / digit, number.div_ceil(digit)].map(|factor| (factor, Some(digit)))
        });
        let squares = [number.isqrt(), number.isqrt() + 1].map(|root| (root, None));
        let spellings = products.chain(squares).filter_map(|(factor, digit)| {
            let product = factor * digit.unwrap_or(factor);
            let times = digit.map_or_else(|| ":".to_owned(), |digit| digit.to_string());
            (product.abs_diff(number) <= 9)
                .then(|| format!("{}{times}*{}", self.spell(factor), correction(number, product)))
        });
        let shortest = spellings.min_by_key(String::len).unwrap_or_default();
        self.shortest.insert(number, shortest.clone());
        shortest
    }
}

/// Glyphs that turn `got` into `wanted`, which is at most 9 away.
fn correction(wanted: u64, got: u64) -> String {
    match wanted.abs_diff(got) {
        0 => String::new(),
        difference => format!("{difference}{}", if wanted > got { '+' } else { '-' }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evaluate(glyphs: &str) -> f64 {
        let mut stack: Vec<f64> = Vec::new();
        for glyph in glyphs.chars() {
            let value = match glyph {
                '+' => stack.pop().unwrap() + stack.pop().unwrap(),
                '*' => stack.pop().unwrap() * stack.pop().unwrap(),
                '-' => -stack.pop().unwrap() + stack.pop().unwrap(),
                ':' => stack[stack.len() - 1],
                digit => f64::from(digit.to_digit(10).unwrap()),
            };
            stack.push(value);
        }
        assert_eq!(stack.len(), 1);
        stack[0]
    }

    #[test]
    fn spellings_are_exact_and_short() {
        let mut speller = Speller::default();
        let mut random = fastrand::Rng::with_seed(1);
        let large = std::iter::repeat_with(|| random.u64(..1 << 53) >> random.u32(..40)).take(2000);
        for number in (0..3000).chain([(1 << 53) - 1, 1 << 53]).chain(large) {
            assert_eq!(evaluate(&speller.spell(number)), number as f64);
        }
        assert_eq!([30, 100, 1000, 65_536].map(|number| speller.spell(number).len()), [3, 5, 7, 7]);
    }
}
