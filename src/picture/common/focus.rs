//! Bringing the highlighted parts of a picture forward, and fading the rest.

use std::collections::{BTreeMap, BTreeSet};

use super::callout::Callouts;
use super::caption::{Caption, color_swatch};
use super::frame::Frame;
use super::highlight::{Highlight, Selector};
use super::request::Request;
use crate::scene::{Group, Item, Path, Point, Rect, Role, Stroke};
use crate::source::Problem;
use crate::source::words::{counted, shorten};

/// Furthest from the hues of the first loops come first.
const HUES: [Role; 6] =
    [Role::Pink, Role::Violet, Role::Teal, Role::Amber, Role::Green, Role::Blue];

/// What a language draws, as *parts* that are numbered from 0: glyphs, strokes or walls.
pub trait Highlightable {
    fn count(&self) -> usize;

    /// The lines of the source that a part stands for.
    fn lines(&self, part: usize) -> Vec<usize>;

    /// How many steps the run made.
    fn steps(&self) -> u64;

    /// Those that the steps after `before`, up to `last`, ran or made.
    fn between(&self, before: u64, last: u64) -> Result<Vec<usize>, Problem>;

    /// Those of a loop, a macro, a function, a variable or a tile.
    fn named(&self, selector: &Selector) -> Result<Vec<usize>, Problem> {
        let things = match selector {
            Selector::Name(_) => "names to highlight",
            Selector::Function(_) => "functions to highlight",
            _ => "loops, macros and tiles",
        };
        Err(Problem::invalid(format!("only Penrose has {things}")).help("use line: or steps:"))
    }

    /// Adds whatever only joins the parts that were picked by their place.
    fn connect(&self, _: &mut Vec<usize>) {}
}

/// One highlight, and the parts that it picks.
struct Pick<'a> {
    highlight: &'a Highlight,
    hue: Role,
    parts: Vec<usize>,
    /// Of each part, in the subject's own units.
    outlines: Vec<Vec<Point>>,
}

/// Which parts of a picture are highlighted, and in what hue.
#[derive(Default)]
pub struct Focus<'a> {
    picks: Vec<Pick<'a>>,
    /// By part: that of the last highlight that has it.
    hues: Vec<Option<Role>>,
}

impl<'a> Focus<'a> {
    pub fn new(request: &Request<'a>, parts: &dyn Highlightable) -> Result<Self, Problem> {
        let mut focus = Self::default();
        for (highlight, hue) in request.options.highlights.iter().zip(HUES.into_iter().cycle()) {
            let picked = match pick(&highlight.selector, parts) {
                // It may be there by a later moment of the strip.
                Err(_) if request.part.is_some_and(|part| request.pause() < part.last_step) => {
                    Vec::new()
                }
                picked => picked.map_err(|problem| {
                    problem.with_context(&format!("cannot highlight {}", highlight.selector))
                })?,
            };
            focus.hues.resize(parts.count(), None);
            picked.iter().for_each(|part| focus.hues[*part] = Some(hue));
            focus.picks.push(Pick { highlight, hue, parts: picked, outlines: Vec::new() });
        }
        Ok(focus)
    }

    pub fn is_empty(&self) -> bool {
        self.picks.is_empty()
    }

    pub fn hue(&self, part: usize) -> Option<Role> {
        self.hues.get(part).copied().flatten()
    }

    pub fn is_faded(&self, part: usize) -> bool {
        !self.is_empty() && self.hue(part).is_none()
    }

    /// Fades the items of a part that is not highlighted, if anything is.
    pub fn fade_unless_picked(&self, part: usize, items: &mut [Item]) {
        if self.is_faded(part) {
            items.iter_mut().for_each(Item::fade);
        }
    }

    /// Takes note of the shapes of each highlighted part, and gives the bounds of them all.
    pub fn outline(&mut self, mut shapes_of: impl FnMut(usize) -> Vec<Vec<Point>>) -> Option<Rect> {
        for pick in &mut self.picks {
            pick.outlines = pick.parts.iter().flat_map(|part| shapes_of(*part)).collect();
        }
        let mut points =
            self.picks.iter().flat_map(|pick| pick.outlines.iter().flatten().copied()).peekable();
        points.peek().is_some().then(|| Rect::around(points))
    }

    /// By line of the source: the hue of a highlighted part there.
    pub fn hues_of_lines(&self, parts: &dyn Highlightable) -> BTreeMap<usize, Role> {
        let of_pick = |pick: &Pick| {
            pick.parts
                .iter()
                .flat_map(|part| parts.lines(*part))
                .map(|line| (line, pick.hue))
                .collect::<Vec<_>>()
        };
        self.picks.iter().flat_map(of_pick).collect()
    }

