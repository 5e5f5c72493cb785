//! Colour quantisation by weighted farthest-point selection.
//!
//! Median cut and its like average colours, which shifts flat areas. Here every entry is a colour
//! that occurs: the next is always the one with the greatest count of pixels times squared distance
//! from the entries so far. So the paper comes first, and the soft pixels of edges get what is
//! left.

use std::sync::atomic::{AtomicU32, Ordering};

use rustc_hash::FxHashMap;
use tiny_skia::{Pixmap, PremultipliedColorU8};

/// The transparent index, which leaves a pixel as it was.
pub const UNCHANGED: u8 = 255;

type Rgb = [u8; 3];

/// More than the squared distance from black to white.
const BEYOND_ANY_DISTANCE: u64 = 1 << 18;

pub struct ColorTable {
    colors: Vec<Rgb>,
    /// By a hash of a colour: its bytes, and then one more than the index of its nearest.
    nearest_cache: Vec<AtomicU32>,
}

fn rgb(pixel: PremultipliedColorU8) -> Rgb {
    [pixel.red(), pixel.green(), pixel.blue()]
}

fn squared_distance(a: Rgb, b: Rgb) -> u64 {
    (0..3).map(|channel| u64::from(a[channel].abs_diff(b[channel])).pow(2)).sum()
}

impl ColorTable {
    /// Each colour added is the one whose absence would cause the most error.
    pub fn of(samples: impl Iterator<Item = Pixmap>) -> Self {
        let mut counts: FxHashMap<Rgb, u64> = FxHashMap::default();
        for sample in samples {
            for run in sample.pixels().chunk_by(|a, b| a == b) {
                *counts.entry(rgb(run[0])).or_default() += run.len() as u64;
            }
        }
        let mut candidates: Vec<_> =
            counts.into_iter().map(|(color, count)| (color, count, BEYOND_ANY_DISTANCE)).collect();
        let mut colors = Vec::new();
        while colors.len() < UNCHANGED.into() {
            let worst = candidates.iter().map(|(color, count, gap)| (count * gap, *color)).max();
            let Some((1.., chosen)) = worst else { break };
            colors.push(chosen);
            candidates
                .iter_mut()
                .for_each(|(color, _, gap)| *gap = squared_distance(*color, chosen).min(*gap));
        }
        Self { colors, nearest_cache: (0..1 << 16).map(|_| AtomicU32::new(0)).collect() }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = self.colors.concat();
        bytes.resize(256 * 3, 0);
        bytes
    }

    #[inline]
    pub fn nearest(&self, pixel: PremultipliedColorU8) -> u8 {
        let color @ [red, green, blue] = rgb(pixel);
        let key = u32::from_be_bytes([red, green, blue, 0]);
        let slot = &self.nearest_cache[(key.wrapping_mul(0x9e37_79b1) >> 16) as usize];
        // The XOR clears the colour's bytes if they match, and leaves the index. One word holds
        // both, so threads that race can only lose an entry.
        if let found @ 1..=255 = slot.load(Ordering::Relaxed) ^ key {
            return found as u8 - 1;
        }
        let index = (0..self.colors.len())
            .min_by_key(|index| squared_distance(self.colors[*index], color))
            .unwrap_or(0) as u8;
        slot.store(key | (u32::from(index) + 1), Ordering::Relaxed);
        index
    }
}
