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
    Halt,
    Fault,
}

struct Runner<'a> {
    variables: HashMap<String, Value>,
    stack: Stack,
    console: Console<'a>,
    statements_run: usize,
}

pub fn run(text: &str, input: &str) -> Outcome {
    let mut output = Vec::new();
    let constants =
        [("pi", std::f64::consts::PI), ("phi", crate::tiling::PHI), ("e", std::f64::consts::E)];
    let ending = Runner {
        variables: constants.map(|(name, number)| (name.into(), Value::Number(number))).into(),
        stack: Stack::new(MEMORY),
        console: Console::new(Streams { input: &mut input.as_bytes(), output: &mut output }),
        statements_run: 0,
    }
    .block(&parse(text));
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

fn glyphs_for(function: &str) -> String {
    match function {
        "floor" => glyphs_of(BuiltIn::Floor),
        "//" => glyphs_of(BuiltIn::Div),
        "%" => glyphs_of(BuiltIn::Mod),
        _ => {
            let words = Vec::from_iter(GLYPHS.split_whitespace());
            let pair = words.chunks(2).find(|pair| pair[0] == function);
            pair.unwrap_or_else(|| panic!("`{function}` is not in the notation"))[1].into()
        }
    }
}

impl Runner<'_> {
    fn block(&mut self, block: &[Statement]) -> Result<(), Jump> {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Jump> {
        self.statements_run += 1;
        assert!(self.statements_run < MOST_STATEMENTS, "the statements do not end");
        match statement {
            Statement::Assign(targets, sources) => {
                assert_eq!(targets.len(), sources.len());
                for (target, value) in targets.iter().zip(self.values(sources)?) {
                    self.store(target, value)?;
                }
            }
            Statement::Evaluate(expression) => drop(self.value(expression)?),
            Statement::If(test, yes, no) => {
                let arm = if self.value(test)?.is_truthy() { yes } else { no };
                self.block(arm)?;
            }
            Statement::While(test, body) => {
                while self.value(test)?.is_truthy() {
                    match self.block(body) {
                        Ok(()) | Err(Jump::Continue) => {}
                        Err(Jump::Break) => break,
                        ending => return ending,
                    }
                }
            }
            Statement::Break => return Err(Jump::Break),
            Statement::Continue => return Err(Jump::Continue),
            Statement::Pass => {}
        }
        Ok(())
    }

    fn store(&mut self, target: &Expression, value: Value) -> Result<(), Jump> {
        match target {
            Expression::Name(name) => drop(self.variables.insert(name.clone(), value)),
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
            Expression::Name(name) => self.variables[name].clone(),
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
