//! A Penrose program on its tiles, in the path view, the [`logic`] view, the values view within
//! that, or the [`page`] view.
//!
//! The program is run once to count how often each stretch is taken ([`observe`]); no list of steps
//! is kept. A [`Stage`] holds those counts with the geometry, and each layer is drawn from it
//! alone. What needs single steps, an animation ([`motion`]) or the player ([`record`]), runs the
//! program again.

#[cfg(feature = "regress")]
pub mod changed_tiles;
mod chart;
mod counts;
mod events;
mod glyphs;
mod hotspots;
mod legend;
mod logic;
mod markers;
mod motion;
mod observe;
mod page;
mod parts;
mod record;
mod silhouette;
mod stretch;
#[cfg(test)]
mod tests;
mod trail;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{ControlFlow, Drawable, Drawing, Event, Geometry, Medium, Request, View};
use crate::lang::penrose::logic::Logic;
use crate::lang::penrose::values::Statements;
use crate::lang::penrose::{Exit, Machine, Program, Reach, Stop, last_resort};
use crate::picture::common::caption::Caption;
use crate::picture::common::clock::Clock;
use crate::picture::common::focus::Focus;
use crate::picture::common::frame::{Frame, Subject};
use crate::picture::common::request::DRAWN_STEPS;
use crate::picture::common::tiles::{LABELLED_SCALE, TileOutline, USUAL_SCALE, Window};
use crate::scene::{self, Group, Item, Label, Layer, Path, Point, Rect};
use crate::source::Problem;
use crate::tiling::{Pose, Tile};
use chart::Chart;
use glyphs::Lettering;
pub use logic::values::Script;
use logic::values::{self, Values, VariableWatch};
use observe::Observed;
use page::{Probes, Sheet};
use parts::PenroseParts;
use stretch::Stretch;
#[cfg(feature = "regress")]
pub use {
    logic::values::{Place, stops},
    page::{exits_before, side_by_side},
};

/// Below this many pixels to an edge, tiles would be a grey haze and glyphs specks.
const SMALLEST_LEGIBLE: f64 = 2.5;

const STEPS_PER_SECOND: f64 = 8.0;

/// All that the layers of the picture are drawn from.
struct Stage<'a> {
    request: &'a Request<'a>,
    program: &'a Program,
    reach: Reach,
    run: Option<Observed>,
    /// Those that the run took, in the order of their exits, and then any that lead nowhere.
    stretches: Vec<Stretch>,
    /// All that could be taken, if the logic view or a highlight needs them.
    possible_stretches: Vec<Stretch>,
    chart: Chart,
    frame: Frame,
    clock: Clock,
    lettering: Lettering,
    focus: Focus<'a>,
    /// How often the most travelled stretch ran, which sets the scale of the path.
    busiest: u64,
    logic: OnceCell<Logic>,
    /// If the values view is drawn.
    values: Option<Values>,
    /// If the page view is drawn.
    sheet: Option<Sheet<'a>>,
}

/// What a view draws, from the bottom up. Arcs and coordinates of blank tiles go between these.
#[derive(Default)]
struct Layers {
    ground: Vec<Item>,
    tiles: Vec<Item>,
    marks: Vec<Item>,
    letters: Vec<Item>,
}

impl Drawable for Program {
    fn draw(&self, request: &Request) -> Result<Drawing, Problem> {
        let stage = Stage::new(self, request)?;
        let window = stage.window();
        let (mut items, legend) = match request.medium {
            Medium::Player => (Vec::new(), Caption::default()),
            _ => stage.view(request.options.view)?,
        };
        let mut recording = request.records().then(|| record::record(&stage));
        if let Some(recording) = &mut recording {
            let has_values = stage.values.is_some() || request.options.is_being_edited;
            let values = has_values.then_some((View::Values, "values"));
            let is_flow = self.dead_flow.is_some();
            let has_page = stage.sheet.is_some() || request.options.is_being_edited && is_flow;
            let page = has_page.then_some((View::Page, "page"));
            let always = [(View::Path, "path"), (View::Logic, "logic")];
            for (view, name) in always.into_iter().chain(values).chain(page) {
                let is_first = view == request.options.view;
                let is_drawn = is_first || !request.options.is_being_edited;
                let (own, legend) = if is_drawn { stage.view(view)? } else { Default::default() };
                items.push(Group { items: own, view: Some(name), ..Group::default() }.into());
                recording.views.push(scene::PlayerView {
                    name,
                    is_first,
                    legend: legend.legend_alone(),
                });
            }
        }
        let mut caption = legend::caption(&stage, legend, window.is_some());
        let is_moving = request.medium == Medium::Animation && stage.run.is_some();
        let (pointer, panel) = is_moving.then(|| motion::draw(&stage)).unzip();
        items.extend(pointer);
        stage.focus.annotate(request, &stage.frame, &mut items, &mut caption);
        items.extend(panel.into_iter().flatten());

        let mut scene = stage.frame.scene(request, items, &caption);
        // The player's stage can have any shape, and be panned.
        let widened = |window: Window| window.widened(request.options.surrounding_tiles);
        let window = if request.records() { window.map(widened) } else { window };
        scene.mosaic = window.map(|window| {
            silhouette::mosaic(self, window, window.mosaic(request.options.transparent))
        });
        match request.options.view {
            View::Path => {}
            View::Logic | View::Values => scene.mosaic.iter_mut().for_each(logic::soften_tiling),
            View::Page => scene.mosaic.iter_mut().for_each(page::soften_tiling),
        }
        scene.timeline = stage.clock.timeline.clone();
        let ending = stage.run.as_ref().map(|run| run.ending.clone());
        let listing = request
            .options
            .listing
            .then(|| match stage.values.as_ref().filter(|_| request.options.view == View::Values) {
                Some(values) => Ok(values.listing(&stage)),
                None => logic::listing(&stage),
            })
            .transpose()?
            .unwrap_or_default();
        Ok(Drawing {
            recording,
            hints: last_resort(self).into_iter().collect(),
            listing,
            caption,
            output: stage.run.as_ref().map(|run| run.output.clone()).unwrap_or_default(),
            frame: Some(stage.frame),
            geometry: stage.geometry(),
            ..Drawing::new(request, scene, ending)
        })
    }

