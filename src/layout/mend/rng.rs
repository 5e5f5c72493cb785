//! Random choices that are the same on every machine and in every release.

/// A linear congruential generator with Knuth's constants, written out so that no upgrade of a crate
/// can move a layout.
#[derive(Clone, Copy)]
pub struct Rng(u64);

impl Rng {
    pub fn new(seed: usize) -> Self {
        Self(seed as u64)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        // The low bits have short periods.
        ((self.0 >> 33) % bound as u64) as usize
    }
}
