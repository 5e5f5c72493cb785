//! The labels that a picture needs: what each says, and the legs that it belongs to. Costs are in edges
//! of distance.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::forms::{self, Form, Wording};
use super::history::History;
use super::plates::{Kind, Paint, Plate};
use super::script::{Place, Script, is_called};
use super::tracks::{AroundHead, Tracks};
use crate::lang::penrose::Instruction;
use crate::lang::penrose::logic::{BlockId, LoopId, Loops, Visit};
use crate::picture::common::highlight::Selector;
use crate::picture::common::labeling::Anchor;
use crate::picture::penrose::counts::abbreviated;
use crate::picture::penrose::logic::flowline::Flowline;
use crate::picture::penrose::logic::signs::Look;
use crate::picture::penrose::logic::{Analysis, glyphs};
use crate::picture::penrose::markers::Badge;
use crate::scene::{Point, Role};
use crate::source::words::counted;

/// A statement with fewer legs than `FAIR_SHARE` takes some from its neighbours. The label of an arm may lie
/// on the arm's first `START_OF_ARM` legs.
const FAIR_SHARE: usize = 3;
const START_OF_ARM: usize = 3;
/// How many legs before its fork the label of a test may be.
const BEFORE_FORK: usize = 7;

pub struct WantedLabel {
    pub forms: Vec<Form>,
    /// The points that the label may be attached to, cheapest first.
    pub anchors: Vec<Anchor>,
    /// The legs that the label belongs to and may cover, sorted.
    pub own: Vec<usize>,
    /// Further legs that the label belongs to but may not cover, sorted.
    pub kin: Vec<usize>,
    pub paint: Paint,
    /// Whether the label is highlighted.
    pub is_picked: bool,
    /// The label's full text, for a tooltip or a footnote.
    pub words: String,
    /// The plate that marks the label's footnote, if the label can have one.
    pub mark: Option<Plate>,
    /// The text that is shown in place of counts and values until an animation has ended.
    pub meanwhile: Option<Vec<String>>,
}

struct Labeller<'a> {
    analysis: &'a Analysis<'a>,
    script: &'a Script,
    tracks: Tracks<'a>,
    labels: Vec<WantedLabel>,
}

pub fn wanted(
    analysis: &Analysis,
    script: &Script,
    flowline: &Flowline,
    histories: &[History],
) -> Vec<WantedLabel> {
    let tracks = Tracks { analysis, flowline };
    let mut labeller = Labeller { analysis, script, tracks, labels: Vec::new() };
    let mut by_track: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, sentence) in script.sentences.iter().enumerate() {
        let arm = if let Place::Arm(way) = sentence.place { Some(way) } else { None };
        by_track.entry((sentence.block, arm)).or_default().push(index);
    }
    for (id, block) in analysis.logic.blocks.iter().enumerate() {
        if block.is_fork() {
            (0..2).for_each(|way| labeller.arm(id, way));
        }
    }
    for ((block, arm), sentences) in by_track {
        labeller.sentences(block, arm, sentences);
    }
    (0..analysis.logic.loops.len()).for_each(|id| labeller.head(id, histories.get(id)));
    labeller.start_and_ends();
    labeller.labels
}

impl WantedLabel {
    /// Whether the picture needs this label. The start and the end can be recognised without their labels.
    pub fn is_needed(&self) -> bool {
        self.forms[0].plate.kind != Kind::Pill(Look::Remark)
    }
}

