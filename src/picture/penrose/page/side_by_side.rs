//! Two pages side by side. Each page is cut into a band for each row, and the bands that belong together are
//! put level with each other.

use super::painter::Painter;
use super::sheet::{Sheet, page_of};
use crate::lang::penrose::Program;
use crate::lang::penrose::page::{LINE, Row};
use crate::lang::penrose::values::Statements;
use crate::picture::Request;
use crate::picture::common::caption::{Caption, color_swatch, fit};
use crate::picture::common::frame::check_size;
pub use crate::picture::penrose::changed_tiles::Verdict;
use crate::picture::penrose::changed_tiles::{PARTING, SIDES, parting_swatch};
use crate::picture::penrose::{Layers, Stage};
use crate::scene::{
    Font, Group, Item, PaintedPath, Path, Point, Rect, Role, Scene, Stroke, Timing,
};
use crate::source::Problem;
use crate::source::words::{counted, printable};

/// In pixels: the size of the text that is not on a page, the room for a row's sign and line number, the
/// height of a heading or a fold, and the least width of a page.
const EM: f64 = 14.0;
const GUTTER: f64 = 64.0;
const STRIP: f64 = 34.0;
const NARROWEST: f64 = 400.0;

/// What is drawn at one height.
pub enum Level {
    /// A row of each page, or of one of them.
    Rows {
        rows: [Option<usize>; 2],
        is_changed: bool,
    },
    Fold {
        rows: usize,
        has_changes: bool,
    },
}

/// The heights that a row takes, in pixels: where its text starts, where its tiles start, and where it ends.
struct Band {
    top: f64,
    tiles: f64,
    bottom: f64,
}

pub struct Page<'a> {
    stage: Stage<'a>,
}

impl<'a> Page<'a> {
    /// The request has to be for the page view, in one column.
    pub fn of(program: &'a Program, request: &'a Request) -> Result<Self, Problem> {
        page_of(program)?;
        let mut stage = Stage::new(program, request)?;
        // A long page would be scaled down to fit in one picture, but only a few of its rows are drawn here.
        (stage.frame.scale, stage.frame.offset) = (super::USUAL_SCALE, Point::ZERO);
        Ok(Self { stage })
    }

    fn sheet(&self) -> &Sheet<'a> {
        self.stage.sheet.as_ref().expect("the stage is for the page view")
    }

    pub fn statements(&self) -> &Statements {
        &self.sheet().script.statements
    }

    /// For each row, its depth and its statements. A row that continues another has those of the other.
    pub fn rows_in_words(&self) -> Vec<String> {
        let sheet = self.sheet();
        let indent = sheet.page.rows.iter().map(|row| {
            format!("{}{}", " ".repeat(row.depth), if row.starts_else { "else: " } else { "" })
        });
        let mut words = Vec::from_iter(indent);
        for label in &sheet.labels {
            sheet.phrases.rows(label.phrase).for_each(|row| words[row] += &(label.words() + "; "));
        }
        words
    }

    /// The row in which a glyph's statement starts.
    pub fn row_of(&self, glyph: usize) -> usize {
        let phrases = &self.sheet().phrases;
        phrases.rows(phrases.holding(glyph)).start
    }

    fn band(&self, index: usize) -> Band {
        let rows = &self.sheet().page.rows;
        let top_of_text =
            |row: &Row| row.top - LINE * (row.heading.len() + row.text_lines) as f64 - 0.1;
        let bottom = rows.get(index + 1).map_or(self.sheet().bounds().max.y, top_of_text);
        let [top, tiles, bottom] = [top_of_text(&rows[index]), rows[index].top, bottom]
            .map(|y| (y * self.stage.frame.scale).round());
        Band { top, tiles, bottom }
    }

    /// The tiles and the text of a row, and the area that they take with its wires.
    fn contents(&self, painter: &Painter, index: usize) -> (Vec<Item>, Rect) {
        let (sheet, band) = (self.sheet(), self.band(index));
        let mut layers = Layers::default();
        let row = &sheet.page.rows[index];
        painter.row(index, row, &mut layers);
        let tiles = row.glyphs.clone().chain([row.entry]);
        let mut bounds =
            Rect::around(tiles.flat_map(|glyph| self.stage.glyph_outline(glyph).corners));
        for text in sheet
            .setting
            .texts
            .iter()
            .filter(|text| (band.top..band.bottom).contains(&(text.start.y * painter.edge())))
        {
            painter.text(text, &mut layers.marks);
            bounds = bounds.union(painter.place(text.area()));
        }
        let corners = sheet.page.wires.iter().flat_map(|wire| &wire.corners);
        let corners = corners.map(|[x, y]| Point::new(*x, *y) * painter.edge());
        bounds = bounds
            .union(Rect::around(corners.filter(|it| (band.top..band.bottom).contains(&it.y))));
        let Layers { ground, tiles, marks, letters } = layers;
        ([ground, tiles, marks, letters].into_iter().flatten().collect(), bounds)
    }

    fn source_line(&self, row: usize) -> Option<usize> {
        let phrase = self.sheet().page.rows[row].phrases.first()?;
        Some(self.stage.program.source.line_number(phrase.text))
    }
}

