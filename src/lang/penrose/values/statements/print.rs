//! Statements as lines, each with the operations that it stands for.

use std::fmt;

use super::assignments::{self, Pair};
use super::outer_names::{OuterNames, stored_shared};
use super::rounds::{ForLoops, round_of};
use super::spelling::Speller;
use super::tree::{Expression, Form, Statement, Style};
use super::variables::Variables;
use crate::lang::penrose::functions::FunctionId;
use crate::lang::penrose::logic::{BlockId, LoopId, Loops};
use crate::lang::penrose::values::analysis::{Analysis, Formula, Purity};
use crate::lang::penrose::values::code::{Action, Code, OpId};
use crate::lang::penrose::values::facts::Sort;
use crate::lang::penrose::values::stack::ValueId;
use crate::lang::penrose::{Dialect, Instruction};

/// Up to this many consecutive assignments of literal numbers are joined on one line.
const MOST_LITERALS: usize = 4;

#[derive(Clone, Default)]
pub struct Line {
    pub depth: usize,
    pub text: String,
    pub remark: Option<String>,
    pub role: Role,
    /// The operation that completes the line. For a line on an edge between blocks, this is one past the end
    /// of the block that the edge leaves.
    pub at: Option<OpId>,
    /// The operations that compute the parts of the line's expressions. The operation for a literal may be in
    /// an earlier block.
    pub ops: Vec<OpId>,
    pub opens: Option<LoopId>,
    /// The function that the line is the `def` of.
    pub defines: Option<FunctionId>,
    /// The variables that the line sets, and those that it reads.
    pub sets: Vec<String>,
    pub reads: Vec<String>,
    /// The conditional expressions in the line, the outermost first.
    pub choices: Vec<Choice>,
    pub gives: Vec<Given>,
}

/// A value that a line assigns or writes.
#[derive(Clone)]
pub struct Given {
    /// The variable, unless the value is written.
    pub name: Option<String>,
    pub value: ValueId,
    /// The earlier value of that variable, if the line reads it.
    pub old: Option<ValueId>,
    /// Whether it is the same on every run.
    pub is_constant: bool,
}

/// An `x if test else y` in a line.
#[derive(Clone)]
pub struct Choice {
    pub test: ValueId,
    pub asked: String,
    /// If the line does nothing but choose, the statement that it amounts to when the test is true and when
    /// it is false. An arm that is another choice is `None`.
    pub arms: [Option<String>; 2],
}

#[derive(Clone, Default, PartialEq)]
pub enum Role {
    /// A line such as `else:` or `break`, which a picture shows by its paths and not as text.
    #[default]
    Structure,
    Work,
    /// The test of the fork at the line's `at`. It holds on the fork's true way, or on the false way if
    /// `is_negated`.
    Test {
        test: String,
        is_negated: bool,
    },
}

struct Printer<'a> {
    code: &'a Code,
    speller: Speller<'a>,
    block_counter: &'a str,
    /// The blocks that have a number, in order.
    numbered: Vec<BlockId>,
    for_loops: ForLoops<'a>,
    lines: Vec<Line>,
    depth: usize,
}

pub fn lines(
    bodies: &[Vec<Statement>],
    code: &Code,
    analysis: &Analysis,
    (variables, outer): (&Variables, &OuterNames),
    style: Style,
) -> Vec<Line> {
    let name_of =
        |value| variables.name(value).expect("what is read from a variable was stored in one");
    let speller = Speller { analysis, name_of: &name_of, style, functions: &code.functions, outer };
    let mut printer = Printer {
        code,
        speller,
        block_counter: "",
        numbered: Vec::new(),
        for_loops: ForLoops::default(),
        lines: Vec::new(),
        depth: 0,
    };
    if code.dialect == Dialect::Painrose
        && analysis.values.iter().any(|value| value.facts.sort != Sort::Number)
    {
        printer.remark(
            "On arrays, + - * and write_number do not act here as they do in this .pr program.",
        );
    }
    // Python needs each function to be defined before the main program runs.
    for section in (1..bodies.len()).chain([0]) {
        printer.section(&bodies[section], &variables.block_counters[section]);
    }
    printer.lines
}

