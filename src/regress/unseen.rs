//! The chunks of a raster file that may change its look, and that its pixels do not reflect.

use std::collections::BTreeMap;

const MOST_NAMED: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub struct Unseen {
    what: String,
    /// Equal where the thing would look the same.
    digest: u64,
}

impl Unseen {
    pub fn new(what: impl Into<String>, digest: u64) -> Self {
        Self { what: what.into(), digest }
    }
}

/// The names of what is in one list and not the other, or in another order.
pub fn differences(ours: &[Unseen], theirs: &[Unseen]) -> Vec<String> {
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
