//! Laying out flow, and random flow programs with the results that their text should give.

use crate::lang::penrose::{Program, Reach};
use crate::layout::{Layout, Search};
use crate::source::Source;

const MEMORY: u64 = 1 << 30;

pub fn listing(text: &str, seed: u64) -> Result<String, String> {
    let source = Source::new("a.flow", text);
    let layout = Layout::of(
        &source,
        Search { seed, effort: 1, max_memory: MEMORY, like: None, is_hurried: false },
        &|_, _| (),
    );
    layout.map(|layout| layout.listing()).map_err(|problem| problem.locate(&source).to_string())
}

pub fn laid_out(text: &str) -> Program {
    let source = Source::new("a.flow", text);
    let search = Search { seed: 0, effort: 1, max_memory: MEMORY, like: None, is_hurried: false };
    let layout = Layout::of(&source, search, &|_, _| ());
    layout.unwrap_or_else(|problem| panic!("{}", problem.locate(&source))).to_program()
}

pub fn laid_out_as_page(text: &str) -> Layout {
    let source = Source::new("a.flow", text);
    let search = Search { seed: 0, effort: 1, max_memory: MEMORY, like: None, is_hurried: false };
    Layout::as_page(&source, search).unwrap_or_else(|problem| panic!("{}", problem.locate(&source)))
}

/// The bounding box of the centres of all tiles used, widened by 1 on every side.
pub fn area(program: &Program) -> f64 {
    let reach = Reach::of(program);
    let followed = program.exits().filter(|exit| reach.followed[exit.index()]);
    let tiles = followed.flat_map(|exit| {
        let (tile, side) = program.departure(exit);
        tile.ahead(side).take(program.link(exit).unwrap().blanks as usize + 1)
    });
    let centres: Vec<_> = tiles.map(|(tile, _)| tile.pose.centre(Default::default())).collect();
    let highest =
        |axis: usize, sign: f64| centres.iter().map(|at| at[axis] * sign).fold(f64::MIN, f64::max);
    let side = |axis| highest(axis, 1.0) + highest(axis, -1.0) + 2.0;
    side(0) * side(1)
}

/// The text, with its output and its stack as JSON.
pub fn random_flow(seed: u64, depth: u32) -> (String, (String, String)) {
    let program = statements(&mut fastrand::Rng::with_seed(seed), depth, false);
    let mut direct = Direct { output: String::new(), sum: 0, fuel: 40 };
    let _ = direct.evaluate(&program);
    let stack = format!("[{},{}]", direct.sum, direct.fuel);
    (format!("0 @40 {} @def @burn 1-: @end", text(&program)), (direct.output, stack))
}

/// A random program. The stack holds a number that every loop test lowers, so that all loops end.
enum Statement {
    Write(String),
    Add(u64),
    If(u64, Vec<Statement>, Option<Vec<Statement>>),
    While(Vec<Statement>),
    Loop(Vec<Statement>),
    Jump(Jump),
}

#[derive(Clone, Copy, PartialEq)]
enum Jump {
    Break,
    Continue,
    Halt,
}

fn statements(random: &mut fastrand::Rng, depth: u32, in_loop: bool) -> Vec<Statement> {
    let statement = |_| match random.u32(..if depth == 0 { 5 } else { 10 }) {
        0 | 1 => {
            let length = random.usize(..40) >> random.usize(..4);
            Statement::Write(
                (0..length)
                    .map(|_| {
                        *random.choice(&['a', ' ', '<', '\n', '`', 'é', '\u{2003}', ';']).unwrap()
                    })
                    .collect(),
            )
        }
        2 if in_loop => Statement::Jump(if random.bool() { Jump::Break } else { Jump::Continue }),
        3 if random.u8(..) < 20 => Statement::Jump(Jump::Halt),
        2..=4 => Statement::Add(random.u64(..500)),
        5..=7 => {
            let otherwise = random.bool().then(|| statements(random, depth - 1, in_loop));
            Statement::If(random.u64(..40), statements(random, depth - 1, in_loop), otherwise)
        }
        8 => Statement::While(statements(random, depth - 1, true)),
        _ => Statement::Loop(statements(random, depth - 1, true)),
    };
    let count = fastrand::Rng::with_seed(depth.into()).usize(3..5);
    (0..count).map(statement).collect()
}

/// The stack is `sum fuel`.
fn text(statements: &[Statement]) -> String {
    let written = statements.iter().map(|statement| match statement {
        Statement::Write(words) if words.len() % 2 == 0 => format!("'{words}'W"),
        Statement::Write(words) => format!("\"{words}\"@{} L", words.chars().count()),
        Statement::Add(number) => format!("s@{number}+s"),
        Statement::If(bound, then, None) => format!(":@{bound}) @if {} @end", text(then)),
        Statement::If(bound, then, Some(other)) => {
            format!(":@{bound}) @if {} @else {} @end", text(then), text(other))
        }
        Statement::While(body) => format!("@while @burn 0) @do {} @end", text(body)),
        Statement::Loop(body) => format!("@loop @burn 1( @if @break @end {} @end", text(body)),
        Statement::Jump(jump) => ["@break", "@continue", ";"][*jump as usize].to_owned(),
    });
    written.collect::<Vec<_>>().join(" // next\n")
}

struct Direct {
    output: String,
    sum: u64,
    fuel: i64,
}

impl Direct {
    fn evaluate(&mut self, statements: &[Statement]) -> Result<(), Jump> {
        statements.iter().try_for_each(|statement| match statement {
            Statement::Write(words) => {
                self.output += words;
                Ok(())
            }
            Statement::Add(number) => {
                self.sum += number;
                Ok(())
            }
            Statement::If(bound, then, _) if self.fuel > *bound as i64 => self.evaluate(then),
            Statement::If(_, _, other) => self.evaluate(other.as_deref().unwrap_or_default()),
            Statement::Jump(jump) => Err(*jump),
            Statement::While(body) | Statement::Loop(body) => loop {
                self.fuel -= 1;
                match if self.fuel > 0 { self.evaluate(body) } else { Err(Jump::Break) } {
                    Err(Jump::Break) => break Ok(()),
                    Err(Jump::Halt) => break Err(Jump::Halt),
                    _ => {}
                }
            },
        })
    }
}
