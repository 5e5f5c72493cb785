//! Wording shared by messages and captions.

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 step`, `1,200 steps`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// To four decimal places at most.
pub fn decimal(number: f64) -> String {
    match number.abs() < 1e11 {
        true => ((number * 1e4).round() / 1e4 + 0.0).to_string(),
        false => format!("{number:?}"),
    }
}

/// A size in the largest binary unit that divides it.
pub fn bytes(size: u64) -> String {
    [(30, "GiB"), (20, "MiB"), (10, "KiB")]
        .into_iter()
        .find(|(shift, _)| size > 0 && size.trailing_zeros() >= *shift)
        .map_or_else(|| counted(size, "byte"), |(shift, unit)| format!("{} {unit}", size >> shift))
}

/// The first `length` characters, with an ellipsis if there were more.
pub fn shorten(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// A user's word, in backquotes and of a bounded length.
pub fn quoted(word: &str) -> String {
    format!("`{}`", shorten(word, 40))
}

/// The Unicode control picture for a character up to U+0020.
pub fn control_picture(character: char) -> Option<char> {
    (character <= ' ').then(|| char::from_u32(0x2400 + u32::from(character))).flatten()
}

/// Text that stays on one line and cannot drive a terminal.
pub fn printable(text: &str) -> String {
    let replace = |character: char| match character {
        '\t' => ' ',
        _ if character.is_control() => control_picture(character).unwrap_or('\u{fffd}'),
        _ => character,
    };
    text.chars().map(replace).collect()
}

/// [`printable`] text in which each character that takes no room is written as `<U+200B>` is.
pub fn visible(text: &str) -> String {
    with_code_points(text, is_invisible)
}

/// [`visible`] text in which unusual spaces, such as the no-break space, are written so too.
pub fn unmistakable(text: &str) -> String {
    with_code_points(text, |character| is_invisible(character) || character.is_whitespace())
}

fn with_code_points(text: &str, is_unclear: fn(char) -> bool) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match !character.is_ascii() && is_unclear(character) {
            true => shown += &format!("<U+{:04X}>", u32::from(character)),
            false => shown.push(character),
        }
    }
    printable(&shown)
}

/// Controls, the line and paragraph separators, and Unicode's default ignorable code points.
fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(
            u32::from(character),
            0xad | 0x34f | 0x61c | 0x115f..=0x1160 | 0x17b4..=0x17b5 | 0x180b..=0x180f
                | 0x200b..=0x200f | 0x2028..=0x202e | 0x2060..=0x206f | 0x3164 | 0xfe00..=0xfe0f
                | 0xfeff | 0xffa0 | 0xfff0..=0xfff8 | 0x1bca0..=0x1bca3 | 0x1d173..=0x1d17a
                | 0xe0000..=0xe0fff
        )
}

/// Asks about the known name that `word` is most likely a slip for.
pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(word, known).map(|name| format!("did you mean `{name}`?"))
}

/// The known name that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = shorten(word, 64).to_lowercase();
    let distance =
        |name: &str| strsim::damerau_levenshtein(&word, &shorten(name, 64).to_lowercase());
    let (distance, name) = known.into_iter().map(|name| (distance(name), name)).min()?;
    (distance <= word.chars().count().div_ceil(3)).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_naturally() {
        assert_eq!([grouped(0), grouped(999), grouped(1_234_567)], ["0", "999", "1,234,567"]);
        assert_eq!([counted(1, "step"), counted(2, "step")], ["1 step", "2 steps"]);
        assert_eq!(
            [bytes(1 << 30), bytes(3 << 20), bytes(1000)],
            ["1 GiB", "3 MiB", "1,000 bytes"]
        );
    }

    #[test]
    fn only_near_misses_are_suggested() {
        assert_eq!(did_you_mean("lien", ["line", "move"]).unwrap(), "did you mean `line`?");
        assert_eq!(did_you_mean("banana", ["line", "move"]), None);
    }
}
