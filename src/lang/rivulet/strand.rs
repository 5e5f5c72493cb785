//! Following strands from their hooks.

use super::grid::{Arms, Direction, Grid, Position, Sign};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Value,
    Reference,
    Action,
    Question,
}

#[derive(Clone, Debug)]
pub struct Strand {
    pub kind: Kind,
    /// The free arm of its first sign. A question has none.
    pub hook: Option<Direction>,
    /// Whether it is a data strand or the top strand of a question, rather than a partner.
    pub leads: bool,
    /// Never empty.
    pub(super) steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// Of the sign, in the grid.
    pub index: usize,
    pub sign: Sign,
    /// The direction in which the sign is left, or for a final marker that in which it was reached.
    heading: Direction,
}

impl Strand {
    /// The strand that starts at a sign, if one does.
    pub(super) fn starting_at(grid: &Grid, index: usize) -> Option<Self> {
        let (hook, heading) = match grid.signs[index].arms {
            Arms::Half(Direction::Down) if grid.is_met_from(index, Direction::Down) => {
                (None, Direction::Down)
            }
            arms @ Arms::Whole([a, b]) if !arms.is_straight() => {
                match [a, b].map(|arm| grid.joined(index, arm).is_some()) {
                    [true, false] => (Some(b), a),
                    [false, true] => (Some(a), b),
                    _ => return None,
                }
            }
            _ => return None,
        };
        let mut strand = Self {
            kind: Kind::Question,
            hook,
            leads: hook.map_or_else(|| !grid.is_met_from(index, Direction::Up), is_data_hook),
            steps: follow(grid, index, heading),
        };
        strand.kind = match hook {
            None => Kind::Question,
            Some(hook) if !is_data_hook(hook) => Kind::Action,
            Some(_) if strand.ends_on_marker() => Kind::Reference,
            Some(_) => Kind::Value,
        };
        (!strand.is_backwards()).then_some(strand)
    }

    /// Whether this is a strand followed from the wrong one of its two ends.
    fn is_backwards(&self) -> bool {
        let Some(hook) = self.hook else { return false };
        let Step { sign: last, heading, .. } = self.steps[self.steps.len() - 1];
        // With a corner at each end, a data hook wins, and then the one further left or up.
        let rank = |hook, Position { y, x }| (!is_data_hook(hook), x, y);
        match last.arms {
            // Up into a question's ╷, against its arm.
            Arms::Half(arm) => arm != heading,
            arms => {
                !arms.is_straight()
                    && rank(heading, last.position) < rank(hook, self.first().position)
            }
        }
    }

    pub(super) fn first(&self) -> Sign {
        self.steps[0].sign
    }

    pub(super) fn last(&self) -> Sign {
        self.steps[self.steps.len() - 1].sign
    }

    pub fn ends_on_marker(&self) -> bool {
        matches!(self.last().arms, Arms::Half(_))
    }

    /// Whether its last sign is a `─`.
    pub(super) fn ends_horizontally(&self) -> bool {
        self.last().arms == Arms::Whole([Direction::Left, Direction::Right])
    }

    /// Each sign's place, and the direction in which it is left.
    pub fn course(&self) -> impl ExactSizeIterator<Item = (Position, Direction)> + Clone {
        self.steps.iter().map(|step| (step.sign.position, step.heading))
    }

    /// Adds `number` for each straight sign passed going `forwards`, and takes it away for each
    /// passed going back.
    pub(super) fn sum(&self, forwards: Direction, number: impl Fn(Position) -> u64) -> i64 {
        let straights = self.steps.iter().filter(|step| step.sign.arms.is_straight());
        let signed = straights.map(|Step { sign, heading, .. }| match *heading {
            heading if heading == forwards => number(sign.position) as i64,
            heading if heading == forwards.opposite() => -(number(sign.position) as i64),
            _ => 0,
        });
        signed.sum()
    }
}

fn is_data_hook(hook: Direction) -> bool {
    matches!(hook, Direction::Up | Direction::Left)
}

/// Joins are mutual and no sign has more than two, so a walk from a free end cannot go round.
fn follow(grid: &Grid, mut index: usize, mut heading: Direction) -> Vec<Step> {
    let mut steps = vec![Step { index, sign: grid.signs[index], heading }];
    while let Some(next) = grid.joined(index, heading) {
        index = next;
        let Arms::Whole([a, b]) = grid.signs[index].arms else {
            steps.push(Step { index, sign: grid.signs[index], heading });
            break;
        };
        heading = if a == heading.opposite() { b } else { a };
        steps.push(Step { index, sign: grid.signs[index], heading });
    }
    steps
}
