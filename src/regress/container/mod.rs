//! The chunks of a raster file, sorted by an allow-list.
//!
//! A chunk is decoded as browsers decode it, or is known to be without effect, or else has to be
//! equal in both pictures. A walk neither reads the pixels nor fails: damage is the decoder's to name.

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
    // A PNG whose line ends were converted is still named as one.
    let guessed = image::guess_format(bytes)
        .ok()
        .or(bytes.starts_with(b"\x89PNG").then_some(ImageFormat::Png));
    guessed.filter(|format| format.reading_enabled())
}

/// `format` is what [`format_of`] gave.
pub fn walk(file: &[u8], format: ImageFormat) -> Contents<'_> {
    match format {
        ImageFormat::Gif => gif::walk(file),
        ImageFormat::Jpeg => jpeg::walk(file),
        ImageFormat::WebP => webp::walk(file),
        _ => png::walk(file),
    }
}
