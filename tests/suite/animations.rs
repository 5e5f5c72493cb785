//! Comparing animations frame by frame.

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
    let (folder, whole) = (Folder::with(&[]), gif(1, &[(1, 10), (2, 10), (3, 10)]));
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
