//! A flow program's itinerary as the page's debugger takes it, joined to the places of a recording.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::messages::Ruler;
use crate::lang::flow::{Itinerary, WordKind};
use crate::scene::Recording;

/// `Itinerary` in `web/engine.js`.
pub fn of(itinerary: &Itinerary, recording: &Recording, ruler: &Ruler) -> Value {
    let words = itinerary.words.iter().map(|word| {
        let (kind, extent) = (name_of(word.kind), ruler.extent(word.span));
        (kind, extent, word.within, word.shape, &word.next, word.has_tiles, &word.shares)
    });
    let by_tile: FxHashMap<_, _> = itinerary
        .tiles
        .iter()
        .map(|(tile, word)| (tile.coordinate.label(), *word as i64))
        .collect();
    let places = &recording.hotspots[..recording.hotspots.len() - recording.labelled().len()];
    let of_places = places.iter().map(|place| by_tile.get(&place.name).unwrap_or(&-1));
    let shapes = itinerary
        .shapes
        .iter()
        .map(|shape| json!({"names": shape.names, "hidden": shape.hidden, "height": shape.height}));
    json!({
        "words": Vec::from_iter(words),
        "shapes": Vec::from_iter(shapes),
        "wordOfPlace": Vec::from_iter(of_places),
    })
}

fn name_of(kind: WordKind) -> &'static str {
    match kind {
        WordKind::Work => "work",
        WordKind::Tileless => "tileless",
        WordKind::Punctuation => "punctuation",
        WordKind::Loop => "loop",
        WordKind::Enter => "enter",
        WordKind::Leave => "leave",
        WordKind::Function => "function",
        WordKind::Return => "return",
    }
}
