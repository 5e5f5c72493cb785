//! What a program computes: the height of the stack at each glyph, and what each place on it holds.
//!
//! The method is abstract interpretation, with static single assignment (SSA) as its result.
//!
//! | Step | File |
//! | --- | --- |
//! | The logic graph, or flow's text, becomes blocks of operations | `from_tiles`, `spelled_macros`, `code` |
//! | Each block is run on a stack of expressions | `interpret`, `calls`, `stack`, `facts` |
//! | Blocks are joined, and loops are run again until nothing changes | `fixpoint` |
//! | The result is read | `analysis`, `names`, `places`, `usage`, `hints`, `statements`, `congruence` |
//!
//! In `5 @while : @do 1- @end` the loop is first run on the constant 5, and comes back with `5 - 1`. That is
//! a different value, so the place gets a *merge* (a φ-function) at the loop's head, which is known only to
//! be a number. The second time, the loop comes back with `merge - 1`. That is also a number, so the analysis
//! is done.
//!
//! Invariant: what is claimed of an operation holds on every run that reaches it. Where the height is
//! not known, places are counted from the top, and those below are *hidden* on the real stack.

mod analysis;
mod calls;
mod code;
#[cfg(feature = "regress")]
mod congruence;
mod facts;
mod fixpoint;
mod from_tiles;
mod hints;
mod interpret;
mod names;
mod places;
mod spelled_macros;
mod stack;
mod statements;
#[cfg(test)]
mod tests;
mod usage;

pub use super::effects::Term;
pub use analysis::{Analysis, Formula, Step};
pub use code::{Action, Code, CodeBlock, Junction, Op, OpId};
#[cfg(feature = "regress")]
pub use congruence::are_congruent;
pub use fixpoint::analyse;
pub use from_tiles::{code_of, loop_around};
pub use hints::{Notation, digits_like_numbers, hints};
pub use names::{cause_of_drift, resolve_names};
pub use places::{Place, Stack, TileStacks};
pub use stack::{Height, State, ValueId};
pub use statements::{Choice, Given, Line, Role as LineRole, Statements};
