//! The chunks of a WebP.

use super::contents::Contents;
use super::{exif, profile};

const HEADER_LENGTH: usize = 12;

/// The flags of the extended header, and their place in the file.
const FLAGS_AT: usize = HEADER_LENGTH + 8;
const ANIMATED: u8 = 0x02;
const HAS_XMP: u8 = 0x04;
const HAS_EXIF: u8 = 0x08;
const HAS_ALPHA: u8 = 0x10;
const HAS_PROFILE: u8 = 0x20;

/// Captions, signatures, editors' settings and padding.
const WITHOUT_EFFECT: [&[u8; 4]; 4] = [b"XMP ", b"C2PA", b"PSAI", b"JUNK"];

/// An ANMF chunk starts with its frame's place, size, delay and flags.
pub const FRAME_HEADER_LENGTH: usize = 16;

#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub kind: &'a [u8; 4],
    pub data: &'a [u8],
    /// With its kind, length and padding.
    whole: &'a [u8],
}

/// The last chunk may be cut short.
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

/// The number of three bytes at `at`.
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
            b"ANMF" if contents.is_layered => read_frame(chunk, &mut contents),
            kind if seen.contains(&kind) => note(chunk, &mut contents),
            b"VP8X" if seen.is_empty() => {}
            b"VP8 " if !has_pixels => {}
            b"VP8L" if !has_pixels => {
                // Decoders differ on which to trust if the two headers disagree about alpha.
                let has_alpha = chunk.data.get(4).is_some_and(|bits| bits & 0x10 != 0);
                if extended.is_some() && has_alpha && flags & HAS_ALPHA == 0 {
                    note(chunk, &mut contents);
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

    // The decoder insists on chunks that the flags announce, and that a tool may have stripped.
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

fn read_frame(frame: Chunk, contents: &mut Contents) {
    contents.frames += 1;
    let inner = chunks_in(frame.data.get(FRAME_HEADER_LENGTH..).unwrap_or_default());
    let kinds: Vec<_> = inner.map(|chunk| chunk.kind).take(3).collect();
    if !matches!(kinds[..], [b"VP8L" | b"VP8 "] | [b"ALPH", b"VP8 "]) {
        note(frame, contents);
    }
}

fn note(chunk: Chunk, contents: &mut Contents) {
    let what = format!("the {} chunk", chunk.kind.trim_ascii_end().escape_ascii());
    contents.must_equal(&what, chunk.data);
}
