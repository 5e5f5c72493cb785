//! A program's control-flow graph, as a list of things to do with one growing path.
//!
//! The end of that path is the *head*. Other loose ends wait as *ports*. `@if 1 @else 2 @end` is:
//!
//! ```text
//! Fork(a)  Put(1)  Flag(b)  Park(b)  Resume(a)  Put(2)  Flag(b)  Merge(b)
//! ```
//!
//! Each port is opened once, by `Fork`, `OpenLoop` or `Park`, and later closed once, by `Resume`,
//! `CloseLoop` or `Merge`. While there is no head, only `Resume` can come next.
//!
//! The ring of a program with functions is one more loop, around everything. Each station is a `Fork`, whose
//! port waits for the next station.

use std::collections::BTreeSet;

use super::ids::{IdVec, id_type};
use crate::lang::flow::{Entrance, Form, Implied, Kind, Node, Sign, Word};
use crate::lang::penrose::NodeId;
use crate::source::Span;

id_type! {
    /// A loose end that waits to be resumed or joined.
    PortId
}

id_type! {
    /// A string of the program.
    TextId
}

/// After this many actions, the head has probably left the neighbourhood of its fork.
const LONG_ARM: usize = 60;

/// With more open ports than this, their clear ribbons would fan out in all directions, and each join would
/// have to go round the whole layout. So they are lined up like the teeth of a comb, at the price of a layout
/// that is no longer round.
const CROWDED: usize = 20;

/// The most ports that pull the head towards them. The ports that are due soonest are chosen.
const MOST_PULLS: usize = 3;

/// The two paths into a merge. Each pushes a flag first: 0 to go straight through the merging
/// `^` or `v`, or 1 to be turned by it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arm {
    Earlier,
    Later,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Nothing,
    Put(char),
    Flag(PortId, Arm),
    /// The rest of a string, starting at the character `from`. It may be cut into pieces.
    Text {
        text: TextId,
        from: usize,
    },
    /// A branch on a value of the program. The head takes the true way, and the port waits on the false way.
    Fork(PortId),
    /// The merge at the top of a loop, whose port waits for the way back.
    OpenLoop(PortId),
    CloseLoop(PortId),
    /// `Park` turns the head into a port, and `Resume` turns a port into the head.
    Park(PortId),
    Resume(PortId),
    /// The head meets a parked path, and the two go on as one.
    Merge(PortId),
}

pub struct PlannedAction {
    pub task: Task,
    pub span: Span,
    pub node: NodeId,
    /// The number of loops around the action.
    pub loops: usize,
    /// The ports that the head must come back to soon, each with the number of actions left until then.
    pub pulls: Vec<(PortId, u32)>,
    /// Whether more than [`CROWDED`] ports are open.
    pub is_crowded: bool,
    /// Whether the action opens a port that stays open for more than [`LONG_ARM`] actions.
    pub opens_for_long: bool,
}

pub struct Text {
    pub as_array: bool,
    pub characters: Vec<Sign>,
}

/// Whether a character can be the last on a line of `.pen` text. White space that has no control picture
/// would be lost there.
pub fn can_end_a_line(character: char) -> bool {
    character <= ' ' || !character.is_whitespace()
}

#[derive(Default)]
pub struct Plan {
    pub actions: Vec<PlannedAction>,
    pub texts: IdVec<TextId, Text>,
    /// For each port, the action at which its path is joined to the head's path, if that ever happens.
    due: IdVec<PortId, Option<usize>>,
    pub dead_code: Vec<Span>,
}

#[derive(Default)]
struct OpenLoop {
    breaks: Option<PortId>,
    continues: Option<PortId>,
}

struct Planner<'a> {
    form: &'a Form,
    plan: Plan,
    has_head: bool,
    loops: Vec<OpenLoop>,
    /// The calls and returns so far, merged into one path, and the way on from the last station.
    to_ring: Option<PortId>,
    to_station: Option<PortId>,
}

/// The two empty actions that become a loop's flag and merge, but only if some path goes back to its top.
struct TopSlots {
    flag: usize,
    merge: usize,
}

