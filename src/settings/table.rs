//! The options by name. Flags, figure attributes and test option files all come from this table.

use std::time::Duration;

use super::values::{self, Parsed};
use super::{Options, measures};
use crate::lang::Language;
use crate::source::Problem;
use crate::source::words::{did_you_mean, quoted};

/// A group of related settings. Each command lists the topics that it takes, so a setting's topic
/// decides which commands have its flag, and under which heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topic {
    /// What part of a run a picture shows.
    Run,
    /// The size and colours of any picture.
    Look,
    /// The room around a drawing, and its caption.
    Frame,
    /// What is written on tiles, and the lines of the tiling and of plots.
    Tiles,
    /// The view and the colours of the bare tiling.
    View,
    /// Animations and the player.
    Motion,
    /// The seed of all randomness.
    Seed,
    /// Laying out flow programs.
    Layout,
    /// Settings of the other languages.
    Languages,
    /// What `run` prints for them.
    Printing,
    /// Comparing pictures.
    Comparing,
    /// The limit on steps.
    StepLimit,
    /// The limit on the size of sources.
    SourceLimit,
    /// The limit on memory.
    MemoryLimit,
    /// The limit on pixels.
    RasterLimit,
    /// The limit on tiles.
    TileLimit,
    /// What `trace` lists.
    Tracing,
    /// What makes a picture into a figure.
    Figure,
}

impl Topic {
    /// A heading for help text.
    pub fn heading(self) -> &'static str {
        match self {
            Self::Run | Self::Seed | Self::Tracing => "The run",
            Self::Motion => "Animation and the player",
            Self::Layout | Self::Languages | Self::Printing => "For one language",
            Self::Look | Self::Frame | Self::Tiles | Self::View => "The picture",
            Self::Figure => "Figures",
            Self::Comparing => "Comparing",
            Self::StepLimit
            | Self::SourceLimit
            | Self::MemoryLimit
            | Self::RasterLimit
            | Self::TileLimit => "Limits",
        }
    }
}

/// An option that [`Options::set`] knows.
#[derive(Debug)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, without dashes in front.
    pub name: &'static str,
    /// What its value is called, or `None` for a switch.
    pub value: Option<&'static str>,
    /// One line of help.
    pub help: &'static str,
    /// Its group.
    pub topic: Topic,
    /// The languages that it has an effect on, or none if it is for all.
    languages: &'static [Language],
    apply: fn(&mut Options, &str) -> Parsed<()>,
}

impl Setting {
    /// Every setting, in the order of the help text.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        SETTINGS.iter()
    }

    pub(super) fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|setting| setting.name == name)
    }
}

impl Options {
    /// The settings that were given by name, but do nothing in `language`.
    pub(crate) fn without_effect_on(
        &self,
        language: Language,
    ) -> impl Iterator<Item = &'static Setting> {
        let given = self.given.iter().filter_map(|name| Setting::named(name));
        given.filter(move |setting| {
            !setting.languages.is_empty() && !setting.languages.contains(&language)
        })
    }

    /// The settings that were given by name, but do nothing if flow is laid out as a page.
    pub(crate) fn without_effect_on_pages(&self) -> impl Iterator<Item = &'static str> {
        self.given.iter().filter_map(|name| match *name {
            "effort" | "seed" => Some(*name),
            "layout" if !self.wants_page_layout => Some("layout compact"),
            _ => None,
        })
    }

    pub(crate) fn try_set(&mut self, name: &str, value: &str) -> Result<(), Problem> {
        let Some(setting) = Setting::named(name) else {
            let problem = Problem::invalid(format!("{} is not an option", quoted(name)));
            return Err(match did_you_mean(name, Setting::all().map(|setting| setting.name)) {
                Some(help) => problem.help(help),
                None => problem.terminal_help(
                    "the options are the flags of `penrose render` that do not name a file",
                ),
            });
        };
        self.given.push(setting.name);
        (setting.apply)(self, value).map_err(|wanted| {
            Problem::invalid(format!("{} is not a valid --{name}", quoted(value)))
                .help(format!("give {wanted}"))
        })
    }
}

