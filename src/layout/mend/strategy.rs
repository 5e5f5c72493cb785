//! The ways in which a layout is mended: what is ripped up first, and what things cost.
//!
//! The thrifty ladder keeps new code inside the earlier layout, and pushes old glyphs aside for it.
//! Stored figures depend on its results, so its numbers cannot change.
//!
//! A restart pays nothing for going outside, so it leads a corridor to open ground where that moves
//! fewer glyphs. Its prices are drawn at random.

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
    /// For taking the tile of another net's turn or blank.
    pub evicted_turn: u32,
    pub evicted_blank: u32,
    /// Scales the price of every eviction.
    pub eviction_percent: u32,
}

#[derive(Clone, Copy)]
pub struct Strategy {
    pub prices: Prices,
    /// In edges: the region round the edit that is given up at the start.
    pub radius: f32,
    /// At a net's first try: the stops on each side that may move with it, the nodes that are
    /// expanded for each stop, and the factor on the heuristic.
    pub slack: usize,
    pub breadth: usize,
    pub greed: f32,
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
            eviction_percent: 100,
        };
        Self {
            prices,
            radius,
            slack: 2,
            breadth: 100,
            greed: 1.0,
            slack_per_try: 3,
            tries_before_junctions_move: 3,
            clearings: None,
        }
    }

    /// The same for the same `number`. The ranges are those that kept most glyphs in trials.
    pub fn restart(number: usize) -> Self {
        let mut dice = Dice::new(number);
        let prices = Prices {
            old_pass: dice.pick(&[0, 1]),
            new_blank: 1,
            new_turn: dice.pick(&[4, 6, 10]),
            new_stop: dice.pick(&[1, 2]),
            moved_stop: dice.pick(&[2, 4, 9]),
            moved_junction: dice.pick(&[14, 24]),
            overshoot: dice.pick(&[0.0, 0.3]),
            history: dice.pick(&[12, 36]),
            evicted_turn: 70,
            evicted_blank: 50,
            eviction_percent: dice.pick(&[60, 100, 150]),
        };
        Self {
            prices,
            radius: dice.pick(&[0.0, 0.0, 0.0, 0.5]),
            slack: dice.pick(&[0, 1, 2, 4]),
            breadth: dice.pick(&[16, 25, 40]),
            greed: dice.pick(&[0.5, 1.0]),
            slack_per_try: dice.pick(&[1, 2, 3]),
            tries_before_junctions_move: dice.pick(&[2, 3, 5]),
            clearings: Some(dice),
        }
    }
}
