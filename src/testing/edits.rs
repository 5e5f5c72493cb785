//! Random small edits to flow text.

use crate::source::Source;

#[derive(Clone, Copy, Debug)]
pub enum Change {
    Replace,
    Insert,
    Delete,
    AddBlock,
    RemoveBlock,
}

impl Change {
    pub const ALL: [Self; 5] =
        [Self::Replace, Self::Insert, Self::Delete, Self::AddBlock, Self::RemoveBlock];
}

/// Keywords, names and numbers whole, and all else a character at a time, without comments.
fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let length = match first {
            '/' if after.starts_with('/') => after.find('\n').unwrap_or(after.len()),
            '@' if after.starts_with(|c: char| c.is_ascii_digit()) => {
                after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len())
            }
            '@' => after.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(after.len()),
            '\'' | '"' => after.find(first).unwrap() + 1,
            '`' => after.chars().next().unwrap().len_utf8(),
            _ => 0,
        };
        let (word, remainder) = rest.split_at(first.len_utf8() + length);
        words.extend((!word.starts_with("//")).then(|| word.to_owned()));
        rest = remainder.trim_start();
    }
    words
}

/// Valid flow that differs from `text` by one change of up to three glyphs or one block, or
/// `None` if there is nothing to make that change to.
pub fn edited(text: &str, change: Change, random: &mut fastrand::Rng) -> Option<String> {
    edited_at(text, change, random, |words, random| Some(random.usize(..=words.len())))
}

/// Like [`edited`], right after a keyword that opens a block. That is next to a junction, where
/// there is least room.
pub fn edited_at_start_of_block(
    text: &str,
    change: Change,
    random: &mut fastrand::Rng,
) -> Option<String> {
    edited_at(text, change, random, |words, random| {
        let opens = |index: &usize| ["@if", "@else", "@do", "@loop"].contains(&&words[*index][..]);
        random.choice(Vec::from_iter((0..words.len()).filter(opens))).map(|index| index + 1)
    })
}

fn edited_at(
    text: &str,
    change: Change,
    random: &mut fastrand::Rng,
    place: impl Fn(&[String], &mut fastrand::Rng) -> Option<usize>,
) -> Option<String> {
    const BLOCKS: [&str; 4] =
        [": @if 1+ @end", ":3( @if 2* @else 1- @end", "@while :9) @do 2/ @end", ": @if `xI @end"];
    let original = words(text);
    (0..50).find_map(|_| {
        let mut words = original.clone();
        let at = place(&words, random)?;
        let count = random.usize(1..=3);
        let glyphs: Vec<_> = (0..count)
            .map(|_| {
                random
                    .choice(b"0123456789+-*:s~")
                    .map(|glyph| char::from(*glyph).to_string())
                    .unwrap()
            })
            .collect();
        let is_plain = |word: &String| !word.starts_with('@') || word[1..].parse::<u64>().is_ok();
        let plain = at..at
            + words[at..]
                .iter()
                .take(count)
                .take_while(|word| is_plain(word) && word.len() < 6)
                .count();
        match change {
            Change::Replace if !plain.is_empty() => {
                drop(words.splice(plain.clone(), glyphs[..plain.len()].to_vec()))
            }
            Change::Insert => drop(words.splice(at..at, glyphs)),
            Change::Delete => drop(words.drain(plain)),
            Change::AddBlock => words.insert(at, random.choice(BLOCKS).unwrap().to_owned()),
            Change::RemoveBlock
                if words.get(at).is_some_and(|word| word == "@if" || word == "@while") =>
            {
                // An innermost block.
                let end = words[at + 1..]
                    .iter()
                    .position(|word| ["@end", "@if", "@while", "@loop"].contains(&&word[..]))?;
                words.drain(at..=at + 1 + end);
            }
            _ => {}
        }
        let text = words.join(" ");
        (words != original && crate::lang::flow::parse(&Source::new("a", &text), 1 << 30).is_ok())
            .then_some(text)
    })
}
