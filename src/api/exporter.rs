//! The one description of each format: what kind of file it is, what it needs of a drawing, and how
//! it is written. Other code asks a [`Format`](super::Format) for these properties, and lists no
//! formats of its own.

use std::io::{self, Write};

use super::data::Data;
use crate::export::html::Player;
use crate::export::svg::{Motion, Scheme, Switch};
use crate::export::{ReportProgress, gif, html, pdf, png, svg};
use crate::lang::out_of_memory;
use crate::picture::{Medium, Recolor, check_size};
use crate::scene::{Palette, Recording, Scene, Theme};
use crate::settings::Options;
use crate::source::Problem;
use crate::source::words::grouped;

/// All that a file is written from.
pub struct Content {
    pub scene: Scene,
    pub recording: Option<Recording>,
    pub theme: Theme,
    pub colors: Vec<Recolor>,
    pub svg_motion: Motion,
    pub has_selectable_text: bool,
    pub data: Data,
}

/// What a format's files are made of, which says how two of them can be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// A raster. An optimiser may change its bytes and keep its pixels.
    Pixels,
    /// Text that is or holds SVG. Version control may change its line ends.
    Markup,
    /// Bytes that are never looked into.
    Opaque,
}

/// The limits on a file, which a picture keeps so that it can be written in another format later.
#[derive(Clone, Copy)]
pub struct Limits {
    pixels: u64,
    memory: u64,
}

impl Limits {
    pub fn of(options: &Options) -> Self {
        Self { pixels: options.picture.max_pixels, memory: options.run.max_memory }
    }

    fn admit_raster(self, scene: &Scene) -> Result<(), Problem> {
        let (width, height) = scene.raster_size();
        if scene.print_size.is_none() {
            return self.admit_pixels(width, height);
        }
        let checked = self.admit_pixels(width, height).and(check_size(width.into(), height.into()));
        checked.map_err(|problem| {
            problem.terminal_help("use a lower --dpi or a smaller size, or else .svg or .pdf")
        })
    }

    fn admit_pixels(self, width: u32, height: u32) -> Result<(), Problem> {
        if u64::from(width) * u64::from(height) <= self.pixels {
            return Ok(());
        }
        Err(Problem::limit(format!(
            "{width}×{height} passes the limit of {} pixels in a raster",
            grouped(self.pixels)
        ))
        .terminal_help("use a smaller picture, or raise it with --max-pixels"))
    }
}

/// All that is known about a format.
pub struct Exporter {
    pub extension: &'static str,
    #[cfg_attr(not(feature = "markdown"), expect(dead_code))]
    pub media_type: &'static str,
    pub encoding: Encoding,
    /// Whether a page can show it as an image, and not only link to it. These are also the formats
    /// of references, so `regress` has to be able to decode them.
    #[cfg_attr(not(feature = "regress"), expect(dead_code))]
    pub is_image: bool,
    /// What is drawn when the options ask for no motion.
    pub usual_medium: Medium,
    /// What is drawn when they do, or `None` if the format cannot move.
    pub moving_medium: Option<Medium>,
    /// Refuses content that the format cannot hold, and warns of what it would leave out.
    pub admit: fn(&Content, Limits) -> Result<Option<Problem>, Problem>,
    pub write: fn(&Content, &mut dyn Write, ReportProgress) -> io::Result<()>,
}

impl Content {
    /// The palette of `theme`, with the user's own colours in it.
    fn palette(&self, theme: Theme) -> Palette {
        let mut palette = theme.palette();
        let applies =
            |color: &&Recolor| color.only_in_dark.is_none_or(|dark| dark == (theme == Theme::Dark));
        self.colors.iter().filter(applies).for_each(|color| palette.set(color.role, color.rgb));
        palette
    }

    /// `None` for a picture that has no run to play.
    pub fn player(&self) -> Option<Player<'_>> {
        let starts_dark = self.theme == Theme::Dark;
        let light = self.palette(if starts_dark { Theme::Light } else { self.theme });
        Some(Player {
            scene: &self.scene,
            recording: self.recording.as_ref()?,
            light,
            dark: self.palette(Theme::Dark),
            starts_dark,
        })
    }

    /// For a page with themes of its own, which are dark where `selector` matches. Print is light.
    #[cfg(feature = "markdown")]
    pub fn scheme_in_page(&self, selector: &'static str) -> Scheme {
        let dark = match self.theme {
            Theme::Auto => Some((self.palette(Theme::Dark), Switch::OnScreenInside(selector))),
            Theme::Dark => Some((self.palette(Theme::Light), Switch::Print)),
            _ => None,
        };
        Scheme { palette: self.palette(self.theme), dark }
    }

    fn scheme(&self) -> Scheme {
        let dark =
            (self.theme == Theme::Auto).then(|| (self.palette(Theme::Dark), Switch::Preference));
        Scheme { palette: self.palette(self.theme), dark }
    }
}

