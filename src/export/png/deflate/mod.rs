//! Deflate (RFC 1951) for flat colour: [`lz77`] finds the repeats, and [`huffman`] codes them.

mod huffman;
mod lz77;

use crate::export::zlib::Compressed;

/// One part of a zlib stream. `pixel` and `row` are sizes in bytes.
pub fn compress(scanlines: &[u8], pixel: usize, row: usize) -> Compressed {
    Compressed::new(huffman::encode(&lz77::tokens(scanlines, pixel, row)), scanlines)
}

#[cfg(test)]
mod tests {
    use std::io;

    use proptest::prelude::*;

    use super::*;
    use crate::export::zlib;

    fn inflated(tokens: &[lz77::Token]) -> Vec<u8> {
        let stream = [huffman::encode(tokens), zlib::ending(0)].concat();
        let mut bytes = Vec::new();
        io::copy(&mut flate2::read::DeflateDecoder::new(&stream[..]), &mut bytes).unwrap();
        bytes
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]
        #[test]
        fn any_bytes_inflate_to_themselves(seed: u64, pieces in 0..400usize, row in 1..40_000usize) {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut raw = Vec::new();
            for _ in 0..pieces {
                raw.extend((0..random.usize(1..9)).map(|_| random.u8(..)));
                let distance = random.usize(1..=raw.len().min(33_000)) >> random.u32(..12) | 1;
                for _ in 0..random.usize(..600) {
                    raw.push(raw[raw.len().saturating_sub(distance)]);
                }
            }
            prop_assert_eq!(inflated(&lz77::tokens(&raw, 3, row)), raw);
        }
    }

    #[test]
    fn codes_stay_within_fifteen_bits() {
        // Counts that double make the deepest tree.
        let raw: Vec<u8> = (0..18).flat_map(|byte| vec![byte; 1 << byte]).collect();
        let tokens: Vec<_> = raw.iter().copied().map(lz77::Token::byte).collect();
        assert!(inflated(&tokens) == raw);
    }
}
