//! The moving parts of an animation: the pointer, and the stack and output beside it.

use super::Stage;
use super::observe::{stack_rows, with_machine};
use crate::lang::penrose::Machine;
use crate::picture::common::panel::SidePanel;
use crate::picture::common::shortening::wrap_whole;
use crate::scene::{Group, Item, Path, Point, Role, Stroke, Timing};
use crate::source::words::grouped;

/// Up to this many steps, the pointer glides over every tile. In a longer run it jumps.
const MOST_STOPS: u64 = 5000;

/// The first sections of the side panel. The stack and the output are its last.
const STEP: usize = 0;
const VARIABLES: usize = 1;

/// The pointer, and the panel.
pub fn draw(stage: &Stage) -> (Item, Vec<Item>) {
    let Some(area) = stage.frame.panel else { return (pointer(stage), Vec::new()) };
    let mut variables = stage.variables();
    let mut headings = vec!["step", "variables", "stack", "output"];
    headings.retain(|heading| *heading != "variables" || variables.is_some());
    let [stack_section, output_section] = [headings.len() - 2, headings.len() - 1];
    let mut panel = SidePanel::new(area, &headings);
    // Enough bytes to fill the rows: up to four for a character, and one for a line's end.
    let kept = panel.rows(output_section) * (panel.columns * 4 + 1);
    with_machine(stage.program, stage.request, kept, |mut machine, output| {
        for step in stage.clock.readings() {
            if let Some(variables) = &mut variables {
                panel.show(step, VARIABLES, variables.rows_at(&mut machine, step));
            }
            machine.run_until(step);
            panel.show(step, STEP, [grouped(step)]);
            panel.show(
                step,
                stack_section,
                stack_rows(&machine, panel.rows(stack_section), panel.columns),
            );
            let text =
                String::from_utf8_lossy(output.borrow_mut().tail.make_contiguous()).into_owned();
            panel.show(
                step,
                output_section,
                last_lines(&text, panel.rows(output_section), panel.columns),
            );
        }
    });
    (pointer(stage), panel.finish())
}

fn last_lines(text: &str, rows: usize, columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for line in text.lines() {
        lines
            .extend(wrap_whole(line, columns).into_iter().chain(line.is_empty().then(String::new)));
    }
    lines.split_off(lines.len().saturating_sub(rows))
}

fn pointer(stage: &Stage) -> Item {
    let glides = stage.clock.steps.end - stage.clock.steps.start <= MOST_STOPS;
    let mut track: Vec<(f64, Point)> = Vec::new();
    with_machine(stage.program, stage.request, 0, |mut machine, _| {
        for step in stage.clock.samples(if glides { MOST_STOPS } else { MOST_STOPS / 10 }) {
            machine.run_until(step);
            // A track moves straight between its keys, so a jump needs a key just before it.
            let held =
                track.last().filter(|_| !glides).map(|(_, before)| (step as f64 - 0.01, *before));
            track.extend(held.into_iter().chain([(step as f64, position(stage, &machine))]));
        }
    });
    let edge = stage.frame.scale.max(12.0);
    let ring = |color, width: f64| {
        Path::circle(Point::ZERO, edge * 0.4).stroked(Stroke::round(color, edge * width))
    };
    let items = vec![ring(Role::Paper, 0.16), ring(Role::Ink, 0.085)];
    // The finished picture has a badge there instead.
    let timing = Timing { shown: f64::NEG_INFINITY..stage.clock.steps.end as f64, track };
    Group { items, timing, ..Group::default() }.into()
}

fn position(stage: &Stage, machine: &Machine) -> Point {
    let (tile, side) = stage.program.departure(machine.exit);
    let from = stage.outline(&tile.pose);
    let (Some(link), Some(passed)) =
        (stage.program.link(machine.exit), machine.blanks_passed.checked_sub(1))
    else {
        return if machine.steps == 0 { from.middle(side) } else { from.centre() };
    };
    let listed = stage
        .stretches
        .binary_search_by_key(&(false, machine.exit), |stretch| (!stretch.arrives(), stretch.exit));
    let stretch = listed.map(|index| &stage.stretches[index]).ok().or(stage.stretches.last());
    match stretch.and_then(|stretch| stretch.blanks.get(passed as usize)) {
        Some((pose, _)) => stage.outline(pose).centre(),
        None => from
            .centre()
            .lerp(stage.glyph_outline(link.glyph()).centre(), passed as f64 / link.blanks as f64),
    }
}
