//! Turns a plan into a circuit, and cuts its strings into pieces where an earlier layout cut them.

use super::align;
use super::earlier::Earlier;
use super::routing::Routing;
use crate::lang::penrose::{Glyph, NodeId};
use crate::layout::board::Board;
use crate::layout::circuit::{Circuit, NetId, StopId, StopKind};
use crate::layout::ids::IdVec;
use crate::layout::plan::{Plan, PortId, Task, Text, can_end_a_line};
use crate::source::Span;
use crate::tiling::Side;

/// New text is cut after this many characters, so that it can wind between the existing glyphs.
const NEW_PIECE: usize = 4;

/// Where a stop came from.
#[derive(Clone, Copy, Default)]
struct Origin {
    span: Span,
    node: Option<NodeId>,
    /// For a character of a string, its index among the characters of all strings.
    letter: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Cut {
    starts_piece: bool,
    /// Whether a piece of one character is written between two quotes rather than after a backquote.
    avoids_backquote: bool,
}

#[derive(Default)]
pub struct Wanted {
    pub circuit: Circuit,
    origins: IdVec<StopId, Origin>,
    /// The loose end of the path that is being added to.
    head: Option<NetId>,
    letters: usize,
}

/// A character of a string, with the quote that opened it.
struct Letter {
    stop: StopId,
    character: char,
    opener: char,
}

/// The characters of all strings in a circuit, in reading order.
fn letters(circuit: &Circuit) -> Vec<Letter> {
    let mut opener = ' ';
    let letter = |stop: StopId| match circuit.kinds[stop] {
        StopKind::Quoted(character) => Some(Letter { stop, character, opener }),
        StopKind::Glyph(character) => {
            opener = character;
            None
        }
        _ => None,
    };
    circuit.reading_order().into_iter().filter_map(letter).collect()
}

impl Wanted {
    /// With each string in one piece.
    pub fn uncut(plan: &Plan) -> Self {
        Self::of(plan, &[])
    }

    pub fn origin_of(&self, stop: StopId) -> (Span, Option<NodeId>) {
        (self.origins[stop].span, self.origins[stop].node)
    }

    pub fn cut_like(plan: &Plan, earlier: &Earlier, cuts_at_edits: bool) -> Self {
        let uncut = Self::uncut(plan);
        let old = letters(&earlier.circuit);
        let new = letters(&uncut.circuit);
        // A character of an array string is only equal to another character of an array string.
        let key = |letter: &Letter| (letter.character, letter.opener == '\'');
        let old_text = Vec::from_iter(old.iter().map(key));
        let new_text = Vec::from_iter(new.iter().map(key));
        let starts_piece = |Letter { stop, .. }: &Letter| {
            earlier.circuit.inputs[*stop][0]
                .is_some_and(|net| !earlier.circuit.kinds[net.source()].is_glued())
        };
        let mut cuts = vec![Cut::default(); uncut.letters];
        let mut next_old = 0;
        let mut new_run = 0;
        for (Letter { stop, .. }, pair) in
            new.iter().zip(align::items(&old_text, &new_text, |_, _| true))
        {
            let follows_new_text = new_run > 0;
            let is_old_text = pair.is_some();
            let ends_new_text = is_old_text && follows_new_text;
            let starts_new_text = !is_old_text && !follows_new_text;
            let is_edge = cuts_at_edits && (starts_new_text || ends_new_text);
            let mut cut = Cut {
                starts_piece: is_edge || new_run % NEW_PIECE == NEW_PIECE - 1,
                avoids_backquote: false,
            };
            new_run = if is_old_text { 0 } else { new_run + 1 };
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
        let mut ports = IdVec::<PortId, Option<NetId>>::with_defaults(plan.ports());
        wanted.add(StopKind::Start, Origin::default());
        for action in &plan.actions {
            let origin = Origin { span: action.span, node: Some(action.node), letter: None };
            match action.task {
                Task::Put(glyph) => drop(wanted.add(StopKind::Glyph(glyph), origin)),
                Task::Flag(..) => drop(wanted.add(StopKind::Flag, origin)),
                Task::Text { text, from: 0 } => wanted.text(&plan.texts[text], cuts, origin),
                Task::Text { .. } | Task::Nothing => {}
                Task::Fork(port) => {
                    ports[port] = Some(wanted.add(StopKind::Fork, origin).when_false())
                }
                Task::OpenLoop(port) => {
                    ports[port] = Some(wanted.add(StopKind::Merge, origin).onward())
                }
                Task::CloseLoop(port) => {
                    if let Some(top) = ports[port] {
                        wanted.circuit.connect(wanted.head.take(), top.source());
                    }
                }
                Task::Park(port) => ports[port] = wanted.head.take(),
                Task::Resume(port) => wanted.head = ports[port],
                Task::Merge(port) => {
                    let merge = wanted.add(StopKind::Merge, origin);
                    wanted.circuit.connect(ports[port], merge);
                }
            }
        }
        wanted
    }

    fn add(&mut self, kind: StopKind, origin: Origin) -> StopId {
        let stop = self.circuit.add(kind, self.head);
        self.origins.push(origin);
        self.head = (kind != StopKind::Glyph(';')).then_some(stop.onward());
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
            self.add(StopKind::Glyph(quote), origin);
            for &(character, span) in piece {
                self.add(
                    StopKind::Quoted(character),
                    Origin { span, letter: Some(self.letters), ..origin },
                );
                self.letters += 1;
            }
            if quote != '`' {
                self.add(StopKind::Closer(quote), origin);
            }
            if text.as_array && from > first {
                self.add(StopKind::Glyph('+'), origin);
            }
            if rest.is_empty() {
                return;
            }
        }
    }

    /// The glyphs of a finished routing, in the order of the plan.
    pub fn glyphs(&self, routing: &Routing, board: &Board) -> Vec<(Glyph, Side)> {
        let mut glyphs = Vec::new();
        for stop in self.circuit.stops_after_start() {
            let Origin { span, node, .. } = self.origins[stop];
            let kind = self.circuit.kinds[stop];
            let input = self.circuit.inputs[stop][0];
            let turns = |net: Option<NetId>| {
                let passes =
                    net.and_then(|net| routing.wire(net)).into_iter().flat_map(|wire| &wire.passes);
                passes.filter_map(|pass| Some((pass.ray, pass.turn?)))
            };
            let own = routing.placement(stop).map(|placement| {
                let arrival = input.and_then(|net| routing.wire(net));
                (
                    arrival.map_or(placement.ray, |wire| wire.to),
                    routing.character_of(stop, placement),
                )
            });
            // The turns on the way into a merge are listed after their flags.
            let before = turns(input.filter(|_| kind != StopKind::Merge));
            let after = turns((kind == StopKind::Flag).then_some(stop.onward()));
            glyphs.extend(before.chain(own).chain(after).map(|(ray, character)| {
                let is_turn = !kind.is_glued() && matches!(character, '<' | '>');
                let is_plumbing = is_turn || matches!(kind, StopKind::Flag | StopKind::Merge);
                (
                    Glyph { tile: board.tile(ray.cell), character, span, node, is_plumbing },
                    ray.heading,
                )
            }));
        }
        glyphs
    }
}
