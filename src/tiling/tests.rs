use std::collections::HashSet;

use proptest::prelude::*;

use super::*;
use crate::testing::{any_tile, seeded};

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    libm::hypot(a[0] - b[0], a[1] - b[1])
}

fn contains(corners: [[f64; 2]; 4], [x, y]: [f64; 2]) -> bool {
    (0..4).all(|index| {
        let [ax, ay] = corners[index];
        let [bx, by] = corners[(index + 1) % 4];
        (bx - ax) * (y - ay) - (by - ay) * (x - ax) < 0.0
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn crossing_and_crossing_back_returns(tile in any_tile()) {
        for side in Side::ALL {
            let (next, entered) = tile.neighbor(side);
            prop_assert_eq!(next.neighbor(entered), (tile, side));
        }
    }

    #[test]
    fn neighbors_share_their_edge_exactly(tile in any_tile()) {
        for side in Side::ALL {
            let (next, entered) = tile.neighbor(side);
let ours = tile.pose.corners();
let theirs = Tile::at(next.coordinate).pose.corners();
            prop_assert_eq!(ours[side.index()], theirs[entered.left().index()]);
            prop_assert_eq!(ours[side.left().index()], theirs[entered.index()]);
            prop_assert_eq!(next.pose.corners(), theirs);
        }
    }

    #[test]
    fn coordinates_read_back(tile in any_tile()) {
        prop_assert_eq!(Coordinate::parse(&tile.coordinate().to_lowercase()), Ok(tile.coordinate));
    }

    #[test]
    fn positions_on_a_ribbon_count_steps(tile in any_tile(), side in 0..4usize) {
        let start = tile.pose.lane(Side::from_index(side));
        for ((next, heading), steps) in tile.ahead(Side::from_index(side)).zip(1..40) {
            let position = start.position + if start.rising { steps } else { -steps };
            prop_assert_eq!(next.pose.lane(heading), Lane { position, ..start });
            prop_assert_eq!(next.pose.lane(heading.opposite()).rising, !start.rising);
            prop_assert_ne!(next.pose.lane(heading.left()).ribbon, start.ribbon);
        }
    }

    #[test]
    fn a_view_has_no_gaps_or_overlaps(tile in any_tile(), seed: u64) {
        let viewport = Viewport { anchor: tile.pose.top, min: [-4.0, -3.0], max: [5.0, 2.0] };
        let mut tiles = Vec::new();
        viewport.for_each_tile(|tile, _| tiles.push(*tile));
        prop_assert_eq!(tiles.iter().collect::<HashSet<_>>().len(), tiles.len());
        prop_assert!(tiles.iter().all(|tile| *tile == Tile::at(tile.coordinate)));
        let outlines: Vec<_> = tiles.iter().map(|tile| tile.pose.outline(viewport.anchor, 1.0)).collect();
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..200 {
            let point = [random.f64() * 9.0 - 4.0, random.f64() * 5.0 - 3.0];
            prop_assert_eq!(outlines.iter().filter(|corners| contains(**corners, point)).count(), 1);
        }
    }
}

#[test]
fn the_culling_margin_covers_every_descendant() {
    for parent in Pose::variants() {
        let [top, _, bottom, _] = parent.outline(parent.top, PHI);
        let centre = [0, 1].map(|axis| (top[axis] + bottom[axis]) / 2.0);
        for &letter in Letter::children_of(parent.shape) {
            let apart = distance(parent.child(letter, 0).centre(parent.top), centre);
            assert!(apart + viewport::REACH <= viewport::REACH * PHI, "{letter:?} is {apart} away");
        }
        let corners = parent.outline(parent.top, 1.0);
        assert!(
            corners.iter().all(|at| distance(*at, parent.centre(parent.top)) <= viewport::REACH)
        );
    }
}

#[test]
fn stored_letters_reach_far_past_every_writable_tile() {
    // The neighbours of an origin ancestor surround it, and lie within an ancestor a few levels up.
    let level = Coordinate::LONGEST + 6;
    let reach = viewport::REACH * PHI.powi(Coordinate::LONGEST as i32);
    assert!(PHI.powi(level as i32) > 4.0 * reach);
    let mut ring = vec![Coordinate::ORIGIN];
    // Every sixth level looks the same, so the lowest levels stand for the highest.
    for _ in 0..3 {
        let around =
            |at: &Coordinate| Side::ALL.map(|side| Tile::at(*at).neighbor(side).0.coordinate);
        ring = ring.iter().flat_map(around).collect();
    }
    let longest = ring.iter().map(Coordinate::written_length).max().unwrap();
    assert!(level + longest <= Coordinate::LEVELS, "{longest}");
}

#[test]
fn incomplete_coordinates_are_offered_completions() {
    assert!(Coordinate::parse("D").unwrap_err().help.contains("`DD`"));
    assert!(Coordinate::parse("aeb").unwrap_err().help.contains("`AEBA`"));
    assert_eq!(Coordinate::parse("ADA").unwrap_err().offset, 1);
    assert_eq!(Coordinate::parse("AAX").unwrap_err().offset, 2);
}

#[test]
fn trailing_default_letters_are_dropped() {
    assert_eq!(Coordinate::parse("AEDBAAC").unwrap().to_string(), "A");
    assert_eq!(Coordinate::parse("CEDBAA"), Ok(Coordinate::ORIGIN));
}

/// The origin's ancestors repeat every six levels, so what holds this far holds at every scale.
#[test]
fn a_tile_near_the_origin_has_few_letters() {
    let mut seen = HashSet::from([Tile::at(Coordinate::ORIGIN)]);
    let mut pending = Vec::from_iter(seen.clone());
    while let Some(tile) = pending.pop() {
        let away = distance(tile.pose.top.to_plane(), [0.0; 2]).max(1.0);
        let spare = tile.coordinate.to_string().len() as f64 - libm::log(away) / libm::log(PHI);
        assert!(spare < viewport::SPARE_LETTERS as f64 - 3.0, "{} has {spare}", tile.coordinate);
        let neighbors = Side::ALL.map(|side| tile.step(side).0);
        pending
            .extend(neighbors.into_iter().filter(|next| away < PHI.powi(10) && seen.insert(*next)));
    }
}
