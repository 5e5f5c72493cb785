//! The same scene in more pixels, for a raster that is to be sharp in print, or on a larger page.

use std::sync::Arc;

use super::{Item, Mosaic, Path, Point, Rect, Scene};

impl Scene {
    /// Scales all that is drawn by `factor`, and gives the scene a new width and height.
    pub fn magnify(&mut self, factor: f64, size: (u32, u32)) {
        let old_corner = self.area().max;
        (self.width, self.height) = size;
        let new_corner = self.area().max;
        self.items.iter_mut().for_each(|item| place_item(item, factor, Point::ZERO));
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

    /// Puts all that is drawn in the middle of a page that is `extent` wide and high.
    pub fn centre_on(&mut self, extent: Point) {
        let offset = (extent - self.area().max) * 0.5;
        [self.width, self.height] = [extent.x, extent.y].map(|side| (side - 1e-6).ceil() as u32);
        self.items.iter_mut().for_each(|item| place_item(item, 1.0, offset));
        self.mosaic = self.mosaic.as_ref().map(|mosaic| mosaic.placed(1.0, offset));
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

/// Moves each point `p` to `p * scale + offset`.
fn place_item(item: &mut Item, scale: f64, offset: Point) {
    let place = |path: &mut Path| {
        let unplaced = std::mem::take(path);
        path.add_placed(&unplaced, scale, offset);
    };
    match item {
        Item::Path(shape) => {
            place(&mut shape.path);
            if let Some(stroke) = &mut shape.stroke {
                stroke.width *= scale;
                stroke.dash = stroke.dash.map(|dash| dash * scale);
            }
        }
        Item::Text(text_run) => {
            text_run.origin = text_run.origin * scale + offset;
            text_run.scale *= scale;
        }
        Item::Group(group) => {
            group.clip.iter_mut().for_each(place);
            group.timing.track.iter_mut().for_each(|(_, shift)| *shift = *shift * scale);
            group.items.iter_mut().for_each(|item| place_item(item, scale, offset));
        }
    }
}
