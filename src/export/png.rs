//! PNG, drawn and compressed in bands on every core, so that no whole picture is held in memory.

use std::io::{self, Write};

use png::EncodingError;
use tiny_skia::{IntRect, Pixmap};

use super::Progress;
use super::raster::{Painter, mosaic};
use super::zlib::{self, compress, joined_checksum};
use crate::parallel;
use crate::scene::{Mosaic, Palette, Scene};

/// Bands depend on the picture's size alone, so the bytes do not depend on the number of threads.
const PIXELS_PER_BAND: u32 = 1 << 19;
const BANDS_AT_ONCE: usize = 16;

const COMPRESSION: u32 = 3;

pub fn write(
    scene: &Scene,
    palette: &Palette,
    out: &mut dyn Write,
    progress: Progress,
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
    progress: Progress,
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
    let painter = Painter::new(scene, palette);
    for mark in painter.shown_at(painter.end()) {
        let [first, last] =
            [mark.visible.min.y, mark.visible.max.y].map(|y| y as usize / height as usize);
        bands.iter_mut().take(last + 1).skip(first).for_each(|(_, marks)| marks.push(mark.index));
    }

    let mut checksum = 1;
    for (batch, done) in bands.chunks(BANDS_AT_ONCE).zip((0..).step_by(BANDS_AT_ONCE)) {
        progress(done, bands.len() as u64);
        let compressed = parallel::map(batch, |(band, marks)| match bare {
            Some(bare) => compress(&indexed_rows(bare, *band), COMPRESSION),
            None => {
                let pixmap = painter.paint(*band, painter.end(), false, marks.iter().copied());
                compress(&true_color_rows(&pixmap, scene.transparent), COMPRESSION)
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

fn indexed_rows(bare: &Mosaic, band: IntRect) -> Vec<u8> {
    let shades = mosaic::shades(bare, band);
    let mut rows = Vec::with_capacity(shades.len() + band.height() as usize);
    for row in shades.chunks_exact(band.width() as usize) {
        rows.push(UNFILTERED);
        rows.extend_from_slice(row);
    }
    rows
}

fn true_color_rows(pixmap: &Pixmap, with_alpha: bool) -> Vec<u8> {
    let width = pixmap.width() as usize;
    let length = 1 + width * if with_alpha { 4 } else { 3 };
    let mut rows = vec![UNFILTERED; length * pixmap.height() as usize];
    for (row, pixels) in rows.chunks_exact_mut(length).zip(pixmap.pixels().chunks_exact(width)) {
        if with_alpha {
            for (bytes, pixel) in row[1..].as_chunks_mut().0.iter_mut().zip(pixels) {
                let pixel = pixel.demultiply();
                *bytes = [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()];
            }
        } else {
            for (bytes, pixel) in row[1..].as_chunks_mut().0.iter_mut().zip(pixels) {
                *bytes = [pixel.red(), pixel.green(), pixel.blue()];
            }
        }
    }
    rows
}
