//! The size of a picture in a document.

pub(super) use crate::scene::{Length, POINTS_PER_PIXEL};

/// How large a document is to show a picture. Without either length, that is left to the document.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub width: Option<Length>,
    pub height: Option<Length>,
}

impl Extent {
    pub fn named(self) -> impl Iterator<Item = (&'static str, Length)> {
        let both = [("width", self.width), ("height", self.height)];
        both.into_iter().filter_map(|(name, length)| Some((name, length?)))
    }
}
