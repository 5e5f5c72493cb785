//! The formats that a picture can be written in.

use std::path::Path;
use std::str::FromStr;

use super::Error;
use super::exporter::{self, Exporter};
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
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Svg, Self::Png, Self::Gif, Self::Html, Self::Pdf];

    /// The file extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.exporter().extension
    }

    pub(super) fn exporter(self) -> &'static Exporter {
        match self {
            Self::Svg => &exporter::SVG,
            Self::Png => &exporter::PNG,
            Self::Gif => &exporter::GIF,
            Self::Html => &exporter::HTML,
            Self::Pdf => &exporter::PDF,
        }
    }

    /// The format that a file's extension names, in either case.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        extension_of(path).parse().map_err(|_| {
            let message =
                format!("cannot tell the format of {} from its extension", path.display());
            Error::usage(message, format!("end the name in {}", Self::list()))
        })
    }

    pub(crate) fn list() -> String {
        list_extensions(Self::ALL.iter().map(|format| format.extension()))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|format| format.extension().eq_ignore_ascii_case(name));
        let refuse = || {
            Error::usage(
                format!("{} is not a format", quoted(name)),
                format!("use {}", Self::list()),
            )
        };
        found.copied().ok_or_else(refuse)
    }
}

pub(crate) fn extension_of(path: &Path) -> &str {
    path.extension().and_then(|extension| extension.to_str()).unwrap_or_default()
}

pub(super) fn list_extensions<'a>(extensions: impl Iterator<Item = &'a str>) -> String {
    extensions.map(|extension| format!(".{extension}")).collect::<Vec<_>>().join(", ")
}
