//! The pixels of a still raster, or the first picture of an animation.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, ImageResult};

use super::animation::{DecodeError, Frame, FrameDecoder};
use super::container::Contents;
use super::jpeg;

pub fn decoder_of(file: &[u8], format: ImageFormat) -> ImageResult<impl ImageDecoder> {
    ImageReader::with_format(Cursor::new(file), format).into_decoder()
}

/// Decodes a picture, whose size must have been checked against the limits. Flaws that are found are recorded
/// in `contents`.
pub fn decode(contents: &mut Contents, format: ImageFormat) -> Result<Frame, DecodeError> {
    if contents.is_layered {
        let frame = FrameDecoder::new(&contents.readable, format, contents.frames)?.next_frame()?;
        return Ok(frame.ok_or("it has no frames")?);
    }
    let mut image = match format {
        ImageFormat::Jpeg => jpeg::decode(contents)?,
        _ => {
            let mut decoder = decoder_of(&contents.readable, format)?;
            decoder.set_limits(image::Limits::no_limits())?;
            DynamicImage::from_decoder(decoder)?
        }
    };
    if contents.claims_to_be_opaque {
        match image.as_bytes().as_chunks().0.iter().all(|[_, _, _, alpha]| *alpha == u8::MAX) {
            true => image = image.into_rgb8().into(),
            false => contents.must_equal("alpha that the header denies", ()),
        }
    }
    image.apply_orientation(contents.orientation);
    let size = [image.width(), image.height()];
    Ok(Frame { size, color: image.color(), bytes: image.into_bytes(), milliseconds: 0 })
}
