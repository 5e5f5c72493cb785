//! PNG, drawn and compressed in bands on every core, so that no whole picture is held in memory.

mod deflate;
mod scanlines;

use std::io::{self, Write};

use png::EncodingError;
use tiny_skia::{IntRect, Pixmap};

use super::ReportProgress;
use super::raster::{Rasterizer, mosaic};
use super::zlib::{self, Compressed, joined_checksum};
use crate::parallel;
use crate::scene::{MILLIMETRES_PER_INCH, Mosaic, Palette, Scene};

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
    // A tiling with nothing on it has so few colours that it is written with a palette.
    let bare = scene
        .mosaic
        .as_ref()
        .filter(|mosaic| scene.items.is_empty() && mosaic.area == scene.area())
        .filter(|mosaic| !mosaic::needs_supersampling(mosaic));
    let mut file = header(scene, palette, bare, out)?;
    file.write_chunk(png::chunk::IDAT, &zlib::HEADER)?;

    let rasterizer = Rasterizer::new(scene, palette);
    let bands = bands(scene, &rasterizer);
    let mut checksum = zlib::EMPTY_CHECKSUM;
    for (batch, done) in bands.chunks(BANDS_AT_ONCE).zip((0..).step_by(BANDS_AT_ONCE)) {
        progress(done, bands.len() as u64);
        let compressed = parallel::map(batch, |(band, marks)| match bare {
            Some(bare) => zlib::compress(
                &scanlines::filtered(&mosaic::shades(bare, *band), scene.width as usize),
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

/// The picture's bands from the top down, each with the marks that reach into it.
fn bands(scene: &Scene, rasterizer: &Rasterizer) -> Vec<(IntRect, Vec<usize>)> {
    let height = (PIXELS_PER_BAND / scene.width).clamp(8, 256);
    let band_at =
        |top| IntRect::from_xywh(0, top as i32, scene.width, height.min(scene.height - top));
    let mut bands: Vec<_> = (0..scene.height)
        .step_by(height as usize)
        .filter_map(|top| Some((band_at(top)?, Vec::new())))
        .collect();
    for mark in rasterizer.shown_at(rasterizer.end()) {
        let first = mark.visible.min.y as usize / height as usize;
        let last = mark.visible.max.y as usize / height as usize;
        for (_, marks) in bands.iter_mut().take(last + 1).skip(first) {
            marks.push(mark.index);
        }
    }
    bands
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
        encoder.set_palette(Vec::from_iter(colors.iter().flat_map(|color| color.rgb)));
        if scene.transparent {
            encoder.set_trns(Vec::from_iter(colors.iter().map(|color| color.alpha)));
        }
    }
    encoder.set_pixel_dims(scene.resolution().map(|dpi| {
        let per_metre = (dpi * 1000.0 / MILLIMETRES_PER_INCH).round() as u32;
        png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }
    }));
    encoder.write_header()
}

fn compress_pixels(pixmap: Pixmap, with_alpha: bool) -> Compressed {
    let pixel = if with_alpha { 4 } else { 3 };
    let row = 1 + pixmap.width() as usize * pixel;
    let rows = if with_alpha { scanlines::rgba_rows(pixmap) } else { scanlines::rgb_rows(pixmap) };
    deflate::compress(&rows, pixel, row)
}
