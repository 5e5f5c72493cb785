//! Recording a run, step by step, for the player.

use std::cell::RefCell;

use super::Stage;
use super::hotspots::Hotspots;
use super::observe::{KeptOutput, with_machine};
use crate::lang::penrose::{Instruction, Kind, Machine, Reading, Value};
use crate::picture::Input;
use crate::picture::common::caption::Caption;
use crate::scene::{Panel, PanelKind, PanelRow, Recorder, Recording};

const STACK: usize = 0;
const INPUT: usize = 1;
const OUTPUT: usize = 2;
const VARIABLES: usize = 3;

/// Characters shown of one value.
const VALUE_ROOM: usize = 400;

/// Bytes of input and output kept from before the recording starts, and at most within it.
const TEXT_BEFORE: usize = 64 << 10;
const TEXT_WITHIN: usize = 4 << 20;

pub fn record(stage: &Stage) -> Recording {
    let mut hotspots = Hotspots::of(stage);
    let wanted = &stage.clock.steps;
    let mut variables = stage.variables();
    let panel_count = VARIABLES + usize::from(variables.is_some());
    let (recorder, [input, output]) =
        with_machine(stage.program, stage.request, TEXT_WITHIN, |mut machine, output| {
            let first_rows =
                variables.as_mut().map(|watch| watch.rows_at(&mut machine, wanted.start));
            machine.run_until(wanted.start);
            let mut recorder =
                Recorder::new(panel_count, wanted.start, hotspots.of_last_step(&machine));
            if let Some(rows) = first_rows {
                recorder.replace(
                    VARIABLES,
                    0,
                    &Vec::from_iter(rows.into_iter().map(PanelRow::from)),
                );
            }
            let mut texts = Texts::new(&machine, &stage.request.options.input, output);
            let mut stack = StackRows::new();
            texts.record(&machine, &mut recorder);
            recorder.replace(STACK, 0, stack.rows_from(&machine, 0));
            while machine.steps < wanted.end && !recorder.is_full() && !texts.are_full() {
                let steps = machine.steps;
                let height = machine.stack.len();
                let reading = machine.reading;
                machine.run_until(steps + 1);
                if machine.steps == steps {
                    break;
                }
                recorder.step(hotspots.of_last_step(&machine));
                if let Some(watch) = &mut variables
                    && machine.blanks_passed == 0
                    && let Some(first) = watch.look(&machine)
                {
                    let rows = watch.rows().skip(first).map(|row| row.to_owned().into());
                    recorder.replace(VARIABLES, first, &Vec::from_iter(rows));
                }
                let glyph = machine.exit.origin().filter(|_| machine.blanks_passed == 0);
                match (reading, glyph.map(|(glyph, _)| stage.program.instruction(glyph))) {
                    (Reading::Code, None | Some(Instruction::Turn(_))) => {}
                    (Reading::Code, Some(instruction)) => {
                        stack.record(&machine, instruction, height, &mut recorder);
                        if instruction.kind() == Kind::InputOutput {
                            texts.record(&machine, &mut recorder);
                        }
                    }
                    _ => recorder.replace(STACK, height, stack.rows_from(&machine, height)),
                }
            }
            (recorder, texts.finish())
        });
    let mut panels = vec![
        Panel { name: "Stack", kind: PanelKind::Stack, text: String::new() },
        Panel { name: "Input", kind: PanelKind::Input, text: input },
        Panel { name: "Output", kind: PanelKind::Output, text: output },
        Panel { name: "Variables", kind: PanelKind::List, text: String::new() },
    ];
    panels.truncate(panel_count);
    let status = Caption::of_run(stage.run.as_ref().map(|run| &run.ending)).status;
    let met_hotspots = hotspots.met_count();
    let recording =
        stage.clock.recording(stage.request, recorder, panels, hotspots.finish(), status);
    Recording { has_pointer: true, met_hotspots, ..recording }
}

/// What the input and the output panels hold.
struct Texts<'a> {
    input: &'a Input,
    output: &'a RefCell<KeptOutput>,
    /// The bytes of input that are shown as used up.
    read: std::ops::Range<usize>,
    written: String,
}

