//! The bare tiling.

use crate::picture::common::caption::Caption;
use crate::picture::common::frame::{Frame, Subject, check_size};
use crate::picture::common::tiles::{LABELLED_SCALE, USUAL_SCALE, Window, flipped};
use crate::picture::{Drawing, Geometry, PictureOptions, Request};
use crate::scene::{Group, Path, Point, Rect};
use crate::source::Problem;
use crate::source::words::grouped;

pub fn draw(request: &Request) -> Result<Drawing, Problem> {
    let given = request.options;
    let centre = request.options.center;
    let scale = given.scale.unwrap_or(if given.coordinates { LABELLED_SCALE } else { USUAL_SCALE });
    check_size(scale, scale)?;
    let half = Point::new(given.size.0.into(), given.size.1.into()) * (0.5 / scale);
    let middle = flipped(centre.pose.centre(centre.pose.top));
    let options = &PictureOptions {
        scale: Some(scale),
        width: None,
        margin: None,
        caption: Some(false),
        ..given.clone()
    };
    let request = &Request { options, ..*request };
    let mut frame = Frame::fit(
        request,
        Subject::new(Rect { min: middle - half, max: middle + half }, scale, 0.0),
    )?;
    // A page of paper ends a fraction of a pixel before the scene, and the tile is to be in its middle.
    let page = Rect { min: Point::ZERO, max: given.exact_size() };
    frame.offset = frame.offset + (page.centre() - frame.body.centre());

    let inside_margin = given.margin_on_paper().map(|margin| page.grown(-margin));
    if inside_margin.is_some_and(|area| area.width().min(area.height()) < 1.0) {
        return Err(Problem::invalid("the margin leaves no room for the tiling")
            .terminal_help("give a larger --size, or a smaller --margin"));
    }
    let mut tiled = frame;
    tiled.body = inside_margin.unwrap_or(frame.body);
    let window = Window::new(centre.pose.top, &tiled);
    if window.tile_count() > options.max_tiles {
        let [count, limit] = [window.tile_count(), options.max_tiles].map(grouped);
        return Err(Problem::limit(format!(
            "about {count} tiles pass the limit of {limit} in one picture"
        ))
        .terminal_help("use a larger --scale or a smaller --size, or raise it with --max-tiles"));
    }

    let status = format!("The P3 Penrose tiling around the tile {}", centre.coordinate.label());
    let anchor = flipped(centre.pose.top.to_plane());
    let [fills, marks] =
        options.overlay.draw(frame.body, scale, |point| frame.place(flipped(point) - anchor))?;
    let [arcs, labels] = window.markings(options, |_| true)?;
    let mut items = Vec::from_iter([fills, arcs, labels, marks].into_iter().flatten());
    if let Some(area) = inside_margin.filter(|_| !items.is_empty()) {
        items = vec![Group { items, clip: Some(Path::rectangle(area)), ..Group::default() }.into()];
    }
    let mut scene = frame.scene(request, items, &Caption { status, ..Caption::default() });
    scene.mosaic = Some(match options.is_plot {
        true => options.tiling_look.lines_alone(window, scale)?,
        false => options.tiling_look.mosaic(window, scale, options.transparent)?,
    });
    let geometry = Geometry::Tiling(window.viewport(inside_margin.unwrap_or(page)));
    Ok(Drawing { geometry, ..Drawing::new(request, scene, None) })
}
