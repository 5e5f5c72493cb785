//! What can be highlighted: the glyphs, then the stretch from each exit, then any blank tiles named.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use super::chart::Chart;
use super::logic::values::Script;
use super::observe::with_machine;
use super::stretch::{Stretch, part_of_exit};
use crate::lang::penrose::functions::Station;
use crate::lang::penrose::logic::{Logic, LoopId, Loops};
use crate::lang::penrose::{Exit, Part, Program, Reach};
use crate::picture::common::focus::{Highlightable, there_are};
use crate::picture::common::highlight::Selector;
use crate::picture::{Request, View};
use crate::scene::Point;
use crate::source::Problem;
use crate::tiling::Tile;

/// What the number of a part stands for.
enum Numbered {
    Glyph(usize),
    Stretch,
    /// An index into the tiles that highlights name.
    NamedTile(usize),
}

pub struct PenroseParts<'a> {
    pub program: &'a Program,
    pub request: &'a Request<'a>,
    pub reach: &'a Reach,
    pub steps: u64,
    pub script: Option<&'a Script>,
}

/// The views that show statements give the loop of `@len` no letter, so they have a `logic` of their own.
pub fn loop_named(logic: &Logic, letter: &str) -> Result<LoopId, Problem> {
    let ids = 0..logic.loops.len();
    let refuse = || {
        Problem::invalid("there is no such loop")
            .help(there_are("loops", ids.clone().map(Loops::letter)))
    };
    ids.clone().find(|id| Loops::letter(*id) == letter).ok_or_else(refuse)
}

impl PenroseParts<'_> {
    fn first_blank(&self) -> usize {
        self.program.glyphs.len() + self.program.exits().len()
    }

    fn decode(&self, part: usize) -> Numbered {
        match part.checked_sub(self.first_blank()) {
            Some(index) => Numbered::NamedTile(index),
            None if part < self.program.glyphs.len() => Numbered::Glyph(part),
            None => Numbered::Stretch,
        }
    }

    pub fn named_tiles(&self) -> impl Iterator<Item = &Tile> {
        self.request.options.highlights.iter().filter_map(|highlight| match &highlight.selector {
            Selector::Tile(tile) => Some(tile),
            _ => None,
        })
    }

    /// Gives the outlines of a part's tiles.
    pub fn shapes<'a>(
        &'a self,
        chart: &'a Chart,
        stretches: &'a [Stretch],
    ) -> impl Fn(usize) -> Vec<Vec<Point>> {
        let by_part = LazyCell::new(|| {
            stretches
                .iter()
                .map(|stretch| (part_of_exit(self.program, stretch.exit), stretch))
                .collect::<std::collections::BTreeMap<_, _>>()
        });
        let is_page = self.request.options.view == View::Page;
        move |part| {
            let poses: Vec<_> = match self.decode(part) {
                // A page shows no tiles for its wires.
                Numbered::Glyph(glyph) if is_page && self.program.glyphs[glyph].is_plumbing => {
                    Vec::new()
                }
                Numbered::Stretch if is_page => Vec::new(),
                Numbered::Glyph(glyph) => vec![self.program.glyphs[glyph].tile.pose],
                Numbered::NamedTile(blank) => {
                    self.named_tiles().nth(blank).map(|tile| tile.pose).into_iter().collect()
                }
                Numbered::Stretch => by_part
                    .get(&part)
                    .iter()
                    .flat_map(|stretch| &stretch.blanks)
                    .map(|(pose, _)| *pose)
                    .collect(),
            };
            poses.iter().map(|pose| chart.outline(pose).corners.to_vec()).collect()
        }
    }

    fn of_loop(&self, letter: &str) -> Result<Vec<usize>, Problem> {
        let logic = match self.script {
            Some(script) => script.logic(),
            None => &Logic::of(self.program),
        };
        let id = loop_named(logic, letter)?;
        let blocks =
            logic.blocks.iter().enumerate().filter(|(block, _)| logic.loops.contains(id, *block));
        Ok(blocks.flat_map(|(_, block)| &block.visits).map(|visit| visit.glyph).collect())
    }

    /// The glyphs of the statements that set or read a variable.
    fn of_variable(&self, name: &str) -> Result<Vec<usize>, Problem> {
        let script = match self.script {
            Some(script) => script,
            None => &Script::of(self.program)?,
        };
        let glyphs = script.glyphs_using(name);
        let names =
            || BTreeSet::from_iter(script.sentences.iter().flat_map(|it| script.names_in(it)));
        let refuse =
            || Problem::invalid("there is no such variable").help(there_are("variables", names()));
        (!glyphs.is_empty()).then_some(glyphs).ok_or_else(refuse)
    }

    fn of_macro(&self, name: &str) -> Result<Vec<usize>, Problem> {
        let program = self.program;
        // Without its `@`.
        let name_at = |span| &self.program.source.slice(span)[1..];
        let glyphs: Vec<_> = (0..program.glyphs.len())
            .filter(|glyph| program.uses_behind(*glyph).any(|span| name_at(span) == name))
            .collect();
        let uses = (0..program.glyphs.len()).flat_map(|glyph| program.uses_behind(glyph));
        let used = || BTreeSet::from_iter(uses.map(|span| program.source.slice(span)));
        let refuse =
            || Problem::invalid("no glyph comes from it").help(there_are("macros in use", used()));
        (!glyphs.is_empty()).then_some(glyphs).ok_or_else(refuse)
    }

    /// The glyphs of a function's body and of its station, which a page shows under the `def`.
    fn of_function(&self, name: &str) -> Result<Vec<usize>, Problem> {
        let (origins, glyphs) = (&self.program.origins, &self.program.glyphs);
        let functions = &origins.functions.defined;
        let function_of = |node| match origins[node].part {
            Some(Part::Station(Station::Function(function))) => Some(function),
            _ => origins.function_around(node).map(|(function, _)| function),
        };
        let is_inside = |glyph: &usize| {
            glyphs[*glyph].node.and_then(function_of).is_some_and(|it| functions[it].name == name)
        };
        let inside = Vec::from_iter((0..glyphs.len()).filter(is_inside));
        let called = functions.iter().filter(|it| it.is_called).map(|it| format!("@{}", it.name));
        let refuse = || {
            Problem::invalid("no glyph comes from it").help(there_are("functions in use", called))
        };
        (!inside.is_empty()).then_some(inside).ok_or_else(refuse)
    }
}

