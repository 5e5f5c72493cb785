//! The segments of a JPEG.

use super::contents::Contents;
use super::{exif, profile};

const HUFFMAN_TABLES: u8 = 0xc4;
const END: u8 = 0xd9;
const SCAN: u8 = 0xda;
const QUANTISATION_TABLES: u8 = 0xdb;
const RESTART_INTERVAL: u8 = 0xdd;
const APP0: u8 = 0xe0;
const APP1: u8 = 0xe1;
const APP2: u8 = 0xe2;
const APP14: u8 = 0xee;
const APP15: u8 = 0xef;
const COMMENT: u8 = 0xfe;

/// Thumbnails, captions, signatures and editors' settings, by their marker and first bytes.
const WITHOUT_EFFECT: [(u8, &[u8]); 8] = [
    (COMMENT, b""),
    (APP0, b"JFXX\0"),
    (APP0, b"AVI1"),
    (APP1, b"http://ns.adobe.com/"),
    (APP2, b"FPXR\0"),
    (APP0 + 11, b"JP"),
    (APP0 + 12, b"Ducky"),
    (APP0 + 13, b"Photoshop 3.0\0"),
];

/// What the segments before the first scan say. They can only be interpreted together.
#[derive(Default)]
struct Header<'a> {
    size: [u32; 2],
    component_names: Vec<u8>,
    is_jfif: bool,
    adobe_transform: Option<u8>,
    exif: Option<&'a [u8]>,
    /// The parts of the colour profile. Each starts with its number, counted from 1, and the number of parts.
    profile_parts: Vec<&'a [u8]>,
    /// Whether more pictures follow the end marker, such as a gain map for bright screens.
    has_more_pictures: bool,
}

pub fn walk(file: &[u8]) -> Contents<'_> {
    let mut contents = Contents::of(file);
    let mut header = Header::default();
    let mut has_scan = false;
    let mut rest = file.get(2..).unwrap_or_default();
    contents.is_cut_short = loop {
        let (coded, marked) = rest.split_at(next_marker(rest));
        if !coded.is_empty() {
            contents.significant.push(coded);
        }
        rest = marked;
        if marked.get(1) == Some(&END) {
            break false;
        }
        let Some(segment) = first_segment(marked) else { break true };
        rest = &marked[segment.len()..];
        let marker = segment[1];
        let data = &segment[4..];
        if WITHOUT_EFFECT.iter().any(|(known, start)| marker == *known && data.starts_with(start)) {
            continue;
        }
        contents.significant.push(segment);
        has_scan |= marker == SCAN;
        let is_decoded =
            matches!(marker, HUFFMAN_TABLES | QUANTISATION_TABLES | RESTART_INTERVAL | SCAN);
        if !is_decoded && (has_scan || !header.take(marker, data)) {
            let what = match marker {
                APP0..=APP15 => format!("an APP{} segment", marker - APP0),
                _ => format!("the segment {marker:02X}"),
            };
            contents.must_equal(&what, (data, has_scan));
        }
    };
    if contents.is_cut_short {
        // Browsers may hold back the last rows.
        contents.must_equal("a missing end marker", file);
    }
    if header.has_more_pictures {
        contents.significant.push(rest);
        contents.must_equal("the further pictures in the file", rest);
    }
    header.conclude(&mut contents);
    contents
}

/// The offset of the next marker. This skips coded pixels, with their stuffed zeros and restart marks, and
/// padding.
fn next_marker(bytes: &[u8]) -> usize {
    let is_marker = |pair: &[u8]| pair[0] == 0xff && !matches!(pair[1], 0 | 1 | 0xd0..=0xd7 | 0xff);
    bytes.windows(2).position(is_marker).unwrap_or(bytes.len())
}

fn first_segment(bytes: &[u8]) -> Option<&[u8]> {
    let length = u16::from_be_bytes(*bytes.get(2..)?.first_chunk()?);
    bytes.get(..2 + usize::from(length.max(2)))
}

impl<'a> Header<'a> {
    /// Reads a segment into the header, and returns whether the segment was understood.
    fn take(&mut self, marker: u8, data: &'a [u8]) -> bool {
        match marker {
            // A baseline, extended or progressive frame.
            0xc0..=0xc2 if data.len() > 6 && self.component_names.is_empty() => {
                self.size = [3, 1].map(|at| u16::from_be_bytes([data[at], data[at + 1]]).into());
                self.component_names = data[6..].iter().step_by(3).copied().collect();
            }
            APP0 if data.starts_with(b"JFIF\0") && data.len() >= 14 => self.is_jfif = true,
            APP1 if data.starts_with(b"Exif\0\0") && self.exif.is_none() => {
                self.exif = Some(&data[6..]);
            }
            APP2 if data.starts_with(b"ICC_PROFILE\0") => self.profile_parts.push(&data[12..]),
            APP2 if data.starts_with(b"MPF\0") => self.has_more_pictures = true,
            APP14 if data.starts_with(b"Adobe") && self.adobe_transform.is_none() => {
                self.adobe_transform = data.get(11).copied();
                return self.adobe_transform.is_some();
            }
            _ => return false,
        }
        true
    }

    fn conclude(mut self, contents: &mut Contents) {
        let model = (&self.component_names[..], self.is_jfif, self.adobe_transform);
        // Decoders disagree about CMYK, and about which hint of the colour model to trust when the hints
        // conflict.
        match model {
            ([_], ..) | ([0, 1, 2] | [1, 2, 3], _, None | Some(1)) => {}
            (b"RGB", false, None | Some(0)) => contents.misleads_resvg = true,
            _ => contents.must_equal("the colour model", model),
        }
        if let Some(data) = self.exif {
            contents.orientation = exif::read(data, self.size, contents);
        }
        self.profile_parts.sort();
        let count = self.profile_parts.len();
        let parts = self.profile_parts.iter().zip(1..=count).map(|(part, number)| {
            part.strip_prefix(&[u8::try_from(number).ok()?, u8::try_from(count).ok()?])
        });
        match parts.collect::<Option<Vec<_>>>() {
            Some(parts) if parts.is_empty() => {}
            Some(parts) => {
                profile::read(&parts.concat(), self.component_names.len() == 1, contents);
            }
            None => contents.must_equal(profile::NAME, &self.profile_parts),
        }
    }
}
