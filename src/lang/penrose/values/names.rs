//! Resolves flow's names from the analysis. It finds how deep each name's place is, or why that is unknown.

use rustc_hash::FxHashMap;

use super::analysis::{Analysis, Drift, Fate};
use super::code::{Action, Code, Junction, Op, OpId};
use crate::lang::penrose::origin::{Label, NodeId, Occasion};
use crate::source::words::{counted, quoted};
use crate::source::{Help, Problem, Span};

/// The most names that can be valid at once. There is a limit because each change to the names copies them
/// all.
pub const MOST_NAMES: usize = 1024;

#[derive(Default)]
pub struct ResolvedNames {
    /// For each `$a` and `->a`, how far below the top its place is. For `->a` this is measured after its pop.
    pub depths: FxHashMap<NodeId, usize>,
    pub labels: FxHashMap<NodeId, Vec<Label>>,
    /// Each `$a` and `->a` of a function that stands for a name of the main program.
    pub shared: Vec<OpId>,
}

/// Finds the depth of every name that is used. An error is returned with the node that it is about.
/// `is_shared` says whether a node can use a name of the main program.
pub fn resolve_names(
    code: &Code,
    analysis: &Analysis,
    is_shared: impl Fn(NodeId, &str) -> bool,
) -> Result<ResolvedNames, (Problem, Option<NodeId>)> {
    let ResolvedNames { mut depths, mut labels, mut shared } = ResolvedNames::default();
    let mut label = |op: &Op, name: &str, depth, occasion| {
        if let Some(node) = op.node {
            labels.entry(node).or_default().push(Label { name: name.into(), depth, occasion });
        }
    };
    // Consecutive `|a|` words all label the same next operation, so it is looked up only once.
    let mut after_names = None;
    for id in analysis.ops() {
        let op = code.op(id);
        let state = analysis.before(id);
        let refuse = |problem: Problem| (problem.at(op.span), op.node);
        let depth_of = |name| {
            state.depth_of_name(name).ok_or_else(|| refuse(missing(code, analysis, id, name)))
        };
        match &op.action {
            Action::Name { names, .. } => {
                if let Some(height) = state.height.exact().filter(|height| *height < names.len()) {
                    return Err(refuse(too_few(names.len(), height)));
                }
                if state.names.len() + names.len() > MOST_NAMES {
                    return Err(refuse(Problem::limit(
                        "more names hold here than the limit of 1,024",
                    )));
                }
                let previous = code.blocks[id.block].ops[..id.index].last();
                if !previous.is_some_and(|op| matches!(op.action, Action::Name { .. })) {
                    after_names = next_to_run(code, id);
                }
                if let Some(next) = after_names {
                    for (depth, name) in names.iter().rev().enumerate() {
                        label(next, name, depth, Occasion::Named);
                    }
                }
            }
            Action::Load(name) | Action::Store(name)
                if state.binding_of(name).is_none()
                    && state.height.exact().is_some()
                    && op.node.is_some_and(|node| is_shared(node, name)) =>
            {
                shared.push(id)
            }
            Action::Load(name) => {
                let depth = depth_of(name)?;
                depths.extend(op.node.map(|node| (node, depth)));
                label(op, name, depth, Occasion::Loaded);
            }
            Action::Store(name) => {
                let depth =
                    depth_of(name)?.checked_sub(1).ok_or_else(|| refuse(stores_itself(name)))?;
                depths.extend(op.node.map(|node| (node, depth)));
                label(op, name, 0, Occasion::Stored);
            }
            _ => {}
        }
    }
    Ok(ResolvedNames { depths, labels, shared })
}

/// The first operation after this one that takes a tile, unless some names end before it.
fn next_to_run(code: &Code, after: OpId) -> Option<&Op> {
    let block = &code.blocks[after.block];
    // A name that is given just before a loop is attached to the first operation of the loop's head.
    let following = match block.ways[..] {
        [Some(next)] if next > after.block => &code.blocks[next].ops[..],
        _ => &[],
    };
    let mut later = block.ops[after.index..].iter().chain(following);
    later.find(|op| !matches!(op.action, Action::Name { .. })).filter(|op| op.action.runs())
}

fn too_few(names: usize, height: usize) -> Problem {
    let names = counted(names as u64, "place");
    let values = if height == 0 {
        "is empty".into()
    } else {
        format!("has only {}", counted(height as u64, "value"))
    };
    Problem::invalid(format!("this names {names}, and the stack {values}"))
        .help("a name does not make a place: push its first value, as in `0 |sum|`")
}

