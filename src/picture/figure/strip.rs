//! Several moments of a run, framed alike, each over its step and its facts.

use crate::picture::common::caption::{Caption, Swatch, fit};
use crate::picture::common::request::{FigurePart, Request};
use crate::picture::common::shortening::{fit_end, fit_start};
use crate::picture::{Drawable, Drawing, PictureOptions};
use crate::scene::{Font, Group, Item, Layer, Path, Point, Rect, Role, Scene, Stroke, Timing};
use crate::source::Problem;
use crate::source::words::grouped;

/// In pixels.
const GAP: u32 = 8;
const NARROWEST_CELL: u32 = 190;

const MOST_FACTS: usize = 5;
const MOST_VARIABLES: usize = 12;

/// Beyond this many in all, the blank tiles are left out: in a strip they are held in memory.
const MOST_TILES: u64 = 300_000;

pub fn draw(program: &dyn Drawable, request: &Request) -> Result<Drawing, Problem> {
    let steps = &request.options.steps;
    let columns = request
        .options
        .columns
        .unwrap_or(if steps.len() == 4 { 2 } else { 3 })
        .min(steps.len() as u32)
        .max(1);
    let cell_width =
        request.options.width.map(|width| ((width + GAP) / columns).saturating_sub(GAP).max(1));
    let mut moments = framed_alike(program, request, cell_width)?;

    let widest = moments.iter().map(|moment| moment.scene.width).max().unwrap_or(1);
    let width = cell_width.unwrap_or(widest.max(NARROWEST_CELL));
    let picture_height =
        f64::from(moments.iter().map(|moment| moment.scene.height).max().unwrap_or(1));
    let names = labels_of(&moments, |caption| &caption.variables, MOST_VARIABLES);
    let labels = labels_of(&moments, |caption| &caption.facts, MOST_FACTS);
    let em = (f64::from(width) / 30.0).max(13.0).min(f64::from(width) / 14.0);
    let height = (picture_height + em * (2.8 + 1.35 * (names.len() + labels.len()) as f64)).ceil();
    let has_room = moments
        .iter()
        .filter_map(|moment| moment.scene.mosaic.as_ref())
        .map(|mosaic| mosaic.count())
        .sum::<u64>()
        <= MOST_TILES;

    let mut items = Vec::new();
    let mut legend = Vec::new();
    for ((moment, step), index) in moments.iter_mut().zip(steps).zip(0..) {
        let corner = Point::new(
            (index % columns * (width + GAP)).into(),
            f64::from(index / columns) * (height + f64::from(GAP)),
        );
        let cell = Rect::sized(corner, width.into(), height);
        let inset = Point::new(((width - moment.scene.width.min(width)) / 2).into(), 0.0);
        items.push(moved(&mut moment.scene, has_room, corner + inset));
        items.extend(notes(
            moment,
            *step,
            [&names, &labels],
            Rect { min: corner + Point::new(0.0, picture_height), ..cell },
            em,
        ));
        items.push(Path::rectangle(cell.grown(-0.5)).stroked(Stroke::sharp(Role::Line, 1.0)));
        merge_legend(&mut legend, &mut moment.caption);
    }
    let last = (0..steps.len()).max_by_key(|index| steps[*index]).unwrap_or(0);
    let drawing = moments.swap_remove(last);
    let rows = (steps.len() as u32).div_ceil(columns);
    let scene = Scene {
        width: request.options.width.unwrap_or(columns * (width + GAP) - GAP),
        height: rows * (height as u32 + GAP) - GAP,
        items,
        mosaic: None,
        ..drawing.scene
    };
    Ok(Drawing {
        scene,
        caption: Caption { legend, facts: Vec::new(), variables: Vec::new(), ..drawing.caption },
        ..drawing
    })
}