pub fn draw(
    pages: [&Page; 2],
    levels: &[Level],
    verdict: &Verdict,
    request: &Request,
) -> Result<Scene, Problem> {
    let mut bottom = STRIP;
    let heights = Vec::from_iter(levels.iter().map(|level| {
        let [above, below] = match level {
            Level::Rows { rows, .. } => (0..2)
                .filter_map(|side| Some(pages[side].band(rows[side]?)))
                .map(|band| [band.tiles - band.top, band.bottom - band.tiles])
                .fold([0.0; 2], |most, own| [own[0].max(most[0]), own[1].max(most[1])]),
            Level::Fold { .. } => [0.0, STRIP],
        };
        let top = bottom;
        bottom += above + below;
        Band { top, tiles: top + above, bottom }
    }));
    let mut items = Vec::new();
    let mut right = 0.0;
    for (side, page) in pages.into_iter().enumerate() {
        right = draw_page(page, side, (levels, &heights), verdict, right, &mut items);
        items.push(
            Path::line([Point::new(right, 0.0), Point::new(right, bottom)])
                .stroked(Stroke::sharp(Role::Line, 2.0)),
        );
    }
    for (level, heights) in levels.iter().zip(&heights) {
        let Level::Fold { rows, has_changes } = level else { continue };
        let strip = Rect::sized(Point::new(0.0, heights.top), right, STRIP);
        let noun = if *has_changes { "more row" } else { "unchanged row" };
        let words = format!("… {} …", counted(*rows as u64, noun));
        items.push(Path::rectangle(strip).filled(Role::Thin));
        items.push(Font::regular(EM, Role::Muted).centred_on(&words, strip.centre()));
    }
    let mut legend =
        Vec::from_iter(SIDES.iter().zip(["− removed or changed", "+ added or changed"]).map(
            |((hue, _), words)| {
                (color_swatch(Role::Paper.tinted_with(*hue, 0.6), *hue), words.to_owned())
            },
        ));
    legend.extend(verdict.parting.iter().any(Option::is_some).then(parting_swatch));
    let caption = Caption { legend: vec![legend], ..verdict.caption() };
    let height =
        caption.draw_at_size(EM, request, Rect::sized(Point::ZERO, right, bottom), &mut items);
    check_size(right, height)?;
    Ok(Scene {
        title: request.title().to_owned(),
        description: caption.in_words(),
        transparent: false,
        ..Scene::transparent(right as u32, height.ceil() as u32, items)
    })
}

