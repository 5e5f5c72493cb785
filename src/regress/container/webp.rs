//! The chunks of a WebP.

use super::contents::Contents;
use super::{exif, profile};

const HEADER_LENGTH: usize = 12;

/// The offset in the file of the extended header's flags, followed by the flags themselves.
const FLAGS_AT: usize = HEADER_LENGTH + 8;
const ANIMATED: u8 = 0x02;
const HAS_XMP: u8 = 0x04;
const HAS_EXIF: u8 = 0x08;
const HAS_ALPHA: u8 = 0x10;
const HAS_PROFILE: u8 = 0x20;
const RESERVED: u8 = 0xc1;

/// The bit in a lossless picture's own header that says it has alpha, and the offset of that byte in the
/// chunk.
const USES_ALPHA: u8 = 0x10;
const USES_ALPHA_AT: usize = 12;

/// Captions, signatures, editors' settings and padding.
const WITHOUT_EFFECT: [&[u8; 4]; 4] = [b"XMP ", b"C2PA", b"PSAI", b"JUNK"];

/// An ANMF chunk starts with its frame's place, size, delay and flags.
pub const FRAME_HEADER_LENGTH: usize = 16;
pub const CLEARS: u8 = 1;
pub const REPLACES: u8 = 2;

#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub kind: &'a [u8; 4],
    pub data: &'a [u8],
    /// The whole chunk, including its kind, length and padding.
    whole: &'a [u8],
}

impl Chunk<'_> {
    fn has_alpha(&self) -> bool {
        match self.kind {
            b"VP8L" => self.whole.get(USES_ALPHA_AT).is_some_and(|bits| bits & USES_ALPHA != 0),
            kind => kind == b"ALPH",
        }
    }
}

/// The chunks in `bytes`, of which the last may be cut short.
fn chunks_in(mut bytes: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    std::iter::from_fn(move || {
        let length = u32::from_le_bytes(*bytes.get(4..)?.first_chunk()?) as usize;
        let length = length.min(bytes.len() - 8);
        let (whole, rest) = bytes.split_at((8 + length + length % 2).min(bytes.len()));
        bytes = rest;
        Some(Chunk { kind: whole.first_chunk()?, data: &whole[8..][..length], whole })
    })
}

fn declared_length(file: &[u8]) -> usize {
    let length = file.get(4..).and_then(|rest| rest.first_chunk());
    length.map_or(0, |length| (u32::from_le_bytes(*length) as usize).saturating_add(8))
}

pub fn chunks(file: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    chunks_in(file.get(HEADER_LENGTH..declared_length(file).min(file.len())).unwrap_or_default())
}

/// The three-byte number at the offset `at`.
pub fn number(bytes: &[u8], at: usize) -> u32 {
    bytes.get(at..at + 3).map_or(0, |it| u32::from_le_bytes([it[0], it[1], it[2], 0]))
}

/// The pixels of an ANMF chunk as a file of their own.
pub fn frame_as_still(header: &[u8; FRAME_HEADER_LENGTH], pixels: &[u8]) -> Vec<u8> {
    let has_alpha = chunks_in(pixels).any(|chunk| matches!(chunk.kind, b"ALPH" | b"VP8L"));
    let flags = [if has_alpha { HAS_ALPHA } else { 0 }, 0, 0, 0];
    let body = [b"WEBPVP8X\x0a\0\0\0", &flags[..], &header[6..12], pixels].concat();
    [b"RIFF", &(body.len() as u32).to_le_bytes()[..], &body].concat()
}

