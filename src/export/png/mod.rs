//! PNG, drawn and compressed in bands on every core, so that no whole picture is held in memory.

mod block;
mod matches;

use std::io::{self, Write};

use png::EncodingError;
use tiny_skia::{IntRect, Pixmap};

use super::ReportProgress;
use super::raster::{Rasterizer, mosaic};
use super::zlib::{self, Compressed, joined_checksum};
use crate::parallel;
use crate::scene::{Mosaic, Palette, Scene};

/// Bands depend on the picture's size alone, so the bytes do not depend on the number of threads.
const PIXELS_PER_BAND: u32 = 1 << 19;
const BANDS_AT_ONCE: usize = 64;

/// For the bare tiling, whose short repeats zlib is better at finding.
const COMPRESSION: u32 = 3;

pub fn write(
    scene: &Scene,
    palette: &Palette,
    out: &mut dyn Write,
    progress: ReportProgress,
) -> io::Result<()> {
    encode(scene, palette, out, progress).map_err(|error| match error {
        // The crate's own conversion would hide a closed pipe behind another kind of error.
        EncodingError::IoError(error) => error,
        other => other.into(),
    })
}

fn encode(
    scene: &Scene,
    palette: &Palette,
    out: &mut dyn Write,
    progress: ReportProgress,
) -> Result<(), EncodingError> {
    let bare = scene
        .mosaic
        .as_ref()
        .filter(|mosaic| scene.items.is_empty() && mosaic.area == scene.area());
    let mut file = header(scene, palette, bare, out)?;
    file.write_chunk(png::chunk::IDAT, &zlib::HEADER)?;

    let height = (PIXELS_PER_BAND / scene.width).clamp(8, 256);
    let band_at =
        |top| IntRect::from_xywh(0, top as i32, scene.width, height.min(scene.height - top));
    let mut bands: Vec<_> = (0..scene.height)
        .step_by(height as usize)
        .filter_map(|top| Some((band_at(top)?, Vec::new())))
        .collect();
    let rasterizer = Rasterizer::new(scene, palette);
    for mark in rasterizer.shown_at(rasterizer.end()) {
        let [first, last] =
            [mark.visible.min.y, mark.visible.max.y].map(|y| y as usize / height as usize);
        bands.iter_mut().take(last + 1).skip(first).for_each(|(_, marks)| marks.push(mark.index));
    }

    let mut checksum = 1;
    for (batch, done) in bands.chunks(BANDS_AT_ONCE).zip((0..).step_by(BANDS_AT_ONCE)) {
        progress(done, bands.len() as u64);
        let compressed = parallel::map(batch, |(band, marks)| match bare {
            Some(bare) => zlib::compress(
                &filtered(&mosaic::shades(bare, *band), scene.width as usize),
                COMPRESSION,
            ),
            None => {
                let pixmap =
                    rasterizer.paint(*band, rasterizer.end(), false, marks.iter().copied());
                Ok(compress_pixels(pixmap, scene.transparent))
            }
        });
        for band in compressed.into_iter().collect::<io::Result<Vec<_>>>()? {
            file.write_chunk(png::chunk::IDAT, &band.bytes)?;
            checksum = joined_checksum(checksum, &band);
        }
    }
    file.write_chunk(png::chunk::IDAT, &zlib::ending(checksum))?;
    progress(bands.len() as u64, bands.len() as u64);
    file.finish()
}

fn header<'a>(
    scene: &Scene,
    palette: &Palette,
    bare: Option<&Mosaic>,
    out: &'a mut dyn Write,
) -> Result<png::Writer<&'a mut dyn Write>, EncodingError> {
    let mut encoder = png::Encoder::new(out, scene.width, scene.height);
    encoder.set_color(if scene.transparent { png::ColorType::Rgba } else { png::ColorType::Rgb });
    if let Some(bare) = bare {
        let paper = (!scene.transparent).then(|| palette.resolve(scene.paper));
        let colors = mosaic::colors(bare, palette, paper);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(colors.map(|color| color.rgb).concat());
        if scene.transparent {
            encoder.set_trns(colors.map(|color| color.alpha).to_vec());
        }
    }
    encoder.write_header()
}

/// Each row starts with its filter. None is used: flat colours compress best as they are.
const UNFILTERED: u8 = 0;

fn filtered(bytes: &[u8], row_length: usize) -> Vec<u8> {
    let mut rows = Vec::with_capacity(bytes.len() + bytes.len() / row_length);
    for row in bytes.chunks_exact(row_length) {
        rows.push(UNFILTERED);
        rows.extend_from_slice(row);
    }
    rows
}

