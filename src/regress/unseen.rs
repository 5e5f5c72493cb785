//! The chunks of a raster file that may change its look, and that its pixels do not reflect.

use std::collections::BTreeMap;

const MOST_NAMED: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub struct Unseen {
    what: String,
    /// A digest that is equal for chunks that would look the same.
    digest: u64,
}

impl Unseen {
    pub fn new(what: impl Into<String>, digest: u64) -> Self {
        Self { what: what.into(), digest }
    }
}

/// The names of the chunks that only one list has. If both have the same chunks, the names of those that
/// moved.
pub fn differences(ours: &[Unseen], theirs: &[Unseen]) -> Vec<String> {
    // How many more times each digest is in our list than in theirs.
    let mut balance: BTreeMap<u64, i64> = BTreeMap::new();
    for (list, sign) in [(ours, 1), (theirs, -1)] {
        list.iter().for_each(|unseen| *balance.entry(unseen.digest).or_default() += sign);
    }
    let unmatched = ours.iter().chain(theirs).filter(|unseen| balance[&unseen.digest] != 0);
    let moved =
        ours.iter().zip(theirs).filter(|(a, b)| a.digest != b.digest).map(|(moved, _)| moved);
    let is_balanced = balance.values().all(|count| *count == 0);
    let mut names = Vec::new();
    for unseen in unmatched.chain(moved.filter(|_| is_balanced)) {
        if names.len() < MOST_NAMED && !names.contains(&unseen.what) {
            names.push(unseen.what.clone());
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A chunk for each letter.
    fn named(ours: &str, theirs: &str) -> String {
        let [ours, theirs] = [ours, theirs]
            .map(|names| Vec::from_iter(names.chars().map(|name| Unseen::new(name, name.into()))));
        differences(&ours, &theirs).concat()
    }

    #[test]
    fn order_is_blamed_only_when_nothing_is_missing() {
        assert_eq!(named("abc", "abc"), "");
        assert_eq!(named("abc", "bcd"), "ad");
        assert_eq!(named("abc", "acb"), "bc");
        assert_eq!(named("aab", "ab"), "a");
        assert_eq!(named("abcdefg", ""), "abcde");
    }
}
