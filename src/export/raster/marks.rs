//! A scene flattened into a display list: small marks with known bounds, in drawing order, so that
//! a band draws only its own.
//!
//! Of the tree, only the groups that are timed or clipped remain. Each mark names the innermost of
//! them, and each of them its parent.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tiny_skia::{LineCap, LineJoin, PathBuilder, StrokeDash, Transform};

use super::coverage::FlatStroke;
use crate::scene::{
    Color, Group, Item, Palette, Path, Point, Rect, Rgba, Scene, Segment, Stroke, TextRun, Timing,
};

/// Longer strokes are cut up: filling one huge outline takes more than linear time.
const SEGMENTS_PER_PIECE: usize = 128;

/// An index into [`DisplayList::groups`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct GroupId(usize);

impl GroupId {
    /// The scene itself, which is never hidden, moved or clipped.
    pub const ROOT: Self = Self(0);

    pub fn index(self) -> usize {
        self.0
    }
}

/// How a mark is drawn.
pub enum Ink {
    Fill(Arc<tiny_skia::Path>, Transform),
    Stroke(tiny_skia::Path, Arc<tiny_skia::Stroke>),
    Exact(FlatStroke),
    /// Opaque pieces of one translucent stroke, which must not darken where they overlap.
    Layer(Vec<Mark>),
}

pub struct Mark {
    pub ink: Ink,
    pub color: Rgba,
    /// Before any motion.
    pub bounds: Rect,
    pub group_id: GroupId,
}

/// A group that is timed or clipped. The first stands for the scene itself.
pub struct GroupState<'a> {
    pub parent: GroupId,
    timing: Option<&'a Timing>,
    pub clip: Option<tiny_skia::Path>,
    /// The innermost group with a clip, this one included.
    pub clipped_by: Option<GroupId>,
    /// Nothing shows outside this.
    pub visible: Rect,
}

pub struct DisplayList<'a> {
    pub marks: Vec<Mark>,
    pub groups: Vec<GroupState<'a>>,
}

struct Flattener<'a> {
    flat: DisplayList<'a>,
    palette: &'a Palette,
    symbols: FxHashMap<*const Path, Option<Arc<tiny_skia::Path>>>,
}

impl<'a> DisplayList<'a> {
    pub fn of(scene: &'a Scene, palette: &'a Palette) -> Self {
        let root = GroupState {
            parent: GroupId::ROOT,
            timing: None,
            clip: None,
            clipped_by: None,
            visible: scene.area(),
        };
        let flat = Self { marks: Vec::new(), groups: vec![root] };
        let mut flattener = Flattener { flat, palette, symbols: FxHashMap::default() };
        flattener.add(&scene.items, GroupId::ROOT);
        flattener.flat
    }

    /// How far a group has moved at `time`, or `None` when it is hidden.
    pub fn offset_at(&self, group_id: GroupId, time: f64) -> Option<Point> {
        let GroupState { parent, timing: Some(timing), .. } = self.groups[group_id.index()] else {
            return Some(Point::ZERO);
        };
        Some(timing.offset_at(time)? + self.offset_at(parent, time)?)
    }

    pub fn offsets_at(&self, time: f64) -> Vec<Option<Point>> {
        (0..self.groups.len()).map(|index| self.offset_at(GroupId(index), time)).collect()
    }
}

impl<'a> Flattener<'a> {
    fn add(&mut self, items: &'a [Item], group_id: GroupId) {
        for item in items {
            match item {
                Item::Path(shape) => {
                    if let Some((color, path)) =
                        shape.fill.and_then(|fill| Some((fill, convert(shape.path.segments())?)))
                    {
                        self.fill(Arc::new(path), Transform::identity(), color, group_id);
                    }
                    if let Some(stroke) = shape.stroke.filter(|stroke| stroke.width > 0.0) {
                        self.stroke(&shape.path, stroke, group_id);
                    }
                }
                Item::Text(text_run) => self.text_run(text_run, group_id),
                Item::Group(group) => {
                    let inner = self.enter(group, group_id);
                    self.add(&group.items, inner);
                }
            }
        }
    }

    fn enter(&mut self, group: &'a Group, parent: GroupId) -> GroupId {
        if group.clip.is_none() && group.timing == Timing::default() {
            return parent;
        }
        let index = GroupId(self.flat.groups.len());
        let outer = &self.flat.groups[parent.index()];
        let clip = group.clip.as_ref().and_then(|clip| convert(clip.segments()));
        let clipped_by = clip.as_ref().map(|_| index).or(outer.clipped_by);
        // A clip inside a moving group moves too, so only one at the top level bounds anything.
        let fixed = group.clip.as_ref().filter(|_| parent == GroupId::ROOT);
        let visible = fixed.map_or(outer.visible, |clip| clip.bounds().grown(1.0));
        self.flat.groups.push(GroupState {
            parent,
            timing: Some(&group.timing),
            clip,
            clipped_by,
            visible,
        });
        index
    }

