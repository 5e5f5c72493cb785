//! The chunks of a PNG or an APNG.

use std::io::Read;

use super::contents::Contents;
use super::{exif, profile};

/// Text, dates, hints for printing and editing, and signatures. Browsers read none of them.
const WITHOUT_EFFECT: [&[u8; 4]; 24] = [
    b"tEXt", b"zTXt", b"iTXt", b"tIME", b"pHYs", b"bKGD", b"sBIT", b"hIST", b"sPLT", b"oFFs",
    b"pCAL", b"sCAL", b"gIFg", b"gIFx", b"dSIG", b"caBX", b"iDOT", b"vpAg", b"caNv", b"orNT",
    b"mkBF", b"mkBS", b"mkBT", b"mkTS",
];

const SIGNATURE_LENGTH: usize = 8;
const END: &[u8] = b"\0\0\0\0IEND\xae\x42\x60\x82";
const LARGEST_PROFILE: u64 = 16 << 20;

/// A gamma of 1/2.2, which stands for sRGB if there is no other colour chunk.
const PLAIN_GAMMA: [u8; 4] = 45_455_u32.to_be_bytes();
/// The code points of sRGB, in full range.
const PLAIN_CODE_POINTS: [u8; 4] = [1, 13, 0, 1];

#[derive(Clone, Copy)]
struct Chunk<'a> {
    kind: &'a [u8; 4],
    data: &'a [u8],
    /// The whole chunk, including its length, kind and checksum.
    whole: &'a [u8],
    follows_palette: bool,
    follows_pixels: bool,
}

impl<'a> Chunk<'a> {
    fn first_of(bytes: &'a [u8], previous: Option<Self>) -> Option<Self> {
        let length = u32::from_be_bytes(*bytes.first_chunk()?) as usize;
        let whole = bytes.get(..length.checked_add(12)?)?;
        Some(Self {
            kind: whole[4..].first_chunk()?,
            data: &whole[8..][..length],
            whole,
            follows_palette: previous.is_some_and(|it| it.follows_palette || it.kind == b"PLTE"),
            follows_pixels: previous.is_some_and(|it| it.follows_pixels || it.kind == b"IDAT"),
        })
    }

    fn number(&self, at: usize) -> Option<u32> {
        Some(u32::from_be_bytes(*self.data.get(at..)?.first_chunk()?))
    }

    /// Decoders drop a chunk that comes too late, or whose checksum is wrong.
    fn is_heeded(&self) -> bool {
        let mut checksum = flate2::Crc::new();
        checksum.update(&self.whole[4..self.whole.len() - 4]);
        !self.follows_pixels && self.whole.ends_with(&checksum.sum().to_be_bytes())
    }

    fn note(&self, contents: &mut Contents) {
        let what = match self.kind {
            b"gAMA" => "the gamma (gAMA)".to_owned(),
            b"cHRM" => "the primary colours (cHRM)".to_owned(),
            b"cICP" => "the colour space (cICP)".to_owned(),
            b"iCCP" => profile::NAME.to_owned(),
            kind => format!("the {} chunk", kind.escape_ascii()),
        };
        contents.must_equal(&what, (self.whole, self.follows_pixels));
    }
}

pub fn walk(file: &[u8]) -> Contents<'_> {
    let mut contents = Contents::of(file);
    let chunks = significant_chunks(file, &mut contents);
    let Some((header, rest)) = chunks.split_first() else { return contents };
    let size = [0, 4].map(|at| header.number(at).unwrap_or(0));
    // resvg drops the low byte of a sample, where browsers may round.
    contents.misleads_resvg |= header.data.get(8) == Some(&16);
    let is_grey = matches!(header.data.get(9), Some(0 | 4));

    let mut colours = Vec::new();
    let mut animation = Vec::new();
    let mut has_exif = false;
    for chunk in rest {
        match chunk.kind {
            b"IDAT" | b"PLTE" => {}
            b"tRNS" if chunk.is_heeded() => {}
            b"cICP" | b"iCCP" | b"sRGB" | b"gAMA" | b"cHRM" => colours.push(*chunk),
            b"acTL" | b"fcTL" | b"fdAT" => animation.push(*chunk),
            b"eXIf" if !has_exif => {
                has_exif = true;
                let place = if chunk.is_heeded() { "PNG" } else { "PNG, out of order" };
                exif::read_disputed(chunk.data, size, place, &mut contents);
            }
            _ => chunk.note(&mut contents),
        }
    }
    read_colours(&colours, is_grey, &mut contents);
    read_animation(&animation, &mut contents);
    contents
}

