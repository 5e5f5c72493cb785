//! Comparing animations frame by frame.

use png::{BlendOp, DisposeOp};

use crate::diff::diff;
use crate::support::Folder;

/// One grey pixel a frame, each with its hundredths of a second.
type Frames<'a> = &'a [(u8, u16)];

fn apng(frames: Frames, plays: u32) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.set_animated(frames.len() as u32, plays).unwrap();
    let mut writer = encoder.write_header().unwrap();
    for (level, delay) in frames {
        writer
            .set_frame_delay(*delay, 100)
            .and_then(|()| writer.write_image_data(&[*level]))
            .unwrap();
    }
    writer.finish().map(|()| file).unwrap()
}

fn gif(side: u16, frames: Frames) -> Vec<u8> {
    let greys: Vec<_> = (0..=255).flat_map(|level| [level; 3]).collect();
    let mut encoder = gif::Encoder::new(Vec::new(), side, side, &greys).unwrap();
    encoder.set_repeat(gif::Repeat::Infinite).unwrap();
    for (level, delay) in frames {
        let frame = gif::Frame::from_indexed_pixels(1, 1, [*level], None);
        encoder.write_frame(&gif::Frame { delay: *delay, ..frame }).unwrap();
    }
    encoder.into_inner().unwrap()
}

#[test]
fn frames_their_timing_and_their_number_all_count() {
    let original: Frames = &[(1, 10), (2, 10), (3, 10)];
    assert_eq!(diff(apng(original, 0), gif(1, original), "").0, 0);
    let changes: [(Frames, u64, &str); 4] = [
        (&[(1, 10), (9, 10), (3, 10)], 2, "null"),
        (&[(1, 10), (2, 10), (3, 25)], 3, "100 ms against 250 ms"),
        (&[(1, 10), (2, 10)], 3, "only one picture has it"),
        (&[(9, 10), (2, 10), (3, 10)], 1, "null"),
    ];
    for (frames, frame, timing) in changes {
        for (status, result) in [
            diff(apng(original, 0), apng(frames, 0), ""),
            diff(gif(1, original), gif(1, frames), ""),
        ] {
            assert_eq!((status, result["frame"].as_u64()), (1, Some(frame)));
            assert!(result["timing"].to_string().contains(timing), "{result}");
        }
    }
    assert_eq!(
        diff(apng(original, 0), apng(original, 2), "").1["timing"],
        "it plays for ever against 2 times"
    );
    assert_eq!(diff(gif(1, original), gif(1, &original[..1]), "").0, 1);
}

#[test]
fn huge_and_damaged_animations_are_refused() {
    let folder = Folder::with(&[]);
    let whole = gif(1, &[(1, 10), (2, 10), (3, 10)]);
    folder.write("whole", &whole);
    let bad = [
        (gif(20_000, &[(1, 1); 2]), 3, "--max-memory"),
        (gif(4000, &[(1, 1); 999]), 3, "--max-pixels"),
        (whole[..whole.len() - 6].into(), 2, "cannot be read"),
    ];
    for (bytes, status, cause) in bad {
        folder.write("bad", bytes);
        folder.run("diff whole bad").says(status, &[cause]);
    }
}

#[test]
fn a_loop_block_counts_after_the_first_frame_too() {
    let early = gif(1, &[(1, 10), (2, 10)]);
    let start = early.windows(11).position(|name| name == b"NETSCAPE2.0").unwrap() - 3;
    let mut once = early.clone();
    let block: Vec<_> = once.drain(start..start + 19).collect();
    let late = [&once[..once.len() - 1], &block, b";"].concat();
    assert_eq!(diff(&late, early, "").0, 0);
    assert_eq!(diff(&late, once, "").1["timing"], "it plays for ever against 1 time");
}

/// Two pixels of grey and alpha in 16 bits. A patch starts at the left, and may be shorter.
fn deep_apng(patches: &[(&[[u16; 2]], BlendOp, DisposeOp)]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 2, 1);
    encoder.set_color(png::ColorType::GrayscaleAlpha);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.set_animated(patches.len() as u32, 0).unwrap();
    let mut writer = encoder.write_header().unwrap();
    for (pixels, blend, dispose) in patches {
        writer.set_frame_dimension(pixels.len() as u32, 1).unwrap();
        writer.set_blend_op(*blend).unwrap();
        writer.set_dispose_op(*dispose).unwrap();
        let bytes: Vec<_> = pixels.iter().flatten().flat_map(|it| it.to_be_bytes()).collect();
        writer.write_image_data(&bytes).unwrap();
    }
    writer.finish().map(|()| file).unwrap()
}

#[test]
fn patches_are_blended_and_disposed_of_in_16_bits() {
    use {BlendOp::*, DisposeOp::*};
    let [dark, light, clear] = [[1000, 65535], [6000, 65535], [0, 0]];
    let [veil, veiled] = [[6000, 65535 / 5], [2000, 65535]];
    let patched = deep_apng(&[
        (&[dark, dark], Source, None),
        (&[veil], Over, Previous),
        (&[clear, veil], Over, None),
        (&[veil], Source, Background),
        (&[light, light], Over, Previous),
        (&[clear], Over, None),
    ]);
    let ending_in = |last| {
        let frames =
            [[dark, dark], [veiled, dark], [dark, veiled], [veil, veiled], [light, light], last];
        deep_apng(&frames.each_ref().map(|frame| (&frame[..], Source, None)))
    };
    assert_eq!(diff(&patched, ending_in([clear, veiled]), "").0, 0);
    assert_eq!(diff(&patched, ending_in([clear, [2001, 65535]]), "").1["frame"], 6);
}
