//! What a raster file holds beside its pixels.

use std::io::Write;

use image::ImageFormat;

use crate::diff::{diff, rgba, svg};

const TURNED: u8 = 3;

/// Two blocks of different colours, so that a turn shows.
fn picture(format: ImageFormat) -> Vec<u8> {
    let colour = |x, _| image::Rgb(if x < 8 { [20, 60, 200] } else { [128, 90, 40] });
    let mut file = std::io::Cursor::new(Vec::new());
    image::RgbImage::from_fn(16, 8, colour).write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn png_with(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    const AFTER_HEADER: usize = 33;
    let mut file = picture(ImageFormat::Png);
    for (kind, data) in chunks.iter().rev() {
        let body = [&kind[..], data].concat();
        let mut checksum = flate2::Crc::new();
        checksum.update(&body);
        let chunk = [&(data.len() as u32).to_be_bytes()[..], &body, &checksum.sum().to_be_bytes()];
        file.splice(AFTER_HEADER..AFTER_HEADER, chunk.concat());
    }
    file
}

fn jpeg_with(marker: u8, data: &[u8]) -> Vec<u8> {
    let plain = picture(ImageFormat::Jpeg);
    let length = (data.len() as u16 + 2).to_be_bytes();
    [&plain[..2], &[0xff, marker], &length, data, &plain[2..]].concat()
}

fn turned_jpeg(orientation: u8) -> Vec<u8> {
    jpeg_with(0xe1, &[b"Exif\0\0", &exif(orientation)[..]].concat())
}

fn webp_with(flags: u8, chunk: &[u8]) -> Vec<u8> {
    let header = [flags, 0, 0, 0, 15, 0, 0, 7, 0, 0];
    let body = [b"WEBPVP8X\x0a\0\0\0", &header[..], &picture(ImageFormat::WebP)[12..], chunk];
    let body = body.concat();
    [b"RIFF", &(body.len() as u32).to_le_bytes()[..], &body].concat()
}

fn exif(orientation: u8) -> Vec<u8> {
    [&b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"[..], &[orientation], &[0; 6]].concat()
}

fn packed_profile(name: &str, profile: &[u8]) -> Vec<u8> {
    let start = [name.as_bytes(), &[0, 0]].concat();
    let mut packer = flate2::write::ZlibEncoder::new(start, Default::default());
    packer.write_all(profile).and_then(|()| packer.finish()).unwrap()
}

#[test]
fn a_chunk_of_possible_effect_has_to_be_equal() {
    let plain = png_with(&[]);
    let jpeg = picture(ImageFormat::Jpeg);
    let gif = picture(ImageFormat::Gif);
    let pairs = [
        (&plain, png_with(&[(b"gAMA", &100_000_u32.to_be_bytes())]), "the gamma"),
        (&plain, png_with(&[(b"eXIf", &exif(TURNED))]), "the Exif orientation"),
        (&plain, png_with(&[(b"cICP", &[9, 16, 0, 1])]), "cICP"),
        (&plain, png_with(&[(b"cHRM", &[1; 32])]), "cHRM"),
        (&plain, png_with(&[(b"iCCP", &packed_profile("a", b"wide"))]), "the colour profile"),
        (&plain, png_with(&[(b"newS", b"?")]), "the newS chunk"),
        (&plain, webp_with(8, &[b"EXIF\x1a\0\0\0", &exif(TURNED)[..]].concat()), "orientation"),
        (&plain, webp_with(0, b"NEWS\0\0\0\0"), "the NEWS chunk"),
        (&jpeg, jpeg_with(0xe2, b"ICC_PROFILE\0\x01\x01wide"), "the colour profile"),
        (&jpeg, jpeg_with(0xe9, b"?"), "an APP9 segment"),
        (&jpeg, turned_jpeg(9), "irregular Exif data"),
        (&jpeg, jpeg[..jpeg.len() - 2].to_vec(), "a missing end marker"),
        (&gif, [&gif[..gif.len() - 1], b"!\x01\x01?\0;"].concat(), "the extension 01"),
    ];
    for (a, b, named) in pairs {
        let (status, result) = diff(a, &b, "");
        assert!(status == 1 && result["unseen"].to_string().contains(named), "{named}: {result}");
        assert_eq!(diff(a, &b, "--allow-unseen").0, 0, "{named}");
        assert_eq!(diff(&b, &b, "").0, 0, "{named}");
    }
}

#[test]
fn what_has_no_effect_may_differ() {
    let plain = png_with(&[]);
    let gamma = 45_455_u32.to_be_bytes();
    let jpeg = picture(ImageFormat::Jpeg);
    let profiled = |name| png_with(&[(b"iCCP", &packed_profile(name, b"wide"))]);
    let pairs = [
        (&plain, png_with(&[(b"tEXt", b"Title\0a"), (b"tIME", &[7; 7]), (b"pHYs", &[1; 9])])),
        (&plain, png_with(&[(b"sRGB", &[0]), (b"gAMA", &gamma), (b"cHRM", &[1; 32])])),
        (&plain, png_with(&[(b"eXIf", &exif(1))])),
        (&plain, plain[..plain.len() - 12].to_vec()),
        (&plain, [&plain[..], b"more"].concat()),
        (&plain, webp_with(0x0c, b"")),
        (&profiled("a"), profiled("b")),
        (&jpeg, jpeg_with(0xfe, b"a comment")),
        (&jpeg, turned_jpeg(1)),
        (&jpeg, [&jpeg[..], b"\xff\xda more"].concat()),
    ];
    for (index, (a, b)) in pairs.into_iter().enumerate() {
        let (status, result) = diff(a, b, "");
        assert_eq!(status, 0, "{index}: {result}");
    }
}

#[test]
fn a_jpeg_is_turned() {
    assert_eq!(diff(turned_jpeg(1), turned_jpeg(TURNED), "").1["changed"], 128);
    let sizeless = svg("").replace(r#"width="40" height="20""#, r#"viewBox="0 0 1 2""#);
    assert_eq!(
        diff(turned_jpeg(6), sizeless, "").1["sizes"],
        serde_json::json!([[8, 16], [8, 16]])
    );
}

#[test]
fn damage_that_a_decoder_would_paint_over_is_named() {
    let sound = picture(ImageFormat::Jpeg);
    let pixels = sound.windows(2).position(|marker| marker == [0xff, 0xda]).unwrap() + 14;
    // No Huffman code is all ones.
    let [a, b] = [1, 2]
        .map(|last| [&sound[..pixels], &[0xff, 0].repeat(4), &[last; 40], &[0xff, 0xd9]].concat());
    assert_eq!(diff(&a, &a, "").0, 0);
    assert_eq!(diff(a, b, "").1["unseen"][0], "damaged pixel data");
}

#[test]
fn a_turn_counts_inside_an_svg() {
    use base64::Engine;
    let [a, b] = [1, TURNED].map(|orientation| {
        let data = base64::engine::general_purpose::STANDARD.encode(turned_jpeg(orientation));
        svg(&format!(r#"<image width="16" height="8" href="data:image/jpeg;base64,{data}"/>"#))
    });
    assert_eq!(diff(a, b, "").0, 1);
}

#[test]
fn a_gif_without_its_trailer_is_the_same_still() {
    let whole = picture(ImageFormat::Gif);
    for missing in [1, 2] {
        assert_eq!(diff(&whole, &whole[..whole.len() - missing], "").0, 0);
    }
}

#[test]
fn a_gif_grows_to_hold_its_first_frame() {
    let mut encoder = gif::Encoder::new(Vec::new(), 1, 1, &[0, 0, 0, 9, 9, 9]).unwrap();
    encoder.write_frame(&gif::Frame::from_indexed_pixels(2, 1, [0, 1], None)).unwrap();
    let wanted = rgba(2, &[[0, 0, 0, 255], [9, 9, 9, 255]]);
    assert_eq!(diff(encoder.into_inner().unwrap(), wanted, "").0, 0);
}
