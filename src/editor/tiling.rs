//! The blank tiles behind a picture, sent apart from it. They are half of its bytes, and few edits move them.

use std::hash::{Hash, Hasher};
use std::io;

use rustc_hash::FxHasher;
use serde_json::{Value, json};

use crate::export::html::{Player, picture_of};
use crate::scene::{Mosaic, Rect, Scene};

/// A scene with the mosaic of `scene`, which is left without a ground.
pub fn take_from(scene: &mut Scene) -> Option<Scene> {
    let mosaic = Some(scene.mosaic.take()?);
    scene.transparent = true;
    Some(Scene { mosaic, ..Scene::transparent(scene.width, scene.height, Vec::new()) })
}

/// `Tiling` in `web/engine.js`. It has no markup if the page has told us its signature.
pub fn in_json(tiling: &Scene, player: &Player, known: Option<&str>) -> io::Result<Value> {
    let Some(mosaic) = &tiling.mosaic else { return Ok(Value::Null) };
    let signature = signature_of(mosaic, player);
    let markup = (known != Some(&signature)).then(|| picture_of(player, tiling)).transpose()?;
    let Rect { min, max } = mosaic.area;
    Ok(json!({"signature": signature, "area": [min.x, min.y, max.x, max.y], "markup": markup}))
}

/// There is only one tiling, so the rhombs at one point say where it lies and how large it is.
fn signature_of(mosaic: &Mosaic, player: &Player) -> String {
    let mut hasher = FxHasher::default();
    let mut points = mosaic.area.corners().to_vec();
    points.extend(mosaic.kinds.iter().flat_map(|rhomb| rhomb.edges));
    let probe = Rect::around([mosaic.area.centre()]).grown(1.0);
    (mosaic.for_each_rhomb)(probe, &mut |_, corner| points.push(corner));
    points.iter().for_each(|point| [point.x, point.y].map(f64::to_bits).hash(&mut hasher));
    player.light.resolve(mosaic.line).to_string().hash(&mut hasher);
    format!("{:x}", hasher.finish())
}
