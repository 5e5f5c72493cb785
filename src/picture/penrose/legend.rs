//! The caption of a Penrose picture.

use std::collections::BTreeSet;

use super::Stage;
use super::markers::Badge;
use crate::lang::penrose::Kind;
use crate::picture::common::caption::{Caption, Swatch, color_swatch, line_swatch};
use crate::scene::{Path, Point, Rect, Role, Stroke};
use crate::source::words::{counted, grouped};

pub fn of_path(stage: &Stage) -> Caption {
    Caption { legend: vec![kinds(stage), paths(stage)], ..Caption::default() }
}

/// `view` has the legend and the notes of one view.
pub fn caption(stage: &Stage, view: Caption, has_blank_tiles: bool) -> Caption {
    let mut caption = Caption::of_run(stage.run.as_ref().map(|run| &run.ending));
    let all = stage.program.glyphs.len() as u64;
    let hidden =
        stage.program.glyphs.iter().filter(|glyph| stage.sheet.is_some() && glyph.is_plumbing);
    let glyphs = match hidden.count() as u64 {
        0 => counted(all, "glyph"),
        hidden => {
            format!("{}, and {} in the wires", counted(all - hidden, "glyph"), grouped(hidden))
        }
    };
    caption.status = format!("{glyphs}. {}", caption.status);
    caption.legend = view.legend;
    caption.notes = view.notes;
    caption.footnotes = view.footnotes;
    caption.spoken = view.spoken;
    caption.keeps_lines = view.keeps_lines;
    caption.notes.extend(stage.clock.note.clone());
    if stage.chart.is_folded() {
        caption
            .notes
            .push("Far-flung: blank tiles are left out, and long empty gaps are shortened.".into());
    } else if !has_blank_tiles && stage.chart.anchor().is_some() {
        caption.notes.push("Blank tiles are left out at this size.".into());
    }
    if stage.request.options.coordinates {
        caption
            .notes
            .push("n marks each tile's north side; east, south and west follow clockwise.".into());
    }
    // Beside an animation these change as it plays.
    if let Some(run) = stage.run.as_ref().filter(|_| stage.frame.panel.is_none()) {
        let variables = run.variables.iter().filter_map(|row| row.split_once(" = "));
        caption.variables = variables.map(|(name, value)| (name.into(), value.into())).collect();
        let facts = [("stack".into(), run.stack.clone()), ("output".into(), run.output.clone())];
        // A page has said what its variables came to, so a finished run that wrote something leaves its stack out.
        let skips_stack =
            stage.sheet.is_some() && stage.request.pause().is_none() && !run.output.is_empty();
        caption.facts.extend(
            facts
                .into_iter()
                .skip(skips_stack.into())
                .filter(|(_, text)| !text.is_empty() || !stage.request.options.steps.is_empty()),
        );
    }
    caption
}

fn kinds(stage: &Stage) -> Vec<(Swatch, String)> {
    let present: BTreeSet<_> =
        (0..stage.program.glyphs.len()).map(|glyph| stage.kind(glyph)).collect();
    let entry = |kind: Kind| {
        let hue = Role::HUES[kind as usize];
        (color_swatch(hue.tinted(), Role::Paper.mixed(hue, 0.62)), kind.name().to_owned())
    };
    let mut entries: Vec<_> = present.into_iter().map(entry).collect();
    if stage.visits().iter().any(|visits| visits.count == 0) {
        entries.push((
            unreachable(),
            if stage.run.is_some() { "never ran" } else { "unreachable" }.to_owned(),
        ));
    }
    entries
}

fn paths(stage: &Stage) -> Vec<(Swatch, String)> {
    let most = stage.busiest;
    let mut entries = badges(stage);
    let counts: BTreeSet<_> = stage.stretches.iter().map(|stretch| stretch.count).collect();
    // The scale is logarithmic, so its middle is the square root.
    let middle = counts
        .range((most as f64).sqrt().ceil() as u64..)
        .next()
        .filter(|count| **count <= most / 2);
    let samples: BTreeSet<_> =
        [counts.first(), middle, counts.last()].into_iter().flatten().collect();
    entries.extend(samples.into_iter().map(|count| {
        let stroke = stage.trail_stroke(*count, most);
        let label = if stage.run.is_some() {
            format!("ran {}×", grouped(*count))
        } else {
            "possible path".into()
        };
        (line_swatch(Stroke { width: stroke.width * 4.0, ..stroke }), label)
    }));
    entries
}

pub fn unreachable() -> Swatch {
    Box::new(move |centre, em| {
        let stroke = Stroke::round(Role::Muted, em * 0.08).dashed(em * 0.18);
        vec![Path::rectangle(Rect::around([centre]).grown(em * 0.45)).stroked(stroke)]
    })
}

pub fn badges(stage: &Stage) -> Vec<(Swatch, String)> {
    let badges = [Badge::Start(Point::new(1.0, 0.0))]
        .into_iter()
        .chain(stage.run.as_ref().map(|run| Badge::of(&run.ending)));
    let entry = |badge: Badge| -> (Swatch, String) {
        (Box::new(move |centre, em| badge.draw(centre, em * 0.58)), badge.name().to_owned())
    };
    badges.map(entry).collect()
}
