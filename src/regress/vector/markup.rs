//! What is kept of an SVG besides its pixels, and how that is compared between two pictures.

use tiny_skia::Pixmap;

use super::entry_list::{Entry, EntryList, Role};
use super::folder::Folder;
use super::layers;
use super::nudges::Edges;
use super::render::{self, BrowserJob, Canvas};
use super::stand_ins::StandIns;
use crate::settings::Tolerance;
use crate::source::Problem;
use crate::source::words::{counted, quoted};

/// The most layers that are compared, since each has to be drawn twice. If more may differ, the files do not
/// match.
const MOST_LAYERS: usize = 32;

/// How many characters before a difference are quoted with it.
const LEAD_IN: usize = 14;

/// Returns the number of pixels that changed by more than the tolerance, and the total number of pixels.
pub type CountChanges = fn([Pixmap; 2], &Tolerance) -> (u64, u64);

#[derive(Debug)]
pub struct Markup {
    pub(super) entry_list: EntryList,
    pub(super) stand_ins: StandIns,
    pub(super) edges: Edges,
    pub(super) folder: Folder,
    pub(super) canvas: Canvas,
    pub(super) in_browser: Option<InBrowser>,
}

/// What is kept of an SVG that a browser drew.
#[derive(Debug)]
pub(super) struct InBrowser {
    /// The pixels for a reader who prefers a dark theme.
    pub dark: Pixmap,
    /// Whether the dark pixels may differ from the usual ones.
    pub has_themes: bool,
    /// The browser to draw layers with. It is kept only if there may be layers, since it keeps the browser
    /// running.
    pub job: Option<BrowserJob>,
}

impl Markup {
    /// The first difference that the pixels cannot be trusted to show, as what it is and then where it is. A
    /// picture that is not an SVG has `None` for its markup.
    pub fn first_difference(
        pictures: [Option<&Self>; 2],
        tolerance: &Tolerance,
        count_changes: CountChanges,
    ) -> Vec<String> {
        let unlisted = pictures.map(|markup| markup?.entry_list.first_unlisted.as_ref());
        let found = match (pictures, unlisted) {
            (_, [Some((cause, line)), None] | [None, Some((cause, line))]) => {
                Some(vec![cause.to_string(), format!("which only one has, in line {line}")])
            }
            ([Some(ours), Some(theirs)], _) => {
                entry_list_difference(&ours.entry_list, &theirs.entry_list)
                    .or_else(|| {
                        ours.stand_ins.name_difference(&theirs.stand_ins).map(|what| vec![what])
                    })
                    .or_else(|| ours.layer_difference(theirs, tolerance, count_changes))
                    .or_else(|| ours.dark_difference(theirs, tolerance, count_changes))
            }
            ([Some(only), None] | [None, Some(only)], _) => {
                only.stand_ins.missing_glyphs().map(|what| vec![what])
            }
            ([None, None], _) => None,
        };
        found.unwrap_or_default()
    }

    /// A difference that only counts in an exact comparison, which is looked for when the pixels are equal.
    pub fn finer_difference(&self, other: &Self) -> Option<String> {
        let nudge =
            || self.edges.are_nudged(&other.edges).then(|| "a move by less than a pixel".into());
        self.stand_ins.shape_difference(&other.stand_ins).or_else(nudge)
    }

    pub fn is_drawn_by_browser(&self) -> bool {
        self.in_browser.is_some()
    }

    fn dark_difference(
        &self,
        other: &Self,
        tolerance: &Tolerance,
        count_changes: CountChanges,
    ) -> Option<Vec<String>> {
        let both = [self.in_browser.as_ref()?, other.in_browser.as_ref()?];
        both.iter().find(|one| one.has_themes)?;
        let (changed, total) = count_changes(both.map(|one| one.dark.clone()), tolerance);
        (changed > tolerance.allowed_pixels(total))
            .then(|| vec![format!("{} in a dark theme", counted(changed, "changed pixel"))])
    }

    fn layer_difference(
        &self,
        other: &Self,
        tolerance: &Tolerance,
        count_changes: CountChanges,
    ) -> Option<Vec<String>> {
        let (cause, _) = self.entry_list.first_unlisted.as_ref()?;
        let suspects = layers::suspects(&self.entry_list, &other.entry_list);
        let beside = |line: usize, what: &str| {
            Some(vec![cause.to_string(), format!("{what}, from line {line}")])
        };
        if let Some((_, line)) = suspects.first().filter(|_| suspects.len() > MOST_LAYERS) {
            return beside(*line, &format!("and more than {MOST_LAYERS} changed layers among it"));
        }
        let mut changed = 0;
        for (layer, line) in suspects {
            let (Ok(ours), Ok(theirs)) = rayon::join(|| self.draw(layer), || other.draw(layer))
            else {
                return beside(line, "and a layer beside it that cannot be drawn alone");
            };
            let (in_layer, total) = count_changes([ours, theirs], tolerance);
            changed += in_layer;
            if changed > tolerance.allowed_pixels(total) {
                return beside(
                    line,
                    &format!("and {} over or under it", counted(changed, "changed pixel")),
                );
            }
        }
        None
    }

    /// Draws one layer. It holds only part of what has already been drawn, so the limits need no new check.
    fn draw(&self, layer: usize) -> Result<Pixmap, Problem> {
        let svg = layers::svg_of(&self.entry_list, layer);
        if let Some(job) = self.in_browser.as_ref().and_then(|kept| kept.job.as_ref()) {
            return self.canvas.draw_in_browser(job, svg.as_bytes(), false);
        }
        render::on_a_deep_stack(|| {
            let document =
                render::parse(&svg).map_err(|error| Problem::invalid(error.to_string()))?;
            let (tree, _) = render::interpret(&document, &self.folder)?;
            self.canvas.draw(&tree)
        })
    }
}

fn entry_list_difference(ours: &EntryList, theirs: &EntryList) -> Option<Vec<String>> {
    let agreed = ours.fixed().zip(theirs.fixed()).take_while(|(a, b)| a.means_the_same(b)).count();
    let [our_rest, their_rest] = [ours, theirs].map(|entry_list| entry_list.fixed().skip(agreed));
    let entries = [our_rest.clone().next(), their_rest.clone().next()];
    let line = entries[0].or(entries[1])?.line;
    let cause_of = |entry: &Entry| match &entry.role {
        Role::Unlisted(cause) => Some(cause.to_string()),
        _ => None,
    };
    // A frame or a pinned element only matters because of something unlisted, which usually follows it.
    let cause = (entries.into_iter().flatten().chain(our_rest).find_map(cause_of))
        .or_else(|| Some(ours.first_unlisted.as_ref()?.0.to_string()))?;
    let [our_text, their_text] = entries.map(|entry| entry.map_or("", |entry| &entry.text));
    let place = match our_text == their_text {
        true => format!("first in a file that line {line} names"),
        false => {
            let [ours, theirs] = excerpts(our_text, their_text);
            format!("first in line {line}: {ours} against {theirs}")
        }
    };
    Some(vec![cause, place])
}

/// An excerpt of each text, starting shortly before their first difference.
fn excerpts(ours: &str, theirs: &str) -> [String; 2] {
    let shared = ours.chars().zip(theirs.chars()).take_while(|(a, b)| a == b).count();
    let skipped = shared.saturating_sub(LEAD_IN);
    let ellipsis = if skipped > 0 { "…" } else { "" };
    [ours, theirs].map(|text| match text {
        "" => "nothing".into(),
        _ => quoted(
            &ellipsis.chars().chain(text.chars().skip(skipped).take(100)).collect::<String>(),
        ),
    })
}
