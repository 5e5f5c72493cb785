//! The formats that a picture can be written in.

use std::path::Path;
use std::str::FromStr;

use super::Error;
use super::exporter::{self, Encoding, Exporter};
use crate::picture::Medium;
use crate::settings::Options;
use crate::source::Problem;
use crate::source::words::quoted;

/// A file format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Vector graphics, still or animated.
    Svg,
    /// A raster.
    Png,
    /// An animated raster.
    Gif,
    /// A page that plays the run.
    Html,
    /// One vector page.
    Pdf,
    /// The geometry that a picture is drawn from. It is no picture, so it is not in [`ALL`](Self::ALL).
    Json,
}

impl Format {
    /// Every format in which any program can be drawn.
    pub const ALL: &[Self] = &[Self::Svg, Self::Png, Self::Gif, Self::Html, Self::Pdf];

    /// The file extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.exporter().extension
    }

    pub(crate) fn exporter(self) -> &'static Exporter {
        match self {
            Self::Svg => &exporter::SVG,
            Self::Png => &exporter::PNG,
            Self::Gif => &exporter::GIF,
            Self::Html => &exporter::HTML,
            Self::Pdf => &exporter::PDF,
            Self::Json => &exporter::JSON,
        }
    }

    /// The format that a file's extension names, in either case.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        extension_of(path).parse().map_err(|_| {
            let message =
                format!("cannot tell the format of {} from its extension", path.display());
            Error::usage(message, format!("end the name in {}", Self::list_with_data()))
        })
    }

    /// The same for one of [`ALL`](Self::ALL). For the command; not a promise.
    #[doc(hidden)]
    pub fn of_picture(path: impl AsRef<Path>) -> Option<Self> {
        Self::of_path(path).ok().filter(|format| Self::ALL.contains(format))
    }

    /// Whether its files are text, which a terminal can show. For the command; not a promise.
    #[doc(hidden)]
    pub fn is_text(self) -> bool {
        self.exporter().encoding == Encoding::Markup || self == Self::Json
    }

    pub(crate) fn can_move(self) -> bool {
        self.exporter().moving_medium.is_some()
    }

    #[cfg(feature = "regress")]
    pub(crate) fn is_raster(self) -> bool {
        self.exporter().encoding == Encoding::Pixels
    }

    /// The formats that a reference picture can have, rasters first.
    #[cfg(feature = "regress")]
    pub(crate) fn of_references() -> Vec<Self> {
        let mut formats = Self::ALL.to_vec();
        formats.retain(|format| format.exporter().is_image);
        formats.sort_by_key(|format| !format.is_raster());
        formats
    }

    /// What has to be drawn for a file of this format.
    pub(super) fn medium(self, options: &Options) -> Result<Medium, Problem> {
        if !options.picture.asks_for_motion() {
            return Ok(self.exporter().usual_medium);
        }
        self.exporter().moving_medium.ok_or_else(|| {
            let moving = Self::ALL.iter().filter(|format| format.can_move());
            let extensions = moving.map(|format| format!(".{}", format.extension()));
            Problem::invalid(format!("a {} cannot be animated", self.extension().to_uppercase()))
                .help(format!("use {}", one_of(extensions)))
        })
    }

    fn list_with_data() -> String {
        format!("{}, .json", Self::list())
    }

    pub(crate) fn list() -> String {
        list_extensions(Self::ALL.iter().map(|format| format.extension()))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mut formats = Self::ALL.iter().chain([&Self::Json]);
        let found = formats.find(|format| format.extension().eq_ignore_ascii_case(name));
        let refuse = || {
            Error::usage(
                format!("{} is not a format", quoted(name)),
                format!("use {}", Self::list_with_data()),
            )
        };
        found.copied().ok_or_else(refuse)
    }
}

/// `a, b or c`.
pub(crate) fn one_of(choices: impl Iterator<Item = String>) -> String {
    let choices: Vec<_> = choices.collect();
    match choices.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => choices.concat(),
    }
}

pub(crate) fn extension_of(path: &Path) -> &str {
    path.extension().and_then(|extension| extension.to_str()).unwrap_or_default()
}

pub(super) fn list_extensions<'a>(extensions: impl Iterator<Item = &'a str>) -> String {
    extensions.map(|extension| format!(".{extension}")).collect::<Vec<_>>().join(", ")
}
