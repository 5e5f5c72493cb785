//! Finding what repeats in rows of flat colour.
//!
//! zlib files away every byte that it passes, and nearly all of a drawing's are in long runs. This
//! looks only where a run ends.

const SHORTEST: usize = 4;
pub const LONGEST: usize = 258;
const FURTHEST: usize = 1 << 15;
const TABLE_BITS: u32 = 13;

#[derive(Clone, Copy)]
pub enum Token {
    Byte(u8),
    Copy { length: u16, distance: u16 },
}

/// `pixel` and `row` are sizes in bytes.
pub fn tokens(raw: &[u8], pixel: usize, row: usize) -> Vec<Token> {
    // By the hash of their first bytes: where the last two tokens like this began.
    let mut starts = vec![[0u32; 2]; 1 << TABLE_BITS];
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = raw[at..].first_chunk::<SHORTEST>() {
        let ahead = &raw[at..raw.len().min(at + LONGEST)];
        let length_from = |distance: usize| match (1..=FURTHEST.min(at)).contains(&distance) {
            true => common_length(ahead, &raw[at - distance..]),
            false => 0,
        };
        let (mut length, mut distance) = (length_from(pixel), pixel);
        if length < LONGEST {
            let hash = u32::from_le_bytes(*first).wrapping_mul(0x9e37_79b1) >> (32 - TABLE_BITS);
            let [last, older] = starts[hash as usize];
            starts[hash as usize] = [at as u32, last];
            for other in [at - last as usize, at - older as usize, row] {
                let longer = length_from(other);
                // A far copy takes more bits to name.
                if longer > length + 1 {
                    (length, distance) = (longer, other);
                }
            }
        }
        if length < SHORTEST {
            tokens.push(Token::Byte(raw[at]));
            at += 1;
        } else {
            tokens.push(Token::Copy { length: length as u16, distance: distance as u16 });
            at += length;
        }
    }
    tokens.extend(raw[at..].iter().copied().map(Token::Byte));
    tokens
}

/// `earlier` is at least as long as `ahead`.
#[inline]
fn common_length(ahead: &[u8], earlier: &[u8]) -> usize {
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
