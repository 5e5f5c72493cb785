//! Finding room on slides for the pictures of a document that has been filtered.
//!
//! PowerPoint shows a picture only at the top level or in a column. Beamer shows it anywhere, and
//! lets it run off the slide, so the room that the other content leaves is estimated in lines.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::target::shown_width;
use super::tree::{Attributes, WRAPPER, children, indents, is_div_of, node, text_of};
use crate::markdown::length::{Extent, Length};

/// In points: the text of a frame of 16:9, which is the wider and lower of the usual shapes.
const FRAME: (f64, f64) = (398.0, 250.0);
const LINE: f64 = 13.6;
/// Under a frame's title.
const LINES: f64 = 15.0;
const CHARACTERS_PER_LINE: f64 = 58.0;
/// What a list or a quote takes of the width, at most.
const INDENT: f64 = 0.15;
/// With fewer lines than this for each, pictures get frames of their own.
const FEWEST_LINES: f64 = 5.0;

/// The size in pixels of the picture at each address.
pub type Sizes = HashMap<String, (f64, f64)>;

/// Takes our pictures out of a block, and leaves their code.
fn lift_pictures(block: &mut Value) -> Vec<Value> {
    if is_div_of(block, WRAPPER) {
        return Vec::from_iter(block["c"][1].as_array_mut().and_then(Vec::pop));
    }
    if is_div_of(block, "notes") || block["t"] == "Note" {
        return Vec::new();
    }
    children(block).into_iter().flat_map(lift_pictures).collect()
}

/// A block, without a wrapper that is left empty, and then the pictures that were in it.
fn apart(mut block: Value) -> (Option<Value>, Vec<Value>) {
    let pictures = lift_pictures(&mut block);
    let is_empty = is_div_of(&block, WRAPPER) && block["c"][1] == json!([]);
    (Some(block).filter(|_| !is_empty), pictures)
}

pub fn for_powerpoint(blocks: &mut Vec<Value>) {
    let mut placed = Vec::new();
    for mut block in std::mem::take(blocks) {
        if !is_div_of(&block, "columns") {
            let (rest, pictures) = apart(block);
            placed.extend(rest.into_iter().chain(pictures));
            continue;
        }
        // A column holds one picture. Any more follow on slides of their own.
        let mut further = Vec::new();
        let columns = block["c"][1].as_array_mut().into_iter().flatten();
        for column in columns.filter(|column| is_div_of(column, "column")) {
            let Some(content) = column["c"][1].as_array_mut() else { continue };
            let (rest, pictures): (Vec<_>, Vec<_>) = content.drain(..).map(apart).unzip();
            let mut pictures = pictures.into_iter().flatten();
            content.extend(rest.into_iter().flatten().chain(pictures.next()));
            further.extend(pictures);
        }
        placed.push(block);
        placed.extend(further);
    }
    *blocks = placed;
}

/// What some blocks take of a frame's height.
#[derive(Clone, Copy, Default)]
struct Load {
    lines: f64,
    pictures: f64,
}

impl Load {
    /// `columns` is how many stand side by side here.
    fn of(value: &Value, columns: f64) -> Self {
        let lines = |lines| Self { lines, pictures: 0.0 };
        let text =
            || (text_of(value).chars().count() as f64 * columns / CHARACTERS_PER_LINE).ceil();
        let content = &value["c"];
        match (value, value["t"].as_str()) {
            (Value::Array(items), _) => {
                items.iter().map(|item| Self::of(item, columns)).fold(Self::default(), Self::plus)
            }
            _ if is_div_of(value, "notes") => Self::default(),
            _ if is_div_of(value, "columns") => {
                let parts = content[1].as_array().map_or(&[][..], Vec::as_slice);
                let loads = parts.iter().map(|part| Self::of(part, columns * parts.len() as f64));
                loads.fold(Self::default(), |a, b| Self {
                    lines: a.lines.max(b.lines),
                    pictures: a.pictures.max(b.pictures),
                })
            }
            (_, Some("Para" | "Plain")) if content[0]["t"] == "Image" => {
                let is_figure = content[0]["c"][2][1] == "fig:";
                Self { lines: if is_figure { text() + 2.0 } else { 0.5 }, pictures: 1.0 }
            }
            (_, Some("Figure")) => Self::of(content, columns).plus(lines(1.5)),
            (_, Some("Plain")) => lines(text() + 0.25),
            (_, Some("Para" | "Header")) => lines(text() + 0.5),
            (_, Some("CodeBlock")) => lines(text_of(value).lines().count() as f64 + 1.5),
            (_, Some(_)) => Self::of(content, columns),
            (_, None) => Self::default(),
        }
    }

