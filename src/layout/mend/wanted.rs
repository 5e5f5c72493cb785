//! A plan as a circuit, with its strings cut where an earlier layout cut them.

use super::align;
use super::earlier::Earlier;
use super::fabric::Fabric;
use crate::lang::penrose::Glyph;
use crate::layout::board::Board;
use crate::layout::circuit::{Circuit, LinkId, Part, StopId};
use crate::layout::ids::IdVec;
use crate::layout::plan::{Plan, Port, Task, Text, can_end_a_line};
use crate::source::Span;
use crate::tiling::Side;

/// New text is cut after this many characters, so that it can wind between what is there.
const NEW_PIECE: usize = 4;

/// Where a stop came from.
#[derive(Clone, Copy, Default)]
struct Origin {
    span: Span,
    used_in: Option<u32>,
    /// For a character of a string: its number among all of them.
    letter: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Cut {
    starts_piece: bool,
    /// Whether a piece of one character keeps its two quotes.
    avoids_backquote: bool,
}

#[derive(Default)]
pub struct Wanted {
    pub circuit: Circuit,
    origins: IdVec<StopId, Origin>,
    /// The loose end of the path that is being added to.
    head: Option<LinkId>,
    letters: usize,
}

/// A character of a string, with the quote that opened it.
struct Letter {
    stop: StopId,
    character: char,
    opener: char,
}

/// In reading order.
fn letters(circuit: &Circuit) -> Vec<Letter> {
    let mut opener = ' ';
    let letter = |stop: StopId| match circuit.parts[stop] {
        Part::Quoted(character) => Some(Letter { stop, character, opener }),
        Part::Glyph(character) => {
            opener = character;
            None
        }
        _ => None,
    };
    circuit.reading_order().into_iter().filter_map(letter).collect()
}

impl Wanted {
    pub fn cut_like(plan: &Plan, earlier: &Earlier, cuts_at_edits: bool) -> Self {
        let uncut = Self::of(plan, &[]);
        let old = letters(&earlier.circuit);
        let new = letters(&uncut.circuit);
        // A letter of an array never stands for one that is pushed alone.
        let key = |letter: &Letter| (letter.character, letter.opener == '\'');
        let old_text = Vec::from_iter(old.iter().map(key));
        let new_text = Vec::from_iter(new.iter().map(key));
        let starts_piece = |Letter { stop, .. }: &Letter| {
            earlier.circuit.inputs[*stop][0]
                .is_some_and(|link| !earlier.circuit.parts[link.source()].is_glued())
        };
        let mut cuts = vec![Cut::default(); uncut.letters];
        let mut next_old = 0;
        let mut new_run = 0;
        for (Letter { stop, .. }, pair) in
            new.iter().zip(align::items(&old_text, &new_text, |_, _| true))
        {
            let follows_new_text = new_run > 0;
            // An edge is where old text gives way to new, or new to old.
            let is_edge = cuts_at_edits && pair.is_some() == follows_new_text;
            let mut cut = Cut {
                starts_piece: is_edge || new_run % NEW_PIECE == NEW_PIECE - 1,
                avoids_backquote: false,
            };
            new_run = if pair.is_some() { 0 } else { new_run + 1 };
            if let Some(index) = pair {
                cut.starts_piece |= old[next_old..=index].iter().any(starts_piece);
                cut.avoids_backquote = old[index].opener == '"';
                next_old = index + 1;
            }
            if let Some(letter) = uncut.origins[*stop].letter {
                cuts[letter] = cut;
            }
        }
        if cuts.is_empty() { uncut } else { Self::of(plan, &cuts) }
    }

