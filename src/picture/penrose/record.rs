//! Recording a run, step by step, for the player.

use rustc_hash::FxHashMap;

use super::Stage;
use super::observe::with_machine;
use crate::lang::penrose::{Instruction, Kind, Machine, Reading, Step, Value, Walk};
use crate::picture::common::caption::Caption;
use crate::scene::{Edit, Panel, PanelKind, Place, Recorder, Recording};
use crate::tiling::{Pose, Tile};

const STACK: usize = 0;
const INPUT: usize = 1;
const OUTPUT: usize = 2;

/// Characters shown of one value.
const VALUE_ROOM: usize = 400;

/// Bytes of input and output kept from before the recording starts, and at most within it.
const TEXT_BEFORE: usize = 64 << 10;
const TEXT_WITHIN: usize = 4 << 20;

/// With more blank tiles than this in view, only those on the path can be pointed at.
const MOST_BLANK_PLACES: u64 = 150_000;

pub fn record(stage: &Stage) -> Recording {
    let mut places = Places::of(stage);
    let (wanted, input) = (stage.clock.steps.clone(), &stage.request.options.input);
    let (recorder, input_text, output_text) =
        with_machine(stage.program, stage.request, TEXT_WITHIN, |mut machine, output| {
            machine.run_until(wanted.start.saturating_sub(1));
            let mut walk = Walk::new(machine);
            let place = walk.step(wanted.start).and_then(|step| places.number(&step.tile.pose));
            let new_output = || {
                String::from_utf8_lossy(&Vec::from(std::mem::take(&mut output.borrow_mut().tail)))
                    .into_owned()
            };
            let mut written = new_output();
            let cut = (written.len().saturating_sub(TEXT_BEFORE)..)
                .find(|at| written.is_char_boundary(*at));
            written.drain(..cut.unwrap_or(0));
            let input_start = (walk.machine.console.consumed as usize).saturating_sub(TEXT_BEFORE);
            let mut read = input_start;
            let mut new_input = |machine: &Machine| {
                let from = std::mem::replace(&mut read, machine.console.consumed as usize);
                if from == read {
                    0
                } else {
                    units(&String::from_utf8_lossy(&input.known(from, read - from)))
                }
            };

            let mut numerals = Numerals(vec![None; 256]);
            let start = vec![
                Edit::Rows(STACK, 0, 0, numerals.rows_from(&walk.machine, 0)),
                Edit::Advance(INPUT, new_input(&walk.machine)),
                Edit::Advance(OUTPUT, units(&written)),
            ];
            let mut recorder = Recorder::new(3, wanted.start, place, start);
            while !recorder.is_full()
                && written.len().max(walk.machine.console.consumed as usize - input_start)
                    < TEXT_WITHIN
            {
                let height = walk.machine.stack.len();
                let Some(step) = walk.step(wanted.end) else { break };
                let mut edits = Vec::new();
                let glyph = step.glyph.map(|glyph| stage.program.instruction(glyph));
                if step.reading != Reading::Code
                    || !matches!(glyph, None | Some(Instruction::Turn(_)))
                {
                    edits = stack_edits(&walk.machine, &step, height, &recorder, &mut numerals);
                }
                if glyph.is_some_and(|glyph| glyph.kind() == Kind::InputOutput) {
                    let text = new_output();
                    let moves = [(INPUT, new_input(&walk.machine)), (OUTPUT, units(&text))];
                    edits.extend(
                        moves
                            .into_iter()
                            .filter(|(_, by)| *by > 0)
                            .map(|(panel, by)| Edit::Advance(panel, by)),
                    );
                    written += &text;
                }
                recorder.step(places.of_step(&step), edits);
            }
            let shown = input.known(
                input_start,
                walk.machine.console.consumed as usize - input_start + TEXT_BEFORE,
            );
            (recorder, String::from_utf8_lossy(&shown).into_owned(), written)
        });

    let panels = vec![
        Panel { name: "Stack", kind: PanelKind::Stack, text: String::new() },
        Panel { name: "Input", kind: PanelKind::Input, text: input_text },
        Panel { name: "Output", kind: PanelKind::Output, text: output_text },
    ];
    let status = Caption::of_run(stage.run.as_ref().map(|run| &run.ending)).status;
    Recording {
        has_pointer: true,
        ..stage.clock.recording(stage.request, recorder, panels, places.finish(stage), status)
    }
}

/// JavaScript counts text in these.
fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

/// The text of numbers met lately, by a hash of their bits. Most are copied several times.
struct Numerals(Vec<Option<(u64, String)>>);

