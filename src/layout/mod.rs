//! Routing a flow program onto tiles.
//!
//! | Job | Method | Where |
//! | --- | --- | --- |
//! | A fresh layout | Beam search | [`plan`], then [`beam`], which tries [`moves`] and ranks them by [`score`] |
//! | A page, which reads like the text | Channel routing, with no search | [`page`] |
//! | One that fills a shape | Rows like a page's, and weighted A* for the wires | [`shape`] |
//! | One like an earlier layout | Rip-up and reroute | [`mend`], on a [`circuit`] |
//! | One path in a hand-placed program | Weighted A* | [`route`](mod@route) |
//! | Rivulet's strands from `.rill` | Weighted A*, a strand at a time | [`strands`] |
//!
//! The searches for Penrose work on a [`board`], and mending and routes find their paths with [`thread`].
//! Two facts of the language shape every layout: paths may cross on a blank tile, and a glyph acts on
//! every path that comes to it.
//!
//! A layout is the same on every machine. Ties are broken by the order in which things were made,
//! and never by a hash table's order or by which thread finished first.

mod beam;
mod board;
mod circuit;
mod extent;
mod ids;
mod listing;
mod mend;
mod minify;
mod moves;
mod nearby;
mod page;
mod plan;
mod route;
mod score;
mod shape;
mod shortlist;
mod strands;
#[cfg(test)]
mod tests;
mod thread;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::lang::flow::{Form, Itinerary, Study};
use crate::lang::penrose::page::Page;
use crate::lang::penrose::silhouette::{Silhouette, Stencil};
use crate::lang::penrose::{Dialect, Glyph, Origins, Program};
use crate::parallel;
use crate::source::{Hint, Problem, Source, Span};
use crate::tiling::Side;

use mend::{Fallback, FreshWork, Mended};
pub(crate) use minify::minify;
use plan::Plan;
pub(crate) use route::{Endpoint, RoutePatch, route};
use score::Tuning;
pub(crate) use strands::{Readers, Strands};

/// The budget for each unit of effort, as the beam's width times the number of actions. A small program can
/// afford a wide beam and several attempts. A large program gets the narrowest beam, and takes linear time.
const WORK_PER_EFFORT: usize = 20_000;
const WIDEST_BEAM: usize = 160;
const NARROWEST_BEAM_PER_EFFORT: usize = 4;

/// The effort in `Options::default`.
const DEFAULT_EFFORT: u32 = 5;

/// How hard to look for a small layout.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub seed: u64,
    /// From 1 to 100.
    pub effort: u32,
    pub max_memory: u64,
    /// An earlier layout, of which as much as possible is kept.
    pub like: Option<&'a Program>,
    /// Whether the layout is for someone who is typing in the editor. Showing a small edit at once then
    /// matters more than a compact result, and the debugger needs an itinerary.
    pub is_hurried: bool,
}

impl Search<'_> {
    fn study(&self, source: &Source) -> Result<Study, Problem> {
        let study = if self.is_hurried { Study::for_debugger } else { Study::of };
        study(source, self.max_memory)
    }
}

pub(crate) struct Layout {
    /// The glyphs in running order, each with the heading on which it is reached.
    glyphs: Vec<(Glyph, Side)>,
    fresh_density: Option<f64>,
    /// Flow text that no path leads to, which takes no tiles.
    dead_code: Vec<Span>,
    origins: Origins,
    page: Option<Arc<Page>>,
    silhouette: Option<Arc<Silhouette>>,
    /// Whether it is a page only because the search for a compact layout was given up.
    is_last_resort: bool,
    pub itinerary: Option<Itinerary>,
    hints: Vec<Hint>,
    source: Source,
}

impl Layout {
    pub fn of(
        source: &Source,
        search: Search,
        progress: &(dyn Fn(u64, u64) + Sync),
    ) -> Result<Self, Problem> {
        Self::within(beam::MOST_WORK, source, search, progress)
    }

    /// The compact layout, or the page if every search for one needs more than `most_work` at a time.
    fn within(
        most_work: usize,
        source: &Source,
        search: Search,
        progress: &(dyn Fn(u64, u64) + Sync),
    ) -> Result<Self, Problem> {
        let study = search.study(source)?;
        let plan = Plan::of(&study.form);
        let beams = Beams::for_plan(&plan, search.effort);
        let fallback = Fallback {
            lay_out: &|is_needless| {
                afresh(&plan, beams, most_work, search.seed, progress, is_needless)
            },
            is_serial: beams.attempts == 1,
        };
        let compact = match search.like {
            Some(like) => {
                let usual = Beams::for_plan(&plan, search.effort.max(DEFAULT_EFFORT));
                let work = FreshWork::of(&plan, usual.attempts, usual.width);
                mend::mend(&plan, like, search.is_hurried, &fallback, work)
            }
            None => fallback.finished().map(Mended::from),
        };
        let Some(Mended { glyphs, fresh_density }) = compact else {
            return Ok(Self { is_last_resort: true, ..Self::page_of(source, study, plan) });
        };
        Ok(Self { fresh_density, ..Self::new(source, study, plan, glyphs) })
    }

