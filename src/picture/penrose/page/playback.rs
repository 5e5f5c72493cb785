//! What changes on a page while it plays: the statement that is running is lit, and each statement shows
//! the last value that it gave.

use rustc_hash::FxHashMap;

use super::labels::Role;
use super::painter::Painter;
use super::probes::{Probes, Wanted, Watched};
use super::sheet::Sheet;
use super::typeset::{Style, Text};
use crate::lang::penrose::Timetable;
use crate::lang::penrose::page::Keyword;
use crate::picture::Medium;
use crate::picture::common::clock::during;
use crate::picture::penrose::Stage;
use crate::picture::penrose::observe::with_machine;
use crate::scene::{Item, Path, Rect};

/// The player can stop at any step, so a run of more than this has too many moments to draw.
const MOST_PLAYED_STEPS: u64 = 100_000;

/// After so many values, no more are shown until the end. The editor gets fewer, since it draws them for
/// every key.
const MOST_VALUES: usize = 4000;
const MOST_VALUES_IN_EDITOR: usize = 400;

/// On a wire, the statement that ran last stays lit if it ran within so many steps.
const LOOK_BACK: u64 = 500;

/// What a second run finds at the moments that are shown.
#[derive(Default)]
struct Changes {
    /// Each step at which another phrase is lit, or none is.
    running: Vec<(u64, Option<usize>)>,
    /// Each value that is newer than the last one shown, and the step from which it is shown.
    wanted: Vec<Wanted>,
    shown_from: Vec<u64>,
    /// The last step at which the values were kept up to date.
    followed_until: u64,
}

impl Changes {
    fn of(Painter { stage, sheet, .. }: &Painter) -> Self {
        let is_player = stage.request.medium == Medium::Player;
        let moments = match is_player {
            true => Vec::from_iter(stage.clock.samples(MOST_PLAYED_STEPS)),
            false => Vec::from_iter(stage.clock.readings()),
        };
        let is_edited = stage.request.options.is_being_edited;
        let most_values = if is_edited { MOST_VALUES_IN_EDITOR } else { MOST_VALUES };
        let mut changes = Self::default();
        let mut counts = vec![0; sheet.probes.watched.len()];
        with_machine(stage.program, stage.request, 0, |mut machine, _| {
            machine.timetable = Some(Timetable::new(stage.program, &sheet.probes.stops).into());
            let (mut lit, mut current) = (None, None);
            for step in moments {
                let before = current;
                let first = step.saturating_sub(LOOK_BACK).max(machine.steps);
                lit = lit.filter(|_| first == machine.steps);
                for earlier in first..=step {
                    machine.run_until(earlier);
                    let glyph = machine.exit.origin().map(|(glyph, _)| glyph);
                    let work = glyph.filter(|glyph| !stage.program.glyphs[*glyph].is_plumbing);
                    current = work.map(|glyph| sheet.phrases.holding(glyph));
                    lit = current.or(lit);
                }
                if changes.running.last().is_none_or(|(_, last)| *last != lit) {
                    changes.running.push((step, lit));
                }
                if changes.wanted.len() >= most_values {
                    continue;
                }
                changes.followed_until = step;
                // Looking at every value at each of the player's steps would take too long.
                let is_due = !is_player || current != before || step == stage.clock.steps.start;
                if let Some(timetable) = machine.timetable.as_ref().filter(|_| is_due) {
                    changes.add_values(&sheet.probes, timetable, &mut counts, step);
                }
            }
        });
        changes
    }

    /// `counts` says how often each watched value had been given when it was last looked at.
    fn add_values(
        &mut self,
        probes: &Probes,
        timetable: &Timetable,
        counts: &mut [u64],
        step: u64,
    ) {
        for (index, watched) in probes.watched.iter().enumerate().filter(|(_, it)| !it.is_constant)
        {
            let times = timetable.longest_stay(watched.new.stop);
            if std::mem::replace(&mut counts[index], times.count) < times.count {
                let old = watched.old.map(|old| timetable.longest_stay(old.stop).last);
                self.wanted.push((index, old.filter(|old| *old <= times.last), times.last));
                self.shown_from.push(step);
            }
        }
    }
}

