//! What each format needs of a drawing, and how it is written.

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
    /// What turns the automatic theme dark.
    pub switch: Switch,
}

pub struct Exporter {
    pub extension: &'static str,
    /// What is drawn when the options ask for no motion, and when they do, if it can move.
    media: (Medium, Option<Medium>),
    /// Refuses a scene that the format cannot hold, and warns of what it would leave out.
    pub admit: fn(&Scene, &Options) -> Result<Option<Problem>, Problem>,
    pub write: fn(&Content, &mut dyn Write, ReportProgress) -> io::Result<()>,
}

impl Exporter {
    pub fn medium(&self, options: &Options) -> Result<Medium, Problem> {
        let (still, moving) = self.media;
        if !options.picture.asks_for_motion() {
            return Ok(still);
        }
        moving.ok_or_else(|| {
            Problem::invalid(format!("a {} cannot be animated", self.extension.to_uppercase()))
                .help("use .svg, .gif or .html")
        })
    }
}

impl Content {
    fn palette(&self, theme: Theme) -> Palette {
        let mut palette = theme.palette();
        let applies =
            |color: &&Recolor| color.only_in_dark.is_none_or(|dark| dark == (theme == Theme::Dark));
        self.colors.iter().filter(applies).for_each(|color| palette.set(color.role, color.rgb));
        palette
    }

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

    fn scheme(&self) -> Scheme {
        let dark = (self.theme == Theme::Auto).then(|| (self.palette(Theme::Dark), self.switch));
        Scheme { palette: self.palette(self.theme), dark }
    }
}

pub const SVG: Exporter = Exporter {
    extension: "svg",
    media: (Medium::Still, Some(Medium::Animation)),
    admit: |_, _| Ok(None),
    write: |content, out, _| svg::write(&content.scene, content.scheme(), Motion::Smil, out),
};

pub const PNG: Exporter = Exporter {
    extension: "png",
    media: (Medium::Still, None),
    admit: |scene, options| check_pixels(scene.width, scene.height, options).map(|()| None),
    write: |content, out, progress| {
        png::write(&content.scene, &content.scheme().palette, out, progress)
    },
};

pub const GIF: Exporter = Exporter {
    extension: "gif",
    media: (Medium::Animation, Some(Medium::Animation)),
    admit: |scene, options| {
        check_pixels(scene.width, scene.height, options)?;
        if scene.width.max(scene.height) > gif::LONGEST_SIDE {
            return Err(Problem::limit("a GIF cannot be over 65,535 pixels wide or high")
                .help("use a smaller --scale or --width"));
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
    media: (Medium::Still, None),
    admit: |scene, options| {
        let tiles = scene.mosaic.as_ref().map_or(0, |mosaic| mosaic.count());
        match tiles.saturating_mul(pdf::BYTES_PER_TILE) <= options.run.max_memory {
            true => Ok(None),
            false => Err(out_of_memory("a PDF of this many tiles", options.run.max_memory)),
        }
    },
    write: |content, out, _| pdf::write(&content.scene, &content.scheme().palette, out),
};

pub const HTML: Exporter = Exporter {
    extension: "html",
    media: (Medium::Player, Some(Medium::Player)),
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
    .help("use a smaller picture, or raise it with --max-pixels"))
}
