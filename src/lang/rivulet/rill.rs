//! Reading `.rill`: Rivulet as the statements that `explain` prints.

use rustc_hash::FxHashMap;

use super::{Arithmetic, Cell, Command, Form, Operand, Question, Verb, row_numbers};
use crate::lang::{Category, Highlights, MAX_NESTING, too_deep};
use crate::source::words::{grouped, quoted};
use crate::source::{Cursor, Problem, Source, Span};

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

/// A line in its three parts, any of which may be empty.
struct Line {
    indent: Span,
    code: Span,
    /// With its `#`.
    comment: Span,
}

fn lines(source: &Source) -> impl Iterator<Item = Line> {
    source.lines().map(|(start, line)| {
        let text = line.trim();
        let text_start = start + line.len() - line.trim_start().len();
        let hash = text.find('#').unwrap_or(text.len());
        Line {
            indent: Span::new(start, text_start),
            code: Span::new(text_start, text_start + text[..hash].trim_end().len()),
            comment: Span::new(text_start + hash, text_start + text.len()),
        }
    })
}

/// Whether a comment on a line of its own starts a glyph, as `# glyph 2` does.
fn is_heading(comment: &str) -> bool {
    let words = comment.strip_prefix('#').unwrap_or_default();
    words.split([' ', ',', ':']).find(|word| !word.is_empty()) == Some("glyph")
}

/// A paragraph ends at a blank line, at a heading, and where the level changes.
pub fn parse(source: &Source) -> Result<Vec<Paragraph<'_>>, Problem> {
    let numbers = row_numbers(MOST_ROWS);
    let mut paragraphs = Vec::<Paragraph>::new();
    let mut is_open = false;
    // Under a heading that `explain` wrote: by row, the statements so far, each of which has a hook.
    let mut hooks: Option<FxHashMap<usize, usize>> = None;
    for line in lines(source) {
        let comment = source.slice(line.comment);
        let has_code = !line.code.range().is_empty();
        if !has_code && !is_heading(comment) {
            is_open &= !comment.is_empty();
            continue;
        }
        let level =
            level_of(source.slice(line.indent)).map_err(|problem| problem.at(line.indent))?;
        if !has_code {
            paragraphs.push(Paragraph { level, span: line.comment, statements: Vec::new() });
            is_open = true;
            hooks = comment.contains(", line ").then(FxHashMap::default);
            continue;
        }
        if !is_open || paragraphs.last().is_none_or(|last| last.level != level) {
            paragraphs.push(Paragraph { level, span: line.code, statements: Vec::new() });
            is_open = true;
            hooks = None;
        }
        let mut statement = Reader::new(source, line.code, &numbers).statement()?;
        if let (Statement::Command(command, _), Some(hooks)) = (&mut statement, &mut hooks) {
            // The words for a whole list do not say which cell its hook was on, but the count does.
            let count = hooks.entry(command.target.list).or_default();
            if command.form != Form::Cell {
                command.target.index = (*count).min(LAST_INDEX);
            }
            *count = command.target.index + 1;
        }
        if let Some(paragraph) = paragraphs.last_mut() {
            paragraph.statements.push(statement);
        }
    }
    Ok(paragraphs)
}

