//! The ways in which a layout is mended: what is ripped up first, and what things cost.
//!
//! The thrifty ladder keeps new code inside the earlier layout, and pushes old glyphs aside for it.
//! Stored figures depend on its results, so its numbers cannot change.
//!
//! A restart pays little for going outside, so it leads a corridor to open ground where that moves
//! fewer glyphs. Its prices are drawn at random, and its searches look for the way in from both ends.

use super::dice::Dice;

/// The base cost of each use of a tile, and the weights of the other costs.
#[derive(Clone, Copy)]
pub struct Prices {
    /// A blank or a turn that a path had there before.
    pub old_pass: u32,
    pub new_blank: u32,
    pub new_turn: u32,
    pub new_stop: u32,
    pub moved_stop: u32,
    pub moved_junction: u32,
    /// For each edge outside the earlier layout.
    pub overshoot: f32,
    /// For each time that a tile has changed hands.
    pub history: u32,
    /// For taking the tile of another net's turn or blank, or of a glyph in a string.
    pub evicted_turn: u32,
    pub evicted_blank: u32,
    pub evicted_string: u32,
}

#[derive(Clone, Copy)]
pub struct Strategy {
    pub prices: Prices,
    /// In edges: the region round the edit that is given up at the start.
    pub radius: f32,
    /// At a net's first try: the stops on each side that may move with it, and the nodes that are
    /// expanded for each stop.
    pub slack: usize,
    pub breadth: usize,
    /// The nodes that each search first expands back from its goal.
    pub perimeter: usize,
    /// Further stops on each side that may move with a net, for each try that it has had.
    pub slack_per_try: usize,
    pub tries_before_junctions_move: usize,
    /// If new junctions start out in [clearings](super::clearing), the dice that choose those.
    pub clearings: Option<Dice>,
}

impl Strategy {
    pub const LADDER: [Self; 4] =
        [Self::thrifty(0.0), Self::thrifty(1.5), Self::thrifty(3.0), Self::thrifty(6.0)];

    const fn thrifty(radius: f32) -> Self {
        let prices = Prices {
            old_pass: 1,
            new_blank: 1,
            new_turn: 3,
            new_stop: 3,
            moved_stop: 3,
            moved_junction: 8,
            overshoot: 1.0,
            history: 36,
            evicted_turn: 48,
            evicted_blank: 26,
            evicted_string: 130,
        };
        Self {
            prices,
            radius,
            slack: 2,
            breadth: 100,
            perimeter: 0,
            slack_per_try: 3,
            tries_before_junctions_move: 3,
            clearings: None,
        }
    }

    /// For finding a first result. The same for the same `number`. The ranges are those that
    /// succeeded soonest in trials.
    pub fn forceful(number: usize) -> Self {
        let mut dice = Dice::new(number);
        let prices = Prices {
            old_pass: 0,
            new_blank: 1,
            new_turn: dice.pick(&[6, 10]),
            new_stop: 2,
            moved_stop: dice.pick(&[2, 3]),
            moved_junction: 14,
            overshoot: dice.pick(&[0.0, 0.3]),
            history: dice.pick(&[36, 50]),
            evicted_turn: 80,
            evicted_blank: 50,
            evicted_string: 70,
        };
        Self {
            prices,
            radius: dice.pick(&[0.5, 1.2, 1.2, 2.0]),
            slack: dice.pick(&[1, 2, 3]),
            breadth: dice.pick(&[20, 28]),
            perimeter: 450,
            slack_per_try: 1,
            tries_before_junctions_move: dice.pick(&[4, 6]),
            clearings: Some(dice),
        }
    }

    /// For improving on a result. It succeeds less often, but moves fewer glyphs.
    pub fn gentle(number: usize) -> Self {
        let mut dice = Dice::new(!number);
        let forceful = Self::forceful(number);
        Self {
            prices: Prices { moved_stop: dice.pick(&[2, 4, 6]), ..forceful.prices },
            radius: dice.pick(&[0.0, 0.0, 0.0, 0.5]),
            slack: dice.pick(&[0, 1, 2]),
            perimeter: 300,
            ..forceful
        }
    }
}
