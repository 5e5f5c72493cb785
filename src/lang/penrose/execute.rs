//! What each instruction does to the stack, the input and the output.

use std::io::Write;
use std::rc::Rc;

use super::input::Console;
use super::stack::Stack;
use super::value::{ARRAY_OVERHEAD, Value};
use super::{Dialect, Instruction};
use crate::lang::to_character;
use crate::source::Problem;
use crate::source::words::{counted, quoted};

/// What reading pushes at the end of input.
const END_OF_INPUT: Value = Value::Number(-1.0);

/// Runs an instruction that does not steer or quote. One that faults leaves its operands in place.
pub fn execute(
    instruction: Instruction,
    dialect: Dialect,
    stack: &mut Stack,
    console: &mut Console,
) -> Result<(), Problem> {
    use Instruction::*;
    match instruction {
        Space | Unknown | Turn(_) | Branch(_) | Halt | Quote { .. } | QuoteOne => {}
        Push(number) => stack.push(Value::Number(number))?,
        Binary(operator) => {
            stack.reserve(operator.result_weight(&stack.peek(1), &stack.peek(0), dialect))?;
            let b = stack.pop();
            let a = stack.pop();
            stack.push(operator.on_values(a, &b, dialect))?;
        }
        Unary(operator) => {
            stack.reserve(stack.peek(0).weight())?;
            let result = operator.on_value(&stack.pop());
            stack.push(result)?;
        }
        Duplicate => duplicate(stack, 1)?,
        DuplicateTwo => duplicate(stack, 2)?,
        DuplicateMany => pop_count(stack).and_then(|count| duplicate(stack, count))?,
        Drop => drop(stack.pop()),
        Swap => [stack.pop(), stack.pop()].into_iter().try_for_each(|value| stack.push(value))?,
        BottomToTop => stack.bottom_to_top(),
        TopToBottom => stack.top_to_bottom(),
        Copy => pop_count(stack).and_then(|depth| stack.push(stack.peek(depth)))?,
        Wrap => {
            let items = pop_counted(stack)?;
            stack.push(Value::array(items))?;
        }
        Unwrap => match stack.pop() {
            Value::Array(array) => {
                array.items().iter().try_for_each(|item| stack.push(item.clone()))?
            }
            number => stack.push(number)?,
        },
        GetItem => {
            let index = item_index(stack, 0)?;
            if let (_, Value::Array(array)) = (stack.pop(), stack.pop()) {
                stack.push(array.items()[index].clone())?;
            }
        }
        SetItem => {
            let index = item_index(stack, 1)?;
            if let (value, _, Value::Array(mut array)) = (stack.pop(), stack.pop(), stack.pop()) {
                Rc::make_mut(&mut array).set(index, value);
                stack.push(Value::Array(array))?;
            }
        }
        ReadCharacter | ReadLine | ReadWord | ReadNumber => {
            let value = read(instruction, stack, console)?;
            stack.push(value.unwrap_or(END_OF_INPUT))?;
        }
        WriteText => write_text(&[stack.pop()], console.output)?,
        WriteMany => write_text(&pop_counted(stack)?, console.output)?,
        WriteNumber => write_numbers(&stack.pop(), dialect, console.output)?,
    }
    Ok(())
}

fn pop_count(stack: &mut Stack) -> Result<usize, Problem> {
    let Value::Number(count) = stack.peek(0) else {
        return Err(Problem::fault("an array was given as a count"));
    };
    stack.pop();
    Ok(count as usize)
}

/// Pops a count and then that many values, returning the deepest first.
fn pop_counted(stack: &mut Stack) -> Result<Vec<Value>, Problem> {
    let count = pop_count(stack)?;
    stack.reserve((count.saturating_sub(stack.len()) as u64).saturating_add(ARRAY_OVERHEAD))?;
    let mut values: Vec<_> = (0..count).map(|_| stack.pop()).collect();
    values.reverse();
    Ok(values)
}

fn duplicate(stack: &mut Stack, count: usize) -> Result<(), Problem> {
    let missing = count.saturating_sub(stack.len());
    stack.reserve((count as u64).saturating_add(missing as u64))?;
    for _ in 0..missing {
        stack.push(Value::Number(0.0))?;
        stack.top_to_bottom();
    }
    (0..count).try_for_each(|_| stack.push(stack.peek(count - 1)))
}

/// Checks the index `depth` below the top against the array below it.
fn item_index(stack: &Stack, depth: usize) -> Result<usize, Problem> {
    let (array, index) = match (stack.peek(depth + 1), stack.peek(depth)) {
        (Value::Array(array), Value::Number(index)) => (array, index),
        (Value::Array(_), _) => return Err(Problem::fault("an array was given as an index")),
        (number, _) => {
            return Err(Problem::fault(format!("{} is not an array", number.summary(0))));
        }
    };
    let length = array.items().len();
    if index > -1.0 && index < length as f64 {
        return Ok(index as usize);
    }
    let index = Value::Number(index).summary(0);
    let items = counted(length as u64, "item");
    Err(Problem::fault(format!("index {index} is outside an array of {items}"))
        .help("items count from 0"))
}

fn read(what: Instruction, stack: &Stack, console: &mut Console) -> Result<Option<Value>, Problem> {
    let check = |length| stack.reserve(length);
    let as_array = |text: String| Value::array(text.chars().map(Value::character).collect());
    Ok(match what {
        Instruction::ReadCharacter => console.read_character()?.map(Value::character),
        Instruction::ReadLine => console.read_line(&check)?.map(as_array),
        Instruction::ReadWord => console.read_word(&check)?.map(as_array),
        _ => console.read_word(&check)?.map(|word| parse_decimal(&word)).transpose()?,
    })
}

fn parse_decimal(word: &str) -> Result<Value, Problem> {
    // Rust would also read `inf` and `NaN`, which are not decimal numbers.
    let number = word.parse().ok().filter(|_| word.contains(|c: char| c.is_ascii_digit()));
    let refuse = || Problem::fault(format!("the input {} is not a number", quoted(word)));
    number.map(Value::Number).ok_or_else(refuse)
}

fn write_text(values: &[Value], output: &mut dyn Write) -> std::io::Result<()> {
    // In batches, since each write is a dynamic call.
    let mut batch = [0; 256];
    let mut length = 0;
    let mut write = |code| {
        if length + 4 > batch.len() {
            output.write_all(&batch[..std::mem::take(&mut length)])?;
        }
        length += to_character(code).encode_utf8(&mut batch[length..]).len();
        Ok::<_, std::io::Error>(())
    };
    values.iter().try_for_each(|value| value.try_each_number(&mut write))?;
    output.write_all(&batch[..length])
}

fn write_numbers(value: &Value, dialect: Dialect, output: &mut dyn Write) -> std::io::Result<()> {
    let mut separator = "";
    // Adding zero turns −0 into 0.
    value.try_each_number(&mut |number| match dialect {
        Dialect::Penrose => {
            write!(output, "{}{}", std::mem::replace(&mut separator, " "), number + 0.0)
        }
        Dialect::Painrose => write!(output, "{} ", number + 0.0),
    })
}
