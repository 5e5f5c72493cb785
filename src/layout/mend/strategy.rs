//! The ways in which a layout is mended: what is ripped up first, and what things cost.
//!
//! The thrifty strategies of the ladder keep new code inside the earlier layout, and push old glyphs aside
//! for it. Pictures that users have stored depend on their results, so their numbers must not change.
//!
//! The other strategies use [ejection chains](super::chains). They pay little for going outside the layout,
//! so they lead a corridor to open ground where that is near, and they search for each path from both ends.
//! Their numbers were tuned together by an evolution strategy, on edits that the ladder handles badly.

use super::clearing::Clearings;
use super::rng::Rng;

/// The base cost of each use of a tile, and the weights of the other costs.
#[derive(Clone, Copy)]
pub struct Prices {
    /// The cost of a blank or a turn where a path had the same before.
    pub old_pass: u32,
    pub new_blank: u32,
    pub new_turn: u32,
    pub new_stop: u32,
    pub moved_stop: u32,
    pub moved_junction: u32,
    /// The cost for each edge by which a tile is outside the earlier layout.
    pub overshoot: f32,
    /// The cost for each time that a tile has changed hands.
    pub history: u32,
    /// The costs of taking a tile from another net's turn or blank, from a glyph in a string, from a
    /// junction, and from any other stop.
    pub evicted_turn: u32,
    pub evicted_blank: u32,
    pub evicted_string: u32,
    pub evicted_junction: u32,
    pub evicted_stop: u32,
    /// The cost that replaces `evicted_stop` when a path crosses a stop that can slide aside. `None` turns
    /// sliding off.
    pub slid_stop: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Strategy {
    pub prices: Prices,
    /// The radius of the region around the edit that is ripped up at the start, in edges.
    pub radius: f32,
    /// On a net's first try, the number of stops on each side that may move with it, and the number of nodes
    /// that are expanded for each stop.
    pub slack: usize,
    pub breadth: usize,
    /// How many nodes each search first expands backwards from its goal.
    pub perimeter: usize,
    /// How many more stops on each side may move with a net for each try that it has had.
    pub slack_per_try: usize,
    pub tries_before_junctions_move: usize,
    /// How new junctions are put in clearings at the start. With `None`, they are threaded like other stops.
    pub clearings: Option<Clearings>,
    /// If this is set, ejection chains replace plain negotiation, and this random generator varies them.
    pub chains: Option<Rng>,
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
            evicted_junction: 110,
            evicted_stop: 55,
            slid_stop: None,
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
            chains: None,
        }
    }

    /// A strategy for finding a first result. The same `number` gives the same strategy. A turn costs far
    /// more than a blank, because it uses up its tile while a blank can still be crossed by another path.
    pub fn forceful(number: usize) -> Self {
        let prices = Prices {
            old_pass: 0,
            new_blank: 3,
            new_turn: 18,
            new_stop: 4,
            moved_stop: 1,
            moved_junction: 29,
            overshoot: 0.2,
            history: 7,
            evicted_turn: 29,
            evicted_blank: 138,
            evicted_string: 55,
            evicted_junction: 35,
            evicted_stop: 35,
            slid_stop: Some(9),
        };
        // A wide clearing is more likely to work, and a narrow one takes less room.
        let clearance = [6, 4, 3, 3][number % 4];
        Self {
            prices,
            radius: 1.25,
            slack: 2,
            breadth: 70,
            perimeter: 350,
            slack_per_try: 1,
            tries_before_junctions_move: 1,
            clearings: Some(Clearings { clearance, rng: Rng::new(number) }),
            chains: Some(Rng::new(!number)),
        }
    }

    /// A strategy for improving a result. It succeeds less often, but moves fewer glyphs.
    pub fn gentle(number: usize) -> Self {
        let mut rng = Rng::new(number);
        let prices = Prices {
            old_pass: 0,
            new_blank: 2,
            new_turn: rng.pick(&[12, 15, 18]),
            new_stop: 8,
            moved_stop: rng.pick(&[5, 7, 9]),
            moved_junction: 40,
            overshoot: 0.2,
            history: 29,
            evicted_turn: rng.pick(&[32, 40, 48]),
            evicted_blank: 66,
            evicted_string: 140,
            evicted_junction: 70,
            evicted_stop: 140,
            slid_stop: Some(30),
        };
        Self {
            prices,
            radius: rng.pick(&[0.0, 0.5, 0.5, 0.5]),
            slack: rng.pick(&[1, 2, 2]),
            breadth: 38,
            perimeter: 200,
            slack_per_try: 2,
            tries_before_junctions_move: 2,
            clearings: Some(Clearings { clearance: rng.pick(&[3, 4, 4]), rng }),
            chains: Some(Rng::new(!number)),
        }
    }

    /// A strategy for rerouting after stops are moved [home](super::homing). Moving a stop is costly, so that
    /// they stay there.
    pub fn homing(number: usize) -> Self {
        let gentle = Self::gentle(number);
        Self { prices: Prices { moved_stop: 30, ..gentle.prices }, ..gentle }
    }

    /// A random variation for one chain, so that the next chain from the same gap goes differently.
    pub fn varied(self, rng: &mut Rng) -> Self {
        let tries = self.tries_before_junctions_move;
        Self {
            slack: self.slack / 2 + rng.below(self.slack + 1),
            breadth: self.breadth / 2 + rng.below(self.breadth),
            tries_before_junctions_move: rng.pick(&[0, tries, tries]),
            ..self
        }
    }
}
