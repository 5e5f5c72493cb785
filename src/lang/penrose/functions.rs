//! The functions of a flow program, and how they lie on the tiles.
//!
//! Penrose has no return, so all calls and returns go round one *ring*: a loop with a number on top of the
//! stack, which passes a chain of *stations*. Each station tests for its own number. There is one for the
//! main program, one for each function, and one after each call.
//!
//! ```text
//! a call:     put its station's number under the arguments, push the function's, and go to the ring
//! a return:   drop the function's places, bring that number to the top, and go to the ring
//! ```
//!
//! The main program has the number 0, which is what the empty stack gives at the start.
//!
//! A name of the main program that a function uses is *shared*. Its distance from the top depends on the
//! depth of the calls. So a call from the main program copies the shared values into an array at the bottom
//! of the stack, where `{` finds them, and copies them back afterwards.

use crate::source::Span;

/// These index the lists of [`Functions`], which are in the order of the text.
pub type FunctionId = usize;
pub type CallId = usize;
pub type SharedId = usize;

#[derive(Clone, Debug)]
pub struct Function {
    /// Without its `@`.
    pub name: String,
    /// Of the name in its definition.
    pub span: Span,
    pub parameters: Vec<String>,
    pub results: Vec<String>,
    /// Whether the main program can come to a call of it. Otherwise it takes no tiles.
    pub is_called: bool,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub span: Span,
    pub callee: FunctionId,
    /// `None` for the main program.
    pub caller: Option<FunctionId>,
    /// For a call from the main program: the shared names that it needs, each with its depth before the call.
    pub shared: Vec<(SharedId, usize)>,
}

#[derive(Clone, Debug, Default)]
pub struct Functions {
    pub defined: Vec<Function>,
    pub calls: Vec<Call>,
    /// No two are the same.
    pub shared_names: Vec<String>,
    /// Every name that follows a `->` in some function. A call changes no other name of its caller.
    pub stored_names: Vec<String>,
}

/// Where a station leads if the number on the stack is its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Station {
    Main,
    Function(FunctionId),
    After(CallId),
}

impl Functions {
    /// Whether the program has a ring.
    pub fn are_called(&self) -> bool {
        self.defined.iter().any(|function| function.is_called)
    }

    pub fn number_of(&self, station: Station) -> u64 {
        match station {
            Station::Main => 0,
            Station::Function(function) => 1 + function as u64,
            Station::After(call) => (1 + self.defined.len() + call) as u64,
        }
    }
}
