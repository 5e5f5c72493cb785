//! A picture as pixels.

use image::ColorType;
use tiny_skia::Pixmap;

use super::animation::{Animation, Frame};
use super::unseen::Unseen;
use super::vector::{Drawing, Markup};
use crate::source::Diagnostic;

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
    /// The colour type is kept as it was decoded, so that equal rows can be skipped without converting them.
    pub(super) color: ColorType,
    /// If this is not empty, each byte is an index into it.
    pub(super) palette: Vec<Pixel>,
    pub(super) bytes: Vec<u8>,
    /// For a raster file, the chunks that may change how it looks but do not show in the pixels.
    pub(super) chunks: Vec<Unseen>,
    /// The whole animation, if the picture is one. The pixels are then its first frame.
    pub(super) animation: Option<Animation>,
    /// For an SVG, the content that the pixels leave out.
    pub(super) markup: Option<Box<Markup>>,
}

impl Raster {
    pub(super) fn new(width: u32, height: u32, color: ColorType, bytes: Vec<u8>) -> Self {
        Self {
            warnings: Vec::new(),
            width,
            height,
            color,
            palette: Vec::new(),
            bytes,
            chunks: Vec::new(),
            animation: None,
            markup: None,
        }
    }

    #[cfg(test)]
    pub(super) fn grey<const WIDTH: usize>(rows: &[[u8; WIDTH]]) -> Self {
        Self::new(WIDTH as u32, rows.len() as u32, ColorType::L8, rows.concat())
    }

    pub(super) fn from_frame(frame: Frame) -> Self {
        Self::new(frame.size[0], frame.size[1], frame.color, frame.bytes)
    }

    pub(super) fn from_pixmap(pixmap: Pixmap) -> Self {
        Self::new(pixmap.width(), pixmap.height(), ColorType::Rgba8, pixmap.take_demultiplied())
    }

    pub(super) fn from_drawing(Drawing { pixels, markup, warnings }: Drawing) -> Self {
        Self { warnings, markup: Some(Box::new(markup)), ..Self::from_pixmap(pixels) }
    }

    /// The width and the height.
    pub fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    /// The number of bytes in a pixel, if equal bytes mean equal pixels in both pictures.
    pub(super) fn shared_layout(&self, other: &Self) -> Option<usize> {
        (self.color == other.color && self.palette == other.palette)
            .then_some(self.color.bytes_per_pixel().into())
    }

    /// Whether different bytes always mean different pixels. They do not if a colour can be hidden by full
    /// transparency, or if the palette has a colour twice.
    pub(super) fn bytes_identify_pixels(&self) -> bool {
        !self.color.has_alpha()
            && (1..self.palette.len())
                .all(|index| !self.palette[..index].contains(&self.palette[index]))
    }

    pub(super) fn row(&self, y: u32) -> &[u8] {
        let length = self.width as usize * usize::from(self.color.bytes_per_pixel());
        &self.bytes[y as usize * length..][..length]
    }

    /// The pixel at a position. All fully transparent pixels come out the same, whatever colour they store.
    #[inline]
    pub(super) fn pixel(&self, x: u32, y: u32) -> Pixel {
        let index = y as usize * self.width as usize + x as usize;
        // Multiplying by 257 turns 0xab into 0xabab, so that 8-bit and 16-bit files can be equal.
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
