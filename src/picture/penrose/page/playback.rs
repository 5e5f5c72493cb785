//! What changes on a page while it plays: the statement that is running is lit, and each statement shows
//! the last value that it gave.

use rustc_hash::FxHashMap;

use super::labels::Role;
use super::painter::Painter;
use super::typeset::{Style, Text};
use crate::lang::penrose::Timetable;
use crate::picture::Medium;
use crate::picture::common::clock::during;
use crate::picture::penrose::observe::with_machine;
use crate::scene::{Item, Path};

/// The player can stop at any step, so a run of more than this has too many moments to draw.
const MOST_PLAYED_STEPS: u64 = 1000;

/// After so many values, the notes stay as they are until the end.
const MOST_VALUES: usize = 4000;

/// The lights behind the statements, and the notes.
pub fn draw(painter: &Painter) -> (Vec<Item>, Vec<Item>) {
    let Painter { stage, sheet, .. } = *painter;
    let steps = &stage.clock.steps;
    let is_too_long =
        stage.request.medium == Medium::Player && steps.end - steps.start > MOST_PLAYED_STEPS;
    if stage.clock.timeline.is_none()
        || stage.run.is_none()
        || is_too_long
        || stage.request.options.is_being_edited
    {
        return Default::default();
    }
    // Each step at which another phrase is running, and each at which a value is newer than the last one shown.
    let mut running: Vec<(u64, usize)> = Vec::new();
    let mut wanted = Vec::new();
    let mut shown_from = Vec::new();
    let mut counts = vec![0; sheet.probes.watched.len()];
    with_machine(stage.program, stage.request, 0, |mut machine, _| {
        machine.timetable = Some(Timetable::new(stage.program, &sheet.probes.stops).into());
        for step in stage.clock.readings() {
            machine.run_until(step);
            let glyph = machine.exit.origin().map(|(glyph, _)| glyph);
            let work = glyph.filter(|glyph| !stage.program.glyphs[*glyph].is_plumbing);
            let phrase = work.map_or(usize::MAX, |glyph| sheet.phrases.holding(glyph));
            if running.last().is_none_or(|(_, last)| *last != phrase) {
                running.push((step, phrase));
            }
            let Some(timetable) = machine.timetable.as_ref().filter(|_| wanted.len() < MOST_VALUES)
            else {
                continue;
            };
            for (index, watched) in
                sheet.probes.watched.iter().enumerate().filter(|(_, it)| !it.is_constant)
            {
                let times = timetable.longest_stay(watched.new.stop);
                if std::mem::replace(&mut counts[index], times.count) < times.count {
                    let old = watched.old.map(|old| timetable.longest_stay(old.stop).last);
                    wanted.push((index, old.filter(|old| *old <= times.last), times.last));
                    shown_from.push(step);
                }
            }
        }
    });

    let mut statements: FxHashMap<usize, Vec<&Text>> = FxHashMap::default();
    let mut notes = FxHashMap::default();
    for text in &sheet.setting.texts {
        match text.style {
            Style::Statement(_) => statements.entry(text.phrase).or_default().push(text),
            Style::Note(label) => {
                if let Role::Statement(line) = sheet.labels[label].role {
                    notes.insert(line, text);
                }
            }
            _ => {}
        }
    }
    let ends = running.iter().skip(1).map(|(step, _)| *step).chain([steps.end]);
    let lights = running.iter().zip(ends).filter_map(|(&(from, phrase), until)| {
        let light = |text: &&Text| {
            let area = painter.place(text.area());
            Path::rounded_rectangle(area, area.height() * 0.25)
                .filled(painter.hue_of(phrase).tinted())
        };
        Some(during(
            from as f64..until as f64,
            statements.get(&phrase)?.iter().map(light).collect(),
        ))
    });
    let lights = lights.collect();

    let samples = sheet.probes.sample(stage.program, stage.request, &wanted);
    // By line: the latest value of each of its variables, and the step from which those are shown.
    let mut latest: FxHashMap<usize, (u64, Vec<(usize, String)>)> = FxHashMap::default();
    let mut items = Vec::new();
    let mut show = |line: usize, (from, values): &(u64, Vec<(usize, String)>), until: u64| {
        let Some(text) = notes.get(&line).filter(|_| *from < until) else { return };
        let words = Vec::from_iter(values.iter().map(|(_, value)| value.as_str())).join(", ");
        // A value that is cut would say something else, so one that does not fit is left out.
        let start =
            painter.start_of(text).filter(|_| words.chars().count() <= text.words.chars().count());
        let item = start.map(|start| painter.note_font(text.phrase).starting_at(&words, start));
        items.extend(item.map(|item| during(*from as f64..until as f64, vec![item])));
    };
    for (((index, ..), step), sample) in wanted.into_iter().zip(shown_from).zip(samples) {
        let line = sheet.probes.watched[index].line;
        let state = latest.entry(line).or_insert((step, Vec::new()));
        show(line, state, step);
        state.0 = step;
        state.1.retain(|(own, _)| *own != index);
        state.1.push((index, sample));
        state.1.sort();
    }
    let mut last = Vec::from_iter(latest);
    last.sort();
    last.iter().for_each(|(line, state)| show(*line, state, steps.end));
    (lights, items)
}
