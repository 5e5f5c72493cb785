//! The tiles that a layout has used or keeps clear, with a journal so that edits can be undone.

use rustc_hash::FxHashMap;

use super::ids::{Id, IdVec, id_type};
use super::plan::Port;
use crate::tiling::{ExactPoint, Pose, Ribbon, Side, Tile};

id_type! {
    /// A tile that the board has met. Cells are numbered in the order in which searches reach them.
    CellId
}

id_type! {
    /// A ribbon that the board has met.
    TrackId
}

/// The two directions along a track, as indices into its arrays.
const FALLING: usize = 0;
const RISING: usize = 1;

/// A tile and a heading on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Way {
    pub cell: CellId,
    pub heading: Side,
}

impl Way {
    pub fn facing(self, heading: Side) -> Self {
        Self { heading, ..self }
    }

    /// No two ways have the same, and it is below 2³⁴.
    pub fn number(self) -> u64 {
        (self.cell.index() as u64) << 2 | self.heading.index() as u64
    }

    /// Which of the tile's two ribbons it follows.
    pub fn axis(self) -> usize {
        self.heading.index() % 2
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Free,
    /// A path runs straight through. Another may cross it, but no glyph can go here.
    Wire,
    Glyph,
}

/// What a placed glyph is. Which digit a flag is depends on a merge that may come later.
#[derive(Clone, Copy)]
pub enum Mark {
    Character(char),
    /// A character of the action's string, by its index.
    Quoted(u32),
    Flag,
    Merge {
        turn: char,
        earlier_turns: bool,
    },
}

#[derive(Clone, Copy)]
pub enum Edit {
    Wire(CellId),
    Glyph(Way, Mark),
    /// Keeps the ribbon out of a glyph clear, all the way to infinity.
    Open(Port, Way),
    Release(Port),
}

#[derive(Clone, Copy)]
struct Place {
    track: TrackId,
    position: i32,
    /// Whether leaving by the north or east side raises the position.
    rising: bool,
}

impl Place {
    /// The position, signed so that it grows in `direction`.
    fn towards(self, direction: usize) -> i32 {
        if direction == RISING { self.position } else { -self.position }
    }
}

/// How far along its track a way is, counted in the direction that it heads in.
struct Progress {
    track: TrackId,
    direction: usize,
    position: i32,
}

struct Cell {
    centre: [f32; 2],
    /// The north–south ribbon, then the east–west one.
    places: [Place; 2],
    next: [Option<Way>; 4],
    usage: Use,
}

/// What is on one ribbon, by direction. Positions are negated for the falling direction, so that
/// in both, further means greater.
#[derive(Clone, Copy)]
struct Track {
    furthest_glyph: [i32; 2],
    clear_after: [i32; 2],
}

impl Track {
    const EMPTY: Self = Self { furthest_glyph: [i32::MIN; 2], clear_after: [i32::MAX; 2] };
}

/// A moment in the journal, to rewind to.
#[derive(Clone, Copy, Default)]
pub struct Checkpoint(usize);

enum Undo {
    Usage(CellId, Use),
    Track(TrackId, Track),
    Port(Port, Option<Way>),
}

#[derive(Default)]
pub struct Board {
    cells: IdVec<CellId, Cell>,
    tiles: IdVec<CellId, Tile>,
    cell_ids: FxHashMap<Pose, CellId>,
    tracks: IdVec<TrackId, Track>,
    track_ids: FxHashMap<Ribbon, TrackId>,
    ports: IdVec<Port, Option<Way>>,
    journal: Vec<Undo>,
    /// Where centres are measured from.
    anchor: ExactPoint,
}

impl Board {
    /// An empty board, and the way that leads onto the origin.
    pub fn new(ports: usize) -> (Self, Way) {
        let mut board = Self { ports: IdVec::with_defaults(ports), ..Self::default() };
        let (before, heading) = Tile::ORIGIN.neighbor(Side::South);
        let cell = board.cell_of(before);
        (board, Way { cell, heading })
    }

    /// An empty board whose distances are precise around `tile`, however far out that is.
    pub fn around(tile: Tile) -> Self {
        Self { anchor: tile.pose.corners()[0], ..Self::default() }
    }

    pub fn way(&mut self, tile: Tile, heading: Side) -> Way {
        Way { cell: self.cell_of(tile), heading }
    }

    fn cell_of(&mut self, tile: Tile) -> CellId {
        *self.cell_ids.entry(tile.pose).or_insert_with(|| {
            let places = [Side::North, Side::East].map(|side| {
                let lane = tile.pose.lane(side);
                let track = *self
                    .track_ids
                    .entry(lane.ribbon)
                    .or_insert_with(|| self.tracks.push(Track::EMPTY));
                Place { track, position: lane.position as i32, rising: lane.rising }
            });
            let centre = tile.pose.centre(self.anchor).map(|along| along as f32);
            self.cells.push(Cell { centre, places, next: [None; 4], usage: Use::Free });
            self.tiles.push(tile)
        })
    }

    fn cell(&self, id: CellId) -> &Cell {
        &self.cells[id]
    }

    pub fn tile(&self, id: CellId) -> Tile {
        self.tiles[id]
    }

    pub fn centre(&self, id: CellId) -> [f32; 2] {
        self.cell(id).centre
    }