    fn plus(self, other: Self) -> Self {
        Self { lines: self.lines + other.lines, pictures: self.pictures + other.pictures }
    }

    fn lines_for_a_picture(self) -> f64 {
        (LINES - self.lines) / self.pictures.max(1.0)
    }
}

fn header_level(block: &Value) -> Option<u64> {
    block["c"][0].as_u64().filter(|_| block["t"] == "Header")
}

pub fn for_beamer(blocks: &mut Vec<Value>, sizes: &Sizes, is_pandoc_3: bool) {
    // As pandoc has it: the highest level of heading that content follows at once.
    let is_content = |block: &Value| block["t"] != "Header" && block["t"] != "HorizontalRule";
    let levels = blocks.windows(2).filter(|pair| is_content(&pair[1]));
    let slide_level = levels.filter_map(|pair| header_level(&pair[0])).min().unwrap_or(0);
    let starts_frame = |block: &Value| {
        block["t"] == "HorizontalRule"
            || header_level(block).is_some_and(|level| level <= slide_level)
    };
    let frames = blocks.chunk_by(|_, next| !starts_frame(next)).flat_map(|frame| {
        let (opening, content) = frame.split_at(usize::from(starts_frame(&frame[0])));
        let mut blocks = opening.to_vec();
        for (index, mut part) in parted(content).into_iter().enumerate() {
            blocks.extend((index > 0).then(|| continuation(opening.first())));
            let lines = Load::of(&json!(part), 1.0).lines_for_a_picture();
            let room = Room { height: lines.max(1.0) * LINE, width: (!is_pandoc_3).then_some(1.0) };
            part.iter_mut().for_each(|block| shrink(block, room, sizes));
            blocks.append(&mut part);
        }
        blocks
    });
    *blocks = frames.collect();
}

/// A frame's content as it is if that leaves room, and otherwise with each picture on its own.
fn parted(content: &[Value]) -> Vec<Vec<Value>> {
    if Load::of(&content.into(), 1.0).lines_for_a_picture() >= FEWEST_LINES {
        return vec![content.to_vec()];
    }
    let mut parts = Vec::new();
    let mut text = Vec::new();
    for (rest, pictures) in content.iter().cloned().map(apart) {
        text.extend(rest);
        for picture in pictures {
            parts.extend([std::mem::take(&mut text), vec![picture]]);
        }
    }
    parts.push(text);
    parts.retain(|part| !part.is_empty());
    parts
}

/// What starts another frame with the same title.
fn continuation(opening: Option<&Value>) -> Value {
    match opening.filter(|block| block["t"] == "Header").map(|header| &header["c"]) {
        Some(header) => {
            node("Header", json!([header[0], ["", header[1][1], header[1][2]], header[2]]))
        }
        None => json!({"t": "HorizontalRule"}),
    }
}

#[derive(Clone, Copy)]
struct Room {
    /// In points.
    height: f64,
    /// As a share of the frame's or the column's. pandoc 3 knows that by itself, also in a list.
    width: Option<f64>,
}

fn shrink(value: &mut Value, mut room: Room, sizes: &Sizes) {
    if indents(value) {
        room.width = room.width.map(|width| width - INDENT);
    }
    let address = value["c"][2][0].as_str().filter(|_| value["t"] == "Image");
    let Some(&pixels) = address.and_then(|address| sizes.get(address)) else {
        return children(value).into_iter().for_each(|child| shrink(child, room, sizes));
    };
    let Ok((id, classes, mut pairs)) = serde_json::from_value::<Attributes>(value["c"][0].clone())
    else {
        return;
    };
    let length = |wanted| Length::parse(&pairs.iter().find(|(name, _)| name == wanted)?.1);
    let extent = Extent { width: length("width"), height: length("height") };
    let height = shown_width(extent, pixels, FRAME) * pixels.1 / pixels.0;
    if extent.named().next().is_none() || height > room.height {
        pairs.retain(|(name, _)| name != "width" && name != "height");
        pairs.push((
            "height".into(),
            Length::of_share(height.min(room.height) / FRAME.1).to_string(),
        ));
        pairs.extend(room.width.map(|width| ("width".into(), Length::of_share(width).to_string())));
        value["c"][0] = json!([id, classes, pairs]);
    }
}
