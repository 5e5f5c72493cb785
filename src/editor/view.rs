//! All that the page shows of a source: what can be read from it, and its run.

use serde::Deserialize;
use serde_json::{Value, json};

use super::messages::{Ruler, diagnostic_of};
use super::sight::{Raster, Sight};
use super::{reading, tiling, words};
use crate::api::insight::{Insight, SymbolKind};
use crate::api::{Error, Format, Picture, Program};
use crate::export::html::{header, picture_of};
use crate::lang::patternizer::patterns_of_level;
use crate::lang::{Language, Status};
use crate::picture::USUAL_SCALE;
use crate::scene::{Item, Timing};
use crate::settings::Options;
use crate::source::{Diagnostic, Problem, Source, Span};

/// Less than on the command line, since this is done for every key.
const MOST_MEMORY: u64 = 256 << 20;
pub const MOST_STEPS: u64 = 2_000_000;
const SURROUNDING_TILES: u32 = 3000;

/// More would keep the page from answering while it takes them in. Those that a run meets come first.
const MOST_HOTSPOTS: usize = 60_000;

/// Tiles to type on around a hand-placed program, in edges.
const ROOM: f64 = 2.0;

/// What the page wants to show.
#[derive(Deserialize)]
pub struct Wish {
    /// Whether a program with names gets the page view if `sight` names no view.
    #[serde(default, rename = "prefersPage")]
    prefers_page: bool,
    steps: u64,
    /// So many steps are enough of a run that does not end within `steps`.
    glimpse: Option<u64>,
    #[serde(default)]
    sight: Sight,
    #[serde(default)]
    statements: bool,
    #[serde(default)]
    legend: bool,
    /// The signature of the blank tiles that it has.
    tiling: Option<String>,
}

/// The answer so far. If a later part fails, the earlier ones are still given.
struct View<'a> {
    insight: &'a Insight,
    ruler: &'a Ruler,
    /// `View` in `web/engine.js`, without the fields of its `Reading`.
    fields: Value,
    messages: Vec<Diagnostic>,
    recording: String,
}

pub fn of(insight: &Insight, options: Options, wish: &Wish) -> Result<String, Error> {
    let options = wish.applied_to(options, insight)?;
    let ruler = &Ruler::of(insight.source());
    let mut view =
        View { insight, ruler, fields: json!({}), messages: Vec::new(), recording: String::new() };
    if let Err(error) = view.fill(&options, wish) {
        view.messages.push(diagnostic_of(&error));
    }
    let mut answer = reading::of(insight, &view.messages, ruler);
    if let (Some(answer), Value::Object(fields)) = (answer.as_object_mut(), view.fields) {
        answer.extend(fields);
    }
    Ok(format!("{answer}{}", view.recording))
}

/// Another part of a large picture, for a page that has the run already.
pub fn picture_alone(insight: &Insight, options: Options, wish: &Wish) -> Result<String, Error> {
    let options = wish.applied_to(options, insight)?;
    let program = Program::parse(insight.source().clone(), insight.language(), &options)?;
    let (picture, rasters) = draw(&program, &options, &wish.sight)?;
    let svg = picture.player().map(|player| picture_of(&player, player.scene));
    Ok(json!({"picture": svg.transpose().map_err(Problem::from)?, "rasters": rasters}).to_string())
}

/// The picture as far as the page can take it as shapes, and rasters for the rest.
fn draw(
    program: &Program,
    options: &Options,
    sight: &Sight,
) -> Result<(Picture, Vec<Raster>), Error> {
    let mut picture = program.draw(Format::Html, options)?;
    let (scene, recording) = picture.parts_mut();
    if let Some(recording) = recording {
        recording.hotspots.truncate(MOST_HOTSPOTS);
        if recording.has_pointer {
            drop_tooltips(&mut scene.items);
        }
    }
    // The page shows these words elsewhere. In the picture they would rename its clips with every edit.
    scene.description.clear();
    let rasters = sight.narrow(scene).map_err(Problem::from)?;
    Ok((picture, rasters))
}

/// The page would not show them, since its inspector says more.
fn drop_tooltips(items: &mut [Item]) {
    for item in items {
        let Item::Group(group) = item else { continue };
        drop_tooltips(&mut group.items);
        let is_bare = group.clip.is_none() && group.timing == Timing::default();
        if group.tooltip.take().is_some() && is_bare && group.items.len() == 1 {
            *item = group.items.remove(0);
        }
    }
}

/// A program that names its values reads best as a page, so that is its first view.
fn has_names(insight: &Insight) -> bool {
    insight.symbols().iter().any(|symbol| symbol.kind == SymbolKind::Name)
}

