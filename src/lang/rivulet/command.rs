//! What strands mean, and how that is written as pseudo-code.

use crate::source::Span;

/// A place in a list. `list` is a row, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub list: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Constant(i64),
    Cell(Cell),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Overwrite,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Root,
    Modulo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    /// The target is the left operand, unless they are swapped.
    Combine {
        operator: Arithmetic,
        swapped: bool,
    },
    Insert,
    Move,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Cell,
    List,
    ListToList,
}

#[derive(Clone, Copy, Debug)]
pub struct Command {
    pub target: Cell,
    pub operand: Operand,
    pub verb: Verb,
    pub form: Form,
    /// The data strand's hook.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Question {
    pub cell: Cell,
    pub is_loop: bool,
    pub is_about_list: bool,
}

impl Verb {
    pub const ADD: Self = Self::Combine { operator: Arithmetic::Add, swapped: false };

    /// The command that an action strand's value names.
    pub fn of(value: i64, form: Form) -> Option<Self> {
        let operator = match value {
            1 => return Some(Self::Insert),
            3 => return Some(Self::Move),
            -3 if form != Form::Cell => Arithmetic::Add,
            0 => Arithmetic::Overwrite,
            -1 | 6 => Arithmetic::Subtract,
            2 => Arithmetic::Multiply,
            -2 | -6 => Arithmetic::Divide,
            4 => Arithmetic::Power,
            -4 => Arithmetic::Root,
            -3 | 5 | -5 => Arithmetic::Modulo,
            _ => return None,
        };
        Some(Self::Combine { operator, swapped: matches!(value, -5 | 6 | -6) })
    }
}

impl Cell {
    /// `numbers` are those of the rows.
    fn name(self, numbers: &[u64], whole_list: bool) -> String {
        let list = numbers[self.list];
        if whole_list { format!("list{list}") } else { format!("list{list}[{}]", self.index) }
    }
}

impl Command {
    /// Whether it makes its target cell if that is missing. Those that append do not.
    pub fn creates_target(&self) -> bool {
        self.form == Form::Cell || matches!(self.verb, Verb::Combine { .. })
    }

    pub fn in_words(&self, numbers: &[u64]) -> String {
        let target = self.target.name(numbers, self.form != Form::Cell);
        let (operand, taken) = match self.operand {
            Operand::Constant(value) => (value.to_string(), value.to_string()),
            Operand::Cell(cell) => {
                let name = cell.name(numbers, self.form == Form::ListToList);
                let taken = if self.form == Form::ListToList {
                    format!("pop({name})")
                } else {
                    format!("remove({name})")
                };
                (name, taken)
            }
        };
        match (self.verb, self.form) {
            (Verb::Insert, Form::Cell) => format!("insert {operand} after {target}"),
            (Verb::Insert, _) => format!("append {operand} to {target}"),
            (Verb::Move, Form::Cell) => format!("{target} += {taken}"),
            (Verb::Move, _) => format!("append {taken} to {target}"),
            (Verb::Combine { operator, swapped }, form) => {
                let each = |name: String, is_list| if is_list { name + "[i]" } else { name };
                let target = each(target, form != Form::Cell);
                let operand = each(operand, form == Form::ListToList);
                let sign = ["", "+", "-", "*", "/", "^", "", "%"][operator as usize];
                let code = match (operator, swapped) {
                    (Arithmetic::Root, _) => format!("{target} = root({target}, {operand})"),
                    (_, true) => format!("{target} = {operand} {sign} {target}"),
                    (_, false) => format!("{target} {sign}= {operand}"),
                };
                if form == Form::Cell { code } else { format!("each i: {code}") }
            }
        }
    }
}

impl Question {
    pub fn in_words(&self, numbers: &[u64]) -> String {
        let name = self.cell.name(numbers, self.is_about_list);
        let verb = if self.is_loop { "repeat" } else { "keep" };
        let test = if self.is_about_list {
            format!("{name} ≥ 0, not all 0")
        } else {
            format!("{name} > 0")
        };
        format!("{verb} if {test}; else roll back")
    }
}