/// The area of each line of a statement's text, with the statement's words and glyphs, for the player to point at.
pub fn statement_labels(stage: &Stage, sheet: &Sheet) -> Vec<(Rect, String, Vec<usize>)> {
    let labels = sheet.setting.texts.iter().filter_map(|text| {
        let Style::Statement(label) = text.style else { return None };
        let label = &sheet.labels[label];
        // The row of a heading is a station, which other calls pass too. The body starts in the next.
        let is_heading = matches!(label.role, Role::Keyword(Keyword::Def(_) | Keyword::Main));
        let phrase = (text.phrase + usize::from(is_heading)).min(sheet.phrases.len() - 1);
        let glyphs = sheet.phrases.glyphs(phrase);
        let own = label.glyph.unwrap_or(glyphs.start)..glyphs.end;
        let area = sheet.columns.place_area(text.area());
        let area = area.placed(stage.frame.scale, stage.frame.offset);
        Some((area, label.words(), own.collect()))
    });
    labels.collect()
}

/// The lights behind the statements, and the notes.
pub fn draw(painter: &Painter) -> (Vec<Item>, Vec<Item>) {
    let Painter { stage, sheet, .. } = *painter;
    let steps = &stage.clock.steps;
    let is_too_long =
        stage.request.medium == Medium::Player && steps.end - steps.start > MOST_PLAYED_STEPS;
    if stage.clock.timeline.is_none() || stage.run.is_none() || is_too_long {
        return Default::default();
    }
    let Changes { running, wanted, shown_from, followed_until } = Changes::of(painter);

    let mut statements: FxHashMap<usize, Vec<&Text>> = FxHashMap::default();
    let mut notes = FxHashMap::default();
    for text in &sheet.setting.texts {
        match text.style {
            Style::Statement(_) => statements.entry(text.phrase).or_default().push(text),
            Style::Note(label) => {
                if let Role::Statement(line) = sheet.labels[label].role {
                    // A note that is away from its statement starts by saying what it is about.
                    let mut wordings = sheet.labels[label].notes.iter();
                    let subject = wordings.find_map(|note| text.words.strip_suffix(note.as_str()));
                    notes.insert(line, (text, subject.unwrap_or_default()));
                }
            }
            _ => {}
        }
    }
    let ends = running.iter().skip(1).map(|(step, _)| *step).chain([steps.end]);
    let lights = running.iter().zip(ends).filter_map(|(&(from, phrase), until)| {
        let phrase = phrase.filter(|_| from < until)?;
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
    let lights = stage.batched(lights.collect());

    let samples = sheet.probes.sample(stage.program, stage.request, &wanted);
    // By line: the latest value of each of its variables, and the step from which those are shown.
    let mut latest: FxHashMap<usize, (u64, Vec<(usize, String)>)> = FxHashMap::default();
    let mut items = Vec::new();
    let mut show = |line: usize, (from, values): &(u64, Vec<(usize, String)>), until: u64| {
        let Some((text, subject)) = notes.get(&line).filter(|_| *from < until) else { return };
        let words = Vec::from_iter(values.iter().map(|(_, value)| value.as_str())).join("; ");
        let words = format!("{subject}{words}");
        // A value that is cut would say something else, so one that does not fit is left out.
        let start =
            painter.start_of(text).filter(|_| words.chars().count() <= text.words.chars().count());
        let item = start.map(|start| painter.note_font(text.phrase).starting_at(&words, start));
        items.extend(item.map(|item| during(*from as f64..until as f64, vec![item])));
    };
    for (((index, ..), step), sample) in wanted.into_iter().zip(shown_from).zip(samples) {
        let Watched { line, ref name, .. } = sheet.probes.watched[index];
        let has_several = sheet.script.statements.lines[line].gives.len() > 1;
        let name = name.as_ref().filter(|_| has_several);
        let sample = name.map_or(String::new(), |name| format!("{name}: ")) + &sample;
        let state = latest.entry(line).or_insert((step, Vec::new()));
        show(line, state, step);
        state.0 = step;
        state.1.retain(|(own, _)| *own != index);
        state.1.push((index, sample));
        state.1.sort();
    }
    let mut last = Vec::from_iter(latest);
    last.sort();
    last.iter().for_each(|(line, state)| show(*line, state, followed_until));
    (lights, items)
}
