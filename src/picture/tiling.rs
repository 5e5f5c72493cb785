//! The bare tiling.

use super::caption::Caption;
use super::frame::{Frame, Subject, check_size};
use super::tiles::{LABELLED_SCALE, USUAL_SCALE, Window, flipped};
use super::{PictureOptions, Request};
use crate::scene::{Palette, Point, Rect, Scene};
use crate::source::Problem;
use crate::source::words::grouped;

pub fn draw(request: &Request) -> Result<Scene, Problem> {
    let (given, centre) = (request.options, request.options.center);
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
        .help("use a larger --scale or a smaller --size, or raise it with --max-tiles"));
    }
    // With no program to stand out from it, the tiling itself can be bolder.
    let quiet = request.palette();
    let tiles = [quiet.tiles[0], quiet.tiles[1].mixed(quiet.hues[1], quiet.tint * 0.8)];
    let palette = Palette { tiles, tile_line: quiet.tile_line.mixed(quiet.muted, 0.5), ..quiet };
    let status = format!("The P3 Penrose tiling around the tile {}", centre.coordinate.label());
    let items = window.markings(options, &palette, |_| true)?.into_iter().flatten().collect();
    let mut scene = frame.scene(request, items, &Caption { status, ..Caption::default() });
    scene.mosaic = Some(window.mosaic(&palette, options.transparent));
    Ok(scene)
}
