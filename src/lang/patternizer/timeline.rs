//! What a run leaves behind.

use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Wall {
    pub time: f64,
    pub side: f64,
    pub thickness: f64,
    /// A letter or digit that only a level can give a meaning; such a wall is just a mark.
    pub custom: Option<char>,
    pub span: Span,
}

pub struct Call {
    pub time: f64,
    pub name: String,
    pub arguments: Vec<f64>,
    pub span: Span,
}

#[derive(Default)]
pub struct Timeline {
    pub sides: u32,
    /// Thickness that passes the player in a second.
    pub speed: f64,
    /// Seconds that the player takes to go round.
    pub turn: f64,
    /// In the order of their times.
    pub walls: Vec<Wall>,
    pub calls: Vec<Call>,
    pub duration: f64,
    pub stack: Vec<f64>,
    /// Set if `#restrict` ruled this side count out.
    pub is_excluded: bool,
    /// The first wait that was negative, and so was none.
    pub negative_wait: Option<Span>,
}

impl Timeline {
    /// When the back of a wall has passed the player, whom its front reaches at `wall.time`.
    pub fn end_of(&self, wall: &Wall) -> f64 {
        wall.time + wall.thickness.max(0.0) / self.speed
    }

    /// The game has no walls between sides, so a fraction is dropped.
    pub fn side_of(&self, wall: &Wall) -> u32 {
        wall.side as u32 % self.sides
    }

    /// Cuts the timeline short, so that it has at most `count` walls and as many calls.
    pub fn keep_first(&mut self, count: usize) {
        let cuts = self
            .walls
            .get(count)
            .map(|wall| wall.time)
            .into_iter()
            .chain(self.calls.get(count).map(|call| call.time));
        self.duration = cuts.fold(self.duration, f64::min);
        self.walls.truncate(count);
        self.walls.retain(|wall| wall.time <= self.duration);
        self.calls.truncate(count);
        self.calls.retain(|call| call.time <= self.duration);
    }

    /// When the last wall has passed and the last wait is over.
    pub fn end(&self) -> f64 {
        self.walls.iter().map(|wall| self.end_of(wall)).fold(self.duration, f64::max)
    }
}
