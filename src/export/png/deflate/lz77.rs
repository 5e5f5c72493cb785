//! Greedy LZ77 matching for rows of flat colour.
//!
//! zlib hashes every position that it passes, and nearly all of a drawing's are inside long runs.
//! This hashes only where a token starts. It tries four distances: one pixel, the last two tokens
//! with the same hash, and one row. Six pixels of the colour `abc` become:
//!
//! ```text
//! a  b  c  copy(length 15, distance 3)
//! ```
//!
//! A copy never reaches before the start of the data, so each band is compressed on its own.

/// Deflate allows 3, but four bytes are compared as one word.
const SHORTEST: usize = 4;
/// Deflate's limit on the length of a copy.
pub const LONGEST: usize = 258;
/// A run this long is taken without a look for a better copy.
const GOOD_ENOUGH: usize = 48;
/// Deflate's window.
const FURTHEST: usize = 1 << 15;
const TABLE_BITS: u32 = 13;

/// A byte, or a copy. One shape serves both, so that writing them takes no branch.
#[derive(Clone, Copy)]
pub struct Token {
    /// The byte; or 256 and the length.
    pub head: u16,
    /// 0 for a byte.
    pub distance: u16,
}

impl Token {
    pub const HEADS: usize = 256 + LONGEST + 1;

    pub fn byte(byte: u8) -> Self {
        Self { head: byte.into(), distance: 0 }
    }
}

/// `pixel` and `row` are sizes in bytes, and a pixel has at most four.
pub fn tokens(raw: &[u8], pixel: usize, row: usize) -> Vec<Token> {
    // By the hash of their first bytes: where the last two tokens like this began.
    let mut starts = vec![[0u32; 2]; 1 << TABLE_BITS];
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = raw[at..].first_chunk::<SHORTEST>() {
        let mut length = length_of_copy(raw, at, pixel);
        let mut distance = pixel;
        if length < GOOD_ENOUGH {
            // Fibonacci hashing: the factor is 2³² / φ, and the top bits are the best mixed.
            let hash = u32::from_le_bytes(*first).wrapping_mul(0x9e37_79b1) >> (32 - TABLE_BITS);
            let [last, older] = starts[hash as usize];
            starts[hash as usize] = [at as u32, last];
            for other in [at - last as usize, at - older as usize, row] {
                let longer = length_of_copy(raw, at, other);
                // A far copy takes more bits to name.
                if longer > length + 1 {
                    length = longer;
                    distance = other;
                }
            }
        }
        if length < SHORTEST {
            tokens.extend(first[..pixel].iter().copied().map(Token::byte));
            at += pixel;
        } else {
            tokens.push(Token { head: 256 + length as u16, distance: distance as u16 });
            at += length;
        }
    }
    tokens.extend(raw[at..].iter().copied().map(Token::byte));
    tokens
}

/// How many of the bytes from `at` on repeat those that are `distance` before them.
#[inline(always)]
fn length_of_copy(raw: &[u8], at: usize, distance: usize) -> usize {
    if distance == 0 || distance > FURTHEST.min(at) {
        return 0;
    }
    let ahead = &raw[at..raw.len().min(at + LONGEST)];
    let earlier = &raw[at - distance..];
    if ahead.first_chunk::<SHORTEST>() != earlier.first_chunk() {
        return 0;
    }
    let mut length = 0;
    for (ours, theirs) in ahead.as_chunks::<16>().0.iter().zip(earlier.as_chunks().0) {
        let difference = u128::from_le_bytes(*ours) ^ u128::from_le_bytes(*theirs);
        if difference != 0 {
            // Read as little-endian, the lowest bit that differs is in the first byte that does.
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 16;
    }
    length + ahead[length..].iter().zip(&earlier[length..]).take_while(|(a, b)| a == b).count()
}
