//! Comparing whole pictures: their pixels, their frames, and what their pixels leave out.

use std::fmt;

use tiny_skia::Pixmap;

use super::animation::Animation;
use super::compare::PixelCounts;
use super::raster::Raster;
use super::unseen;
use super::vector::Markup;
use crate::api::Error;
use crate::settings::{Options, Tolerance};
use crate::source::words::{counted, grouped};

/// The result of a comparison. It prints as one line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// Whether the sizes are the same, the changes are within the tolerance, and nothing else differs.
    pub matches: bool,
    /// Pixels that changed, or that only one picture has.
    pub changed: u64,
    /// Pixels that either picture has.
    pub total: u64,
    /// `[x, y, width, height]` of the box around the changed pixels.
    pub bounds: Option<[u32; 4]>,
    /// The width and height of each picture.
    pub sizes: [(u32, u32); 2],
    /// The number of the first frame of an animation that differs, counted from 1. The pixel counts are then
    /// for that frame.
    pub frame: Option<u64>,
    /// How two animations differ, other than in their pixels.
    pub timing: Option<String>,
    /// Differences in content that is not drawn, and so could not be compared by its pixels, such as
    /// `HTML content`.
    pub unseen: Vec<String>,
    /// Whether the unseen difference is something in an SVG that a browser could draw.
    offers_browser: bool,
}

/// A difference, with the two frames in which it was found, unless those are the first frames.
type Finding = (Difference, Option<[Raster; 2]>);

impl Raster {
    /// Compares two pictures, lined up at their top left corners, and animations frame by frame.
    ///
    /// An animation that turns out to be damaged matches nothing. [`Self::try_compare`] gives the error.
    pub fn compare(&self, other: &Self, tolerance: &Tolerance) -> Difference {
        let unreadable = |error: Error| Difference {
            matches: false,
            timing: Some(error.to_string()),
            ..self.compare_pixels(other, tolerance)
        };
        self.try_compare(other, tolerance).unwrap_or_else(unreadable)
    }

    /// Like [`Self::compare`], but returns an error if a later frame cannot be read.
    pub fn try_compare(&self, other: &Self, tolerance: &Tolerance) -> Result<Difference, Error> {
        let (mut difference, _) = self.compare_frames(other, tolerance)?;
        let markups = [self, other].map(|raster| raster.markup.as_deref());
        difference.unseen = Markup::first_difference(markups, tolerance, count_layer_changes);
        let chunks = unseen::differences(&self.chunks, &other.chunks);
        if let [Some(ours), Some(theirs)] = markups
            && difference.matches
            && difference.unseen.is_empty()
            && tolerance.is_exact()
        {
            difference.unseen.extend(ours.finer_difference(theirs));
        }
        difference.offers_browser =
            difference.unseen.first().is_some_and(|what| what != "animation")
                && !markups.into_iter().flatten().any(Markup::is_drawn_by_browser);
        difference.unseen.extend(chunks);
        difference.matches &= difference.unseen.is_empty() || tolerance.allows_unseen;
        Ok(difference)
    }

    /// A PNG of this picture, faded, with the differences marked. Changed pixels are red and have a blue box
    /// around them, tolerated changes are yellow, and pixels that only one picture has are purple. For
    /// animations, it shows the frame that differs.
    pub fn draw_difference(&self, other: &Self, options: &Options) -> Result<Vec<u8>, Error> {
        match self.compare_frames(other, &options.tolerance)? {
            (difference, Some([ours, theirs])) => {
                ours.draw_changes(&theirs, difference.bounds, options)
            }
            (difference, None) => self.draw_changes(other, difference.bounds, options),
        }
    }

    /// Compares the pixels of the first frames only.
    fn compare_pixels(&self, other: &Self, tolerance: &Tolerance) -> Difference {
        let PixelCounts { changed, total, bounds } = self.count_changes(other, tolerance);
        let allowed = tolerance.allowed_pixels(total);
        let sizes = [self.size(), other.size()];
        let matches = self.size() == other.size() && changed <= allowed;
        Difference {
            matches,
            changed,
            total,
            bounds,
            sizes,
            frame: None,
            timing: None,
            unseen: Vec::new(),
            offers_browser: false,
        }
    }

    fn compare_frames(&self, other: &Self, tolerance: &Tolerance) -> Result<Finding, Error> {
        let first = self.compare_pixels(other, tolerance);
        match (&self.animation, &other.animation) {
            (None, None) => Ok((first, None)),
            (Some(ours), Some(theirs)) if ours.is_copy_of(theirs) => Ok((first, None)),
            (Some(_), Some(_)) if !first.matches => {
                Ok((Difference { frame: Some(1), ..first }, None))
            }
            (Some(ours), Some(theirs)) => compare_animations([ours, theirs], first, tolerance),
            _ => Ok((
                Difference {
                    matches: false,
                    timing: Some("only one picture is animated".into()),
                    ..first
                },
                None,
            )),
        }
    }
}

