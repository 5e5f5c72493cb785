//! A mosaic as a ground in one fill, the rhombs of the other, and each line once.

use std::sync::mpsc;
use std::{io, thread};

use svg::node::element::Element;

use super::data::push_command;
use super::{Writer, painted};
use crate::scene::{Color, Mosaic, Path, Point, Rhomb, Stroke};

/// Viewers slow down on one huge path, and some parsers refuse it.
const BYTES_PER_PATH: usize = 32 << 10;

/// How many paths of lines are made ahead, on another thread, while the fills are written.
const PATHS_AHEAD: usize = 128;

impl Writer<'_> {
    pub(super) fn mosaic(&mut self, mosaic: &Mosaic) -> io::Result<()> {
        let outline = Path::rectangle(mosaic.area);
        self.clipped((mosaic.area != self.scene.area()).then_some(&outline), |writer| {
            thread::scope(|scope| {
                let (sender, lines) = mpsc::sync_channel(PATHS_AHEAD);
                thread::Builder::new().spawn_scoped(scope, move || {
                    let send = |path: &[u8]| sender.send(path.to_vec());
                    // Sending only fails when writing has, which is reported below.
                    each_path(mosaic, |rhomb| Some(own_edges(rhomb)), send).ok();
                })?;
                if let Some([ground, other]) = mosaic.fills {
                    // One unbroken ground is why no seam can show.
                    writer.item(&outline.clone().filled(ground))?;
                    if other != ground {
                        writer.fills(mosaic, other)?;
                    }
                }
                let stroke = Stroke::round(mosaic.line, mosaic.line_width);
                writer.open(&painted(Element::new("g"), None, Some(stroke)))?;
                lines.into_iter().try_for_each(|path| writer.out.write_all(&path))?;
                writeln!(writer.out, "</g>")
            })
        })
    }

    fn fills(&mut self, mosaic: &Mosaic, color: Color) -> io::Result<()> {
        self.open(&painted(Element::new("g"), Some(color), None))?;
        let filled = |rhomb: &Rhomb| (rhomb.fill == 1).then(|| rhomb.corners().to_vec());
        each_path(mosaic, filled, |path| self.out.write_all(path))?;
        writeln!(self.out, "</g>")
    }
}

/// Passes `write` the `<path>` elements that join each rhomb's `points`.
fn each_path<Failure>(
    mosaic: &Mosaic,
    points: impl Fn(&Rhomb) -> Option<Vec<Point>>,
    mut write: impl FnMut(&[u8]) -> Result<(), Failure>,
) -> Result<(), Failure> {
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
        write(path).map(|()| path.truncate(opening.len()))
    };
    let (mut path, mut result) = (opening.to_vec(), Ok(()));
    (mosaic.placement)(mosaic.area.grown(mosaic.line_width), &mut |kind, corner| {
        let (Some((start, steps)), Ok(())) = (&pieces[kind], &result) else { return };
        if path.len() >= opening.len() + BYTES_PER_PATH {
            result = finish(&mut path);
        }
        push_command(&mut path, b'M', &[corner + *start]);
        path.extend_from_slice(steps);
    });
    result.and_then(|()| finish(&mut path))
}

/// Neighbours go along a shared edge in opposite directions, so each draws those that go one way.
fn own_edges(rhomb: &Rhomb) -> Vec<Point> {
    let corner = |index: usize| rhomb.corners()[index % 4];
    // Slanted, so that no edge is square to it.
    let goes = |index: usize| (corner(index + 1) - corner(index)).dot(Point::new(1.0, 0.1)) > 0.0;
    let first = (0..4).find(|index| goes(*index) && goes(index + 1)).unwrap_or(0);
    (first..first + 3).map(corner).collect()
}
