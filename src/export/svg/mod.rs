//! SVG, written element by element so that no whole document is held in memory.

mod animation;
mod data;
mod mosaic;
mod paint;

use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use svg::Node;
use svg::node::element::{Description, Element, Title};

use super::markup::xml_safe;
use crate::scene::{Group, Item, Path, Scene, Stamps, Stroke, Symbol};
use data::{number, pair, path_data};
use paint::Painter;
pub use paint::{Scheme, Switch};

/// How timed groups are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// As SMIL animations, which need no script.
    Smil,
    /// As data attributes, for the player.
    Attributes,
}

pub fn write(scene: &Scene, scheme: Scheme, motion: Motion, out: &mut dyn Write) -> io::Result<()> {
    let mut root = Element::new("svg");
    root.assign("xmlns", "http://www.w3.org/2000/svg");

    root.assign("width", scene.width);
    root.assign("height", scene.height);
    root.assign("viewBox", (0, 0, scene.width, scene.height));
    root.assign("role", "img");
    // Only what has a tooltip takes the pointer, so that a path above it does not get in the way.
    root.assign("pointer-events", "none");
    root.assign("stroke-linecap", "round");
    root.assign("stroke-linejoin", "round");
    root.assign("stroke-miterlimit", Stroke::MITRE_LIMIT);

    let mut writer = Writer {
        out,
        scene,
        motion,
        painter: Painter::new(scheme),
        symbols: FxHashMap::default(),
        defined: FxHashSet::default(),
    };
    writer.open(&root)?;
    writer.emit(&Title::new(xml_safe(&scene.title)))?;
    writer.emit(&Description::new().add(svg::node::Text::new(xml_safe(&scene.description))))?;
    writeln!(writer.out, "<defs>")?;
    writer.define_symbols(&scene.items)?;
    writeln!(writer.out, "</defs>")?;
    if !scene.transparent {
        writer.item(&Path::rectangle(scene.area()).filled(scene.paper))?;
    }
    if let Some(mosaic) = &scene.mosaic {
        writer.mosaic(mosaic)?;
    }
    writer.items(&scene.items)?;
    if let Some(rules) = writer.painter.style_sheet() {
        writeln!(writer.out, "<style>{rules}</style>")?;
    }
    writeln!(writer.out, "</svg>")
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    scene: &'a Scene,
    motion: Motion,
    painter: Painter,
    /// The id of each symbol that has been defined.
    symbols: FxHashMap<*const Path, String>,
    defined: FxHashSet<String>,
}

