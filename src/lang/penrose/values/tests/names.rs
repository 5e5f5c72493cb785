//! A program with names runs as its text says, or gets an error that explains why a name cannot be used.

use fastrand::Rng;

use super::statements::check_text;
use super::{MEMORY, Outcome, outcome};
use crate::lang::flow::{Kind, Study};
use crate::lang::penrose::instruction::Binary;
use crate::lang::penrose::{Dialect, Value};
use crate::source::Source;
use crate::testing::{laid_out, sweep};

const NAMES: [&str; 4] = ["a", "b", "e", "sum2"];
const NUMBERS: [u8; 12] = [2, 1, 0, 3, 1, 0, 0, 2, 1, 4, 0, 1];

#[derive(Clone)]
enum Word {
    /// `p` stands for `2a`.
    Glyph(char),
    Give(Vec<&'static str>),
    Load(&'static str),
    Store(&'static str),
    If(Vec<Word>, Vec<Word>),
    While(Vec<Word>, Vec<Word>),
    Macro(Vec<Word>),
    Break,
}

fn glyphs(text: &str) -> Vec<Word> {
    text.chars().map(Word::Glyph).collect()
}

/// What the words at one point may use.
#[derive(Clone)]
struct Scope {
    names: Vec<&'static str>,
    /// Inside a loop, the number of values to drop before a `@break`.
    above_loop: Option<usize>,
}

impl Scope {
    fn with(&self, names: &[&'static str], pushed: usize) -> Self {
        let above_loop = self.above_loop.map(|above| above + pushed);
        Self { names: [&self.names, names].concat(), above_loop }
    }

    fn value(&self, random: &mut Rng) -> Vec<Word> {
        let load = Word::Load(random.choice(&self.names).unwrap());
        [vec![load], glyphs(random.choice(["", "1+", "n+", "7p"]).unwrap())].concat()
    }

    /// A random block that leaves the height of the stack unchanged.
    fn block(&self, random: &mut Rng, depth: u32) -> Vec<Word> {
        (0..random.usize(1..4)).flat_map(|_| self.statement(random, depth)).collect()
    }

    fn statement(&self, random: &mut Rng, depth: u32) -> Vec<Word> {
        let name = random.choice(NAMES).unwrap();
        match (random.u8(..if depth == 0 { 7 } else { 15 }), self.above_loop) {
            (0, Some(above)) => {
                let leave = [glyphs(&"~".repeat(above)), vec![Word::Break]].concat();
                [glyphs("n2)"), vec![Word::If(leave, Vec::new())]].concat()
            }
            (0 | 1, _) => glyphs(random.choice(["s", "3+"]).unwrap()),
            (2 | 3, _) => [self.value(random), glyphs("N")].concat(),
            (4..7, _) => {
                [self.value(random), vec![Word::Store(random.choice(&self.names).unwrap())]]
                    .concat()
            }
            (7..10, _) => {
                let body = self.with(&[name], 1).block(random, depth - 1);
                [self.value(random), vec![Word::Give(vec![name])], body, glyphs("~")].concat()
            }
            (10 | 11, _) => {
                let renamed = self.with(&[name], 0).block(random, depth - 1);
                let yes = [vec![Word::Give(vec![name])], renamed].concat();
                [glyphs("n0)"), vec![Word::If(yes, self.block(random, depth - 1))]].concat()
            }
            (12, _) => {
                let test = [glyphs("n"), vec![Word::Give(vec![name])], glyphs(":0)")].concat();
                let inner = Self { above_loop: Some(0), ..self.with(&[name], 0) };
                let body = [inner.block(random, depth - 1), glyphs("~")].concat();
                vec![Word::While(test, body), Word::Glyph('~')]
            }
            // One macro, used at two heights.
            _ => {
                let inner = Self { above_loop: None, ..self.with(&[name], 0) };
                let body = [vec![Word::Give(vec![name])], inner.block(random, depth - 1)].concat();
                let used = vec![Word::Macro(body)];
                [used.clone(), glyphs("5"), used, glyphs("N")].concat()
            }
        }
    }
}

fn text(words: &[Word], macros: &mut Vec<String>) -> String {
    let written = words.iter().map(|word| match word {
        Word::Glyph('p') => "2a".into(),
        Word::Glyph(glyph) => glyph.to_string(),
        Word::Give(names) => format!("|{}|", names.join(" ")),
        Word::Load(name) => format!("${name}"),
        Word::Store(name) => format!("->{name}"),
        Word::If(yes, no) => format!("@if {} @else {} @end", text(yes, macros), text(no, macros)),
        Word::While(test, body) => {
            format!("@while {} @do {} @end", text(test, macros), text(body, macros))
        }
        Word::Macro(body) => {
            let body = text(body, macros);
            if !macros.contains(&body) {
                macros.push(body.clone());
            }
            format!("@m{}", macros.iter().position(|known| *known == body).unwrap())
        }
        Word::Break => "@break".into(),
    });
    Vec::from_iter(written).join(" ")
}

/// A reference interpreter that runs the words directly. It binds each name to an index from the stack's
/// bottom.
#[derive(Default)]
struct Direct {
    stack: Vec<Value>,
    names: Vec<(&'static str, usize)>,
    numbers_read: usize,
    output: String,
}

impl Direct {
    fn pop(&mut self) -> Value {
        self.stack.pop().unwrap()
    }

    fn place(&self, name: &str) -> usize {
        self.names.iter().rfind(|(own, _)| *own == name).unwrap().1
    }

    /// Calls `run`, and then ends the names that it gave. Returns `None` after a `@break`.
    fn scoped(&mut self, run: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let outer = self.names.len();
        let ending = run(self);
        self.names.truncate(outer);
        ending
    }

    fn run(&mut self, words: &[Word]) -> Option<()> {
        for word in words {
            match word {
                Word::Glyph(glyph) => self.glyph(*glyph),
                Word::Give(names) => {
                    self.names.extend(names.iter().copied().zip(self.stack.len() - names.len()..))
                }
                Word::Load(name) => self.stack.push(self.stack[self.place(name)].clone()),
                Word::Store(name) => {
                    let place = self.place(name);
                    self.stack[place] = self.pop();
                }
                Word::If(yes, no) => {
                    let arm = if self.pop().is_truthy() { yes } else { no };
                    self.scoped(|direct| direct.run(arm))?;
                }
                Word::While(test, body) => {
                    let round = |direct: &mut Self| {
                        direct.run(test)?;
                        direct.pop().is_truthy().then(|| direct.run(body))?
                    };
                    while self.scoped(round).is_some() {}
                }
                Word::Macro(body) => self.scoped(|direct| direct.run(body))?,
                Word::Break => return None,
            }
            self.names.retain(|(_, place)| *place < self.stack.len());
        }
        Some(())
    }

    fn glyph(&mut self, glyph: char) {
        let pushed = match glyph {
            '0'..='9' => vec![Value::Number(glyph.to_digit(10).unwrap().into())],
            'n' => {
                let number = NUMBERS.get(self.numbers_read).map_or(-1.0, |read| f64::from(*read));
                self.numbers_read += 1;
                vec![Value::Number(number)]
            }
            ':' => vec![self.pop(); 2],
            's' => vec![self.pop(), self.pop()],
            '~' => return drop(self.pop()),
            'N' => {
                let mut numbers = Vec::new();
                let mut note = |number: f64| {
                    numbers.push(number.to_string());
                    Ok::<_, ()>(())
                };
                self.pop().try_each_number(&mut note).unwrap();
                return self.output += &numbers.join(" ");
            }
            _ => {
                let right = self.pop();
                let left = self.pop();
                vec![match glyph {
                    '+' => Binary::Add.on_values(left, &right, Dialect::Penrose),
                    ')' => Binary::Greater.on_values(left, &right, Dialect::Penrose),
                    _ => Value::array(vec![left, right]),
                }]
            }
        };
        self.stack.extend(pushed);
    }
}

#[test]
fn random_programs_with_names_run_as_their_text_says() {
    let input = NUMBERS.map(|number| number.to_string()).join(" ");
    for seed in 0..sweep(40, 800) {
        let scope = Scope { names: NAMES[..3].to_vec(), above_loop: None };
        let start = [glyphs("n89"), vec![Word::Give(scope.names.clone())]].concat();
        let words = [start, scope.block(&mut Rng::with_seed(seed), 2), glyphs("NNN")].concat();
        let mut macros = Vec::new();
        let mut flow = text(&words, &mut macros);
        for (index, body) in macros.iter().enumerate() {
            flow += &format!("\n@def @m{index} {body} @end");
        }
        let mut direct = Direct::default();
        direct.run(&words).unwrap();
        let program = laid_out(&flow);
        let wanted = Outcome { output: direct.output, faulted: false };
        assert_eq!(outcome(&program, &input, 1 << 20), Some(wanted), "{flow}");
        let statements = check_text(&program, &input, 1 << 20).unwrap();
        assert!(!statements.contains("pop("), "{flow}\n{statements}");
    }
}

#[test]
fn names_become_the_fewest_glyphs() {
    for (words, wanted) in [("", ""), ("$c", ":"), ("$a", "2c"), ("7->c", "7s~")] {
        let source = Source::new("a", &format!("123 |a b c| {words}"));
        let form = Study::of(&source, MEMORY).unwrap().form;
        let glyphs = form.main.iter().flat_map(|node| match &node.kind {
            Kind::Word(word) => form.glyphs(node.id, word),
            _ => panic!("{words} has only words"),
        });
        assert_eq!(String::from_iter(glyphs), format!("123{wanted}"));
    }
}

#[test]
fn each_error_about_a_name_has_its_place_and_cause() {
    let too_many = format!("{}0 |last|", "0 |a| ".repeat(1024));
    let errors: [(&str, &[&str]); 21] = [
        ("1 $x", &["a:1:3:", "no place is named `x`", "`|x|`"]),
        ("1 |count| $cuont", &["a:1:11:", "`count`"]),
        ("1 |x| $xN", &["a:1:7:", "`x`, with a space after it"]),
        ("1 |a b|", &["a:1:3:", "names 2 places", "only 1 value"]),
        ("|a|", &["a:1:1:", "is empty"]),
        ("1 |a| ->a", &["a:1:7:", "pops the place of `a` itself"]),
        ("1 |a| N 2 $a", &["a:1:11:", "has ended", "too low", "1:7"]),
        ("1 n @if |a| @end $a", &["a:1:18:", "has ended", "block or macro", "1:5"]),
        ("1 |a| n @if ~ 2 @end $a", &["a:1:22:", "has ended", "too low", "1:13"]),
        ("@def @m |a| @end 1 @m $a", &["a:1:23:", "has ended", "1:20"]),
        ("@while n |a| $a @do ~ @end $a", &["a:1:28:", "has ended", "1:1"]),
        ("@def @m $a @end 1 @m", &["a:1:9:", "no place is named", "use of `@m`"]),
        ("1 |a| n @if 2 3 @end $a", &["a:1:22:", "depends on the path", "2 values more", "1:9"]),
        ("1 |a| @while n @do $a @end", &["a:1:20:", "leaves 1 value more", "1:7"]),
        ("1 |a| 2 3 @while n @do ~ @end $a", &["a:1:31:", "takes 1 value off", "1:11"]),
        ("1 |a| @while n @do n @if 2 @break @end @end $a", &["one way out of this loop", "1:7"]),
        ("1 |a| l u $a", &["a:1:11:", "not known before the run", "1:9"]),
        ("1 2 |a a|", &["a:1:5:", "two places at once"]),
        ("1 |a", &["a:1:3:", "no closing `|`"]),
        ("1 $ a", &["a:1:3:", "`$` must be followed by a name"]),
        (&too_many, &["limit of 1,024"]),
    ];
    let mut wrong = Vec::new();
    for (flow, parts) in errors {
        let source = Source::new("a", flow);
        let resolved = Study::of(&source, MEMORY);
        let message = resolved.err().map(|problem| problem.locate(&source).to_string());
        let message = message.unwrap_or_default();
        if !parts.iter().all(|part| message.contains(part)) {
            wrong.push(format!("{flow} should say {parts:?}:\n{message}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
