//! Pairs the lines of two programs, whatever their variables are called.
//!
//! A first diff ignores all names. The lines that it pairs vote on what each old name has become, and a second
//! diff compares the lines under that renaming. So a renamed variable changes no line, and a line that reads
//! the wrong variable is changed.

use std::cmp::Reverse;
use std::hash::Hash;

use imara_diff::{Algorithm, Diff, InternedInput, Interner};
use rustc_hash::{FxHashMap, FxHashSet};

/// The index of a line in each program. A line that only one program has is a changed line.
pub type Pair = [Option<usize>; 2];

/// The lines of one program, and the words in them that are names.
pub struct Listing<'a> {
    pub lines: &'a [String],
    pub names: &'a FxHashSet<String>,
}

pub struct Alignment {
    /// All lines in order. Within a change, the removed lines come before the added ones.
    pub pairs: Vec<Pair>,
    /// The new name for each old name that is used in the same way.
    pub renaming: FxHashMap<String, String>,
}

/// A line with its names taken out, and those names in order.
type Pattern<'a> = (String, Vec<&'a str>);

pub fn is_shared(pair: &Pair) -> bool {
    pair.iter().all(Option::is_some)
}

impl Alignment {
    pub fn of(listings: [Listing; 2]) -> Self {
        let [old, new] = listings.map(|Listing { lines, names }| {
            Vec::from_iter(lines.iter().map(|line| pattern_of(line, names)))
        });
        let without_names = diff(old.iter().map(|line| &line.0), new.iter().map(|line| &line.0));
        let mut votes = FxHashMap::<(&str, &str), usize>::default();
        for pair in without_names {
            let [Some(before), Some(after)] = pair else { continue };
            for (from, to) in old[before].1.iter().zip(&new[after].1) {
                *votes.entry((from, to)).or_default() += 1;
            }
        }
        let renaming = elect(votes);
        let before = old.iter().map(|(blanked, names)| {
            (blanked, Vec::from_iter(names.iter().map(|name| renaming.get(*name).map(|it| &**it))))
        });
        let after = new
            .iter()
            .map(|(blanked, names)| (blanked, Vec::from_iter(names.iter().copied().map(Some))));
        Self { pairs: diff(before, after), renaming }
    }
}

/// Gives each old name at most one new name, by the most votes. In a tie, a name stays as it is.
fn elect(votes: FxHashMap<(&str, &str), usize>) -> FxHashMap<String, String> {
    let mut candidates = Vec::from_iter(votes);
    candidates.sort_unstable_by_key(|&((from, to), count)| (Reverse(count), from != to, from, to));
    let mut taken = FxHashSet::default();
    let mut renaming = FxHashMap::default();
    for ((from, to), _) in candidates {
        if !renaming.contains_key(from) && taken.insert(to) {
            renaming.insert(from.to_owned(), to.to_owned());
        }
    }
    renaming
}

fn pattern_of<'a>(line: &'a str, names: &FxHashSet<String>) -> Pattern<'a> {
    let is_in_word = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let (mut blanked, mut found) = Pattern::default();
    let mut rest = line;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' => length_of_string(rest),
            _ if is_in_word(first) => rest.find(|next| !is_in_word(next)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        match names.contains(token) {
            true => {
                blanked.push('$');
                found.push(token);
            }
            false => blanked += token,
        }
    }
    (blanked, found)
}

/// The length of the string literal that `text` starts with, including its quotes.
fn length_of_string(text: &str) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        match character {
            '"' => return offset + 1,
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    text.len()
}

fn diff<T: Eq + Hash>(old: impl Iterator<Item = T>, new: impl Iterator<Item = T>) -> Vec<Pair> {
    let mut input =
        InternedInput { before: Vec::new(), after: Vec::new(), interner: Interner::new(0) };
    input.update_before(old);
    input.update_after(new);
    let diff = Diff::compute(Algorithm::Myers, &input);
    let mut pairs = Vec::new();
    let (mut before, mut after) = (0, 0);
    while before < input.before.len() || after < input.after.len() {
        let is_removed = before < input.before.len() && diff.is_removed(before as u32);
        let is_added = !is_removed && after < input.after.len() && diff.is_added(after as u32);
        pairs.push([(!is_added).then_some(before), (!is_removed).then_some(after)]);
        before += usize::from(!is_added);
        after += usize::from(!is_removed);
    }
    pairs
}
