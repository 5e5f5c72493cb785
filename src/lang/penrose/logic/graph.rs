//! The control-flow graph: every way that a glyph can be run, gathered into blocks.

use crate::lang::penrose::knowledge::{Knowledge, Top};
use crate::lang::penrose::{Exit, Instruction, Link, Program, Reading};
use crate::tiling::Side;

pub type BlockId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Duty {
    /// Only leads the path: a turn, a `^` or `v` that cannot choose, or the constant that steers it.
    Plumbing,
    Work,
    Fork,
}

/// One way of running a glyph. A glyph that two paths cross has a visit for each.
#[derive(Clone, Copy)]
pub struct Visit {
    pub glyph: usize,
    /// On arrival.
    pub heading: Side,
    pub reading: Reading,
    pub duty: Duty,
    /// For a fork, the way out when true.
    pub exit: Exit,
}

#[derive(Clone, Copy)]
pub struct Successor {
    pub exit: Exit,
    /// `None` if it runs off into the empty plane.
    pub to: Option<BlockId>,
}

/// Visits that always run one after the other.
#[derive(Default)]
pub struct Block {
    pub visits: Vec<Visit>,
    /// None after a halt. After a fork, the one for true and the one for false.
    pub ways: Vec<Successor>,
    /// Each block that leads here, with the index of its way.
    pub sources: Vec<(BlockId, usize)>,
    /// Where the search that found it entered and left, which shows its ancestors in that search.
    pub(super) searched: std::ops::Range<usize>,
}

impl Block {
    /// The first block has no visits, and has a way to each function without being a fork.
    pub fn is_fork(&self) -> bool {
        self.ways.len() == 2 && !self.visits.is_empty()
    }

    pub fn has_work(&self) -> bool {
        self.visits.iter().any(|visit| visit.duty != Duty::Plumbing)
    }
}

/// A glyph with a heading, and what is known on arriving there.
struct Node {
    link: Link,
    known: Knowledge,
    /// These lead to nodes, and not yet to blocks.
    ways: [Option<Successor>; 2],
    sources: u32,
    /// The last node before this one with the same glyph and heading.
    twin: Option<u32>,
}

pub fn blocks(program: &Program) -> Vec<Block> {
    let (start, nodes) = explore(program);
    // By node: the block that it starts.
    let mut started = vec![None; nodes.len()];
    let mut blocks = vec![Block { ways: vec![start], ..Block::default() }];
    let mut done = 0;
    while done < blocks.len() {
        for way in 0..blocks[done].ways.len() {
            let Some(node) = blocks[done].ways[way].to else { continue };
            let to = *started[node].get_or_insert_with(|| {
                blocks.push(gather(program, &nodes, node));
                blocks.len() - 1
            });
            blocks[done].ways[way].to = Some(to);
        }
        done += 1;
    }
    in_reverse_postorder(blocks)
}

/// Blocks that the first does not lead to come last, and become plumbing that leads nowhere.
pub fn in_reverse_postorder(mut blocks: Vec<Block>) -> Vec<Block> {
    let mut is_found = vec![false; blocks.len()];
    let mut found = 1;
    // A depth-first search: each block on the path, with how many of its ways are still to be taken.
    let mut path = vec![(0, blocks[0].ways.len())];
    let mut finished = Vec::new();
    // False arms are searched first, so that true arms come first in the order that results.
    while let Some((from, unseen)) = path.pop() {
        let Some(way) = usize::checked_sub(unseen, 1) else {
            blocks[from].searched.end = found;
            finished.push(from);
            continue;
        };
        path.push((from, way));
        if let Some(to) = blocks[from].ways[way].to.filter(|to| !is_found[*to]) {
            is_found[to] = true;
            blocks[to].searched.start = found;
            found += 1;
            path.push((to, blocks[to].ways.len()));
        }
    }
    let mut order = Vec::from_iter(finished.into_iter().rev());
    for (id, block) in blocks.iter_mut().enumerate().skip(1).filter(|(id, _)| !is_found[*id]) {
        block.ways.clear();
        block.visits.iter_mut().for_each(|visit| visit.duty = Duty::Plumbing);
        order.push(id);
    }
    renumbered(blocks, order)
}

