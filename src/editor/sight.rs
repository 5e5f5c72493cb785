//! Level of detail: a picture with more shapes than a browser can move is sent in part, or as pixels.
//!
//! Such a picture gets a small raster of the whole, which is there at once wherever the user pans. Over
//! it lies what is in view: as shapes if those are few enough, and else as a sharper raster.

use std::io;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

use crate::export::png;
use crate::scene::{Item, Mosaic, Path, Point, Rect, Scene, Theme};

/// In shapes: the most of a whole picture, and of a part, which is sent again whenever the view moves.
const HEAVIEST_WHOLE: usize = 20_000;
const HEAVIEST_PART: usize = 8000;

/// So many lines or rhombs in one path cost a browser about as much as one more shape.
const PIECES_PER_SHAPE: usize = 16;

/// The longer side of a raster, in pixels.
const OVERVIEW_SIDE: f64 = 1200.0;
const LONGEST_SIDE: f64 = 2400.0;

/// With fewer pixels to a rhomb, a tiling is a grey haze.
const PIXELS_PER_RHOMB: f64 = 16.0;

/// What the page has in view. `Sight` in `web/engine.js`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Sight {
    pub view: Option<String>,
    /// Left, top, right and bottom, unless all of the picture is in view.
    area: Option<[f64; 4]>,
    /// The screen's pixels to one of the picture's.
    scale: f64,
    is_dark: bool,
}

#[derive(Serialize)]
pub struct Raster {
    area: [f64; 4],
    base64: String,
}

impl Sight {
    /// Leaves a light scene alone. A heavy one keeps only shapes that are in view, and the rasters are given.
    pub fn narrow(&self, scene: &mut Scene) -> io::Result<Vec<Raster>> {
        if weight(&scene.items, scene.mosaic.as_ref()) <= HEAVIEST_WHOLE {
            return Ok(Vec::new());
        }
        let whole = scene.area();
        let mosaic = scene.mosaic.take().map(Arc::new);
        let mut items = std::mem::take(&mut scene.items);
        scene.transparent = true;
        let overview_scale = OVERVIEW_SIDE / whole.width().max(whole.height());
        let mut rasters =
            vec![self.raster(scene, items.clone(), mosaic.as_ref(), whole, overview_scale)?];

        let tiled = mosaic.as_ref().map_or(whole, |mosaic| mosaic.area);
        let Some(area) = self.area_within(tiled) else { return Ok(rasters) };
        items.retain_mut(|item| item.keep_within(area));
        let part = mosaic.as_ref().map(|mosaic| part_of(mosaic, area, 1.0, Point::ZERO));
        if weight(&items, part.as_ref()) <= HEAVIEST_PART {
            // Without a ground, the overview would show what has not happened yet at an early step.
            let ground = part.is_none().then(|| Path::rectangle(area).filled(scene.paper));
            scene.items = ground.into_iter().chain(items).collect();
            scene.mosaic = part;
        } else if self.scale > overview_scale {
            let scale = self.scale.min(LONGEST_SIDE / area.width().max(area.height()));
            rasters.push(self.raster(scene, items, mosaic.as_ref(), area, scale)?);
        }
        Ok(rasters)
    }

    /// On whole pixels, and not empty.
    fn area_within(&self, bounds: Rect) -> Option<Rect> {
        let [left, top, right, bottom] = self.area?.map(f64::round);
        let area = Rect::around([Point::new(left, top), Point::new(right, bottom)]);
        let shared = area.meets(bounds).then(|| area.intersection(bounds))?;
        (shared.width() >= 1.0 && shared.height() >= 1.0).then_some(shared)
    }

    /// As at the end of the run.
    fn raster(
        &self,
        like: &Scene,
        mut items: Vec<Item>,
        mosaic: Option<&Arc<Mosaic>>,
        area: Rect,
        scale: f64,
    ) -> io::Result<Raster> {
        let [width, height] = [area.width(), area.height()].map(|side| (side * scale).ceil());
        let area = Rect::sized(area.min, width / scale, height / scale);
        let offset = area.min * -scale;
        items.iter_mut().for_each(|item| place(item, scale, offset));
        let mosaic = mosaic
            .map(|mosaic| part_of(mosaic, area, scale, offset))
            .map(|part| Mosaic { area: Rect::sized(Point::ZERO, width, height), ..part })
            .filter(|part| part.count() as f64 * PIXELS_PER_RHOMB <= width * height);
        let scene = Scene {
            paper: like.paper,
            transparent: false,
            mosaic,
            timeline: like.timeline.clone(),
            ..Scene::transparent(width as u32, height as u32, items)
        };
        let theme = if self.is_dark { Theme::Dark } else { Theme::Light };
        let mut bytes = Vec::new();
        png::write(&scene, &theme.palette(), &mut bytes, &|_, _| {})?;
        let Rect { min, max } = area;
        Ok(Raster { area: [min.x, min.y, max.x, max.y], base64: STANDARD.encode(bytes) })
    }
}

fn weight(items: &[Item], mosaic: Option<&Mosaic>) -> usize {
    let of_item = |item: &Item| match item {
        Item::Path(shape) => 1 + shape.path.len() / PIECES_PER_SHAPE,
        Item::Text(text_run) => text_run.symbols.len(),
        Item::Group(group) => weight(&group.items, None),
    };
    let rhombs = mosaic.map_or(0, Mosaic::count) as usize;
    items.iter().map(of_item).sum::<usize>() + rhombs / PIECES_PER_SHAPE
}

/// Moves each point `p` to `p * scale + offset`.
fn place(item: &mut Item, scale: f64, offset: Point) {
    let placed = |path: &Path| {
        let mut placed = Path::default();
        placed.add_placed(path, scale, offset);
        placed
    };
    match item {
        Item::Path(shape) => {
            shape.path = placed(&shape.path);
            if let Some(stroke) = &mut shape.stroke {
                stroke.width *= scale;
                stroke.dash = stroke.dash.map(|dash| dash * scale).filter(|dash| *dash >= 1.0);
            }
        }
        Item::Text(text_run) => {
            text_run.origin = text_run.origin * scale + offset;
            text_run.scale *= scale;
        }
        Item::Group(group) => {
            group.clip = group.clip.as_ref().map(placed);
            group.timing.track.iter_mut().for_each(|(_, shift)| *shift = *shift * scale);
            group.items.iter_mut().for_each(|item| place(item, scale, offset));
        }
    }
}

/// The rhombs of `area`, placed.
fn part_of(mosaic: &Mosaic, area: Rect, scale: f64, offset: Point) -> Mosaic {
    let part = Mosaic { area, ..mosaic.clone() }.placed(scale, offset);
    Mosaic { line_width: part.line_width.max(0.5), ..part }
}
