//! Reading a file of any format that can be compared. The content decides which it is.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use image::{ColorType, ImageDecoder, ImageFormat};

use super::animation::Animation;
use super::browser::Browser;
use super::container::{self, format_of};
use super::raster::Raster;
use super::room::check_room;
use super::still::{self, decoder_of};
use super::vector;
use crate::api::{Error, check_pixels};
use crate::lang::out_of_memory;
use crate::settings::Options;
use crate::source::words::grouped;
use crate::source::{Problem, Source};

/// The most that a PNG can be compressed. Deflate shrinks data at most 1032 times, and a palette of two
/// colours 32 times more.
const MOST_COMPRESSION: u64 = 1032 * 32;

/// All the frames of an animation may have this many times the pixels of one raster.
const RASTERS_PER_ANIMATION: u64 = 4;

/// The memory that comparing two animations takes. Each holds its first frame, its canvas and its current
/// frame.
const ANIMATION_BYTES_PER_PIXEL: u8 = 24;

impl Raster {
    /// Reads a PNG, GIF, JPEG or WebP, still or animated, or draws an SVG or SVGZ.
    ///
    /// An SVG may use picture files in or below its own folder, and no others.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::decode(&read_picture(path, options)?, path, options)
    }

    /// Reads two pictures to be compared. If one is an SVG without a size and the other a raster, the SVG is
    /// drawn at the raster's size.
    pub fn open_both(paths: [&Path; 2], options: &Options) -> Result<[Self; 2], Error> {
        let [a, b] = paths.map(|path| read_picture(path, options));
        Self::decode_both([(&a?, paths[0]), (&b?, paths[1])], options)
    }

    /// The same as [`Self::open`] for the bytes of a file at `path`, which need not exist.
    pub fn decode(bytes: &[u8], path: &Path, options: &Options) -> Result<Self, Error> {
        decode(bytes, path, None, options)
    }

    pub(super) fn decode_both(
        files: [(&[u8], &Path); 2],
        options: &Options,
    ) -> Result<[Self; 2], Error> {
        Browser::require(options)?;
        let _one_for_both = Browser::shared(options);
        let one = |index: usize| {
            let (bytes, path) = files[index];
            let (other_bytes, _) = files[1 - index];
            let is_svg = format_of(bytes).is_none();
            let other_size = if is_svg { shown_size(other_bytes) } else { None };
            decode(bytes, path, other_size, options)
        };
        let (a, b) = rayon::join(|| one(0), || one(1));
        Ok([a?, b?])
    }
}

/// The size of a raster, found without decoding it.
fn shown_size(file: &[u8]) -> Option<(u32, u32)> {
    let format = format_of(file)?;
    let contents = container::walk(file, format);
    let (width, height) = decoder_of(&contents.readable, format).ok()?.dimensions();
    // The Exif orientations from 5 up swap the width and the height.
    Some(if contents.orientation.to_exif() < 5 { (width, height) } else { (height, width) })
}

/// Fails if the file is only a Git LFS pointer to its real content.
pub(crate) fn refuse_lfs_pointer(bytes: &[u8], path: &Path) -> Result<(), Error> {
    match bytes.starts_with(b"version https://git-lfs") {
        true => Err(Error::usage(
            format!("{} is a Git LFS pointer, not the file itself", path.display()),
            "fetch the file with `git lfs pull`",
        )),
        false => Ok(()),
    }
}

fn decode(
    bytes: &[u8],
    path: &Path,
    other_size: Option<(u32, u32)>,
    options: &Options,
) -> Result<Raster, Error> {
    refuse_lfs_pointer(bytes, path)?;
    let name = path.display().to_string();
    let Some(format) = format_of(bytes) else {
        return vector::draw(bytes, path, other_size, options).map(Raster::from_drawing);
    };
    decode_raster(bytes, format, &name, options)
        .map_err(|problem| Error::in_source(&problem, &Source::new(&name, "")))
}

pub fn read_picture(path: &Path, options: &Options) -> Result<Vec<u8>, Error> {
    let limit = options.run.max_memory / 2;
    let mut bytes = Vec::new();
    let file = File::open(path).map_err(|error| Error::reading(path, error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size <= limit {
        bytes.reserve(size as usize);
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

fn decode_raster(
    file: &[u8],
    format: ImageFormat,
    name: &str,
    options: &Options,
) -> Result<Raster, Problem> {
    let kind = format.extensions_str()[0].to_uppercase();
    let damaged = |cause: &dyn std::fmt::Display| {
        Problem::invalid(format!("this {kind} is damaged: {cause}"))
    };
    // A PNG's size is read from its header, so that a huge one is refused by our limit and not the
    // decoder's.
    if let Some([width, height]) =
        file.get(16..24).filter(|_| &file[12..16] == b"IHDR").map(|size| size.as_chunks().0)
    {
        check_pixels(u32::from_be_bytes(*width), u32::from_be_bytes(*height), options)?;
    }
    let mut contents = container::walk(file, format);
    let decoder = decoder_of(&contents.readable, format).map_err(|error| damaged(&error))?;
    let (width, height) = decoder.dimensions();
    let color = decoder.color_type();
    if format == ImageFormat::Png && decoder.total_bytes() / MOST_COMPRESSION > file.len() as u64 {
        return Err(damaged(&format!("it is too short to hold {width}×{height} pixels")));
    }
    drop(decoder);
    if width == 0 || height == 0 {
        return Err(damaged(&"it has no pixels"));
    }
    let is_animated = contents.frames > 1;
    if is_animated {
        check_animation(width, height, color, contents.frames, options)?;
    }
    let indexed = (format == ImageFormat::Png).then(|| decode_indexed(&contents.readable, options));
    let raster = match indexed.flatten() {
        Some(raster) => raster,
        None => {
            check_room(width, height, color.bytes_per_pixel(), options)?;
            Raster::from_frame(
                still::decode(&mut contents, format).map_err(|error| damaged(&error))?,
            )
        }
    };
    Ok(Raster {
        chunks: contents.unseen(),
        animation: is_animated.then(|| Animation::new(name.to_owned(), format, contents)),
        ..raster
    })
}

fn check_animation(
    width: u32,
    height: u32,
    color: ColorType,
    frames: u64,
    options: &Options,
) -> Result<(), Problem> {
    let sample_length = color.bytes_per_pixel() / color.channel_count();
    check_room(width, height, ANIMATION_BYTES_PER_PIXEL * sample_length, options)?;
    let limit = options.picture.max_pixels.saturating_mul(RASTERS_PER_ANIMATION);
    if (u64::from(width) * u64::from(height)).saturating_mul(frames) <= limit {
        return Ok(());
    }
    let message = format!(
        "{} frames of {width}×{height} pass the limit of {} pixels in an animation",
        grouped(frames),
        grouped(limit)
    );
    Err(Problem::limit(message).help("that is four times --max-pixels"))
}

/// Decodes a PNG with a palette and leaves its pixels as indices, which takes a third of the time and memory.
/// Returns `None` for anything unusual, which is left to the general decoder.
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
    is_whole.then(|| Raster { palette, ..Raster::new(width, height, ColorType::L8, bytes) })
}
