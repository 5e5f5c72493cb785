//! The blank tiles behind a picture, sent apart from it. They are half of its bytes, and few edits move them.

use std::hash::{Hash, Hasher};
use std::io;

use rustc_hash::FxHasher;
use serde_json::{Value, json};

use crate::api::Picture;
use crate::export::html::{Player, picture_of};
use crate::scene::{Mosaic, Recording, Rect, Scene};

/// `Tiling` in `web/engine.js`, if the picture has blank tiles. It is left without a ground.
///
/// If the page has told us their signature, it gets no markup, and no places for those off the run.
pub fn take_from(picture: &mut Picture, known: Option<&str>) -> Option<io::Result<Value>> {
    let scene = picture.parts_mut().0;
    let mosaic = scene.mosaic.take()?;
    scene.transparent = true;
    let blanks = Scene::transparent(scene.width, scene.height, Vec::new());
    let Rect { min, max } = mosaic.area;
    let player = picture.player()?;
    let signature = signature_of(&mosaic, &player);
    let is_known = known == Some(&signature);
    let markup =
        (!is_known).then(|| picture_of(&player, &Scene { mosaic: Some(mosaic), ..blanks }));
    if is_known {
        picture.parts_mut().1.into_iter().for_each(drop_unmet_blanks);
    }
    let area = [min.x, min.y, max.x, max.y];
    let in_json = |markup| json!({"signature": signature, "area": area, "markup": markup});
    Some(markup.transpose().map(in_json))
}

fn drop_unmet_blanks(recording: &mut Recording) {
    let met = recording.met_hotspots.min(recording.hotspots.len());
    let unmet = recording.hotspots.split_off(met);
    recording.hotspots.extend(unmet.into_iter().filter(|hotspot| hotspot.source.is_some()));
}

/// There is only one tiling, so the rhombs at one point say where it lies and how large it is.
fn signature_of(mosaic: &Mosaic, player: &Player) -> String {
    let mut hasher = FxHasher::default();
    let mut points = mosaic.area.corners().to_vec();
    points.extend(mosaic.kinds.iter().flat_map(|rhomb| rhomb.edges));
    let probe = Rect::around([mosaic.area.centre()]).grown(1.0);
    (mosaic.for_each_rhomb)(probe, &mut |_, corner, _| points.push(corner));
    points.iter().for_each(|point| [point.x, point.y].map(f64::to_bits).hash(&mut hasher));
    (player.scene.width, player.scene.height).hash(&mut hasher);
    player.light.resolve(mosaic.line).to_string().hash(&mut hasher);
    format!("{:x}", hasher.finish())
}