    /// The layout that reads like the text. Of `search`, only the limit on memory has an effect on it.
    pub fn as_page(source: &Source, search: Search) -> Result<Self, Problem> {
        let study = search.study(source)?;
        let plan = Plan::of(&study.form);
        Ok(Self::page_of(source, study, plan))
    }

    /// The layout that fills a shape. Of `search`, only the limit on memory has an effect on it.
    pub fn in_shape(source: &Source, stencil: &Stencil, search: Search) -> Result<Self, Problem> {
        let study = search.study(source)?;
        let plan = Plan::of(&study.form);
        let (glyphs, silhouette) = shape::lay_out(&plan, stencil, search.max_memory)?;
        Ok(Self {
            silhouette: Some(Arc::new(silhouette)),
            ..Self::new(source, study, plan, glyphs)
        })
    }

    fn page_of(source: &Source, study: Study, plan: Plan) -> Self {
        let (glyphs, page) = page::lay_out(&study.form, source);
        Self { page: Some(Arc::new(page)), ..Self::new(source, study, plan, glyphs) }
    }

    fn new(source: &Source, study: Study, plan: Plan, glyphs: Vec<(Glyph, Side)>) -> Self {
        Self {
            itinerary: study.itinerary(glyphs.iter().map(|(glyph, _)| glyph)),
            glyphs,
            fresh_density: None,
            dead_code: plan.dead_code,
            hints: study.hints(source),
            origins: study.form.origins,
            page: None,
            silhouette: None,
            is_last_resort: false,
            source: source.clone(),
        }
    }

    pub fn to_program(&self) -> Program {
        let glyphs = self.glyphs.iter().map(|(glyph, _)| glyph.clone()).collect();
        let mut program = Program::new(self.source.clone(), glyphs, Dialect::Penrose);
        program.dead_flow = Some(self.dead_code.clone());
        program.flow_hints = self.hints.clone();
        program.page = self.page.clone();
        program.silhouette = self.silhouette.clone();
        program.is_last_resort = self.is_last_resort;
        program.origins = self.origins.clone();
        program
    }
}

/// Whether two flow programs get the same compact layout from the same search. This is known without making
/// the layouts, because the search reads nothing but the plan.
#[cfg(feature = "regress")]
pub(crate) fn have_one_plan(sources: [&Source; 2], max_memory: u64) -> bool {
    let essence = |source| {
        let plan = Plan::of(&Study::of(source, max_memory).ok()?.form);
        let tasks = Vec::from_iter(plan.actions.iter().map(|action| (action.task, action.loops)));
        let texts = plan.texts.values().map(|text| {
            (text.as_array, String::from_iter(text.characters.iter().map(|sign| sign.0)))
        });
        Some((tasks, Vec::from_iter(texts)))
    };
    let [first, second] = sources.map(essence);
    first.is_some() && first == second
}

/// The text of a flow program that a layout would leave out.
pub(crate) fn dead_code(form: &Form) -> Vec<Span> {
    Plan::of(form).dead_code
}

/// How many beam searches a fresh layout runs, and how wide they are. The best result is used.
#[derive(Clone, Copy)]
struct Beams {
    attempts: usize,
    width: usize,
}

impl Beams {
    fn for_plan(plan: &Plan, effort: u32) -> Self {
        let effort = effort.clamp(1, 100) as usize;
        let breadth = WORK_PER_EFFORT * effort / plan.actions.len();
        let attempts = breadth.div_ceil(WIDEST_BEAM).clamp(1, 2 * effort);
        // The largest programs get an even narrower beam, so that they finish in seconds instead of minutes.
        let narrowest = if plan.actions.len() > 200_000 {
            effort.max(2)
        } else {
            NARROWEST_BEAM_PER_EFFORT * effort
        };
        let width = (breadth / attempts).min(WIDEST_BEAM).max(narrowest);
        Self { attempts, width }
    }
}

/// Makes a fresh layout. Returns `None` if every search runs out of work, or if `is_needless` says
/// that the result is no longer wanted.
fn afresh(
    plan: &Plan,
    Beams { attempts, width }: Beams,
    most_work: usize,
    seed: u64,
    progress: &(dyn Fn(u64, u64) + Sync),
    is_needless: &(dyn Fn() -> bool + Sync),
) -> Option<beam::Routed> {
    let total = (attempts * plan.actions.len()) as u64;
    let done = AtomicU64::new(0);
    let advance = |by| {
        let done = done.fetch_add(by, Ordering::Relaxed) + by;
        // Reporting the total would mean that the layout is finished, so wait until the best attempt is
        // chosen.
        progress(done.min(total - 1), total)
    };
    let routed = parallel::map_long(&Vec::from_iter(0..attempts), |&attempt| {
        let tuning = Tuning::new(seed, attempt, width, plan.actions.len());
        beam::route(plan, tuning, most_work, &advance, is_needless)
    });
    let best = routed.into_iter().flatten().min_by(|a, b| a.badness.total_cmp(&b.badness));
    progress(total, total);
    best
}
