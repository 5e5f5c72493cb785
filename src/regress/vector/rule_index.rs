//! Finds the few CSS rules that may apply to an element, without trying them all. As in browsers, each rule
//! is filed under one name, class or id that its selector requires.

use rustc_hash::FxHashMap;
use usvg::roxmltree::Node;

/// Something that a selector requires of the element that it picks.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Name(String),
    Class(String),
    Id(String),
}

/// The numbers of the rules under each key. Rules that require nothing are filed under `None`.
pub struct RuleIndex(FxHashMap<Option<Key>, Vec<usize>>);

impl RuleIndex {
    /// Builds the index from each selector's rule number and the keys that the selector requires.
    pub fn new(selectors: impl Iterator<Item = (usize, Vec<Key>)>) -> Self {
        let selectors: Vec<_> = selectors.collect();
        let mut uses: FxHashMap<&Key, usize> = FxHashMap::default();
        for key in selectors.iter().flat_map(|(_, keys)| keys) {
            *uses.entry(key).or_default() += 1;
        }
        let mut rules: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (rule, keys) in &selectors {
            let rarest = keys.iter().min_by_key(|key| uses[key]);
            rules.entry(rarest.cloned()).or_default().push(*rule);
        }
        Self(rules)
    }

    /// The numbers of the rules that are worth trying, in order.
    pub fn candidates(&self, element: Node) -> Vec<usize> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let classes = element.attribute("class").unwrap_or_default().split_ascii_whitespace();
        let keys = (classes.map(|class| Key::Class(class.into())))
            .chain(element.attribute("id").map(|id| Key::Id(id.into())))
            .chain([Key::Name(element.tag_name().name().into())]);
        let filed = keys.map(Some).chain([None]).filter_map(|key| self.0.get(&key));
        let mut rules: Vec<_> = filed.flatten().copied().collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}
