//! Runs printed statements in Python's order of evaluation, using the interpreter's glyphs for each
//! operation.

mod parse;

use std::collections::HashMap;

use super::programs::glyphs_of;
use super::{MEMORY, Outcome};
use crate::lang::Streams;
use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::execute::execute;
use crate::lang::penrose::input::Console;
use crate::lang::penrose::stack::Stack;
use crate::lang::penrose::{Dialect, Instruction, Value};
use parse::{Expression, Statement, parse};

const MOST_STATEMENTS: usize = 2_000_000;

/// Each function and operator, and then its glyphs.
const GLYPHS: &str = "+ + - - * * / / ** ! < ( > ) == = != =0= >= (0= <= )0= negate _ item [ put ] \
    sin S cos C log g write W write_number N read_char i read_line l read_word w read_number n ord 0[";

enum Jump {
    Break,
    Continue,
    Return(Vec<Value>),
    Halt,
    Fault,
}

struct Runner<'a> {
    variables: HashMap<String, Value>,
    /// For each call that is running: its variables, which are all that it assigns to and are not `global`.
    locals: Vec<HashMap<String, Option<Value>>>,
    functions: HashMap<&'a str, (&'a [Expression], &'a [Statement])>,
    stack: Stack,
    console: Console<'a>,
    statements_run: usize,
}

pub fn run(text: &str, input: &str) -> Outcome {
    let mut output = Vec::new();
    let constants =
        [("pi", std::f64::consts::PI), ("phi", crate::tiling::PHI), ("e", std::f64::consts::E)];
    let program = parse(text);
    let ending = Runner {
        locals: Vec::new(),
        functions: HashMap::new(),
        variables: constants.map(|(name, number)| (name.into(), Value::Number(number))).into(),
        stack: Stack::new(MEMORY),
        console: Console::new(Streams { input: &mut input.as_bytes(), output: &mut output }),
        statements_run: 0,
    }
    .block(&program);
    assert!(!matches!(ending, Err(Jump::Break | Jump::Continue)), "a jump has no loop");
    let faulted = matches!(ending, Err(Jump::Fault));
    Outcome { output: String::from_utf8(output).unwrap(), faulted }
}

fn run_glyphs(glyphs: &str, stack: &mut Stack, console: &mut Console) -> Result<(), Jump> {
    glyphs.chars().try_for_each(|glyph| {
        let instruction = Instruction::of(glyph, Dialect::Penrose);
        execute(instruction, Dialect::Penrose, stack, console).map_err(|_| Jump::Fault)
    })
}

fn items_of(array: &Value) -> Vec<Value> {
    let Value::Array(array) = array else { panic!("a number has no items") };
    array.items().to_vec()
}

fn glyphs_for(function: &str) -> String {
    match function {
        "floor" => glyphs_of(BuiltIn::Floor),
        "abs" => glyphs_of(BuiltIn::Abs),
        "min" => glyphs_of(BuiltIn::Min),
        "max" => glyphs_of(BuiltIn::Max),
        "//" => glyphs_of(BuiltIn::Div),
        "%" => glyphs_of(BuiltIn::Mod),
        _ => {
            let words = Vec::from_iter(GLYPHS.split_whitespace());
            let pair = words.chunks(2).find(|pair| pair[0] == function);
            pair.unwrap_or_else(|| panic!("`{function}` is not in the notation"))[1].into()
        }
    }
}

fn name_of(target: &Expression) -> String {
    match target {
        Expression::Name(name) => name.clone(),
        Expression::Apply(_, array_and_index) => name_of(&array_and_index[0]),
        _ => panic!("{target:?} cannot be assigned to"),
    }
}

fn assigned_in(block: &[Statement]) -> Vec<String> {
    let names = |statement: &Statement| match statement {
        Statement::Assign(targets, _) => targets.iter().map(name_of).collect(),
        Statement::If(_, yes, no) => [assigned_in(yes), assigned_in(no)].concat(),
        Statement::While(_, body) => assigned_in(body),
        Statement::For(name, _, body) => [vec![name.clone()], assigned_in(body)].concat(),
        _ => Vec::new(),
    };
    block.iter().flat_map(names).collect()
}

impl<'a> Runner<'a> {
    fn call(&mut self, function: &str, arguments: Vec<Value>) -> Result<Value, Jump> {
        let (parameters, body) = self.functions[function];
        let mut locals = HashMap::from_iter(assigned_in(body).into_iter().map(|name| (name, None)));
        assert_eq!(parameters.len(), arguments.len());
        locals.extend(parameters.iter().map(name_of).zip(arguments.into_iter().map(Some)));
        self.locals.push(locals);
        let ending = self.block(body);
        self.locals.pop();
        match ending {
            Err(Jump::Return(mut results)) if results.len() == 1 => Ok(results.remove(0)),
            Err(Jump::Return(results)) => Ok(Value::array(results)),
            ending => ending.map(|_| Value::array(Vec::new())),
        }
    }

    /// Gives whether the loop goes on.
    fn round(&mut self, body: &'a [Statement]) -> Result<bool, Jump> {
        match self.block(body) {
            Ok(()) | Err(Jump::Continue) => Ok(true),
            Err(Jump::Break) => Ok(false),
            Err(other) => Err(other),
        }
    }

