//! Two programs on one tiling, with the tiles that were added, removed or changed.

use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::glyphs::{FULL_SIZE, FittedGlyph};
use super::{SMALLEST_LEGIBLE, logic};
use crate::lang::penrose::{Glyph, Program};
use crate::picture::Request;
use crate::picture::common::caption::{Caption, Swatch, color_swatch};
use crate::picture::common::frame::{Frame, Subject};
use crate::picture::common::tiles::{USUAL_SCALE, Window};
use crate::scene::{Font, Path, Point, Role, Scene, Stroke, visible};
use crate::source::Problem;
use crate::source::words::grouped;
use crate::tiling::Pose;

/// The hue and the sign of what only the old program has, and of what only the new one has.
pub(super) const SIDES: [(Role, &str); 2] = [(Role::Pink, "−"), (Role::Green, "+")];
pub(super) const PARTING: Role = Role::Blue;

/// What the picture of two programs says about them.
pub struct Verdict<'a> {
    pub names: [&'a str; 2],
    pub summary: String,
    pub findings: Vec<String>,
    /// In each program, a glyph of the statement at which the runs part.
    pub parting: [Option<usize>; 2],
    /// Whether the programs are drawn from the user's own text, so that its line numbers can be shown.
    pub has_source_lines: bool,
}

impl Verdict<'_> {
    pub(super) fn caption(&self) -> Caption {
        let notes = [self.summary.clone()].into_iter().chain(self.findings.clone());
        Caption { notes: notes.collect(), ..Caption::default() }
    }
}

pub(super) fn parting_swatch() -> (Swatch, String) {
    (color_swatch(Role::Paper.into(), PARTING), "where the runs part".into())
}

fn by_pose(program: &Program) -> FxHashMap<Pose, char> {
    program.glyphs.iter().map(|glyph| (glyph.tile.pose, glyph.character)).collect()
}

/// Whether more than half of the glyphs of each program are on the same tiles in the other.
pub fn are_mostly_shared([old, new]: [&Program; 2]) -> bool {
    let before = by_pose(old);
    let is_kept = |glyph: &&Glyph| before.get(&glyph.tile.pose) == Some(&glyph.character);
    new.glyphs.iter().filter(is_kept).count() * 2 > old.glyphs.len().max(new.glyphs.len())
}

pub fn draw(
    programs @ [old, new]: [&Program; 2],
    verdict: &Verdict,
    request: &Request,
) -> Result<Scene, Problem> {
    let [before, after] = programs.map(by_pose);
    let removed = old.glyphs.iter().filter(|glyph| !after.contains_key(&glyph.tile.pose));
    let both = Program::new(
        new.source.clone(),
        new.glyphs.iter().chain(removed).cloned().collect(),
        new.dialect,
    );
    let chart = Chart::new(&both, request.options);
    let frame =
        Frame::fit(request, Subject::new(chart.bounds(&both, [].into_iter()), USUAL_SCALE, 0.7))?;
    let outline_of =
        |glyph: &Glyph| chart.outline(&glyph.tile.pose).placed(frame.scale, frame.offset);
    // The kinds of tile, each with its hue, its name and how many there are.
    let mut kinds = [
        (Role::Grey, "unchanged", 0),
        (SIDES[1].0, "added (+)", 0),
        (SIDES[0].0, "removed (−)", 0),
        (Role::Amber, "changed (old→new)", 0),
    ];
    let (mut items, mut marks) = (Vec::new(), Vec::new());
    for glyph in &both.glyphs {
        let pose = &glyph.tile.pose;
        let (kind, mark) = match (before.get(pose), after.get(pose)) {
            (was, is) if was == is => (0, None),
            (None, _) => (1, Some(SIDES[1].1.to_owned())),
            (_, None) => (2, Some(SIDES[0].1.to_owned())),
            (Some(was), Some(is)) => (3, Some(format!("{}→{}", visible(*was), visible(*is)))),
        };
        kinds[kind].2 += 1;
        let (hue, outline) = (kinds[kind].0, outline_of(glyph));
        let (strength, ink) = if mark.is_some() { (1.6, Role::Ink) } else { (0.4, Role::Muted) };
        let rim = Stroke::round(Role::Paper.mixed(hue, 0.62), frame.scale * 0.024);
        items.push(outline.path().outlined(Role::Paper.tinted_with(hue, strength), rim));
        items.push(FittedGlyph::fitted(glyph.character, pose, FULL_SIZE).in_tile(&outline, ink));
        if let Some(mark) = mark {
            let font = Font::bold(frame.scale * 0.26, Role::Paper);
            let centre = outline.centre() - Point::new(0.0, frame.scale * 0.42);
            let half = Point::new((font.width(&mark) - font.advance()) / 2.0 + 0.01, 0.0);
            let plate = Path::line([centre - half, centre + half]);
            marks.extend([
                plate.stroked(Stroke::round(hue, font.size * 1.25)),
                font.centred_on(&mark, centre),
            ]);
        }
    }
    let parting = (0..2).rev().find_map(|side| programs[side].glyphs.get(verdict.parting[side]?));
    items.extend(
        parting.map(|glyph| {
            outline_of(glyph).path().stroked(Stroke::round(PARTING, frame.scale * 0.09))
        }),
    );
    items.append(&mut marks);
    let legend = kinds.map(|(hue, name, count)| {
        (color_swatch(hue.tinted(), hue), format!("{} {name}", grouped(count)))
    });
    let legend = legend.into_iter().chain(parting.map(|_| parting_swatch()));
    let mut scene = frame.scene(
        request,
        items,
        &Caption { legend: vec![legend.collect()], ..verdict.caption() },
    );
    let window = chart.anchor().map(|anchor| Window::new(anchor, &frame));
    let fits = |window: &Window| {
        frame.scale >= SMALLEST_LEGIBLE && window.tile_count() <= request.options.max_tiles
    };
    scene.mosaic = window.filter(fits).map(|window| window.mosaic(false));
    scene.mosaic.iter_mut().for_each(logic::soften_tiling);
    Ok(scene)
}
