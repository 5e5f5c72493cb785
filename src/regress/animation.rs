//! The frames of an animated GIF, PNG or WebP, decoded one at a time.
//!
//! A file holds each frame as a *patch*, which is a rectangle to draw over the previous frame. The decoder
//! crates can decode the patches but do not combine them as browsers do, so `canvas` does that. Only one
//! frame is in memory at a time.

use std::io::Cursor;

use image::codecs::webp::WebPDecoder;
use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat};

use super::canvas::{Canvas, Disposal, Patch, Region};
use super::container::{Contents, webp};

/// A GIF's patch may reach past the canvas. It is refused if it has more pixels than both the canvas and
/// this.
const LARGEST_OVERHANG: usize = 1 << 24;

pub type DecodeError = Box<dyn std::error::Error>;

/// An animation whose frames have not been decoded yet.
#[derive(Debug)]
pub struct Animation {
    pub name: String,
    /// How many times the animation plays. `None` means for ever.
    pub plays: Option<u32>,
    format: ImageFormat,
    frames: u64,
    bytes: Vec<u8>,
}

pub struct Frame {
    pub size: [u32; 2],
    pub color: ColorType,
    pub bytes: Vec<u8>,
    pub milliseconds: u32,
}

pub struct FrameDecoder<'a> {
    canvas: Canvas,
    patches: Box<dyn Iterator<Item = Result<Patch, DecodeError>> + 'a>,
}

impl Animation {
    pub fn new(name: String, format: ImageFormat, contents: Contents) -> Self {
        let Contents { plays, frames, readable, .. } = contents;
        Self { name, plays, format, frames, bytes: readable.into_owned() }
    }

    pub fn is_copy_of(&self, other: &Self) -> bool {
        self.plays == other.plays && self.bytes == other.bytes
    }

    pub fn frames(&self) -> Result<FrameDecoder<'_>, DecodeError> {
        FrameDecoder::new(&self.bytes, self.format, self.frames)
    }
}

impl<'a> FrameDecoder<'a> {
    /// The size of the picture must have been checked against the limits.
    pub fn new(file: &'a [u8], format: ImageFormat, frames: u64) -> Result<Self, DecodeError> {
        match format {
            ImageFormat::Png => Self::of_png(file, frames),
            ImageFormat::WebP => Self::of_webp(file),
            _ => Self::of_gif(file, frames),
        }
    }

    pub fn next_frame(&mut self) -> Result<Option<Frame>, DecodeError> {
        let Some(patch) = self.patches.next().transpose()? else { return Ok(None) };
        self.canvas.draw(&patch);
        let milliseconds = patch.milliseconds;
        // Free the patch before the canvas is copied, so that the patch and the copy are never both in
        // memory.
        drop(patch);
        let Canvas { size, color, .. } = self.canvas;
        Ok(Some(Frame { size, color, bytes: self.canvas.bytes.clone(), milliseconds }))
    }

    fn of_png(file: &'a [u8], mut frames: u64) -> Result<Self, DecodeError> {
        let limits = png::Limits { bytes: usize::MAX };
        let mut decoder = png::Decoder::new_with_limits(Cursor::new(file), limits);
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        decoder.set_transformations(png::Transformations::EXPAND | png::Transformations::ALPHA);
        let mut reader = decoder.read_info()?;
        let color = match reader.output_color_type() {
            (png::ColorType::GrayscaleAlpha, png::BitDepth::Eight) => ColorType::La8,
            (png::ColorType::GrayscaleAlpha, _) => ColorType::La16,
            (_, png::BitDepth::Eight) => ColorType::Rgba8,
            _ => ColorType::Rgba16,
        };
        let canvas = Canvas::new(reader.info().size().into(), color);
        let length = canvas.bytes.len();
        if reader.info().frame_control.is_none() {
            // Skip the still picture for viewers that do not animate, which is not part of the animation.
            reader.next_frame(&mut vec![0; length])?;
            frames -= 1;
        }
        let patches = (0..frames).map(move |_| png_patch(&mut reader, length));
        Ok(Self { canvas, patches: Box::new(patches) })
    }

    fn of_gif(file: &'a [u8], frames: u64) -> Result<Self, DecodeError> {
        let mut decoder = gif::Decoder::new(file)?;
        let size = [decoder.width(), decoder.height()].map(u32::from);
        let patches = (0..frames).map(move |_| gif_patch(&mut decoder));
        Ok(Self { canvas: Canvas::new(size, ColorType::Rgba8), patches: Box::new(patches) })
    }

