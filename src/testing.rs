//! What unit tests in several folders share.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::tiling::{Coordinate, Letter, Tile};

/// The same cases on every run, and nothing written to disk.
pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1974);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// A tile of at most `letters` letters.
pub fn random_tile(random: &mut fastrand::Rng, letters: usize) -> Tile {
    let mut parent = Letter::default_at(letters);
    let mut text = String::new();
    for _ in 0..letters {
        parent = *random.choice(Letter::children_of(parent.shape())).unwrap();
        text.insert(0, parent.as_char());
    }
    Tile::at(Coordinate::parse(&text).unwrap())
}

/// Tiles near the origin and as far from it as can be written.
pub fn any_tile() -> impl Strategy<Value = Tile> {
    (prop_oneof![0..8usize, 8..=64usize], any::<u64>())
        .prop_map(|(letters, seed)| random_tile(&mut fastrand::Rng::with_seed(seed), letters))
}
