//! The last things that are done to any drawing: its size on paper, and making a plot of it.

use super::Format;
use crate::lang::out_of_memory;
use crate::picture::{Drawing, Geometry};
use crate::scene::{Color, POINTS_PER_PIXEL, Pen, Scene, TooManyLines};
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
    let Drawing { scene, geometry, warnings, recording, .. } = &mut drawing;
    let (max_memory, options) = (options.run.max_memory, &options.picture);
    match geometry {
        Geometry::Tiling(_) => options.put_tiling_on_paper(scene),
        // The player fits itself to its window, and its recording has places in the scene.
        _ if recording.is_some() => {}
        _ => options.put_on_paper(scene)?,
    }
    let is_on_tiles = matches!(geometry, Geometry::Tiling(_) | Geometry::Tiles { .. });
    if !is_on_tiles && !options.overlay.marks.is_empty() {
        warnings.push(Problem::warning("the overlay is left out, since this picture has no tiles"));
    }
    let look = &options.tiling_look;
    let is_l_ang = matches!(geometry, Geometry::Strokes { .. });
    if is_l_ang && !options.is_plot && (look.line.is_some() || look.line_width.is_some()) {
        warnings
            .push(Problem::warning("in L-ang, --stroke and --stroke-width are only for --plot"));
    }
    if options.is_plot && (is_l_ang || matches!(geometry, Geometry::Tiling(_))) {
        if options.asks_for_motion() || ![Format::Svg, Format::Pdf, Format::Png].contains(&format) {
            return Err(Problem::invalid("a plot is a still picture")
                .help("use .svg or .pdf, or .png for a preview, without animation"));
        }
        if look.has_no_lines() {
            return Err(Problem::invalid("a plot without strokes would be empty")
                .terminal_help("give --stroke a colour and --stroke-width a width above 0"));
        }
        // The tiling's own lines have their colour already, and its arcs are to keep theirs.
        let color = look.line.flatten().filter(|_| is_l_ang).map(Color::fixed);
        let shrinking =
            scene.print_size.map_or(1.0, |size| size.points_per_pixel / POINTS_PER_PIXEL);
        let pen = Pen { color, width: look.line_width.map(|width| width.pixels / shrinking) };
        let drawn = std::mem::replace(scene, Scene::transparent(1, 1, Vec::new()));
        *scene = (drawn.into_plot(pen, max_memory))
            .map_err(|TooManyLines| out_of_memory("a plot of this many lines", max_memory))?;
    }
    Ok(drawing)
}
