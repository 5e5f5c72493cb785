//! The same scene in more pixels, for a raster that is to be sharp in print.

use super::{Item, Mosaic, Path, Point, Scene};

impl Scene {
    /// A whole factor keeps what lies on whole pixels there.
    pub fn magnify(&mut self, factor: u32) {
        self.width = self.width.saturating_mul(factor);
        self.height = self.height.saturating_mul(factor);
        self.mosaic = self.mosaic.take().map(|mosaic| magnified(mosaic, factor.into()));
        self.items.iter_mut().for_each(|item| magnify_item(item, factor.into()));
    }
}

fn magnified(mut mosaic: Mosaic, factor: f64) -> Mosaic {
    mosaic.kinds.iter_mut().for_each(|rhomb| rhomb.edges = rhomb.edges.map(|edge| edge * factor));
    let for_each_small_rhomb = mosaic.for_each_rhomb;
    Mosaic {
        area: mosaic.area.placed(factor, Point::ZERO),
        line_width: mosaic.line_width * factor,
        for_each_rhomb: Box::new(move |area, visit| {
            let small_area = area.placed(1.0 / factor, Point::ZERO);
            for_each_small_rhomb(small_area, &mut |kind, corner| visit(kind, corner * factor));
        }),
        ..mosaic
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