pub const SVG: Exporter = Exporter {
    extension: "svg",
    media_type: "image/svg+xml",
    encoding: Encoding::Markup,
    is_image: true,
    usual_medium: Medium::Still,
    moving_medium: Some(Medium::Animation),
    admit: |_, _| Ok(None),
    write: |content, out, _| {
        svg::write(&content.scene, content.scheme(), content.svg_motion, svg::Host::File, out)
    },
};

pub const PNG: Exporter = Exporter {
    extension: "png",
    media_type: "image/png",
    encoding: Encoding::Pixels,
    is_image: true,
    usual_medium: Medium::Still,
    moving_medium: None,
    admit: |content, limits| limits.admit_raster(&content.scene).map(|()| None),
    write: |content, out, progress| {
        png::write(&content.scene.for_raster(), &content.scheme().palette, out, progress)
    },
};

pub const GIF: Exporter = Exporter {
    extension: "gif",
    media_type: "image/gif",
    encoding: Encoding::Pixels,
    is_image: true,
    usual_medium: Medium::Animation,
    moving_medium: Some(Medium::Animation),
    admit: |content, limits| {
        limits.admit_raster(&content.scene)?;
        let scene = &*content.scene.for_raster();
        if scene.width.max(scene.height) > gif::LONGEST_SIDE {
            return Err(Problem::limit("a GIF cannot be over 65,535 pixels wide or high")
                .terminal_help("use a smaller --scale or --width"));
        }
        if gif::memory_for(scene) > limits.memory {
            return Err(out_of_memory("a GIF of this size", limits.memory));
        }
        let warning = "a GIF keeps its background: it has no soft transparency";
        Ok(scene.transparent.then(|| Problem::warning(warning)))
    },
    write: |content, out, progress| {
        gif::write(&content.scene.for_raster(), &content.scheme().palette, out, progress)
    },
};

pub const PDF: Exporter = Exporter {
    extension: "pdf",
    media_type: "application/pdf",
    encoding: Encoding::Opaque,
    is_image: false,
    usual_medium: Medium::Still,
    moving_medium: None,
    admit: |Content { scene, .. }, limits| {
        let points = scene.print_size.map(|size| size.points()).unwrap_or_default();
        if points.x.max(points.y) > pdf::LONGEST_SIDE {
            return Err(Problem::limit(
                "a PDF's page cannot be over 200in, or 5080mm, wide or high",
            )
            .terminal_help("use a smaller size, or .svg"));
        }
        let tiles = scene.mosaic.as_ref().map_or(0, |mosaic| mosaic.count());
        match tiles.saturating_mul(pdf::BYTES_PER_TILE) <= limits.memory {
            true => Ok(None),
            false => Err(out_of_memory("a PDF of this many tiles", limits.memory)),
        }
    },
    write: |content, out, _| {
        pdf::write(&content.scene, &content.scheme().palette, content.has_selectable_text, out)
    },
};

pub const HTML: Exporter = Exporter {
    extension: "html",
    media_type: "text/html",
    encoding: Encoding::Markup,
    is_image: false,
    usual_medium: Medium::Player,
    moving_medium: Some(Medium::Player),
    admit: |_, _| Ok(None),
    write: |content, out, _| match content.player() {
        Some(player) => html::write(&player, out),
        None => html::write_still(&content.scene, content.scheme(), out),
    },
};

pub const JSON: Exporter = Exporter {
    extension: "json",
    media_type: "application/json",
    encoding: Encoding::Opaque,
    is_image: false,
    usual_medium: Medium::Still,
    moving_medium: None,
    admit: |content, _| content.data.check().map(|()| None),
    write: |content, out, _| content.data.write(&content.scheme().palette, out),
};

#[cfg(feature = "regress")]
pub(crate) fn check_pixels(width: u32, height: u32, options: &Options) -> Result<(), Problem> {
    Limits::of(options).admit_pixels(width, height)
}
