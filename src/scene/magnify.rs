//! The same scene in more pixels, for a raster that is to be sharp in print.

use std::sync::Arc;

use super::{Item, Mosaic, Path, Point, Rect, Scene};

impl Scene {
    /// Scales all that is drawn by `factor`, and gives the scene a new width and height.
    pub fn magnify(&mut self, factor: f64, size: (u32, u32)) {
        let old_corner = self.area().max;
        (self.width, self.height) = size;
        let new_corner = self.area().max;
        self.items.iter_mut().for_each(|item| magnify_item(item, factor));
        let Some(mosaic) = &mut self.mosaic else { return };
        let Rect { min, max } = mosaic.area;
        // A mosaic has to stay on whole pixels, and one that reached an edge still has to reach it.
        let moved = |along: f64, old_edge: f64, new_edge: f64| match along == old_edge {
            true => new_edge,
            false => (along * factor).round(),
        };
        let area = Rect::around([min, max].map(|Point { x, y }| {
            Point::new(moved(x, old_corner.x, new_corner.x), moved(y, old_corner.y, new_corner.y))
        }));
        *mosaic = Mosaic { area, ..mosaic.placed(factor, Point::ZERO) };
    }
}

impl Mosaic {
    /// Scaled about zero, and then moved.
    pub fn placed(&self, scale: f64, offset: Point) -> Self {
        let mut placed = self.clone();
        placed.area = self.area.placed(scale, offset);
        placed.line_width *= scale;
        placed.kinds.iter_mut().for_each(|kind| kind.edges = kind.edges.map(|edge| edge * scale));
        let for_each_rhomb = Arc::clone(&self.for_each_rhomb);
        placed.for_each_rhomb = Arc::new(move |area, visit| {
            let area = area.placed(1.0 / scale, offset * (-1.0 / scale));
            for_each_rhomb(area, &mut |kind, corner, name| {
                visit(kind, corner * scale + offset, name)
            });
        });
        placed
    }
}

fn magnify_path(path: &mut Path, factor: f64) {
    let small = std::mem::take(path);
    path.add_placed(&small, factor, Point::ZERO);
}

fn magnify_item(item: &mut Item, factor: f64) {
    match item {
        Item::Path(shape) => {
            magnify_path(&mut shape.path, factor);
            if let Some(stroke) = &mut shape.stroke {
                stroke.width *= factor;
                stroke.dash = stroke.dash.map(|dash| dash * factor);
            }
        }
        Item::Text(text_run) => {
            text_run.origin = text_run.origin * factor;
            text_run.scale *= factor;
        }
        Item::Group(group) => {
            group.clip.iter_mut().for_each(|clip| magnify_path(clip, factor));
            group.timing.track.iter_mut().for_each(|(_, offset)| *offset = *offset * factor);
            group.items.iter_mut().for_each(|item| magnify_item(item, factor));
        }
    }
}
