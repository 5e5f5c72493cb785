//! The program that a reference picture keeps, so that a later program can be compared with it.
//!
//! It is a note near the end of the file that no viewer shows: a text chunk in a PNG, a comment block in a GIF,
//! and a comment after the root of an SVG. The note is [`NOTE`] followed by Base64. That encodes a zlib stream
//! of the language, a checksum of the tiles, and from the next line on the source without its comments.

use std::io::{Read, Write};
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::programs::{Text, checksum_of_tiles};
use crate::api::{Format, Program};
use crate::files::NOTE;
use crate::settings::Options;
use crate::source::Source;

/// The length of the chunk that ends a PNG.
const PNG_END: usize = 12;
const GIF_COMMENT: [u8; 2] = [0x21, 0xfe];

pub struct Kept {
    pub text: Text,
    /// The checksum of its tiles, which also depend on the options that it was laid out with.
    pub tiles: u32,
}

/// Adds a program's note to its picture. A program that is not on tiles gets none.
pub fn with_note(picture: &[u8], format: Format, program: &Program) -> Vec<u8> {
    let Some(payload) = payload_of(program) else { return picture.to_vec() };
    let (note, ending) = match format {
        Format::Png => {
            let chunk = [b"tEXt", NOTE, b"\0", &payload].concat();
            let mut checksum = flate2::Crc::new();
            checksum.update(&chunk);
            let length = (chunk.len() as u32 - 4).to_be_bytes();
            ([&length, &chunk[..], &checksum.sum().to_be_bytes()].concat(), PNG_END)
        }
        Format::Gif => {
            let blocks = [NOTE].into_iter().chain(payload.chunks(u8::MAX.into())).chain([&[][..]]);
            let blocks = blocks.flat_map(|block| [&[block.len() as u8], block].concat());
            (GIF_COMMENT.into_iter().chain(blocks).collect(), 1)
        }
        _ => ([b"<!--", NOTE, b" ", &payload, b"-->\n"].concat(), 0),
    };
    let (start, end) = picture.split_at(picture.len() - ending);
    [start, &note, end].concat()
}

fn payload_of(program: &Program) -> Option<Vec<u8>> {
    let tiles = checksum_of_tiles(program.tiles()?);
    let text = Text::of(program);
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    write!(packer, "{} {tiles}\n{}", text.language.extension(), text.without_comments()).ok()?;
    Some(STANDARD.encode(packer.finish().ok()?).into_bytes())
}

/// Where the note lies in a file, and its Base64.
fn find_note(file: &[u8]) -> Option<(Range<usize>, Vec<u8>)> {
    let start = file.windows(NOTE.len()).rposition(|window| window == NOTE)?;
    let (before, after) = (&file[..start], &file[start + NOTE.len()..]);
    let (opening, length, payload) = if let Some(before) = before.strip_suffix(b"tEXt") {
        let length =
            (u32::from_be_bytes(*before.last_chunk()?) as usize).checked_sub(NOTE.len())?;
        (8, length + 4, after.get(1..length)?.to_vec())
    } else if before.ends_with(b"<!--") {
        let length = after.iter().position(|byte| *byte == b'-')?;
        (4, length + "-->\n".len(), after[..length].trim_ascii().to_vec())
    } else {
        before.strip_suffix(&[NOTE.len() as u8])?.strip_suffix(&GIF_COMMENT)?;
        let (mut payload, mut length) = (Vec::new(), 0);
        while let size @ 1.. = usize::from(*after.get(length)?) {
            payload.extend(after.get(length + 1..length + 1 + size)?);
            length += 1 + size;
        }
        (3, length + 1, payload)
    };
    Some((start - opening..start + NOTE.len() + length, payload))
}

/// Whether a reference has the bytes of `picture`, apart from any note.
pub fn is_picture_with_note(reference: &[u8], picture: &[u8]) -> bool {
    reference == picture
        || find_note(reference).is_some_and(|(note, _)| {
            let (before, after) = (&reference[..note.start], reference.get(note.end..));
            after.is_some() && picture.strip_prefix(before) == after
        })
}

impl Kept {
    /// `None` if the reference has no note, or a damaged one. Messages call the program `name`.
    pub fn in_reference(reference: &[u8], name: &str, options: &Options) -> Option<Self> {
        let packed = STANDARD.decode(find_note(reference)?.1).ok()?;
        let mut unpacked = String::new();
        let limit = options.max_source_size.min(Source::LARGEST);
        let mut unpacker = flate2::read::ZlibDecoder::new(&packed[..]).take(limit);
        unpacker.read_to_string(&mut unpacked).ok().filter(|length| (*length as u64) < limit)?;
        let (head, source) = unpacked.split_once('\n')?;
        let (language, tiles) = head.split_once(' ')?;
        let text = Text { source: Source::new(name, source), language: language.parse().ok()? };
        Some(Self { tiles: tiles.parse().ok()?, text }).filter(|kept| kept.text.is_on_tiles())
    }
}
