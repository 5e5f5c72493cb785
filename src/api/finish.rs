//! The last things that are done to any drawing: its size on paper, and making a plot of it.

use super::Format;
use crate::lang::out_of_memory;
use crate::picture::{Drawing, Geometry};
use crate::scene::{Scene, TooManyLines};
use crate::settings::Options;
use crate::source::Problem;

/// Refuses the flags that cannot go with each other or with `format`, before any work is done.
pub fn refuse_conflicts(format: Format, options: &Options) -> Result<(), Problem> {
    let options = &options.picture;
    let (message, help) = if options.is_editable && options.is_plot {
        ("--editable and --plot make different files", "leave one out; a plot has layers too")
    } else if options.is_editable && format != Format::Svg {
        ("only an SVG can be --editable", "name an .svg file, or leave out --editable")
    } else if options.is_editable && options.asks_for_motion() {
        ("an --editable picture cannot be animated", "use --step to show one moment")
    } else {
        return Ok(());
    };
    Err(Problem::invalid(message).terminal_help(help))
}

pub fn finished(
    mut drawing: Drawing,
    format: Format,
    options: &Options,
) -> Result<Drawing, Problem> {
    let Drawing { scene, geometry, warnings, .. } = &mut drawing;
    let (max_memory, options) = (options.run.max_memory, &options.picture);
    match geometry {
        Geometry::Tiling(_) => options.put_tiling_on_paper(scene),
        _ => options.put_on_paper(scene),
    }
    let is_on_tiles = matches!(geometry, Geometry::Tiling(_) | Geometry::Tiles { .. });
    if !is_on_tiles && !options.overlay.marks.is_empty() {
        warnings.push(Problem::warning("the overlay is left out, since this picture has no tiles"));
    }
    if options.is_plot && matches!(geometry, Geometry::Tiling(_) | Geometry::Strokes { .. }) {
        if options.asks_for_motion() || ![Format::Svg, Format::Pdf, Format::Png].contains(&format) {
            return Err(Problem::invalid("a plot is a still picture")
                .help("use .svg or .pdf, or .png for a preview, without animation"));
        }
        let drawn = std::mem::replace(scene, Scene::transparent(1, 1, Vec::new()));
        *scene = (drawn.into_plot(max_memory))
            .map_err(|TooManyLines| out_of_memory("a plot of this many lines", max_memory))?;
    }
    Ok(drawing)
}
