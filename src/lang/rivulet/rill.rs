//! Reading `.rill`: Rivulet as the statements that `explain` prints.

use rustc_hash::FxHashMap;

use super::{Arithmetic, Cell, Command, Form, Operand, Question, Verb, row_numbers};
use crate::lang::{MAX_NESTING, too_deep};
use crate::source::words::{grouped, quoted};
use crate::source::{Problem, Source, Span};

/// A cell needs a hook for each one before it, and a list a row for each one before it.
const LAST_INDEX: usize = 10_000;
const MOST_ROWS: usize = 200;

pub enum Statement<'a> {
    /// With its constant as it was written, since that may have any number of digits.
    Command(Command, Option<&'a str>),
    Question(Question, Span),
}

/// What was written as one glyph.
pub struct Paragraph<'a> {
    pub level: usize,
    pub span: Span,
    pub statements: Vec<Statement<'a>>,
}

const FORMS: &str = "statements are like `list1[0] += 5`, `each i: list1[i] *= list2[0]`, `append list2[0] to list1`, \
                     `insert 5 after list1[0]`, `repeat if list2[0] > 0` and `keep if list2 ≥ 0, not all 0`";

pub fn parse(source: &Source) -> Result<Vec<Paragraph<'_>>, Problem> {
    let numbers = row_numbers(MOST_ROWS);
    let mut paragraphs = Vec::<Paragraph>::new();
    let mut is_open = false;
    // Under a heading that `explain` wrote: by row, the statements so far, each of which has a hook.
    let mut hooks: Option<FxHashMap<usize, usize>> = None;
    for (start, line) in source.lines() {
        let text = line.trim();
        let indent = line.len() - line.trim_start().len();
        let (code, comment) = text.split_once('#').unwrap_or((text, ""));
        let is_heading = code.is_empty()
            && comment.split([' ', ',', ':']).find(|word| !word.is_empty()) == Some("glyph");
        is_open &= !text.is_empty();
        if code.is_empty() && !is_heading {
            continue;
        }
        let span = Span::new(
            start + indent,
            start + indent + if is_heading { text.len() } else { code.trim_end().len() },
        );
        let level = level_of(&line[..indent])
            .map_err(|problem| problem.at(Span::new(start, start + indent)))?;
        if is_heading || !is_open || paragraphs.last().is_none_or(|last| last.level != level) {
            paragraphs.push(Paragraph { level, span, statements: Vec::new() });
            (is_open, hooks) =
                (true, (is_heading && comment.contains(", line ")).then(FxHashMap::default));
        }
        let Some(paragraph) = paragraphs.last_mut().filter(|_| !is_heading) else { continue };
        let mut statement =
            Reader { rest: code.trim_end(), span, numbers: &numbers }.statement()?;
        if let (Statement::Command(command, _), Some(hooks)) = (&mut statement, &mut hooks) {
            let count = hooks.entry(command.target.list).or_default();
            if command.form != Form::Cell {
                command.target.index = (*count).min(LAST_INDEX);
            }
            *count = command.target.index + 1;
        }
        paragraph.statements.push(statement);
    }
    Ok(paragraphs)
}

