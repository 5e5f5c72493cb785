//! Choosing a picture's scale and size, and putting its parts together.

use super::caption::Caption;
use super::request::{Medium, Request};
use crate::scene::{Item, Layer, Point, Rect, Scene};
use crate::source::Problem;
use crate::source::words::grouped;

/// Past this, single-precision viewers cannot place a line to a tenth of a pixel.
pub const LONGEST_SIDE: f64 = (1 << 20) as f64;

/// A picture is scaled down to these unless the user sets its size.
const COMFORTABLE_SIDE: f64 = 16_384.0;
const COMFORTABLE_PIXELS: f64 = (1 << 26) as f64;
const ANIMATION_SIDE: f64 = 900.0;

const NARROWEST_CAPTION: f64 = 560.0;
/// In pixels, around what is cropped to, and around a picture with callouts.
const CROP_MARGIN: f64 = 24.0;
const CALLOUT_MARGIN: f64 = 70.0;
const PANEL_WIDTH: f64 = 230.0;
const SHORTEST_PANEL: f64 = 300.0;

/// What is to be drawn, in its own units.
#[derive(Clone, Copy)]
pub struct Subject {
    pub bounds: Rect,
    /// Of what is highlighted.
    pub focus: Option<Rect>,
    pub natural_scale: f64,
    pub natural_margin: f64,
    /// Whether it has a caption when the user does not say.
    pub captioned: bool,
    /// Whether an animation has a panel beside it.
    pub has_panel: bool,
    /// Keep the natural scale right up to the pixel limit.
    pub exact_size: bool,
    /// Whether it is lines of text. Those keep their size in an animation and beside callouts.
    pub is_text: bool,
}

impl Subject {
    pub fn new(bounds: Rect, natural_scale: f64, natural_margin: f64) -> Self {
        Self {
            bounds,
            focus: None,
            natural_scale,
            natural_margin,
            captioned: true,
            has_panel: false,
            exact_size: false,
            is_text: false,
        }
    }
}

/// Where a subject lies in its picture: its point `p` is drawn at `p * scale + offset`.
#[derive(Clone, Copy)]
pub struct Frame {
    pub scale: f64,
    pub offset: Point,
    /// The part of the picture that the subject has to itself.
    pub body: Rect,
    pub panel: Option<Rect>,
    captioned: bool,
    pub is_text: bool,
    /// For a larger figure: whether that should have a caption, and the bounds that were shown.
    pub wants_caption: bool,
    pub bounds: Option<Rect>,
}

