//! The first line of a recording, as the player reads it.

use std::io;

use serde::Serialize;

use super::{Player, picture_of, utf16_offsets};
use crate::scene::{Hotspot, Panel, Recording};

/// `recording.js` gives the type.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Header<'a> {
    width: u32,
    height: u32,
    picture: String,
    tiled: Option<[f64; 4]>,
    views: Vec<ViewHeader>,
    starts_dark: bool,
    panels: &'a [Panel],
    places: Vec<Place<'a>>,
    labels: Vec<Label<'a>>,
    source: &'a str,
    first: u64,
    last: u64,
    chapter_length: u64,
    speed: f64,
    has_pointer: bool,
    lingers: bool,
    opens_at_end: bool,
    status: &'a str,
    notice: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ViewHeader {
    name: &'static str,
    is_first: bool,
    legend: String,
}

/// Its outline, name, meaning and source.
type Place<'a> = (Vec<f64>, &'a str, &'a str, Option<[u32; 2]>);

/// Its outline, the index of the place that it stands for, and its words.
type Label<'a> = (Vec<f64>, usize, &'a str);

fn outline_of(hotspot: &Hotspot) -> Vec<f64> {
    let coordinates = hotspot.outline.iter().flat_map(|point| [point.x, point.y]);
    coordinates.map(|along| (along * 10.0).round() / 10.0).collect()
}

/// One line of JSON with all but the chapters.
pub fn header(player: &Player) -> io::Result<String> {
    let recording = player.recording;
    let views = recording.views.iter().map(|view| {
        let legend = picture_of(player, &view.legend)?;
        Ok(ViewHeader { name: view.name, is_first: view.is_first, legend })
    });
    let tiled = player.scene.mosaic.as_ref().map(|mosaic| mosaic.area);
    let units = utf16_offsets(&recording.source);
    let labelled = recording.labelled();
    let (places, labels) = recording.hotspots.split_at(recording.hotspots.len() - labelled.len());
    let labels = labels.iter().zip(labelled);
    let labels = labels.map(|(label, place)| (outline_of(label), place, &label.meaning[..]));
    let places = places.iter().map(|hotspot| {
        let source = hotspot.source.as_ref().map(|range| [units[range.start], units[range.end]]);
        (outline_of(hotspot), &hotspot.name[..], &hotspot.meaning[..], source)
    });
    Ok(serde_json::to_string(&Header {
        width: player.scene.width,
        height: player.scene.height,
        picture: picture_of(player, player.scene)?,
        tiled: tiled.map(|area| [area.min.x, area.min.y, area.max.x, area.max.y]),
        views: views.collect::<io::Result<_>>()?,
        starts_dark: player.starts_dark,
        panels: &recording.panels,
        places: places.collect(),
        labels: labels.collect(),
        source: &recording.source,
        first: recording.steps.start,
        last: recording.steps.end,
        chapter_length: Recording::CHAPTER_LENGTH,
        speed: recording.steps_per_second,
        has_pointer: recording.has_pointer,
        lingers: recording.lingers,
        opens_at_end: recording.opens_at_end,
        status: &recording.status,
        notice: recording.notice.as_deref(),
    })?)
}
