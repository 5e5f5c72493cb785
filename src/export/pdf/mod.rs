//! One vector page, of the size that the scene has on paper. A scene without one gets a point for
//! each pixel, unless that would be too large.

mod words;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::Arc;

use flate2::write::ZlibEncoder;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect as Box, Ref, TextStr};
use rustc_hash::FxHashMap;

use crate::scene::{
    Color, Group, Item, PaintedPath, Palette, Path, Point, Scene, Segment, Stroke, Symbol, TextRun,
};
use words::Words;

/// The page is built in memory, and a blank tile takes about this much of it.
pub const BYTES_PER_TILE: u64 = 200;

/// In points. Acrobat opens no larger page.
pub const LONGEST_SIDE: f64 = 14_400.0;

const CATALOG: Ref = Ref::new(1);
const PAGES: Ref = Ref::new(2);
const PAGE: Ref = Ref::new(3);
const CONTENT: Ref = Ref::new(4);
const INFO: Ref = Ref::new(5);
const FIRST_SYMBOL: i32 = 6;

/// Writes the page's content stream, and notes the resources that it uses.
struct PageWriter<'a> {
    content: Content,
    palette: &'a Palette,
    /// Each outline is a form, which is stored once and takes the colour that is set.
    symbols: Vec<Symbol>,
    /// By the address of a symbol: its index among those.
    numbers: FxHashMap<*const Path, usize>,
    /// The opacities that are used, for fills and for strokes.
    opacities: BTreeSet<[u8; 2]>,
    /// The pair that is in force.
    opacity: [u8; 2],
    /// If the text is to be selectable.
    words: Option<Words>,
}

fn opacity_name([fill, stroke]: [u8; 2]) -> String {
    format!("o{fill}-{stroke}")
}

fn compressed(content: Content) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(&content.finish())?;
    encoder.finish()
}

pub fn write(
    scene: &Scene,
    palette: &Palette,
    has_words: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut writer = PageWriter {
        content: Content::new(),
        palette,
        symbols: Vec::new(),
        numbers: FxHashMap::default(),
        opacities: BTreeSet::new(),
        opacity: [u8::MAX; 2],
        words: has_words.then(Words::default),
    };
    let fitting = (LONGEST_SIDE / f64::from(scene.width.max(scene.height))).min(1.0);
    let scale = scene.print_size.map_or(fitting, |size| size.points_per_pixel);
    let [width, height] =
        [scene.page().width(), scene.page().height()].map(|it| (it * scale) as f32);
    // In PDF y points up.
    writer
        .content
        .transform([scale as f32, 0.0, 0.0, -scale as f32, 0.0, height])
        .set_miter_limit(Stroke::MITRE_LIMIT as f32);
    let mosaic = scene.mosaic.as_ref().map(|mosaic| mosaic.as_item());
    let ground = Vec::from_iter(scene.background().into_iter().chain(mosaic));
    ground.iter().chain(&scene.items).for_each(|item| writer.item(item));

    let mut pdf = Pdf::new();
    let form = |index: usize| Ref::new(FIRST_SYMBOL + index as i32);
    let font = form(writer.symbols.len());
    // The version that TeX's engines all embed without a warning.
    pdf.set_version(1, 5);
    pdf.catalog(CATALOG).pages(PAGES);
    pdf.pages(PAGES).kids([PAGE]).count(1);
    pdf.document_info(INFO).title(TextStr(&scene.title)).subject(TextStr(&scene.description));
    let mut page = pdf.page(PAGE);
    page.parent(PAGES).media_box(Box::new(0.0, 0.0, width, height)).contents(CONTENT);
    let mut resources = page.resources();
    let mut forms = resources.x_objects();
    for index in 0..writer.symbols.len() {
        forms.pair(Name(format!("s{index}").as_bytes()), form(index));
    }
    forms.finish();
    let mut states = resources.ext_g_states();
    for &opacity in &writer.opacities {
        let [fill, stroke] = opacity.map(|alpha| f32::from(alpha) / 255.0);
        let state = states.insert(Name(opacity_name(opacity).as_bytes()));
        state
            .start::<pdf_writer::writers::ExtGraphicsState>()
            .non_stroking_alpha(fill)
            .stroking_alpha(stroke);
    }
    states.finish();
    if writer.words.is_some() {
        resources.fonts().pair(words::FONT, font);
    }
    resources.finish();
    page.finish();
    pdf.stream(CONTENT, &compressed(writer.content)?).filter(Filter::FlateDecode);
    for (index, symbol) in writer.symbols.iter().enumerate() {
        let mut outline = Content::new();
        let bounds = symbol.bounds().grown(200.0);
        trace(symbol, &mut outline);
        outline.fill_nonzero();
        let [left, top] = pair(bounds.min);
        let [right, bottom] = pair(bounds.max);
        pdf.form_xobject(form(index), &compressed(outline)?)
            .bbox(Box::new(left, top, right, bottom))
            .filter(Filter::FlateDecode);
    }
    if let Some(words) = &writer.words {
        words.write_font(font, &mut pdf)?;
    }
    out.write_all(&pdf.finish())
}

