//! SVG, written element by element so that no whole document is held in memory.
//!
//! A file keeps to SVG 1.1, because Inkscape and Batik read nothing newer. `tests/browser/viewers.test.js`
//! checks that against the standard's DTD and with four viewers. An [`editable`] file adds the
//! attributes that name its layers and tiles.

mod animation;
mod batch;
mod data;
mod editable;
mod large;
mod layers;
mod mosaic;
mod paint;
#[cfg(feature = "markdown")]
mod stored;
mod symbols;

use std::io::{self, Write};

use svg::Node;
use svg::node::element::{Description, Element, Title};

use super::markup::xml_safe;
use crate::scene::{
    Group, Item, Label, MILLIMETRES_PER_INCH, PaintedPath, Path, Scene, Stroke, Structure, TextRun,
};
use animation::EndRules;
use batch::Batch;
use data::{number, pair, path_data};
use paint::Styler;
pub use paint::{Scheme, Switch};
#[cfg(feature = "markdown")]
pub use stored::are_alike;
use symbols::Symbols;

const XLINK: &str = "http://www.w3.org/1999/xlink";

/// How timed groups are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// As SMIL animations, which need no script.
    Smil,
    /// The same, with a style sheet that holds them at their end for a reader who prefers reduced
    /// motion, and in print.
    ReducibleSmil,
    /// As data attributes, for the player.
    Attributes,
}

/// Where a picture is going, which decides what its markup may use.
#[derive(Clone, Copy)]
pub enum Host<'a> {
    /// A file of its own, for any viewer.
    File,
    /// One of our HTML pages. Only browsers read those, so it has SVG 2's shorter spelling.
    OwnPage,
    /// Someone else's HTML page, which may become an e-book. It is SVG 1.1 with ARIA's attributes.
    #[cfg_attr(not(feature = "markdown"), expect(dead_code))]
    Inline(&'a Inline<'a>),
}

/// How a picture is written to be an element of an HTML page. It then has no text between its tags,
/// which a site's search would take for the page's own.
pub struct Inline<'a> {
    /// Ends each id, to keep it from those of the page's other pictures.
    pub id_suffix: &'a str,
    pub label: &'a str,
    pub style: &'a str,
}

pub fn write(
    scene: &Scene,
    scheme: Scheme,
    motion: Motion,
    host: Host,
    out: &mut dyn Write,
) -> io::Result<()> {
    let inline = if let Host::Inline(inline) = host { Some(inline) } else { None };
    let is_svg_2 = matches!(host, Host::OwnPage);
    let mut root = Element::new("svg");
    root.assign("xmlns", "http://www.w3.org/2000/svg");
    if !is_svg_2 {
        root.assign("xmlns:xlink", XLINK);
    }
    let is_file = matches!(host, Host::File);
    match scene.print_size.filter(|_| is_file) {
        Some(size) => {
            let rounded = |length: f64| (length * 1e4).round() / 1e4;
            let millimetres = size.inches() * MILLIMETRES_PER_INCH;
            root.assign("width", format!("{}mm", rounded(millimetres.x)));
            root.assign("height", format!("{}mm", rounded(millimetres.y)));
            root.assign("viewBox", (0, 0, rounded(size.extent.x), rounded(size.extent.y)));
        }
        None => {
            root.assign("width", scene.width);
            root.assign("height", scene.height);
            root.assign("viewBox", (0, 0, scene.width, scene.height));
        }
    }
    if !is_file {
        root.assign("role", "img");
    }
    let has_layers = is_file && scene.structure != Structure::Plain;
    if has_layers {
        root.assign("xmlns:inkscape", editable::INKSCAPE);
    } else {
        // Only what has a tooltip takes the pointer, so that a path above it does not get in the way.
        root.assign("pointer-events", "none");
    }
    root.assign("stroke-linecap", "round");
    root.assign("stroke-linejoin", "round");
    root.assign("stroke-miterlimit", Stroke::MITRE_LIMIT);
    if let Some(inline) = inline {
        root.assign("aria-label", xml_safe(inline.label));
        root.assign("style", inline.style);
    }

    let mut writer = SvgWriter {
        out: &mut large::Spaced { out, unbroken: 0 },
        scene,
        motion,
        styler: Styler::new(scheme),
        is_inline: inline.is_some(),
        has_layers,
        href: if is_svg_2 { "href" } else { "xlink:href" },
        end_rules: EndRules::default(),
        symbols: Symbols::new(inline.map_or("", |inline| inline.id_suffix)),
        letters_per_symbol: large::letters_per_symbol(&scene.items),
        uses: 0,
        scheme,
        identity: None,
    };
    writer.open(&root)?;
    if inline.is_none() {
        writer.emit(&Title::new(xml_safe(&scene.title)))?;
        writer.emit(&Description::new().add(svg::node::Text::new(xml_safe(&scene.description))))?;
    }
    if has_layers { writer.layers() } else { writer.plain_content() }?;
    // Last, because only now is it known which classes are used.
    for rules in [writer.styler.style_sheet(), writer.end_rules.style_sheet()].into_iter().flatten()
    {
        let mut sheet = Element::new("style");
        if !is_svg_2 {
            sheet.assign("type", "text/css");
        }
        sheet.append(svg::node::Text::new(rules));
        writer.emit(&sheet)?;
    }
    writeln!(writer.out, "</svg>")
}