fn stores_itself(name: &str) -> Problem {
    Problem::invalid(format!(
        "this pops the place of {} itself, so the name ends here",
        quoted(name)
    ))
    .help("push the new value first; a name on top is also changed in place, as by `1+`")
}

fn missing(code: &Code, analysis: &Analysis, at: OpId, name: &str) -> Problem {
    // What became of another function's name, or of the main program's, is beside the point.
    let is_entered = |block: &usize| {
        matches!(code.blocks[*block].ops[..], [Op { action: Action::Enter(_), .. }, ..])
    };
    let first = (0..=at.block).rfind(is_entered).unwrap_or(0);
    let earlier = analysis.blocks[first..at.block].iter().flat_map(|block| &block.fates);
    let here = analysis.blocks[at.block].fates.iter().filter(|(index, ..)| *index <= at.index);
    let last = earlier.chain(here).rfind(|(_, own, _)| **own == *name);
    let ended = |how: &str, op: OpId| {
        Problem::invalid(format!("the name {} has ended", quoted(name)))
            .note(format!("it ended {how}"), code.op(op).span)
    };
    match last.map(|(.., fate)| *fate) {
        Some(Fate::OutOfScope(op)) => ended("with the block or macro that starts here", op)
            .help("a name holds in the block or macro that gives it: name the place again, or before the block"),
        Some(Fate::Popped(op)) => ended("here, where the stack became too low to have its place", op)
            .help(format!("`${name}` pushes a copy, and leaves the place on the stack")),
        Some(Fate::Adrift(base)) => adrift(code, name, analysis.drift(base)),
        None => {
            let known = analysis.before(at).names.iter().map(|binding| &*binding.name);
            let run_on = known.clone().filter(|own| name.starts_with(own)).max_by_key(|own| own.len());
            let spaced = run_on.filter(|own| name[own.len()..].starts_with(|c: char| !c.is_ascii_lowercase()));
            let with_space = |own| {
                Help::new(format!("did you mean `{own}`, with a space after it?")).respelling(own, format!("{own} "))
            };
            let help = (spaced.map(with_space))
                .or_else(|| Help::did_you_mean(name, known))
                .unwrap_or_else(|| match first {
                    0 => format!("name the top of the stack with `|{name}|`").into(),
                    _ => "a function sees its own names, and those that are given outside any block before its `@fn`".into(),
                });
            Problem::invalid(format!("no place is named {}", quoted(name))).help(help)
        }
    }
}

fn adrift(code: &Code, name: &str, drift: Option<Drift>) -> Problem {
    let (fault, help) = match drift {
        Some(Drift::Glyph(_)) => {
            ("is unknown", "use the name before that, or give it again after it")
        }
        _ => (
            "depends on the path taken",
            "make every path leave as many values, with `~` for one too many, or give the name again after it",
        ),
    };
    let problem = Problem::invalid(format!("how far {} is from the top {fault}", quoted(name)));
    match drift.and_then(|drift| cause_of_drift(code, drift)) {
        Some((cause, span)) => problem.note(cause, span).help(help),
        None => problem,
    }
}

/// Why the height of the stack was lost, and the place of that cause.
pub fn cause_of_drift(code: &Code, drift: Drift) -> Option<(String, Span)> {
    let values = |count: u64| counted(count, "value");
    match drift {
        Drift::Glyph(op) => {
            let effect = match code.op(op).action {
                Action::Glyph('u') => "`u` pushes".into(),
                Action::Glyph('d') => "`d` copies".into(),
                Action::Glyph(glyph) => format!("`{glyph}` takes"),
                _ => "this pushes".into(),
            };
            Some((
                format!("{effect} a number of values that is not known before the run"),
                code.op(op).span,
            ))
        }
        Drift::Round(head, growth) => {
            let Junction::LoopHead(span) = code.blocks[head].junction? else { return None };
            let cause = match growth {
                Some(more @ 1..) => format!("each round of this loop leaves {} more on the stack", values(more as u64)),
                Some(fewer) => format!("each round of this loop takes {} off the stack", values(fewer.unsigned_abs())),
                None => "each round of this loop changes the stack's height by a number that is not known".into(),
            };
            Some((cause, span))
        }
        Drift::Meeting(block, difference) => {
            let more = difference.map_or("some values".into(), values);
            match code.blocks[block].junction? {
                Junction::AfterIf(span) => {
                    Some((format!("one arm of this leaves {more} more than the other"), span))
                }
                Junction::AfterLoop(span) => Some((
                    format!("one way out of this loop leaves {more} more than another"),
                    span,
                )),
                Junction::LoopHead(_) => None,
            }
        }
    }
}
