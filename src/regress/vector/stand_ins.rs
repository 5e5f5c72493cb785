//! Covers what is on the list but may still look different elsewhere. Text is drawn with this machine's
//! fonts, a raster is sampled, hairlines and clips are simplified, and an SVG without a size is given one. A
//! change to these may not show in our pixels, as when a word is covered here but sticks out in a wider font.

use std::hash::{DefaultHasher, Hash, Hasher};

use tiny_skia::{Rect, Transform};
use usvg::{Fill, Group, ImageKind, Node, Paint, Stroke, Text, Tree, roxmltree};

use crate::regress::digest::digest_of;
use crate::source::words::quoted;

/// After this many texts, every later shape counts as lying near a text.
const MOST_TEXT_AREAS: usize = 256;

#[derive(Debug, PartialEq)]
struct Fact {
    digest: u64,
    what: String,
}

#[derive(Debug, Default)]
pub struct StandIns {
    /// Facts such as the names of fonts. No tolerance excuses a difference in these.
    names: Vec<Fact>,
    /// Facts about shapes. These count only in an exact comparison, since they change with the smallest move.
    shapes: Vec<Fact>,
    missing_glyphs: String,
}

impl StandIns {
    pub fn of(tree: &Tree, has_size: bool) -> Self {
        let view = tree.size().to_rect(0.0, 0.0).filter(|_| !has_size);
        let mut walk = Walk { found: Self::default(), view, text_areas: Vec::new() };
        walk.group(tree.root(), 0, false);
        walk.found.names.sort_by_key(|fact| fact.digest);
        walk.found.names.dedup();
        walk.found
    }

    /// Keeps only the missing characters, for which a browser draws identical boxes too. It needs no other
    /// stand-in.
    pub fn for_browser(self) -> Self {
        Self { missing_glyphs: self.missing_glyphs, ..Self::default() }
    }

    /// Records how the SVG is fitted to a window, since an SVG without a size fills a browser's window.
    pub fn add_sizing(&mut self, root: roxmltree::Node, has_size: bool) {
        let fit = (!has_size).then(|| root.attribute("preserveAspectRatio").unwrap_or("xMidYMid"));
        let digest = digest_of(fit.map(|fit| fit.trim_end_matches(" meet")));
        self.names.push(Fact { digest, what: "how it fills a window".into() });
    }

    /// Names the characters that no font on this machine has. They are all drawn as the same box.
    pub fn missing_glyphs(&self) -> Option<String> {
        let missing = &self.missing_glyphs;
        (!missing.is_empty()).then(|| format!("{}, which no font here has", quoted(missing)))
    }

    pub fn name_difference(&self, other: &Self) -> Option<String> {
        if self.missing_glyphs != other.missing_glyphs {
            return self.missing_glyphs().or_else(|| other.missing_glyphs());
        }
        let only_in = |one: &Self, other: &Self| {
            let only = one.names.iter().filter(|fact| !other.names.contains(fact));
            only.map(|fact| fact.what.clone()).next()
        };
        match (only_in(self, other), only_in(other, self)) {
            (Some(ours), Some(theirs)) if ours != theirs => {
                Some(format!("{ours} against {theirs}"))
            }
            (ours, theirs) => ours.or(theirs),
        }
    }

    pub fn shape_difference(&self, other: &Self) -> Option<String> {
        let pairs = self.shapes.iter().zip(&other.shapes);
        let agreed = pairs.take_while(|(ours, theirs)| ours.digest == theirs.digest).count();
        let first = self.shapes.get(agreed).or(other.shapes.get(agreed));
        first.map(|fact| fact.what.clone())
    }
}

struct Walk {
    found: StandIns,
    /// The `viewBox`, if a window may show what lies outside it.
    view: Option<Rect>,
    /// The areas that the texts painted so far might cover in another font.
    text_areas: Vec<Rect>,
}

impl Walk {
    /// `around` is a digest of the opacities and clips that the group lies in.
    fn group(&mut self, group: &Group, around: u64, is_clipped: bool) {
        let is_clipped = is_clipped || group.clip_path().is_some();
        let mut hasher = DefaultHasher::new();
        hash_numbers([group.opacity().get()], &mut hasher);
        if let Some(clip) = group.clip_path() {
            hash_transform(group.abs_transform().pre_concat(clip.transform()), &mut hasher);
            clip.root().children().iter().for_each(|shape| hash_node(shape, &mut hasher));
        }
        let is_plain = group.opacity().get() == 1.0 && group.clip_path().is_none();
        let around = if is_plain { around } else { digest_of((around, hasher.finish())) };
        for node in group.children() {
            let what = match node {
                Node::Group(inner) => {
                    self.group(inner, around, is_clipped);
                    continue;
                }
                Node::Text(text) => self.text(text),
                Node::Image(_) => "an embedded picture".into(),
                Node::Path(path) if !path.is_visible() => continue,
                Node::Path(_) if self.is_near_text(node) => {
                    "what may cover text in another font".into()
                }
                Node::Path(_) if self.leaves_view(node) => "what lies outside the `viewBox`".into(),
                // Browsers anti-alias a clip's edge separately for each shape in it, while resvg does so once
                // for all of them.
                Node::Path(_) if is_clipped => "the shapes along the edge of a clip".into(),
                Node::Path(path) if is_hairline(path) => {
                    "the corners and ends of a thin line".into()
                }
                Node::Path(_) => continue,
            };
            let mut hasher = DefaultHasher::new();
            hash_node(node, &mut hasher);
            self.found.shapes.push(Fact { digest: digest_of((around, hasher.finish())), what });
        }
    }