impl Writer<'_> {
    fn emit(&mut self, node: &impl Node) -> io::Result<()> {
        writeln!(self.out, "{node}")
    }

    /// Writes the start tag of a childless `element`; its children and end tag are to follow.
    fn open(&mut self, element: &Element) -> io::Result<()> {
        writeln!(self.out, "{}", start_tag(element))
    }

    fn define_symbols(&mut self, items: &[Item]) -> io::Result<()> {
        items.iter().try_for_each(|item| match item {
            Item::Shape(_) => Ok(()),
            Item::Group(group) => self.define_symbols(&group.items),
            Item::Stamps(stamps) => {
                stamps.symbols.iter().try_for_each(|(symbol, _)| self.define(symbol))
            }
        })
    }

    fn define(&mut self, symbol: &Symbol) -> io::Result<()> {
        if !self.symbols.contains_key(&Arc::as_ptr(symbol)) {
            let id = self.define_once("s", symbol, |outline| outline)?;
            self.symbols.insert(Arc::as_ptr(symbol), id);
        }
        Ok(())
    }

    /// Ids follow from the content, so that pictures pasted into one page cannot take each other's.
    fn define_once(
        &mut self,
        prefix: &str,
        path: &Path,
        wrap: fn(Element) -> Element,
    ) -> io::Result<String> {
        let (data, mut checksum) = (path_data(path), flate2::Crc::new());
        checksum.update(data.as_bytes());
        let id = format!("{prefix}{:x}", checksum.sum());
        if self.defined.insert(id.clone()) {
            let mut definition = wrap(bare_path(data));
            definition.assign("id", id.as_str());
            self.emit(&definition)?;
        }
        Ok(id)
    }

    /// Shapes that follow each other in the same paint share a group, which states it once.
    fn items(&mut self, mut items: &[Item]) -> io::Result<()> {
        while let Some(first) = items.first() {
            let paint_of = |item: &Item| match item {
                Item::Shape(shape) => Some(self.painter.paint(shape.fill, shape.stroke)),
                _ => None,
            };
            let paint = paint_of(first);
            let alike =
                items[1..].iter().take_while(|item| paint.is_some() && paint_of(item) == paint);
            let run;
            (run, items) = items.split_at(1 + alike.count());
            let (Some(paint), 2..) = (paint, run.len()) else {
                self.item(first)?;
                continue;
            };
            let group = self.painter.painted(Element::new("g"), paint);
            self.open(&group)?;
            for item in run {
                if let Item::Shape(shape) = item {
                    self.emit(&bare_path(path_data(&shape.path)))?;
                }
            }
            writeln!(self.out, "</g>")?;
        }
        Ok(())
    }

    fn item(&mut self, item: &Item) -> io::Result<()> {
        match item {
            Item::Shape(shape) => {
                let paint = self.painter.paint(shape.fill, shape.stroke);
                let element = self.painter.painted(bare_path(path_data(&shape.path)), paint);
                self.emit(&element)
            }
            Item::Stamps(stamps) => self.stamps(stamps),
            Item::Group(group) => self.group(group),
        }
    }

    fn stamps(&mut self, stamps: &Stamps) -> io::Result<()> {
        let mut uses = stamps.symbols.iter().map(|(symbol, along)| {
            let mut element = Element::new("use");
            element.assign("href", format!("#{}", self.symbols[&Arc::as_ptr(symbol)]));
            if *along != 0.0 {
                element.assign("x", number((*along).into()));
            }
            element
        });
        let Some(mut element) = uses.next() else { return Ok(()) };
        if stamps.symbols.len() > 1 {
            let first = std::mem::replace(&mut element, Element::new("g"));
            [first].into_iter().chain(uses).for_each(|child| element.append(child));
        }
        let turn = if stamps.angle == 0.0 {
            String::new()
        } else {
            format!(" rotate({})", number(stamps.angle))
        };
        let (origin, scale) = (pair(stamps.origin), (stamps.scale * 1e6).round() / 1e6);
        element.assign("transform", format!("translate({origin}){turn} scale({scale})"));
        let element = self.painter.painted(element, self.painter.paint(Some(stamps.color), None));
        self.emit(&element)
    }

    fn group(&mut self, group: &Group) -> io::Result<()> {
        let mut element = Element::new("g");
        let animations =
            animation::time(&mut element, &group.timing, self.scene.timeline.as_ref(), self.motion);
        if let Some(view) = group.view {
            element.assign("data-view", view);
        }
        if group.tooltip.is_some() {
            element.assign("pointer-events", "visible");
        }
        self.clipped(group.clip.as_ref(), |writer| {
            writer.open(&element)?;
            if let Some(tooltip) = &group.tooltip {
                writer.emit(&Title::new(xml_safe(tooltip)))?;
            }
            animations.iter().try_for_each(|animation| writer.emit(animation))?;
            writer.items(&group.items)?;
            writeln!(writer.out, "</g>")
        })
    }

    fn clipped(
        &mut self,
        clip: Option<&Path>,
        draw: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        let Some(clip) = clip else { return draw(self) };
        let id = self.define_once("c", clip, |outline| {
            let mut definition = Element::new("clipPath");
            definition.append(outline);
            definition
        })?;
        let mut wrapper = Element::new("g");
        wrapper.assign("clip-path", format!("url(#{id})"));
        self.open(&wrapper)?;
        draw(self)?;
        writeln!(self.out, "</g>")
    }
}

fn start_tag(childless: &Element) -> String {
    format!("{}>", childless.to_string().trim_end_matches("/>"))
}

fn bare_path(data: String) -> Element {
    let mut element = Element::new("path");
    element.assign("d", data);
    element
}