impl Plan {
    pub fn of(form: &Form) -> Self {
        let mut planner = Planner {
            form,
            plan: Self::default(),
            has_head: true,
            loops: Vec::new(),
            to_ring: None,
            to_station: None,
        };
        match form.ring_entrance() {
            Some(entrance) => planner.ring(entrance),
            None => planner.nodes(&form.main),
        }
        if planner.has_head {
            planner.add(Task::Put(';'), form.end);
        }
        let mut plan = planner.plan;
        plan.survey_ports();
        plan.dead_code.sort();
        plan.dead_code.dedup();
        plan
    }

    pub fn ports(&self) -> usize {
        self.due.len()
    }

    /// Records for each action which ports pull on the head, whether it is crowded, and whether the port that
    /// it opens waits for long.
    fn survey_ports(&mut self) {
        let mut coming_due = BTreeSet::new();
        let mut open_ports = 0;
        let mut opened_at = IdVec::<PortId, usize>::with_defaults(self.ports());
        for index in 0..self.actions.len() {
            match self.actions[index].task {
                Task::Fork(port) | Task::OpenLoop(port) | Task::Park(port) => {
                    coming_due.extend(self.due[port].map(|due| (due, port)));
                    opened_at[port] = index;
                    open_ports += 1;
                }
                Task::CloseLoop(port) | Task::Resume(port) | Task::Merge(port) => {
                    coming_due.remove(&(self.due[port].unwrap_or(0), port));
                    self.actions[opened_at[port]].opens_for_long =
                        index - opened_at[port] > LONG_ARM;
                    open_ports -= 1;
                }
                _ => {}
            }
            let action = &mut self.actions[index];
            action.pulls = coming_due
                .iter()
                .take(MOST_PULLS)
                .map(|(due, port)| (*port, (due - index) as u32))
                .collect();
            action.is_crowded = open_ports > CROWDED;
        }
        debug_assert_eq!(open_ports, 0, "every port is resumed or joined");
    }
}