pub fn walk(file: &[u8]) -> Contents<'_> {
    let mut contents = Contents::of(file);
    let extended = chunks(file).next().filter(|chunk| chunk.kind == b"VP8X");
    let header = extended.map_or(&[][..], |chunk| chunk.data);
    let flags = header.first().copied().unwrap_or(0);
    let size = [4, 7].map(|at| number(header, at) + 1);
    contents.is_layered = flags & ANIMATED != 0;
    contents.frames = u64::from(!contents.is_layered);
    if declared_length(file) > file.len() {
        contents.must_equal("a missing end", file);
    }

    let mut seen: Vec<&[u8; 4]> = Vec::new();
    for chunk in chunks(file).filter(|chunk| !WITHOUT_EFFECT.contains(&chunk.kind)) {
        contents.significant.push(chunk.whole);
        let has_pixels = seen.iter().any(|kind| matches!(*kind, b"VP8 " | b"VP8L" | b"ANMF"));
        match chunk.kind {
            b"ANMF" if contents.is_layered => read_frame(chunk, flags, size, &mut contents),
            kind if seen.contains(&kind) => note(chunk, &mut contents),
            b"VP8X" if seen.is_empty() && flags & RESERVED == 0 => {}
            b"VP8 " if !has_pixels => {}
            // Browsers show the alpha that is there, whatever the headers say.
            b"VP8L" if !has_pixels && extended.is_some() => {
                if flags & HAS_ALPHA == 0 && !header.is_empty() {
                    contents.claims_to_be_opaque = true;
                    contents.readable.to_mut()[FLAGS_AT] |= HAS_ALPHA;
                }
            }
            b"VP8L" if seen.is_empty() && chunk.whole.len() > USES_ALPHA_AT => {
                if !chunk.has_alpha() {
                    contents.claims_to_be_opaque = true;
                    contents.readable.to_mut()[HEADER_LENGTH + USES_ALPHA_AT] |= USES_ALPHA;
                }
            }
            b"ALPH" if !has_pixels && flags & HAS_ALPHA != 0 => {}
            // Browsers ignore the background colour that precedes the count.
            b"ANIM" if contents.is_layered && chunk.data.len() == 6 => {
                let plays = u16::from_le_bytes([chunk.data[4], chunk.data[5]]);
                contents.plays = (plays > 0).then_some(plays.into());
            }
            b"ICCP" if !has_pixels && flags & HAS_PROFILE != 0 => {
                profile::read(chunk.data, false, &mut contents);
            }
            b"EXIF" => {
                let place = if flags & HAS_EXIF == 0 { "WebP, unannounced" } else { "WebP" };
                exif::read_disputed(chunk.data, size, place, &mut contents);
            }
            _ => {
                note(chunk, &mut contents);
                continue;
            }
        }
        if !seen.contains(&chunk.kind) {
            seen.push(chunk.kind);
        }
    }

    // The decoder fails if a chunk that the flags announce is missing. A tool may have stripped it, so clear
    // its flag.
    let has = |kind| chunks(file).any(|chunk| chunk.kind == kind);
    let announced = [
        (HAS_XMP, has(b"XMP ")),
        (HAS_EXIF, has(b"EXIF")),
        (HAS_ALPHA, has(b"ALPH") || !has(b"VP8 ")),
    ];
    for (flag, is_present) in announced {
        if flags & flag != 0 && !is_present {
            contents.readable.to_mut()[FLAGS_AT] &= !flag;
            contents.misleads_resvg = true;
        }
    }
    contents.misleads_resvg |= contents.is_layered;
    contents
}

fn read_frame(frame: Chunk, flags: u8, size: [u32; 2], contents: &mut Contents) {
    contents.frames += 1;
    let Some((header, pixels)) = frame.data.split_first_chunk::<FRAME_HEADER_LENGTH>() else {
        return;
    };
    let inner: Vec<_> = chunks_in(pixels).take(3).collect();
    let kinds: Vec<_> = inner.iter().map(|chunk| chunk.kind).collect();
    let is_whole = |chunk: &Chunk| declared_length(chunk.whole) <= chunk.whole.len();
    if !matches!(kinds[..], [b"VP8L" | b"VP8 "] | [b"ALPH", b"VP8 "]) || !inner.iter().all(is_whole)
    {
        note(frame, contents);
    }
    let covers_all = [6, 9].map(|at| number(header, at) + 1) == size;
    let may_be_clear = inner.iter().any(Chunk::has_alpha)
        || (contents.frames == 1 && !covers_all)
        || header[15] & CLEARS != 0;
    if may_be_clear && flags & HAS_ALPHA == 0 {
        contents.must_equal("alpha that the header denies", frame.data);
    }
}

fn note(chunk: Chunk, contents: &mut Contents) {
    let what = format!("the {} chunk", chunk.kind.trim_ascii_end().escape_ascii());
    contents.must_equal(&what, chunk.data);
}