struct SvgWriter<'a> {
    out: &'a mut dyn Write,
    scene: &'a Scene,
    scheme: Scheme,
    motion: Motion,
    styler: Styler,
    is_inline: bool,
    /// Whether the labels of groups are written, and words as text.
    has_layers: bool,
    /// The attribute with which a `<use>` names its symbol.
    href: &'static str,
    end_rules: EndRules,
    symbols: Symbols,
    letters_per_symbol: usize,
    /// How many `<use>` elements the text so far needs.
    uses: usize,
    /// A clip stops working when the picture that defines it is hidden, so each picture has its own.
    identity: Option<String>,
}

impl SvgWriter<'_> {
    fn emit(&mut self, node: &impl Node) -> io::Result<()> {
        self.out.write_all(format!("{node}\n").as_bytes())
    }

    /// Writes the start tag of a childless `element`; its children and end tag are to follow.
    fn open(&mut self, element: &Element) -> io::Result<()> {
        writeln!(self.out, "{}", start_tag(element))
    }

    fn plain_content(&mut self) -> io::Result<()> {
        let scene = self.scene;
        writeln!(self.out, "<defs>")?;
        self.define_symbols(&scene.items)?;
        writeln!(self.out, "</defs>")?;
        scene.background().iter().try_for_each(|paper| self.item(paper))?;
        scene.mosaic.iter().try_for_each(|mosaic| self.mosaic(mosaic))?;
        self.items(&scene.items)
    }

    fn define_symbols(&mut self, items: &[Item]) -> io::Result<()> {
        items.iter().try_for_each(|item| match item {
            Item::Path(_) => Ok(()),
            Item::Group(group) => self.define_symbols(&group.items),
            Item::Text(text_run) => {
                text_run.symbols.chunks(self.letters_per_symbol).try_for_each(|letters| {
                    let Some((id, data)) = self.symbols.add(letters) else { return Ok(()) };
                    let mut definition = bare_path(data);
                    definition.assign("id", id);
                    self.emit(&definition)
                })
            }
        })
    }

    /// Shapes that follow each other in the same paint share a group, which states it once.
    fn items(&mut self, mut items: &[Item]) -> io::Result<()> {
        while let Some(first) = items.first() {
            let paint_of = |item: &Item| match item {
                Item::Path(shape) if shape.path.len() <= large::SEGMENTS_PER_PATH => {
                    Some(self.styler.paint(shape.fill, shape.stroke))
                }
                _ => None,
            };
            let paint = paint_of(first);
            let alike =
                items[1..].iter().take_while(|item| paint.is_some() && paint_of(item) == paint);
            let (run, rest) = items.split_at(1 + alike.count());
            items = rest;
            let Some(paint) = paint.filter(|_| run.len() > 1) else {
                self.item(first)?;
                continue;
            };
            let group = self.styler.painted(Element::new("g"), paint);
            self.open(&group)?;
            for item in run {
                if let Item::Path(shape) = item {
                    self.emit(&bare_path(path_data(&shape.path)))?;
                }
            }
            writeln!(self.out, "</g>")?;
        }
        Ok(())
    }

    fn item(&mut self, item: &Item) -> io::Result<()> {
        match item {
            Item::Path(PaintedPath { path, fill: None, stroke: Some(stroke) })
                if path.len() > large::SEGMENTS_PER_PATH =>
            {
                self.long_stroke(path, *stroke)
            }
            Item::Path(shape) => {
                let paint = self.styler.paint(shape.fill, shape.stroke);
                let element = self.styler.painted(bare_path(path_data(&shape.path)), paint);
                self.emit(&element)
            }
            Item::Text(text_run) if self.has_layers => self.real_text(text_run),
            Item::Text(text_run) => self.text_run(text_run),
            Item::Group(group) => match (&group.label, &group.items[..]) {
                (Some(Label::Tile { name, classes }), [Item::Path(shape)]) if self.has_layers => {
                    self.tile(shape, name, classes)
                }
                _ => self.group(group),
            },
        }
    }

    /// In parts, each of which repeats a line to keep the join. They must not darken each other.
    fn long_stroke(&mut self, path: &Path, stroke: Stroke) -> io::Result<()> {
        let paint = self
            .styler
            .paint(None, Some(Stroke { color: stroke.color.with_opacity(1.0), ..stroke }));
        let mut group = self.styler.painted(Element::new("g"), paint);
        let mut result = Ok(());
        if !stroke.color.is_opaque() {
            group.assign("opacity", format!("{:.3}", stroke.color.opacity()));
        }
        self.open(&group)?;
        path.cut(large::SEGMENTS_PER_PATH, true, |part| {
            if result.is_ok() {
                result = self.emit(&bare_path(path_data(&part.iter().copied().collect())));
            }
        });
        result.and_then(|()| writeln!(self.out, "</g>"))
    }

    fn text_run(&mut self, text_run: &TextRun) -> io::Result<()> {
        let words = text_run.symbols.chunks(self.letters_per_symbol);
        self.uses += words.len();
        let mut uses = words.map(|letters| {
            let mut element = Element::new("use");
            element.assign(self.href, format!("#{}", self.symbols.id(letters)));
            if letters[0].1 != 0.0 {
                element.assign("x", number(letters[0].1.into()));
            }
            element
        });
        let mut element = match (uses.next(), uses.len()) {
            (None, _) => return Ok(()),
            _ if self.uses > large::MOST_USES => {
                bare_path(path_data(&symbols::joined(&text_run.symbols, 0.0)))
            }
            (Some(only), 0) => only,
            (Some(first), _) => {
                let mut group = Element::new("g");
                [first].into_iter().chain(uses).for_each(|child| group.append(child));
                group
            }
        };
        let scale = (text_run.scale * 1e6).round() / 1e6;
        element.assign("transform", format!("{} scale({scale})", text_placement(text_run)));
        let element = self.styler.painted(element, self.styler.paint(Some(text_run.color), None));
        self.emit(&element)
    }

    fn group(&mut self, group: &Group) -> io::Result<()> {
        // Only an `a` can have its tooltip in an attribute. Without an address it is a plain group.
        let (tag, title) = match &group.tooltip {
            Some(_) if self.is_inline => ("a", None),
            tooltip => ("g", tooltip.as_ref()),
        };
        let mut element = Element::new(tag);
        if let Some(tooltip) = group.tooltip.as_ref().filter(|_| self.is_inline) {
            element.assign("xlink:title", xml_safe(tooltip));
        }
        let animations =
            animation::time(&mut element, &group.timing, self.scene.timeline.as_ref(), self.motion);
        if let Some(timeline) = &self.scene.timeline
            && self.motion == Motion::ReducibleSmil
            && !animations.is_empty()
        {
            element.assign("class", self.end_rules.class_for(&group.timing, timeline));
        }
        if let Some(view) = group.view {
            element.assign("data-view", view);
        }
        if group.tooltip.is_some() {
            element.assign("pointer-events", "visible");
        }
        self.clipped(group.clip.as_ref(), |writer| {
            writer.open(&element)?;
            if let Some(tooltip) = title {
                writer.emit(&Title::new(xml_safe(tooltip)))?;
            }
            animations.iter().try_for_each(|animation| writer.emit(animation))?;
            match group.is_batched.then(|| batch::batches_of(&group.items)).flatten() {
                Some(batches) => batches.iter().try_for_each(|batch| writer.batch(batch))?,
                None => writer.items(&group.items)?,
            }
            writeln!(writer.out, "</{tag}>")
        })
    }

    fn batch(&mut self, batch: &Batch) -> io::Result<()> {
        let paint = self.styler.paint(batch.fill, batch.stroke);
        let element = self.styler.painted(batch.element(), paint);
        self.emit(&element)
    }

    fn clipped(
        &mut self,
        clip: Option<&Path>,
        draw: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        let Some(clip) = clip else { return draw(self) };
        let data = path_data(clip);
        let Scene { title, description, items, .. } = self.scene;
        let identity = self
            .identity
            .get_or_insert_with(|| format!("{title}{description}{}{:?}", items.len(), self.scheme));
        let id = self.symbols.id_for('c', &[&data, identity]);
        if self.symbols.is_new(&id) {
            let mut definition = Element::new("clipPath");
            definition.append(bare_path(data));
            definition.assign("id", id.as_str());
            self.emit(&definition)?;
        }
        let mut wrapper = Element::new("g");
        wrapper.assign("clip-path", format!("url(#{id})"));
        self.open(&wrapper)?;
        draw(self)?;
        writeln!(self.out, "</g>")
    }
}

/// The transform that puts zero at the start of the text's baseline.
fn text_placement(text_run: &TextRun) -> String {
    let origin = pair(text_run.origin);
    match text_run.angle == 0.0 {
        true => format!("translate({origin})"),
        false => format!("translate({origin}) rotate({})", number(text_run.angle)),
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
