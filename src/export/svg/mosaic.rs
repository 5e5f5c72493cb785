//! A mosaic as a ground in one fill, the rhombs of the other, and each line once.

use std::io::{self, Write};

use svg::node::element::Element;

use super::data::push_command;
use super::{SvgWriter, start_tag};
use crate::parallel;
use crate::scene::{Mosaic, Path, Point, Rhomb, Stroke};

/// Viewers slow down on one huge path, and some parsers refuse it.
const BYTES_PER_PATH: usize = 32 << 10;

impl SvgWriter<'_> {
    pub(super) fn mosaic(&mut self, mosaic: &Mosaic) -> io::Result<()> {
        let outline = Path::rectangle(mosaic.area);
        self.clipped((mosaic.area != self.scene.area()).then_some(&outline), |writer| {
            let mut fills = None;
            if let Some([ground, other]) = mosaic.fills {
                // One unbroken ground is why no seam can show.
                writer.item(&outline.clone().filled(ground))?;
                let [ground, other] =
                    [ground, other].map(|fill| writer.styler.paint(Some(fill), None));
                fills = (other != ground).then(|| writer.styler.painted(Element::new("g"), other));
            }
            let line =
                writer.styler.paint(None, Some(Stroke::round(mosaic.line, mosaic.line_width)));
            let lines = start_tag(&writer.styler.painted(Element::new("g"), line));
            let filled = |rhomb: &Rhomb| (rhomb.fill == 1).then(|| rhomb.corners().to_vec());
            parallel::write_both(
                writer.out,
                |out| {
                    fills.map_or(Ok(()), |group| {
                        write_group(&start_tag(&group), mosaic, filled, out)
                    })
                },
                |out| write_group(&lines, mosaic, |rhomb| Some(rhomb.own_edges()), out),
            )
        })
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
    (mosaic.for_each_rhomb)(mosaic.area.grown(mosaic.line_width), &mut |kind, corner| {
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