fn compress_pixels(pixmap: Pixmap, with_alpha: bool) -> Compressed {
    let pixel = if with_alpha { 4 } else { 3 };
    let width = pixmap.width() as usize;
    let rows = if with_alpha { rgba_rows(pixmap) } else { rgb_rows(pixmap) };
    Compressed::new(block::encode(&matches::tokens(&rows, pixel, 1 + width * pixel)), &rows)
}

fn rgba_rows(pixmap: Pixmap) -> Vec<u8> {
    let length = pixmap.width() as usize * 4;
    filtered(&pixmap.take_demultiplied(), length)
}

/// In the pixmap's own memory, which is still in the cache.
fn rgb_rows(pixmap: Pixmap) -> Vec<u8> {
    let width = pixmap.width() as usize;
    let height = pixmap.height() as usize;
    let length = 1 + width * 3;
    let mut bytes = pixmap.take();
    for y in 0..height {
        let (before, rest) = bytes.split_at_mut(y * width * 4);
        let pack = |row: &mut [u8]| {
            row[0] = UNFILTERED;
            drop_alpha(rest[..width * 4].as_chunks().0, row[1..].as_chunks_mut().0);
        };
        match before.get_mut(y * length..(y + 1) * length) {
            Some(row) => pack(row),
            // The first rows overlap what they are made from.
            None => {
                let mut row = vec![0; length];
                pack(&mut row);
                bytes[y * length..][..length].copy_from_slice(&row);
            }
        }
    }
    bytes.truncate(height * length);
    bytes
}

/// Most stretches are like the one before, and copying is quicker than packing.
fn drop_alpha(rgba: &[[u8; 4]], rgb: &mut [[u8; 3]]) {
    const STRETCH: usize = 16;
    let (stretches, rest) = rgba.as_chunks::<STRETCH>();
    let (packed, packed_rest) = rgb.as_chunks_mut::<STRETCH>();
    for (index, stretch) in stretches.iter().enumerate() {
        match index.checked_sub(1).filter(|before| are_equal(&stretches[*before], stretch)) {
            Some(before) => packed[index] = packed[before],
            None => pack(stretch, &mut packed[index]),
        }
    }
    pack(rest, packed_rest);
}

/// Without an early exit, this becomes a few vector instructions.
fn are_equal(a: &[[u8; 4]], b: &[[u8; 4]]) -> bool {
    a.as_flattened().iter().zip(b.as_flattened()).fold(true, |same, (a, b)| same & (a == b))
}

fn pack(rgba: &[[u8; 4]], rgb: &mut [[u8; 3]]) {
    for ([red, green, blue, _], packed) in rgba.iter().zip(rgb) {
        *packed = [*red, *green, *blue];
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn inflated(tokens: &[matches::Token]) -> Vec<u8> {
        let stream = [block::encode(tokens), zlib::ending(0)].concat();
        let mut bytes = Vec::new();
        io::copy(&mut flate2::read::DeflateDecoder::new(&stream[..]), &mut bytes).unwrap();
        bytes
    }

    proptest! {
            #![proptest_config(crate::testing::seeded(100))]
            #[test]
            fn any_bytes_inflate_to_themselves(seed: u64, pieces in 0..400usize, row in 1..40_000usize) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut raw = Vec::new();
                for _ in 0..pieces {
                    raw.extend((0..random.usize(1..9)).map(|_| random.u8(..)));
                    let distance = random.usize(1..=raw.len().min(33_000)) >> random.u32(..12) | 1;
                    for _ in 0..random.usize(..600) {
                        raw.push(raw[raw.len().saturating_sub(distance)]);
                    }
                }
                prop_assert_eq!(inflated(&matches::tokens(&raw, 3, row)), raw);
            }
        }

    #[test]
    fn codes_stay_within_fifteen_bits() {
        // Counts that double make the deepest tree.
        let raw: Vec<u8> = (0..18).flat_map(|byte| vec![byte; 1 << byte]).collect();
        let tokens: Vec<_> = raw.iter().copied().map(matches::Token::byte).collect();
        assert!(inflated(&tokens) == raw);
    }

    #[test]
    fn alpha_is_dropped_at_every_width() {
        for width in 1..60 {
            let rgba = Vec::from_iter((0..width).map(|x| [x / 20, 1, x / 50, 255]));
            let mut rgb = vec![[9; 3]; rgba.len()];
            drop_alpha(&rgba, &mut rgb);
            assert_eq!(rgb, Vec::from_iter((0..width).map(|x| [x / 20, 1, x / 50])));
        }
    }
}