/// How the page offers each pattern of a Lua file.
fn pattern_names(source: &Source) -> Vec<String> {
    let name =
        |(span, number): (Span, u32)| format!("{number}, on line {}", source.line_number(span));
    patterns_of_level(source).into_iter().zip(1..).map(name).collect()
}

impl Wish {
    fn applied_to(&self, mut options: Options, insight: &Insight) -> Result<Options, Error> {
        options.run.max_steps = Some(self.steps.min(MOST_STEPS));
        options.run.max_memory = MOST_MEMORY;
        options.run.pattern.get_or_insert(1);
        options.picture.surrounding_tiles = SURROUNDING_TILES;
        options.picture.is_being_edited = true;
        // The user's choice outlives a change to a language that has no page.
        let is_offered = |view: &&String| *view != "page" || insight.language().keeps_layout();
        match self.sight.view.as_ref().filter(is_offered) {
            Some(view) => options.set("view", view)?,
            None if self.prefers_page && has_names(insight) => options.set("view", "page")?,
            None => {}
        }
        if insight.language().is_placed_by_hand() {
            options.picture.margin = Some(ROOM * USUAL_SCALE);
        }
        if options.like.is_some() {
            // If the last layout has to be given up, a quick one will do.
            options.effort = 1;
        }
        Ok(options)
    }

    /// Running takes a small part of the time that recording and sending do.
    fn shortened_for(&self, program: &Program, options: &Options) -> Options {
        let runs_away = |_: &u64| {
            let input = &mut options.picture.input.reader(MOST_MEMORY);
            let outcome = program.run(options, input, &mut std::io::sink());
            outcome
                .is_ok_and(|outcome| outcome.status == Status::Limit && outcome.steps >= self.steps)
        };
        let mut shortened = options.clone();
        if let Some(glimpse) =
            self.glimpse.filter(|glimpse| *glimpse < self.steps).filter(runs_away)
        {
            shortened.run.max_steps = Some(glimpse);
        }
        shortened
    }
}

impl View<'_> {
    fn fill(&mut self, options: &Options, wish: &Wish) -> Result<(), Error> {
        let language = self.insight.language();
        if language == Language::Lua {
            self.fields["patterns"] = json!(pattern_names(self.insight.source()));
        }
        let program = Program::parse(self.insight.source().clone(), language, options)?;
        match program.layout() {
            // The other views go on from the last compact layout.
            Some(_) if options.lays_out_pages() && language.keeps_layout() => {}
            // For the page to send back with the next edit.
            Some(layout) if language.keeps_layout() => self.fields["layout"] = json!(layout),
            Some(layout) => self.fields["beside"] = json!(layout),
            None => self.fields["beside"] = json!(program.explain().ok()),
        }
        if wish.statements {
            let excuse = |error| format!("# {}", diagnostic_of(&error).message());
            self.fields["statements"] = json!(program.explain_values().unwrap_or_else(excuse));
        }
        let options = &wish.shortened_for(&program, options);
        let (mut picture, rasters) = draw(&program, options, &wish.sight)?;
        if !wish.legend {
            let views =
                picture.parts_mut().1.into_iter().flat_map(|recording| &mut recording.views);
            views.for_each(|view| view.legend.items.clear());
        }
        if rasters.is_empty()
            && let Some(tiling) = tiling::take_from(&mut picture, wish.tiling.as_deref())
        {
            self.fields["tiling"] = tiling.map_err(Problem::from)?;
        }
        let Some(player) = picture.player() else { return Ok(()) };
        self.fields["rasters"] = json!(rasters);
        let itinerary = program.itinerary();
        if let Some(itinerary) = itinerary.filter(|own| own.words.len() <= MOST_HOTSPOTS) {
            self.fields["itinerary"] = words::of(itinerary, player.recording, self.ruler);
        }
        self.fields["ending"] = json!(player.recording.ending);
        let header = header(&player).map_err(Problem::from)?;
        self.recording = format!("\n{header}\n{}", player.recording.chapters);

        let Some(outcome) = &picture.outcome else { return Ok(()) };
        let is_cut_short = outcome.status == Status::Limit && outcome.error.is_none();
        self.fields["steps"] = json!(outcome.steps);
        self.fields["isCutShort"] = json!(is_cut_short && wish.steps < MOST_STEPS);
        self.fields["hasFault"] = json!(outcome.error.is_some());
        self.fields["isRunning"] = json!(is_cut_short);
        self.messages.extend(outcome.error.iter().map(diagnostic_of));
        let findings = picture.warnings.iter().chain(&picture.hints);
        self.messages.extend(findings.filter(|finding| finding.span().is_some()).cloned());
        Ok(())
    }
}
