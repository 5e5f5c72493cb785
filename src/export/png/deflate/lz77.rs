//! Finding what repeats in rows of flat colour.
//!
//! zlib files away every byte that it passes, and nearly all of a drawing's are in long runs. This
//! looks only where a run ends.

const SHORTEST: usize = 4;
pub const LONGEST: usize = 258;
const GOOD_ENOUGH: usize = 48;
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
            let hash = u32::from_le_bytes(*first).wrapping_mul(0x9e37_79b1) >> (32 - TABLE_BITS);
            let [last, older] = starts[hash as usize];
            starts[hash as usize] = [at as u32, last];
            for other in [at - last as usize, at - older as usize, row] {
                let longer = length_of_copy(raw, at, other);
                // A far copy takes more bits to name.
                if longer > length + 1 {
                    (length, distance) = (longer, other);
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
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 16;
    }
    length + ahead[length..].iter().zip(&earlier[length..]).take_while(|(a, b)| a == b).count()
}
