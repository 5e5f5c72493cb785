//! A layer is a run of free elements between two entries that have to be equal.
//!
//! If two entry lists agree, their layers pair up. If each pair has the same pixels when it is drawn alone,
//! the two pictures are the same, whatever lies between the layers and however that is drawn.

use super::entry_list::{Entry, EntryList, Role};
use super::list::{SVG, XHTML, XLINK};

/// The layers of an entry list, in order. A layer may be empty.
fn layers(entry_list: &EntryList) -> impl Iterator<Item = &[Entry]> {
    entry_list.entries.split(|entry| !entry.is_free())
}

/// The numbers of the layers that may look different, each with a line where it starts.
pub fn suspects(ours: &EntryList, theirs: &EntryList) -> Vec<(usize, usize)> {
    let pairs: Vec<[&[Entry]; 2]> = layers(ours).zip(layers(theirs)).map(Into::into).collect();
    let differs = |[ours, theirs]: &[&[Entry]; 2]| {
        ours.len() != theirs.len() || ours.iter().zip(*theirs).any(|(a, b)| !a.means_the_same(b))
    };
    let has = |pair: &[&[Entry]; 2], is_wanted: fn(&Role) -> bool| {
        pair.iter().copied().flatten().any(|entry| is_wanted(&entry.role))
    };
    let is_restyled = ours.listed_css != theirs.listed_css;
    let has_changed_target = pairs.iter().any(|pair| {
        differs(pair) && has(pair, |role| matches!(role, Role::Free { is_referred_to: true, .. }))
    });
    let is_suspect = |pair: &[&[Entry]; 2]| {
        let refers = has(pair, |role| matches!(role, Role::Free { refers: true, .. }));
        let paints = has(pair, |role| matches!(role, Role::Free { is_graphic: true, .. }));
        paints && (is_restyled || differs(pair) || has_changed_target && refers)
    };
    let numbered = pairs.iter().enumerate().filter(|(_, pair)| is_suspect(pair));
    numbered
        .filter_map(|(number, [ours, theirs])| {
            Some((number, ours.first().or(theirs.first())?.line))
        })
        .collect()
}

/// An SVG that paints only one layer. The other listed elements are included so that they can be referred to.
pub fn svg_of(entry_list: &EntryList, wanted: usize) -> String {
    let mut svg = String::new();
    let mut layer = 0;
    for entry in &entry_list.entries {
        let text = &entry.text;
        match entry.role {
            Role::Unlisted(_) => {}
            Role::Frame if svg.is_empty() => {
                let attributes = text.trim_start_matches("<svg");
                let css = &entry_list.listed_css;
                svg = format!(
                    r#"<svg xmlns="{SVG}" xmlns:xlink="{XLINK}" xmlns:html="{XHTML}"{attributes}<style>{css}</style>"#
                );
            }
            Role::Free { .. } if layer == wanted => svg += text,
            Role::Free { is_graphic: true, .. } | Role::Pinned { is_graphic: true } => {
                svg.extend(["<defs>", text, "</defs>"]);
            }
            _ => svg += text,
        }
        layer += usize::from(!entry.is_free());
    }
    svg
}
