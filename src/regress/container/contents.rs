//! What a walk through a raster file finds.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use image::metadata::Orientation;

use crate::regress::unseen::Unseen;

/// A file can hold millions of kinds of chunk. Those past this many share a name.
const MOST_NAMES: usize = 32;

pub struct Contents<'a> {
    /// The file for the decoder, with the flaws mended that browsers overlook.
    pub readable: Cow<'a, [u8]>,
    /// The chunks that are not known to be without effect, those with the pixels too.
    pub significant: Vec<&'a [u8]>,
    /// An APNG's picture for viewers that do not animate counts as a frame.
    pub frames: u64,
    /// How often the frames play, where `None` is for ever.
    pub plays: Option<u32>,
    /// The turn that all viewers give the pixels.
    pub orientation: Orientation,
    /// Whether the first picture has to be put together on a canvas.
    pub is_layered: bool,
    /// Whether the file ends where pixels may still be missing.
    pub is_cut_short: bool,
    /// Whether the header denies an alpha channel that is decoded all the same.
    pub claims_to_be_opaque: bool,
    /// Whether we know what browsers show, but resvg may show something else.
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

    /// Notes something that may change the look, and that the decoded pixels do not reflect.
    pub fn must_equal(&mut self, what: &str, value: impl Hash) {
        let has_room = self.effects.len() < MOST_NAMES || self.effects.contains_key(what);
        let name = if has_room { what } else { "other chunks" };
        (what, value).hash(self.effects.entry(name.to_owned()).or_default());
    }

    /// What has to be equal in a picture that is to pass for this one.
    pub fn unseen(&self) -> Vec<Unseen> {
        self.effects.iter().map(|(what, hasher)| Unseen::new(what, hasher.finish())).collect()
    }
}
