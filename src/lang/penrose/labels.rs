//! What is left of flow's names once a program is on tiles, so that its statements can have them.

use rustc_hash::FxHashMap;

/// The use of a macro, if any, and an offset in the text. That tells the words of an expanded text apart.
pub type Site = (Option<u32>, u32);

/// The value at this depth goes by this name.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub name: String,
    pub depth: usize,
    pub occasion: Occasion,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Occasion {
    Named,
    Loaded,
    Stored,
}

#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// The number of the use that starts at a site.
    uses: FxHashMap<Site, u32>,
    /// What holds just before the word at a site.
    before: FxHashMap<Site, Vec<Label>>,
}

impl Labels {
    /// `uses` are the sites of the macros' uses, in the order of their numbers.
    pub fn new(uses: impl Iterator<Item = Site>) -> Self {
        Self { uses: uses.zip(0..).collect(), before: FxHashMap::default() }
    }

    pub fn add(&mut self, site: Site, label: Label) {
        self.before.entry(site).or_default().push(label);
    }

    /// A layout leaves out dead code, and so numbers the uses otherwise. This gives ours for each of its own.
    pub fn numbers_of(&self, uses: impl Iterator<Item = Site>) -> Vec<Option<u32>> {
        let mut numbers: Vec<Option<u32>> = Vec::new();
        for (used_in, offset) in uses {
            let outer = used_in.and_then(|outer| numbers[outer as usize]);
            numbers.push(self.uses.get(&(outer, offset)).copied());
        }
        numbers
    }

    pub fn is_empty(&self) -> bool {
        self.before.is_empty()
    }

    pub fn before(&self, site: Site) -> &[Label] {
        self.before.get(&site).map_or(&[], Vec::as_slice)
    }
}
