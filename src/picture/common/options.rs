//! What a picture can be told.

use super::highlight::Highlight;
use super::input::Input;
use super::look::TilingLook;
use super::measure::Measures;
use super::overlay::Overlay;
use crate::scene::{Role, Structure, Theme};
use crate::tiling::Tile;

/// More blank tiles than this around a picture would make the player slow.
pub(crate) const MOST_SURROUNDING_TILES: u32 = 40_000;

/// What a picture of a Penrose program brings out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// Every glyph alike, and the path that the run took.
    #[default]
    Path,
    /// The work, the forks and the loops, with turns and joins as a plain line.
    Logic,
    /// The logic view with statements in place of glyphs, and the values that the run gave them.
    Values,
    /// A flow program in rows, each under its statement and the values that the run gave it.
    /// It implies the page layout.
    Page,
}

/// Something that happens in a run, at steps that the user does not know.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    /// A round of the loop with this letter starts.
    Round(String),
    /// Something has just been written.
    Write,
}

impl Event {
    /// A strip shows the first few times that it happens, and the last.
    pub const MOST_STEPS: usize = 4;
}

/// A colour in place of the theme's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recolor {
    pub role: Role,
    pub rgb: [u8; 3],
    /// Whether it is for the dark theme alone or for the others alone, if not for all.
    pub only_in_dark: Option<bool>,
}

/// How a picture looks, and what part of a run it shows. Lengths are in pixels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PictureOptions {
    /// What the program reads.
    pub input: Input,
    /// Run the program. Otherwise draw it as it stands, with the paths that it could take.
    pub run: bool,
    /// Penrose: what the picture brings out.
    pub view: View,
    /// Show the state after this many steps.
    pub step: Option<u64>,
    /// Pixels to a tile's edge, or to the language's own unit.
    pub scale: Option<f64>,
    /// The width of the whole picture, in place of a scale.
    pub width: Option<u32>,
    /// Space around the drawing.
    pub margin: Option<f64>,
    /// The colours.
    pub theme: Theme,
    /// Leave out the background.
    pub transparent: bool,
    /// Whether to add the caption; `None` leaves that to the language.
    pub caption: Option<bool>,
    /// Write each tile's coordinate on it.
    pub coordinates: bool,
    /// Draw the arcs that show which sides may meet.
    pub matching_rules: bool,
    /// Rivulet: draw only the strands.
    pub plain: bool,
    /// The width and height of a picture of the bare tiling.
    pub size: (u32, u32),
    /// The tile in the middle of a picture of the bare tiling.
    pub center: Tile,
    /// Animate an SVG. A GIF always is.
    pub animate: bool,
    /// The speed of an animation.
    pub steps_per_second: Option<f64>,
    /// The length of an animation in seconds, in place of a speed.
    pub duration: Option<f64>,
    /// The step at which an animation or the player starts.
    pub first_step: u64,
    /// The step at which it ends, if before the run does.
    pub last_step: Option<u64>,
    /// Repeat an animation for ever.
    pub looping: bool,
    /// In place of the file's name.
    pub title: Option<String>,
    /// Put the program's text beside the picture.
    pub listing: bool,
    /// Show only what is highlighted.
    pub crop: bool,
    /// Make a strip of the moments after these steps.
    pub steps: Vec<u64>,
    /// More moments for the strip, which are set by name with `steps`.
    pub(crate) events: Vec<Event>,
    /// How many moments go side by side, or how many columns a page is cut into.
    pub columns: Option<u32>,
    /// Fills, lines and labels of your own.
    pub overlay: Overlay,
    /// The units of the lengths above, where they were set by name.
    pub(crate) measures: Measures,
    /// Set by name, as `dpi`, `editable` and `plot`.
    pub(crate) dpi: Option<f64>,
    pub(crate) is_editable: bool,
    pub(crate) is_plot: bool,
    /// Set by name, as `fill`, `color-by`, `stroke` and `stroke-width`.
    pub(crate) tiling_look: TilingLook,
    /// Set by name, as `highlight` and `color`.
    pub(crate) highlights: Vec<Highlight>,
    pub(crate) colors: Vec<Recolor>,
    /// Set by name, as `selectable-text` and `respect-reduced-motion`.
    pub(crate) has_selectable_text: bool,
    pub(crate) respects_reduced_motion: bool,
    /// How many blank tiles the player may add around the picture, for panning.
    pub(crate) surrounding_tiles: u32,
    /// The most pixels in a raster.
    pub max_pixels: u64,
    /// The most tiles in one picture.
    pub max_tiles: u64,
    /// For a page that asks again after every key: the player lists every view and has only the first, and
    /// its frame changes seldom.
    pub(crate) is_being_edited: bool,
}

impl PictureOptions {
    /// Turns an animation into a picture of its last moment.
    #[cfg(feature = "markdown")]
    pub(crate) fn stand_still(&mut self) {
        self.step = self.step.or(self.last_step.take());
        self.animate = false;
        self.looping = true;
        self.first_step = 0;
        self.duration = None;
        self.steps_per_second = None;
        self.last_step = None;
    }

    /// How a scene is put together. A plot is made afterwards, from a plain scene.
    pub(crate) fn structure(&self) -> Structure {
        if self.is_editable { Structure::Editable } else { Structure::Plain }
    }

    /// A pace or a range of steps makes sense only for an animation, so it asks for one.
    pub(crate) fn asks_for_motion(&self) -> bool {
        let has_range = self.first_step > 0 || self.last_step.is_some();
        self.animate
            || has_range
            || !self.looping
            || self.duration.or(self.steps_per_second).is_some()
    }
}

impl Default for PictureOptions {
    fn default() -> Self {
        Self {
            input: Input::default(),
            run: true,
            view: View::Path,
            step: None,
            scale: None,
            width: None,
            margin: None,
            theme: Theme::Light,
            transparent: false,
            caption: None,
            coordinates: false,
            matching_rules: false,
            plain: false,
            size: (1024, 768),
            center: Tile::ORIGIN,
            animate: false,
            steps_per_second: None,
            duration: None,
            first_step: 0,
            last_step: None,
            looping: true,
            title: None,
            listing: false,
            crop: false,
            steps: Vec::new(),
            events: Vec::new(),
            columns: None,
            overlay: Overlay::default(),
            measures: Measures::default(),
            dpi: None,
            is_editable: false,
            is_plot: false,
            tiling_look: TilingLook::default(),
            highlights: Vec::new(),
            colors: Vec::new(),
            has_selectable_text: false,
            respects_reduced_motion: false,
            surrounding_tiles: MOST_SURROUNDING_TILES,
            max_pixels: 1 << 30,
            max_tiles: 20_000_000,
            is_being_edited: false,
        }
    }
}
