//! The bare tiling.

use crate::picture::common::caption::Caption;
use crate::picture::common::frame::{Frame, Subject, check_size};
use crate::picture::common::tiles::{LABELLED_SCALE, USUAL_SCALE, Window, flipped};
use crate::picture::{PictureOptions, Request};
use crate::scene::{Point, Rect, Role, Scene};
use crate::source::Problem;
use crate::source::words::grouped;

pub fn draw(request: &Request) -> Result<Scene, Problem> {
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
    let frame = Frame::fit(
        request,
        Subject::new(Rect { min: middle - half, max: middle + half }, scale, 0.0),
    )?;

    let window = Window::new(centre.pose.top, &frame);
    if window.tile_count() > options.max_tiles {
        let [count, limit] = [window.tile_count(), options.max_tiles].map(grouped);
        return Err(Problem::limit(format!(
            "about {count} tiles pass the limit of {limit} in one picture"
        ))
        .terminal_help("use a larger --scale or a smaller --size, or raise it with --max-tiles"));
    }

    let status = format!("The P3 Penrose tiling around the tile {}", centre.coordinate.label());
    let items = window.markings(options, |_| true)?.into_iter().flatten().collect();
    let mut scene = frame.scene(request, items, &Caption { status, ..Caption::default() });
    let mut mosaic = window.mosaic(options.transparent);
    if !options.transparent {
        // With no program to stand out from it, the tiling itself can be bolder.
        mosaic.fills = Some([Role::Thick.into(), Role::Thin.tinted_with(Role::Blue, 0.8)]);
        mosaic.line = Role::Line.mixed(Role::Muted, 0.5);
    }
    scene.mosaic = Some(mosaic);
    Ok(scene)
}
