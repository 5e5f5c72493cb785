//! A Penrose program on its tiles, in either view.

mod chart;
mod counts;
mod glyphs;
mod legend;
mod logic;
mod markers;
mod motion;
mod observe;
mod record;
mod route;
#[cfg(test)]
mod tests;
mod trail;

use rustc_hash::FxHashSet;

use super::{Drawable, Drawing, Medium, Request, View};
use crate::lang::penrose::{Program, Reach};
use crate::picture::common::caption::Caption;
use crate::picture::common::clock::Clock;
use crate::picture::common::frame::{Frame, Subject};
use crate::picture::common::tiles::{LABELLED_SCALE, Outline, USUAL_SCALE, Window};
use crate::scene::{self, Group, Item, Path};
use crate::source::Problem;
use crate::tiling::Pose;
use chart::Chart;
use glyphs::Lettering;
use observe::Observed;
use route::Route;

/// Below this many pixels to an edge, tiles would be a grey haze and glyphs specks.
const SMALLEST_LEGIBLE: f64 = 2.5;

const STEPS_PER_SECOND: f64 = 8.0;

/// All that the layers of the picture are drawn from.
struct Stage<'a> {
    request: &'a Request<'a>,
    program: &'a Program,
    reach: Reach,
    run: Option<Observed>,
    /// Those that the run took, and for the logic view all that could be taken.
    routes: Vec<Route>,
    possible_routes: Vec<Route>,
    chart: Chart,
    frame: Frame,
    clock: Clock,
    lettering: Lettering,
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
            for (view, name) in [(View::Path, "path"), (View::Logic, "logic")] {
                let (own, legend) = stage.view(view)?;
                items.push(Group { items: own, view: Some(name), ..Group::default() }.into());
                let is_first = view == request.options.view;
                recording.views.push(scene::View { name, is_first, legend: legend.legend_alone() });
            }
        }
        if request.medium == Medium::Animation && stage.run.is_some() {
            items.extend(motion::draw(&stage));
        }

        let mut scene =
            stage.frame.scene(request, items, &legend::caption(&stage, legend, window.is_some()));
        // The player's stage can have any shape, and be panned.
        let window = window.map(|window| if request.records() { window.widened() } else { window });
        scene.mosaic = window.map(|window| window.mosaic(request.options.transparent));
        if request.options.view == View::Logic {
            scene.mosaic.iter_mut().for_each(logic::quieten);
        }
        scene.timeline = stage.clock.timeline.clone();
        let ending = stage.run.as_ref().map(|run| run.ending.clone());
        Ok(Drawing { recording, ..Drawing::new(request, scene, ending) })
    }
}

fn draw_path(stage: &Stage) -> (Layers, Caption) {
    let (tiles, letters) = glyphs::draw(stage);
    let marks = [trail::draw(stage), counts::draw(stage), markers::draw(stage, true)]
        .into_iter()
        .flatten()
        .collect();
    (Layers { ground: trail::crossed_tiles(stage), tiles, marks, letters }, legend::of_path(stage))
}

impl<'a> Stage<'a> {
    fn new(program: &'a Program, request: &'a Request) -> Result<Self, Problem> {
        let reach = Reach::of(program);
        let run = request.options.run.then(|| Observed::run(program, request)).transpose()?;
        let chart = Chart::new(program, request.options);
        let routes = route::trace(program, &chart, &reach, run.as_ref());
        let is_logic = request.options.view == View::Logic;
        let possible_routes = match is_logic || request.records() {
            true => route::trace(program, &chart, &reach, None),
            false => Vec::new(),
        };
        let (scale, margin) = if is_logic { (logic::USUAL_SCALE, 0.5) } else { (USUAL_SCALE, 0.7) };
        let scale = if request.options.coordinates { LABELLED_SCALE } else { scale };
        let blanks = routes.iter().chain(&possible_routes).flat_map(|route| &route.blanks);
        let subject =
            Subject::new(chart.bounds(program, blanks.map(|(pose, _)| pose)), scale, margin);
        let frame = Frame::fit(request, Subject { has_panel: run.is_some(), ..subject })?;
        let clock =
            Clock::new(request, run.as_ref().map_or(0, |run| run.ending.steps), STEPS_PER_SECOND)?;
        let lettering = Lettering::new(program, request.options.coordinates);
        Ok(Self {
            request,
            program,
            reach,
            run,
            routes,
            possible_routes,
            chart,
            frame,
            clock,
            lettering,
        })
    }

    /// The items of a view, and its legend.
    fn view(&self, view: View) -> Result<(Vec<Item>, Caption), Problem> {
        let (Layers { ground, tiles, marks, letters }, legend) = match view {
            View::Path => draw_path(self),
            View::Logic => logic::draw(self),
        };
        let (arcs, coordinates) = self.markings(self.window().as_ref())?;
        let layers = match view {
            View::Path => [ground, arcs, tiles, marks, coordinates, letters],
            View::Logic => [ground, arcs, tiles, coordinates, marks, letters],
        };
        Ok((layers.into_iter().flatten().collect(), legend))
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

    fn outline(&self, pose: &Pose) -> Outline {
        self.chart.outline(pose).placed(self.frame.scale, self.frame.offset)
    }

    fn glyph_outline(&self, glyph: usize) -> Outline {
        self.outline(&self.program.glyphs[glyph].tile.pose)
    }
}