    fn steps_of(&self, event: &Event, request: &Request) -> Result<Vec<u64>, Problem> {
        events::steps_of(self, event, request)
    }

    fn control_flow(&self) -> Option<ControlFlow> {
        let Logic { blocks, loops } = Logic::of(self);
        let is_branch = |id: &usize| {
            let ways = &blocks[*id].ways;
            ways.len() == 2 && ways.iter().all(|way| loops.left(*id, way.to).next().is_none())
        };
        Some(ControlFlow {
            loops: loops.len(),
            branches: (0..blocks.len()).filter(is_branch).count(),
        })
    }
}

/// The moments of a strip share one legend, and so the scale of the last of them.
fn busiest(program: &Program, request: &Request, stretches: &[Stretch]) -> u64 {
    let Some(last_step) = request.part.and_then(|part| part.last_step) else {
        return stretches.iter().map(|stretch| stretch.count).max().unwrap_or(1);
    };
    observe::with_machine(program, request, 0, |mut machine, _| {
        machine.run_until(last_step.min(request.run.max_steps.unwrap_or(DRAWN_STEPS)));
        machine.tally().into_iter().fold(1, u64::max)
    })
}

/// Takes the times of the `watched` stops. If the run is paused, the variables of `script` are read there.
fn run(
    program: &Program,
    request: &Request,
    script: Option<&Script>,
    watched: &[Stop],
) -> Result<Observed, Problem> {
    let paused = script.filter(|_| request.pause().is_some());
    let look = |machine: &mut Machine, step| {
        paused.map(|script| VariableWatch::new(script).rows_at(machine, step)).unwrap_or_default()
    };
    Observed::run(program, request, watched, look)
}

/// The bounds on a coarse grid. If they followed each edit, so would the place of every shape.
fn on_grid(bounds: Rect) -> Rect {
    /// In edges: the grid, and how far a tile may reach into the margin.
    const GRID: f64 = 2.0;
    const OVERHANG: f64 = 0.35;
    let Rect { min, max } = bounds.grown(-OVERHANG).placed(1.0 / GRID, Point::ZERO);
    let corners =
        [Point::new(min.x.floor(), min.y.floor()), Point::new(max.x.ceil(), max.y.ceil())];
    Rect::around(corners).placed(GRID, Point::ZERO)
}

fn draw_path(stage: &Stage) -> (Layers, Caption) {
    let (tiles, letters) = glyphs::draw(stage);
    let [ground, tiles, trail] =
        [trail::crossed_tiles(stage), tiles, trail::draw(stage)].map(|items| stage.batched(items));
    let marks =
        [trail, counts::draw(stage), markers::draw(stage, true)].into_iter().flatten().collect();
    (Layers { ground, tiles, marks, letters }, legend::of_path(stage))
}