impl<'a> Printer<'a> {
    fn section(&mut self, body: &'a [Statement], block_counter: &'a str) {
        self.block_counter = block_counter;
        self.for_loops = ForLoops::of(body, &self.speller);
        self.numbered = match body.last().map(|last| &last.form) {
            Some(Form::Blocks(blocks)) => blocks.iter().map(|(block, _)| *block).collect(),
            _ => Vec::new(),
        };
        if !self.numbered.is_empty() {
            self.remark(&format!(
                "This program has no structured form, so `{block_counter}` says what runs next."
            ));
        }
        let [Statement { form: Form::Enter(function, parameters), at }, rest @ ..] = body else {
            return self.body(body);
        };
        let Speller { outer, name_of, .. } = self.speller;
        let gives = parameters.iter().map(|value| self.received(*value)).collect();
        let parameters = Vec::from_iter(parameters.iter().map(|value| name_of(*value).to_owned()));
        let line = self.work(
            format!("def {}({}):", outer.functions[*function], parameters.join(", ")),
            *at,
            &[],
        );
        (line.defines, line.sets, line.gives) = (Some(*function), parameters, gives);
        let stored =
            Vec::from_iter(stored_shared(body).into_iter().map(|shared| &*outer.shared[shared]));
        if !stored.is_empty() {
            self.line(format!("global {}", stored.join(", "))).depth += 1;
        }
        self.indented(&self.shown(rest));
        self.line("");
    }

    fn line(&mut self, text: impl Into<String>) -> &mut Line {
        let index = self.lines.len();
        self.lines.push(Line { depth: self.depth, text: text.into(), ..Line::default() });
        &mut self.lines[index]
    }

    fn remark(&mut self, remark: &str) {
        self.line("").remark = Some(remark.into());
    }

    fn work(&mut self, text: String, at: OpId, expressions: &[&Expression]) -> &mut Line {
        let parts = expressions.iter().flat_map(|expression| expression.parts());
        let (computed, read): (Vec<_>, Vec<_>) = parts.partition(|part| part.formula.is_some());
        let ops = computed.iter().map(|part| self.speller.analysis[part.value].made_by).collect();
        let reads = read.iter().map(|part| (self.speller.name_of)(part.value).into()).collect();
        let tests = computed.iter().filter_map(|part| match part.formula.as_deref()? {
            Formula::Choice(test, ..) => Some(Choice {
                test: test.value,
                asked: self.speller.asked(test),
                arms: [None, None],
            }),
            _ => None,
        });
        let choices = tests.collect();
        let line = self.line(text);
        *line =
            Line { role: Role::Work, at: Some(at), ops, reads, choices, ..std::mem::take(line) };
        line
    }

    /// Fills in the `arms` of the last line's choices, if `value` consists of nothing but choices and their
    /// arms.
    fn split(&mut self, value: &Expression, say: impl Fn(&Speller, &Expression) -> String) {
        let Some(line) = self.lines.last_mut().filter(|line| !line.choices.is_empty()) else {
            return;
        };
        let is_choice =
            |part: &Expression| matches!(part.formula.as_deref(), Some(Formula::Choice(..)));
        let mut choices = Vec::new();
        let mut waiting = vec![value];
        while let Some(Formula::Choice(test, yes, no)) =
            waiting.pop().and_then(|it| it.formula.as_deref())
        {
            waiting.extend([no, yes].into_iter().filter(|arm| is_choice(arm)));
            let arms = [yes, no].map(|arm| (!is_choice(arm)).then(|| say(&self.speller, arm)));
            choices.push(Choice { test: test.value, asked: self.speller.asked(test), arms });
        }
        if choices.len() == line.choices.len() {
            line.choices = choices;
        }
    }