fn count_layer_changes(layers: [Pixmap; 2], tolerance: &Tolerance) -> (u64, u64) {
    let [ours, theirs] = layers.map(Raster::from_pixmap);
    let PixelCounts { changed, total, .. } = ours.count_changes(&theirs, tolerance);
    (changed, total)
}

/// Stops at the first frame that differs in its pixels or its delay.
/// `worst` is the largest difference that has been tolerated so far.
fn compare_animations(
    animations: [&Animation; 2],
    mut worst: Difference,
    tolerance: &Tolerance,
) -> Result<Finding, Error> {
    let damaged = |animation: &Animation, error| {
        Error::usage(
            format!("the frames of {} cannot be read: {error}", animation.name),
            "save the animation again",
        )
    };
    let [ours, theirs] =
        animations.map(|animation| animation.frames().map_err(|error| damaged(animation, error)));
    let [mut ours, mut theirs] = [ours?, theirs?];
    let [plays, other_plays] = animations.map(|animation| animation.plays);
    let mut number = 0;
    let timing = loop {
        number += 1;
        let a = ours.next_frame().map_err(|error| damaged(animations[0], error))?;
        let b = theirs.next_frame().map_err(|error| damaged(animations[1], error))?;
        let frames = match (a, b) {
            (Some(a), Some(b)) => [a, b],
            (None, None) if plays == other_plays => return Ok((worst, None)),
            (None, None) => {
                let [ours, theirs] = [plays, other_plays].map(|plays| {
                    plays.map_or("for ever".into(), |plays| counted(plays.into(), "time"))
                });
                let timing = Some(format!("it plays {ours} against {theirs}"));
                return Ok((Difference { matches: false, timing, ..worst }, None));
            }
            _ => break "only one picture has it".to_owned(),
        };
        let [delay, other_delay] = frames.each_ref().map(|frame| frame.milliseconds);
        let rasters = frames.map(Raster::from_frame);
        let difference =
            Difference { frame: Some(number), ..rasters[0].compare_pixels(&rasters[1], tolerance) };
        if !difference.matches {
            return Ok((difference, Some(rasters)));
        }
        if difference.changed > worst.changed {
            worst = difference;
        }
        if delay != other_delay {
            break format!("it lasts {delay} ms against {other_delay} ms");
        }
    };
    Ok((
        Difference {
            matches: false,
            changed: 0,
            bounds: None,
            frame: Some(number),
            timing: Some(timing),
            ..worst
        },
        None,
    ))
}

impl Difference {
    /// The JSON object that `penrose diff --json` prints.
    pub fn to_json(&self) -> String {
        self.json().to_string()
    }

    pub(super) fn json(&self) -> serde_json::Value {
        let bounds = self.bounds.map(|[x, y, width, height]| {
            serde_json::json!({"x": x, "y": y, "width": width, "height": height})
        });
        serde_json::json!({
            "matches": self.matches,
            "changed": self.changed,
            "total": self.total,
            "bounds": bounds,
            "sizes": self.sizes,
            "frame": self.frame,
            "timing": self.timing,
            "unseen": self.unseen,
        })
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [(width, height), (other_width, other_height)] = self.sizes;
        let mut parts = Vec::new();
        if self.sizes[0] != self.sizes[1] {
            parts.push(format!(
                "the sizes differ, {width}×{height} against {other_width}×{other_height}"
            ));
        }
        parts.extend(self.bounds.map(|[x, y, width, height]| {
            format!(
                "{} of {} changed, within {width}×{height} at {x},{y}",
                counted(self.changed, "pixel"),
                grouped(self.total)
            )
        }));
        parts.extend(self.timing.clone());
        if !self.unseen.is_empty() {
            parts
                .push(format!("they differ in what is not drawn here: {}", self.unseen.join(", ")));
        }
        if self.offers_browser && !self.matches {
            parts.push("--browser lets Chromium draw them".into());
        }
        match (parts.is_empty(), self.matches) {
            (true, _) => parts.push("no pixels changed".into()),
            (false, true) => parts.push("that is tolerated".into()),
            (false, false) if self.bounds.is_none() && self.timing.is_none() => {
                parts.push("--allow-unseen passes that".into())
            }
            (false, false) if !self.unseen.is_empty() => {
                parts.push("--allow-unseen leaves that out".into())
            }
            (false, false) => {}
        }
        self.frame.iter().try_for_each(|frame| write!(out, "in frame {frame}: "))?;
        out.write_str(&parts.join("; "))
    }
}
