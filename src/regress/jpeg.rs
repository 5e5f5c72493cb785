//! Decodes a JPEG and detects damage, which a lenient decoder would silently fill in.

use image::{DynamicImage, GrayImage, RgbImage};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::animation::DecodeError;
use super::container::Contents;

/// Decodes a JPEG, whose size must have been checked against the limits.
pub fn decode(contents: &mut Contents) -> Result<DynamicImage, DecodeError> {
    if contents.is_cut_short {
        return decode_unended(&contents.readable);
    }
    decode_with(&contents.readable, true).or_else(|_| {
        // Decoders draw damaged data differently, so the data itself has to be equal.
        contents.must_equal("damaged pixel data", contents.significant.clone());
        decode_with(&contents.readable, false)
    })
}

/// Decodes a JPEG that has no end marker, twice, with different filler after it. If both results are the
/// same, no pixels are missing.
fn decode_unended(file: &[u8]) -> Result<DynamicImage, DecodeError> {
    let [one, other] = [0x00, 0xaa]
        .map(|filler| decode_with(&[file, &[filler; 4], &[0xff, 0xd9]].concat(), false).ok());
    Ok(one.filter(|one| Some(one) == other.as_ref()).ok_or("it is cut short")?)
}

fn decode_with(file: &[u8], is_strict: bool) -> Result<DynamicImage, DecodeError> {
    let options = DecoderOptions::default()
        .set_strict_mode(is_strict)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX);
    let mut header = JpegDecoder::new_with_options(ZCursor::new(file), options);
    header.decode_headers()?;
    let info = header.info().ok_or("it has no header")?;
    let [width, height] = [info.width, info.height].map(u32::from);
    let pixels_in = |space| {
        let options = options.jpeg_set_out_colorspace(space);
        JpegDecoder::new_with_options(ZCursor::new(file), options).decode()
    };
    let image = match header.input_colorspace() {
        Some(ColorSpace::Luma) => {
            GrayImage::from_raw(width, height, pixels_in(ColorSpace::Luma)?).map(Into::into)
        }
        _ => RgbImage::from_raw(width, height, pixels_in(ColorSpace::RGB)?).map(Into::into),
    };
    Ok(image.ok_or("it has too few pixels")?)
}
