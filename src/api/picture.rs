//! A finished drawing, and writing it out.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use super::{Error, Format, Options, Outcome, Progress, write_file};
use crate::export::svg::Motion;
use crate::export::{png, svg};
use crate::picture::{self, Medium, Request};
use crate::scene::Scene;
use crate::source::words::grouped;
use crate::source::{Diagnostic, Problem, Source};

/// A drawing that is ready to be written in its format.
#[non_exhaustive]
pub struct Picture {
    /// How the run in the picture went, if there was one. Reaching the step limit is no error here.
    pub outcome: Option<Outcome>,
    /// What the picture leaves out or cuts short.
    pub warnings: Vec<Diagnostic>,
    scene: Scene,
    format: Format,
    progress: Progress,
}

impl Picture {
    pub(super) fn new(scene: Scene, format: Format, options: &Options) -> Result<Self, Error> {
        if format == Format::Png {
            check_pixels(scene.width, scene.height, options)?;
        }
        Ok(Self {
            outcome: None,
            warnings: Vec::new(),
            scene,
            format,
            progress: options.progress.clone(),
        })
    }

    /// The bare tiling, at the size, scale and centre in `options.picture`.
    pub fn tiling(format: Format, options: &Options) -> Result<Self, Error> {
        let source = &Source::new("Penrose tiling", "");
        let request =
            Request { source, run: &options.run, options: &options.picture, medium: Medium::Still };
        Self::new(picture::tiling::draw(&request)?, format, options)
    }

    /// The width and height in pixels.
    pub fn size(&self) -> (u32, u32) {
        (self.scene.width, self.scene.height)
    }

    /// Writes the picture to a stream. The same drawing always gives the same bytes.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let progress = &self.progress.of("Drawing");
        match self.format {
            Format::Svg => svg::write(&self.scene, Motion::Smil, out),
            Format::Png => png::write(&self.scene, out, progress),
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
        out.debug_struct("Picture")
            .field("format", &self.format)
            .field("size", &self.size())
            .finish_non_exhaustive()
    }
}
