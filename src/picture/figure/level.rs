//! All the patterns of a level in one figure, each over its own caption.

use super::strip::moved;
use crate::lang::patternizer::{Level, together};
use crate::picture::common::caption::Caption;
use crate::picture::common::frame::check_size;
use crate::picture::{Drawable, Drawing, Medium, PictureOptions, Request};
use crate::scene::{Path, Point, Rect, Role, Scene, Stroke};
use crate::source::Problem;

/// In pixels.
const USUAL_WIDTH: u32 = 640;

const MOST_PATTERNS: usize = 200;

/// Of each pattern, so that a few endless ones do not hold the sheet up.
const USUAL_STEPS: u64 = 1_000_000;

impl Drawable for Level {
    fn draw(&self, request: &Request) -> Result<Drawing, Problem> {
        let count = self.patterns.len();
        if request.medium != Medium::Still
            || request.part.is_some()
            || !request.options.highlights.is_empty()
            || count > MOST_PATTERNS
        {
            return Err(self.ask_for_one());
        }
        together(
            self.patterns
                .iter()
                .filter_map(|(_, pattern)| pattern.as_ref().err().cloned())
                .collect(),
            Vec::<Problem>::new(),
        )?;
        let columns = (count as f64).sqrt().ceil().min(4.0) as u32;
        let width = request.options.width.map_or(USUAL_WIDTH, |width| (width / columns).max(1));
        let mut run = request.run.clone();
        run.max_steps.get_or_insert(USUAL_STEPS);
        let mut drawings = Vec::new();
        let mut warnings = Vec::new();
        for (name, pattern) in &self.patterns {
            let width = Some(width).filter(|_| request.options.scale.is_none());
            let options =
                &PictureOptions { title: Some(name.clone()), width, ..request.options.clone() };
            let drawing = pattern.as_ref().map_err(Problem::clone)?.draw(&Request {
                options,
                run: &run,
                ..*request
            })?;
            let fault = drawing
                .ending
                .iter()
                .filter(|ending| !ending.out_of_steps)
                .filter_map(|ending| ending.problem.clone());
            warnings.extend(drawing.warnings().chain(fault.map(Problem::into_warning)));
            drawings.push(drawing.scene);
        }
        let width = f64::from(drawings.iter().map(|scene| scene.width).max().unwrap_or(width));
        let mut items = Vec::new();
        let mut top = 0.0;
        for row in drawings.chunks_mut(columns as usize) {
            let height = f64::from(row.iter().map(|scene| scene.height).max().unwrap_or(0));
            for (scene, column) in row.iter_mut().zip(0..) {
                let cell = Rect::sized(Point::new(width * f64::from(column), top), width, height);
                items.extend([
                    moved(scene, false, cell.min),
                    Path::rectangle(cell).stroked(Stroke::sharp(Role::Muted, 1.0)),
                ]);
            }
            top += height;
        }
        let width = request.options.width.map_or(width * f64::from(columns), f64::from);
        check_size(width, top)?;
        let description = Vec::from_iter(
            drawings.iter().map(|scene| format!("{}. {}", scene.title, scene.description)),
        )
        .join("\n");
        let title = request.title().to_owned();
        let scene = Scene {
            width: width as u32,
            height: top as u32,
            title,
            description,
            items,
            ..drawings.swap_remove(0)
        };
        // Each pattern has drawn its own caption. This one is only read out.
        let status = format!("{count} patterns. Each with its walls, and any way through them");
        let caption = Caption { status, ..Caption::default() };
        Ok(Drawing { warnings, caption, ..Drawing::new(request, scene, None) })
    }
}
