//! What a comparison can be told.

/// How different two pictures may be. The default allows nothing.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Tolerance {
    /// A pixel is changed only if some channel, alpha included, differs by more than this share.
    pub threshold: f64,
    /// How many pixels may change.
    pub pixels: u64,
    /// What share of the pixels may change, from 0 to 1, if that is more.
    pub share: f64,
    /// Pass over changes to the soft pixels along edges.
    pub ignore_antialiasing: bool,
}
