//! Fitting values and output into lines, without making any number read as another.
//!
//! A number may lose digits after its point, and then keeps its exponent. Otherwise it is shown whole, or
//! left out. `editor/web/shortening.js` follows the same rule for the values in the editor's page.

use std::ops::Range;

/// A longer run of digits is no single value, and is cut like any other text.
const LONGEST_NUMERAL: usize = 32;

/// Where a number and its parts end, as indices of characters.
struct Numeral {
    extent: Range<usize>,
    whole_end: usize,
    fraction_end: usize,
}

/// The number that a cut before the character at `cut` would split.
fn numeral_across(text: &[char], cut: usize) -> Option<Numeral> {
    // The end of `lead` and the digits after it, or `at` itself if those are not there.
    let past = |at: usize, lead: &[char]| {
        let rest = text[at..].strip_prefix(lead).unwrap_or_default();
        let digits = rest.iter().take(2 * LONGEST_NUMERAL).take_while(|own| own.is_ascii_digit());
        Some(digits.count()).filter(|count| *count > 0).map_or(at, |count| at + lead.len() + count)
    };
    let mut start = cut.saturating_sub(LONGEST_NUMERAL + 1);
    while start < cut.min(text.len()) {
        let whole_end = past(start, &[]).max(past(start, &['-']));
        if whole_end == start {
            start += 1;
            continue;
        }
        let fraction_end = past(whole_end, &['.']);
        let end = past(fraction_end, &['e']).max(past(fraction_end, &['e', '-']));
        if cut < end {
            let numeral = Numeral { extent: start..end, whole_end, fraction_end };
            return (end - start <= LONGEST_NUMERAL).then_some(numeral);
        }
        start = end;
    }
    None
}

/// The start of `text`, in at most `columns` characters.
pub fn fit_start(text: &str, columns: usize) -> String {
    let text = Vec::from_iter(text.chars());
    if text.len() <= columns {
        return String::from_iter(text);
    }
    let cut = columns.saturating_sub(1);
    let up_to = |end: usize| String::from_iter(&text[..end]) + "…";
    let Some(Numeral { extent, whole_end, fraction_end }) = numeral_across(&text, cut) else {
        return up_to(cut);
    };
    let exponent = String::from_iter(&text[fraction_end..extent.end]);
    if exponent.is_empty() {
        return up_to(if cut >= whole_end { cut } else { extent.start });
    }
    let rest = if extent.end < text.len() { " …" } else { "" };
    match cut.checked_sub(exponent.len() + rest.chars().count()) {
        Some(end) if end > whole_end + 1 => up_to(end) + &exponent + rest,
        _ => up_to(extent.start),
    }
}

/// The end of `text`, in at most `columns` characters.
pub fn fit_end(text: &str, columns: usize) -> String {
    let text = Vec::from_iter(text.chars());
    if text.len() <= columns {
        return String::from_iter(text);
    }
    let cut = text.len() - columns.saturating_sub(1);
    match numeral_across(&text, cut) {
        Some(Numeral { extent, .. }) if extent.end == text.len() => {
            let last = fit_start(&String::from_iter(&text[extent.clone()]), columns.max(2) - 2);
            if last == "…" { last } else { format!("… {last}") }
        }
        Some(Numeral { extent, .. }) => format!("…{}", String::from_iter(&text[extent.end..])),
        None => format!("…{}", String::from_iter(&text[cut..])),
    }
}

/// `text` in full lines of `columns` characters, except that a number moves whole to the next line if it
/// fits there.
pub fn wrap_whole(text: &str, columns: usize) -> Vec<String> {
    let text = Vec::from_iter(text.chars());
    let mut lines = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let full = text.len().min(start + columns.max(1));
        let split = numeral_across(&text, full).map(|numeral| numeral.extent);
        let end =
            split.filter(|extent| extent.len() <= columns).map_or(full, |extent| extent.start);
        let end = if end > start { end } else { full };
        lines.push(String::from_iter(&text[start..end]));
        start = end;
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    const VALUES: &str = "123456 -125 1.2676506002282294e30 0.30000000000000004 1e-8 7";

    /// Each word that is shown is one of the values, or one with digits after its point left out.
    fn assert_true(shown: &str) {
        for word in shown.split(' ').map(|word| word.trim_start_matches('…')) {
            let is_it = |value: &str| match word.split_once('…') {
                None => value == word,
                Some((start, exponent)) => {
                    let (mantissa, own) = value.split_at(value.find('e').unwrap_or(value.len()));
                    let has_whole = start.len() >= mantissa.find('.').unwrap_or(mantissa.len());
                    start == value || mantissa.starts_with(start) && has_whole && own == exponent
                }
            };
            assert!(word.is_empty() || VALUES.split(' ').any(is_it), "{word} in {shown}");
        }
    }

    #[test]
    fn no_width_makes_a_number_read_as_another() {
        for text in VALUES.split(' ').chain([VALUES, "7 1.2676506002282294e30"]) {
            for columns in 1..=text.len() {
                for shown in [fit_start(text, columns), fit_end(text, columns)] {
                    assert!(shown.chars().count() <= columns, "{shown}");
                    assert_true(&shown);
                }
                let lines = wrap_whole(text, columns);
                assert_eq!(lines.concat(), text);
                lines.iter().filter(|_| columns >= 21).for_each(|line| assert_true(line));
            }
        }
    }

    #[test]
    fn as_much_is_kept_as_is_true() {
        assert_eq!(fit_start("x = 1.2676506002282294e30", 14), "x = 1.2676…e30");
        assert_eq!(fit_start("0.30000000000000004", 6), "0.300…");
        assert_eq!(fit_end("1 123456 78", 7), "… 78");
        assert_eq!(wrap_whole("64 125 216", 5), ["64 ", "125 ", "216"]);
        assert_eq!(wrap_whole(&"1".repeat(100), 60), ["1".repeat(60), "1".repeat(40)]);
        assert_eq!(fit_start(&"1".repeat(100), 60), "1".repeat(59) + "…");
    }
}