    /// The statements that are printed. Assignments that only store variables in themselves are left out,
    /// and so is what the line of a `for` says.
    fn shown<'s>(&self, body: &'s [Statement]) -> Vec<&'s Statement> {
        let vanishes = |form: &Form| {
            assignments::vanishes(form, &self.speller) || self.for_loops.includes(form)
        };
        body.iter().filter(|statement| !vanishes(&statement.form)).collect()
    }

    fn body(&mut self, body: &[Statement]) {
        self.statements(&self.shown(body));
    }

    fn indented(&mut self, body: &[&Statement]) {
        self.depth += 1;
        self.statements(body);
        if body.is_empty() {
            self.line("pass");
        }
        self.depth -= 1;
    }

    fn statements(&mut self, body: &[&Statement]) {
        let assigns =
            |it: &Statement| matches!(it.form, Form::Assign(_)) && round_of(&it.form).is_none();
        for run in body.chunk_by(|a, b| assigns(a) && assigns(b)) {
            match &run[0].form {
                _ if assigns(run[0]) => self.assignments(run),
                Form::If { .. } => self.branch("if", run[0]),
                Form::Loop { head, body } => self.repeat(*head, body),
                Form::Blocks(blocks) => self.blocks(blocks),
                _ => self.simple(run[0]),
            }
        }
    }

    #[inline(never)]
    fn simple(&mut self, Statement { form, at }: &Statement) {
        if let Some((items, target)) = round_of(form) {
            return self.take_next(items, target, *at);
        }
        let text = match form {
            Form::Return(results) => return self.leave(results, *at),
            Form::Receive(results, call) => {
                let sets = Vec::from_iter(
                    results.iter().map(|value| (self.speller.name_of)(*value).to_owned()),
                );
                let gives = results.iter().map(|value| self.received(*value)).collect();
                let line = self.work(
                    format!("{} = {}", sets.join(", "), self.speller.text(call)),
                    *at,
                    &[call],
                );
                return (line.sets, line.gives) = (sets, gives);
            }
            Form::StoreShared(shared, value) => {
                let name = &self.speller.outer.shared[*shared];
                let given = Given { name: Some(name.clone()), ..self.given(None, value) };
                let line =
                    self.work(assignments::to_name(name, value, &self.speller), *at, &[value]);
                return (line.sets, line.gives) = (vec![name.clone()], vec![given]);
            }
            Form::Evaluate(expression) => self.speller.text(expression),
            Form::Write(glyph, value) => return self.write(*glyph, value, *at),
            Form::Push(values) => format!("push({})", self.speller.list(values)),
            Form::Glyph(glyph) => format!("glyphs(\"{glyph}\")"),
            Form::Halt => "halt()".into(),
            Form::Fault => "fault(\"a string is never closed\")".into(),
            _ => return self.jump(form),
        };
        self.work(text, *at, &form.expressions());
    }

    /// Starts a round of a loop that could not be written as a `for`.
    fn take_next(&mut self, items: ValueId, target: Option<ValueId>, at: OpId) {
        let items = (self.speller.name_of)(items);
        let rest = format!("{items}[1:len({items})]");
        let text = match target.map(self.speller.name_of) {
            Some(target) => format!("{target}, {items} = {items}[0], {rest}"),
            None => format!("{items} = {rest}"),
        };
        self.work(text, at, &[]);
    }

    fn leave(&mut self, results: &[Expression], at: OpId) {
        let text = format!("return {}", self.speller.list(results)).trim_end().to_owned();
        let gives = results.iter().map(|result| self.given(None, result)).collect();
        self.work(text, at, &Vec::from_iter(results)).gives = gives;
        if let [result] = results {
            self.split(result, |speller, arm| format!("return {}", speller.text(arm)));
        }
    }

    /// Writes the line of a `for`, if `test` is that of one.
    fn for_line(&mut self, test: &Expression, at: OpId) -> Option<()> {
        let (items, found) = self.for_loops.tested_by(test)?;
        let (source, target) = (found.source, found.target);
        let name = target.map_or("_", self.speller.name_of);
        let items = source
            .map_or_else(|| (self.speller.name_of)(items).to_owned(), |it| self.speller.text(it));
        let line = self.work(format!("for {name} in {items}:"), at, source.as_slice());
        line.role = Role::Test { test: format!("{name} in {items}"), is_negated: false };
        line.sets.extend(target.map(|_| name.to_owned()));
        Some(())
    }

    fn write(&mut self, glyph: Instruction, value: &Expression, at: OpId) {
        let say = |speller: &Speller, value: &Expression| match glyph {
            Instruction::WriteNumber => format!("write_number({})", speller.text(value)),
            _ => format!("write({})", speller.written(value)),
        };
        let given = self.given(None, value);
        self.work(say(&self.speller, value), at, &[value]).gives = vec![given];
        self.split(value, say);
        if glyph == Instruction::WriteNumber && self.code.dialect == Dialect::Painrose {
            self.work("write(\" \")".into(), at, &[]);
        }
    }

    fn given(&self, target: Option<ValueId>, source: &Expression) -> Given {
        let name = target.map(self.speller.name_of);
        Given {
            name: name.map(str::to_owned),
            value: source.value,
            old: source.reads().find(|read| Some((self.speller.name_of)(*read)) == name),
            is_constant: source.purity != Purity::Consumes
                && source.parts().iter().all(|part| {
                    !matches!(part.formula.as_deref(), None | Some(Formula::Shared(_)))
                }),
        }
    }

    /// For a parameter, or one of several results.
    fn received(&self, value: ValueId) -> Given {
        Given { old: None, ..self.given(Some(value), &Expression::variable(value)) }
    }

    /// Whether a row of a page starts between two operations of one block.
    fn starts_row(&self, from: OpId, to: OpId) -> bool {
        let between = self.code.blocks[from.block].ops.get(from.index..to.index);
        self.speller.style == Style::Page
            && between.is_some_and(|ops| ops.iter().any(|op| op.action == Action::RowStart))
    }

    fn jump(&mut self, form: &Form) {
        self.line(match form {
            Form::Goto(block) => format!("{} = {}", self.block_counter, self.number_of(*block)),
            Form::Break => "break".into(),
            _ => "continue".into(),
        });
    }

    #[inline(never)]
    fn assignments(&mut self, run: &[&Statement]) {
        let mut lines: Vec<(OpId, Vec<&Pair>)> = Vec::new();
        for statement in run {
            let Form::Assign(pairs) = &statement.form else { continue };
            for line in assignments::in_lines(pairs, &self.speller) {
                let name = |pair: &Pair| (self.speller.name_of)(pair.0);
                let joins = |(at, earlier): &&mut (OpId, Vec<&Pair>)| {
                    at.block == statement.at.block
                        && !self.starts_row(*at, statement.at)
                        && earlier.len() + line.len() <= MOST_LITERALS
                        && earlier
                            .iter()
                            .chain(&line)
                            .all(|pair| assignments::is_number_literal(pair))
                        && earlier.iter().all(|a| line.iter().all(|b| name(a) != name(b)))
                };
                match lines.last_mut().filter(joins) {
                    Some((_, earlier)) => earlier.extend(line),
                    None => lines.push((statement.at, line)),
                }
            }
        }
        for (at, line) in lines {
            let sources: Vec<_> = line.iter().map(|(_, source)| source).collect();
            let sets =
                line.iter().map(|(target, _)| (self.speller.name_of)(*target).into()).collect();
            let gives =
                line.iter().map(|(target, source)| self.given(Some(*target), source)).collect();
            let written = self.work(assignments::text(&line, &self.speller), at, &sources);
            (written.sets, written.gives) = (sets, gives);
            if let [(target, source)] = line[..] {
                self.split(source, |speller, arm| assignments::of_one(*target, arm, speller));
            }
        }
    }

    #[inline(never)]
    fn test(
        &mut self,
        keyword: &str,
        test: &Expression,
        negated: Option<String>,
        at: OpId,
    ) -> &mut Line {
        let is_negated = negated.is_some();
        let asked = negated.clone().unwrap_or_else(|| self.speller.asked(test));
        let text = negated.unwrap_or_else(|| self.speller.text(test));
        let line = self.work(format!("{keyword} {text}:"), at, &[test]);
        line.role = Role::Test { test: asked, is_negated };
        line
    }

    fn branch(&mut self, keyword: &str, statement: &Statement) {
        let Form::If { test, yes, no } = &statement.form else { return };
        let mut arms = [self.shown(yes), self.shown(no)];
        let is_for = self.for_line(test, statement.at).is_some();
        let negated = (arms[0].is_empty() && !arms[1].is_empty() && !is_for)
            .then(|| self.speller.negated(test))
            .flatten();
        if negated.is_some() {
            arms.reverse();
        }
        if !is_for {
            self.test(keyword, test, negated, statement.at);
        }
        self.indented(&arms[0]);
        match arms[1][..] {
            [] => {}
            [only] if matches!(only.form, Form::If { .. }) => self.branch("elif", only),
            _ => {
                self.line("else:");
                self.indented(&arms[1]);
            }
        }
    }

    fn repeat(&mut self, head: Option<BlockId>, body: &[Statement]) {
        let body = self.shown(body);
        let opening = self.lines.len();
        let is_tested = body.first().is_some_and(|first| self.test_of_while(first).is_some());
        if !is_tested {
            self.line("while 1:").at = head.map(|block| OpId { block, index: 0 });
        }
        let id = head.and_then(|head| self.code.logic.loops.headed_by(head));
        self.lines[opening].opens = id;
        self.lines[opening].remark = Some(match id {
            Some(id) => format!("loop {}", Loops::letter(id)),
            None => "runs once, so that break can skip ahead".into(),
        });
        self.indented(&body[usize::from(is_tested)..]);
    }

    /// Writes `while test:` if the loop's first statement is an `if` that does nothing but break on one way.
    fn test_of_while(&mut self, first: &Statement) -> Option<()> {
        let Form::If { test, yes, no } = &first.form else { return None };
        if self.for_line(test, first.at).is_some() {
            return Some(());
        }
        let negated = match (&self.shown(yes)[..], &self.shown(no)[..]) {
            ([], [only]) if matches!(only.form, Form::Break) => None,
            ([only], []) if matches!(only.form, Form::Break) => Some(self.speller.negated(test)?),
            _ => return None,
        };
        self.test("while", test, negated, first.at);
        Some(())
    }

    fn number_of(&self, block: BlockId) -> usize {
        self.numbered.partition_point(|other| *other < block) + 1
    }

    fn blocks(&mut self, blocks: &[(BlockId, Vec<Statement>)]) {
        self.line("while 1:");
        self.depth += 1;
        for (block, body) in blocks {
            let opens = self.code.logic.loops.headed_by(*block);
            let line =
                self.line(format!("if {} == {}:", self.block_counter, self.number_of(*block)));
            line.opens = opens;
            line.remark = opens.map(|id| format!("head of loop {}", Loops::letter(id)));
            self.indented(&self.shown(body));
        }
        self.depth -= 1;
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", "    ".repeat(self.depth), self.text)?;
        let gap = if self.text.is_empty() { "" } else { "  " };
        self.remark.iter().try_for_each(|remark| write!(out, "{gap}# {remark}"))
    }
}
