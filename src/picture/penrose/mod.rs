//! A Penrose program on its tiles, with the path that its run took.

mod chart;
mod counts;
mod glyphs;
mod legend;
mod markers;
mod motion;
mod observe;
mod record;
mod route;
#[cfg(test)]
mod tests;
mod trail;

use rustc_hash::FxHashSet;

use super::{Drawable, Drawing, Medium, Request};
use crate::lang::penrose::{Program, Reach};
use crate::picture::common::clock::Clock;
use crate::picture::common::frame::{Frame, Subject};
use crate::picture::common::tiles::{LABELLED_SCALE, Outline, USUAL_SCALE, Window};
use crate::scene::{Group, Item, Path};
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
    routes: Vec<Route>,
    chart: Chart,
    frame: Frame,
    clock: Clock,
    lettering: Lettering,
}

impl Drawable for Program {
    fn draw(&self, request: &Request) -> Result<Drawing, Problem> {
        let stage = Stage::new(self, request)?;
        let window = stage.window();
        let (tiles, letters) = glyphs::draw(&stage);
        let (arcs, labels) = stage.markings(window.as_ref())?;
        let (crossed, trail) = (trail::crossed_tiles(&stage), trail::draw(&stage));
        let layers = [
            crossed,
            arcs,
            tiles,
            trail,
            counts::draw(&stage),
            markers::draw(&stage),
            labels,
            letters,
        ];
        let mut items: Vec<_> = layers.into_iter().flatten().collect();
        if request.medium == Medium::Animation && stage.run.is_some() {
            items.extend(motion::draw(&stage));
        }

        let mut scene =
            stage.frame.scene(request, items, &legend::caption(&stage, window.is_some()));
        scene.mosaic = window.map(|window| window.mosaic(request.options.transparent));
        scene.timeline = stage.clock.timeline.clone();
        let mut drawing =
            Drawing::new(request, scene, stage.run.as_ref().map(|run| run.ending.clone()));
        drawing.recording = request.records().then(|| record::record(&stage));
        Ok(drawing)
    }
}

impl<'a> Stage<'a> {
    fn new(program: &'a Program, request: &'a Request) -> Result<Self, Problem> {
        let reach = Reach::of(program);
        let run = request.options.run.then(|| Observed::run(program, request)).transpose()?;
        let chart = Chart::new(program, request.options);
        let routes = route::trace(program, &chart, &reach, run.as_ref());
        let scale = if request.options.coordinates { LABELLED_SCALE } else { USUAL_SCALE };
        let blanks = routes.iter().flat_map(|route| route.blanks.iter().map(|(pose, _)| pose));
        let subject = Subject::new(chart.bounds(program, blanks), scale, 0.7);
        let frame = Frame::fit(request, Subject { has_panel: run.is_some(), ..subject })?;
        let clock =
            Clock::new(request, run.as_ref().map_or(0, |run| run.ending.steps), STEPS_PER_SECOND)?;
        let lettering = Lettering::new(program, request.options.coordinates);
        Ok(Self { request, program, reach, run, routes, chart, frame, clock, lettering })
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