    /// A line round each highlight.
    pub fn halos(&self, frame: &Frame) -> Vec<Item> {
        let width = frame.em() * if frame.is_text { 0.12 } else { 0.2 };
        let halo = |pick: &Pick| {
            let mut path = Path::default();
            for edge in pick.rim(frame) {
                path.add_line(edge);
            }
            path.stroked(Stroke::round(pick.hue, width))
        };
        self.picks.iter().filter(|pick| !pick.outlines.is_empty()).map(halo).collect()
    }

    /// Crops the picture if asked, and adds the callouts and a row of the legend.
    pub fn annotate(
        &self,
        request: &Request,
        frame: &Frame,
        items: &mut Vec<Item>,
        caption: &mut Caption,
    ) {
        if request.options.crop {
            items.retain_mut(|item| item.keep_within(frame.body.grown(frame.em())));
            let clip = Some(Path::rectangle(frame.body));
            *items = vec![Group { items: std::mem::take(items), clip, ..Group::default() }.into()];
        }
        if self.is_empty() {
            return;
        }
        let mut callouts = None;
        let mut legend = Vec::new();
        for pick in &self.picks {
            let mut name = pick.highlight.selector.to_string();
            if let Some(label) = pick.highlight.label.as_ref().filter(|_| !pick.outlines.is_empty())
            {
                let callouts = callouts.get_or_insert_with(|| Callouts::new(frame, items));
                let mut rim = pick.rim(frame);
                // A leader to the top or the bottom of a row would cross a line of text. Outlines run
                // clockwise, so the right end of a row is an edge that points straight down.
                let is_end =
                    |[from, to]: &[Point; 2]| (from.x - to.x).abs() < 0.01 && from.y < to.y;
                if frame.is_text && rim.iter().any(is_end) {
                    rim.retain(is_end);
                }
                match callouts.place(label, pick.hue, &rim) {
                    Some(callout) => items.push(callout),
                    None => name = format!("{name}: {label}"),
                }
            }
            legend.push((color_swatch(pick.hue.tinted(), pick.hue), name));
        }
        caption.legend.insert(0, legend);
    }
}

impl Pick<'_> {
    /// The edges that only one of the outlines has, in the picture.
    fn rim(&self, frame: &Frame) -> Vec<[Point; 2]> {
        let mut edges = BTreeMap::new();
        let mut seen = BTreeSet::new();
        // To a quarter of a pixel. The odd offset keeps round positions off the boundaries.
        let rounded =
            |point: Point| [point.x, point.y].map(|along| (along * 4.0 + 0.377).floor() as i64);
        for outline in &self.outlines {
            let corners: Vec<_> = outline.iter().map(|corner| frame.place(*corner)).collect();
            if !seen.insert(corners.iter().map(|corner| rounded(*corner)).collect::<Vec<_>>()) {
                continue;
            }
            let count = if corners.len() > 2 { corners.len() } else { 1 };
            for edge in (0..count).map(|from| [corners[from], corners[(from + 1) % corners.len()]])
            {
                let mut key = edge.map(rounded);
                key.sort();
                if edges.insert(key, edge).is_some() && corners.len() > 2 {
                    edges.remove(&key);
                }
            }
        }
        edges.into_values().collect()
    }
}

fn pick(selector: &Selector, parts: &dyn Highlightable) -> Result<Vec<usize>, Problem> {
    let mut picked = match selector {
        Selector::Steps(range) => {
            let picked = parts.between(
                range.start().saturating_sub(1).min(parts.steps()),
                parts.steps().min(*range.end()),
            )?;
            let help = format!("the run has {}", counted(parts.steps(), "step"));
            return (!picked.is_empty())
                .then_some(picked)
                .ok_or_else(|| Problem::invalid("nothing is drawn then").help(help));
        }
        Selector::Lines(range) => {
            let is_there = |part: &usize| {
                parts.lines(*part).iter().any(|line| range.contains(&(*line as u64)))
            };
            (0..parts.count()).filter(is_there).collect()
        }
        _ => parts.named(selector)?,
    };
    if picked.is_empty() {
        let lines: BTreeSet<_> = (0..parts.count()).flat_map(|part| parts.lines(part)).collect();
        return Err(Problem::invalid("nothing is drawn for it")
            .help(there_are("lines with something drawn", lines)));
    }
    parts.connect(&mut picked);
    Ok(picked)
}

/// The help for a highlight that matches nothing.
pub fn there_are(what: &str, names: impl IntoIterator<Item = impl ToString>) -> String {
    let names: Vec<_> = names.into_iter().take(200).map(|name| name.to_string()).collect();
    if names.is_empty() {
        format!("there are no {what}")
    } else {
        format!("the {what} are {}", shorten(&names.join(", "), 200))
    }
}
