//! Laying out flow programs, and routes in hand-placed ones.

use std::path::Path;
use std::sync::LazyLock;

use super::Error;
use super::read::tile_and_side;
use crate::lang::Language;
use crate::lang::flow::Itinerary;
use crate::lang::penrose::silhouette::Stencil;
use crate::lang::penrose::{self, Dialect, Program};
use crate::layout::{self, Endpoint, Layout, Readers, Search, Strands};
use crate::picture::View;
use crate::settings::Options;
use crate::source::{Problem, Source};

/// What a layout gives besides the program.
pub(super) struct LaidOut {
    /// It is written when it is first asked for, since running and drawing do without it.
    pub text: LazyLock<String, Box<dyn FnOnce() -> String + Send>>,
    pub is_page: bool,
    /// For flow in the editor.
    #[cfg_attr(not(feature = "editor"), allow(dead_code))]
    pub itinerary: Option<Itinerary>,
}

impl LaidOut {
    pub fn new(text: impl FnOnce() -> String + Send + 'static) -> Self {
        Self { text: LazyLock::new(Box::new(text)), is_page: false, itinerary: None }
    }
}

/// Routes a flow program onto tiles, and returns it as `.pen` text.
///
/// The result depends only on the text, the settings `layout` and `shape`, `options.run.seed`,
/// `options.effort` and `options.like`.
pub fn lay_out(source: &Source, options: &Options) -> Result<String, Error> {
    let like = earlier_layout(options)?;
    let layout = flow_on_tiles(source, like.as_ref(), options);
    Ok(layout.map_err(|problem| Error::in_source(&problem, source))?.listing())
}

/// Draws `.rill` statements as Rivulet's strands, and returns them as `.riv` text.
pub fn lay_out_strands(source: &Source, options: &Options) -> Result<String, Error> {
    let strands = Strands::of(source, Readers::Any, options.run.max_memory);
    Ok(strands.map_err(|problem| Error::in_source(&problem, source))?.text())
}

/// The tiles of a `.pen` program in as few bytes as a greedy choice of lines gives, with no comments.
pub fn minify(source: &Source, options: &Options) -> Result<String, Error> {
    Ok(layout::minify(&hand_placed(source, options)?))
}

pub(super) fn earlier_layout(options: &Options) -> Result<Option<Program>, Error> {
    options.like.as_ref().map(|source| hand_placed(source, options)).transpose()
}

fn hand_placed(source: &Source, options: &Options) -> Result<Program, Error> {
    penrose::parse(source, Dialect::Penrose, options.run.max_memory)
        .map_err(|problem| Error::in_source(&problem, source))
}

pub(super) fn flow_on_tiles(
    source: &Source,
    like: Option<&Program>,
    options: &Options,
) -> Result<Layout, Problem> {
    let seed = options.run.seed;
    let max_memory = options.run.max_memory;
    let is_hurried = options.picture.is_being_edited;
    let search = Search { seed, effort: options.effort, max_memory, like, is_hurried };
    if let Some(stencil) = stencil(options)? {
        return Layout::in_shape(source, stencil, search);
    }
    match options.lays_out_pages() {
        true => Layout::as_page(source, search),
        false => Layout::of(source, search, &options.progress.of("Laying out")),
    }
}

/// The shape that flow is to fill, unless another option asks for a different layout.
fn stencil(options: &Options) -> Result<Option<&Stencil>, Problem> {
    let Some(shape) = &options.shape else { return Ok(None) };
    let rivals = [
        (options.like.is_some(), "--like, which keeps an earlier layout"),
        (options.picture.view == View::Page, "--view page, which shows the page layout"),
        (options.wants_page_layout, "--layout page"),
    ];
    if let Some((_, rival)) = rivals.into_iter().find(|(is_given, _)| *is_given) {
        let problem = Problem::invalid(format!("--shape cannot be combined with {rival}"));
        return Err(problem.help("leave out one of the two"));
    }
    shape.stencil.as_deref().map(Some).ok_or_else(|| {
        let file = options.shape_file().unwrap_or(Path::new("")).display();
        Problem::invalid(format!("the shape {file} has not been read"))
            .help("read it with `Options::open_shape`, or give proportions such as 3:1")
    })
}

/// A shape that was only a default for programs of many languages is passed over.
pub(super) fn refuse_shape_unless_flow(
    language: Language,
    options: &Options,
) -> Result<(), Problem> {
    if language == Language::Flow || options.shape.is_none() || !options.was_given("shape") {
        return Ok(());
    }
    let message = format!("--shape lays out flow, and this is a .{} program", language.extension());
    Err(match language {
        Language::Penrose | Language::Painrose => {
            Problem::invalid(message).help("`penrose explain` writes it as flow")
        }
        _ => Problem::invalid(message),
    })
}

/// The glyphs that carry a path from one place to another.
#[derive(Debug)]
#[non_exhaustive]
pub struct Route {
    /// Lines to add to the program; or `None` if the join has to change lines that are there.
    pub lines: Option<String>,
    /// The whole program with the route.
    pub program: String,
}

/// Leads a path of a `.pen` program to a place, round all that is there. If another path comes to
/// that place, the two are joined. Nothing else that the program does is changed.
///
/// A place is `TILE-SIDE`, `TILE`, or the `LINE:COLUMN` of a glyph. Without `from`, the path is the
/// one that runs off into the empty plane.
pub fn route(
    source: &Source,
    from: Option<&str>,
    to: &str,
    options: &Options,
) -> Result<Route, Error> {
    let from = from.map(endpoint).transpose()?;
    let to = endpoint(to)?;
    let program = hand_placed(source, options)?;
    let layout::RoutePatch { roomier_text, lines, mut replacements } =
        layout::route(&program, from, to, options.run.max_memory)
            .map_err(|problem| Error::in_source(&problem, source))?;
    let only_adds = roomier_text.is_none() && replacements.is_empty();
    let mut program = roomier_text.unwrap_or_else(|| source.text().to_owned());
    // Last first, so that no replacement moves the spans that are still to come.
    replacements.sort();
    for (span, character) in replacements.iter().rev() {
        program.replace_range(span.range(), character.encode_utf8(&mut [0; 4]));
    }
    let line_end = if program.is_empty() || program.ends_with('\n') { "" } else { "\n" };
    program += &format!("{line_end}{lines}");
    // The lines may be appended to a file that lacks its last line end.
    Ok(Route { lines: only_adds.then(|| format!("{line_end}{lines}")), program })
}

fn endpoint(text: &str) -> Result<Endpoint, Error> {
    let position = || {
        let (line, column) = text.split_once(':')?;
        Some(Endpoint::Text(line.parse().ok()?, column.parse().ok()?))
    };
    position()
        .map_or_else(|| tile_and_side(text).map(|(tile, side)| Endpoint::Tile(tile, side)), Ok)
}