fn level_of(indent: &str) -> Result<usize, Problem> {
    match indent.len() / 2 + 1 {
        _ if indent.len() % 2 == 1 || indent.contains(|blank| blank != ' ') => {
            Err(Problem::invalid("each level is indented by two spaces"))
        }
        level if level > MAX_NESTING => Err(too_deep("blocks")),
        level => Ok(level),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Term<'a> {
    Number(&'a str),
    Cell(Cell),
    /// `list1`, and `list1[i]`.
    List(usize),
    Each(usize),
    /// `remove(list1[0])`, and `pop(list1)`.
    Removed(Cell),
    Popped(usize),
}

struct Reader<'a, 'b> {
    rest: &'a str,
    span: Span,
    numbers: &'b [u64],
}

fn first_of(list: usize) -> Cell {
    Cell { list, index: 0 }
}

impl<'a> Reader<'a, '_> {
    fn skip(&mut self, wanted: &str) -> bool {
        let after = wanted
            .split(' ')
            .try_fold(self.rest, |rest, word| rest.trim_start().strip_prefix(word));
        self.rest = after.unwrap_or(self.rest).trim_start();
        after.is_some()
    }

    /// From where `before` was the rest of the line, to here.
    fn since(&self, before: &str) -> Span {
        let end = self.span.range().end;
        Span::new(
            end - before.trim_start().len(),
            (end - self.rest.len()).max(end - before.trim_start().len()),
        )
    }

    fn expected(&self, what: &str) -> Problem {
        let word = self.rest.split(' ').next().unwrap_or_default();
        let start = self.since(self.rest).range().start;
        let found = if word.is_empty() { "the end of the line".to_owned() } else { quoted(word) };
        Problem::invalid(format!("expected {what}, but found {found}"))
            .at(Span::new(start, start + word.len()))
            .help(FORMS)
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Problem> {
        if self.skip(wanted) { Ok(()) } else { Err(self.expected(&format!("`{wanted}`"))) }
    }

    fn digits(&mut self, what: &str) -> Result<&'a str, Problem> {
        let length = self.rest.find(|sign: char| !sign.is_ascii_digit()).unwrap_or(self.rest.len());
        if length == 0 {
            return Err(self.expected(what));
        }
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(digits)
    }

    fn list(&mut self) -> Result<Term<'a>, Problem> {
        let before = self.rest;
        self.expect("list")?;
        let number = self.digits("the list's number")?.parse().unwrap_or(u64::MAX);
        let list = self.numbers.binary_search(&number).map_err(|next| {
            let near: Vec<_> = self.numbers[next.saturating_sub(1)..]
                .iter()
                .take(2)
                .map(|number| format!("list{number}"))
                .collect();
            let help = format!(
                "lists have the number 1 or a prime, up to {}: use {}",
                self.numbers[MOST_ROWS - 1],
                near.join(" or ")
            );
            Problem::invalid("there is no such list").at(self.since(before)).help(help)
        })?;
        if self.skip("[ i ]") {
            return Ok(Term::Each(list));
        } else if !self.skip("[") {
            return Ok(Term::List(list));
        }
        let index = self
            .digits("a number, since a strand can only name a fixed cell")?
            .parse()
            .unwrap_or(usize::MAX);
        self.expect("]")?;
        match index <= LAST_INDEX {
            true => Ok(Term::Cell(Cell { list, index })),
            false => Err(Problem::limit(format!(
                "this cell is past the limit of index {}",
                grouped(LAST_INDEX as u64)
            ))
            .at(self.since(before))
            .help("a glyph needs a hook for each cell before it")),
        }
    }

    fn term(&mut self) -> Result<Term<'a>, Problem> {
        let before = self.rest;
        let is_removed = self.skip("remove (");
        if is_removed || self.skip("pop (") {
            let inner = self.list()?;
            self.expect(")")?;
            return match inner {
                Term::Cell(cell) if is_removed => Ok(Term::Removed(cell)),
                Term::List(list) if !is_removed => Ok(Term::Popped(list)),
                _ => Err(Problem::invalid("`remove` takes a cell, and `pop` a list")
                    .at(self.since(before))),
            };
        } else if self.rest.starts_with("list") {
            return self.list();
        }
        let before = self.rest;
        self.rest = before.strip_prefix('-').unwrap_or(before);
        self.digits("a whole number or a cell")?;
        Ok(Term::Number(&before[..before.len() - self.rest.len()]))
    }

    fn operator(&mut self) -> Option<Arithmetic> {
        use Arithmetic::{Add, Divide, Modulo, Multiply, Power, Subtract};
        let signs = [
            ("+", Add),
            ("-", Subtract),
            ("*", Multiply),
            ("/", Divide),
            ("^", Power),
            ("%", Modulo),
        ];
        signs.into_iter().find(|(sign, _)| self.skip(sign)).map(|(_, operator)| operator)
    }

    fn statement(mut self) -> Result<Statement<'a>, Problem> {
        let is_loop = self.skip("repeat if");
        let statement =
            if is_loop || self.skip("keep if") { self.question(is_loop) } else { self.command() }?;
        if self.rest.trim().is_empty() {
            Ok(statement)
        } else {
            Err(Self { rest: self.rest.trim_start(), ..self }.expected("the end of the line"))
        }
    }

    fn question(&mut self, is_loop: bool) -> Result<Statement<'a>, Problem> {
        let (cell, is_about_list) = match self.list()? {
            Term::Cell(cell) => self.expect("> 0").map(|()| (cell, false))?,
            Term::List(list) if self.skip("≥ 0 , not all 0") || self.skip(">= 0 , not all 0") => {
                (first_of(list), true)
            }
            _ => {
                return Err(
                    self.expected("a question such as `list2[0] > 0` or `list2 ≥ 0, not all 0`")
                );
            }
        };
        self.skip("; else roll back");
        Ok(Statement::Question(Question { cell, is_loop, is_about_list }, self.span))
    }

    fn command(&mut self) -> Result<Statement<'a>, Problem> {
        let is_insertion = self.skip("insert");
        let (verb, target, source) = if is_insertion || self.skip("append") {
            let source = self.term()?;
            self.expect(if is_insertion { "after" } else { "to" })?;
            (Verb::Insert, self.list()?, source)
        } else {
            self.skip("each i :");
            self.assignment()?
        };
        let combines = verb != Verb::Insert;
        let (verb, form, target) = match (target, source) {
            (Term::Cell(cell), Term::Number(_) | Term::Cell(_)) if combines || is_insertion => {
                (verb, Form::Cell, cell)
            }
            (Term::Cell(cell), Term::Removed(_)) if verb == Verb::ADD => {
                (Verb::Move, Form::Cell, cell)
            }
            (Term::Each(list), Term::Number(_) | Term::Cell(_)) if combines => {
                (verb, Form::List, first_of(list))
            }
            (Term::Each(list), Term::Each(_)) if combines => {
                (verb, Form::ListToList, first_of(list))
            }
            (Term::List(list), source) if !combines && !is_insertion => match source {
                Term::Removed(_) => (Verb::Move, Form::List, first_of(list)),
                Term::Popped(_) => (Verb::Move, Form::ListToList, first_of(list)),
                Term::List(_) | Term::Each(_) => (verb, Form::ListToList, first_of(list)),
                Term::Number(_) | Term::Cell(_) => (verb, Form::List, first_of(list)),
            },
            _ => {
                return Err(Problem::invalid("Rivulet has no command that does this")
                    .at(self.span)
                    .help(FORMS));
            }
        };
        let (operand, digits) = match source {
            Term::Number(digits) => (Operand::Constant(0), Some(digits)),
            Term::Cell(cell) | Term::Removed(cell) => (Operand::Cell(cell), None),
            Term::List(list) | Term::Each(list) | Term::Popped(list) => {
                (Operand::Cell(first_of(list)), None)
            }
        };
        Ok(Statement::Command(Command { target, operand, verb, form, span: self.span }, digits))
    }

    /// The verb, the target and the other operand.
    fn assignment(&mut self) -> Result<(Verb, Term<'a>, Term<'a>), Problem> {
        if !self.rest.starts_with("list") {
            return Err(self.expected("a statement"));
        }
        let combine = |operator, swapped| Verb::Combine { operator, swapped };
        let target = self.list()?;
        let operator = self.operator();
        self.expect("=")?;
        if let Some(operator) = operator {
            return Ok((combine(operator, false), target, self.term()?));
        }
        let before = self.rest;
        let is_root = self.skip("root (");
        let left = self.term()?;
        let operator = if is_root {
            self.expect(",").map(|()| Some(Arithmetic::Root))?
        } else {
            self.operator()
        };
        let Some(operator) = operator else {
            return Ok((combine(Arithmetic::Overwrite, false), target, left));
        };
        let right = self.term()?;
        if is_root {
            self.expect(")")?;
        }
        match operator {
            _ if left == target => Ok((combine(operator, false), target, right)),
            Arithmetic::Add | Arithmetic::Multiply if right == target => Ok((combine(operator, false), target, left)),
            Arithmetic::Subtract | Arithmetic::Divide | Arithmetic::Modulo if right == target => Ok((combine(operator, true), target, left)),
            _ => Err(Problem::invalid("a strand can only combine its own cell with one other value")
                .at(self.since(before))
                .help("write it as two statements, such as `list1[0] = list2[0]` and then `list1[0] += 5`")),
        }
    }
}
