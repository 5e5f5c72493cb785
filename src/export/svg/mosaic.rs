//! A mosaic as a ground in one fill, the rhombs of each other fill, and each line once.

use std::io::{self, Write};

use svg::node::element::Element;

use super::data::push_command;
use super::{SvgWriter, start_tag};
use crate::parallel;
use crate::scene::{Color, Mosaic, Path, Point, Rhomb, Stroke};

/// Viewers slow down on one huge path, and some parsers refuse it.
const BYTES_PER_PATH: usize = 32 << 10;

impl SvgWriter<'_> {
    pub(super) fn mosaic(&mut self, mosaic: &Mosaic) -> io::Result<()> {
        let outline = Path::rectangle(mosaic.area);
        self.clipped((mosaic.area != self.scene.area()).then_some(&outline), |writer| {
            // One unbroken ground is why no seam can show.
            let ground = mosaic.ground();
            ground.iter().try_for_each(|ground| writer.item(&outline.clone().filled(*ground)))?;
            let ground = writer.styler.paint(ground, None);
            let mut fills = Vec::new();
            for (index, fill, rim) in mosaic.fills_above_ground() {
                if writer.styler.paint(Some(fill), None) != ground {
                    fills.push((index, writer.painted_group_tag(Some(fill), rim)));
                }
            }
            let lines = mosaic.stroke().map(|line| writer.painted_group_tag(None, Some(line)));
            // A fill closes its outline by itself, but a rim needs the fourth side.
            let corners = if lines.is_some() { 4 } else { 5 };
            let outline_of = |rhomb: &Rhomb| rhomb.corners().into_iter().cycle().take(corners);
            parallel::write_both(
                writer.out,
                |out| {
                    fills.iter().try_for_each(|(index, tag)| {
                        let filled = |rhomb: &Rhomb| {
                            (rhomb.fill == *index).then(|| outline_of(rhomb).collect())
                        };
                        write_group(tag, mosaic, filled, out)
                    })
                },
                |out| {
                    lines.iter().try_for_each(|tag| {
                        write_group(tag, mosaic, |rhomb| Some(rhomb.own_edges()), out)
                    })
                },
            )
        })
    }

    fn painted_group_tag(&mut self, fill: Option<Color>, stroke: Option<Stroke>) -> String {
        let paint = self.styler.paint(fill, stroke);
        start_tag(&self.styler.painted(Element::new("g"), paint))
    }
}

/// A group of the `<path>` elements that join each rhomb's `points`.
fn write_group(
    start_tag: &str,
    mosaic: &Mosaic,
    points: impl Fn(&Rhomb) -> Option<Vec<Point>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "{start_tag}")?;
    let relative = |points: Vec<Point>| {
        let steps: Vec<_> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut text = Vec::new();
        push_command(&mut text, b'l', &steps);
        (points[0], text)
    };
    let pieces: Vec<_> = mosaic.kinds.iter().map(|rhomb| points(rhomb).map(relative)).collect();
    // Path data needs no escaping, and it is most of the file.
    let opening = b"<path d=\"";
    let mut finish = |path: &mut Vec<u8>| {
        path.extend_from_slice(b"\"/>\n");
        out.write_all(path).map(|()| path.truncate(opening.len()))
    };
    let mut path = opening.to_vec();
    let mut result = Ok(());
    (mosaic.for_each_rhomb)(mosaic.area.grown(mosaic.line_width), &mut |kind, corner, _| {
        let (Some((start, steps)), Ok(())) = (&pieces[kind], &result) else { return };
        if path.len() >= opening.len() + BYTES_PER_PATH {
            result = finish(&mut path);
        }
        push_command(&mut path, b'M', &[corner + *start]);
        path.extend_from_slice(steps);
    });
    result.and_then(|()| finish(&mut path))?;
    writeln!(out, "</g>")
}
