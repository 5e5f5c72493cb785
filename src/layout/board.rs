//! The tiles that a layout has used or keeps clear, with a journal so that edits can be undone.
//!
//! The plane is endless, so a tile is only stored as a *cell*, and a ribbon as a *track*, when a search first
//! reaches it. For each direction, a track records its furthest glyph and the position after which it is kept
//! clear. A question about a whole half of a ribbon then takes one comparison:
//!
//! ```text
//! position    3   4   5   6   7 …
//!             +   ·   ^ → ·   ·       a port leaves the `^` at 5
//! ```
//!
//! In the rising direction, the furthest glyph is at 5 and the track is kept clear after 5. Another path may
//! cross at 6, but no glyph may go there until the port is released.
//!
//! Invariants, which [`Board::apply`] asserts:
//! - A glyph goes only on a tile that no path uses and no port keeps clear.
//! - A wire never runs through a glyph.
//! - A port is opened only where no glyph lies ahead.
//!
//! Rewinding undoes edits but never removes a cell, so an id stays valid for the life of the board.

use rustc_hash::FxHashMap;

use super::ids::{Id, IdVec, id_type};
use super::plan::PortId;
use crate::tiling::{ExactPoint, Pose, Ribbon, Side, Tile};

id_type! {
    /// A tile that a search has reached. Cells are numbered in the order in which they are reached.
    CellId
}

id_type! {
    /// A ribbon that a search has reached.
    TrackId
}

/// The two directions along a track, as indices into its arrays.
const FALLING: usize = 0;
const RISING: usize = 1;

/// A tile and a heading on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ray {
    pub cell: CellId,
    pub heading: Side,
}

impl Ray {
    pub fn facing(self, heading: Side) -> Self {
        Self { heading, ..self }
    }

    /// A number that is unique to this ray, and is below 2³⁴.
    pub fn number(self) -> u64 {
        (self.cell.index() as u64) << 2 | self.heading.index() as u64
    }

    /// Which of the tile's two ribbons the ray follows.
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

/// Which glyph is placed. A flag has no digit yet, because that depends on a merge that may be placed later.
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
    Glyph(Ray, Mark),
    /// Keeps the ribbon out of a glyph clear, all the way to infinity.
    Open(PortId, Ray),
    Release(PortId),
}

#[derive(Clone, Copy)]
struct TrackPosition {
    track: TrackId,
    position: i32,
    /// Whether leaving by the north or east side raises the position.
    rising: bool,
}

impl TrackPosition {
    /// The position, signed so that it grows in `direction`.
    fn towards(self, direction: usize) -> i32 {
        if direction == RISING { self.position } else { -self.position }
    }
}

/// How far along its track a ray is, counted in the direction of the ray's heading.
struct Progress {
    track: TrackId,
    direction: usize,
    position: i32,
}

#[derive(Clone)]
struct Cell {
    centre: [f32; 2],
    /// The cell's position on its north–south ribbon, and then on its east–west ribbon.
    on_tracks: [TrackPosition; 2],
    next: [Option<Ray>; 4],
    usage: Use,
}

/// What is on one ribbon, for each direction. Positions are negated for the falling direction, so that a
/// greater number means further on in both.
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

#[derive(Clone)]
enum Undo {
    Usage(CellId, Use),
    Track(TrackId, Track),
    PortId(PortId, Option<Ray>),
}

#[derive(Clone, Default)]
pub struct Board {
    cells: IdVec<CellId, Cell>,
    tiles: IdVec<CellId, Tile>,
    cell_ids: FxHashMap<Pose, CellId>,
    tracks: IdVec<TrackId, Track>,
    track_ids: FxHashMap<Ribbon, TrackId>,
    ports: IdVec<PortId, Option<Ray>>,
    journal: Vec<Undo>,
    /// The point that the centres of cells are measured from.
    anchor: ExactPoint,
}

impl Board {
    /// An empty board, and the ray that leads onto the origin.
    pub fn new(ports: usize) -> (Self, Ray) {
        let mut board = Self { ports: IdVec::with_defaults(ports), ..Self::default() };
        let (before, heading) = Tile::ORIGIN.neighbor(Side::South);
        let cell = board.cell_of(before);
        (board, Ray { cell, heading })
    }

    /// An empty board whose distances are precise around `tile`, however far out that is.
    pub fn around(tile: Tile) -> Self {
        Self { anchor: tile.pose.corners()[0], ..Self::default() }
    }

    pub fn ray(&mut self, tile: Tile, heading: Side) -> Ray {
        Ray { cell: self.cell_of(tile), heading }
    }

