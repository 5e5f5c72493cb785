//! A run as the player replays it: for each step, a hotspot in the picture and edits to panels.

use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Point, Scene};

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PanelKind {
    /// Rows, the last shown first.
    Stack,
    /// Rows, in order.
    List,
    /// Fixed text, of which a part has been used up.
    Input,
    /// Fixed text, of which a part has appeared.
    Output,
}

#[derive(Serialize)]
pub struct Panel {
    pub name: &'static str,
    pub kind: PanelKind,
    pub text: String,
}

/// Something in the picture that can be pointed at.
pub struct Hotspot {
    pub outline: Vec<Point>,
    /// What is copied, such as a coordinate.
    pub name: String,
    pub meaning: String,
    /// The bytes of the source that it stands for.
    pub source: Option<Range<usize>>,
}

/// One of several ways to show the same run.
pub struct PlayerView {
    pub name: &'static str,
    /// Whether the player opens with it.
    pub is_first: bool,
    pub legend: Scene,
}

pub struct Recording {
    pub views: Vec<PlayerView>,
    pub panels: Vec<Panel>,
    /// The last of them may be [labels](Self::labelled).
    pub hotspots: Vec<Hotspot>,
    /// The run meets no hotspot after so many.
    #[cfg_attr(not(feature = "editor"), expect(dead_code))]
    pub met_hotspots: usize,
    pub source: String,
    /// The state before the first recorded step, and after the last.
    pub steps: Range<u64>,
    /// Two lines of JSON for each chapter: its panels and hotspot at the start, and its steps.
    pub chapters: String,
    /// The state after the last step, written as that at the start of a chapter.
    #[cfg_attr(not(feature = "editor"), expect(dead_code))]
    pub ending: String,
    pub steps_per_second: f64,
    /// Whether a ring follows the current hotspot, where otherwise only its outline is marked.
    pub has_pointer: bool,
    /// Whether one visit to a hotspot lasts for as many steps as stay there.
    pub lingers: bool,
    /// Whether the player opens on the last step, because the first shows nothing.
    pub opens_at_end: bool,
    pub status: String,
    /// Says what part of the run is here, if not all.
    pub notice: Option<String>,
    pub is_cut_short: bool,
}

impl Recording {
    /// Steps between full copies of the panels, from which the player can start.
    pub const CHAPTER_LENGTH: u64 = 8192;

    /// For each of the last hotspots that is a label in the first view, the index of the tile that it stands
    /// for. A label has its tile's name, which no other tile has.
    pub fn labelled(&self) -> Vec<usize> {
        if !self.has_pointer {
            return Vec::new();
        }
        let mut first = FxHashMap::default();
        let tiles = self.hotspots.iter().enumerate().filter_map(|(index, hotspot)| {
            hotspot.source.as_ref()?;
            Some(*first.entry(&hotspot.name).or_insert(index)).filter(|tile| *tile < index)
        });
        tiles.collect()
    }
}
