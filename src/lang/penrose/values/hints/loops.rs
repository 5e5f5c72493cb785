//! Loops that leave values behind, or that cannot end.

use std::collections::BTreeMap;

use super::Evidence;
use crate::lang::penrose::logic::{BlockId, LoopId};
use crate::lang::penrose::values::analysis::{Formula, Purity, Step};
use crate::source::words::counted;
use crate::source::{Hint, HintKind};

/// The loops in which each round leaves values that nothing ever takes, with the number of those values.
pub(super) fn leaks(evidence: &Evidence) -> BTreeMap<LoopId, usize> {
    let Evidence { code, analysis, usage, .. } = evidence;
    let loops = &code.logic.loops;
    let steps = || {
        analysis
            .blocks
            .iter()
            .enumerate()
            .flat_map(|(block, own)| own.steps.iter().map(move |(_, step)| (block, step)))
    };
    // If the program writes nothing, the values left on the stack are its result.
    if !steps().any(|(_, step)| matches!(step, Step::Write(..))) {
        return BTreeMap::new();
    }
    let takes_hidden = |(block, step): &(BlockId, &Step)| match step {
        Step::Compute(value) if analysis[*value].formula == Formula::Pop => {
            usage.count(*value) > 0 || loops.around(*block).is_some()
        }
        other => matches!(other, Step::Glyph(_)),
    };
    let last_taker = steps().rfind(takes_hidden).map(|(block, _)| block);

    // How much each loop grows the stack, or `None` once one of its back edges shows that it does not leak.
    let mut growths: BTreeMap<LoopId, Option<i64>> = BTreeMap::new();
    for (from, head) in analysis.edges(code).filter(|(from, to)| to <= from) {
        let Some(id) = loops.headed_by(head) else { continue };
        let growth = analysis.blocks[from].exit.height.above(analysis.blocks[head].entry.height);
        // A loop such as `#+` keeps a sliding window on the last few values, and that is not a leak.
        let slides = analysis.arguments(from, head).into_iter().any(|(merge, argument)| {
            let is_sibling = analysis[argument].formula == Formula::Merge
                && analysis[argument].made_by.block == head;
            is_sibling && argument != merge && usage.count(merge) > 0
        });
        let growth = growth.filter(|growth| *growth > 0 && !slides);
        growths
            .entry(id)
            .and_modify(|known| *known = growth.filter(|_| growth == *known))
            .or_insert(growth);
    }
    let is_never_taken = |id: LoopId| {
        let outermost = loops.left(loops[id].head, None).last().unwrap_or(id);
        evidence.is_feasible[loops[id].head]
            && last_taker.is_none_or(|block| block < loops[outermost].head)
    };
    growths
        .into_iter()
        .filter_map(|(id, growth)| Some((id, growth? as usize)))
        .filter(|(id, _)| is_never_taken(*id))
        .collect()
}

pub(super) fn leak_hint(evidence: &Evidence, id: LoopId, count: usize) -> Option<Hint> {
    let span = evidence.code.start_of_loop(evidence.code.logic.loops[id].head)?;
    let message = format!(
        "each round of this loop leaves {} that nothing ever takes",
        counted(count as u64, "value")
    );
    Some(Hint::new(HintKind::Leftover, span, message, "drop it with `~`, or make one copy fewer"))
}

/// Hints for loops that have one exit, whose test gives the same result in every round.
pub(super) fn unchanging_tests(evidence: &Evidence) -> Vec<Hint> {
    let Evidence { code, analysis, .. } = evidence;
    let loops = &code.logic.loops;
    // For each value, the last block that has a merge or an input on which the value depends.
    let mut settled_in: Vec<BlockId> = Vec::new();
    for value in &analysis.values {
        let varies =
            matches!(value.formula, Formula::Merge | Formula::Received | Formula::Shared(_))
                || value.purity == Purity::Consumes;
        let of_operands =
            value.formula.operands().into_iter().map(|operand| settled_in[operand.index()]).max();
        settled_in.push(if varies { value.made_by.block } else { of_operands.unwrap_or(0) });
    }
    let mut exits = vec![Vec::new(); loops.len()];
    for (from, block) in code.blocks.iter().enumerate() {
        for way in &block.ways {
            loops.left(from, *way).for_each(|id| exits[id].push(from));
        }
    }
    let hint = |(id, exits): (LoopId, &Vec<BlockId>)| {
        let [exit] = exits[..] else { return None };
        let head = loops[id].head;
        let test = analysis.blocks[exit].test?;
        let stays = code.blocks[exit]
            .ways
            .iter()
            .any(|way| way.is_some_and(|to| loops.contains(id, to) && evidence.is_feasible[to]));
        let span = code.start_of_loop(head)?;
        (evidence.is_feasible[exit] && stays && settled_in[test.index()] < head).then(|| {
            let message = "nothing in this loop changes its test, and there is no other way out";
            Hint::new(
                HintKind::EndlessLoop,
                span,
                message,
                "change what the test reads in each round, as `1-` does",
            )
        })
    };
    exits.iter().enumerate().filter_map(hint).collect()
}