    fn of_webp(file: &'a [u8]) -> Result<Self, DecodeError> {
        let size = WebPDecoder::new(Cursor::new(file))?.dimensions().into();
        let frames = webp::chunks(file).filter(|chunk| chunk.kind == b"ANMF");
        let patches = frames.map(move |chunk| webp_patch(chunk.data, size));
        Ok(Self { canvas: Canvas::new(size, ColorType::Rgba8), patches: Box::new(patches) })
    }
}

fn png_patch(reader: &mut png::Reader<Cursor<&[u8]>>, length: usize) -> Result<Patch, DecodeError> {
    let mut bytes = vec![0; length];
    let output = reader.next_frame(&mut bytes)?;
    if output.bit_depth == png::BitDepth::Sixteen {
        for sample in bytes.as_chunks_mut().0 {
            *sample = u16::from_be_bytes(*sample).to_ne_bytes();
        }
    }
    let info = reader.info();
    let control = info.frame_control.ok_or("a frame has no fcTL chunk")?;
    // In APNG, a denominator of 0 means 100.
    let parts_of_a_second = if control.delay_den == 0 { 100 } else { control.delay_den.into() };
    Ok(Patch {
        region: Region {
            corner: [control.x_offset, control.y_offset],
            size: [output.width, output.height],
        },
        bytes,
        // The decoder spreads an interlaced patch over rows as long as the canvas's.
        stride: if info.interlaced { length / info.height as usize } else { output.line_size },
        blends: control.blend_op == png::BlendOp::Over,
        disposal: match control.dispose_op {
            png::DisposeOp::None => Disposal::Keep,
            png::DisposeOp::Background => Disposal::Clear,
            png::DisposeOp::Previous => Disposal::Restore,
        },
        milliseconds: (u32::from(control.delay_num) * 1000 + parts_of_a_second / 2)
            / parts_of_a_second,
    })
}

fn gif_patch(decoder: &mut gif::Decoder<&[u8]>) -> Result<Patch, DecodeError> {
    let frame = decoder.next_frame_info()?.ok_or("it is cut short")?.clone();
    let area = usize::from(frame.width) * usize::from(frame.height);
    if area > LARGEST_OVERHANG.max(usize::from(decoder.width()) * usize::from(decoder.height())) {
        return Err("a frame is far larger than the picture".into());
    }
    // Browsers show an index past the palette as black.
    let mut colours = [[0, 0, 0, u8::MAX]; 256];
    for (colour, entry) in colours.iter_mut().zip(decoder.palette()?.as_chunks::<3>().0) {
        colour[..3].copy_from_slice(entry);
    }
    if let Some(index) = frame.transparent {
        colours[usize::from(index)] = [0; 4];
    }
    let mut indices = vec![0; area];
    if area > 0 {
        decoder.read_into_buffer(&mut indices)?;
    }
    let pixels: Vec<_> = indices.into_iter().map(|index| colours[usize::from(index)]).collect();
    Ok(Patch {
        region: Region {
            corner: [frame.left, frame.top].map(u32::from),
            size: [frame.width, frame.height].map(u32::from),
        },
        bytes: pixels.into_flattened(),
        stride: usize::from(frame.width) * 4,
        blends: frame.transparent.is_some(),
        disposal: match frame.dispose {
            gif::DisposalMethod::Any | gif::DisposalMethod::Keep => Disposal::Keep,
            gif::DisposalMethod::Background => Disposal::Clear,
            gif::DisposalMethod::Previous => Disposal::Restore,
        },
        milliseconds: u32::from(frame.delay) * 10,
    })
}

fn webp_patch(chunk: &[u8], canvas_size: [u32; 2]) -> Result<Patch, DecodeError> {
    let (header, pixels) = chunk.split_first_chunk().ok_or("it is cut short")?;
    // WebP stores half of each offset, and each length minus one.
    let corner = [0, 3].map(|at| webp::number(header, at) * 2);
    let size = [6, 9].map(|at| webp::number(header, at) + 1);
    if (0..2).any(|axis| corner[axis] + size[axis] > canvas_size[axis]) {
        return Err("a frame lies outside the picture".into());
    }
    let still = WebPDecoder::new(Cursor::new(webp::frame_as_still(header, pixels)))?;
    let flags = header[15];
    Ok(Patch {
        region: Region { corner, size },
        bytes: DynamicImage::from_decoder(still)?.into_rgba8().into_raw(),
        stride: size[0] as usize * 4,
        blends: flags & webp::REPLACES == 0,
        disposal: if flags & webp::CLEARS == 0 { Disposal::Keep } else { Disposal::Clear },
        milliseconds: webp::number(header, 12),
    })
}
