//! Checks that a function, or a round of `@for` or `@each`, keeps to its own places on the stack.
//!
//! Each is a *frame*. Under its lowest place lies something that the text does not show: the number that a
//! function returns by, or the count of a loop. A program that touched those would go astray.

use rustc_hash::FxHashMap;

use crate::lang::penrose::values::{Action, Analysis, Code, Height, Op, OpId, cause_of_drift};
use crate::lang::penrose::{NodeId, Origins, Part};
use crate::source::words::{counted, quoted};
use crate::source::{Problem, Source};

struct Checker<'a> {
    code: &'a Code,
    analysis: &'a Analysis,
    origins: &'a Origins,
    source: &'a Source,
    /// By the node that starts a frame, the height under its lowest place.
    floors: FxHashMap<NodeId, Height>,
}

/// Gives how many values each return drops, without its results, and how many each end of a round drops.
pub fn check(
    code: &Code,
    analysis: &Analysis,
    origins: &Origins,
    source: &Source,
) -> Result<FxHashMap<NodeId, usize>, (Problem, Option<NodeId>)> {
    let mut checker = Checker { code, analysis, origins, source, floors: FxHashMap::default() };
    let mut dropped = FxHashMap::default();
    for id in analysis.ops() {
        let op = code.op(id);
        let Some(node) = op.node else { continue };
        if let Some(frame) = origins[node].frame {
            let count = checker.op(id, frame).map_err(|problem| (problem.at(op.span), op.node))?;
            dropped.extend(count.map(|count| (node, count)));
        }
        match op.action {
            Action::Enter(_) => drop(checker.floors.insert(node, Height::default())),
            Action::Round => drop(checker.floors.insert(node, analysis.before(id).height)),
            _ => {}
        }
    }
    Ok(dropped)
}

impl Checker<'_> {
    fn op(&self, id: OpId, frame: NodeId) -> Result<Option<usize>, Problem> {
        let op = self.code.op(id);
        let height = self.analysis.before(id).height;
        let own_places = height.above(self.floors[&frame]).map(|count| count.max(0) as usize);
        let needed = match &op.action {
            Action::Glyph('{' | '}') => return Err(self.reaches_the_bottom(op, frame)),
            Action::Name { names, .. } => names.len(),
            Action::EndRound { .. } => {
                return own_places.map(Some).ok_or_else(|| self.unknown_height(height, frame));
            }
            Action::Return(function, _) => {
                let results = self.origins.functions.defined[*function].results.len();
                let (_, definition) = self.origins.function_around(frame).unwrap_or((0, frame));
                let (own_places, all) = own_places
                    .zip(height.exact())
                    .ok_or_else(|| self.unknown_height(height, definition))?;
                return match own_places < results {
                    true => Err(self.too_few_results(results, own_places, definition)),
                    false => Ok(Some(all - results)),
                };
            }
            _ => self.analysis.blocks[id.block].reaches[id.index],
        };
        match own_places.filter(|own_places| *own_places < needed) {
            Some(own_places) => Err(self.reaches_below(op, needed, own_places, frame)),
            None => Ok(None),
        }
    }

    /// Such as "`@fib`" or "this round of `@for`".
    fn name(&self, frame: NodeId) -> String {
        match self.origins[frame].part {
            Some(Part::Enter(Some(function))) => {
                quoted(self.source.slice(self.origins.functions.defined[function].span))
            }
            _ => format!("a round of {}", quoted(self.source.slice(self.origins[frame].span))),
        }
    }

    fn with_start(&self, problem: Problem, frame: NodeId) -> Problem {
        problem.note(format!("{} starts here", self.name(frame)), self.origins[frame].span)
    }

    fn reaches_the_bottom(&self, op: &Op, frame: NodeId) -> Problem {
        let glyph = quoted(self.source.slice(op.span));
        let message =
            format!("{glyph} uses the bottom of the stack, which is outside {}", self.name(frame));
        self.with_start(Problem::invalid(message), frame)
            .help("name the places, and use `$name` and `->name`")
    }

    fn reaches_below(&self, op: &Op, needed: usize, own_places: usize, frame: NodeId) -> Problem {
        let message = format!(
            "{} needs {}, and {} has {} here",
            quoted(self.source.slice(op.span)),
            counted(needed as u64, "value"),
            self.name(frame),
            if own_places == 0 { "none".into() } else { format!("only {own_places}") },
        );
        self.with_start(Problem::invalid(message), frame).help(match self.origins[frame].part {
            Some(Part::Round) => {
                "name the value before the loop, and use `$name` and `->name` in it"
            }
            _ => "push a copy with `$name`, or give the function another parameter",
        })
    }

    fn too_few_results(&self, results: usize, values: usize, definition: NodeId) -> Problem {
        let message = format!(
            "{} has {}, and returns here with {}",
            self.name(definition),
            counted(results as u64, "result"),
            counted(values as u64, "value"),
        );
        self.with_start(Problem::invalid(message), definition)
            .help("leave the results on top of the stack, as `$name` does")
    }

    fn unknown_height(&self, height: Height, frame: NodeId) -> Problem {
        let problem = Problem::invalid(format!(
            "{} ends here, where the height of the stack is not known",
            self.name(frame)
        ));
        let cause =
            self.analysis.drift(height.base).and_then(|drift| cause_of_drift(self.code, drift));
        cause
            .into_iter()
            .fold(problem, |problem, (cause, span)| problem.note(cause, span))
            .help("make every path leave as many values, and keep a number of values that varies in an array")
    }
}