    fn fill(
        &mut self,
        path: Arc<tiny_skia::Path>,
        transform: Transform,
        color: Color,
        group_id: GroupId,
    ) {
        if let Some(bounds) = path.bounds().transform(transform) {
            let bounds = widen(bounds, 0.0);
            let color = self.palette.resolve(color);
            self.flat.marks.push(Mark { ink: Ink::Fill(path, transform), color, bounds, group_id });
        }
    }

    fn text_run(&mut self, text_run: &TextRun, group_id: GroupId) {
        let line = super::translation(text_run.origin)
            .pre_rotate(text_run.angle as f32)
            .pre_scale(text_run.scale as f32, text_run.scale as f32);
        for (symbol, along) in &text_run.symbols {
            let converted = || convert(symbol.segments()).map(Arc::new);
            if let Some(path) =
                self.symbols.entry(Arc::as_ptr(symbol)).or_insert_with(converted).clone()
            {
                self.fill(path, line.pre_translate(*along, 0.0), text_run.color, group_id);
            }
        }
    }

    fn stroke(&mut self, path: &Path, stroke: Stroke, group_id: GroupId) {
        let color = self.palette.resolve(stroke.color);
        if stroke.is_exact {
            let outline = FlatStroke::new(path, stroke.width);
            return self.flat.marks.push(Mark {
                bounds: outline.bounds(),
                ink: Ink::Exact(outline),
                color,
                group_id,
            });
        }
        let style = Arc::new(tiny_skia::Stroke {
            width: stroke.width as f32,
            miter_limit: Stroke::MITRE_LIMIT as f32,
            line_cap: if stroke.round { LineCap::Round } else { LineCap::Butt },
            line_join: if stroke.round { LineJoin::Round } else { LineJoin::Miter },
            dash: stroke.dash.and_then(|dash| StrokeDash::new(vec![dash as f32; 2], 0.0)),
        });
        // A stroke no wider than a pixel is drawn line by line, without joins.
        let has_joins = stroke.width > 1.0;
        let reach =
            stroke.width / 2.0 * if has_joins && !stroke.round { Stroke::MITRE_LIMIT } else { 1.0 };

        let mark = |path: tiny_skia::Path, color| Mark {
            bounds: widen(path.bounds(), reach),
            ink: Ink::Stroke(path, style.clone()),
            color,
            group_id,
        };
        if path.len() <= SEGMENTS_PER_PIECE || stroke.dash.is_some() {
            self.flat.marks.extend(convert(path.segments()).map(|path| mark(path, color)));
        } else if stroke.color.is_opaque() {
            cut(path, has_joins, |piece| self.flat.marks.push(mark(piece, color)));
        } else {
            let mut pieces = Vec::new();
            cut(path, has_joins, |piece| {
                pieces.push(mark(piece, Rgba { alpha: u8::MAX, ..color }))
            });
            let bounds =
                pieces.iter().fold(Rect::EMPTY, |bounds, piece| bounds.union(piece.bounds));
            self.flat.marks.push(Mark { ink: Ink::Layer(pieces), color, bounds, group_id });
        }
    }
}

/// With a pixel more on every side, for anti-aliasing.
fn widen(bounds: tiny_skia::Rect, reach: f64) -> Rect {
    let corner = Point::new(bounds.left().into(), bounds.top().into());
    Rect::sized(corner, bounds.width().into(), bounds.height().into()).grown(reach + 1.0)
}

fn cut(path: &Path, overlap: bool, mut emit: impl FnMut(tiny_skia::Path)) {
    path.cut(SEGMENTS_PER_PIECE, overlap, |piece| {
        if let Some(piece) = convert(piece.iter().copied()) {
            emit(piece);
        }
    });
}

fn convert(segments: impl Iterator<Item = Segment>) -> Option<tiny_skia::Path> {
    let mut path = PathBuilder::new();
    for segment in segments {
        match segment {
            Segment::Move(to) => path.move_to(to.x as f32, to.y as f32),
            Segment::Line(to) => path.line_to(to.x as f32, to.y as f32),
            Segment::Quadratic(a, to) => {
                path.quad_to(a.x as f32, a.y as f32, to.x as f32, to.y as f32)
            }
            Segment::Cubic(a, b, to) => {
                path.cubic_to(
                    a.x as f32,
                    a.y as f32,
                    b.x as f32,
                    b.y as f32,
                    to.x as f32,
                    to.y as f32,
                );
            }
            Segment::Close => path.close(),
        }
    }
    path.finish()
}