impl Highlightable for PenroseParts<'_> {
    fn count(&self) -> usize {
        self.first_blank() + self.named_tiles().count()
    }

    fn lines(&self, part: usize) -> Vec<usize> {
        let Some(glyph) = self.program.glyphs.get(part) else { return Vec::new() };
        let spans = [glyph.span].into_iter().chain(self.program.uses_behind(part));
        spans.map(|span| self.program.source.line_number(span)).collect()
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn between(&self, before: u64, last: u64) -> Result<Vec<usize>, Problem> {
        let [earlier, later] = with_machine(self.program, self.request, 0, |mut machine, _| {
            [before, last].map(|step| {
                machine.run_until(step);
                machine.tally()
            })
        });
        let taken = self.program.exits().filter(|exit| later[exit.index()] > earlier[exit.index()]);
        Ok(taken
            .filter_map(|exit| {
                Some([self.program.link(exit)?.glyph(), part_of_exit(self.program, exit)])
            })
            .flatten()
            .collect())
    }

    fn named(&self, selector: &Selector) -> Result<Vec<usize>, Problem> {
        match selector {
            Selector::Loop(letter) => self.of_loop(letter),
            Selector::Name(name) => self.of_variable(name),
            Selector::Macro(name) => self.of_macro(name),
            Selector::Function(name) => self.of_function(name),
            _ => {
                let is_it =
                    |tile: &Tile| matches!(selector, Selector::Tile(named) if named == tile);
                let blank = || Some(self.first_blank() + self.named_tiles().position(is_it)?);
                Ok(self
                    .program
                    .glyphs
                    .iter()
                    .position(|glyph| is_it(&glyph.tile))
                    .or_else(blank)
                    .into_iter()
                    .collect())
            }
        }
    }

    fn connect(&self, picked: &mut Vec<usize>) {
        let glyphs: BTreeSet<_> = picked.iter().copied().collect();
        let joins = |exit: &Exit| {
            let ends = exit.origin().zip(self.program.link(*exit));
            self.reach.followed[exit.index()]
                && ends.is_some_and(|((from, _), link)| {
                    glyphs.contains(&from) && glyphs.contains(&link.glyph())
                })
        };
        picked.extend(
            self.program.exits().filter(joins).map(|exit| part_of_exit(self.program, exit)),
        );
    }
}
