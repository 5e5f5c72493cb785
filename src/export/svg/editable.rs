//! SVG for a drawing program or a plotter: named layers, a shape for each tile, and real text.

use std::io;

use rustc_hash::FxHashMap;
use svg::Node;
use svg::node::element::Element;

use super::data::{number, path_data, push_command};
use super::layers::Layers;
use super::{SvgWriter, bare_path, start_tag, text_placement};
use crate::export::markup::escaped;
use crate::scene::{EM, Layer, Mosaic, PaintedPath, Path, Point, TextRun, Weight, visible};

/// Inkscape's attributes are the usual way to mark layers. vpype and plotter drivers read them too.
pub const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// An id cannot be empty, as the origin's name is.
fn tile_id(name: &str) -> [&str; 2] {
    ["tile-", if name.is_empty() { "origin" } else { name }]
}

impl SvgWriter<'_> {
    pub(super) fn layers(&mut self) -> io::Result<()> {
        let Layers { in_order, tiles } = Layers::of(self.scene);
        let mut mosaic = self.scene.mosaic.as_ref();
        let mut counts = FxHashMap::<String, usize>::default();
        for (layer, items) in &in_order {
            let kind = format!("{layer:?}");
            let count = counts.entry(kind.clone()).or_default();
            *count += 1;
            // vpype takes the number of a pen from the name of its layer.
            let name = match (*count, layer) {
                (2.., _) | (_, Layer::Pen) => format!("{kind} {count}"),
                _ => kind,
            };
            let mut group = Element::new("g");
            group.assign("id", name.to_lowercase().replace(' ', "-"));
            group.assign("inkscape:groupmode", "layer");
            group.assign("inkscape:label", name);
            self.open(&group)?;
            if let Some(mosaic) = mosaic.take_if(|_| *layer == Layer::Tiles) {
                self.separate_tiles(mosaic, &tiles)?;
            }
            self.items(items)?;
            writeln!(self.out, "</g>")?;
        }
        Ok(())
    }

    /// The tiles of the mosaic but those in `covered`, written as they are found.
    fn separate_tiles(
        &mut self,
        mosaic: &Mosaic,
        covered: &FxHashMap<String, Vec<Point>>,
    ) -> io::Result<()> {
        // Each tile states all of its paint, so that it keeps its look when it is copied elsewhere.
        let tags = Vec::from_iter(mosaic.kinds.iter().map(|rhomb| {
            let paint = self.styler.paint(mosaic.fills[rhomb.fill], mosaic.stroke());
            let mut element = self.styler.painted(Element::new("path"), paint);
            add_classes(&mut element, rhomb.class);
            ((rhomb.fill, rhomb.class), element.to_string().trim_end_matches("/>").to_owned())
        }));
        let tags = FxHashMap::from_iter(tags);
        let clip = (mosaic.area != self.scene.area()).then(|| Path::rectangle(mosaic.area));
        let area = mosaic.area.intersection(self.scene.page());
        self.clipped(clip.as_ref(), |writer| {
            let mut result = Ok(());
            let mut line = Vec::new();
            mosaic.for_each_rhomb_on(area, |rhomb, corners, name| {
                let name = name.to_string();
                if result.is_err() || covered.contains_key(&name) {
                    return;
                }
                // Names and path data need no escaping, and there may be millions of tiles.
                let [prefix, id] = tile_id(&name);
                let tag = &tags[&(rhomb.fill, rhomb.class)];
                line.clear();
                for part in [tag, " id=\"", prefix, id, "\" data-tile=\"", &name, "\" d=\""] {
                    line.extend_from_slice(part.as_bytes());
                }
                push_command(&mut line, b'M', &corners[..1]);
                push_command(&mut line, b'L', &corners[1..]);
                line.extend_from_slice(b"Z\"/>\n");
                result = writer.out.write_all(&line);
            });
            result
        })
    }

    pub(super) fn tile(
        &mut self,
        shape: &PaintedPath,
        name: &str,
        classes: &str,
    ) -> io::Result<()> {
        let paint = self.styler.paint(shape.fill, shape.stroke);
        let mut element = self.styler.painted(bare_path(path_data(&shape.path)), paint);
        add_classes(&mut element, classes);
        element.assign("data-tile", name);
        // In a strip, each moment has the same tiles.
        let id = tile_id(name).concat();
        if self.symbols.is_new(&id) {
            element.assign("id", id);
        }
        self.emit(&element)
    }

    pub(super) fn real_text(&mut self, text_run: &TextRun) -> io::Result<()> {
        if text_run.symbols.is_empty() {
            return Ok(());
        }
        let paint = self.styler.paint(Some(text_run.color), None);
        let mut element = self.styler.painted(Element::new("text"), paint);
        element.assign("font-family", "DejaVu Sans Mono, monospace");
        element.assign("font-size", number(text_run.scale * EM));
        if text_run.weight == Weight::Bold {
            element.assign("font-weight", "bold");
        }
        element.assign("transform", text_placement(text_run));
        element.assign("xml:space", "preserve");
        let shown = |character| if character == ' ' { ' ' } else { visible(character) };
        let words = escaped(&String::from_iter(text_run.text.chars().map(shown)));
        self.out.write_all(format!("{}{words}</text>\n", start_tag(&element)).as_bytes())
    }
}

/// Puts `classes` before those that switch the element's theme.
fn add_classes(element: &mut Element, classes: &str) {
    let all = match element.get_attributes().get("class") {
        Some(others) => format!("{classes} {others}"),
        None => classes.to_owned(),
    };
    element.assign("class", all);
}
