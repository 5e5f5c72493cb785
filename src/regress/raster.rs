//! Pixels read from a PNG or an SVG.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use image::codecs::png::PngDecoder;
use image::{ColorType, ImageDecoder};

use super::room::check_room;
use super::vector;
use crate::api::check_pixels;
use crate::lang::out_of_memory;
use crate::source::{Problem, Source};
use crate::{Diagnostic, Error, Options};

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

/// Deflate cannot shrink data by more than this, and a palette of two colours by 32 times more.
const MOST_COMPRESSION: u64 = 1032 * 32;

/// Red, green, blue and straight alpha.
pub(super) type Pixel = [u16; 4];

/// A picture as pixels, ready to be compared.
#[derive(Debug)]
#[non_exhaustive]
pub struct Raster {
    /// Files that an SVG refers to, but that were left out.
    pub warnings: Vec<Diagnostic>,
    pub(super) width: u32,
    pub(super) height: u32,
    /// Kept as decoded, so that equal rows can be passed over without converting them.
    color: ColorType,
    /// If this is not empty, each byte is an index into it.
    palette: Vec<Pixel>,
    bytes: Vec<u8>,
}

impl Raster {
    /// Reads a PNG of any colour type and depth, or draws an SVG. The content decides which.
    ///
    /// An SVG may use picture files in or below its own folder, and no others.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::decode(&read_picture(path, options)?, path, options)
    }

    /// The same for the bytes of a file at `path`, which need not exist.
    pub fn decode(bytes: &[u8], path: &Path, options: &Options) -> Result<Self, Error> {
        if bytes.starts_with(&PNG_SIGNATURE[..4]) {
            let named = || Source::new(&path.display().to_string(), "");
            return decode_png(bytes, options)
                .map_err(|problem| Error::in_source(&problem, &named()));
        }
        let (pixmap, warnings) = vector::draw(bytes, path, options)?;
        let (width, height) = (pixmap.width(), pixmap.height());
        Ok(Self {
            warnings,
            width,
            height,
            color: ColorType::Rgba8,
            palette: Vec::new(),
            bytes: pixmap.take_demultiplied(),
        })
    }

    /// The width and the height.
    pub fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    /// The bytes to a pixel, if equal bytes are equal pixels in both pictures.
    pub(super) fn shared_layout(&self, other: &Self) -> Option<usize> {
        (self.color == other.color && self.palette == other.palette)
            .then_some(self.color.bytes_per_pixel().into())
    }

    /// Whether different bytes are always different pixels.
    pub(super) fn has_one_spelling(&self) -> bool {
        !self.color.has_alpha()
            && (1..self.palette.len())
                .all(|index| !self.palette[..index].contains(&self.palette[index]))
    }

    pub(super) fn row(&self, y: u32) -> &[u8] {
        let length = self.width as usize * usize::from(self.color.bytes_per_pixel());
        &self.bytes[y as usize * length..][..length]
    }

    /// Every fully transparent pixel is the same, whatever colour lies under it.
    #[inline]
    pub(super) fn pixel(&self, x: u32, y: u32) -> Pixel {
        let index = y as usize * self.width as usize + x as usize;
        let narrow =
            |channels: usize, at: usize| u16::from(self.bytes[index * channels + at]) * 257;
        let wide = |channels: usize, at: usize| {
            u16::from_ne_bytes([0, 1].map(|half| self.bytes[(index * channels + at) * 2 + half]))
        };
        let pixel = match self.color {
            _ if !self.palette.is_empty() => self.palette[usize::from(self.bytes[index])],
            ColorType::L8 => [narrow(1, 0), narrow(1, 0), narrow(1, 0), u16::MAX],
            ColorType::La8 => [narrow(2, 0), narrow(2, 0), narrow(2, 0), narrow(2, 1)],
            ColorType::Rgb8 => [narrow(3, 0), narrow(3, 1), narrow(3, 2), u16::MAX],
            ColorType::Rgba8 => [narrow(4, 0), narrow(4, 1), narrow(4, 2), narrow(4, 3)],
            ColorType::L16 => [wide(1, 0), wide(1, 0), wide(1, 0), u16::MAX],
            ColorType::La16 => [wide(2, 0), wide(2, 0), wide(2, 0), wide(2, 1)],
            ColorType::Rgb16 => [wide(3, 0), wide(3, 1), wide(3, 2), u16::MAX],
            _ => [wide(4, 0), wide(4, 1), wide(4, 2), wide(4, 3)],
        };
        if pixel[3] == 0 { [0; 4] } else { pixel }
    }
}

pub(super) fn read_picture(path: &Path, options: &Options) -> Result<Vec<u8>, Error> {
    let (limit, mut bytes) = (options.run.max_memory / 2, Vec::new());
    let file = File::open(path).map_err(|error| Error::reading(path, error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size <= limit {
        file.take(limit + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| Error::reading(path, error))?;
    }
    match size.max(bytes.len() as u64) <= limit {
        true => Ok(bytes),
        false => {
            Err(out_of_memory(&format!("reading {}", path.display()), options.run.max_memory)
                .into())
        }
    }
}

fn decode_png(file: &[u8], options: &Options) -> Result<Raster, Problem> {
    let damaged =
        |cause: &dyn std::fmt::Display| Problem::invalid(format!("this PNG is damaged: {cause}"));
    if let Some([width, height]) =
        file.get(16..24).filter(|_| &file[12..16] == b"IHDR").map(|size| size.as_chunks().0)
    {
        check_pixels(u32::from_be_bytes(*width), u32::from_be_bytes(*height), options)?;
    }
    let decoder = PngDecoder::with_limits(Cursor::new(file), image::Limits::default())
        .map_err(|error| damaged(&error))?;
    let ((width, height), color) = (decoder.dimensions(), decoder.color_type());
    if decoder.total_bytes() / MOST_COMPRESSION > file.len() as u64 {
        return Err(damaged(&format!("it is too short to hold {width}×{height} pixels")));
    }
    if let Some(raster) = decode_indexed(file, options) {
        return Ok(raster);
    }
    check_room(width, height, color.bytes_per_pixel(), options)?;
    let mut bytes = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut bytes).map_err(|error| damaged(&error))?;
    Ok(Raster { warnings: Vec::new(), width, height, color, palette: Vec::new(), bytes })
}

/// A picture with a palette takes a third of the time and memory if it is left as indices. Whatever
/// is unusual about one is left to the general decoder.
fn decode_indexed(file: &[u8], options: &Options) -> Option<Raster> {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().ok()?;
    let info = Some(reader.info()).filter(|info| {
        (info.color_type, info.bit_depth) == (png::ColorType::Indexed, png::BitDepth::Eight)
    })?;
    let (width, height) = info.size();
    check_room(width, height, 1, options).ok()?;
    let alphas = info.trns.as_deref().unwrap_or_default().iter().chain(std::iter::repeat(&u8::MAX));
    let entry = |([red, green, blue], alpha): (&[u8; 3], &u8)| {
        [red, green, blue, alpha].map(|level| u16::from(*level) * if *alpha == 0 { 0 } else { 257 })
    };
    let palette: Vec<_> =
        info.palette.as_deref()?.as_chunks().0.iter().zip(alphas).map(entry).collect();
    let mut bytes = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut bytes).ok()?;
    let is_whole = (frame.width, frame.height) == (width, height)
        && usize::from(bytes.iter().copied().max()?) < palette.len();
    is_whole.then_some(Raster {
        warnings: Vec::new(),
        width,
        height,
        color: ColorType::L8,
        palette,
        bytes,
    })
}