impl<'a> Texts<'a> {
    /// Leaves out what lies far behind the machine.
    fn new(machine: &Machine, input: &'a Input, output: &'a RefCell<KeptOutput>) -> Self {
        let tail = &mut output.borrow_mut().tail;
        tail.drain(..tail.len().saturating_sub(TEXT_BEFORE));
        // The cut may have fallen inside a character. These are UTF-8's continuation bytes.
        while tail.front().is_some_and(|byte| byte & 0xc0 == 0x80) {
            tail.pop_front();
        }
        let start = (machine.console.consumed as usize).saturating_sub(TEXT_BEFORE);
        Self { input, output, read: start..start, written: String::new() }
    }

    fn are_full(&self) -> bool {
        self.written.len().max(self.read.len()) >= TEXT_WITHIN
    }

    fn record(&mut self, machine: &Machine, recorder: &mut Recorder) {
        // JavaScript counts text in these.
        let units = |bytes: &[u8]| String::from_utf8_lossy(bytes).encode_utf16().count();
        let from = std::mem::replace(&mut self.read.end, machine.console.consumed as usize);
        recorder.advance(INPUT, units(&self.input.known(from, self.read.end - from)));
        let written = Vec::from(std::mem::take(&mut self.output.borrow_mut().tail));
        recorder.advance(OUTPUT, units(&written));
        self.written += &String::from_utf8_lossy(&written);
    }

    fn finish(self) -> [String; 2] {
        let shown = self.input.known(self.read.start, self.read.len() + TEXT_BEFORE);
        [String::from_utf8_lossy(&shown).into_owned(), self.written]
    }
}

/// Turns the stack into rows.
struct StackRows {
    /// Numbers met lately, by a hash of their bits. Most are copied several times.
    numerals: Vec<Option<(u64, PanelRow)>>,
    rows: Vec<PanelRow>,
}

impl StackRows {
    const HASH_BITS: u32 = 12;

    fn new() -> Self {
        Self { numerals: vec![None; 1 << Self::HASH_BITS], rows: Vec::new() }
    }

    #[inline]
    fn row_of(&mut self, value: Value) -> PanelRow {
        let Value::Number(number) = value else { return value.summary(VALUE_ROOM).into() };
        let bits = number.to_bits();
        let hash =
            (bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::HASH_BITS);
        match &mut self.numerals[hash as usize] {
            Some((known, row)) if *known == bits => row.clone(),
            slot => slot.insert((bits, value.summary(VALUE_ROOM).into())).1.clone(),
        }
    }

    #[inline]
    fn rows_from(&mut self, machine: &Machine, height: usize) -> &[PanelRow] {
        self.rows.clear();
        for value in machine.stack.values_from(height) {
            let row = self.row_of(value);
            self.rows.push(row);
        }
        &self.rows
    }

    /// What an instruction changed, found without looking at the part that it cannot reach.
    #[inline]
    fn record(
        &mut self,
        machine: &Machine,
        instruction: Instruction,
        before: usize,
        recorder: &mut Recorder,
    ) {
        let after = machine.stack.len();
        // How many of the values that were there before may have changed, from the top.
        let rewritten = match instruction {
            Instruction::BottomToTop if after > 1 => {
                recorder.splice(STACK, 0..1, &[]);
                return recorder.replace(STACK, after - 1, self.rows_from(machine, after - 1));
            }
            Instruction::TopToBottom if after > 1 => {
                recorder.replace(STACK, after - 1, &[]);
                return recorder.splice(STACK, 0..0, &[self.row_of(machine.stack.peek(after - 1))]);
            }
            // Duplicating more than there is puts zeros under everything.
            Instruction::DuplicateMany if after + 2 > 2 * before => before,
            Instruction::Swap => 2,
            Instruction::Branch(_) | Instruction::Push(_) | Instruction::Drop => 0,
            Instruction::Duplicate if before > 0 => 0,
            _ => 1,
        };
        let kept = before.min(after).saturating_sub(rewritten);
        recorder.replace(STACK, kept, self.rows_from(machine, kept));
    }
}
