//! Drawing anyone's SVG, and deciding how far its pixels can be trusted.
//!
//! resvg draws less than a browser does, and draws some things differently. So the method is an allow-list,
//! which these modules call *the list*:
//!
//! 1. `list`, `values`, `numbers` and `extremes` define what resvg and browsers are known to draw alike, and
//!    `classification` sorts every element by that.
//! 2. `entry_list` writes out everything else as text, leaving out what cannot show. These entries must be
//!    equal in both files.
//! 3. Between those entries lie `layers` of listed elements. Layers that differ are drawn alone and compared
//!    as pixels, so that nothing which is drawn wrongly can hide a change.
//! 4. `stand_ins` covers what is drawn with this machine's fonts or at a size that was chosen here, and
//!    `nudges` covers moves that are too small for resvg to show.
//!
//! If a browser draws, the method is the same, but everything is on the list except what `beyond` names.
//!
//! Anything unknown is off the list, which can only cause a false alarm. Something that is on the list but is
//! drawn differently causes a wrong pass. Fix that by taking it off the list, not by predicting the browser.

mod beyond;
mod classification;
mod css;
mod entry_list;
mod extremes;
mod folder;
mod inlining;
mod layers;
mod list;
mod markup;
mod nudges;
mod numbers;
mod reach;
mod read;
mod render;
mod rule_index;
mod selector;
mod sheets;
mod spelling;
mod stand_ins;
mod values;

use std::path::Path;

use tiny_skia::Pixmap;
use usvg::roxmltree;

use super::browser::Browser;
use crate::api::Error;
use crate::settings::Options;
use crate::source::words::quoted;
use crate::source::{Diagnostic, Problem, Source, Span};
use classification::{Classification, Renderer};
use entry_list::EntryList;
use folder::Folder;
use markup::InBrowser;
pub use markup::Markup;
use nudges::Edges;
pub use read::unpack;
use render::{BrowserJob, Canvas};
use stand_ins::StandIns;

pub struct Drawing {
    pub pixels: Pixmap,
    pub markup: Markup,
    pub warnings: Vec<Diagnostic>,
}

/// Draws an SVG. `other_size` is the size of the raster that it is to be compared with, if any.
pub fn draw(
    bytes: &[u8],
    path: &Path,
    other_size: Option<(u32, u32)>,
    options: &Options,
) -> Result<Drawing, Error> {
    let name = path.display().to_string();
    let source = read::source(&name, bytes, options)?;
    let browser = options.uses_browser.then(|| Browser::shared(options));
    let job = browser.clone().map(|browser| BrowserJob { browser, name });
    let folder = Folder::around(path, options.max_source_size);
    let drawn =
        render::on_a_deep_stack(|| rasterise(&source, bytes, folder, other_size, job, options));
    // A failure of the browser is not to be blamed on a place in this file.
    browser.map_or(Ok(()), |browser| browser.check())?;
    drawn.map_err(|problem| Error::in_source(&problem, &source))
}

fn rasterise(
    source: &Source,
    bytes: &[u8],
    folder: Folder,
    other_size: Option<(u32, u32)>,
    job: Option<BrowserJob>,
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

    let (renderer, mut stand_ins, edges) = match job {
        Some(_) => {
            (Renderer::Browser, StandIns::of(&tree, has_size).for_browser(), Edges::default())
        }
        None => (
            Renderer::Resvg { extreme: extremes::find(&tree, canvas.scale) },
            StandIns::of(&tree, has_size),
            Edges::of(&tree, canvas.scale),
        ),
    };
    if options.svg_size.is_none() {
        stand_ins.add_sizing(root, has_size);
    }
    let entry_list = EntryList::of(&Classification::new(&document, &folder, renderer), &folder);
    let (pixels, in_browser) = match job {
        None => (canvas.draw(&tree)?, None),
        Some(job) => {
            let unpacked = unpack(bytes, options)?;
            let draw = |is_dark| {
                canvas.draw_in_browser(&job, unpacked.as_deref().unwrap_or(bytes), is_dark)
            };
            let pixels = draw(false)?;
            let has_themes = source.text().to_ascii_lowercase().contains("color-scheme");
            let dark = if has_themes { draw(true)? } else { pixels.clone() };
            let job = entry_list.first_unlisted.is_some().then_some(job);
            (pixels, Some(InBrowser { dark, has_themes, job }))
        }
    };
    let markup = Markup { entry_list, stand_ins, edges, folder, canvas, in_browser };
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
