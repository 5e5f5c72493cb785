//! Tokens as one deflate block with its own Huffman codes (RFC 1951).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::matches::{LONGEST, Token};

const END_OF_BLOCK: usize = 256;
const SYMBOLS: usize = 286;
const DISTANCES: usize = 30;
const LONGEST_CODE: u32 = 15;

/// A value and its count of bits.
type Bits = (u32, u32);

/// It ends on a byte boundary and is not final, so that blocks can be joined.
pub fn encode(tokens: &[Token]) -> Vec<u8> {
    let (mut symbols, mut distances) = ([0; SYMBOLS], [0; DISTANCES]);
    // A code needs two entries to be complete.
    (symbols[0], symbols[END_OF_BLOCK], distances[0], distances[1]) = (1, 1, 1, 1);
    for token in tokens {
        match *token {
            Token::Byte(byte) => symbols[usize::from(byte)] += 1,
            Token::Copy { length, distance } => {
                symbols[length_symbol(length).0] += 1;
                distances[distance_symbol(distance).0] += 1;
            }
        }
    }
    let (symbols, distances) = (codes(symbols), codes(distances));

    let mut out = BitWriter::default();
    out.header(symbols.iter().chain(&distances).map(|(_, length)| *length));
    for token in tokens {
        match *token {
            Token::Byte(byte) => out.put(symbols[usize::from(byte)]),
            Token::Copy { length, distance } => {
                let (symbol, extra) = length_symbol(length);
                out.put(joined(symbols[symbol], extra));
                let (symbol, extra) = distance_symbol(distance);
                out.put(joined(distances[symbol], extra));
            }
        }
    }
    out.put(symbols[END_OF_BLOCK]);
    out.finish()
}

fn length_symbol(length: u16) -> (usize, Bits) {
    if usize::from(length) == LONGEST {
        return (SYMBOLS - 1, (0, 0));
    }
    let (bucket, extra) = bucket(u32::from(length) - 3, 2);
    (END_OF_BLOCK + 1 + bucket, extra)
}

fn distance_symbol(distance: u16) -> (usize, Bits) {
    bucket(u32::from(distance) - 1, 1)
}

/// Numbers share a symbol if their highest bit and the `kept` ones after it agree. Gives the rest too.
fn bucket(number: u32, kept: u32) -> (usize, Bits) {
    let extra = (number | 1 << kept).ilog2() - kept;
    (((extra << kept) + (number >> extra)) as usize, (number & ((1 << extra) - 1), extra))
}

fn joined(first: Bits, second: Bits) -> Bits {
    (first.0 | second.0 << first.1, first.1 + second.1)
}

/// Canonical Huffman codes, reversed for writing.
fn codes<const COUNT: usize>(mut counts: [u32; COUNT]) -> [Bits; COUNT] {
    let mut lengths = code_lengths(&counts);
    while lengths.iter().any(|length| *length > LONGEST_CODE) {
        counts = counts.map(|count| count.div_ceil(2));
        lengths = code_lengths(&counts);
    }
    let (mut codes, mut next) = ([(0, 0); COUNT], 0u32);
    for length in 1..=LONGEST_CODE {
        for symbol in (0..COUNT).filter(|symbol| lengths[*symbol] == length) {
            codes[symbol] = (next.reverse_bits() >> (32 - length), length);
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
    while let (Some(Reverse(a)), Some(Reverse(b))) = (roots.pop(), roots.pop()) {
        let node = parents.len();
        (parents[a.1], parents[b.1]) = (Some(node), Some(node));
        parents.push(None);
        roots.push(Reverse((a.0 + b.0, node)));
    }
    let mut depths = vec![0; parents.len()];
    for (node, parent) in parents.iter().enumerate().rev() {
        depths[node] = parent.map_or(0, |parent| depths[parent] + 1);
    }
    depths
}

#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    pending: u64,
    count: u32,
}

impl BitWriter {
    #[inline]
    fn put(&mut self, (value, count): Bits) {
        self.pending |= u64::from(value) << self.count;
        self.count += count;
        if self.count >= 32 {
            self.bytes.extend_from_slice(&(self.pending as u32).to_le_bytes());
            self.pending >>= 32;
            self.count -= 32;
        }
    }

    fn header(&mut self, code_lengths: impl Iterator<Item = u32>) {
        const NOT_FINAL_WITH_OWN_CODES: Bits = (0b100, 3);
        self.put(NOT_FINAL_WITH_OWN_CODES);
        self.put((SYMBOLS as u32 - 257, 5));
        self.put((DISTANCES as u32 - 1, 5));
        // Each of the 16 lengths takes four bits, and the three codes for repeats are not used.
        self.put((19 - 4, 4));
        for bits in [0; 3].into_iter().chain([4; 16]) {
            self.put((bits, 3));
        }
        for length in code_lengths {
            self.put((length.reverse_bits() >> 28, 4));
        }
    }

    /// An empty stored block reaches the next byte.
    fn finish(mut self) -> Vec<u8> {
        self.put((0, 3));
        self.bytes.extend(&self.pending.to_le_bytes()[..self.count.div_ceil(8) as usize]);
        self.bytes.extend([0, 0, 0xff, 0xff]);
        self.bytes
    }
}
