//! The values view: the logic view's line and signs, with statements in place of glyphs.
//!
//! | Step | File |
//! | --- | --- |
//! | Each statement and test is given its place in the graph | `script`, `meetings` |
//! | The variables are read off the real run, at each loop's head or at one step | `history`, `sample`, `variables` |
//! | Each label is given its stretch of the line | `labels`, `tracks` |
//! | It is worded in several ways and sizes | `forms`, `wrapping`, `plates` |
//! | All are placed, as on a map | `terrain`, `candidates`, `search`, `plan` |

mod candidates;
mod forms;
mod history;
mod labels;
mod legend;
mod listing;
mod meetings;
mod plan;
mod plates;
mod pointable;
mod sample;
mod script;
mod search;
mod terrain;
#[cfg(test)]
mod tests;
mod tracks;
mod variables;
mod wrapping;

use rustc_hash::FxHashSet;

use super::{Analysis, LOOP_HUES, flowline, glyphs, lines};
use crate::lang::penrose::logic::Loops;
use crate::picture::common::caption::{Caption, fit};
use crate::picture::common::clock::during;
use crate::picture::common::labeling::Placement;
use crate::picture::common::listing::Listing;
use crate::picture::penrose::{Layers, Stage, markers};
use crate::scene::{Group, Item, Path, Point, Rect, Role, Stroke};
use forms::Form;
use history::History;
pub use history::{Gap, exits_into, moments, stops};
use labels::WantedLabel;
use plan::Plan;
use plates::{Kind, Plate};
pub use sample::Sample;
pub use script::{Place, Script, Sentence};
pub use variables::VariableWatch;

/// The longest leader that is drawn as a wedge, in edges. A longer one is a hairline, so that it hides
/// nothing.
const LONGEST_WEDGE: f64 = 1.0;

/// Pairs of hues that are too similar to be used for a loop and the loop around it.
const ALIKE: [[Role; 2]; 4] = [
    [Role::Blue, Role::Violet],
    [Role::Blue, Role::Teal],
    [Role::Green, Role::Teal],
    [Role::Pink, Role::Violet],
];

/// What this view adds to the stage.
pub struct Values {
    pub script: Script,
    /// The history of each loop. The list is empty if there was no run.
    histories: Vec<History>,
    plan: Plan,
}

impl Values {
    pub fn new(script: Script) -> Self {
        Self { script, histories: Vec::new(), plan: Plan::default() }
    }

    /// The number of pixels for an edge at which the labels can be read.
    pub fn usual_scale(&self) -> f64 {
        self.plan.usual_scale()
    }

    /// The bounds of all labels, or of only the highlighted ones, in edges.
    pub fn bounds(&self, only_picked: bool) -> Rect {
        self.plan.bounds(only_picked)
    }

    /// Reads the loops' values and places the labels.
    pub fn prepare(&mut self, stage: &mut Stage) {
        if let Some(timetable) = stage.run.as_ref().and_then(|run| run.timetable.as_ref()) {
            self.histories =
                history::of_loops(&self.script, stage.program, stage.request, timetable);
        }
        let frame = stage.frame;
        stage.frame.scale = 1.0;
        stage.frame.offset = Point::ZERO;
        self.plan = Plan::of(&self.analysis(stage), &self.script, &self.histories);
        stage.frame = frame;
    }

    fn analysis<'a>(&'a self, stage: &'a Stage) -> Analysis<'a> {
        let logic = self.script.logic();
        let mut analysis = Analysis::bare(stage, logic, hues(&logic.loops));
        analysis.has_dots = true;
        let number = |block| self.script.tests.get(&block).map(|test| (test + 1).to_string());
        for (id, block) in logic.blocks.iter().enumerate() {
            analysis.marks.extend(block.visits.last().map(|fork| fork.glyph).zip(number(id)));
        }
        for (join, forks) in meetings::meetings(logic) {
            let mut numbers = Vec::from_iter(
                forks.iter().filter_map(|fork| Some(self.script.tests.get(fork)? + 1)),
            );
            numbers.sort_unstable();
            let mark = match numbers[..] {
                [] => continue,
                [only] => only.to_string(),
                [first, second] => format!("{first},{second}"),
                [first, .., last] => format!("{first}…{last}"),
            };
            if let Some(glyph) = analysis.meeting(join) {
                analysis.marks.entry(glyph).or_insert(mark);
            }
        }
        analysis
    }

    pub fn listing(&self, stage: &Stage) -> Listing {
        listing::of(&self.analysis(stage), &self.script)
    }

