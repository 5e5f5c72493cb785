//! Animated GIF. A frame draws only the places where something moved, and stores only the pixels
//! that then differ.

mod color_table;
mod film;

use std::io::{self, Write};

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};

use super::Progress;
use crate::parallel;
use crate::scene::{Palette, Scene, Timeline};
use color_table::{ColorTable, UNCHANGED};
use film::{Film, Patch};

/// The format's own limit.
pub const LONGEST_SIDE: u32 = u16::MAX as u32;

const FRAMES_AT_ONCE: usize = 6;
const MOST_FRAMES: f64 = 2000.0;

/// Unlike a PNG, a GIF needs whole frames in memory.
pub fn memory_for(scene: &Scene) -> u64 {
    u64::from(scene.width) * u64::from(scene.height) * 20
}

pub fn write(
    scene: &Scene,
    palette: &Palette,
    out: &mut dyn Write,
    progress: Progress,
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
    progress: Progress,
) -> Result<(), EncodingError> {
    let (times, delay) = frame_times(scene.timeline.as_ref());
    let film = Film::new(scene, palette);
    let samples = [0, 1, 2, 3].map(|third| times[(times.len() - 1) * third / 3]);
    let table = ColorTable::of(film.changed_bands(&samples).into_iter());

    let mut encoder = Encoder::new(out, scene.width as u16, scene.height as u16, &table.bytes())?;
    if scene.timeline.as_ref().is_some_and(|timeline| timeline.looping) {
        encoder.set_repeat(Repeat::Infinite)?;
    }
    let mut screen = vec![UNCHANGED; scene.width as usize * scene.height as usize];
    // The last is held back, so that a frame with no change can lengthen it.
    let mut pending: Vec<Frame> = Vec::new();
    for batch in Vec::from_iter(0..times.len()).chunks(FRAMES_AT_ONCE) {
        progress(batch[0] as u64, times.len() as u64);
        let patches = parallel::map(batch, |&index| {
            film.patches(index.checked_sub(1).map(|before| times[before]), times[index], &table)
        });
        for (index, patches) in batch.iter().zip(patches) {
            pending.extend(frame_of(&changes(&patches, &mut screen, scene.width as usize)));
            let rest =
                if index + 1 == times.len() { (Timeline::REST * 100.0) as u16 } else { delay };
            pending
                .last_mut()
                .into_iter()
                .for_each(|frame| frame.delay = frame.delay.saturating_add(rest));
        }
        let is_last = batch.last() == Some(&(times.len() - 1));
        let finished: Vec<_> =
            pending.drain(..pending.len().saturating_sub((!is_last).into())).collect();
        let compressed = parallel::map(&finished, |frame| {
            let mut frame = frame.clone();
            frame.make_lzw_pre_encoded();
            frame
        });
        compressed.iter().try_for_each(|frame| encoder.write_lzw_pre_encoded_frame(frame))?;
    }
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

/// Puts the patches on the screen, and gives the column, row and colour of each pixel that changed.
fn changes(patches: &[Patch], screen: &mut [u8], width: usize) -> Vec<(u16, u16, u8)> {
    let mut changes = Vec::new();
    for Patch { area, colors } in patches {
        for (row, y) in colors.chunks_exact(area.width() as usize).zip(area.y() as usize..) {
            let shown = &mut screen[y * width + area.x() as usize..][..row.len()];
            let pixels = (area.x()..).zip(row.iter().zip(&*shown));
            changes.extend(
                pixels
                    .filter(|(_, (new, old))| new != old)
                    .map(|(x, (color, _))| (x as u16, y as u16, *color)),
            );
            shown.copy_from_slice(row);
        }
    }
    changes
}

/// The smallest frame that holds the changed pixels, with all others transparent.
fn frame_of(changes: &[(u16, u16, u8)]) -> Option<Frame<'static>> {
    let columns = || changes.iter().map(|(x, ..)| *x);
    let rows = || changes.iter().map(|(_, y, _)| *y);
    let (left, top) = (columns().min()?, rows().min()?);
    let (width, height) = (columns().max()? - left + 1, rows().max()? - top + 1);
    let mut pixels = vec![UNCHANGED; usize::from(width) * usize::from(height)];
    for (x, y, color) in changes {
        pixels[usize::from(y - top) * usize::from(width) + usize::from(x - left)] = *color;
    }
    let frame = Frame::from_indexed_pixels(width, height, pixels, Some(UNCHANGED));
    Some(Frame { left, top, dispose: DisposalMethod::Keep, ..frame })
}
