//! Animated GIF. A frame draws only the places where something moved, and stores only the pixels
//! that then differ.

mod color_table;
mod lzw;
mod renderer;

use std::io::{self, Write};

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};

use super::ReportProgress;
use crate::parallel;
use crate::scene::{Palette, Scene, Timeline};
use color_table::{ColorTable, UNCHANGED};
use renderer::{FramePatch, FrameRenderer};

/// The format's own limit.
pub const LONGEST_SIDE: u32 = u16::MAX as u32;

const MOST_FRAMES: f64 = 2000.0;

/// Unlike a PNG, a GIF needs whole frames in memory.
pub fn memory_for(scene: &Scene) -> u64 {
    u64::from(scene.width) * u64::from(scene.height) * 20
}

/// More keep the cores busier, and take more memory.
fn frames_at_once(scene: &Scene) -> usize {
    ((32 << 20) / (scene.width as usize * scene.height as usize)).clamp(2, 32)
}

pub fn write(
    scene: &Scene,
    palette: &Palette,
    out: &mut dyn Write,
    progress: ReportProgress,
) -> io::Result<()> {
    encode(scene, palette, out, progress).map_err(|error| match error {
        EncodingError::Io(error) => error,
        other => io::Error::other(other),
    })
}

fn encode(
    scene: &Scene,
    palette: &Palette,
    out: &mut dyn Write,
    progress: ReportProgress,
) -> Result<(), EncodingError> {
    let (times, delay) = frame_times(scene.timeline.as_ref());
    let renderer = FrameRenderer::new(scene, palette);
    // One colour table serves every frame, so it is chosen from four moments of the run.
    let samples = [0, 1, 2, 3].map(|third| times[(times.len() - 1) * third / 3]);
    let table = ColorTable::of(renderer.changed_bands(&samples).into_iter());

    let mut encoder = Encoder::new(out, scene.width as u16, scene.height as u16, &table.bytes())?;
    if scene.timeline.as_ref().is_some_and(|timeline| timeline.looping) {
        encoder.set_repeat(Repeat::Infinite)?;
    }
    let mut screen = vec![UNCHANGED; scene.width as usize * scene.height as usize];
    // Each is held back until the next, so that a frame with no change can lengthen it.
    let mut held: Option<Frame> = None;
    for batch in Vec::from_iter(0..times.len()).chunks(frames_at_once(scene)) {
        progress(batch[0] as u64, times.len() as u64);
        let patches = parallel::map(batch, |&index| {
            renderer.patches(index.checked_sub(1).map(|before| times[before]), times[index], &table)
        });
        let changes: Vec<_> = patches
            .into_iter()
            .map(|patches| changes(&patches, &mut screen, scene.width as usize))
            .collect();
        for (index, frame) in batch.iter().zip(parallel::map(&changes, |changes| frame_of(changes)))
        {
            if let Some(finished) = frame.and_then(|frame| held.replace(frame)) {
                encoder.write_lzw_pre_encoded_frame(&finished)?;
            }
            let rest =
                if index + 1 == times.len() { (Timeline::REST * 100.0) as u16 } else { delay };
            if let Some(frame) = &mut held {
                frame.delay = frame.delay.saturating_add(rest);
            }
        }
    }
    held.iter().try_for_each(|last| encoder.write_lzw_pre_encoded_frame(last))?;
    progress(times.len() as u64, times.len() as u64);
    encoder.into_inner().map(drop)
}

/// The time of each frame, and the hundredths of a second between them.
fn frame_times(timeline: Option<&Timeline>) -> (Vec<f64>, u16) {
    let Some(Timeline { steps, seconds, .. }) = timeline else { return (vec![f64::MAX], 0) };
    // Motion that can be followed by eye deserves the smoother rate.
    let usual: f64 = if (steps.end - steps.start) / seconds <= 20.0 { 5.0 } else { 8.0 };
    let delay = usual.max((seconds * 100.0 / MOST_FRAMES).ceil());
    let count = (seconds * 100.0 / delay).round().max(1.0);
    let time = |frame| steps.start + (steps.end - steps.start) * f64::from(frame) / count;
    ((0..count as u32).map(time).chain([steps.end]).collect(), delay as u16)
}

/// A pixel with its new colour.
struct ChangedPixel {
    x: u16,
    y: u16,
    color: u8,
}

/// Puts the patches on the screen, and gives the pixels that changed, in reading order.
fn changes(patches: &[FramePatch], screen: &mut [u8], width: usize) -> Vec<ChangedPixel> {
    let mut changes = Vec::new();
    for FramePatch { area, colors } in patches {
        for (row, y) in colors.chunks_exact(area.width() as usize).zip(area.y() as usize..) {
            let shown = &mut screen[y * width + area.x() as usize..][..row.len()];
            if shown != row {
                let pixels = (area.x()..).zip(row.iter().zip(&*shown));
                let changed = pixels.filter(|(_, (new, old))| new != old);
                changes.extend(changed.map(|(x, (color, _))| ChangedPixel {
                    x: x as u16,
                    y: y as u16,
                    color: *color,
                }));
                shown.copy_from_slice(row);
            }
        }
    }
    // Patches come from left to right, and a stable sort keeps that within each row.
    changes.sort_by_key(|pixel| pixel.y);
    changes
}

/// The smallest frame that holds the changed pixels, with all others transparent.
fn frame_of(changes: &[ChangedPixel]) -> Option<Frame<'static>> {
    let columns = || changes.iter().map(|pixel| pixel.x);
    let left = columns().min()?;
    let top = changes.first()?.y;
    let width = columns().max()? - left + 1;
    let height = changes.last()?.y - top + 1;
    let colored = changes.iter().map(|ChangedPixel { x, y, color }| {
        (usize::from(y - top) * usize::from(width) + usize::from(x - left), *color)
    });
    let buffer = lzw::encode(usize::from(width) * usize::from(height), colored).into();
    let transparent = Some(UNCHANGED);
    let dispose = DisposalMethod::Keep;
    Some(Frame { left, top, width, height, buffer, transparent, dispose, ..Frame::default() })
}
