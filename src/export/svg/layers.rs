//! The items of a labelled scene, sorted into the layers of a drawing program.

use rustc_hash::FxHashMap;

use crate::scene::{Group, Item, Label, Layer, Point, Scene};

pub struct Layers {
    /// From the bottom up. The drawing order is kept, so a layer can come more than once.
    pub in_order: Vec<(Layer, Vec<Item>)>,
    /// By name: where each tile among those items has its first corner. A strip has a tile in
    /// several places.
    pub tiles: FxHashMap<String, Vec<Point>>,
}

impl Layers {
    /// The layer of the scene's mosaic is there, but the mosaic's own tiles are not in it.
    pub fn of(scene: &Scene) -> Self {
        let mut layers = Self { in_order: Vec::new(), tiles: FxHashMap::default() };
        let items = layers.simplified(&scene.items, Point::ZERO);
        let in_order = &mut layers.in_order;
        in_order.extend(scene.background().map(|paper| (Layer::Background, vec![paper])));
        in_order.extend(scene.mosaic.as_ref().map(|_| (Layer::Tiles, Vec::new())));
        split(items).into_iter().for_each(|(layer, items)| append(in_order, layer, items));
        layers
    }

    /// Without the groups that only carry a tooltip, and without each tile that a later one covers.
    fn simplified(&mut self, items: &[Item], offset: Point) -> Vec<Item> {
        let mut reversed = Vec::new();
        for item in items.iter().rev() {
            match item {
                Item::Path(shape) if shape.fill.is_none() && shape.stroke.is_none() => {}
                Item::Group(group) => {
                    let Some(shift) = group.timing.offset_at(f64::MAX) else { continue };
                    let items = self.simplified(&group.items, offset + shift);
                    if items.is_empty() || !self.is_uncovered(group, offset) {
                        continue;
                    }
                    match group.label.is_none() && group.clip.is_none() && shift == Point::ZERO {
                        true => reversed.extend(items.into_iter().rev()),
                        false => reversed.push(with_items(group, items)),
                    }
                }
                other => reversed.push(other.clone()),
            }
        }
        reversed.reverse();
        reversed
    }

    /// False for a tile that has been met in the same place before. It notes each tile that it meets.
    fn is_uncovered(&mut self, group: &Group, offset: Point) -> bool {
        let (Some(Label::Tile { name, .. }), [Item::Path(shape)]) =
            (&group.label, &group.items[..])
        else {
            return true;
        };
        let corner = shape.path.points().next().unwrap_or_default() + offset;
        let places = self.tiles.entry(name.clone()).or_default();
        let is_new = places.iter().all(|place| (*place - corner).length() > 1.0);
        places.push(corner);
        is_new
    }
}

/// A drawing program takes only groups at the top for layers. So a group that clips or moves
/// several layers is repeated inside each of them. Of two layers, the inner one counts.
fn split(items: Vec<Item>) -> Vec<(Layer, Vec<Item>)> {
    let mut layers = Vec::new();
    for item in items {
        let Item::Group(mut group) = item else {
            append(&mut layers, Layer::Drawing, vec![item]);
            continue;
        };
        let inner = std::mem::take(&mut group.items);
        match group.label {
            Some(Label::Layer(layer)) => {
                for (own, items) in split(inner) {
                    append(&mut layers, if own == Layer::Drawing { layer } else { own }, items);
                }
            }
            _ => split(inner).into_iter().for_each(|(layer, items)| {
                append(&mut layers, layer, vec![with_items(&group, items)]);
            }),
        }
    }
    layers
}

fn append(layers: &mut Vec<(Layer, Vec<Item>)>, layer: Layer, mut items: Vec<Item>) {
    match layers.last_mut() {
        Some((last, known)) if *last == layer && layer != Layer::Pen => known.append(&mut items),
        _ => layers.push((layer, items)),
    }
}

fn with_items(like: &Group, items: Vec<Item>) -> Item {
    let Group { clip, timing, label, .. } = like;
    let (clip, timing, label) = (clip.clone(), timing.clone(), label.clone());
    Group { items, clip, timing, label, ..Group::default() }.into()
}
