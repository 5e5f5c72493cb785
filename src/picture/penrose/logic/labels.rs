//! Labels for literals, the arms of forks and the heads of loops. `common::labeling` never moves a label once
//! it is placed, so the labels that are placed first here get the best positions.

use std::ops::Range;

use super::flowline::Flowline;
use super::signs::{Label, Look, NodeSign};
use super::{Analysis, Literal};
use crate::lang::penrose::logic::{BlockId, LoopId, Phrase};
use crate::picture::common::caption::{fit, wrap_text};
use crate::picture::common::clock::during;
use crate::picture::common::labeling::{Anchor, LabelPlacer, LabelRequest, NO_OWNER};
use crate::picture::penrose::counts::abbreviated;
use crate::picture::penrose::markers::{self, Badge};
use crate::scene::{Item, Path, Point, Rect, Role, Stroke};

/// What it costs a label to cover a bit of line, and to cover an arrowhead. Costs are measured in edges of
/// distance.
const LINE_COST: f64 = 0.5;
const ARROWHEAD_COST: f64 = 0.3;

const LITERAL_COLUMNS: usize = 16;
const LITERAL_LENGTH: usize = 56;

#[derive(Default)]
pub struct Labels {
    /// The lines from labels to what they describe. They are drawn under the signs.
    pub leaders: Vec<Item>,
    pub items: Vec<Item>,
    pub unplaced: usize,
}

struct Labeller<'a> {
    analysis: &'a Analysis<'a>,
    flowline: &'a Flowline,
    placer: LabelPlacer,
    labels: Labels,
}

pub fn draw(
    analysis: &Analysis,
    flowline: &Flowline,
    signs: &[Rect],
    arrowheads: &[Point],
) -> Labels {
    let edge = analysis.edge();
    let stage = analysis.stage;
    let logic = analysis.logic;
    let square = |centre: Point, radius: f64| Rect::around([centre]).grown(radius * edge);
    let mut placer = LabelPlacer::new(stage.frame.body, edge);
    let badges = markers::badges(stage);
    signs.iter().for_each(|sign| placer.reserve(*sign));
    flowline.crossings.iter().for_each(|(centre, _)| placer.reserve(square(*centre, 0.24)));
    badges.iter().for_each(|(_, centre)| placer.reserve(square(*centre, markers::RADIUS * 1.1)));
    for (owner, leg) in flowline.legs.iter().enumerate() {
        [0.17, 0.5, 0.83]
            .into_iter()
            .for_each(|share| placer.discourage(square(leg.at(share), 0.06), LINE_COST, owner));
    }
    arrowheads
        .iter()
        .for_each(|centre| placer.discourage(square(*centre, 0.07), ARROWHEAD_COST, NO_OWNER));

    let mut labeller = Labeller { analysis, flowline, placer, labels: Labels::default() };
    for literal in &analysis.literals {
        labeller.with_glyph(
            logic.blocks[literal.block].visits[literal.visits.start].glyph,
            |labeller| labeller.literal(literal),
        );
    }
    for (id, block) in logic.blocks.iter().enumerate().filter(|(_, block)| block.ways.len() == 2) {
        labeller
            .with_glyph(block.visits[block.visits.len() - 1].glyph, |labeller| labeller.arms(id));
    }
    for (id, glyph) in
        (0..logic.loops.len()).filter_map(|id| Some((id, analysis.meeting(logic.loops[id].head)?)))
    {
        labeller.with_glyph(glyph, |labeller| labeller.head(id, glyph));
    }
    if let Some((Badge::Start(_), at)) = badges.first() {
        let label =
            Label { lines: vec!["start".into()], look: Look::Remark, hue: Role::Muted, ran: true };
        labeller.place(label, None, &[Anchor { at: *at, cost: 0.0 }], 0..0, None);
    }
    labeller.labels
}

