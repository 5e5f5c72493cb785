//! What a picture is drawn from, as JSON. It is written as it is found, so its size costs no memory.

use std::any::Any;
use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};

use super::Glyph;
use crate::lang::json::Number;
use crate::lang::lsystem::{Figure, Purpose, System};
use crate::lang::{RunOptions, penrose};
use crate::picture::{Geometry, MarkKind, Overlay};
use crate::scene::{Palette, Rgba, Role};
use crate::source::{Problem, ProblemKind};
use crate::tiling::{Side, Tile, Viewport};

/// How each file starts, by which we know it for ours.
pub(crate) const START: &str = r#"{"generator":"penrose""#;

/// Blank tiles that are listed in all. A link that would take more lists only its two ends.
const MOST_BLANKS: u64 = 1_000_000;

pub struct Data {
    pub geometry: Geometry,
    pub overlay: Overlay,
    /// The program that was drawn, and how it was run.
    pub program: Option<(Arc<dyn Any + Send + Sync>, RunOptions)>,
}

#[derive(Serialize)]
struct TileJson {
    coordinate: String,
    shape: &'static str,
    corners: [[f64; 2]; 4],
    exact: [[i64; 4]; 4],
    neighbors: NeighborsJson,
    #[serde(flatten)]
    glyph: Option<GlyphJson>,
}

#[derive(Serialize)]
#[serde(rename_all = "UPPERCASE")]
struct NeighborsJson {
    n: String,
    e: String,
    s: String,
    w: String,
}

#[derive(Clone, Copy, Serialize)]
struct GlyphJson {
    glyph: char,
    line: usize,
    column: usize,
    visits: u64,
}

impl TileJson {
    fn of(tile: &Tile, glyph: Option<GlyphJson>) -> Self {
        let [n, e, s, w] = Side::ALL.map(|side| {
            let (next, entered) = tile.neighbor(side);
            let mut place = next.coordinate();
            place.extend(['-', entered.letter()]);
            place
        });
        Self {
            coordinate: tile.coordinate(),
            shape: tile.shape().name(),
            corners: tile.corners(),
            exact: tile.exact_corners(),
            neighbors: NeighborsJson { n, e, s, w },
            glyph,
        }
    }
}

impl Tile {
    /// The tile as one JSON object, as `penrose tile --json` prints it.
    pub fn to_json(&self) -> String {
        json!(TileJson::of(self, None)).to_string()
    }
}

impl Data {
    pub fn check(&self) -> Result<(), Problem> {
        match self.geometry {
            Geometry::None => Err(Problem::invalid("this picture cannot be written as JSON").help(
                "only the tiling, and Penrose, flow and L-ang programs have geometry as data",
            )),
            _ => Ok(()),
        }
    }

    pub fn write(&self, palette: &Palette, out: &mut dyn Write) -> io::Result<()> {
        self.check()?;
        let mut file =
            JsonFile { out: BufWriter::with_capacity(1 << 16, out), is_list_empty: true };
        file.out.write_all(START.as_bytes())?;
        let program = self.program.as_ref().map(|(parsed, run)| (&**parsed as &dyn Any, run));
        let tiles = program.and_then(|(parsed, _)| parsed.downcast_ref());
        let system = program.and_then(|(parsed, run)| Some((parsed.downcast_ref()?, run)));
        match (&self.geometry, tiles, system) {
            (Geometry::Tiling(view), ..) => {
                file.field("view", &corners_of(view))?;
                file.list("tiles", view.tiles().map(|tile| TileJson::of(&tile, None)))?;
            }
            (Geometry::Tiles { view, counts }, Some(program), _) => {
                write_tiles(program, *view, counts, &mut file)?;
                file.list("path", links(program, counts))?;
            }
            (Geometry::Strokes { count }, _, Some((system, run))) => {
                write_strokes(system, run, *count, palette, &mut file)?;
            }
            _ => {}
        }
        if !self.overlay.marks.is_empty() {
            file.list("overlay", marks(&self.overlay))?;
        }
        file.out.write_all(b"}\n")?;
        file.out.flush()
    }
}

/// An object that has its first field already. Each entry of a list gets a line of its own.
struct JsonFile<'a> {
    out: BufWriter<&'a mut dyn Write>,
    is_list_empty: bool,
}

impl JsonFile<'_> {
    fn field(&mut self, name: &str, value: &impl Serialize) -> io::Result<()> {
        write!(self.out, ",\n\"{name}\":")?;
        Ok(serde_json::to_writer(&mut self.out, value)?)
    }

    fn list(&mut self, name: &str, mut entries: impl Iterator<Item: Serialize>) -> io::Result<()> {
        self.list_from(name, |file| entries.try_for_each(|entry| file.entry(&entry)))
    }

    /// A list whose entries `fill` writes.
    fn list_from(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        write!(self.out, ",\n\"{name}\":[")?;
        self.is_list_empty = true;
        fill(self)?;
        self.out.write_all(b"]")
    }

    fn entry(&mut self, entry: &impl Serialize) -> io::Result<()> {
        self.out.write_all(if std::mem::take(&mut self.is_list_empty) { b"\n" } else { b",\n" })?;
        Ok(serde_json::to_writer(&mut self.out, entry)?)
    }
}

