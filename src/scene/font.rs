//! Outlines from the bundled font. `rusttype` is unmaintained, so it stays in this file and never
//! reads a user's font.

use std::cell::RefCell;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::{Path, Point, Rect, Segment, Symbol};

/// The font's measures, in the units of its outlines.
pub const EM: f64 = 2048.0;
pub const ADVANCE: f64 = 1233.0;
pub const CAP_HEIGHT: f64 = 1493.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Weight {
    Regular,
    Bold,
}

/// The regular face, and the bold.
pub static FONT_FILES: [&[u8]; 2] = [
    include_bytes!("../../fonts/DejaVuSansMono.ttf"),
    include_bytes!("../../fonts/DejaVuSansMono-Bold.ttf"),
];

static FACES: LazyLock<[rusttype::Font<'static>; 2]> = LazyLock::new(|| {
    FONT_FILES
        .map(|bytes| rusttype::Font::try_from_bytes(bytes).expect("the bundled font is valid"))
});

thread_local! {
    static OUTLINES: RefCell<FxHashMap<(char, Weight), Symbol>> = RefCell::default();
}

/// The character's outline from the left end of its baseline. It always has ink: what the font
/// lacks or leaves blank is a box with the code point in it.
pub fn outline(character: char, weight: Weight) -> Symbol {
    let make = || {
        let found = read(character, weight).or_else(|| read(character, Weight::Regular));
        Arc::new(found.unwrap_or_else(|| stand_in(character)))
    };
    OUTLINES.with_borrow_mut(|known| known.entry((character, weight)).or_insert_with(make).clone())
}

/// The character's place in the regular face, if that has it.
pub fn glyph_number(character: char) -> Option<u16> {
    Some(FACES[Weight::Regular as usize].glyph(character).id().0).filter(|number| *number != 0)
}

fn read(character: char, weight: Weight) -> Option<Path> {
    let face = &FACES[weight as usize];
    let glyph = face.glyph(character);
    let metrics = face.v_metrics_unscaled();
    let mut pen = PathSink(Path::default());
    // Glyph 0 is the font's own sign for a missing character.
    if glyph.id().0 != 0 {
        glyph
            // rusttype scales by the line's height, so this leaves the font's own units.
            .scaled(rusttype::Scale::uniform(metrics.ascent - metrics.descent))
            .build_outline(&mut pen);
    }
    Some(pen.0).filter(|path| !path.is_empty())
}

fn stand_in(character: char) -> Path {
    let frame = Rect { min: Point::new(20.0, -1600.0), max: Point::new(ADVANCE - 20.0, 100.0) };
    let mut path = Path::rectangle(frame);
    // Going round the other way makes a hole.
    path.add_polygon(frame.grown(-70.0).corners().into_iter().rev());
    let digits = if character > '\u{ffff}' { 6 } else { 4 };
    let columns = digits / 2;
    let scale = 1.6 / digits as f64;
    for (index, digit) in format!("{:0digits$X}", u32::from(character)).chars().enumerate() {
        let x = ADVANCE * (0.1 + scale * (index % columns) as f64);
        let y = if index < columns { -1100.0 } else { -400.0 } + CAP_HEIGHT * scale / 2.0;
        path.add_placed(&read(digit, Weight::Bold).unwrap_or_default(), scale, Point::new(x, y));
    }
    path
}

struct PathSink(Path);

fn point(x: f32, y: f32) -> Point {
    // Half a unit is far below a pixel, and whole numbers are shorter to write.
    Point::new(x.round().into(), y.round().into())
}

impl rusttype::OutlineBuilder for PathSink {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.push(Segment::Move(point(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.push(Segment::Line(point(x, y)));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.push(Segment::Quadratic(point(x1, y1), point(x, y)));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.push(Segment::Cubic(point(x1, y1), point(x2, y2), point(x, y)));
    }

    fn close(&mut self) {
        self.0.push(Segment::Close);
    }
}
