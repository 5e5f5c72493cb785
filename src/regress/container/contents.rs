//! What a walk through a raster file finds.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use image::metadata::Orientation;

use crate::regress::unseen::Unseen;

/// A file can hold millions of kinds of chunk. After this many kinds, the rest are reported under one name.
const MOST_NAMES: usize = 32;

pub struct Contents<'a> {
    /// The file as it is given to the decoder, after repairing the flaws that browsers overlook.
    pub readable: Cow<'a, [u8]>,
    /// Every chunk that is not known to be without effect, including those with the pixels.
    pub significant: Vec<&'a [u8]>,
    /// The number of frames. An APNG's still picture for viewers that do not animate counts as one.
    pub frames: u64,
    /// How many times the animation plays. `None` means for ever.
    pub plays: Option<u32>,
    /// The rotation or flip that all viewers apply to the pixels.
    pub orientation: Orientation,
    /// Whether the first picture has to be put together on a canvas.
    pub is_layered: bool,
    /// Whether the file ends where pixels may still be missing.
    pub is_cut_short: bool,
    /// Whether the header says that there is no alpha channel, although one is decoded.
    pub claims_to_be_opaque: bool,
    /// Whether resvg may show something different from browsers, although we know what browsers show.
    pub misleads_resvg: bool,
    effects: BTreeMap<String, DefaultHasher>,
}

impl<'a> Contents<'a> {
    pub(super) fn of(file: &'a [u8]) -> Self {
        Self {
            readable: Cow::Borrowed(file),
            significant: Vec::new(),
            frames: 1,
            plays: Some(1),
            orientation: Orientation::NoTransforms,
            is_layered: false,
            is_cut_short: false,
            claims_to_be_opaque: false,
            misleads_resvg: false,
            effects: BTreeMap::new(),
        }
    }

    /// Records something that may change how the picture looks, but does not show in the decoded pixels.
    pub fn must_equal(&mut self, what: &str, value: impl Hash) {
        let has_room = self.effects.len() < MOST_NAMES || self.effects.contains_key(what);
        let name = if has_room { what } else { "other chunks" };
        (what, value).hash(self.effects.entry(name.to_owned()).or_default());
    }

    /// The things that another picture must also have in order to match this one.
    pub fn unseen(&self) -> Vec<Unseen> {
        self.effects.iter().map(|(what, hasher)| Unseen::new(what, hasher.finish())).collect()
    }
}
