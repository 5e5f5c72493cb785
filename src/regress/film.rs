//! The frames of an animated GIF, PNG or WebP, decoded one at a time.

use std::io::Cursor;
use std::time::Duration;

use image::codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder};
use image::metadata::LoopCount;
use image::{AnimationDecoder, Frames, ImageFormat, ImageResult};

#[derive(Debug, PartialEq)]
pub struct Film {
    pub name: String,
    format: ImageFormat,
    pub bytes: Vec<u8>,
}

/// How often the frames play, where `None` is for ever, and the frames.
pub type Reel<'a> = (Option<u32>, Frames<'a>);

/// Found without decoding any pixels. A damaged file may have fewer than it says.
pub fn count_frames(file: &[u8], format: ImageFormat) -> u64 {
    let counted = match format {
        ImageFormat::Png => {
            png::Decoder::new(Cursor::new(file)).read_info().ok().and_then(|reader| {
                let default_image = u64::from(reader.info().frame_control.is_none());
                Some(u64::from(reader.info().animation_control?.num_frames) + default_image)
            })
        }
        ImageFormat::Gif => {
            let mut options = gif::DecodeOptions::new();
            options.skip_frame_decoding(true);
            options.read_info(file).ok().map(|mut decoder| {
                let mut count = 0;
                // Damage counts as a frame, so that it is met when the frames are compared.
                while let Some(frame) = decoder.read_next_frame().transpose() {
                    count += 1;
                    if frame.is_err() {
                        break;
                    }
                }
                count
            })
        }
        ImageFormat::WebP => {
            let after = |chunk: &&[u8]| {
                let length = u32::from_le_bytes(*chunk.get(4..)?.first_chunk()?) as usize;
                file.get(file.len() - chunk.len()..)?.get(8 + length + length % 2..)
            };
            let chunks = std::iter::successors(file.get(12..), after);
            Some(chunks.filter(|chunk| chunk.starts_with(b"ANMF")).count() as u64)
        }
        _ => None,
    };
    counted.unwrap_or(1)
}

impl Film {
    pub fn new(name: String, format: ImageFormat, bytes: &[u8]) -> Self {
        Self { name, format, bytes: bytes.to_vec() }
    }

    pub fn reel(&self) -> ImageResult<Reel<'_>> {
        fn reel<'a>(decoder: impl AnimationDecoder<'a>) -> Reel<'a> {
            let plays = match decoder.loop_count() {
                LoopCount::Finite(count) => Some(count.get()),
                LoopCount::Infinite => None,
            };
            (plays, decoder.into_frames())
        }
        let file = Cursor::new(&self.bytes[..]);
        Ok(match self.format {
            ImageFormat::Png => reel(PngDecoder::new(file)?.apng()?),
            ImageFormat::WebP => reel(WebPDecoder::new(file)?),
            _ => (self.gif_plays(), GifDecoder::new(file)?.into_frames()),
        })
    }

    /// A GIF counts its repeats, and plays once if it says nothing.
    fn gif_plays(&self) -> Option<u32> {
        match gif::DecodeOptions::new().read_info(&self.bytes[..]).map(|decoder| decoder.repeat()) {
            Ok(gif::Repeat::Finite(repeats)) => Some(u32::from(repeats) + 1),
            _ => None,
        }
    }
}

pub fn milliseconds(frame: &image::Frame) -> u128 {
    (Duration::from(frame.delay()).as_micros() + 500) / 1000
}
