//! Animated GIF. A frame draws only the bands in which something moved, and stores only the pixels
//! that then differ.

mod color_table;

use std::io::{self, Write};

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};
use tiny_skia::{IntRect, Pixmap};

use super::Progress;
use super::raster::{Painter, area_of};
use crate::parallel;
use crate::scene::{Palette, Rect, Scene, Timeline};
use color_table::{ColorTable, UNCHANGED};

/// The format's own limit.
pub const LONGEST_SIDE: u32 = u16::MAX as u32;

const BAND_HEIGHT: u32 = 48;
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
    let mut film = Film::new(scene, palette);
    let samples = [0, 1, 2, 3].map(|third| times[(times.len() - 1) * third / 3]);
    let mut table = ColorTable::of(
        samples.into_iter().flat_map(|time| film.advance(time)).map(|(_, band)| band),
    );
    film.shown = None;

    let mut encoder = Encoder::new(out, scene.width as u16, scene.height as u16, &table.bytes())?;
    if scene.timeline.as_ref().is_some_and(|timeline| timeline.looping) {
        encoder.set_repeat(Repeat::Infinite)?;
    }
    let width = scene.width as usize;
    let mut screen = vec![UNCHANGED; width * scene.height as usize];
    // Held back, so that a frame with no change can lengthen the one before it.
    let mut pending: Option<Frame> = None;
    for (index, time) in times.iter().enumerate() {
        progress(index as u64, times.len() as u64);
        let mut changes = Vec::new();
        for (top, band) in film.advance(*time) {
            for (at, pixel) in (top * width..).zip(band.pixels()) {
                let color = table.nearest(*pixel);
                if std::mem::replace(&mut screen[at], color) != color {
                    changes.push(((at % width) as u16, (at / width) as u16, color));
                }
            }
        }
        if let Some(finished) = frame_of(&changes).and_then(|frame| pending.replace(frame)) {
            encoder.write_frame(&finished)?;
        }
        let rest = if index + 1 == times.len() { (Timeline::REST * 100.0) as u16 } else { delay };
        pending.iter_mut().for_each(|frame| frame.delay = frame.delay.saturating_add(rest));
    }
    pending.iter().try_for_each(|frame| encoder.write_frame(frame))?;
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

/// The smallest frame that holds the changed pixels, with all others transparent.
fn frame_of(changes: &[(u16, u16, u8)]) -> Option<Frame<'static>> {
    let columns = || changes.iter().map(|(x, ..)| *x);
    let (left, top) = (columns().min()?, changes.first()?.1);
    let (width, height) = (columns().max()? - left + 1, changes.last()?.1 - top + 1);
    let mut pixels = vec![UNCHANGED; usize::from(width) * usize::from(height)];
    for (x, y, color) in changes {
        pixels[usize::from(y - top) * usize::from(width) + usize::from(x - left)] = *color;
    }
    let frame = Frame::from_indexed_pixels(width, height, pixels, Some(UNCHANGED));
    Some(Frame { left, top, dispose: DisposalMethod::Keep, ..frame })
}

struct Film<'a> {
    painter: Painter<'a>,
    bands: Vec<IntRect>,
    /// By band: the marks in the last frame, and where they were.
    shown: Option<Vec<Vec<(usize, Rect)>>>,
}

impl<'a> Film<'a> {
    fn new(scene: &'a Scene, palette: &'a Palette) -> Self {
        let band_at = |top| {
            IntRect::from_xywh(0, top as i32, scene.width, BAND_HEIGHT.min(scene.height - top))
        };
        let bands = (0..scene.height).step_by(BAND_HEIGHT as usize).filter_map(band_at).collect();
        Self { painter: Painter::new(scene, palette), bands, shown: None }
    }

    /// The bands that may differ from the last frame's, each with its top row.
    fn advance(&mut self, time: f64) -> Vec<(usize, Pixmap)> {
        let marks: Vec<_> = self.painter.shown_at(time).collect();
        let in_band = |band: &IntRect| {
            marks
                .iter()
                .filter(|mark| mark.visible.meets(area_of(*band)))
                .map(|mark| (mark.index, mark.bounds))
                .collect()
        };
        let now: Vec<Vec<_>> = parallel::map(&self.bands, in_band);
        let changed: Vec<_> = (0..now.len())
            .filter(|band| self.shown.as_ref().is_none_or(|shown| shown[*band] != now[*band]))
            .collect();
        let painted = parallel::map(&changed, |&band| {
            let (rect, marks) = (self.bands[band], now[band].iter().map(|(index, _)| *index));
            (rect.y() as usize, self.painter.paint(rect, time, true, marks))
        });
        self.shown = Some(now);
        painted
    }
}
