//! Figures that are put together from pictures: a strip of moments, a level's patterns, a listing.

mod level;
mod strip;

use super::common::frame::check_size;
use super::common::request::{FigurePart, Medium, Request};
use super::{Drawable, Drawing, PictureOptions, View};
use crate::scene::{Layer, Point, Rect, Scene};
use crate::source::{Help, Problem};

/// Of a figure's width when that is given: the most that its listing takes.
const LISTING_SHARE: f64 = 0.45;
const LISTING_EM: f64 = 14.0;

/// The picture of a program, or the figure that the options make of it.
pub fn draw(program: &dyn Drawable, request: &Request) -> Result<Drawing, Problem> {
    let options = request.options;
    refuse_conflicts(request)?;
    if !options.events.is_empty() {
        let options = &with_steps_for_events(program, request)?;
        return draw(program, &Request { options, ..*request });
    }
    // The player has the source in a panel of its own.
    let has_listing = options.listing && request.medium != Medium::Player;
    if options.steps.is_empty() && !has_listing {
        return program.draw(request);
    }
    let mut drawing = parts(program, request, options.width)?;
    let listing = std::mem::take(&mut drawing.listing);
    let mut em = match drawing.frame.filter(|frame| frame.is_text) {
        Some(frame) => frame.em(),
        None => LISTING_EM.max(f64::from(drawing.scene.width.max(drawing.scene.height)) / 64.0),
    };
    if let Some(width) = options.width.filter(|_| options.listing) {
        em = (f64::from(width) * LISTING_SHARE / listing.size().x)
            .min(LISTING_EM.max(f64::from(width) / 90.0));
        drawing = parts(
            program,
            request,
            Some(width.saturating_sub((listing.size().x * em).ceil() as u32).max(1)),
        )?;
    }
    let mut items = std::mem::take(&mut drawing.scene.items);
    let mut area = drawing.scene.area();
    if options.listing {
        let Point { x, y } = listing.size() * em;
        let side = Rect::sized(Point::new(area.max.x, 0.0), x.ceil(), y.ceil().max(area.height()));
        items.extend(listing.draw(side, em));
        area = area.union(side);
    }
    check_size(area.width(), area.height())?;
    let has_caption =
        options.caption.unwrap_or(drawing.frame.is_some_and(|frame| frame.wants_caption));
    let mut below = Vec::new();
    let height = match (has_caption, options.listing) {
        (false, _) => drawing.caption.draw_footnotes(area, &mut below),
        (true, false) => drawing.caption.draw(request, area, &mut below),
        (true, true) => drawing.caption.draw_at_size(em, request, area, &mut below),
    };
    items.extend(options.structure().layer(Layer::Caption, below));
    let description = drawing.caption.in_words();
    drawing.scene = Scene {
        width: area.width() as u32,
        height: height.ceil() as u32,
        items,
        description,
        ..drawing.scene
    };
    Ok(drawing)
}

fn with_steps_for_events(
    program: &dyn Drawable,
    request: &Request,
) -> Result<PictureOptions, Problem> {
    let mut options = request.options.clone();
    for event in std::mem::take(&mut options.events) {
        options.steps.extend(program.steps_of(&event, request)?);
    }
    options.steps.sort_unstable();
    options.steps.dedup();
    Ok(options)
}

/// All but the listing and the caption.
fn parts(
    program: &dyn Drawable,
    request: &Request,
    width: Option<u32>,
) -> Result<Drawing, Problem> {
    let options = &PictureOptions { width, ..request.options.clone() };
    let request = &Request {
        options,
        part: Some(FigurePart { last_step: options.steps.iter().max().copied(), bounds: None }),
        ..*request
    };
    if options.steps.is_empty() { program.draw(request) } else { strip::draw(program, request) }
}

fn refuse_conflicts(Request { options, medium, .. }: &Request) -> Result<(), Problem> {
    let is_strip = !options.steps.is_empty() || !options.events.is_empty();
    let (message, help) = if options.crop && options.highlights.is_empty() {
        ("--crop shows what is highlighted, and nothing is", Help::in_terminal("add --highlight"))
    } else if options.columns.is_some() && !is_strip && options.view != View::Page {
        (
            "--columns is for a strip of moments or a page",
            Help::in_terminal("add --steps, or --view page"),
        )
    } else if is_strip && *medium != Medium::Still {
        (
            "a strip of moments is a still picture",
            Help::new("use .svg, .png or .pdf, without animation"),
        )
    } else if is_strip && (options.step.is_some() || !options.run) {
        ("--steps does not go with --step or --no-run", Help::new("leave one out"))
    } else {
        return Ok(());
    };
    Err(Problem::invalid(message).help(help))
}