impl Labeller<'_> {
    /// Places and draws a label. `own` are the legs that it may cover, and `rival` is a point that it must
    /// not seem to belong to. A label with counts shows the text `meanwhile` until the animation has ended.
    fn place(
        &mut self,
        label: Label,
        meanwhile: Option<String>,
        anchors: &[Anchor],
        own: Range<usize>,
        rival: Option<Point>,
    ) {
        let edge = self.analysis.edge();
        let clock = &self.analysis.stage.clock;
        let Some(placement) =
            self.placer.place(&LabelRequest { size: label.size(edge), anchors, own, rival })
        else {
            // A label whose anchors were all cropped away does not count as unplaced.
            self.labels.unplaced +=
                usize::from(anchors.iter().any(|anchor| self.placer.holds(anchor.at)));
            return;
        };
        let centre = placement.area.centre();
        if let Some([from, to]) = placement.leader() {
            // Extend the leader towards the label's centre, so that it also touches a shorter or rounded
            // label.
            let leader = Path::line([from, to, to.lerp(centre, 0.5)]);
            self.labels.leaders.push(leader.stroked(Stroke::round(label.color(), edge * 0.018)));
        }
        match meanwhile.filter(|_| !clock.is_past(clock.steps.end)) {
            None => self.labels.items.extend(label.draw(centre, edge)),
            Some(text) => {
                let columns = label.lines[0].chars().count();
                let plain = Label { lines: vec![format!("{text:^columns$}")], ..label };
                self.labels.items.push(during(
                    f64::NEG_INFINITY..clock.steps.end as f64,
                    plain.draw(centre, edge),
                ));
                clock.show_from(clock.steps.end, label.draw(centre, edge), &mut self.labels.items);
            }
        }
    }

    /// Calls `place` to add the labels of a glyph, and fades them if the glyph is faded.
    fn with_glyph(&mut self, glyph: usize, place: impl FnOnce(&mut Self)) {
        let first_leader = self.labels.leaders.len();
        let first_item = self.labels.items.len();
        place(self);
        self.analysis
            .stage
            .focus
            .fade_unless_picked(glyph, &mut self.labels.leaders[first_leader..]);
        self.analysis.stage.focus.fade_unless_picked(glyph, &mut self.labels.items[first_item..]);
    }

    fn literal(&mut self, literal: &Literal) {
        let analysis = self.analysis;
        let block = literal.block;
        let own = self.flowline.legs_of(analysis, block, &literal.visits);
        let middle = (own.start + own.end) as f64 / 2.0;
        let central = own.clone().filter(|leg| (*leg as f64 + 0.5 - middle).abs() < 4.0);
        let mut anchors: Vec<_> = central
            .flat_map(|leg| [0.0, 0.5, 1.0].map(|share| (leg, share)))
            .map(|(leg, share)| Anchor {
                at: self.flowline.legs[leg].at(share),
                cost: (leg as f64 + share - middle).abs() * 0.04,
            })
            .collect();
        anchors.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        if anchors.is_empty() {
            let first = &analysis.logic.blocks[block].visits[literal.visits.start];
            anchors.push(Anchor { at: analysis.centre(first.glyph), cost: 0.0 });
        }
        let hue = analysis.hue(analysis.logic.loops.around(block));
        let label = Label {
            lines: literal_lines(&literal.phrase),
            look: Look::Literal,
            hue,
            ran: analysis.ran(block),
        };
        self.place(label, None, &anchors, own, None);
    }

    fn arms(&mut self, block: BlockId) {
        let analysis = self.analysis;
        let exit_legs = [0, 1].map(|way| {
            self.flowline.exit_legs[analysis.logic.blocks[block].ways[way].exit.index()].clone()
        });
        let anchors = exit_legs.clone().map(|legs| self.along_arm(legs));
        for (way, (word, look)) in [("yes", Look::Yes), ("no", Look::No)].into_iter().enumerate() {
            let count = analysis.tally.as_ref().map(|tally| tally.ways[block][way]);
            let words =
                format!("{word}{}", if analysis.is_exit(block, way) { ": exit" } else { "" });
            let text =
                count.map_or(words.clone(), |count| format!("{words} {}×", abbreviated(count)));
            let label = Label { lines: vec![text], look, hue: Role::Ink, ran: count != Some(0) };
            let rival = anchors[1 - way].first().map(|anchor| anchor.at);
            self.place(label, Some(words), &anchors[way], exit_legs[way].clone(), rival);
        }
    }

    /// Anchors on the first part of an arm, from the rim of its fork up to the first sign.
    fn along_arm(&self, legs: Range<usize>) -> Vec<Anchor> {
        let edge = self.analysis.edge();
        let all = &self.flowline.legs;
        let run = self.flowline.runs.partition_point(|run| run.end <= legs.start);
        let ahead = &all[legs.start..self.flowline.runs[run].end.min(legs.start + 3)];
        let rim = ahead[0].share_at((NodeSign::Branch.radius() + 0.04) * edge, false);
        let mut anchors = vec![Anchor { at: ahead[0].at(rim), cost: 0.0 }];
        for (index, leg) in ahead.iter().enumerate().take_while(|(_, leg)| leg.stop.is_plumbing()) {
            let shares = [0.5, 1.0].into_iter().filter(|share| index > 0 || *share > rim);
            anchors.extend(
                shares
                    .map(|share| Anchor { at: leg.at(share), cost: (index as f64 + share) * 0.08 }),
            );
        }
        anchors
    }

    fn head(&mut self, id: LoopId, glyph: usize) {
        let analysis = self.analysis;
        let loops = &self.analysis.logic.loops;

        let name = format!("loop {}", loops.name(id));
        let rounds =
            analysis.tally.as_ref().map(|tally| abbreviated(tally.rounds(analysis.logic, id)));
        let text = rounds.map_or(name.clone(), |rounds| format!("{name} ↻ {rounds}"));
        let label = Label {
            lines: vec![text],
            look: Look::Head,
            hue: analysis.hues[id],
            ran: analysis.ran(loops[id].head),
        };
        self.place(
            label,
            Some(name),
            &[Anchor { at: analysis.centre(glyph), cost: 0.0 }],
            0..0,
            None,
        );
    }
}

fn literal_lines(phrase: &Phrase) -> Vec<String> {
    let Phrase::Text { as_array, characters } = phrase else {
        return vec![if let Phrase::Number(number) = phrase {
            number.to_string()
        } else {
            String::new()
        }];
    };
    // A space is shown as `␣` only where it could be overlooked: at either end, or next to another space.
    let text = fit(characters, LITERAL_LENGTH).replace("  ", "␣␣");
    let text = text.strip_prefix(' ').map_or(text.clone(), |rest| format!("␣{rest}"));
    let text = text.strip_suffix(' ').map_or(text.clone(), |rest| format!("{rest}␣"));
    let quoted = match (as_array, characters.chars().count()) {
        (true, _) => format!("'{text}'"),
        (false, 1) => format!("`{text}"),
        (false, _) => format!("\"{text}\""),
    };
    wrap_text(&quoted, LITERAL_COLUMNS, 4)
}