    fn block(&mut self, block: &'a [Statement]) -> Result<(), Jump> {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<(), Jump> {
        self.statements_run += 1;
        assert!(self.statements_run < MOST_STATEMENTS, "the statements do not end");
        match statement {
            Statement::Assign(targets, sources) => {
                let mut values = self.values(sources)?;
                if values.len() < targets.len() {
                    values = items_of(&values[0]);
                }
                assert_eq!(targets.len(), values.len());
                for (target, value) in targets.iter().zip(values) {
                    self.store(target, value)?;
                }
            }
            Statement::Evaluate(expression) => drop(self.value(expression)?),
            Statement::If(test, yes, no) => {
                let arm = if self.value(test)?.is_truthy() { yes } else { no };
                self.block(arm)?;
            }
            Statement::While(test, body) => {
                while self.value(test)?.is_truthy() && self.round(body)? {}
            }
            Statement::For(name, items, body) => {
                for item in items_of(&self.value(items)?) {
                    self.store(&Expression::Name(name.clone()), item)?;
                    if !self.round(body)? {
                        break;
                    }
                }
            }
            Statement::Define(name, parameters, body) => {
                _ = self.functions.insert(name, (parameters, body))
            }
            Statement::Global(names) => names
                .iter()
                .for_each(|name| _ = self.locals.last_mut().unwrap().remove(&name_of(name))),
            Statement::Return(results) => return Err(Jump::Return(self.values(results)?)),
            Statement::Break => return Err(Jump::Break),
            Statement::Continue => return Err(Jump::Continue),
            Statement::Pass => {}
        }
        Ok(())
    }

    fn store(&mut self, target: &Expression, value: Value) -> Result<(), Jump> {
        match target {
            Expression::Name(name) => {
                match self.locals.last_mut().and_then(|own| own.get_mut(name)) {
                    Some(local) => *local = Some(value),
                    None => drop(self.variables.insert(name.clone(), value)),
                }
            }
            Expression::Apply(function, array_and_index) if function == "item" => {
                let operands = [self.values(array_and_index)?, vec![value]].concat();
                let changed = self.apply("put", operands)?;
                self.store(&array_and_index[0], changed)?;
            }
            _ => panic!("{target:?} cannot be assigned to"),
        }
        Ok(())
    }

    fn values(&mut self, expressions: &[Expression]) -> Result<Vec<Value>, Jump> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    fn value(&mut self, expression: &Expression) -> Result<Value, Jump> {
        Ok(match expression {
            Expression::Number(number) => Value::Number(*number),
            Expression::Text(text) => Value::array(text.chars().map(Value::character).collect()),
            Expression::Name(name) => match self.locals.last().and_then(|own| own.get(name)) {
                Some(local) => local.clone().expect("a local variable is set before it is read"),
                None => self.variables[name].clone(),
            },
            Expression::List(items) => Value::array(self.values(items)?),
            Expression::Choice(parts) => {
                let [test, yes, no] = &**parts;
                let chosen = if self.value(test)?.is_truthy() { yes } else { no };
                self.value(chosen)?
            }
            Expression::Apply(function, operands) => match &operands[..] {
                [Expression::Text(glyphs)] if function == "glyphs" => {
                    run_glyphs(glyphs, &mut self.stack, &mut self.console)?;
                    Value::Number(0.0)
                }
                _ => {
                    let operands = self.values(operands)?;
                    self.apply(function, operands)?
                }
            },
        })
    }

    fn apply(&mut self, function: &str, operands: Vec<Value>) -> Result<Value, Jump> {
        match (function, &operands[..]) {
            _ if self.functions.contains_key(function) => self.call(function, operands),
            ("range", [Value::Number(first), Value::Number(end)]) => {
                let numbers = std::iter::successors(Some(*first), |last| Some(last + 1.0));
                Ok(Value::array(numbers.take_while(|next| next < end).map(Value::Number).collect()))
            }
            ("slice", [array, Value::Number(from), Value::Number(to)]) => {
                let items = items_of(array).into_iter().take(*to as usize).skip(*from as usize);
                Ok(Value::array(items.collect()))
            }
            ("fill", [item, Value::Number(count)]) => {
                Ok(Value::array(vec![item.clone(); *count as usize]))
            }
            ("halt", []) => Err(Jump::Halt),
            ("fault", [_]) => Err(Jump::Fault),
            ("pop", []) => Ok(self.stack.pop()),
            ("len", [Value::Array(array)]) => Ok(Value::Number(array.items().len() as f64)),
            ("len", [_]) => Ok(Value::Number(0.0)),
            ("push", _) => {
                operands.into_iter().for_each(|value| self.stack.push(value).unwrap());
                Ok(Value::Number(0.0))
            }
            _ => {
                let mut scratch = Stack::new(MEMORY);
                operands.into_iter().for_each(|value| scratch.push(value).unwrap());
                run_glyphs(&glyphs_for(function), &mut scratch, &mut self.console)?;
                Ok(scratch.pop())
            }
        }
    }
}
