//! Walking the tiling as a grid: along the horizontal ribbons, and down from one to the next.

use crate::tiling::{ExactPoint, Shape, Side, Tile};

/// Vertical lines that are this far apart never cut the same tile, since no tile is as wide. They
/// also have at least one whole tile of every horizontal ribbon between them.
pub const PITCH: f64 = 2.0;

/// The mean distance between two horizontal ribbons.
pub const RIBBON_PITCH: f64 = 2.5;

/// How far the steepest ribbons move sideways, on average, from one horizontal ribbon to the next.
pub const SLANT: f64 = 0.8123;

/// A tile of a horizontal ribbon.
#[derive(Clone, Copy)]
pub struct Spot {
    pub tile: Tile,
    /// The side that faces right. The next one clockwise faces down.
    pub east: Side,
    /// Counted down from the origin's.
    pub ribbon: usize,
}

/// How a wire gets from one horizontal ribbon to those below.
#[derive(Clone, Copy)]
pub enum Course {
    /// Through the tiles that the vertical line at this x cuts. That takes a turn on most of them.
    Plumb(f64),
    /// Straight along a slanting ribbon, which takes no glyphs however long it is.
    Slanted,
}

/// A tile on which a wire turns, with the headings before and after.
pub type Bend = (Tile, Side, Side);

pub struct Descent {
    /// The tile at which it crosses each ribbon, the first and the last included.
    pub crossings: Vec<Spot>,
    /// From the top down. None of them is on a horizontal ribbon.
    pub bends: Vec<Bend>,
}

/// The x of both ends of a side. The same corner always gives the same number, so two tiles never
/// disagree about which side of a line it is on.
fn ends(tile: &Tile, side: Side) -> [f64; 2] {
    let corners = tile.pose.corners();
    [side.left(), side].map(|end| corners[end.index()].to_plane()[0])
}

impl Spot {
    pub const ORIGIN: Self = Self { tile: Tile::ORIGIN, east: Side::North, ribbon: 0 };

    pub fn west(self) -> Side {
        self.east.opposite()
    }

    pub fn down(self) -> Side {
        self.east.right()
    }

    pub fn up(self) -> Side {
        self.east.left()
    }

    /// With y pointing down.
    pub fn centre(self) -> [f64; 2] {
        let [x, y] = self.tile.pose.centre(ExactPoint::default());
        [x, -y]
    }

    pub fn x(self) -> f64 {
        self.centre()[0]
    }

    pub fn next(self) -> Self {
        let (tile, east) = self.tile.step(self.east);
        Self { tile, east, ..self }
    }

    pub fn previous(self) -> Self {
        let (tile, west) = self.tile.step(self.west());
        Self { tile, east: west.opposite(), ..self }
    }

    /// The tile of the same ribbon that the vertical line at `x` cuts.
    pub fn at(mut self, x: f64) -> Self {
        while ends(&self.tile, self.east)[0] < x {
            self = self.next();
        }
        while ends(&self.tile, self.west())[0] >= x {
            self = self.previous();
        }
        self
    }

    /// This tile, or the first one after it whose centre is at `x` or further right.
    pub fn not_before(mut self, x: f64) -> Self {
        while self.x() < x {
            self = self.next();
        }
        self
    }

    /// The first tile from here outwards whose other ribbon slants steeply outwards as it goes down.
    pub fn on_slant(mut self, is_rightwards: bool) -> Self {
        loop {
            let corners = self.tile.pose.corners().map(|corner| corner.to_plane()[1]);
            let rises = corners[self.east.index()] > corners[self.down().index()];
            if self.tile.shape() == Shape::Thick && rises == is_rightwards {
                return self;
            }
            self = if is_rightwards { self.next() } else { self.previous() };
        }
    }

    /// This tile and all those on its right.
    pub fn onwards(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |spot| Some(spot.next()))
    }

    /// The y of its highest corner.
    pub fn top(self) -> f64 {
        self.tile.corners().map(|[_, y]| -y).into_iter().fold(f64::MAX, f64::min)
    }

    /// For [`Course::Plumb`], the line has to cut this tile.
    pub fn descend(self, course: Course, to: usize) -> Descent {
        let mut descent = Descent { crossings: vec![self], bends: Vec::new() };
        let (mut tile, mut heading, mut ribbon) = (self.tile, self.down(), self.ribbon);
        while ribbon < to {
            (tile, heading) = tile.step(heading);
            let has_upright_sides = tile.pose.direction(heading.left()).index().is_multiple_of(5);
            if has_upright_sides {
                ribbon += 1;
                descent.crossings.push(Self { tile, east: heading.left(), ribbon });
            } else if let Course::Plumb(x) = course {
                let is_cut =
                    |side: &Side| matches!(ends(&tile, *side), [a, b] if (a < x) != (b < x));
                if let Some(turned) = [heading.left(), heading.right()].into_iter().find(is_cut) {
                    descent.bends.push((tile, heading, turned));
                    heading = turned;
                }
            }
        }
        descent
    }
}

impl Descent {
    pub fn at(&self, ribbon: usize) -> Spot {
        self.crossings[ribbon - self.crossings[0].ribbon]
    }

    pub fn end(&self) -> Spot {
        self.crossings[self.crossings.len() - 1]
    }
}