impl Numerals {
    fn rows_from(&mut self, machine: &Machine, height: usize) -> Vec<String> {
        let row = |value: Value| {
            let Value::Number(number) = value else { return value.summary(VALUE_ROOM) };
            let bits = number.to_bits();
            let slot = &mut self.0
                [((bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
            slot.take_if(|(other, _)| *other != bits);
            slot.get_or_insert_with(|| (bits, value.summary(VALUE_ROOM))).1.clone()
        };
        machine.stack.values_from(height).map(row).collect()
    }
}

/// What a step changed, found without looking at the part of the stack that it cannot reach.
fn stack_edits(
    machine: &Machine,
    step: &Step,
    before: usize,
    recorder: &Recorder,
    numerals: &mut Numerals,
) -> Vec<Edit> {
    let after = machine.stack.len();
    let code = step.glyph.filter(|_| step.reading == Reading::Code);
    let rewritten = match code.map(|glyph| machine.program.instruction(glyph)) {
        Some(Instruction::BottomToTop) if after > 1 => {
            return vec![
                Edit::Rows(STACK, 0, 1, Vec::new()),
                Edit::Rows(STACK, after - 1, 0, numerals.rows_from(machine, after - 1)),
            ];
        }
        Some(Instruction::TopToBottom) if after > 1 => {
            let bottom = machine.stack.peek(after - 1).summary(VALUE_ROOM);
            return vec![
                Edit::Rows(STACK, after - 1, 1, Vec::new()),
                Edit::Rows(STACK, 0, 0, vec![bottom]),
            ];
        }
        // Duplicating more than there is puts zeros under everything.
        Some(Instruction::DuplicateMany) if after + 2 > 2 * before => before,
        Some(Instruction::Swap) => 2,
        None
        | Some(
            Instruction::Turn(_)
            | Instruction::Branch(_)
            | Instruction::Push(_)
            | Instruction::Drop,
        ) => 0,
        Some(_) => 1,
    };
    let kept = before.min(after).saturating_sub(rewritten);
    recorder.replacement(STACK, kept, numerals.rows_from(machine, kept)).into_iter().collect()
}

/// The tiles that can be pointed at, numbered in the order the run meets them.
struct Places {
    unmet: FxHashMap<Pose, (Tile, Option<usize>)>,
    met: Vec<(Tile, Option<usize>)>,
    numbers: FxHashMap<Pose, usize>,
    /// The same by glyph, which is quicker.
    of_glyphs: Vec<Option<usize>>,
}

impl Places {
    fn of(stage: &Stage) -> Self {
        let mut unmet = FxHashMap::default();
        if let Some(window) =
            stage.window().filter(|window| window.tile_count() <= MOST_BLANK_PLACES)
        {
            window.for_each_tile(|tile, _| unmet.extend([(tile.pose, (*tile, None))]));
        }
        for route in stage.routes.iter().filter(|route| !route.blanks.is_empty()) {
            let (tile, side) = stage.program.departure(route.exit);
            unmet.extend(
                tile.ahead(side)
                    .take(route.blanks.len())
                    .map(|(tile, _)| (tile.pose, (tile, None))),
            );
        }
        let glyphs = stage.program.glyphs.iter().enumerate();
        unmet.extend(glyphs.map(|(index, glyph)| (glyph.tile.pose, (glyph.tile, Some(index)))));
        Self {
            unmet,
            met: Vec::new(),
            numbers: FxHashMap::default(),
            of_glyphs: vec![None; stage.program.glyphs.len()],
        }
    }

    fn of_step(&mut self, step: &Step) -> Option<usize> {
        let Some(glyph) = step.glyph else { return self.number(&step.tile.pose) };
        self.of_glyphs[glyph] = self.of_glyphs[glyph].or_else(|| self.number(&step.tile.pose));
        self.of_glyphs[glyph]
    }

    fn number(&mut self, pose: &Pose) -> Option<usize> {
        if let Some(number) = self.numbers.get(pose) {
            return Some(*number);
        }
        self.met.push(self.unmet.remove(pose)?);
        self.numbers.insert(*pose, self.met.len() - 1);
        Some(self.met.len() - 1)
    }

    fn finish(self, stage: &Stage) -> Vec<Place> {
        let mut rest: Vec<_> = self.unmet.into_values().collect();
        rest.sort_by_key(|(tile, _)| tile.pose);
        let place = |(tile, glyph): (Tile, Option<usize>)| Place {
            outline: stage.outline(&tile.pose).corners.to_vec(),
            name: tile.coordinate.label(),
            meaning: glyph.map_or_else(|| "blank".to_owned(), |glyph| stage.meaning(glyph)),
            source: glyph.map(|glyph| stage.program.glyphs[glyph].span.range()),
        };
        self.met.into_iter().chain(rest).map(place).collect()
    }
}