/// A run that has got further may need more room, so each moment gets the bounds of them all.
fn framed_alike(
    program: &dyn Drawable,
    request: &Request,
    width: Option<u32>,
) -> Result<Vec<Drawing>, Problem> {
    let at = |step: u64, bounds: Option<Rect>| {
        let options = &PictureOptions { step: Some(step), width, ..request.options.clone() };
        program.draw(&Request {
            options,
            part: request.part.map(|part| FigurePart { bounds, ..part }),
            ..*request
        })
    };
    let mut bounds = None;
    for step in &request.options.steps {
        bounds = at(*step, bounds)?.frame.and_then(|frame| frame.bounds);
    }
    request.options.steps.iter().map(|step| at(*step, bounds)).collect()
}

fn labels_of(
    moments: &[Drawing],
    rows: fn(&Caption) -> &[(String, String)],
    most: usize,
) -> Vec<String> {
    let mut labels: Vec<String> = Vec::new();
    for (label, _) in moments.iter().flat_map(|moment| rows(&moment.caption)) {
        labels.extend((labels.len() < most && !labels.contains(label)).then(|| label.clone()));
    }
    labels
}

pub fn moved(scene: &mut Scene, with_mosaic: bool, offset: Point) -> Item {
    let Scene { structure, .. } = *scene;
    let mosaic = scene.mosaic.as_ref().filter(|_| with_mosaic);
    let mut items = structure.layer(Layer::Background, Vec::from_iter(scene.background()));
    items.extend(mosaic.into_iter().flat_map(|mosaic| mosaic.as_layer(structure)));
    items.append(&mut scene.items);
    Group {
        items,
        timing: Timing { track: vec![(0.0, offset)], ..Timing::default() },
        ..Group::default()
    }
    .into()
}

fn notes(
    moment: &Drawing,
    step: u64,
    [names, labels]: [&[String]; 2],
    area: Rect,
    em: f64,
) -> Vec<Item> {
    let font = Font::regular(em, Role::Ink);
    let muted = Font::regular(em, Role::Muted);
    let start = area.min + Point::new(em * 0.8, em * 1.3);
    let room = area.width() - em * 1.6;
    let heading = match moment.ending.as_ref().filter(|ending| !ending.out_of_steps) {
        Some(ending) => format!("Step {}: {}", grouped(ending.steps), ending.status.name()),
        None => format!("Step {}", grouped(step)),
    };
    let mut items =
        vec![Font::bold(em, Role::Ink).starting_at(&fit(&heading, font.columns(room)), start)];
    let indent = labels.iter().map(|label| muted.width(label)).fold(0.0, f64::max) + em * 0.8;
    let of_row = |row: usize| start + Point::new(0.0, em * (0.15 + 1.35 * row as f64));
    for (name, row) in names.iter().zip(1..) {
        if let Some((_, value)) = moment.caption.variables.iter().find(|(own, _)| own == name) {
            let text = fit_start(&format!("{name} = {value}"), font.columns(room));
            items.push(font.starting_at(&text, of_row(row)));
        }
    }
    for (label, row) in labels.iter().zip(names.len() + 1..) {
        let at = of_row(row);
        let columns = font.columns(room - indent);
        let text = moment
            .caption
            .facts
            .iter()
            .find(|(name, _)| name == label)
            .map_or("", |(_, text)| text);
        // The top of the stack and the newest output are at the end.
        let tail = fit_end(text, columns);
        items.extend([
            muted.starting_at(label, at),
            font.starting_at(&tail, at + Point::new(indent, 0.0)),
        ]);
    }
    items
}

/// Each mark that any moment uses, once.
fn merge_legend(legend: &mut Vec<Vec<(Swatch, String)>>, caption: &mut Caption) {
    for (index, row) in std::mem::take(&mut caption.legend).into_iter().enumerate() {
        legend.resize_with(legend.len().max(index + 1), Vec::new);
        for entry in row {
            if legend[index].iter().all(|(_, name)| *name != entry.1) {
                legend[index].push(entry);
            }
        }
    }
}