impl<'a> Stage<'a> {
    fn new(program: &'a Program, request: &'a Request) -> Result<Self, Problem> {
        let reach = Reach::of(program);
        let is_page = request.options.view == View::Page;
        let mut script = match request.options.view {
            View::Path | View::Logic => None,
            View::Values => Some(Script::of(program)?),
            View::Page => Some(Script::new(Statements::of_page(program, page::page_of(program)?)?)),
        };
        let probes = script.as_ref().filter(|_| is_page).map(Probes::of);
        let watched = match &probes {
            Some(probes) => &probes.stops,
            None => &script.as_ref().map(values::stops).unwrap_or_default(),
        };
        let run = request
            .options
            .run
            .then(|| run(program, request, script.as_ref(), watched))
            .transpose()?;
        let sheet = script.take_if(|_| is_page).zip(probes);
        let sheet =
            sheet.map(|parts| Sheet::new(program, request, parts, run.as_ref())).transpose()?;
        let chart = match &sheet {
            Some(sheet) => Chart::of_page(sheet.columns.shifts()),
            None => Chart::new(program, request.options),
        };
        let stretches = stretch::trace(program, &chart, &reach, run.as_ref());
        let busiest = busiest(program, request, &stretches);
        let is_logic = matches!(request.options.view, View::Logic | View::Values);
        let possible_stretches =
            match is_logic || request.records() || !request.options.highlights.is_empty() {
                true => stretch::trace(program, &chart, &reach, None),
                false => Vec::new(),
            };
        let (scale, margin) = match request.options.view {
            View::Path => (USUAL_SCALE, 0.7),
            View::Logic | View::Values => (logic::USUAL_SCALE, 0.5),
            View::Page => (page::USUAL_SCALE, 0.5),
        };
        let scale = if request.options.coordinates { LABELLED_SCALE } else { scale };
        let blanks =
            stretches.iter().chain(&possible_stretches).flat_map(|stretch| &stretch.blanks);
        let steps = run.as_ref().map_or(0, |run| run.ending.steps);
        let shown = script.as_ref().or(sheet.as_ref().map(|sheet| &sheet.script));
        let parts = PenroseParts { program, request, reach: &reach, steps, script: shown };
        let mut focus = Focus::new(request, &parts)?;
        let mut highlighted = focus.outline(parts.shapes(&chart, &possible_stretches));
        let bounds = match &sheet {
            Some(sheet) => {
                let text = sheet.bounds_of_text(|glyph| focus.hue(glyph).is_some());
                highlighted = highlighted.map(|tiles| tiles.union(text));
                sheet.bounds()
            }
            None => {
                silhouette::bounds(program, chart.bounds(program, blanks.map(|(pose, _)| pose)))
            }
        };
        let bounds = highlighted.into_iter().fold(bounds, Rect::union);
        let bounds = if request.options.is_being_edited { on_grid(bounds) } else { bounds };
        let subject = Subject {
            has_panel: run.is_some() && (!is_page || page::has_room_for_panel(request.options)),
            focus: highlighted,
            exact_size: is_page,
            is_text: is_page,
            ..Subject::new(bounds, scale, margin)
        };
        let frame = Frame::fit(request, subject)?;
        let clock = Clock::new(request, steps, STEPS_PER_SECOND)?;
        let lettering = Lettering::new(program, glyphs::FULL_SIZE, request.options.coordinates);
        let mut stage = Self {
            request,
            program,
            reach,
            run,
            stretches,
            possible_stretches,
            chart,
            frame,
            clock,
            lettering,
            focus,
            busiest,
            logic: OnceCell::new(),
            values: None,
            sheet,
        };
        if let Some(script) = script {
            stage.add_values(script, subject)?;
        }
        Ok(stage)
    }

    /// Labels come first: a picture of the values view is framed again, around them.
    fn add_values(&mut self, script: Script, mut subject: Subject) -> Result<(), Problem> {
        let options = self.request.options;
        let mut values = Values::new(script);
        if self.is_legible() {
            values.prepare(self);
            let margin = subject.natural_margin;
            subject.bounds = subject.bounds.union(values.bounds(false).grown(-margin / 3.0));
            subject.focus = subject.focus.map(|focus| focus.union(values.bounds(true)));
            // The moments of a strip have one scale.
            if options.steps.is_empty() && !options.coordinates {
                subject.natural_scale = values.usual_scale();
            }
            self.frame = Frame::fit(self.request, subject)?;
        }
        self.values = Some(values);
        Ok(())
    }

