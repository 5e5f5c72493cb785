//! Shortens a value to the few characters that fit in the label of a loop's head.

use std::cmp::Ordering;

use crate::lang::penrose::Value;
use crate::source::words::grouped;

/// About how many characters of an array are shown.
const ROOM: usize = 9;

/// A page has room for more of them.
const PAGE_ROOM: usize = 16;

pub struct Sample {
    plain: String,
    /// The value as a string, if it is an array whose first items are printable. For a number this equals
    /// `plain`.
    as_text: Option<String>,
}

impl Sample {
    pub fn of(value: &Value) -> Self {
        let plain = plain(value, ROOM, 0);
        let as_text = match value {
            Value::Array(array) => as_text(array.items(), ROOM),
            Value::Number(_) => Some(plain.clone()),
        };
        Self { plain, as_text }
    }

    /// What a statement gave: the `new` value, or for an array the items in which it differs from the `old`.
    pub fn of_change(old: Option<&Value>, new: &Value, is_text: bool) -> String {
        let worded = |value: &Value| {
            let items = match value {
                Value::Array(array) => array.items(),
                Value::Number(_) => std::slice::from_ref(value),
            };
            let text = as_text(items, PAGE_ROOM).filter(|_| is_text);
            text.unwrap_or_else(|| plain(value, PAGE_ROOM, 0))
        };
        let (Some(Value::Array(old)), Value::Array(array)) = (old, new) else { return worded(new) };
        let (old, items) = (old.items(), array.items());
        let differs = |index: &usize| old[*index].compare(&items[*index]) != Some(Ordering::Equal);
        let changed = Vec::from_iter((0..old.len().min(items.len())).filter(differs).take(2));
        match (&changed[..], items.len().cmp(&old.len())) {
            ([], Ordering::Equal) => "same".into(),
            ([index], Ordering::Equal) => format!("[{index}]={}", worded(&items[*index])),
            ([], Ordering::Greater) => {
                format!("+{}", worded(&Value::array(items[old.len()..].to_vec())))
            }
            _ => worded(new),
        }
    }

    pub fn is_cut(text: &str) -> bool {
        text.trim_end_matches(']').ends_with(" more")
    }

    /// Formats all values of one variable in the same way. They are shown as strings only if all of them can
    /// be, since an array such as `[41 59]` is seldom meant as text.
    pub fn alike(samples: &[Self]) -> Vec<&str> {
        let texts: Option<Vec<_>> =
            samples.iter().map(|sample| sample.as_text.as_deref()).collect();
        let is_text =
            |texts: &Vec<&str>| texts.iter().any(|text| text.starts_with('"') && text.len() > 2);
        texts
            .filter(is_text)
            .unwrap_or_else(|| samples.iter().map(|sample| sample.plain.as_str()).collect())
    }
}

fn more(left_out: usize) -> String {
    if left_out == 0 { String::new() } else { format!(" +{} more", grouped(left_out as u64)) }
}

/// How many of `length` items to show when there is room for `room`. One or two extra items are shown too,
/// because cutting them off would save no space.
fn shown(length: usize, room: usize) -> usize {
    if length <= room + 2 { length } else { room }
}

fn as_text(items: &[Value], room: usize) -> Option<String> {
    let shown = shown(items.len(), room);
    let character = |item: &Value| match *item {
        Value::Number(10.0) => Some("\\n".to_owned()),
        Value::Number(code @ 32.0..127.0) if code.fract() == 0.0 => {
            Some(char::from(code as u8).into())
        }
        _ => None,
    };
    let text: String = items[..shown].iter().map(character).collect::<Option<_>>()?;
    Some(format!("\"{text}\"{}", more(items.len() - shown)))
}

/// Formats a value as numbers and brackets. `depth` is the number of arrays around the value.
fn plain(value: &Value, room: usize, depth: usize) -> String {
    let items = match value {
        Value::Array(array) => array.items(),
        Value::Number(number) => {
            return rounded(*number).unwrap_or_else(|| value.summary(ROOM)).replace('-', "−");
        }
    };
    if depth > 1 && !items.is_empty() {
        return "[…]".into();
    }
    let mut words: Vec<String> = Vec::new();
    let mut columns = 0;
    for item in items {
        if columns >= room >> depth && words.len() + 1 < items.len() {
            break;
        }
        words.push(plain(item, room, depth + 1));
        columns += words[words.len() - 1].chars().count() + 1;
    }
    format!("[{}{}]", words.join(" "), more(items.len() - words.len()))
}

/// Rounds a number to three decimals if it is below 1, and otherwise to two. Very large and very small
/// numbers get an exponent. Returns `None` if the number needs no shortening.
fn rounded(number: f64) -> Option<String> {
    if number.is_finite() && number != 0.0 && !(1e-3..1e12).contains(&number.abs()) {
        return Some(format!("{number:.2e}"));
    }
    let decimals = if number.abs() < 1.0 { 3 } else { 2 };
    let text =
        (number.is_finite() && number.fract() != 0.0).then(|| format!("{number:.decimals$}"))?;
    // Keep the zeros of `2.00`, which show that the number is not exactly 2.
    let trimmed = text.trim_end_matches('0');
    Some(if trimmed.ends_with('.') { text } else { trimmed.to_owned() })
}
