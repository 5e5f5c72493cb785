//! Finds the values that matter, which are those that an effect, a test or the real stack depends on.

use super::analysis::{Analysis, Purity, Step};
use super::code::Code;
use super::stack::ValueId;

/// How each value is used. Both lists are indexed by value.
pub struct Usage {
    /// How often the value is used by something that matters, including merges.
    counts: Vec<u32>,
    /// The merge that the value goes to, if it goes to any.
    merges: Vec<Option<ValueId>>,
}

impl Usage {
    pub fn of(code: &Code, analysis: &Analysis) -> Self {
        let count = analysis.values.len();
        let mut arguments = vec![Vec::new(); count];
        let mut pending = Vec::new();
        for (from, to) in analysis.edges(code) {
            pending.extend(analysis.spills(from, to));
            for (merge, argument) in analysis.arguments(from, to) {
                arguments[merge.index()].push(argument);
            }
        }
        for block in &analysis.blocks {
            pending.extend(block.test);
            for (_, step) in &block.steps {
                match step {
                    Step::Write(_, value) | Step::StoreShared(_, value) => pending.push(*value),
                    Step::Receive(_, call) => pending.extend(analysis[*call].formula.operands()),
                    Step::Push(values) | Step::Return(values) => pending.extend(values),
                    Step::Share(pairs) => pending.extend(pairs.iter().map(|(_, value)| value)),
                    // An impure value is computed even if nothing uses it, so its operands are needed.
                    Step::Compute(value) if analysis[*value].purity != Purity::Pure => {
                        pending.extend(analysis[*value].formula.operands());
                    }
                    _ => {}
                }
            }
        }
        let mut usage = Self { counts: vec![0; count], merges: vec![None; count] };
        while let Some(value) = pending.pop() {
            usage.counts[value.index()] += 1;
            if usage.counts[value.index()] == 1 && analysis[value].purity == Purity::Pure {
                pending.extend(analysis[value].formula.operands());
                for &argument in &arguments[value.index()] {
                    usage.merges[argument.index()] = Some(value);
                    pending.push(argument);
                }
            }
        }
        usage
    }

    pub fn count(&self, value: ValueId) -> u32 {
        self.counts[value.index()]
    }

    pub fn merge_of(&self, value: ValueId) -> Option<ValueId> {
        self.merges[value.index()]
    }
}