impl Planner<'_> {
    fn add(&mut self, task: Task, node: NodeId) -> usize {
        let index = self.plan.actions.len();
        match task {
            Task::Put(';') | Task::Park(_) => self.has_head = false,
            Task::CloseLoop(port) => {
                self.has_head = false;
                self.plan.due[port] = Some(index);
            }
            Task::Merge(port) => self.plan.due[port] = Some(index),
            Task::Resume(_) => self.has_head = true,
            _ => {}
        }
        self.plan.actions.push(PlannedAction {
            task,
            span: self.form.span(node),
            node,
            loops: self.loops.len(),
            pulls: Vec::new(),
            is_crowded: false,
            opens_for_long: false,
        });
        index
    }

    fn new_port(&mut self) -> PortId {
        self.plan.due.push(None)
    }

    fn nodes(&mut self, nodes: &[Node]) {
        let mut is_reported = false;
        for node in nodes.iter().filter(|node| !node.gives_names()) {
            if !self.has_head && !node.is_function() {
                if !node.is_clean_up() && !std::mem::replace(&mut is_reported, true) {
                    self.plan.dead_code.push(self.form.span(node.id));
                }
                continue;
            }
            match &node.kind {
                Kind::Function { function, entrance, body, .. } => {
                    if self.form.origins.functions.defined[*function].is_called {
                        self.function(*entrance, body);
                    }
                }
                Kind::Call { .. } if self.form.calls_are_dead() => self.put(";".chars(), node.id),
                Kind::Call { station } => self.call(node.id, *station),
                Kind::Word(word) => self.word(word, node.id),
                Kind::Macro(body, _) | Kind::BuiltIn(body, _) => self.nodes(body),
                Kind::If { then, otherwise, .. } => self.branch(then, otherwise, node.id),
                Kind::Loop { condition, body, .. } => {
                    self.repeat(condition.as_deref(), body, node.id)
                }
            }
        }
    }

    #[inline(never)]
    fn word(&mut self, word: &Word, node: NodeId) {
        match word {
            Word::Text { as_array, characters } => self.text(*as_array, characters, node),
            Word::Break => self.jump(|open| &mut open.breaks, node),
            Word::Continue => self.jump(|open| &mut open.continues, node),
            _ => self.put(self.form.glyphs(node, word), node),
        }
        if matches!(word, Word::Return | Word::Implied(Implied::EndFunction)) {
            self.jump_to_ring(node);
        }
    }

    fn put(&mut self, glyphs: impl Iterator<Item = char>, node: NodeId) {
        for glyph in glyphs {
            self.add(Task::Put(glyph), node);
        }
    }

    fn text(&mut self, as_array: bool, characters: &[Sign], node: NodeId) {
        let text = self.plan.texts.push(Text { as_array, characters: characters.to_vec() });
        // An empty array still has to be pushed.
        for from in 0..characters.len().max(as_array.into()) {
            self.add(Task::Text { text, from }, node);
        }
    }

    fn fork(&mut self, node: NodeId) -> PortId {
        let port = self.new_port();
        self.add(Task::Fork(port), node);
        port
    }

    fn park(&mut self, node: NodeId) -> Option<PortId> {
        self.has_head.then(|| {
            let port = self.new_port();
            self.add(Task::Park(port), node);
            port
        })
    }

    /// Parks the head after adding an empty action. That action becomes the path's flag if the path is later
    /// merged.
    fn park_with_slot(&mut self, node: NodeId) -> Option<(PortId, usize)> {
        let slot = self.has_head.then(|| self.add(Task::Nothing, node))?;
        Some((self.park(node)?, slot))
    }

    /// Joins the head and a parked path into one head. Either of the two may be missing.
    fn meet(&mut self, parked: Option<(PortId, usize)>, node: NodeId) {
        match parked {
            Some((port, flag_slot)) if self.has_head => {
                self.plan.actions[flag_slot].task = Task::Flag(port, Arm::Earlier);
                self.add(Task::Flag(port, Arm::Later), node);
                self.add(Task::Merge(port), node);
            }
            Some((port, _)) => drop(self.add(Task::Resume(port), node)),
            None => {}
        }
    }

    /// Runs `nodes` from `port`, and brings that path to the head.
    fn go_on_from(&mut self, port: PortId, nodes: &[Node], node: NodeId) {
        let parked = self.park_with_slot(node);
        self.add(Task::Resume(port), node);
        self.nodes(nodes);
        self.meet(parked, node);
        self.plan.due[port] = parked.and_then(|(parked, _)| self.plan.due[parked]);
    }

    /// Runs `nodes` from `port`, and brings the head back to that path. This is used after a long arm. The
    /// merge then lies near the enclosing forks, whose other arms would otherwise each have to travel far.
    fn go_back_to(&mut self, port: PortId, nodes: &[Node], node: NodeId) {
        let away = self.park(node);
        self.add(Task::Resume(port), node);
        self.nodes(nodes);
        if let Some(away) = away {
            let parked = self.park_with_slot(node);
            self.plan.due[port] = Some(self.add(Task::Resume(away), node));
            self.meet(parked, node);
        }
    }

    fn join(&mut self, waiting: Option<PortId>, node: NodeId) {
        if let Some(port) = waiting {
            self.go_on_from(port, &[], node);
        }
    }

    /// The arms of an else-if chain are merged as they come, so that they do not all wait at once.
    fn branch(&mut self, then: &[Node], mut otherwise: &[Node], mut node: NodeId) {
        let mut forked_at = self.plan.actions.len();
        let mut when_false = self.fork(node);
        self.nodes(then);
        while let Some(last) = otherwise.iter().rposition(|node| !node.gives_names())
            && let Node { id: inner, kind: Kind::If { then, otherwise: rest, .. } } =
                &otherwise[last]
        {
            let finished = self.park(node);
            self.add(Task::Resume(when_false), node);
            self.nodes(&otherwise[..last]);
            if !self.has_head {
                self.plan.dead_code.push(self.form.span(*inner));
                return self.join(finished, node);
            }
            otherwise = rest;
            node = *inner;
            forked_at = self.plan.actions.len();
            when_false = self.fork(node);
            self.nodes(then);
            self.join(finished, node);
        }
        if self.plan.actions.len() - forked_at > LONG_ARM {
            self.go_back_to(when_false, otherwise, node);
        } else {
            self.go_on_from(when_false, otherwise, node);
        }
    }

    /// Plans a `@break` or a `@continue`. Jumps to the same place are merged as they come, so a loop never
    /// has more than one port waiting for each.
    fn jump(&mut self, target: fn(&mut OpenLoop) -> &mut Option<PortId>, node: NodeId) {
        let earlier = self.loops.last_mut().and_then(|open| target(open).take());
        self.join(earlier, node);
        let parked = self.park(node);
        if let Some(open) = self.loops.last_mut() {
            *target(open) = parked;
        }
    }

    fn repeat(&mut self, condition: Option<&[Node]>, body: &[Node], node: NodeId) {
        let flag = self.add(Task::Nothing, node);
        self.loops.push(OpenLoop::default());
        let top = TopSlots { flag, merge: self.add(Task::Nothing, node) };
        self.nodes(condition.unwrap_or_default());
        let when_false = (condition.is_some() && self.has_head).then(|| self.fork(node));
        self.nodes(body);

        let continues = self.loops.last_mut().and_then(|open| open.continues.take());
        self.go_round(top, continues, node);
        let breaks = self.loops.pop().and_then(|open| open.breaks);
        self.join(when_false, node);
        self.join(breaks, node);
    }

    /// Leads the head and the `waiting` path back to the top of a loop. Either of the two may be missing.
    fn go_round(&mut self, top: TopSlots, waiting: Option<PortId>, node: NodeId) {
        self.join(waiting, node);
        if self.has_head {
            let port = self.new_port();
            self.plan.actions[top.flag].task = Task::Flag(port, Arm::Earlier);
            self.plan.actions[top.merge].task = Task::OpenLoop(port);
            self.add(Task::Flag(port, Arm::Later), node);
            self.add(Task::CloseLoop(port), node);
        }
    }
}