/// Rows stand in a block that is named after their [`Topic`]. A row is
///
/// ```text
/// "name" ["VALUE"] in [Flow, Rill] "help" => |options, text| assignment;
/// ```
///
/// - `["VALUE"]` is what the help calls the value. Without it the setting is a switch.
/// - `in [...]` lists the languages that it has an effect on. Without it, that is all of them.
/// - The assignment reads `text` with a function of [`values`], whose error says what is wanted.
macro_rules! settings {
    (@value) => { None };
    (@value $value:literal) => { Some($value) };
    ($($topic:ident { $($name:literal $([$value:literal])? $(in [$($language:ident),*])? $help:literal => |$o:ident, $text:ident| $apply:expr;)* })*) => {
        &[$($(Setting {
            name: $name,
            value: settings!(@value $($value)?),
            help: $help,
            languages: &[$($(Language::$language),*)?],
            topic: Topic::$topic,
            apply: |$o, $text| {
                $apply;
                Ok(())
            },
        },)*)*]
    };
}

static SETTINGS: &[Setting] = settings! {
    Run {
        "input" ["TEXT"] in [Penrose, Painrose, Flow] "The program's input"
            => |o, text| o.picture.input = text.into();
        "view" ["VIEW"] in [Penrose, Painrose, Flow] "Penrose: `path` shows where the run went, `logic` its loops and branches, `values` what it computes, and `page` the rows of a flow program under their statements [default: path]"
            => |o, text| o.picture.view = values::view(text)?;
        "no-run" in [Penrose, Painrose, Flow, Rivulet, Rill] "Do not run. Penrose: draw the paths that the program could take. Rivulet: leave out the counts"
            => |o, text| o.picture.run = !values::switch(text)?;
        "plain" in [Rivulet, Rill] "Rivulet: draw only the strands"
            => |o, text| o.picture.plain = values::switch(text)?;
        "step" ["N"] "Show the state after N steps"
            => |o, text| o.picture.step = Some(values::count(text)?);
    }
    Seed {
        "seed" ["N"] "Fixes all randomness; another seed gives another layout [default: 0]"
            => |o, text| o.run.seed = values::count(text)?;
    }
    Layout {
        "layout" ["compact|page"] in [Flow] "Flow: `compact` takes a small area, and `page` has a row for each statement [default: compact]"
            => |o, text| o.wants_page_layout = values::is_page(text)?;
        "shape" ["FILE|W:H"] in [Flow] "Flow: fill the dark or opaque part of an SVG or a raster, or a rectangle such as 3:1"
            => |o, text| o.set_shape(text)?;
        "effort" ["N"] in [Flow] "Flow: from 1 to 100; more takes longer and usually gives a smaller layout [default: 5]"
            => |o, text| o.effort = values::count_in(text, 1, 100)?;
    }
    Languages {
        "iterations" ["N"] in [LSystem] "L-ang: the number of rewritings"
            => |o, text| o.run.iterations = Some(values::count(text)?);
        "set" ["NAME=VALUE"] in [LSystem] "L-ang: replace a config entry; may be repeated"
            => |o, text| o.run.overrides.push(values::assignment(text)?);
        "sides" ["N"] in [Patternizer, Lua] "Patternizer: the side count; `penrose check` also takes a range such as 3..8 [default: 6]"
            => |o, text| o.run.sides = values::side_counts(text)?;
        "start-side" ["N"] in [Patternizer, Lua] "Patternizer: $abs at the start [default: from the seed]"
            => |o, text| o.run.start_side = Some(values::count_in(text, 0, values::MOST_SIDES)?);
        "mirror" ["1|-1"] in [Patternizer, Lua] "Patternizer: $mirror at the start [default: from the seed]"
            => |o, text| o.run.mirror = Some(values::is_minus_one(text)?);
        "speed" ["N"] in [Patternizer, Lua] "Patternizer: the walls' speed, where 1 is 300 units of thickness a second [default: 1]"
            => |o, text| o.run.speed = values::speed(text)?;
        "player-speed" ["N"] in [Patternizer, Lua] "Patternizer: the level's factor on the player's turning [default: 1]"
            => |o, text| o.run.player_speed = values::speed(text)?;
        "revision" ["0.17|2024"] in [Patternizer, Lua] "Patternizer: the language's revision [default: 2024 if the source needs it]"
            => |o, text| o.run.is_revised = Some(values::is_revised(text)?);
        "pattern" ["N"] in [Lua] "Patternizer: take only the Nth pattern of a Lua file"
            => |o, text| o.run.pattern = Some(values::count_in(text, 1, u32::MAX)?);
        "push" ["A,B,…"] in [Patternizer, Lua] "Patternizer: the starting stack"
            => |o, text| o.run.stack = values::numbers(text)?;
    }
    Tracing {
        "no-plumbing" in [Penrose, Painrose, Flow] "Penrose: leave out blanks, turns, joins and the constants that steer them"
            => |o, text| o.run.lists_plumbing = !values::switch(text)?;
    }
    Printing {
        "symbols" in [LSystem] "L-ang: print the expanded symbols"
            => |o, text| o.run.symbols = values::switch(text)?;
        "text" in [Rivulet, Rill] "Rivulet: print list 1 as text"
            => |o, text| o.run.text = values::switch(text)?;
    }
    View {
        "size" ["WxH"] "The picture's size in pixels, or on paper: 210x297mm, A4, A3-landscape or letter [default: 1024x768]"
            => |o, text| o.picture.set_size(measures::size(text)?);
        "center" ["COORDINATE"] "The tile in the middle [default: origin]"
            => |o, text| o.picture.center = values::tile(text)?;
        "fill" ["COLOUR,…"] "Exactly these colours for the tiles, each of which may be none"
            => |o, text| o.picture.tiling_look.fills = values::fills(text)?;
        "color-by" ["WHAT"] "What picks a tile's colour from --fill: shape, orientation, or supertile:N for the orientation of its supertile of level N [default: shape]"
            => |o, text| o.picture.tiling_look.color_by = values::color_by(text)?;
    }
    Look {
        "theme" ["THEME"] "light, dark, print, or auto to follow the reader [default: light]"
            => |o, text| o.picture.theme = values::theme(text)?;
        "color" ["ROLE=COLOUR"] "Replace a colour of the theme, such as paper=#fff; may be repeated"
            => |o, text| o.picture.colors.push(values::recolor(text)?);
        "transparent" "Leave out the background"
            => |o, text| o.picture.transparent = values::switch(text)?;
        "selectable-text" "Give a PDF text that can be found, copied and read aloud"
            => |o, text| o.picture.has_selectable_text = values::switch(text)?;
        "editable" "Make an SVG to work on, with layers, real text, and a named shape for each tile"
            => |o, text| o.picture.is_editable = values::switch(text)?;
        "scale" ["LENGTH"] "The length of a tile's edge, or of the language's own unit: in pixels, or in mm, cm, in or pt"
            => |o, text| o.picture.set_scale(measures::scale(text)?);
        "dpi" ["N"] "The resolution of a raster whose lengths are in mm, cm, in or pt [default: 300]"
            => |o, text| o.picture.dpi = Some(measures::dpi(text)?);
    }
    Frame {
        "width" ["LENGTH"] "The width of the whole picture, in place of --scale: in pixels, or with a unit, such as 180mm"
            => |o, text| o.picture.set_width(measures::width(text)?);
        "margin" ["LENGTH"] "Space around the drawing. With a unit, such as 10mm, it is an empty border"
            => |o, text| o.picture.set_margin(measures::margin(text)?);
        "title" ["TEXT"] "The caption's title, in place of the file's name"
            => |o, text| o.picture.title = Some(text.to_owned());
        "caption" "Add the caption to a picture that has none by default"
            => |o, text| o.picture.caption = Some(values::switch(text)?);
        "no-caption" "Leave out the caption"
            => |o, text| o.picture.caption = Some(!values::switch(text)?);
    }
    Tiles {
        "coordinates" in [Penrose, Painrose, Flow] "Penrose: write each tile's coordinate on it, blank tiles too"
            => |o, text| o.picture.coordinates = values::switch(text)?;
        "matching-rules" in [Penrose, Painrose, Flow] "Penrose: draw the arcs that show which sides may meet"
            => |o, text| o.picture.matching_rules = values::switch(text)?;
        "plot" in [LSystem] "The tiling and L-ang: strokes only, each drawn once and joined into long lines, for a plotter or a cutter"
            => |o, text| o.picture.is_plot = values::switch(text)?;
        "stroke" ["COLOUR"] in [LSystem] "Exactly this colour, or none, for the lines of the bare tiling or of a plot"
            => |o, text| o.picture.tiling_look.line = Some(values::exact_color(text)?);
        "stroke-width" ["LENGTH"] in [LSystem] "The width of those lines, in pixels or with a unit, such as 0.3mm"
            => |o, text| o.picture.tiling_look.line_width = Some(measures::margin(text)?);
    }
    Figure {
        "listing" "Put the program's text beside the picture, with a count for each line"
            => |o, text| o.picture.listing = values::switch(text)?;
        "highlight" ["WHAT[=LABEL]"] "Bring forward line:3, line:3..5, steps:10..40, loop:B, macro:NAME, fn:NAME, name:NAME or tile:CAE; may be repeated"
            => |o, text| o.picture.highlights.push(values::highlight(text)?);
        "crop" "Show only what is highlighted"
            => |o, text| o.picture.crop = values::switch(text)?;
        "steps" ["A,B,…"] "Make a strip of the moments after these steps. Penrose also takes loop:B for that loop's rounds, and write"
            => |o, text| (o.picture.steps, o.picture.events) = values::moments(text)?;
        "columns" ["N"] "How many moments go side by side [default: 3; four moments make a square], or how many columns a page is cut into"
            => |o, text| o.picture.columns = Some(values::count_in(text, 1, 64)?);
    }
    Motion {
        "respect-reduced-motion" "Let an animated SVG show the finished run to readers who prefer reduced motion"
            => |o, text| o.picture.respects_reduced_motion = values::switch(text)?;
        "animate" "Animate an SVG. The flags below imply this"
            => |o, text| o.picture.animate = values::switch(text)?;
        "steps-per-second" ["N"] "The speed [default: one that can be followed, in 20 seconds at most]"
            => |o, text| o.picture.steps_per_second = Some(values::positive(text)?);
        "duration" ["SECONDS"] "The length, in place of a speed"
            => |o, text| o.picture.duration = Some(values::positive(text)?);
        "range" ["FIRST..LAST"] "The steps to show; either end may be left out"
            => |o, text| o.show_steps(values::step_range(text)?);
        "no-loop" "Play once, and stop on the finished picture"
            => |o, text| o.picture.looping = !values::switch(text)?;
    }
    Comparing {
        "threshold" ["SHARE"] "Pass over pixels whose channels differ by at most this, from 0 to 1"
            => |o, text| o.tolerance.threshold = values::share(text)?;
        "allow-pixels" ["N"] "Allow this many changed pixels"
            => |o, text| o.tolerance.pixels = values::count(text)?;
        "allow-share" ["SHARE"] "Allow this share of pixels to change, such as 0.01 or 1%"
            => |o, text| o.tolerance.share = values::share(text)?;
        "ignore-antialiasing" "Pass over changes to the soft pixels along edges"
            => |o, text| o.tolerance.ignore_antialiasing = values::switch(text)?;
        "ignore" ["X,Y,WxH"] "Leave this region out; may be repeated"
            => |o, text| o.tolerance.ignore(values::region(text)?).then_some(()).ok_or("at most 32 regions")?;
        "allow-unseen" "Pass pictures that differ only in what is not drawn, such as gamma, or an SVG's animation or HTML content"
            => |o, text| o.tolerance.allows_unseen = values::switch(text)?;
        "browser" "Let an installed Chromium or Chrome draw SVGs, so that pixels also decide for filters, markers and text. PENROSE_BROWSER may name it"
            => |o, text| o.uses_browser = values::switch(text)?;
        "browser-timeout" ["SECONDS"] "How long that browser may take to start, or to draw one SVG [default: 60]"
            => |o, text| o.browser_timeout = Duration::from_secs_f64(values::positive(text)?.min(1e9));
        "svg-size" ["WxH"] "Draw SVGs at this size [default: their own, or else the other picture's]"
            => |o, text| o.svg_size = Some(values::dimensions(text)?);
    }
    StepLimit {
        "max-steps" ["N"] "Stop after N steps [default: 1e8 when drawing and for Patternizer, 1e9 in diff, else none]"
            => |o, text| o.run.max_steps = Some(values::count(text)?);
    }
    SourceLimit {
        "max-source-size" ["SIZE"] "The largest source to read [default: 64MiB]"
            => |o, text| o.max_source_size = values::byte_size(text)?;
    }
    MemoryLimit {
        "max-memory" ["SIZE"] "The most memory that a program, a decoded picture or a plot may hold [default: 1GiB]"
            => |o, text| o.run.max_memory = values::byte_size(text)?;
    }
    RasterLimit {
        "max-pixels" ["N"] "The most pixels in a raster [default: 1073741824]"
            => |o, text| o.picture.max_pixels = values::count(text)?;
    }
    TileLimit {
        "max-tiles" ["N"] "The most tiles in one picture [default: 2e7]"
            => |o, text| o.picture.max_tiles = values::count(text)?;
    }
};