impl Frame {
    pub fn fit(request: &Request, subject: Subject) -> Result<Self, Problem> {
        let options = request.options;
        let own_bounds = if options.crop { subject.focus } else { Some(subject.bounds) };
        let own_bounds = own_bounds
            .into_iter()
            .chain(request.part.and_then(|part| part.bounds))
            .reduce(Rect::union);
        let shown = own_bounds.unwrap_or(subject.bounds);
        let has_callouts = options.highlights.iter().any(|highlight| highlight.label.is_some());
        // Text has room for callouts at the ends of its lines, unless those are cropped away.
        let room = if has_callouts && (options.crop || !subject.is_text) {
            CALLOUT_MARGIN
        } else if options.crop {
            CROP_MARGIN
        } else {
            0.0
        };
        let (bounds, margin) = match options.margin {
            Some(pixels) => (shown, pixels),
            None => (
                shown.grown(subject.natural_margin),
                options.width.map_or(room, |width| room.min(f64::from(width) / 8.0)),
            ),
        };
        let wants_caption = subject.captioned || options.title.is_some();
        let captioned = options.caption.unwrap_or(wants_caption)
            && request.medium != Medium::Player
            && request.part.is_none();
        let total_width = options.width.map(f64::from);
        let panel_width = match subject.has_panel && request.medium == Medium::Animation {
            true => total_width.map_or(PANEL_WIDTH, |width| (width * 0.27).round()),
            false => 0.0,
        };
        let scale = match (options.scale, total_width) {
            (Some(scale), None) => scale,
            (None, Some(width)) => (width - panel_width - 2.0 * margin) / bounds.width().max(1.0),
            (None, None) => automatic_scale(request, &subject, bounds),
            (Some(_), Some(_)) => {
                return Err(Problem::invalid("give a scale or a width, not both"));
            }
        };
        // Written this way round to refuse NaN too.
        if !(scale > 0.0 && margin >= 0.0) {
            return Err(Problem::invalid(
                "the scale, width and margin leave no room for the drawing",
            )
            .terminal_help("give a larger --width, or a smaller --margin"));
        }
        // A length that is whole but for rounding must not gain a pixel.
        let pixels = |length: f64| (length * scale + 2.0 * margin - 1e-6).ceil().max(1.0);
        let is_over_caption = options.caption.unwrap_or(wants_caption)
            && request.medium != Medium::Player
            && !options.listing
            && options.steps.len() < 2;
        let narrowest = if is_over_caption { NARROWEST_CAPTION } else { 0.0 };
        let width = total_width.unwrap_or((pixels(bounds.width()) + panel_width).max(narrowest))
            - panel_width;
        let height =
            pixels(bounds.height()).max(if panel_width > 0.0 { SHORTEST_PANEL } else { 0.0 });
        check_size(width, height)?;
        let body = Rect::sized(Point::ZERO, width, height);
        let panel =
            (panel_width > 0.0).then(|| Rect::sized(Point::new(width, 0.0), panel_width, height));
        Ok(Self {
            scale,
            offset: body.centre() - bounds.centre() * scale,
            body,
            panel,
            captioned,
            is_text: subject.is_text,
            wants_caption,
            bounds: own_bounds,
        })
    }

    /// The size of a callout's text.
    pub fn em(&self) -> f64 {
        if self.is_text {
            return self.scale;
        }
        (self.body.width().max(self.body.height()) / 64.0).max(14.0).min(self.body.width() / 16.0)
    }

    pub fn is_captioned(&self) -> bool {
        self.captioned
    }

    /// From the subject's units to pixels.
    pub fn place(&self, point: Point) -> Point {
        point * self.scale + self.offset
    }

    /// The scene of `items`, with the caption below them.
    pub fn scene(&self, request: &Request, mut items: Vec<Item>, caption: &Caption) -> Scene {
        let above = self.panel.map_or(self.body, |panel| panel.union(self.body));
        let mut below = Vec::new();
        let height = match self.captioned {
            true => caption.draw(request, above, &mut below),
            // A larger figure draws them, and the player has them in its legend.
            false if request.part.is_some() || request.records() => above.height(),
            false => caption.draw_footnotes(above, &mut below),
        };
        let structure = request.options.structure();
        items.extend(structure.layer(Layer::Caption, below));
        Scene {
            title: request.title().to_owned(),
            description: caption.in_words(),
            transparent: request.options.transparent,
            structure,
            ..Scene::transparent(above.width() as u32, height.ceil() as u32, items)
        }
    }
}

fn automatic_scale(request: &Request, subject: &Subject, bounds: Rect) -> f64 {
    let limit = request.options.max_pixels as f64;
    let (side, pixels) = match request.medium {
        Medium::Animation if !subject.is_text => (ANIMATION_SIDE, limit),
        // A little under the limits, to leave room for rounding and a caption.
        _ if subject.exact_size => (LONGEST_SIDE * 0.9, limit * 0.9),
        _ => (COMFORTABLE_SIDE, COMFORTABLE_PIXELS),
    };
    let by_side = side / bounds.width().max(bounds.height());
    subject.natural_scale.min(by_side).min((pixels / bounds.width() / bounds.height()).sqrt())
}

pub fn check_size(width: f64, height: f64) -> Result<(), Problem> {
    if width <= LONGEST_SIDE && height <= LONGEST_SIDE {
        return Ok(());
    }
    let [side, limit] = [width.max(height), LONGEST_SIDE].map(|length| grouped(length as u64));
    Err(Problem::limit(format!("a side of {side} pixels passes the limit of {limit}"))
        .terminal_help(
            "ask for a smaller picture: with --scale or --width, or for the tiling --size",
        ))
}