    pub(in crate::picture::penrose) fn draw(&self, stage: &Stage) -> (Layers, Caption) {
        let analysis = self.analysis(stage);
        let glyphs = glyphs::draw(&analysis);
        if !stage.is_legible() {
            let layers = Layers { tiles: glyphs.tiles, ..Layers::default() };
            return (layers, legend::caption(&analysis, self, 0));
        }
        let flowline = flowline::trace(&analysis);
        let mut leaders = Vec::new();
        let mut plates = Vec::new();
        let mut covered = Covered::new(stage.frame.scale);
        for (label, place) in &self.plan.labels {
            let Some(place) = place else { continue };
            let placement = Placement {
                area: place.placement.area.placed(stage.frame.scale, stage.frame.offset),
                anchor: stage.frame.place(place.placement.anchor),
            };
            // Leave out a label that the crop would cut, since half a statement would mislead.
            if stage.request.options.crop
                && stage.frame.body.union(placement.area) != stage.frame.body
            {
                continue;
            }
            let form = &label.forms[place.form];
            let mut items = [
                leader(stage, label, &form.plate, placement),
                self.plate(stage, label, form, placement.area),
            ];
            if !stage.focus.is_empty() && !label.is_picked {
                items.iter_mut().flatten().for_each(Item::fade);
            }
            leaders.append(&mut items[0]);
            plates.append(&mut items[1]);
            covered.add(placement.area.grown(stage.frame.scale * 0.04));
        }
        let lines = lines::draw(&analysis, &flowline, |point| covered.holds(point));
        let badges = markers::draw_at(stage, &glyphs::badges(&analysis), false);
        let marks = [lines.items, leaders].into_iter().flatten().collect();
        let letters = [glyphs.signs, badges, plates].into_iter().flatten().collect();
        let caption = legend::caption(&analysis, self, flowline.crossings.len());
        (Layers { tiles: glyphs.tiles, marks, letters, ..Layers::default() }, caption)
    }

    fn plate(&self, stage: &Stage, label: &WantedLabel, form: &Form, area: Rect) -> Vec<Item> {
        let plate = &*form.plate;
        let em = self.plan.em * form.scale * stage.frame.scale;
        let clock = &stage.clock;
        let items = plate.draw(area, em, label.paint);
        let whole = Group { items, tooltip: Some(label.words.clone()), ..Group::default() }.into();
        let Some(meanwhile) = label.meanwhile.as_ref().filter(|_| !clock.is_past(clock.steps.end))
        else {
            return vec![whole];
        };
        // Make the temporary text as wide as the final label, so that the leader still touches it.
        let columns = plate.lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let lines = match plate.kind {
            Kind::Head => {
                meanwhile.iter().take(plate.lines.len()).map(|line| fit(line, columns)).collect()
            }
            _ => meanwhile.iter().map(|line| format!("{line:^columns$}")).collect(),
        };
        let plain = Plate { lines, ..plate.clone() }.draw(area, em, label.paint);
        let mut items = vec![during(f64::NEG_INFINITY..clock.steps.end as f64, plain)];
        clock.show_from(clock.steps.end, vec![whole], &mut items);
        items
    }
}

/// Draws the leader from a label to its anchor. It is usually a wedge, as on a speech balloon, which cannot
/// be mistaken for a path.
fn leader(stage: &Stage, label: &WantedLabel, plate: &Plate, placement: Placement) -> Vec<Item> {
    let Some([from, to]) = placement.leader() else { return Vec::new() };
    let edge = stage.frame.scale;
    let color = plate.color(label.paint);
    if !label.is_needed() || (to - from).length() > LONGEST_WEDGE * edge {
        return vec![Path::line([from, to]).stroked(Stroke::round(color, edge * 0.018))];
    }
    let half_width = (placement.area.height() * 0.2).min(edge * 0.075);
    let base = placement.area.grown(-half_width * 2.0).nearest_to(from);
    let wing = (base - from).unit().right() * half_width * 1.3;
    vec![Path::polygon([from, base + wing, base - wing]).filled(color)]
}

/// The hue of each loop. A loop takes the next hue that differs clearly from the hue of the loop around it.
pub fn hues(loops: &Loops) -> Vec<Role> {
    let mut hues: Vec<Role> = Vec::new();
    let mut unused = LOOP_HUES.into_iter().cycle();
    for id in 0..loops.len() {
        let outer = loops[id].parent.map(|parent| hues[parent]);
        let is_alike = |hue, outer| {
            hue == outer || ALIKE.contains(&[hue, outer]) || ALIKE.contains(&[outer, hue])
        };
        hues.extend(unused.find(|hue| outer.is_none_or(|outer| !is_alike(*hue, outer))));
    }
    hues
}

/// The cells of a fine grid in which an arrowhead would be partly hidden by a label.
struct Covered {
    cell: f64,
    cells: FxHashSet<[i64; 2]>,
}

impl Covered {
    fn new(edge: f64) -> Self {
        Self { cell: edge * 0.1, cells: FxHashSet::default() }
    }

    fn cell_of(&self, point: Point) -> [i64; 2] {
        [point.x, point.y].map(|along| (along / self.cell).floor() as i64)
    }

    fn add(&mut self, area: Rect) {
        let [left, top] = self.cell_of(area.min);
        let [right, bottom] = self.cell_of(area.max);
        self.cells.extend((left..=right).flat_map(|x| (top..=bottom).map(move |y| [x, y])));
    }

    fn holds(&self, point: Point) -> bool {
        self.cells.contains(&self.cell_of(point))
    }
}
