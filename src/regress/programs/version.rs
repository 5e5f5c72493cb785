//! One program's statements, each with its source line and the exits at which a run passes it.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::alignment::Listing;
use crate::lang::penrose::logic::BlockId;
use crate::lang::penrose::values::{Action, Line, LineRole, OpId, Statements, ValueId};
use crate::lang::penrose::{Exit, Occasion, Program};
use crate::picture::{Place, Script, exits_before};
use crate::source::Span;
use crate::source::words::{shorten, visible};

/// The most characters that are quoted of a source line.
const QUOTED: usize = 100;

/// Variables are looked for only this deep in the stack.
const DEEPEST: usize = 256;

/// Where a run passes a statement.
pub struct Site {
    /// A run has just taken one of these exits when it starts on the statement.
    pub starts: Vec<Exit>,
    /// A run has just taken one of these exits when it is at `end`.
    pub ends: Vec<Exit>,
    /// The point at which the statement is done. For a test, its value is then on top of the stack.
    pub end: OpId,
}

/// A statement as a report names it.
#[derive(Clone, Debug, Serialize)]
pub struct Mention {
    pub text: String,
    pub line: usize,
    /// What is written on that line.
    pub source: String,
    /// A glyph that computes the statement.
    #[serde(skip)]
    pub glyph: Option<usize>,
}

pub struct Version<'a> {
    pub program: &'a Program,
    pub script: Script,
    /// Each statement with its indentation.
    pub texts: Vec<String>,
    pub names: FxHashSet<String>,
    /// For each statement, its site. Lines such as `else:` and `pass` have none.
    pub sites: Vec<Option<Site>>,
    /// The variable that each value is assigned to. Many of these values have no name in the statements, because
    /// they go straight to a merge.
    assigned: FxHashMap<ValueId, String>,
}

impl<'a> Version<'a> {
    /// `None` if the program's statements cannot be told.
    pub fn of(program: &'a Program) -> Option<Self> {
        let script = Script::of(program).ok()?;
        let lines = &script.statements.lines;
        let texts = lines.iter().map(|line| match line.text.is_empty() {
            true => line.to_string(),
            false => format!("{}{}", "    ".repeat(line.depth), line.text),
        });
        let names = names_in(&script.statements);
        let given = lines.iter().rev().flat_map(|line| &line.gives);
        let assigned = given.filter_map(|given| Some((given.value, given.name.clone()?))).collect();
        Some(Self {
            program,
            texts: texts.collect(),
            names,
            sites: sites(&script),
            assigned,
            script,
        })
    }

    pub fn lines(&self) -> &[Line] {
        &self.script.statements.lines
    }

    pub fn listing(&self) -> Listing<'_> {
        Listing { lines: &self.texts, names: &self.names }
    }

    /// The variables that are on the stack when a statement is done, each with its depth, the lowest first.
    pub fn variables_after(&self, line: usize) -> Vec<(&str, usize)> {
        let Some(site) = &self.sites[line] else { return Vec::new() };
        let statements @ Statements { analysis, .. } = &self.script.statements;
        let name_of =
            |value| statements.name_of(value).or(self.assigned.get(&value).map(|it| &**it));
        let slots = analysis.links.values(analysis.state_at(site.end).slots).take(DEEPEST);
        let named = slots.enumerate().filter_map(|(depth, value)| {
            Some((statements.with_originals(value).take(DEEPEST).find_map(name_of)?, depth))
        });
        let mut found = Vec::from_iter(named);
        found.reverse();
        // A copy lies above its original, so keep the lowest place of each variable.
        let mut seen = FxHashSet::default();
        found.retain(|(name, _)| seen.insert(*name));
        found
    }

    /// Whether a run started on the statement, given the exits that were `taken`. `None` if it has no site.
    pub fn was_reached(&self, line: usize, taken: &[bool]) -> Option<bool> {
        Some(self.sites[line].as_ref()?.starts.iter().any(|exit| taken[exit.index()]))
    }

    /// A statement may be written on several lines. The mention gives the first of them that `is_edited`, or
    /// else the one that completes the statement.
    pub fn mention(&self, index: usize, is_edited: &dyn Fn(usize) -> bool) -> Mention {
        let lines = self.lines();
        let source = &self.program.source;
        if let Some(glyph) = self.merge_of_endless_loop(&lines[index]) {
            return self.mention_at(
                lines[index].text.clone(),
                self.program.glyphs[glyph].span,
                Some(glyph),
            );
        }
        // A line such as `else:` has no glyphs, so it borrows the place of a statement near it.
        let mut nearby = (0..=index).rev().chain(index + 1..lines.len());
        let ops =
            nearby.find_map(|line| Some(self.ops_of(&lines[line])).filter(|it| !it.is_empty()));
        let ops = ops.unwrap_or_default();
        let code = &self.script.statements.code;
        let spans = Vec::from_iter(ops.iter().map(|op| code.op(*op).span));
        let edited = spans.iter().filter(|span| is_edited(source.line_number(**span))).min();
        let span = edited.or(spans.last()).copied().unwrap_or_default();
        let visit = ops
            .last()
            .and_then(|op| code.logic.blocks[op.block].visits.get(code.op(*op).visits.start));
        self.mention_at(lines[index].text.clone(), span, visit.map(|visit| visit.glyph))
    }

    pub fn mention_at(&self, text: String, span: Span, glyph: Option<usize>) -> Mention {
        let source = &self.program.source;
        let written = source.slice(source.line_around(span)).trim();
        Mention {
            text,
            line: source.line_number(span),
            source: visible(&shorten(written, QUOTED)),
            glyph,
        }
    }

    /// A `while 1:` computes nothing, but the glyph on which its paths merge comes from its keyword.
    fn merge_of_endless_loop(&self, line: &Line) -> Option<usize> {
        let logic = self.script.logic();
        let id = line.opens.filter(|_| line.role == LineRole::Structure)?;
        let (from, way) = *logic.blocks[logic.loops[id].head].sources.last()?;
        Some(logic.blocks[from].ways[way].exit.origin()?.0)
    }

    /// The operations that compute a statement, in the order in which they run.
    fn ops_of(&self, line: &Line) -> Vec<OpId> {
        let blocks = &self.script.statements.code.blocks;
        let exists = |op: &OpId| op.index < blocks[op.block].ops.len();
        // A merge is made at the start of a block, whose first operation belongs to another statement.
        let is_own = |op: &OpId| line.choices.is_empty() || op.index > 0;
        let mut ops = Vec::from_iter(line.ops.iter().copied().chain(line.at));
        ops.retain(|op| exists(op) && is_own(op));
        ops.sort_unstable();
        let before_edge =
            line.at.and_then(|at| Some(OpId { index: at.index.checked_sub(1)?, ..at }));
        if ops.is_empty() { before_edge.filter(exists).into_iter().collect() } else { ops }
    }
}