    fn variables(&self) -> Option<VariableWatch<'_>> {
        self.script().map(VariableWatch::new)
    }

    /// The statements, if the view shows any.
    fn script(&self) -> Option<&Script> {
        let of_page = self.sheet.as_ref().map(|sheet| &sheet.script);
        self.values.as_ref().map(|values| &values.script).or(of_page)
    }

    fn parts(&self) -> PenroseParts<'_> {
        let steps = self.run.as_ref().map_or(0, |run| run.ending.steps);
        PenroseParts {
            program: self.program,
            request: self.request,
            reach: &self.reach,
            steps,
            script: self.script(),
        }
    }

    fn fade_stretch_unless_picked(&self, exit: Exit, items: &mut [Item]) {
        self.focus.fade_unless_picked(stretch::part_of_exit(self.program, exit), items);
    }

    /// Batching can change which of two tiles gives their border its colour, so files are not batched.
    fn batched(&self, items: Vec<Item>) -> Vec<Item> {
        match self.request.options.is_being_edited {
            true => vec![Group { items, is_batched: true, ..Group::default() }.into()],
            false => items,
        }
    }

    /// The items of a view, and its legend.
    fn view(&self, view: View) -> Result<(Vec<Item>, Caption), Problem> {
        let (Layers { ground, tiles, marks, letters }, legend) =
            match (view, &self.values, &self.sheet) {
                (View::Path, ..) => draw_path(self),
                (View::Values, Some(values), _) => values.draw(self),
                (View::Page, _, Some(sheet)) => page::draw(self, sheet),
                _ => logic::draw(self),
            };
        let tiles = tiles.into_iter().chain(silhouette::outline(self));
        let tiles = tiles.chain(self.focus.halos(&self.frame)).collect();
        let (arcs, coordinates) = self.markings(self.window().as_ref())?;
        let Self { frame, chart, request, .. } = self;
        let place = |point| frame.place(chart.place(point));
        let [fills, own_marks] = request.options.overlay.draw(frame.body, frame.scale, place)?;
        let (ground, marks) = match view {
            View::Page => ((Layer::Path, ground), (Layer::Glyphs, marks)),
            _ => ((Layer::Tiles, ground), (Layer::Path, marks)),
        };
        let middle = match view {
            View::Path => [marks, (Layer::Glyphs, coordinates)],
            View::Logic | View::Values | View::Page => [(Layer::Tiles, coordinates), marks],
        };
        let layers = std::iter::once(ground)
            .chain([arcs, tiles, fills].map(|items| (Layer::Tiles, items)))
            .chain(middle)
            .chain([(Layer::Glyphs, letters), (Layer::Drawing, own_marks)]);
        let structure = self.request.options.structure();
        Ok((layers.flat_map(|(layer, items)| structure.layer(layer, items)).collect(), legend))
    }

    /// In an editable picture, labels `shape` as the outline of `tile`, on which `glyph` may stand.
    fn as_tile(&self, shape: Item, tile: &Tile, glyph: Option<usize>) -> Item {
        if !self.request.options.is_editable {
            return shape;
        }
        let kind = glyph.map(|glyph| self.kind(glyph).name().replace([' ', '/'], "-"));
        let of_glyph = kind.map(|kind| format!(" glyph {kind}")).unwrap_or_default();
        let classes = format!("{}{of_glyph}", tile.shape().name());
        shape.labelled(Label::Tile { name: tile.coordinate(), classes })
    }

    fn as_tile_of(&self, glyph: usize, shape: Item) -> Item {
        self.as_tile(shape, &self.program.glyphs[glyph].tile, Some(glyph))
    }

    fn geometry(&self) -> Geometry {
        let window = self.chart.anchor().map(|anchor| Window::new(anchor, &self.frame));
        let window = window.filter(|window| window.tile_count() <= self.request.options.max_tiles);
        Geometry::Tiles {
            view: window.map(|window| window.viewport(self.frame.body)),
            counts: self.run.as_ref().map(|run| run.counts.clone()).unwrap_or_default(),
        }
    }

    /// The blank tiles, unless there are too many or they are too small.
    fn window(&self) -> Option<Window> {
        let window = Window::new(self.chart.anchor()?, &self.frame);
        (self.is_legible() && window.tile_count() <= self.request.options.max_tiles)
            .then_some(window)
    }

    /// The arcs and the coordinates on blank tiles, cut off at the caption.
    fn markings(&self, window: Option<&Window>) -> Result<(Vec<Item>, Vec<Item>), Problem> {
        let options = self.request.options;
        let Some(window) = window.filter(|_| options.coordinates || options.matching_rules) else {
            return Ok(Default::default());
        };
        let filled: FxHashSet<_> =
            self.program.glyphs.iter().map(|glyph| glyph.tile.pose).collect();
        let [arcs, labels] =
            window.markings(options, |tile| !filled.contains(&tile.pose))?.map(|items| {
                let clip = Some(Path::rectangle(self.frame.body));
                Vec::from_iter(
                    (!items.is_empty()).then(|| Group { items, clip, ..Group::default() }.into()),
                )
            });
        Ok((arcs, labels))
    }

    fn is_legible(&self) -> bool {
        self.frame.scale >= SMALLEST_LEGIBLE
    }

    fn outline(&self, pose: &Pose) -> TileOutline {
        self.chart.outline(pose).placed(self.frame.scale, self.frame.offset)
    }

    fn glyph_outline(&self, glyph: usize) -> TileOutline {
        self.outline(&self.program.glyphs[glyph].tile.pose)
    }
}
