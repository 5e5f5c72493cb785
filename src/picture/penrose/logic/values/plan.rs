//! Where every label goes, and how large its text is relative to a tile. All lengths are in edges, so a plan
//! is valid at any scale and can be made before the picture is framed.

use super::candidates::Candidate;
use super::history::History;
use super::labels::{self, WantedLabel};
use super::script::Script;
use super::search;
use super::terrain::Terrain;
use crate::picture::penrose::logic::{Analysis, flowline, glyphs};
use crate::picture::penrose::markers;
use crate::scene::Rect;

/// The usual text size is this fraction of the picture's width, kept within the range `EM`.
const SHARE_OF_WIDTH: f64 = 1.0 / 58.0;
const EM: [f64; 2] = [0.2, 0.28];

/// The usual text size and the smallest text size in pixels, unless the user sets the picture's size.
const USUAL_EM: f64 = 15.0;
const LEAST_EM: f64 = 11.0;

#[derive(Default)]
pub(super) struct Plan {
    pub em: f64,
    pub labels: Vec<(WantedLabel, Option<Candidate>)>,
}

impl Plan {
    /// Plans the labels. `analysis` must come from a stage whose scale is 1, so that its lengths are in
    /// edges.
    pub fn of(analysis: &Analysis, script: &Script, histories: &[History]) -> Self {
        let flowline = flowline::trace(analysis);
        let square = |centre, radius| Rect::around([centre]).grown(radius);
        let mut signs = glyphs::occupied(analysis);
        signs.extend(flowline.crossings.iter().map(|(centre, _)| square(*centre, 0.3)));
        let badges = glyphs::badges(analysis);
        signs.extend(badges.iter().map(|(_, centre)| square(*centre, markers::RADIUS * 1.5)));
        let terrain = Terrain::new(&flowline, &signs);
        let labels = labels::wanted(analysis, script, &flowline, histories);
        let em = (terrain.extent.width() * SHARE_OF_WIDTH).clamp(EM[0], EM[1]);
        let chosen = search::choose(&labels, &terrain, em);
        Self { em, labels: labels.into_iter().zip(chosen).collect() }
    }

    /// The number of pixels for an edge at which every label can be read.
    pub fn usual_scale(&self) -> f64 {
        let placed = self
            .labels
            .iter()
            .filter_map(|(label, place)| Some(&label.forms[place.as_ref()?.form]));
        let smallest = placed.map(|form| form.scale).fold(1.0, f64::min);
        (USUAL_EM.max(LEAST_EM / smallest) / self.em).round()
    }

    /// The bounds of all labels, or of only the highlighted ones.
    pub fn bounds(&self, only_picked: bool) -> Rect {
        let wanted = self.labels.iter().filter(|(label, _)| label.is_picked || !only_picked);
        wanted
            .filter_map(|(_, place)| Some(place.as_ref()?.placement.area))
            .fold(Rect::EMPTY, Rect::union)
    }
}