impl Labeller<'_> {
    /// Divides the legs of a block or an arm among its sentences, in order, and adds a label for each.
    fn sentences(&mut self, block: BlockId, arm: Option<usize>, mut sentences: Vec<usize>) {
        let all = &self.script.sentences;
        sentences.sort_by_key(|index| matches!(all[*index].place, Place::Fork { .. }));
        let (legs, reached) = match arm {
            Some(way) => (self.tracks.track_of_arm(block, way), Vec::new()),
            None => self.tracks.track(block),
        };
        let legs_to = |visit: usize| reached.get(visit).copied();
        let share = (legs.len() / sentences.len()).min(FAIR_SHARE);
        let mut start = 0;
        for (position, &index) in sentences.iter().enumerate() {
            let visits = &all[index].visits;
            let later = sentences.len() - 1 - position;
            let first = legs_to(visits.start).unwrap_or(0);
            let last = legs_to(visits.end.saturating_sub(1)).unwrap_or(0);
            // The glyphs between two statements, such as those of a store, belong to the earlier statement.
            let next =
                sentences.get(position + 1).and_then(|next| legs_to(all[*next].visits.start));
            let wanted_end = next.map_or(last, |next| last.max(next.saturating_sub(1)));
            let end = if later == 0 { legs.len() } else { wanted_end };
            let end = end.clamp(start + share, legs.len() - later * share);
            let range = if share == 0 { 0..legs.len() } else { start..end };
            let own = &legs[range.clone()];
            let anchors = match all[index].place {
                Place::Fork { .. } => {
                    let near_fork = &own[own.len().saturating_sub(BEFORE_FORK)..];
                    self.tracks.anchors(near_fork, near_fork.len() as f64, 0.35)
                }
                _ => {
                    let middle =
                        ((first + last) as f64 / 2.0).clamp(range.start as f64, range.end as f64);
                    self.tracks.anchors(own, middle - range.start as f64, 0.025)
                }
            };
            self.sentence(index, own.to_vec(), anchors);
            start = end;
        }
    }

    fn sentence(&mut self, index: usize, own: Vec<usize>, mut anchors: Vec<Anchor>) {
        let analysis = self.analysis;
        let sentence = &self.script.sentences[index];
        let block = sentence.block;
        let glyphs = self.script.glyphs_of(sentence);
        let mut kin = Vec::new();
        let mut paint = Paint {
            hue: analysis.hue(analysis.logic.loops.around(block)),
            ran: analysis.ran(block),
        };
        let (kind, words) = match sentence.place {
            Place::Fork { .. } => {
                let fork = analysis.logic.blocks[block].visits.last();
                anchors
                    .extend(fork.map(|fork| Anchor { at: analysis.centre(fork.glyph), cost: 0.0 }));
                // A test with fewer than two legs of its own also belongs to the legs that enter and leave
                // its block.
                kin.extend(self.tracks.legs_at(block).into_iter().filter(|_| own.len() < 2));
                (Kind::Test, format!("{}?", sentence.text))
            }
            Place::Arm(way) => {
                paint.ran = analysis.tally.as_ref().is_none_or(|tally| tally.ways[block][way] > 0);
                (Kind::Statement, sentence.text.clone())
            }
            Place::Within => (Kind::Statement, sentence.text.clone()),
        };
        if anchors.is_empty() {
            anchors.extend(glyphs.last().map(|at| Anchor { at: analysis.centre(*at), cost: 0.0 }));
            kin.extend(self.tracks.legs_at(block));
        }
        let mark = Plate::new(kind, &(index + 1).to_string(), Vec::new());
        self.add(WantedLabel {
            forms: self.forms(forms::of_statement(&mark, &words)),
            anchors,
            own,
            kin,
            paint,
            is_picked: self.is_picked(glyphs),
            words,
            mark: Some(mark),
            meanwhile: None,
        });
    }

    fn arm(&mut self, block: BlockId, way: usize) {
        let analysis = self.analysis;
        let test = self.script.tests.get(&block).map(|test| self.script.sentences[*test].place);
        let is_yes = test.map_or(way == 0, |place| place == Place::Fork { yes: way });
        let (word, look) = if is_yes { ("yes", Look::Yes) } else { ("no", Look::No) };
        let count = analysis.tally.as_ref().map(|tally| tally.ways[block][way]);
        let times = count.map(|count| format!("{}×", abbreviated(count)));
        let lines = Vec::from_iter([word.to_owned()].into_iter().chain(times));
        let words = lines.join(" ");
        let pill = |lines, cost| Wording::whole(Plate::new(Kind::Pill(look), "", lines), cost);
        let mut wordings = vec![pill(vec![words.clone()], 0.0)];
        wordings.extend(count.map(|_| pill(lines, 0.4)));
        let mut own = self.tracks.track_of_arm(block, way);
        own.truncate(START_OF_ARM);
        let fork = analysis.logic.blocks[block].visits.last().map(|visit| visit.glyph);
        self.add(WantedLabel {
            forms: self.forms(wordings),
            anchors: self.tracks.anchors(&own, 0.0, 0.7),
            own,
            kin: Vec::new(),
            paint: Paint { hue: Role::Ink, ran: count != Some(0) },
            is_picked: self.is_picked(fork),
            words,
            mark: None,
            meanwhile: Some(vec![word.to_owned()]),
        });
    }

    /// How many times the loop's body was started.
    fn rounds(&self, id: LoopId) -> Option<u64> {
        let tally = self.analysis.tally.as_ref()?;
        Some(match self.script.loop_tests.get(&id) {
            Some((block, way)) => tally.ways[*block][*way],
            None => tally.blocks[self.analysis.logic.loops[id].head],
        })
    }

    fn head(&mut self, id: LoopId, history: Option<&History>) {
        let analysis = self.analysis;
        let loops = &analysis.logic.loops;
        let head = loops[id].head;
        let Some(glyph) = analysis.meeting(head) else { return };
        let name = format!("loop {}", loops.name(id));
        let rounds = self.rounds(id).map(|rounds| counted(rounds, "round"));
        let heading = Vec::from_iter([name.clone()].into_iter().chain(rounds));
        let rows = history.map(History::rows).unwrap_or_default();
        let AroundHead { way_back, others, mut anchors } = self.tracks.around_head(head);
        anchors.push(Anchor { at: analysis.centre(glyph), cost: 0.0 });
        let names = history.into_iter().flat_map(History::names).map(|name| format!("{name}: …"));
        let lines = rows.iter().map(|row| row.join(" "));
        self.add(WantedLabel {
            forms: self.forms(forms::of_head(&heading, &rows)),
            anchors,
            own: way_back,
            kin: others,
            paint: Paint { hue: analysis.hues[id], ran: analysis.ran(head) },
            is_picked: self.is_picked([glyph])
                || history.is_some_and(|it| self.has_picked_variable(it)),
            words: Vec::from_iter([heading.join(": ")].into_iter().chain(lines)).join("\n"),
            mark: Some(Plate::new(Kind::Statement, &Loops::letter(id), Vec::new())),
            meanwhile: Some([name].into_iter().chain(names).collect()),
        });
    }

    fn start_and_ends(&mut self) {
        let analysis = self.analysis;
        let badges = glyphs::badges(analysis);
        self.remark("start", badges[0].1);
        // An animation does not give away how the run ends.
        let ending = badges.get(1).filter(|_| analysis.stage.clock.timeline.is_none());
        if let Some((badge, at)) = ending.filter(|(badge, _)| !matches!(badge, Badge::Halted)) {
            self.remark(badge.name(), *at);
        }
        // Label the halt that has no statement. Every other halt is already shown as `halt()`.
        let halts =
            analysis.logic.blocks.iter().enumerate().filter(|(_, block)| block.ways.is_empty());
        let said = FxHashSet::from_iter(
            self.script.sentences.iter().filter(|it| it.text == "halt()").map(|it| it.block),
        );
        let mut silent =
            halts.filter(|(id, block)| !said.contains(id) && !block.sources.is_empty());
        let program = analysis.stage.program;
        let is_halt = |last: &&Visit| program.instruction(last.glyph) == Instruction::Halt;
        if let Some(last) = silent.find_map(|(_, block)| block.visits.last().filter(is_halt)) {
            self.remark("end", analysis.centre(last.glyph));
        }
    }

    fn remark(&mut self, words: &str, at: Point) {
        let plate = Plate::new(Kind::Pill(Look::Remark), "", vec![words.into()]);
        let mut forms = self.forms(vec![Wording::whole(plate, 0.0)]);
        forms.truncate(3);
        self.add(WantedLabel {
            forms,
            anchors: vec![Anchor { at, cost: 0.0 }],
            own: Vec::new(),
            kin: self.tracks.legs_near(at),
            paint: Paint { hue: Role::Muted, ran: true },
            is_picked: false,
            words: words.into(),
            mark: None,
            meanwhile: None,
        });
    }

    fn is_picked(&self, glyphs: impl IntoIterator<Item = usize>) -> bool {
        glyphs.into_iter().any(|glyph| self.analysis.stage.focus.hue(glyph).is_some())
    }

    fn has_picked_variable(&self, history: &History) -> bool {
        self.analysis.stage.request.options.highlights.iter().any(|highlight| {
            matches!(&highlight.selector, Selector::Name(name) if history.names().any(|own| is_called(own, name)))
        })
    }

    fn forms(&self, wordings: Vec<Wording>) -> Vec<Form> {
        forms::in_every_size(wordings, self.analysis.stage.program.glyphs.len())
    }

    fn add(&mut self, mut label: WantedLabel) {
        label.anchors.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        label.own.sort_unstable();
        label.kin.sort_unstable();
        self.labels.push(label);
    }
}