/// The names of the variables and the functions.
pub fn names_in(statements: &Statements) -> FxHashSet<String> {
    let names = statements.lines.iter().flat_map(|line| {
        let defined = line.text.strip_prefix("def ").into_iter();
        let words = defined.flat_map(|heading| heading.split(['(', ',', ' ', ')', ':']));
        line.sets.iter().chain(&line.reads).map(String::as_str).chain(words)
    });
    names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

fn sites(script: &Script) -> Vec<Option<Site>> {
    let Statements { code, lines, .. } = &script.statements;
    let on_ways = script.sentences.iter().filter_map(|sentence| match sentence.place {
        Place::Arm(way) if lines[sentence.line].at?.block == sentence.block => {
            Some((sentence.line, way))
        }
        _ => None,
    });
    let on_ways = FxHashMap::from_iter(on_ways);
    let on_way = |block: BlockId, way: usize| {
        let exits = vec![code.logic.blocks[block].ways.get(way)?.exit];
        let end = OpId { block, index: code.blocks[block].ops.len() };
        Some(Site { starts: exits.clone(), ends: exits, end })
    };
    // For each block, where its latest statement ended. Sites keep the order of the text.
    let mut progress = FxHashMap::<BlockId, usize>::default();
    let unfinished = code.blocks.iter().enumerate().filter(|(_, block)| block.ends_within_op);
    let callers = FxHashMap::from_iter(
        unfinished.filter_map(|(id, block)| Some(((*block.ways.first()?)?, id))),
    );
    let mut sites: Vec<Option<Site>> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let site = match (line.at.filter(|_| line.role != LineRole::Structure), on_ways.get(&index))
        {
            (Some(at), Some(way)) => on_way(at.block, *way),
            (Some(at), None) => site_within(script, line, at, &mut progress, &callers),
            (None, _) if matches!(&*line.text, "break" | "continue") && index > 0 => {
                match &lines[index - 1] {
                    Line { role: LineRole::Test { is_negated, .. }, at: Some(at), .. } => {
                        on_way(at.block, usize::from(*is_negated))
                    }
                    before => sites[index - 1].as_ref().filter(|_| before.depth == line.depth).map(
                        |site| Site {
                            starts: site.ends.clone(),
                            ends: site.ends.clone(),
                            end: site.end,
                        },
                    ),
                }
            }
            (None, _) => None,
        };
        sites.push(site);
    }
    sites
}

/// `callers` has, for each block that starts by finishing a call, the block that makes that call.
fn site_within(
    script: &Script,
    line: &Line,
    at: OpId,
    progress: &mut FxHashMap<BlockId, usize>,
    callers: &FxHashMap<BlockId, BlockId>,
) -> Option<Site> {
    let code = &script.statements.code;
    let ops = &code.blocks[at.block].ops;
    let has_fork = ops.last().is_some_and(|op| op.action == Action::Fork);
    let last = ops.len() - usize::from(has_fork);
    let is_merge = at.index == 0 && !line.choices.is_empty();
    let mut end = (at.index + usize::from(!is_merge)).min(last);
    // Go on to the end of a `->name`. A pause before that would make a copy of an array that is being changed.
    let stores =
        |action: &Action| matches!(action, Action::Label(it) if it.occasion == Occasion::Stored);
    if let Some(next) = ops.get(end).filter(|_| !is_merge) {
        let word = ops[end..last].iter().take_while(|op| op.node == next.node);
        if next.node.is_some() && word.clone().any(|op| stores(&op.action)) {
            end += word.count();
        }
    }
    let done = |block| progress.get(&block).copied().unwrap_or(0);
    let end = OpId { index: end.max(done(at.block)), ..at };
    let first_in = |block| line.ops.iter().filter(|op| op.block == block).map(|op| op.index).min();
    let index = first_in(at.block).unwrap_or(at.index).clamp(done(at.block), end.index);
    let mut start = OpId { index, ..at };
    // A statement that makes a call has started before the function runs.
    while let Some(&block) =
        callers.get(&start.block).filter(|it| start.index == 0 && **it < start.block)
    {
        let index = first_in(block).unwrap_or(code.blocks[block].ops.len()).max(done(block));
        start = OpId { block, index };
    }
    progress.insert(at.block, end.index);
    Some(Site { starts: exits_before(code, start)?, ends: exits_before(code, end)?, end })
}