/// Draws the rows of one page from `left` on, and returns where they end on the right.
fn draw_page(
    page: &Page,
    side: usize,
    (levels, heights): (&[Level], &[Band]),
    verdict: &Verdict,
    left: f64,
    items: &mut Vec<Item>,
) -> f64 {
    let painter = Painter::new(&page.stage, page.sheet());
    let shown = levels.iter().zip(heights).filter_map(|(level, heights)| match level {
        Level::Rows { rows, is_changed } => {
            Some((rows[side].map(|row| (row, page.contents(&painter, row))), *is_changed, heights))
        }
        Level::Fold { .. } => None,
    });
    let shown = Vec::from_iter(shown);
    let used =
        shown.iter().filter_map(|(row, ..)| Some(row.as_ref()?.1.1)).fold(Rect::EMPTY, Rect::union);
    let from = (page.sheet().bounds().min.x * painter.edge()).floor();
    let width = (used.max.x - from + 2.0 * EM).max(NARROWEST).ceil();
    let (hue, sign) = SIDES[side];
    let heading = format!("{}: {}", ["old", "new"][side], printable(verdict.names[side]));
    let font = Font::bold(EM, Role::Ink);
    items.push(
        font.starting_at(&fit(&heading, font.columns(width)), Point::new(left + EM, STRIP / 2.0)),
    );
    let wires = shapes_in(painter.wires());
    let parting = verdict.parting[side].map(|glyph| page.row_of(glyph));
    // Where this page has less to show than the other, the wires that pass `y` on it are carried on.
    let carried_on = |y: f64, [top, bottom]: [f64; 2]| {
        let crossings = if top < bottom { crossings(&wires, y) } else { Vec::new() };
        let inside = crossings.into_iter().filter(move |(x, _)| *x < from + width);
        inside.map(move |(x, stroke)| {
            Path::line([top, bottom].map(|y| Point::new(left + GUTTER + x - from, y)))
                .stroked(stroke)
        })
    };
    let mut reached = f64::NEG_INFINITY;
    for (row, is_changed, heights) in shown {
        let area = Rect::sized(
            Point::new(left, heights.top),
            GUTTER + width,
            heights.bottom - heights.top,
        );
        let Some((row, (contents, _))) = row else {
            items.push(Path::rectangle(area).filled(Role::Thick));
            items.extend(carried_on(reached, [heights.top, heights.bottom]));
            continue;
        };
        let middle = heights.tiles;
        if is_changed {
            items.push(Path::rectangle(area).filled(Role::Paper.tinted_with(hue, 0.6)));
            items.push(Font::bold(EM * 1.3, hue).centred_on(sign, Point::new(left + EM, middle)));
        }
        let number =
            page.source_line(row).filter(|_| verdict.has_source_lines).map(|line| line.to_string());
        items.extend(number.map(|it| {
            Font::regular(EM * 0.9, Role::Muted)
                .ending_at(&it, Point::new(left + GUTTER - 4.0, middle))
        }));
        let band = page.band(row);
        let cut = Rect::sized(Point::new(from, band.top), width, band.bottom - band.top);
        let shift = Point::new(left + GUTTER - from, heights.tiles - band.tiles);
        items.extend(carried_on(band.top, [heights.top, band.top + shift.y]));
        items.extend(carried_on(band.bottom, [band.bottom + shift.y, heights.bottom]));
        reached = band.bottom;
        let passing = wires.iter().filter(|wire| wire.path.bounds().grown(EM).meets(cut));
        let moved = Group {
            items: passing.cloned().map(Item::Path).chain(contents).collect(),
            timing: Timing { track: vec![(0.0, shift)], ..Timing::default() },
            clip: Some(Path::rectangle(cut.placed(1.0, shift))),
            ..Group::default()
        };
        items.push(moved.into());
        if parting == Some(row) {
            items.push(
                Path::rounded_rectangle(area.grown(-2.5), 6.0).stroked(Stroke::round(PARTING, 3.0)),
            );
        }
    }
    left + GUTTER + width
}

fn shapes_in(items: Vec<Item>) -> Vec<PaintedPath> {
    let shapes = items.into_iter().flat_map(|item| match item {
        Item::Group(group) => shapes_in(group.items),
        Item::Path(shape) => vec![shape],
        Item::Text(_) => Vec::new(),
    });
    shapes.collect()
}

/// The x at which each wire crosses a height, with its stroke.
fn crossings(wires: &[PaintedPath], y: f64) -> Vec<(f64, Stroke)> {
    let of_wire = wires.iter().filter_map(|wire| Some((&wire.path, wire.stroke?))).flat_map(
        |(path, stroke)| {
            let legs = path.points().zip(path.points().skip(1));
            legs.filter(move |(from, to)| (from.y <= y) != (to.y <= y))
                .map(move |(from, _)| (from.x, stroke))
        },
    );
    of_wire.collect()
}