/// A statement is highlighted as far as it can be read.
pub fn highlight(source: &Source) -> Highlights {
    let numbers = row_numbers(MOST_ROWS);
    let mut highlights = Highlights::new();
    for line in lines(source) {
        let mut reader = Reader::new(source, line.code, &numbers);
        reader.highlights = Some(&mut highlights);
        let _ = reader.statement();
        if !line.comment.range().is_empty() {
            highlights.push((line.comment, Category::Comment));
        }
    }
    highlights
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

/// Reads one statement. There are no tokens: it asks for the words that may come next.
struct Reader<'a, 'b> {
    cursor: Cursor<'a>,
    /// The whole statement.
    span: Span,
    numbers: &'b [u64],
    /// Where to note what is read, if anywhere.
    highlights: Option<&'b mut Highlights>,
}

fn first_of(list: usize) -> Cell {
    Cell { list, index: 0 }
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(source: &'a Source, span: Span, numbers: &'b [u64]) -> Self {
        Self { cursor: Cursor::within(source.text(), span), span, numbers, highlights: None }
    }

    fn note(&mut self, start: usize, category: Category) {
        if let Some(highlights) = &mut self.highlights {
            highlights.push((self.cursor.span_since(start), category));
        }
    }

    /// Moves past all the words of `wanted` or none, with any white space around each.
    fn skip(&mut self, wanted: &str) -> bool {
        self.cursor.skip_whitespace();
        let start = self.cursor.offset();
        let mut ahead = self.cursor;
        for word in wanted.split(' ') {
            ahead.skip_whitespace();
            if !ahead.skip(word) {
                return false;
            }
        }
        self.cursor = ahead;
        match wanted {
            "[" | "]" | ")" | "," => {}
            "list" => self.note(start, Category::Text),
            _ => self.note(start, Category::Control),
        }
        self.cursor.skip_whitespace();
        true
    }

    fn expected(&self, what: &str) -> Problem {
        let word = self.cursor.rest().split(' ').next().unwrap_or_default();
        let start = self.cursor.offset();
        let found = if word.is_empty() { "the end of the line".to_owned() } else { quoted(word) };
        Problem::invalid(format!("expected {what}, but found {found}"))
            .at(Span::new(start, start + word.len()))
            .help(FORMS)
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Problem> {
        if self.skip(wanted) { Ok(()) } else { Err(self.expected(&format!("`{wanted}`"))) }
    }

    /// The text from `start`, which is here or at a minus sign, to the end of the digits.
    fn digits(&mut self, start: usize, category: Category, what: &str) -> Result<&'a str, Problem> {
        if self.cursor.take_while(|sign| sign.is_ascii_digit()).is_empty() {
            return Err(self.expected(what));
        }
        self.note(start, category);
        Ok(self.cursor.text_since(start))
    }

    fn list(&mut self) -> Result<Term<'a>, Problem> {
        let start = self.cursor.offset();
        self.expect("list")?;
        let digits = self.digits(self.cursor.offset(), Category::Text, "the list's number")?;
        let number = digits.parse().unwrap_or(u64::MAX);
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
            Problem::invalid("there is no such list").at(self.cursor.span_since(start)).help(help)
        })?;
        if self.skip("[ i ]") {
            return Ok(Term::Each(list));
        } else if !self.skip("[") {
            return Ok(Term::List(list));
        }
        let wanted = "a number, since a strand can only name a fixed cell";
        let digits = self.digits(self.cursor.offset(), Category::Constant, wanted)?;
        let index = digits.parse().unwrap_or(usize::MAX);
        self.expect("]")?;
        match index <= LAST_INDEX {
            true => Ok(Term::Cell(Cell { list, index })),
            false => Err(Problem::limit(format!(
                "this cell is past the limit of index {}",
                grouped(LAST_INDEX as u64)
            ))
            .at(self.cursor.span_since(start))
            .help("a glyph needs a hook for each cell before it")),
        }
    }

    fn term(&mut self) -> Result<Term<'a>, Problem> {
        let start = self.cursor.offset();
        let is_removed = self.skip("remove (");
        if is_removed || self.skip("pop (") {
            let inner = self.list()?;
            self.expect(")")?;
            return match inner {
                Term::Cell(cell) if is_removed => Ok(Term::Removed(cell)),
                Term::List(list) if !is_removed => Ok(Term::Popped(list)),
                _ => Err(Problem::invalid("`remove` takes a cell, and `pop` a list")
                    .at(self.cursor.span_since(start))),
            };
        } else if self.cursor.rest().starts_with("list") {
            return self.list();
        }
        let start = self.cursor.offset();
        self.cursor.skip("-");
        self.digits(start, Category::Constant, "a whole number or a cell").map(Term::Number)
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
        self.cursor.skip_whitespace();
        if self.cursor.rest().is_empty() {
            Ok(statement)
        } else {
            Err(self.expected("the end of the line"))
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
        if !self.cursor.rest().starts_with("list") {
            return Err(self.expected("a statement"));
        }
        let combine = |operator, swapped| Verb::Combine { operator, swapped };
        let target = self.list()?;
        let operator = self.operator();
        self.expect("=")?;
        if let Some(operator) = operator {
            return Ok((combine(operator, false), target, self.term()?));
        }
        let start = self.cursor.offset();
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
        let (swapped, other) = match operator {
            _ if left == target => (false, right),
            Arithmetic::Add | Arithmetic::Multiply if right == target => (false, left),
            // Only these three have a command with its operands the other way round.
            Arithmetic::Subtract | Arithmetic::Divide | Arithmetic::Modulo if right == target => {
                (true, left)
            }
            _ => {
                let message = "a strand can only combine its own cell with one other value";
                let help = "write it as two statements, such as `list1[0] = list2[0]` and then `list1[0] += 5`";
                return Err(Problem::invalid(message).at(self.cursor.span_since(start)).help(help));
            }
        };
        Ok((combine(operator, swapped), target, other))
    }
}