/// To a hundredth of a point.
fn pair(point: Point) -> [f32; 2] {
    [point.x, point.y].map(|along| ((along * 100.0).round() / 100.0) as f32)
}

fn trace(path: &Path, content: &mut Content) {
    let mut from = Point::ZERO;
    fn curve(content: &mut Content, points: [Point; 3]) -> &mut Content {
        let [[a, b], [c, d], [x, y]] = points.map(pair);
        content.cubic_to(a, b, c, d, x, y)
    }
    for segment in path.segments() {
        let [x, y] = pair(segment.end().unwrap_or(from));
        match segment {
            Segment::Move(_) => content.move_to(x, y),
            Segment::Line(_) => content.line_to(x, y),
            Segment::Quadratic(control, to) => {
                // PDF has no quadratic curves. This cubic is the same curve.
                curve(content, [from.lerp(control, 2.0 / 3.0), to.lerp(control, 2.0 / 3.0), to])
            }
            Segment::Cubic(first, second, to) => curve(content, [first, second, to]),
            Segment::Close => content.close_path(),
        };
        from = segment.end().unwrap_or(from);
    }
}

impl PageWriter<'_> {
    fn item(&mut self, item: &Item) {
        match item {
            Item::Path(shape) => self.shape(shape),
            Item::Text(text_run) => self.text_run(text_run),
            Item::Group(group) => self.group(group),
        }
    }

    fn paint(&mut self, fill: Option<Color>, stroke: Option<Color>) {
        let values = [fill, stroke].map(|color| color.map(|color| self.palette.resolve(color)));
        // From 0 to 1, with four decimals.
        let [fill, stroke] = values.map(|value| {
            value.map(|value| value.rgb.map(|level| (f32::from(level) / 0.0255).round() / 1e4))
        });
        if let Some([red, green, blue]) = fill {
            self.content.set_fill_rgb(red, green, blue);
        }
        if let Some([red, green, blue]) = stroke {
            self.content.set_stroke_rgb(red, green, blue);
        }
        let opacity = values.map(|value| value.map_or(u8::MAX, |value| value.alpha));
        if std::mem::replace(&mut self.opacity, opacity) != opacity {
            self.opacities.insert(opacity);
            self.content.set_parameters(Name(opacity_name(opacity).as_bytes()));
        }
    }

    fn shape(&mut self, PaintedPath { path, fill, stroke }: &PaintedPath) {
        // In PDF a width of 0 means the thinnest line there is.
        let stroke = stroke.filter(|stroke| stroke.width > 0.0);
        if path.is_empty() || (fill.is_none() && stroke.is_none()) {
            return;
        }
        self.paint(*fill, stroke.map(|stroke| stroke.color));
        if let Some(Stroke { width, round, dash, .. }) = stroke {
            let (cap, join) = match round {
                true => (LineCapStyle::RoundCap, LineJoinStyle::RoundJoin),
                false => (LineCapStyle::ButtCap, LineJoinStyle::MiterJoin),
            };
            self.content.set_line_width(width as f32).set_line_cap(cap).set_line_join(join);
            self.content.set_dash_pattern(dash.map(|dash| dash as f32), 0.0);
        }
        trace(path, &mut self.content);
        match (fill, stroke) {
            (Some(_), Some(_)) => self.content.fill_nonzero_and_stroke(),
            (Some(_), None) => self.content.fill_nonzero(),
            (None, _) => self.content.stroke(),
        };
    }

    fn text_run(&mut self, text_run: &TextRun) {
        self.paint(Some(text_run.color), None);
        let along = Point::towards(text_run.angle) * text_run.scale;
        for (symbol, offset) in &text_run.symbols {
            let number = *self.numbers.entry(Arc::as_ptr(symbol)).or_insert_with(|| {
                self.symbols.push(symbol.clone());
                self.symbols.len() - 1
            });
            let [x, y] = pair(text_run.origin + along * f64::from(*offset));
            let [cosine, sine] = [along.x as f32, along.y as f32];
            self.content.save_state().transform([cosine, sine, -sine, cosine, x, y]);
            self.content.x_object(Name(format!("s{number}").as_bytes())).restore_state();
        }
        if let Some(words) = self.words.as_mut().filter(|_| !text_run.symbols.is_empty()) {
            words.show(text_run, &mut self.content);
        }
    }

    fn group(&mut self, group: &Group) {
        let Some(offset) = group.timing.offset_at(f64::MAX) else { return };
        let opacity = self.opacity;
        let has_state = group.clip.is_some() || offset != Point::ZERO;
        if !has_state {
            return group.items.iter().for_each(|item| self.item(item));
        }
        self.content.save_state();
        if let Some(clip) = &group.clip {
            trace(clip, &mut self.content);
            self.content.clip_nonzero().end_path();
        }
        let [x, y] = pair(offset);
        self.content.transform([1.0, 0.0, 0.0, 1.0, x, y]);
        group.items.iter().for_each(|item| self.item(item));
        self.content.restore_state();
        // Restoring the state has also restored the opacity.
        self.opacity = opacity;
    }
}
