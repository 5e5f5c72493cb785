//! A finished drawing, and writing it out.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use super::{Error, Format, Options, Outcome, Progress, write_file};
use crate::export::html::Player;
use crate::export::svg::Motion;
use crate::export::{gif, html, png, svg};
use crate::lang::out_of_memory;
use crate::picture::{self, Medium, Request};
use crate::scene::Scene;
use crate::source::words::grouped;
use crate::source::{Diagnostic, Problem, Source, Span};
use crate::tiling::{Coordinate, Tile};

/// A drawing that is ready to be written in its format.
#[non_exhaustive]
pub struct Picture {
    /// How the run in the picture went, if there was one. Reaching the step limit is no error here.
    pub outcome: Option<Outcome>,
    /// What the picture leaves out or cuts short.
    pub warnings: Vec<Diagnostic>,
    content: Content,
    progress: Progress,
}

enum Content {
    Svg(Scene),
    Png(Scene),
    Gif(Scene),
    /// A picture with no run to play, in a page.
    Page(Scene),
    Html(Box<Player>),
}

impl Picture {
    pub(super) fn new(scene: Scene, format: Format, options: &Options) -> Result<Self, Error> {
        if matches!(format, Format::Png | Format::Gif) {
            check_pixels(scene.width, scene.height, options)?;
        }
        let content = match format {
            Format::Svg => Content::Svg(scene),
            Format::Png => Content::Png(scene),
            Format::Gif if scene.width.max(scene.height) > gif::LONGEST_SIDE => {
                return Err(Problem::limit("a GIF cannot be over 65,535 pixels wide or high")
                    .help("use a smaller --scale or --width")
                    .into());
            }
            Format::Gif if gif::memory_for(&scene) > options.run.max_memory => {
                return Err(out_of_memory("a GIF of this size", options.run.max_memory).into());
            }
            Format::Gif => Content::Gif(scene),
            Format::Html => Content::Page(scene),
        };
        Ok(Self::of(content, options))
    }

    pub(super) fn player(player: Player, options: &Options) -> Self {
        Self::of(Content::Html(Box::new(player)), options)
    }

    fn of(content: Content, options: &Options) -> Self {
        Self { outcome: None, warnings: Vec::new(), content, progress: options.progress.clone() }
    }

    /// The bare tiling, at the size, scale and centre in `options.picture`.
    pub fn tiling(format: Format, options: &Options) -> Result<Self, Error> {
        Self::diagram("tiling", None, format, options)
    }

    /// An explanatory figure: `substitution`, `sides`, `inflation` or `instructions`; or
    /// `coordinate`, `neighbors` or `ribbons`, which are about `tile` or else the origin.
    pub fn diagram(
        name: &str,
        tile: Option<Tile>,
        format: Format,
        options: &Options,
    ) -> Result<Self, Error> {
        let source = &Source::new(&name.to_lowercase(), "");
        let request =
            Request { source, run: &options.run, options: &options.picture, medium: Medium::Still };
        Self::new(picture::diagram::draw(&request, name, tile)?, format, options)
    }

    /// The diagram that a text such as `neighbors CAE` names.
    pub(crate) fn described(
        source: &Source,
        format: Format,
        options: &Options,
    ) -> Result<Self, Error> {
        let text = source.text().trim();
        let (name, coordinate) =
            text.split_once(char::is_whitespace).map_or((text, None), |(a, b)| (a, Some(b.trim())));
        let blame = |problem: Problem| {
            let start = source.text().len() - source.text().trim_start().len();
            Error::in_source(&problem.at(Span::new(start, start + text.len())), source)
        };
        let tile = coordinate.map(Coordinate::parse).transpose();
        let tile = tile.map_err(|error| blame(Problem::invalid(error.message).help(error.help)))?;
        Self::diagram(name, tile.map(Tile::at), format, options)
            .map_err(|error| error.unplaced_problem().map_or(error, blame))
    }

    /// The width and height in pixels.
    pub fn size(&self) -> (u32, u32) {
        let scene = match &self.content {
            Content::Svg(scene)
            | Content::Png(scene)
            | Content::Gif(scene)
            | Content::Page(scene) => scene,
            Content::Html(player) => &player.light,
        };
        (scene.width, scene.height)
    }

    /// Writes the picture to a stream. The same drawing always gives the same bytes.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let progress = &self.progress.of("Drawing");
        match &self.content {
            Content::Svg(scene) => svg::write(scene, Motion::Smil, out),
            Content::Png(scene) => png::write(scene, out, progress),
            Content::Gif(scene) => gif::write(scene, out, progress),
            Content::Page(scene) => html::write_still(scene, out),
            Content::Html(player) => html::write(player, out),
        }
    }

    /// The bytes of the picture's file.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.write(&mut bytes).map_err(|error| Error::writing(Path::new("the picture"), error))?;
        Ok(bytes)
    }

    /// Writes the picture to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_file(path, |out| self.write(out))
    }
}

pub(crate) fn check_pixels(width: u32, height: u32, options: &Options) -> Result<(), Problem> {
    let limit = options.picture.max_pixels;
    if u64::from(width) * u64::from(height) <= limit {
        return Ok(());
    }
    Err(Problem::limit(format!(
        "{width}×{height} passes the limit of {} pixels in a raster",
        grouped(limit)
    ))
    .help("use a smaller picture, or raise it with --max-pixels"))
}

impl fmt::Debug for Picture {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Picture").field("size", &self.size()).finish_non_exhaustive()
    }
}
