//! Lengths that remember whether they were given in pixels or in a unit of paper.

/// A length in CSS pixels, which the user gave either in pixels or in a unit of paper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measure {
    pub pixels: f64,
    pub is_on_paper: bool,
}

/// Lengths as they were last set by name. The public fields of the options hold them in
/// pixels, and one that has been changed there since has lost its unit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measures {
    pub scale: Option<Measure>,
    pub width: Option<Measure>,
    pub margin: Option<Measure>,
    pub size: Option<[Measure; 2]>,
}

impl Measure {
    /// The pixels that it takes to hold this length.
    pub fn whole_pixels(self) -> u32 {
        (self.pixels - 1e-6).ceil() as u32
    }
}
