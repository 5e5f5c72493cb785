//! A finished drawing, and writing it out.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::data::Data;
use super::exporter::{Content, Limits};
use super::language::Parsed;
use super::{Error, Format, Outcome, finish};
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
    limits: Limits,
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
        let drawing = finish::finished(drawing, format, options)?;
        let warnings = Vec::from_iter(drawing.warnings());
        let Drawing { scene, recording, ending, output, caption, geometry, .. } = drawing;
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
        let content = Content {
            scene,
            recording,
            theme: options.picture.theme,
            colors: options.picture.colors.clone(),
            svg_motion: match options.picture.respects_reduced_motion {
                true => Motion::ReducibleSmil,
                false => Motion::Smil,
            },
            has_selectable_text: options.picture.has_selectable_text,
            data: Data { geometry, overlay: options.picture.overlay.clone(), program: None },
        };
        let limits = Limits::of(options);
        let left_out = (format.exporter().admit)(&content, limits)?;
        let warnings = Vec::from_iter(left_out.into_iter().chain(warnings));
        Ok(Self {
            outcome: ending.map(|ending| Outcome::of(failure(ending), source)),
            warnings: Problem::locate_all(&warnings, source),
            hints: Vec::new(),
            gist,
            format,
            content,
            limits,
            progress: options.progress.clone(),
        })
    }

    /// Keeps the program that was drawn, from which the picture's JSON is made.
    pub(super) fn keep_program(&mut self, parsed: Arc<dyn Parsed>, options: &Options) {
        self.content.data.program = Some((parsed, options.run.clone()));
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
        finish::refuse_conflicts(format, options)?;
        Self::new(picture::diagram::draw(&request, name, tile)?, source, format, options)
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

    /// The same picture with `factor` times the pixels each way, unless its size on paper decides them.
    #[cfg(feature = "markdown")]
    pub(crate) fn magnify(&mut self, factor: u32, options: &Options) -> Result<(), Problem> {
        let scene = &mut self.content.scene;
        if scene.print_size.is_none() {
            let size = [scene.width, scene.height].map(|side| side.saturating_mul(factor));
            scene.magnify(factor.into(), size.into());
        }
        (self.format.exporter().admit)(&self.content, Limits::of(options)).map(drop)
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

    /// The width and height in pixels. If the picture has a size on paper, they are those of a raster.
    pub fn size(&self) -> (u32, u32) {
        self.content.scene.raster_size()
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

    /// Makes the picture write itself in another format from now on, without running its program again.
    ///
    /// A still picture can be an SVG, a PNG, a PDF or JSON, and an animation an SVG or a GIF. A player
    /// can only be HTML. After an error, the picture has the format that it had before.
    ///
    /// ```
    /// use penrose::{Format, Options, Picture};
    ///
    /// let mut picture = Picture::tiling(Format::Svg, &Options::default())?;
    /// let svg = picture.to_bytes()?;
    /// let pdf = picture.in_format(Format::Pdf)?.to_bytes()?;
    /// assert!(svg.starts_with(b"<svg") && pdf.starts_with(b"%PDF"));
    /// # Ok::<(), penrose::Error>(())
    /// ```
    pub fn in_format(&mut self, format: Format) -> Result<&Self, Error> {
        let Content { scene, recording, .. } = &self.content;
        let (medium, noun) = match (recording, &scene.timeline) {
            (Some(_), _) => (Medium::Player, "a player"),
            (None, Some(_)) => (Medium::Animation, "an animation"),
            (None, None) => (Medium::Still, "a still picture"),
        };
        let exporter = format.exporter();
        let can_show = exporter.usual_medium == medium || exporter.moving_medium == Some(medium);
        if !can_show && format != self.format {
            let extension = format.extension();
            let message = format!("{noun} cannot be written as .{extension}");
            return Err(Error::usage(message, "draw the program again in that format"));
        }
        (exporter.admit)(&self.content, self.limits)?;
        self.format = format;
        Ok(self)
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Picture").field("size", &self.size()).finish_non_exhaustive()
    }
}