    /// The next tile straight on.
    #[inline]
    pub fn step(&mut self, way: Way) -> Way {
        self.cell(way.cell).next[way.heading.index()].unwrap_or_else(|| self.explore(way))
    }

    #[cold]
    fn explore(&mut self, way: Way) -> Way {
        let (tile, heading) = self.tile(way.cell).step(way.heading);
        let next = Way { cell: self.cell_of(tile), heading };
        self.cells[way.cell].next[way.heading.index()] = Some(next);
        next
    }

    fn along(&self, way: Way) -> Progress {
        let place = self.cell(way.cell).places[way.axis()];
        let heads_north_or_east = way.heading.index() < 2;
        let direction = if place.rising == heads_north_or_east { RISING } else { FALLING };
        Progress { track: place.track, direction, position: place.towards(direction) }
    }

    /// Which of the ten directions a path takes in the long run.
    pub fn bearing(&self, way: Way) -> u8 {
        self.tile(way.cell).pose.lane(way.heading).bearing()
    }

    pub fn has_glyph(&self, id: CellId) -> bool {
        self.cell(id).usage == Use::Glyph
    }

    #[inline]
    pub fn can_take_glyph(&self, id: CellId) -> bool {
        let is_kept_clear = |place: &Place| {
            let [falling, rising] = self.tracks[place.track].clear_after;
            (-place.position > falling) | (place.position > rising)
        };
        let Cell { usage, places: [a, b], .. } = self.cell(id);
        // Branches here would be taken at random.
        (*usage == Use::Free) & !is_kept_clear(a) & !is_kept_clear(b)
    }

    /// Whether no glyph lies ahead, however far.
    pub fn is_open_ahead(&self, way: Way) -> bool {
        let Progress { track, direction, position } = self.along(way);
        self.tracks[track].furthest_glyph[direction] <= position
    }

    /// Whether going straight on from `way` would come to `cell`.
    pub fn leads_to(&self, way: Way, cell: CellId) -> bool {
        let Progress { track, direction, position } = self.along(way);
        let is_ahead = |place: &Place| place.towards(direction) > position;
        self.cell(cell).places.iter().any(|place| place.track == track && is_ahead(place))
    }

    /// Whether going straight on from `from` would come to the tile that `crossing` runs across.
    pub fn lies_ahead(&self, from: Way, crossing: Way) -> bool {
        let ours = self.along(from);
        [crossing.heading.left(), crossing.heading.right()].into_iter().any(|heading| {
            let theirs = self.along(crossing.facing(heading));
            theirs.track == ours.track
                && theirs.direction == ours.direction
                && theirs.position > ours.position
        })
    }

    pub fn port(&self, port: Port) -> Way {
        self.ports[port].expect("a plan opens each port before it uses it")
    }

    #[inline]
    pub fn apply(&mut self, edit: Edit) {
        match edit {
            Edit::Wire(id) => {
                debug_assert!(!self.has_glyph(id), "a wire would run through a glyph");
                self.set_usage(id, Use::Wire);
            }
            Edit::Glyph(way, _) => {
                debug_assert!(self.can_take_glyph(way.cell), "a glyph would act on another path");
                self.set_usage(way.cell, Use::Glyph);
                for Place { track, position, .. } in self.cell(way.cell).places {
                    let [falling, rising] = &mut self.track_mut(track).furthest_glyph;
                    *falling = (-position).max(*falling);
                    *rising = position.max(*rising);
                }
            }
            Edit::Open(port, way) => {
                debug_assert!(self.ports[port].is_none(), "a port is opened once");
                debug_assert!(self.is_open_ahead(way), "a port needs a clear ribbon");
                self.set_port(port, way, true);
            }
            Edit::Release(port) => self.set_port(port, self.port(port), false),
        }
    }

    fn set_usage(&mut self, id: CellId, usage: Use) {
        let before = std::mem::replace(&mut self.cells[id].usage, usage);
        self.journal.push(Undo::Usage(id, before));
    }

    fn track_mut(&mut self, track: TrackId) -> &mut Track {
        self.journal.push(Undo::Track(track, self.tracks[track]));
        &mut self.tracks[track]
    }

    fn set_port(&mut self, port: Port, way: Way, open: bool) {
        let Progress { track, direction, position } = self.along(way);
        self.track_mut(track).clear_after[direction] = if open { position } else { i32::MAX };
        let before = std::mem::replace(&mut self.ports[port], open.then_some(way));
        self.journal.push(Undo::Port(port, before));
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.journal.len())
    }

    #[inline]
    pub fn rewind(&mut self, Checkpoint(then): Checkpoint) {
        debug_assert!(then <= self.journal.len(), "that checkpoint has been undone already");
        while self.journal.len() > then
            && let Some(undo) = self.journal.pop()
        {
            match undo {
                Undo::Usage(id, usage) => self.cells[id].usage = usage,
                Undo::Track(track, state) => self.tracks[track] = state,
                Undo::Port(port, way) => self.ports[port] = way,
            }
        }
    }
}

pub fn distance(a: [f32; 2], b: [f32; 2]) -> f32 {
    // `hypot` is not the same on every machine, but a square root is.
    ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])).sqrt()
}
