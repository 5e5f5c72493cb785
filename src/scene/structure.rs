//! What a drawing program or a plotter is told about the parts of a scene.

use super::{Group, Item};

/// What the parts of a scene are arranged for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Structure {
    /// To be looked at, in as few bytes as can be.
    #[default]
    Plain,
    /// To be worked on. Layers and tiles have a [`Label`], and words stay text.
    Editable,
    /// To be drawn by a pen. There are only strokes, in a layer for each colour.
    Plot,
}

/// What a group is. Only scenes that are not [`Structure::Plain`] have labels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    Layer(Layer),
    /// The group holds one closed shape.
    Tile {
        name: String,
        classes: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Background,
    Tiles,
    Path,
    Glyphs,
    Caption,
    /// All that belongs to no other layer.
    Drawing,
    /// The strokes of one colour in a plot.
    Pen,
}

impl Item {
    pub fn labelled(self, label: Label) -> Self {
        Group { items: vec![self], label: Some(label), ..Group::default() }.into()
    }
}

impl Structure {
    /// `items` as one layer, if this structure has layers.
    pub fn layer(self, layer: Layer, items: Vec<Item>) -> Vec<Item> {
        if self == Self::Plain || items.is_empty() {
            return items;
        }
        vec![Group { items, label: Some(Label::Layer(layer)), ..Group::default() }.into()]
    }
}
