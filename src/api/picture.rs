//! A finished drawing, and writing it out.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use super::exporter::Content;
use super::{Error, Format, Outcome};
use crate::export::svg::Motion;
use crate::lang::Ending;
use crate::picture::{self, Drawing, Medium, Request};
use crate::settings::{Options, Progress};
use crate::source::{Diagnostic, Problem, Source};
use crate::tiling::Tile;

/// A drawing that is ready to be written in its format.
#[non_exhaustive]
pub struct Picture {
    /// How the run in the picture went, if there was one. Reaching the step limit is no error here.
    pub outcome: Option<Outcome>,
    /// What the picture leaves out or cuts short.
    pub warnings: Vec<Diagnostic>,
    /// The [hints](crate::Program::hints) that its run gave rise to.
    pub hints: Vec<Diagnostic>,
    #[cfg_attr(not(feature = "markdown"), expect(dead_code))]
    pub(super) gist: Gist,
    format: Format,
    content: Content,
    progress: Progress,
}

/// What a picture shows of its run, in words.
#[cfg_attr(not(feature = "markdown"), expect(dead_code))]
pub(super) struct Gist {
    pub status: String,
    pub ending: Option<String>,
    pub output: String,
}

impl Picture {
    pub(crate) fn new(
        drawing: Drawing,
        source: &Source,
        format: Format,
        options: &Options,
    ) -> Result<Self, Error> {
        let left_out = (format.exporter().admit)(&drawing.scene, options)?;
        let warnings: Vec<_> = left_out.into_iter().chain(drawing.warnings()).collect();
        let Drawing { scene, recording, ending, output, caption, .. } = drawing;
        // A diagram hands over only its scene, whose description starts with the status.
        let status = match caption.status.is_empty() {
            true => scene.description.lines().next().unwrap_or_default().to_owned(),
            false => caption.status,
        };
        let gist = Gist { status, ending: ending.as_ref().map(Ending::summary), output };
        // The step limit only cuts a picture short, which is among the warnings.
        let failure = |ending: Ending| Ending {
            problem: ending.problem.filter(|_| !ending.out_of_steps),
            ..ending
        };
        Ok(Self {
            outcome: ending.map(|ending| Outcome::of(failure(ending), source)),
            warnings: Problem::locate_all(&warnings, source),
            hints: Vec::new(),
            gist,
            format,
            content: Content {
                scene,
                recording,
                theme: options.picture.theme,
                colors: options.picture.colors.clone(),
                svg_motion: match options.picture.respects_reduced_motion {
                    true => Motion::ReducibleSmil,
                    false => Motion::Smil,
                },
                has_selectable_text: options.picture.has_selectable_text,
            },
            progress: options.progress.clone(),
        })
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
        let request = Request {
            source,
            run: &options.run,
            options: &options.picture,
            part: None,
            medium: Medium::Still,
        };
        let scene = picture::diagram::draw(&request, name, tile)?;
        Self::new(Drawing::new(&request, scene, None), source, format, options)
    }

    /// The diagram that a text such as `neighbors CAE` names.
    #[cfg(feature = "regress")]
    pub(crate) fn described(
        source: &Source,
        format: Format,
        options: &Options,
    ) -> Result<Self, Error> {
        use crate::source::Span;
        use crate::tiling::Coordinate;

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

    /// As an element of an HTML page, whose own theme is dark where `selector` matches.
    #[cfg(feature = "markdown")]
    pub(crate) fn to_inline_svg(
        &self,
        selector: &'static str,
        inline: &crate::export::svg::Inline,
    ) -> Result<String, Error> {
        let Content { scene, svg_motion, .. } = &self.content;
        let scheme = self.content.scheme_in_page(selector);
        let mut bytes = Vec::new();
        let host = crate::export::svg::Host::Inline(inline);
        crate::export::svg::write(scene, scheme, *svg_motion, host, &mut bytes)
            .map_err(|error| Error::writing(Path::new("the picture"), error))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// The same picture with `factor` times the pixels each way.
    #[cfg(feature = "markdown")]
    pub(crate) fn magnify(&mut self, factor: u32, options: &Options) -> Result<(), Problem> {
        self.content.scene.magnify(factor);
        (self.format.exporter().admit)(&self.content.scene, options).map(drop)
    }

    /// What a player would be made from.
    #[cfg(feature = "editor")]
    pub(crate) fn player(&self) -> Option<crate::export::html::Player<'_>> {
        self.content.player()
    }

    #[cfg(feature = "editor")]
    pub(crate) fn parts_mut(
        &mut self,
    ) -> (&mut crate::scene::Scene, Option<&mut crate::scene::Recording>) {
        (&mut self.content.scene, self.content.recording.as_mut())
    }

    /// The width and height in pixels.
    pub fn size(&self) -> (u32, u32) {
        (self.content.scene.width, self.content.scene.height)
    }

    /// Writes the picture to a stream. The same drawing always gives the same bytes.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        (self.format.exporter().write)(&self.content, out, &self.progress.of("Drawing"))
    }

    /// The bytes of the picture's file.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.write(&mut bytes).map_err(|error| Error::writing(Path::new("the picture"), error))?;
        Ok(bytes)
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Picture").field("size", &self.size()).finish_non_exhaustive()
    }
}
