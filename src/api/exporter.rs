//! The one description of each format: what kind of file it is, what it needs of a drawing, and how
//! it is written. Other code asks a [`Format`](super::Format) for these properties, and lists no
//! formats of its own.

use std::io::{self, Write};

use crate::export::html::Player;
use crate::export::svg::{Motion, Scheme, Switch};
use crate::export::{ReportProgress, gif, html, pdf, png, svg};
use crate::lang::out_of_memory;
use crate::picture::{Medium, Recolor};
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
    /// Refuses a scene that the format cannot hold, and warns of what it would leave out.
    pub admit: fn(&Scene, &Options) -> Result<Option<Problem>, Problem>,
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
    admit: |scene, options| check_pixels(scene.width, scene.height, options).map(|()| None),
    write: |content, out, progress| {
        png::write(&content.scene, &content.scheme().palette, out, progress)
    },
};

pub const GIF: Exporter = Exporter {
    extension: "gif",
    media_type: "image/gif",
    encoding: Encoding::Pixels,
    is_image: true,
    usual_medium: Medium::Animation,
    moving_medium: Some(Medium::Animation),
    admit: |scene, options| {
        check_pixels(scene.width, scene.height, options)?;
        if scene.width.max(scene.height) > gif::LONGEST_SIDE {
            return Err(Problem::limit("a GIF cannot be over 65,535 pixels wide or high")
                .terminal_help("use a smaller --scale or --width"));
        }
        if gif::memory_for(scene) > options.run.max_memory {
            return Err(out_of_memory("a GIF of this size", options.run.max_memory));
        }
        let warning = "a GIF keeps its background: it has no soft transparency";
        Ok(scene.transparent.then(|| Problem::warning(warning)))
    },
    write: |content, out, progress| {
        gif::write(&content.scene, &content.scheme().palette, out, progress)
    },
};

pub const PDF: Exporter = Exporter {
    extension: "pdf",
    media_type: "application/pdf",
    encoding: Encoding::Opaque,
    is_image: false,
    usual_medium: Medium::Still,
    moving_medium: None,
    admit: |scene, options| {
        let tiles = scene.mosaic.as_ref().map_or(0, |mosaic| mosaic.count());
        match tiles.saturating_mul(pdf::BYTES_PER_TILE) <= options.run.max_memory {
            true => Ok(None),
            false => Err(out_of_memory("a PDF of this many tiles", options.run.max_memory)),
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

pub(crate) fn check_pixels(width: u32, height: u32, options: &Options) -> Result<(), Problem> {
    let limit = options.picture.max_pixels;
    if u64::from(width) * u64::from(height) <= limit {
        return Ok(());
    }
    Err(Problem::limit(format!(
        "{width}×{height} passes the limit of {} pixels in a raster",
        grouped(limit)
    ))
    .terminal_help("use a smaller picture, or raise it with --max-pixels"))
}