fn explore(program: &Program) -> (Successor, Vec<Node>) {
    let mut nodes = Vec::<Node>::with_capacity(program.glyphs.len());
    // By glyph and heading. There are only a few states of knowledge, so the chains of twins are short.
    let mut latest = vec![None; program.exits().len()];
    let mut follow = |exit, known: Knowledge, nodes: &mut Vec<Node>| {
        let to = program.link(exit).map(|link| {
            let known = what_matters(known.on_arrival(link), program.instruction(link.glyph()));
            let latest = &mut latest[Exit::new(link.glyph(), link.heading).index()];
            let twins = std::iter::successors(*latest, |twin: &u32| nodes[*twin as usize].twin);
            let mut twins = twins.map(|twin| twin as usize);
            let found = twins.find(|twin| nodes[*twin].known.index() == known.index());
            let number = found.unwrap_or_else(|| {
                let twin = latest.replace(nodes.len() as u32);
                nodes.push(Node { link, known, ways: [None; 2], sources: 0, twin });
                nodes.len() - 1
            });
            nodes[number].sources += 1;
            number
        });
        Successor { exit, to }
    };
    let start = follow(Exit::START, Knowledge::NONE, &mut nodes);
    let mut done = 0;
    while let Some(&Node { link, known, .. }) = nodes.get(done) {
        let (next, sides) = known.after(program, link);
        nodes[done].ways =
            sides.map(|side| Some(follow(Exit::new(link.glyph(), side?), next, &mut nodes)));
        done += 1;
    }
    (start, nodes)
}

/// Paths that differ only in a constant are one path, unless it is about to steer them.
fn what_matters(known: Knowledge, instruction: Instruction) -> Knowledge {
    use Instruction::*;
    match instruction {
        Space | Unknown | Turn(_) | Branch(_) | Duplicate => known,
        _ => Knowledge { top: Top::Unknown, ..known },
    }
}

fn gather(program: &Program, nodes: &[Node], first: usize) -> Block {
    let mut visits = Vec::<Visit>::new();
    let mut node = &nodes[first];
    loop {
        let glyph = node.link.glyph();
        let heading = node.link.heading;
        let reading = node.known.reading;
        let duty = match program.instruction(glyph) {
            _ if reading != Reading::Code => Duty::Work,
            Instruction::Space | Instruction::Unknown | Instruction::Turn(_) => Duty::Plumbing,
            Instruction::Branch(_) if node.ways[1].is_some() => Duty::Fork,
            Instruction::Branch(_) => retire_steering(program, &mut visits),
            _ => Duty::Work,
        };
        let exit = node.ways[0].map_or(Exit::new(glyph, heading), |way| way.exit);
        visits.push(Visit { glyph, heading, reading, duty, exit });
        match node.ways {
            [Some(Successor { to: Some(next), .. }), None] if nodes[next].sources == 1 => {
                node = &nodes[next];
            }
            ways => {
                return Block {
                    visits,
                    ways: ways.into_iter().flatten().collect(),
                    ..Block::default()
                };
            }
        }
    }
}

/// Makes plumbing of what pushed the constant that a `^` or `v` pops, and gives the duty of that
/// turn. Where there is no such glyph, the turn has a value to drop, which is work.
fn retire_steering(program: &Program, visits: &mut [Visit]) -> Duty {
    let last = visits.iter_mut().rfind(|visit| visit.duty == Duty::Work);
    match last.map(|visit| (program.instruction(visit.glyph), visit)) {
        Some((Instruction::Push(_) | Instruction::Duplicate, visit)) => {
            visit.duty = Duty::Plumbing;
            Duty::Plumbing
        }
        _ => Duty::Work,
    }
}

fn renumbered(mut blocks: Vec<Block>, order: Vec<BlockId>) -> Vec<Block> {
    let mut numbers = vec![0; blocks.len()];
    order.iter().enumerate().for_each(|(number, block)| numbers[*block] = number);
    let mut ordered: Vec<_> =
        order.iter().map(|block| std::mem::take(&mut blocks[*block])).collect();
    for way in ordered.iter_mut().flat_map(|block| &mut block.ways) {
        way.to = way.to.map(|to| numbers[to]);
    }
    find_sources(&mut ordered);
    ordered
}

pub fn find_sources(blocks: &mut [Block]) {
    blocks.iter_mut().for_each(|block| block.sources.clear());
    for from in 0..blocks.len() {
        for way in 0..blocks[from].ways.len() {
            if let Some(to) = blocks[from].ways[way].to {
                blocks[to].sources.push((from, way));
            }
        }
    }
}
