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
    /// Pass over differences in what is not drawn, such as the animation of an SVG.
    pub allows_unseen: bool,
    regions: [[u32; 4]; Self::MOST_REGIONS],
    region_count: usize,
}

impl Tolerance {
    /// How many regions can be left out. A fixed number keeps this type `Copy`.
    pub const MOST_REGIONS: usize = 32;

    /// Leaves the region `[x, y, width, height]` out of comparisons, and says whether there was room.
    #[must_use]
    pub fn ignore(&mut self, region: [u32; 4]) -> bool {
        let Some(free) = self.regions.get_mut(self.region_count) else { return false };
        *free = region;
        self.region_count += 1;
        true
    }

    /// The regions that are left out.
    pub fn ignored(&self) -> &[[u32; 4]] {
        &self.regions[..self.region_count]
    }

    #[cfg(feature = "regress")]
    pub(crate) fn ignores(&self, x: u32, y: u32) -> bool {
        let covers = |start: u32, length: u32, at: u32| {
            at.checked_sub(start).is_some_and(|offset| offset < length)
        };
        self.ignored()
            .iter()
            .any(|[left, top, width, height]| covers(*left, *width, x) && covers(*top, *height, y))
    }
}