/// Functions.
impl Planner<'_> {
    fn ring(&mut self, entrance: Entrance) {
        let Form { main, end, .. } = self.form;
        let [flag, merge] = [(); 2].map(|_| self.add(Task::Nothing, entrance.station));
        // The start is on the ring, so it waits for the first station like the way on from any other.
        self.to_station = self.park(entrance.station);
        let (functions, rest) =
            main.split_at(main.iter().take_while(|node| node.is_function()).count());
        self.nodes(functions);
        self.enter(entrance);
        self.nodes(rest);
        // No run passes the last station, but its fork has to lead somewhere.
        let past_the_last = self.to_station.take();
        self.join(past_the_last, *end);
        self.add(Task::Put(';'), *end);
        let to_ring = self.to_ring.take();
        self.go_round(TopSlots { flag, merge }, to_ring, entrance.station);
    }

    fn station(&mut self, station: NodeId) {
        if let Some(port) = self.to_station.take() {
            self.add(Task::Resume(port), station);
        }
        self.put(self.form.spelling(station).chars(), station);
        self.to_station = Some(self.fork(station));
    }

    fn enter(&mut self, Entrance { station, enter }: Entrance) {
        self.station(station);
        self.put(self.form.spelling(enter).chars(), enter);
    }

    fn jump_to_ring(&mut self, node: NodeId) {
        let earlier = self.to_ring.take();
        self.join(earlier, node);
        self.to_ring = self.park(node);
    }

    #[inline(never)]
    fn function(&mut self, entrance: Entrance, body: &[Node]) {
        let main = self.park(entrance.enter);
        self.enter(entrance);
        self.nodes(body);
        self.join(main, entrance.enter);
    }

    #[inline(never)]
    fn call(&mut self, node: NodeId, station: NodeId) {
        self.put(self.form.spelling(node).chars(), node);
        self.jump_to_ring(node);
        self.station(station);
        self.put(self.form.landing(node).chars(), node);
    }
}
