//! A mosaic as a ground in one fill, the rhombs of the other, and each line once.

use std::io;

use svg::node::element::Element;

use super::data::push_command;
use super::{Writer, painted};
use crate::scene::{Color, Mosaic, Path, Point, Rhomb, Stroke};

/// Viewers slow down on one huge path, and some parsers refuse it.
const BYTES_PER_PATH: usize = 32 << 10;

impl Writer<'_> {
    pub(super) fn mosaic(&mut self, mosaic: &Mosaic) -> io::Result<()> {
        let outline = Path::rectangle(mosaic.area);
        self.clipped((mosaic.area != self.scene.area()).then_some(&outline), |writer| {
            if let Some([ground, other]) = mosaic.fills {
                // One unbroken ground is why no seam can show.
                writer.item(&outline.clone().filled(ground))?;
                if other != ground {
                    let filled =
                        |rhomb: &Rhomb| (rhomb.fill == 1).then(|| rhomb.corners().to_vec());
                    writer.layer(mosaic, filled, Some(other), None)?;
                }
            }
            let stroke = Stroke::round(mosaic.line, mosaic.line_width);
            writer.layer(mosaic, |rhomb| Some(own_edges(rhomb)), None, Some(stroke))
        })
    }

    fn layer(
        &mut self,
        mosaic: &Mosaic,
        points: impl Fn(&Rhomb) -> Option<Vec<Point>>,
        fill: Option<Color>,
        stroke: Option<Stroke>,
    ) -> io::Result<()> {
        let relative = |points: Vec<Point>| {
            let steps: Vec<_> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
            let mut text = String::new();
            push_command(&mut text, 'l', &steps);
            (points[0], text)
        };
        let pieces: Vec<_> = mosaic.kinds.iter().map(|rhomb| points(rhomb).map(relative)).collect();
        self.open(&painted(Element::new("g"), fill, stroke))?;
        // Path data needs no escaping, and it is most of the file.
        let mut write =
            |data: &mut String| writeln!(self.out, r#"<path d="{}"/>"#, data.drain(..).as_str());
        let (mut data, mut result) = (String::with_capacity(2 * BYTES_PER_PATH), Ok(()));
        (mosaic.placement)(mosaic.area.grown(mosaic.line_width), &mut |kind, corner| {
            let (Some((start, steps)), Ok(())) = (&pieces[kind], &result) else { return };
            if data.len() >= BYTES_PER_PATH {
                result = write(&mut data);
            }
            push_command(&mut data, 'M', &[corner + *start]);
            data.push_str(steps);
        });
        result.and_then(|()| write(&mut data))?;
        writeln!(self.out, "</g>")
    }
}

/// Neighbours go along a shared edge in opposite directions, so each draws those that go one way.
fn own_edges(rhomb: &Rhomb) -> Vec<Point> {
    let corner = |index: usize| rhomb.corners()[index % 4];
    // Slanted, so that no edge is square to it.
    let goes = |index: usize| (corner(index + 1) - corner(index)).dot(Point::new(1.0, 0.1)) > 0.0;
    let first = (0..4).find(|index| goes(*index) && goes(index + 1)).unwrap_or(0);
    (first..first + 3).map(corner).collect()
}
