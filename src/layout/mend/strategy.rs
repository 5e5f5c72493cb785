//! The ways in which a layout is mended: what is ripped up first, and what things cost.
//!
//! The thrifty ladder keeps new code inside the earlier layout, and pushes old glyphs aside for it.
//! Stored figures depend on its results, so its numbers cannot change.
//!
//! A restart pays nothing for going outside, so it leads a corridor to open ground where that moves
//! fewer glyphs. Whether negotiation settles is much a matter of luck, and it settles soon or never.
//! So many short tries at random prices do better than one long try: these are randomised restarts.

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
            eviction_percent: 100,
        };
        Self { prices, radius, slack: 2, breadth: 100, greed: 1.0 }
    }

    /// The same for the same `number`. The ranges are those that kept most glyphs in trials.
    pub fn restart(number: usize) -> Self {
        let mut dice = Dice(number as u64);
        let prices = Prices {
            old_pass: dice.pick(&[0, 0, 1]),
            new_blank: dice.pick(&[1, 1, 2]),
            new_turn: dice.pick(&[3, 4, 6]),
            new_stop: dice.pick(&[1, 2, 3]),
            moved_stop: dice.pick(&[3, 4, 6, 9]),
            moved_junction: dice.pick(&[8, 14, 24]),
            overshoot: dice.pick(&[0.0, 0.0, 0.0, 0.3]),
            history: dice.pick(&[12, 36]),
            eviction_percent: dice.pick(&[25, 40, 60, 100]),
        };
        Self {
            prices,
            radius: dice.pick(&[0.0, 0.0, 0.0, 1.2]),
            slack: dice.pick(&[0, 0, 1, 2, 3]),
            breadth: dice.pick(&[12, 25, 25, 50]),
            greed: dice.pick(&[0.25, 0.5, 1.0]),
        }
    }
}

/// A linear congruential generator with Knuth's constants, written out so that no upgrade of a crate
/// can move a layout.
struct Dice(u64);

impl Dice {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        // The low bits have short periods.
        choices[((self.0 >> 33) % choices.len() as u64) as usize]
    }
}
