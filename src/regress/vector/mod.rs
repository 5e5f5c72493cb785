//! Drawing anyone's SVG, and deciding how far its pixels can be trusted.
//!
//! resvg draws less than a browser, and some of it differently. So the method is an allow-list:
//!
//! 1. `list`, `values`, `numbers` and `extremes` name what both are known to draw alike, and `survey`
//!    sorts every element by that.
//! 2. `outline` spells out everything else, without what cannot show. Two outlines must be equal.
//! 3. Between the entries of an outline lie `layers` of listed elements. Those that differ are drawn
//!    alone and compared as pixels, so that nothing which is drawn wrongly can hide a change.
//! 4. `stand_ins` covers what is drawn with this machine's fonts, or at a size that was chosen here,
//!    and `nudges` the moves that are too small for resvg.
//!
//! Whatever is unknown is off the list, and costs only a false alarm. Something that is on the list
//! and drawn differently gives a wrong pass. Mend that by taking it off, not by predicting the browser.

mod css;
mod extremes;
mod folder;
mod inlining;
mod layers;
mod list;
mod markup;
mod nudges;
mod numbers;
mod outline;
mod reach;
mod read;
mod render;
mod rule_index;
mod selector;
mod sheets;
mod spelling;
mod stand_ins;
mod survey;
mod values;

use std::path::Path;

use tiny_skia::Pixmap;
use usvg::roxmltree;

use crate::source::words::quoted;
use crate::source::{Problem, Source, Span};
use crate::{Diagnostic, Error, Options};
use folder::Folder;
pub use markup::Markup;
use nudges::Edges;
use outline::Outline;
pub use read::unpack;
use render::Canvas;
use stand_ins::StandIns;
use survey::Survey;

pub struct Drawing {
    pub pixels: Pixmap,
    pub markup: Markup,
    pub warnings: Vec<Diagnostic>,
}

/// `other_size` is that of the raster that the SVG is to be compared with.
pub fn draw(
    bytes: &[u8],
    path: &Path,
    other_size: Option<(u32, u32)>,
    options: &Options,
) -> Result<Drawing, Error> {
    let source = read::source(&path.display().to_string(), bytes, options)?;
    let folder = Folder::around(path, options.max_source_size);
    render::on_a_deep_stack(|| rasterise(&source, folder, other_size, options))
        .map_err(|problem| Error::in_source(&problem, &source))
}

fn rasterise(
    source: &Source,
    folder: Folder,
    other_size: Option<(u32, u32)>,
    options: &Options,
) -> Result<Drawing, Problem> {
    let document = render::parse(source.text()).map_err(|error| malformed(&error, source))?;
    let (tree, left_out) = render::interpret(&document, &folder)?;

    let root = document.root_element();
    let is_set = |side| root.attribute(side).is_some_and(|length: &str| !length.ends_with('%'));
    let has_size = is_set("width") || is_set("height") || !root.has_attribute("viewBox");
    let canvas = match options.svg_size.or(other_size.filter(|_| !has_size)) {
        Some(size) => Canvas::fitted(&tree, size),
        None => Canvas::natural(&tree, has_size),
    };
    canvas.check_room(&tree, options)?;
    let pixels = canvas.draw(&tree)?;

    let mut stand_ins = StandIns::of(&tree, has_size);
    if options.svg_size.is_none() {
        stand_ins.add_sizing(root, has_size);
    }
    let extreme = extremes::find(&tree, canvas.scale);
    let outline = Outline::of(&Survey::new(&document, &folder, extreme), &folder);
    let edges = Edges::of(&tree, canvas.scale);
    let markup = Markup { outline, stand_ins, edges, folder, canvas };
    let warn = |address: &String| {
        let text = format!(
            "{} is left out: it is not a picture file in the SVG's own folder",
            quoted(address)
        );
        Problem::warning(text).locate(source)
    };
    Ok(Drawing { pixels, markup, warnings: left_out.iter().map(warn).collect() })
}

fn malformed(error: &roxmltree::Error, source: &Source) -> Problem {
    let (start, line) = source.lines().nth(error.pos().row as usize - 1).unwrap_or_default();
    let column =
        line.char_indices().nth(error.pos().col as usize - 1).map_or(line.len(), |(at, _)| at);
    Problem::invalid(format!("this SVG cannot be read: {error}"))
        .at(Span::new(start + column, start + column))
}
