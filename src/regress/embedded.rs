//! A raster inside an SVG: whether its drawn pixels tell all about it.

use image::metadata::Orientation;
use image::{ImageDecoder, ImageFormat};

use super::container::{Contents, format_of, walk};
use super::digest::digest_of;
use super::still;

/// resvg does not draw a JPEG with a side longer than this.
const LONGEST_SIDE: u32 = 16_384;
const MOST_DECODED_BYTES: u64 = 256 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Embedded {
    /// Whether resvg draws the picture as browsers do. It has to be undamaged and still, with no chunk that
    /// may affect its look.
    pub is_drawn: bool,
    pub is_still: bool,
    /// A digest of everything in the file that might show. All pictures that are drawn share one digest,
    /// since their pixels are compared instead.
    pub digest: u64,
    pub mime: &'static str,
}

/// Returns `None` if the bytes are not in a raster format that we know.
pub fn inspect(bytes: &[u8]) -> Option<Embedded> {
    let format = format_of(bytes)?;
    let mut contents = walk(bytes, format);
    let is_drawn = contents.frames == 1
        && contents.orientation == Orientation::NoTransforms
        && !contents.misleads_resvg
        && contents.unseen().is_empty()
        && is_sound(&mut contents, format)
        && (format != ImageFormat::Gif || stays_in_its_palette(bytes));
    let undrawn = (!is_drawn).then_some(&contents.significant);
    let digest = digest_of(undrawn);
    Some(Embedded { is_drawn, is_still: contents.frames == 1, digest, mime: format.to_mime_type() })
}

/// Whether the picture decodes without damage. resvg draws nothing of a damaged picture, while browsers draw
/// what they can.
fn is_sound(contents: &mut Contents, format: ImageFormat) -> bool {
    let is_modest = still::decoder_of(&contents.readable, format).is_ok_and(|decoder| {
        let (width, height) = decoder.dimensions();
        width.max(height) <= LONGEST_SIDE && decoder.total_bytes() <= MOST_DECODED_BYTES
    });
    is_modest && still::decode(contents, format).is_ok() && contents.unseen().is_empty()
}

/// Whether every index of a GIF is within its palette. An index past the palette is black in browsers and
/// transparent in resvg.
fn stays_in_its_palette(gif: &[u8]) -> bool {
    let check = || {
        let mut decoder = gif::Decoder::new(gif).ok()?;
        let frame = decoder.read_next_frame().ok()??;
        let is_opaque = |index: &u8| Some(*index) != frame.transparent;
        let highest = frame.buffer.iter().copied().filter(is_opaque).max().unwrap_or(0);
        Some(usize::from(highest) < decoder.palette().ok()?.len() / 3)
    };
    check().unwrap_or(false)
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    fn flat(format: ImageFormat, level: u8) -> Vec<u8> {
        let mut file = Cursor::new(Vec::new());
        let picture = image::RgbImage::from_pixel(8, 4, image::Rgb([level; 3]));
        picture.write_to(&mut file, format).unwrap();
        file.into_inner()
    }

    fn jpeg_with(marker: u8, data: &[u8], level: u8) -> Vec<u8> {
        let plain = flat(ImageFormat::Jpeg, level);
        [&plain[..2], &[0xff, marker, 0, data.len() as u8 + 2], data, &plain[2..]].concat()
    }

    #[test]
    fn plain_pictures_are_drawn_and_cut_ones_are_not() {
        let plain = inspect(&flat(ImageFormat::Png, 0)).unwrap();
        for format in [ImageFormat::Png, ImageFormat::Gif, ImageFormat::Jpeg, ImageFormat::WebP] {
            let file = flat(format, 90);
            let wanted = Embedded { is_drawn: true, mime: format.to_mime_type(), ..plain };
            assert_eq!(inspect(&file), Some(wanted));
            for length in 0..file.len() - 1 {
                assert!(!inspect(&file[..length]).is_some_and(|cut| cut.is_drawn), "{format:?}");
            }
        }
        assert_eq!(inspect(b"<svg/>"), None);
    }

    #[test]
    fn a_turned_picture_counts_by_its_turn_and_its_pixels() {
        let turned = |turn, level| {
            let start = b"Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0";
            inspect(&jpeg_with(0xe1, &[&start[..], &[turn], &[0; 6]].concat(), level)).unwrap()
        };
        assert!(turned(1, 0).is_drawn && !turned(3, 0).is_drawn);
        assert_ne!(turned(3, 0).digest, turned(6, 0).digest);
        assert_ne!(turned(3, 0).digest, turned(3, 90).digest);
        assert!(inspect(&jpeg_with(0xfe, b"a comment", 0)).unwrap().is_drawn);
        assert!(!inspect(&jpeg_with(0xe9, b"unknown", 0)).unwrap().is_drawn);
    }
}
