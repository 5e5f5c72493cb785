//! What each kind of document needs of a picture: its format, where it is kept, and its size.

use crate::api::Format;
use crate::markdown::length::{Extent, Length, POINTS_PER_PIXEL};

/// In points: the text of an A4 or a Letter page with margins of an inch, less a heading and a caption.
const OFFICE_PAGE: (f64, f64) = (450.0, 540.0);
const OFFICE_INDENT: f64 = 36.0;
const OFFICE_SLIDE: (f64, f64) = (720.0, 400.0);

/// In points: the text of LaTeX's article, whose shape is close to that of Typst's page.
const TYPESET_PAGE: (f64, f64) = (345.0, 550.0);
/// Of the page's height. The rest is for the caption.
const TYPESET_SHARE: f64 = 0.8;

const PRINT_DOTS_PER_POINT: f64 = 300.0 / 72.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Html,
    Latex,
    Beamer,
    Context,
    Typst,
    WordProcessor { knows_percentages: bool },
    PowerPoint,
    Other,
}

impl Target {
    /// `name` is pandoc's, perhaps with extensions.
    pub fn named(name: &str, is_pandoc_3: bool) -> Self {
        match name.split(['+', '-']).next().unwrap_or_default() {
            "html" | "html4" | "html5" | "chunkedhtml" => Self::Html,
            "dzslides" | "revealjs" | "s5" | "slideous" | "slidy" => Self::Html,
            "latex" | "pdf" => Self::Latex,
            "beamer" => Self::Beamer,
            "context" => Self::Context,
            "typst" => Self::Typst,
            // For these a percentage may be of the picture's pixels, and not of the page.
            "docx" => Self::WordProcessor { knows_percentages: is_pandoc_3 },
            "rtf" => Self::WordProcessor { knows_percentages: false },
            "odt" | "opendocument" => Self::WordProcessor { knows_percentages: true },
            "pptx" => Self::PowerPoint,
            _ => Self::Other,
        }
    }

    pub fn format(self) -> Format {
        match self {
            Self::Latex | Self::Beamer | Self::Context | Self::Typst => Format::Pdf,
            Self::WordProcessor { .. } | Self::PowerPoint => Format::Png,
            Self::Html | Self::Other => Format::Svg,
        }
    }

    /// TeX reads no data URI, and PowerPoint would get all of one as the picture's description.
    pub fn needs_files(self) -> bool {
        matches!(self, Self::Latex | Self::Beamer | Self::Context | Self::PowerPoint)
    }

    /// The size that was `asked` for, or one that keeps a picture on the page. `depth` counts the
    /// lists and quotes around it. Beamer's room depends on the slide, so `slides` sees to that.
    pub fn extent(self, asked: Extent, pixels: (f64, f64), depth: usize) -> Extent {
        let is_asked = asked.named().next().is_some();
        match self {
            Self::WordProcessor { .. } | Self::Context => {
                let (page_width, page_height) = OFFICE_PAGE;
                let room = page_width - OFFICE_INDENT * depth.min(8) as f64;
                let widest = room.min(page_height * pixels.0 / pixels.1);
                let is_understood = self != Self::WordProcessor { knows_percentages: false }
                    || asked.named().all(|(_, length)| !length.is_relative());
                match shown_width(asked, pixels, OFFICE_PAGE) {
                    width if is_asked && is_understood && width <= widest => asked,
                    width => {
                        Extent { width: Some(Length::of_points(width.min(widest))), height: None }
                    }
                }
            }
            // These keep a picture within the page by themselves, but leave no room for its caption.
            Self::Latex | Self::Typst if !is_asked => {
                let (page_width, page_height) = TYPESET_PAGE;
                let height = pixels.1 * (page_width / pixels.0).min(1.0);
                let is_tall = height > page_height * TYPESET_SHARE;
                Extent { width: None, height: is_tall.then(|| Length::of_share(TYPESET_SHARE)) }
            }
            _ => asked,
        }
    }

    /// How many times its pixels a raster needs each way to be sharp in print.
    pub fn magnification(self, extent: Extent, pixels: (f64, f64)) -> u32 {
        let (room_across, room_down) = OFFICE_SLIDE;
        let points = match self {
            Self::Html | Self::Other => return 1,
            Self::PowerPoint => room_down * pixels.0 / pixels.1,
            _ => shown_width(extent, pixels, OFFICE_PAGE),
        };
        (points.min(room_across) * PRINT_DOTS_PER_POINT / pixels.0).ceil().max(1.0) as u32
    }
}

/// In points, on a page of this size.
pub fn shown_width(extent: Extent, (across, down): (f64, f64), page: (f64, f64)) -> f64 {
    match (extent.width, extent.height) {
        (Some(width), _) => width.points(page.0),
        (None, Some(height)) => height.points(page.1) * across / down,
        (None, None) => across * POINTS_PER_PIXEL,
    }
}
