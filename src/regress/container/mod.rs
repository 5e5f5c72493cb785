//! The chunks of a raster file, sorted by an allow-list.
//!
//! Each chunk is either decoded as browsers decode it, or is known to have no effect, or else has to be equal
//! in both pictures. Walking through the chunks does not read the pixels and never fails. Reporting damage is
//! left to the decoder.

mod contents;
mod exif;
mod gif;
mod jpeg;
mod png;
mod profile;
pub mod webp;

use image::ImageFormat;

pub use contents::Contents;

pub fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    // A PNG whose line ends were converted has a damaged signature, but should still be reported as a PNG.
    let guessed = image::guess_format(bytes)
        .ok()
        .or(bytes.starts_with(b"\x89PNG").then_some(ImageFormat::Png));
    guessed.filter(|format| format.reading_enabled())
}

/// Reads the chunks of a file. `format` must be the result of [`format_of`].
pub fn walk(file: &[u8], format: ImageFormat) -> Contents<'_> {
    match format {
        ImageFormat::Gif => gif::walk(file),
        ImageFormat::Jpeg => jpeg::walk(file),
        ImageFormat::WebP => webp::walk(file),
        _ => png::walk(file),
    }
}
