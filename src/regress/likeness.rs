//! Recognises one of our pictures after another tool has rewritten it.
//!
//! This is evidence rather than proof. It is enough to let a picture be redrawn in place, but never to let
//! one be removed.

use image::RgbaImage;

use super::decode::refuse_lfs_pointer;

/// The mark of our PNGs, which is a first chunk of pixel data that holds only the header of the compressed
/// stream.
const PNG_MARK: &[u8] = b"\0\0\0\x02IDAT\x78\x9c";

/// The colours of the paper and the blank tiles in the light and the dark theme. The print theme is left out,
/// because its white could be in anyone's picture.
const GROUNDS: [u32; 6] = [0xfdfcf9ff, 0xfaf8f3ff, 0xf2eee5ff, 0x12151dff, 0x161a24ff, 0x1c212eff];

const ROOT_ATTRIBUTES: [&str; 3] =
    [r#"pointer-events="none""#, r#"stroke-linecap="round""#, r#"stroke-miterlimit="10""#];

/// Whether `old`, which lies where `new` belongs, is an earlier drawing that has been optimised,
/// cut short or put into Git LFS.
pub(crate) fn is_earlier_drawing(old: &[u8], new: &[u8]) -> bool {
    if let Some(old) = pixels(old) {
        return has_our_ground(&old) || pixels(new).is_some_and(|new| are_mostly_equal(&old, &new));
    }
    let start = &old[..old.len().min(1024)];
    refuse_lfs_pointer(start, "".as_ref()).is_err()
        || start.windows(PNG_MARK.len()).any(|window| window == PNG_MARK)
        || has_our_root(&String::from_utf8_lossy(start))
}

fn pixels(file: &[u8]) -> Option<RgbaImage> {
    Some(image::load_from_memory(file).ok()?.into_rgba8())
}

fn has_our_ground(picture: &RgbaImage) -> bool {
    let ground = picture.pixels().filter(|pixel| GROUNDS.contains(&u32::from_be_bytes(pixel.0)));
    ground.count() > picture.pixels().len() / 10
}

fn are_mostly_equal(old: &RgbaImage, new: &RgbaImage) -> bool {
    let equal = || old.pixels().zip(new.pixels()).filter(|(old, new)| old == new).count();
    old.dimensions() == new.dimensions() && equal() > old.pixels().len() / 2
}

fn has_our_root(start: &str) -> bool {
    let root = start.split("<svg").nth(1).and_then(|rest| rest.split('>').next());
    root.is_some_and(|root| ROOT_ATTRIBUTES.iter().all(|attribute| root.contains(attribute)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A PNG of 100 pixels, of which `count` have `color` and the rest are white.
    fn png(color: u32, count: u32) -> Vec<u8> {
        let pixel = |x, _| image::Rgba(if x < count { color.to_be_bytes() } else { [255; 4] });
        let mut file = std::io::Cursor::new(Vec::new());
        RgbaImage::from_fn(100, 1, pixel).write_to(&mut file, image::ImageFormat::Png).unwrap();
        file.into_inner()
    }

    #[test]
    fn a_raster_needs_a_tenth_of_our_ground_or_half_of_the_new_pixels() {
        const RED: u32 = 0xff0000ff;
        let new = png(RED, 100);
        let is_ours = |color, count| is_earlier_drawing(&png(color, count), &new);
        assert!(is_ours(GROUNDS[0], 11) && !is_ours(GROUNDS[0], 10));
        assert!(is_ours(RED, 51) && !is_ours(RED, 50));
    }

    #[test]
    fn an_svg_needs_all_our_attributes_on_its_root() {
        let is_ours = |svg: String| is_earlier_drawing(svg.as_bytes(), b"");
        assert!(is_ours(format!("<svg {}>", ROOT_ATTRIBUTES.join(" "))));
        assert!(!is_ours(format!("<svg {}>", ROOT_ATTRIBUTES[1..].join(" "))));
        assert!(!is_ours(format!("<svg><svg {}>", ROOT_ATTRIBUTES.join(" "))));
    }
}