fn corners_of(view: &Viewport) -> Value {
    let [x, y] = view.anchor.to_plane();
    let in_plane = |[across, up]: [f64; 2]| [x + across, y + up];
    json!({"min": in_plane(view.min), "max": in_plane(view.max)})
}

/// The tiles in `view`, or without one those that have a glyph.
fn write_tiles(
    program: &penrose::Program,
    view: Option<Viewport>,
    counts: &[u64],
    file: &mut JsonFile,
) -> io::Result<()> {
    let glyphs = Glyph::all_of(program);
    let mut visits = vec![0; glyphs.len()];
    for (exit, count) in program.exits().zip(counts) {
        program.link(exit).iter().for_each(|link| visits[link.glyph()] += count);
    }
    let by_tile = FxHashMap::from_iter(glyphs.iter().zip(visits).map(|(glyph, visits)| {
        let Glyph { tile, character, line, column, .. } = *glyph;
        (tile, GlyphJson { glyph: character, line, column, visits })
    }));
    let in_json = |tile: Tile| TileJson::of(&tile, by_tile.get(&tile).copied());
    file.field("view", &view.as_ref().map(corners_of))?;
    match view {
        Some(view) => file.list("tiles", view.tiles().map(in_json)),
        None => file.list("tiles", glyphs.iter().map(|glyph| in_json(glyph.tile))),
    }
}

/// Each link that ran, from one glyph over blank tiles to the next. The first starts at the origin.
fn links(program: &penrose::Program, counts: &[u64]) -> impl Iterator<Item = Value> {
    let mut allowance = MOST_BLANKS;
    program.exits().zip(counts).filter(|(_, count)| **count > 0).filter_map(move |(exit, count)| {
        let link = program.link(exit)?;
        let (start, side) = program.departure(exit);
        let listed = if link.blanks <= allowance { link.blanks } else { 0 };
        allowance -= listed;
        let blanks = start.ahead(side).take(listed as usize).map(|(tile, _)| tile);
        let tiles = exit.origin().map(|_| start).into_iter().chain(blanks);
        let tiles = tiles.chain([program.glyphs[link.glyph()].tile]);
        let tiles = Value::from_iter(tiles.map(|tile| tile.coordinate()));
        Some(json!({"tiles": tiles, "blanks": link.blanks, "count": count}))
    })
}

/// The program is run again for each list, because its picture has kept only single precision.
fn write_strokes(
    system: &System,
    run: &RunOptions,
    count: u64,
    palette: &Palette,
    file: &mut JsonFile,
) -> io::Result<()> {
    let background = system.perform(run, Purpose::Draw, count, |_| Ok(()))?.0.background;
    // As in the picture, the theme chooses the ink only where it chooses the background.
    let ink = if background.is_some() { [0; 3] } else { palette.resolve(Role::Pen.into()).rgb };
    file.field("background", &background.map(hex))?;
    for (name, wants_lines) in [("lines", true), ("circles", false)] {
        file.list_from(name, |file| {
            let performed = system.perform(run, Purpose::Draw, count, |stroke| {
                let mut entry = match stroke.figure {
                    Figure::Line { from, to } if wants_lines => {
                        json!({"from": from.map(Number), "to": to.map(Number)})
                    }
                    Figure::Circle { centre, radius, is_filled } if !wants_lines => {
                        json!({"center": centre.map(Number), "radius": Number(radius), "filled": is_filled})
                    }
                    _ => return Ok(()),
                };
                entry["color"] = json!(hex(stroke.style.color.unwrap_or(ink)));
                entry["width"] = json!(Number(stroke.style.width));
                entry["opacity"] = json!(Number(stroke.style.opacity));
                Ok(file.entry(&entry)?)
            });
            performed.map(drop).map_err(io_error)
        })?;
    }
    Ok(())
}

/// A closed pipe has to come out as one, so that the command ends quietly.
fn io_error(problem: Problem) -> io::Error {
    match problem.kind() {
        ProblemKind::Io(kind) => io::Error::new(kind, problem.message()),
        _ => problem.into(),
    }
}

fn hex(rgb: [u8; 3]) -> String {
    Rgba { rgb, alpha: u8::MAX }.to_string()
}

fn marks(overlay: &Overlay) -> impl Iterator<Item = Value> {
    overlay.marks.iter().map(|mark| {
        let mut entry = match &mark.kind {
            MarkKind::Fill => json!({"kind": "fill"}),
            MarkKind::Line { width } => json!({"kind": "line", "width": width}),
            MarkKind::Label { text, size } => json!({"kind": "label", "text": text, "size": size}),
        };
        let [red, green, blue, alpha] = mark.color;
        entry["points"] = json!(mark.points);
        entry["color"] = json!(hex([red, green, blue]));
        entry["opacity"] = json!(Number(f64::from(alpha) / 255.0));
        entry
    })
}