fn significant_chunks<'a>(file: &'a [u8], contents: &mut Contents<'a>) -> Vec<Chunk<'a>> {
    let mut rest = file.get(SIGNATURE_LENGTH..).unwrap_or_default();
    let mut chunks: Vec<Chunk> = Vec::new();
    while let Some(chunk) = Chunk::first_of(rest, chunks.last().copied()) {
        if chunk.kind == b"IEND" {
            return chunks;
        }
        if !WITHOUT_EFFECT.contains(&chunk.kind) {
            contents.significant.push(chunk.whole);
            chunks.push(chunk);
        }
        rest = &rest[chunk.whole.len()..];
    }
    contents.significant.push(rest);
    contents.misleads_resvg = true;
    // The pixels may all be there. If they are not, the decoder says so.
    let has_pixels = chunks.iter().any(|chunk| chunk.kind == b"IDAT");
    if has_pixels && !matches!(rest.get(4..8), Some(b"IDAT" | b"fdAT")) {
        contents.readable = [&file[..file.len() - rest.len()], END].concat().into();
    }
    chunks
}

fn of_kind<'a>(chunks: &'a [Chunk], kind: &'a [u8; 4]) -> impl Iterator<Item = &'a Chunk<'a>> {
    chunks.iter().filter(move |chunk| chunk.kind == kind)
}

/// Of cICP, iCCP and sRGB, the first in this list that a file has overrules the others, as well as gAMA and
/// cHRM.
fn read_colours(chunks: &[Chunk], is_grey: bool, contents: &mut Contents) {
    let is_regular = |chunk: &Chunk| {
        chunk.is_heeded() && !chunk.follows_palette && of_kind(chunks, chunk.kind).count() == 1
    };
    if !chunks.iter().all(is_regular) {
        for chunk in chunks {
            contents.must_equal("the order of the colour chunks", chunk.follows_palette);
            chunk.note(contents);
        }
        return;
    }
    let ruling =
        [b"cICP", b"iCCP", b"sRGB"].into_iter().find_map(|kind| of_kind(chunks, kind).next());
    let unpacked = ruling.filter(|chunk| chunk.kind == b"iCCP").and_then(unpack_profile);
    let is_srgb = match (ruling, &unpacked) {
        (_, Some(unpacked)) => profile::read(unpacked, is_grey, contents),
        (Some(Chunk { kind: b"cICP", data, .. }), _) => *data == PLAIN_CODE_POINTS,
        (Some(Chunk { kind: b"sRGB", data, .. }), _) => matches!(data, [0..=3]),
        _ => matches!(chunks, [Chunk { kind: b"gAMA", data, .. }] if *data == PLAIN_GAMMA),
    };
    if !is_srgb {
        // A viewer that cannot use the overruling chunk falls back on the others, so they all have to be
        // equal.
        let is_noted = |chunk: &Chunk| chunk.kind == b"iCCP" && unpacked.is_some();
        chunks.iter().filter(|chunk| !is_noted(chunk)).for_each(|chunk| chunk.note(contents));
    }
}

fn unpack_profile(chunk: &Chunk) -> Option<Vec<u8>> {
    let name_length = chunk.data.iter().position(|byte| *byte == 0)?;
    let packed = chunk.data[name_length..].strip_prefix(&[0, 0])?;
    let mut profile = Vec::new();
    flate2::read::ZlibDecoder::new(packed).take(LARGEST_PROFILE).read_to_end(&mut profile).ok()?;
    ((1..80).contains(&name_length) && (profile.len() as u64) < LARGEST_PROFILE).then_some(profile)
}

fn read_animation(chunks: &[Chunk], contents: &mut Contents) {
    let control = of_kind(chunks, b"acTL").next().filter(|chunk| chunk.is_heeded());
    let declared = control.and_then(|chunk| chunk.number(0)).map_or(0, u64::from);
    let present = of_kind(chunks, b"fcTL").count() as u64;
    if declared.min(present) > 0 {
        let has_stand_in = of_kind(chunks, b"fcTL").all(|chunk| chunk.follows_pixels);
        contents.frames = declared.min(present) + u64::from(has_stand_in);
        contents.plays = control.and_then(|chunk| chunk.number(4)).filter(|plays| *plays > 0);
    }
    if declared != present || declared == 0 || of_kind(chunks, b"acTL").count() > 1 {
        for chunk in chunks {
            contents.must_equal("an irregular animation", (chunk.whole, chunk.follows_pixels));
        }
    }
}
