//! A zlib stream (RFC 1950) made of parts that are compressed apart, so that every core can work on
//! it.
//!
//! ```text
//! HEADER | part | part | … | ending
//! ```
//!
//! Each part ends on a byte boundary and copies nothing from an earlier one, so they are simply
//! joined. Their Adler-32 checksums are combined without reading the data again.

use std::io::{self, Write};

use flate2::write::DeflateEncoder;

use crate::parallel;

/// Deflate with a window of 32 KiB (RFC 1950).
pub const HEADER: [u8; 2] = [0x78, 0x9c];

/// The Adler-32 of no bytes.
pub const EMPTY_CHECKSUM: u32 = 1;

/// An empty last block, and the checksum.
pub fn ending(checksum: u32) -> Vec<u8> {
    [&[0x03, 0x00][..], &checksum.to_be_bytes()].concat()
}

pub fn whole(bytes: &[u8], level: u32) -> io::Result<Vec<u8>> {
    const PART: usize = 1 << 20;
    let mut stream = HEADER.to_vec();
    let mut checksum = EMPTY_CHECKSUM;
    for part in parallel::map(&Vec::from_iter(bytes.chunks(PART)), |part| compress(part, level)) {
        let part = part?;
        checksum = joined_checksum(checksum, &part);
        stream.extend(part.bytes);
    }
    Ok([stream, ending(checksum)].concat())
}

pub struct Compressed {
    pub bytes: Vec<u8>,
    checksum: u32,
    raw_length: usize,
}

impl Compressed {
    pub fn new(bytes: Vec<u8>, raw: &[u8]) -> Self {
        Self { bytes, checksum: simd_adler32::adler32(&raw), raw_length: raw.len() }
    }
}

/// Deflate blocks that end on a byte boundary and are not final, so that parts can be joined.
pub fn compress(raw: &[u8], level: u32) -> io::Result<Compressed> {
    let mut encoder = DeflateEncoder::new(Vec::new(), flate2::Compression::new(level));
    encoder.write_all(raw)?;
    // A sync flush. Finishing the stream would mark its last block as final.
    encoder.flush()?;
    Ok(Compressed::new(std::mem::take(encoder.get_mut()), raw))
}

/// The Adler-32 of what came before followed by `part`, from the checksum of each.
pub fn joined_checksum(before: u32, part: &Compressed) -> u32 {
    const MODULUS: u64 = 65_521;
    let halves = |checksum: u32| (u64::from(checksum & 0xffff), u64::from(checksum >> 16));
    let (sum, weighted) = halves(before);
    let (part_sum, part_weighted) = halves(part.checksum);
    // Each checksum starts its sum at 1, and the joined one must count that only once.
    let carried = sum + MODULUS - 1;
    let weighted = (weighted + part_weighted + carried * part.raw_length as u64) % MODULUS;
    (weighted << 16 | ((carried + part_sum) % MODULUS)) as u32
}