    /// Records a text's fonts and the area that it may take, and returns a description of the text.
    fn text(&mut self, text: &Text) -> String {
        for font in text.chunks().iter().flat_map(|chunk| chunk.spans()).map(|span| span.font()) {
            let families: Vec<_> = font.families().iter().map(ToString::to_string).collect();
            let digest = digest_of((&families, font.weight(), font.style() as u8));
            let what = format!("the font {}", quoted(&families.join(", ")));
            self.found.names.push(Fact { digest, what });
        }
        let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
        let missing = glyphs.filter(|glyph| glyph.id.0 == 0);
        self.found.missing_glyphs.extend(missing.map(|glyph| glyph.text.as_str()));
        let bounds = text.abs_stroke_bounding_box();
        let margin = bounds.width().max(bounds.height());
        self.text_areas.extend(bounds.outset(margin, margin));
        let words: String = text.chunks().iter().map(|chunk| chunk.text()).collect();
        format!("the text {} in another font", quoted(&words))
    }

    fn is_near_text(&self, shape: &Node) -> bool {
        let bounds = shape.abs_stroke_bounding_box();
        let touches = |area: &Rect| bounds.is_none_or(|bounds| area.intersect(&bounds).is_some());
        self.text_areas.len() > MOST_TEXT_AREAS || self.text_areas.iter().any(touches)
    }

    fn leaves_view(&self, shape: &Node) -> bool {
        let bounds = shape.abs_stroke_bounding_box();
        self.view.zip(bounds).is_some_and(|(view, bounds)| {
            bounds.left() < view.left()
                || bounds.top() < view.top()
                || bounds.right() > view.right()
                || bounds.bottom() > view.bottom()
        })
    }
}

/// resvg draws a stroke of up to a pixel without its joins and caps.
fn is_hairline(path: &usvg::Path) -> bool {
    let (across, down) = path.abs_transform().get_scale();
    path.stroke().is_some_and(|stroke| stroke.width().get() * across.min(down) <= 1.01)
}

fn hash_node(node: &Node, hasher: &mut DefaultHasher) {
    hash_transform(node.abs_transform(), hasher);
    match node {
        Node::Group(group) => group.children().iter().for_each(|child| hash_node(child, hasher)),
        Node::Path(path) => {
            path.data().verbs().iter().for_each(|verb| (*verb as u8).hash(hasher));
            hash_numbers(path.data().points().iter().flat_map(|point| [point.x, point.y]), hasher);
            path.is_visible().hash(hasher);
            hash_style(path.fill(), path.stroke(), hasher);
        }
        Node::Image(image) => {
            image.is_visible().hash(hasher);
            if let ImageKind::PNG(bytes)
            | ImageKind::JPEG(bytes)
            | ImageKind::GIF(bytes)
            | ImageKind::WEBP(bytes) = image.kind()
            {
                let decoded = image::load_from_memory(bytes).map(|picture| picture.into_rgba8());
                decoded.as_deref().unwrap_or(bytes).hash(hasher);
            }
        }
        Node::Text(text) => {
            hash_numbers(text.dx().iter().chain(text.dy()).copied(), hasher);
            for chunk in text.chunks() {
                (chunk.text(), chunk.anchor() as u8, chunk.x().is_some()).hash(hasher);
                hash_numbers(chunk.x().into_iter().chain(chunk.y()), hasher);
                for span in chunk.spans() {
                    (span.start(), span.is_visible(), span.font()).hash(hasher);
                    hash_numbers([span.font_size().get()], hasher);
                    hash_style(span.fill(), span.stroke(), hasher);
                }
            }
        }
    }
}

fn hash_style(fill: Option<&Fill>, stroke: Option<&Stroke>, hasher: &mut DefaultHasher) {
    fill.map(|fill| fill.rule() as u8).hash(hasher);
    if let Some(fill) = fill {
        hash_paint(fill.paint(), hasher);
        hash_numbers([fill.opacity().get()], hasher);
    }
    if let Some(stroke) = stroke {
        hash_paint(stroke.paint(), hasher);
        (stroke.linecap() as u8, stroke.linejoin() as u8).hash(hasher);
        let sizes = [
            stroke.opacity().get(),
            stroke.width().get(),
            stroke.miterlimit().get(),
            stroke.dashoffset(),
        ];
        hash_numbers(
            sizes.into_iter().chain(stroke.dasharray().into_iter().flatten().copied()),
            hasher,
        );
    }
}

fn hash_paint(paint: &Paint, hasher: &mut DefaultHasher) {
    let (gradient, geometry): (&usvg::BaseGradient, _) = match paint {
        Paint::Color(color) => return [color.red, color.green, color.blue].hash(hasher),
        Paint::LinearGradient(line) => (line, [line.x1(), line.y1(), line.x2(), line.y2()]),
        Paint::RadialGradient(disc) => (disc, [disc.cx(), disc.cy(), disc.r().get(), 0.0]),
        // Patterns are off the list, so they are compared in the entry list.
        Paint::Pattern(_) => return,
    };
    hash_numbers(geometry, hasher);
    hash_transform(gradient.transform(), hasher);
    (gradient.spread_method() as u8).hash(hasher);
    for stop in gradient.stops() {
        hash_paint(&Paint::Color(stop.color()), hasher);
        hash_numbers([stop.offset().get(), stop.opacity().get()], hasher);
    }
}

fn hash_transform(Transform { sx, kx, ky, sy, tx, ty }: Transform, hasher: &mut DefaultHasher) {
    hash_numbers([sx, kx, ky, sy, tx, ty], hasher);
}

/// Hashes numbers after rounding them, so that the same number from a different calculation hashes the same.
fn hash_numbers(numbers: impl IntoIterator<Item = f32>, hasher: &mut DefaultHasher) {
    numbers
        .into_iter()
        .for_each(|number| ((f64::from(number) * 1024.0).round() as i64).hash(hasher));
}