    fn of(plan: &Plan, cuts: &[Cut]) -> Self {
        let mut wanted = Self::default();
        let mut ports = IdVec::<Port, Option<LinkId>>::with_defaults(plan.ports());
        wanted.add(Part::Start, Origin::default());
        for action in &plan.actions {
            let origin = Origin { span: action.span, used_in: action.used_in, letter: None };
            match action.task {
                Task::Put(glyph) => drop(wanted.add(Part::Glyph(glyph), origin)),
                Task::Flag(..) => drop(wanted.add(Part::Flag, origin)),
                Task::Text { text, from: 0 } => wanted.text(&plan.texts[text], cuts, origin),
                Task::Text { .. } | Task::Nothing => {}
                Task::Fork(port) => ports[port] = Some(wanted.add(Part::Fork, origin).when_false()),
                Task::OpenLoop(port) => {
                    ports[port] = Some(wanted.add(Part::Merge, origin).onward())
                }
                Task::CloseLoop(port) => {
                    if let Some(top) = ports[port] {
                        wanted.circuit.connect(wanted.head.take(), top.source());
                    }
                }
                Task::Park(port) => ports[port] = wanted.head.take(),
                Task::Resume(port) => wanted.head = ports[port],
                Task::Merge(port) => {
                    let merge = wanted.add(Part::Merge, origin);
                    wanted.circuit.connect(ports[port], merge);
                }
            }
        }
        wanted
    }

    fn add(&mut self, part: Part, origin: Origin) -> StopId {
        let stop = self.circuit.add(part, self.head);
        self.origins.push(origin);
        self.head = (part != Part::Glyph(';')).then_some(stop.onward());
        stop
    }

    fn text(&mut self, text: &Text, cuts: &[Cut], origin: Origin) {
        let first = self.letters;
        let mut rest = &text.characters[..];
        let cut = |letter: usize| cuts.get(letter).copied().unwrap_or_default();
        loop {
            let from = self.letters;
            let length = (1..rest.len())
                .find(|offset| cut(from + offset).starts_piece)
                .unwrap_or(rest.len());
            let piece = &rest[..length];
            rest = &rest[length..];
            let quote = match piece {
                _ if text.as_array => '\'',
                [('"', _)] => '`',
                [(only, _)] if can_end_a_line(*only) && !cut(from).avoids_backquote => '`',
                _ => '"',
            };
            self.add(Part::Glyph(quote), origin);
            for &(character, span) in piece {
                self.add(
                    Part::Quoted(character),
                    Origin { span, letter: Some(self.letters), ..origin },
                );
                self.letters += 1;
            }
            if quote != '`' {
                self.add(Part::Closer(quote), origin);
            }
            if text.as_array && from > first {
                self.add(Part::Glyph('+'), origin);
            }
            if rest.is_empty() {
                return;
            }
        }
    }

    /// The glyphs of a finished fabric, in the order of the plan.
    pub fn glyphs(&self, fabric: &Fabric, board: &Board) -> Vec<(Glyph, Side)> {
        let mut glyphs = Vec::new();
        for stop in self.circuit.stops_after_start() {
            let Origin { span, used_in, .. } = self.origins[stop];
            let part = self.circuit.parts[stop];
            let input = self.circuit.inputs[stop][0];
            let turns = |link: Option<LinkId>| {
                let passes = link
                    .and_then(|link| fabric.wire(link))
                    .into_iter()
                    .flat_map(|wire| &wire.passes);
                passes.filter_map(|pass| Some((pass.way, pass.turn?)))
            };
            let own = fabric.spot(stop).map(|spot| match part {
                Part::Flag if fabric.is_turned_at_its_merge(stop.onward()) => (spot.way, '1'),
                _ => (
                    input.and_then(|link| fabric.wire(link)).map_or(spot.way, |wire| wire.to),
                    spot.character(part),
                ),
            });
            // The turns on the way into a merge are listed after their flags.
            let before = turns(input.filter(|_| part != Part::Merge));
            let after = turns((part == Part::Flag).then_some(stop.onward()));
            glyphs.extend(before.chain(own).chain(after).map(|(way, character)| {
                (Glyph { tile: board.tile(way.cell), character, span, used_in }, way.heading)
            }));
        }
        glyphs
    }
}
