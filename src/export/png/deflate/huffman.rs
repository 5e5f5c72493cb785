//! Tokens as one deflate block with dynamic Huffman codes (RFC 1951, section 3.2.7).
//!
//! One pass counts the symbols, and a second writes them. Bytes and lengths share one alphabet, and
//! distances have another. A length or a distance is a symbol for its range, and extra bits for its
//! place in that: a copy of 15 bytes from 3 back is symbol 267 (15 or 16), the bit 0, and distance
//! symbol 2.
//!
//! No code is longer than 15 bits. Bits fill each byte from the lowest, but a Huffman code goes in
//! from its highest, so codes are stored reversed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lz77::{LONGEST, Token};

const END_OF_BLOCK: usize = 256;
const SYMBOLS: usize = 286;
const DISTANCES: usize = 30;
/// Stands for the distance of a plain byte. Its code is empty, so writing it takes no branch.
const NO_DISTANCE: usize = DISTANCES;
const LONGEST_CODE: u32 = 15;

/// A value and its count of bits.
type Bits = (u64, u32);

/// It ends on a byte boundary and is not final, so that blocks can be joined.
pub fn encode(tokens: &[Token]) -> Vec<u8> {
    let mut heads = [0; Token::HEADS];
    let mut distances = [0; DISTANCES + 1];
    for token in tokens {
        heads[usize::from(token.head)] += 1;
        distances[distance_symbol(token.distance).0] += 1;
    }
    let mut symbols = [0; SYMBOLS];
    for (head, count) in heads.into_iter().enumerate() {
        symbols[head_symbol(head).0] += count;
    }
    // A code needs two entries to be complete, and a byte's lack of a distance needs none.
    symbols[0] += 1;
    symbols[END_OF_BLOCK] = 1;
    distances[0] += 1;
    distances[1] += 1;
    distances[NO_DISTANCE] = 0;
    let symbols = codes(symbols);
    let distances = codes(distances);
    let heads: [Bits; Token::HEADS] = std::array::from_fn(|head| {
        let (symbol, extra) = head_symbol(head);
        joined(symbols[symbol], extra)
    });

    let mut out = BitWriter::with_room_for(tokens.len());
    out.header(symbols.iter().chain(&distances[..DISTANCES]).map(|(_, length)| *length));
    for token in tokens {
        let (symbol, extra) = distance_symbol(token.distance);
        out.put(joined(heads[usize::from(token.head)], joined(distances[symbol], extra)));
    }
    out.put(symbols[END_OF_BLOCK]);
    out.finish()
}

/// The symbol for a [`Token::head`], and its extra bits.
fn head_symbol(head: usize) -> (usize, Bits) {
    match head.checked_sub(256) {
        None => (head, (0, 0)),
        Some(LONGEST) => (SYMBOLS - 1, (0, 0)),
        Some(length) => {
            let (bucket, extra) = bucket(length.saturating_sub(3) as u32, 2);
            (END_OF_BLOCK + 1 + bucket, extra)
        }
    }
}

fn distance_symbol(distance: u16) -> (usize, Bits) {
    let (symbol, extra) = bucket(distance.saturating_sub(1).into(), 1);
    (symbol + NO_DISTANCE * usize::from(distance == 0), extra)
}

/// Numbers share a symbol if their highest bit and the `kept` ones after it agree. Gives the rest too.
fn bucket(number: u32, kept: u32) -> (usize, Bits) {
    let extra = (number | 1 << kept).ilog2() - kept;
    (((extra << kept) + (number >> extra)) as usize, ((number & ((1 << extra) - 1)).into(), extra))
}

fn joined(first: Bits, second: Bits) -> Bits {
    (first.0 | second.0 << first.1, first.1 + second.1)
}

/// Canonical Huffman codes, reversed for writing.
fn codes<const COUNT: usize>(mut counts: [u32; COUNT]) -> [Bits; COUNT] {
    let mut lengths = code_lengths(&counts);
    while lengths.iter().any(|length| *length > LONGEST_CODE) {
        // Halving flattens the tree, and rounding up keeps every symbol in it.
        counts = counts.map(|count| count.div_ceil(2));
        lengths = code_lengths(&counts);
    }
    let mut codes = [(0, 0); COUNT];
    let mut next = 0u64;
    for length in 1..=LONGEST_CODE {
        for symbol in (0..COUNT).filter(|symbol| lengths[*symbol] == length) {
            codes[symbol] = (next.reverse_bits() >> (64 - length), length);
            next += 1;
        }
        next *= 2;
    }
    codes
}

/// The depth of each symbol in Huffman's tree. The nodes that follow those are inner ones.
fn code_lengths(counts: &[u32]) -> Vec<u32> {
    let used = counts.iter().copied().zip(0..).filter(|(count, _)| *count > 0);
    let mut roots: BinaryHeap<Reverse<(u32, usize)>> = used.map(Reverse).collect();
    let mut parents = vec![None; counts.len()];
    while let (Some(Reverse((a_count, a))), Some(Reverse((b_count, b)))) =
        (roots.pop(), roots.pop())
    {
        let node = parents.len();
        parents[a] = Some(node);
        parents[b] = Some(node);
        parents.push(None);
        roots.push(Reverse((a_count + b_count, node)));
    }
    let mut depths = vec![0; parents.len()];
    for (node, parent) in parents.iter().enumerate().rev() {
        depths[node] = parent.map_or(0, |parent| depths[parent] + 1);
    }
    depths
}

struct BitWriter {
    bytes: Vec<u8>,
    whole_bytes: usize,
    /// Fewer than eight bits, which follow those.
    pending: Bits,
}

impl BitWriter {
    fn with_room_for(tokens: usize) -> Self {
        const MOST_PER_TOKEN: usize = 6;
        const MOST_BESIDES: usize = 256;
        Self {
            bytes: vec![0; tokens * MOST_PER_TOKEN + MOST_BESIDES],
            whole_bytes: 0,
            pending: (0, 0),
        }
    }

    /// Stores a whole word each time, so there must be eight bytes of room beyond the end.
    #[inline]
    fn put(&mut self, bits: Bits) {
        let (value, count) = joined(self.pending, bits);
        self.bytes[self.whole_bytes..][..8].copy_from_slice(&value.to_le_bytes());
        self.whole_bytes += count as usize / 8;
        self.pending = (value >> (count / 8 * 8), count % 8);
    }

    fn header(&mut self, code_lengths: impl Iterator<Item = u32>) {
        const NOT_FINAL_WITH_OWN_CODES: Bits = (0b100, 3);
        self.put(NOT_FINAL_WITH_OWN_CODES);
        self.put((SYMBOLS as u64 - 257, 5));
        self.put((DISTANCES as u64 - 1, 5));
        // Each of the 16 lengths takes four bits, and the three codes for repeats are not used.
        self.put((19 - 4, 4));
        for bits in [0; 3].into_iter().chain([4; 16]) {
            self.put((bits, 3));
        }
        for length in code_lengths {
            self.put((u64::from(length).reverse_bits() >> 60, 4));
        }
    }

    /// Ends with an empty stored block, which reaches the next byte: zlib's sync flush.
    fn finish(mut self) -> Vec<u8> {
        self.put((0, 3));
        self.put((0, (8 - self.pending.1) % 8));
        self.put((0xffff_0000, 32));
        self.bytes.truncate(self.whole_bytes);
        self.bytes.shrink_to_fit();
        self.bytes
    }
}
