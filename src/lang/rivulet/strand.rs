//! Following strands from their hooks.

use super::grid::{Direction, Grid, Position, Shape, Sign};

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
    /// Each sign with its index in the grid and the direction in which it is left. A final marker
    /// has the direction in which it was reached.
    pub(super) steps: Vec<(usize, Sign, Direction)>,
}

impl Strand {
    /// The strand that starts at a sign, if one does.
    pub(super) fn starting_at(grid: &Grid, index: usize) -> Option<Self> {
        let (hook, heading) = match grid.signs[index].shape {
            Shape::Half(Direction::Down) if grid.is_met_from(index, Direction::Down) => {
                (None, Direction::Down)
            }
            shape @ Shape::Whole([a, b]) if !shape.is_straight() => {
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
        let (Some(hook), (_, last, heading)) = (self.hook, self.steps[self.steps.len() - 1]) else {
            return false;
        };
        let rank = |hook, Position { y, x }| (!is_data_hook(hook), x, y);
        match last.shape {
            // Up into a question's ╷, against its arm.
            Shape::Half(arm) => arm != heading,
            shape => {
                !shape.is_straight()
                    && rank(heading, last.position) < rank(hook, self.first().position)
            }
        }
    }

    pub(super) fn first(&self) -> Sign {
        self.steps[0].1
    }

    pub(super) fn last(&self) -> Sign {
        self.steps[self.steps.len() - 1].1
    }

    pub fn ends_on_marker(&self) -> bool {
        matches!(self.last().shape, Shape::Half(_))
    }

    pub(super) fn ends_level(&self) -> bool {
        self.last().shape == Shape::Whole([Direction::Left, Direction::Right])
    }

    /// Each sign's place, and the direction in which it is left.
    pub fn course(&self) -> impl ExactSizeIterator<Item = (Position, Direction)> + Clone {
        self.steps.iter().map(|(_, sign, heading)| (sign.position, *heading))
    }

    /// Adds `number` for each straight sign passed going `forwards`, and takes it away for each
    /// passed going back.
    pub(super) fn sum(&self, forwards: Direction, number: impl Fn(Position) -> u64) -> i64 {
        let straights = self.steps.iter().filter(|(_, sign, _)| sign.shape.is_straight());
        let signed = straights.map(|(_, sign, heading)| match *heading {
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
fn follow(grid: &Grid, mut index: usize, mut heading: Direction) -> Vec<(usize, Sign, Direction)> {
    let mut steps = vec![(index, grid.signs[index], heading)];
    while let Some(next) = grid.joined(index, heading) {
        index = next;
        let Shape::Whole([a, b]) = grid.signs[index].shape else {
            steps.push((index, grid.signs[index], heading));
            break;
        };
        heading = if a == heading.opposite() { b } else { a };
        steps.push((index, grid.signs[index], heading));
    }
    steps
}