    fn cell_of(&mut self, tile: Tile) -> CellId {
        *self.cell_ids.entry(tile.pose).or_insert_with(|| {
            let on_tracks = [Side::North, Side::East].map(|side| {
                let lane = tile.pose.lane(side);
                let track = *self
                    .track_ids
                    .entry(lane.ribbon)
                    .or_insert_with(|| self.tracks.push(Track::EMPTY));
                TrackPosition { track, position: lane.position as i32, rising: lane.rising }
            });
            let centre = tile.pose.centre(self.anchor).map(|along| along as f32);
            self.cells.push(Cell { centre, on_tracks, next: [None; 4], usage: Use::Free });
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
    pub fn step(&mut self, ray: Ray) -> Ray {
        self.cell(ray.cell).next[ray.heading.index()].unwrap_or_else(|| self.explore(ray))
    }

    #[cold]
    fn explore(&mut self, ray: Ray) -> Ray {
        let (tile, heading) = self.tile(ray.cell).step(ray.heading);
        let next = Ray { cell: self.cell_of(tile), heading };
        self.cells[ray.cell].next[ray.heading.index()] = Some(next);
        next
    }

    fn along(&self, ray: Ray) -> Progress {
        let on_track = self.cell(ray.cell).on_tracks[ray.axis()];
        let heads_north_or_east = ray.heading.index() < 2;
        let direction = if on_track.rising == heads_north_or_east { RISING } else { FALLING };
        Progress { track: on_track.track, direction, position: on_track.towards(direction) }
    }

    /// Which of the ten directions a path takes in the long run.
    pub fn bearing(&self, ray: Ray) -> u8 {
        self.tile(ray.cell).pose.lane(ray.heading).bearing()
    }

    pub fn has_glyph(&self, id: CellId) -> bool {
        self.cell(id).usage == Use::Glyph
    }

    #[inline]
    pub fn can_take_glyph(&self, id: CellId) -> bool {
        let is_kept_clear = |on_track: &TrackPosition| {
            let [falling, rising] = self.tracks[on_track.track].clear_after;
            (-on_track.position > falling) | (on_track.position > rising)
        };
        let Cell { usage, on_tracks: [a, b], .. } = self.cell(id);
        // `&` is used instead of `&&`, because the processor could not predict the branches.
        (*usage == Use::Free) & !is_kept_clear(a) & !is_kept_clear(b)
    }

    /// Whether there is no glyph ahead of `ray`, at any distance.
    pub fn is_open_ahead(&self, ray: Ray) -> bool {
        let Progress { track, direction, position } = self.along(ray);
        self.tracks[track].furthest_glyph[direction] <= position
    }

    /// Whether going straight on from `ray` would come to `cell`.
    pub fn leads_to(&self, ray: Ray, cell: CellId) -> bool {
        let Progress { track, direction, position } = self.along(ray);
        let is_ahead = |on_track: &TrackPosition| on_track.towards(direction) > position;
        self.cell(cell)
            .on_tracks
            .iter()
            .any(|on_track| on_track.track == track && is_ahead(on_track))
    }

    /// Whether going straight on from `from` would come to the tile that `crossing` runs across.
    pub fn lies_ahead(&self, from: Ray, crossing: Ray) -> bool {
        let ours = self.along(from);
        [crossing.heading.left(), crossing.heading.right()].into_iter().any(|heading| {
            let theirs = self.along(crossing.facing(heading));
            theirs.track == ours.track
                && theirs.direction == ours.direction
                && theirs.position > ours.position
        })
    }

    pub fn port(&self, port: PortId) -> Ray {
        self.ports[port].expect("a plan opens each port before it uses it")
    }

    #[inline]
    pub fn apply(&mut self, edit: Edit) {
        match edit {
            Edit::Wire(id) => {
                debug_assert!(!self.has_glyph(id), "a wire would run through a glyph");
                self.set_usage(id, Use::Wire);
            }
            Edit::Glyph(ray, _) => {
                debug_assert!(self.can_take_glyph(ray.cell), "a glyph would act on another path");
                self.set_usage(ray.cell, Use::Glyph);
                for TrackPosition { track, position, .. } in self.cell(ray.cell).on_tracks {
                    let [falling, rising] = &mut self.track_mut(track).furthest_glyph;
                    *falling = (-position).max(*falling);
                    *rising = position.max(*rising);
                }
            }
            Edit::Open(port, ray) => {
                debug_assert!(self.ports[port].is_none(), "a port is opened once");
                debug_assert!(self.is_open_ahead(ray), "a port needs a clear ribbon");
                self.set_port(port, ray, true);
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

    fn set_port(&mut self, port: PortId, ray: Ray, open: bool) {
        let Progress { track, direction, position } = self.along(ray);
        self.track_mut(track).clear_after[direction] = if open { position } else { i32::MAX };
        let before = std::mem::replace(&mut self.ports[port], open.then_some(ray));
        self.journal.push(Undo::PortId(port, before));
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
                Undo::PortId(port, ray) => self.ports[port] = ray,
            }
        }
    }
}

pub fn distance(a: [f32; 2], b: [f32; 2]) -> f32 {
    // The result of `hypot` differs between machines, while that of a square root does not.
    ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_keeps_its_ribbon_clear_until_it_is_undone() {
        let (mut board, start) = Board::new(1);
        let glyph = board.step(start);
        let ahead = board.step(glyph);
        let beside = board.step(glyph.facing(glyph.heading.left()));
        let empty = board.checkpoint();
        board.apply(Edit::Glyph(glyph, Mark::Flag));
        board.apply(Edit::Open(PortId::from_index(0), glyph));
        board.apply(Edit::Wire(ahead.cell));
        let free = |board: &Board| [glyph, ahead, beside].map(|ray| board.can_take_glyph(ray.cell));
        assert_eq!(free(&board), [false, false, true]);
        let further = board.step(ahead);
        assert!(!board.can_take_glyph(further.cell));
        assert!(!board.is_open_ahead(start) && board.is_open_ahead(glyph));
        board.rewind(empty);
        assert_eq!(free(&board), [true; 3]);
        assert!(board.is_open_ahead(start));
    }

    #[test]
    fn distance_is_euclidean() {
        assert_eq!(distance([1.0, 2.0], [4.0, 6.0]), 5.0);
    }
}
