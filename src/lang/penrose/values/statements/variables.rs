//! Decides which values share a variable, and names the variables. This is coalescing, as in a register
//! allocator.
//!
//! A value is *live* after a statement if a later statement may read it. Two sets of values can share a
//! variable if there is no statement after which both sets have a live value. Sharing only serves the reader:
//! the statements would also be correct with a separate variable for each value.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outer_names::{OuterNames, variable};
use super::tree::{Expression, Form, Statement};
use crate::lang::penrose::effects::Term;
use crate::lang::penrose::logic::BlockId;
use crate::lang::penrose::values::analysis::{Analysis, Formula};
use crate::lang::penrose::values::stack::ValueId;

/// The budget for finding where values are live. Many long-lived values would take quadratic time, so once
/// the budget is spent, the remaining values each get their own variable.
const LIVE_MARKS_PER_STATEMENT: usize = 64;
const LEAST_LIVE_MARKS: usize = 200_000;

/// The index of a statement, in the order of the text.
type Point = usize;

/// The statements as a graph.
#[derive(Default)]
struct Points<'a> {
    forms: Vec<&'a Form>,
    predecessors: Vec<Vec<Point>>,
    /// For each loop around the current statement, the point of the loop and the points of its `Break`s.
    loops: Vec<(Point, Vec<Point>)>,
    gotos: FxHashMap<BlockId, Vec<Point>>,
}

impl<'a> Points<'a> {
    /// Adds `body` to the graph. `ends` are the points that lead to its start, and the result is the points
    /// that lead on from its end.
    fn add(&mut self, body: &'a [Statement], mut ends: Vec<Point>) -> Vec<Point> {
        for Statement { form, .. } in body {
            let point = self.forms.len();
            self.forms.push(form);
            self.predecessors.push(std::mem::take(&mut ends));
            match (form, self.loops.last_mut()) {
                (Form::Halt | Form::Fault | Form::Return(_), _) => {}
                (Form::Break, Some((_, breaks))) => breaks.push(point),
                (Form::Continue, Some((start, _))) => self.predecessors[*start].push(point),
                (Form::Goto(block), _) => self.gotos.entry(*block).or_default().push(point),
                (Form::If { yes, no, .. }, _) => {
                    ends = self.add(yes, vec![point]);
                    ends.extend(self.add(no, vec![point]));
                }
                (Form::Loop { body, .. }, _) => {
                    self.loops.push((point, Vec::new()));
                    let again = self.add(body, vec![point]);
                    self.predecessors[point].extend(again);
                    ends = self.loops.pop().map(|(_, breaks)| breaks).unwrap_or_default();
                }
                (Form::Blocks(blocks), _) => self.add_blocks(blocks),
                _ => ends.push(point),
            }
        }
        ends
    }

    fn add_blocks(&mut self, blocks: &'a [(BlockId, Vec<Statement>)]) {
        let mut starts = Vec::new();
        for (block, body) in blocks.iter().filter(|(_, body)| !body.is_empty()) {
            starts.push((block, self.forms.len()));
            self.add(body, Vec::new());
        }
        for (block, start) in starts {
            self.predecessors[start] = self.gotos.remove(block).unwrap_or_default();
        }
    }

    fn targets(&self) -> impl Iterator<Item = (Point, ValueId)> {
        let forms = self.forms.iter().enumerate();
        forms
            .flat_map(|(point, form)| form.targets().into_iter().map(move |target| (point, target)))
    }

    fn assignments(&self) -> impl DoubleEndedIterator<Item = (Point, &'a (ValueId, Expression))> {
        self.forms.iter().enumerate().flat_map(|(point, form)| {
            let pairs = if let Form::Assign(pairs) = form { &pairs[..] } else { &[] };
            pairs.iter().map(move |pair| (point, pair))
        })
    }
}

/// Values that share a variable.
#[derive(Default)]
struct Web {
    /// The parent in the union-find forest, or `None` if this value represents the web.
    joined_to: Option<ValueId>,
    /// The points after which a value of the web is live, or `None` if finding them was too costly.
    live_after: Option<FxHashSet<Point>>,
    name: Option<Rc<str>>,
}

struct Webs(FxHashMap<ValueId, Web>);

impl Webs {
    fn of(points: &Points, analysis: &Analysis) -> Self {
        let stores: FxHashSet<_> = points.targets().collect();
        let mut readers: FxHashMap<ValueId, Vec<Point>> = FxHashMap::default();
        for (point, form) in points.forms.iter().enumerate() {
            for value in form.expressions().into_iter().flat_map(Expression::reads) {
                readers.entry(value).or_default().push(point);
            }
        }
        let mut budget = LEAST_LIVE_MARKS + LIVE_MARKS_PER_STATEMENT * points.forms.len();
        let mut live_after = |value: ValueId| {
            let mut live = FxHashSet::default();
            let mut pending = readers.get(&value)?.clone();
            while let Some(point) = pending.pop() {
                for &earlier in &points.predecessors[point] {
                    budget = budget.checked_sub(1)?;
                    if live.insert(earlier) && !stores.contains(&(earlier, value)) {
                        pending.push(earlier);
                    }
                }
            }
            Some(live)
        };
        let mut webs = FxHashMap::default();
        for (_, value) in points.targets() {
            let web = || Web {
                joined_to: None,
                live_after: live_after(value),
                name: analysis[value].name.clone(),
            };
            webs.entry(value).or_insert_with(web);
        }
        Self(webs)
    }

    /// The value that represents the web of `value`. The chain is short, as the smaller web is joined to the
    /// larger.
    fn find(&self, value: ValueId) -> ValueId {
        std::iter::successors(Some(value), |value| self.0[value].joined_to).last().unwrap_or(value)
    }

    /// Joins the webs of two values if it can, and returns whether the values now share a variable.
    fn try_to_join(&mut self, a: ValueId, b: ValueId) -> bool {
        let mut both = [self.find(a), self.find(b)];
        if both[0] == both[1] {
            return true;
        }
        both.sort_by_key(|value| self.0[value].live_after.as_ref().map(FxHashSet::len));
        let [Some(small), Some(large)] = self.0.get_disjoint_mut([&both[0], &both[1]]) else {
            return false;
        };
        let (Some(few), Some(many)) = (&mut small.live_after, &mut large.live_after) else {
            return false;
        };
        let names_differ =
            small.name.as_ref().zip(large.name.as_ref()).is_some_and(|(a, b)| a != b);
        if names_differ || few.iter().any(|point| many.contains(point)) {
            return false;
        }
        many.extend(few.drain());
        large.name = large.name.take().or(small.name.take());
        small.joined_to = Some(both[1]);
        true
    }
}

pub struct Variables {
    names: FxHashMap<ValueId, Rc<str>>,
    /// By section: the name of the variable that holds the number of the next block, in a program with no
    /// structured form.
    pub block_counters: Vec<String>,
}

impl Variables {
    /// The main program and each function have variables of their own.
    pub fn of(bodies: &[Vec<Statement>], analysis: &Analysis, outer: &OuterNames) -> Self {
        let mut sections = bodies.iter().map(|body| Self::of_section(body, analysis, outer));
        let mut all = sections.next().expect("there is a main program");
        for function in sections {
            all.names.extend(function.names);
            all.block_counters.extend(function.block_counters);
        }
        all
    }

    fn of_section(body: &[Statement], analysis: &Analysis, outer: &OuterNames) -> Self {
        let mut points = Points::default();
        points.add(body, Vec::new());
        let mut webs = Webs::of(&points, analysis);
        // Go backwards, because the copies on back edges come last in the text and are the most worth
        // removing.
        for (_, (target, source)) in
            points.assignments().rev().filter(|(_, (_, source))| source.formula.is_none())
        {
            webs.try_to_join(*target, source.value);
        }
        let mut by_name: FxHashMap<Rc<str>, ValueId> = FxHashMap::default();
        let received =
            points.targets().filter(|(_, value)| analysis[*value].formula == Formula::Received);
        for (_, value) in received {
            if let Some(name) = analysis[value].name.clone() {
                by_name.entry(name).or_insert(value);
            }
        }
        for (_, (target, source)) in points.assignments() {
            if let Some(name) = webs.0[&webs.find(*target)].name.clone() {
                let first = *by_name.entry(name).or_insert(*target);
                webs.try_to_join(first, *target);
            }
            if let Some(updated) = updated_by(source) {
                webs.try_to_join(*target, updated);
            }
        }

        let mut namer = Namer::new(by_name.keys().map(|name| variable(name)).collect());
        let mut names = FxHashMap::<ValueId, Rc<str>>::default();
        outer.taken_in(body).for_each(|name| namer.take(name));
        for (variable, name) in analysis.shared.iter().zip(&outer.shared) {
            if webs.0.contains_key(variable) {
                names.insert(webs.find(*variable), name.as_str().into());
            }
        }
        for (_, value) in points.targets() {
            let web = webs.find(value);
            let name = names
                .entry(web)
                .or_insert_with(|| namer.next(webs.0[&web].name.as_deref()))
                .clone();
            names.insert(value, name);
        }
        Self { names, block_counters: vec![namer.next(Some("block")).to_string()] }
    }

    /// The name of a value's variable, or `None` if the value's expression is written where it is used.
    pub fn name(&self, value: ValueId) -> Option<&str> {
        self.names.get(&value).map(|name| &**name)
    }
}

/// The variable that an expression updates. For `put(a, i, x)` and for `a + a` that is `a`.
fn updated_by(expression: &Expression) -> Option<ValueId> {
    let original = match expression.formula.as_deref()? {
        Formula::Term(Term::Put(array, ..)) => array,
        Formula::Term(Term::Binary(_, left, right)) if left.value == right.value => left,
        _ => return None,
    };
    original.formula.is_none().then_some(original.value)
}

struct Namer {
    /// The names that the author chose, which a generated name must avoid.
    reserved: FxHashSet<String>,
    uses: FxHashMap<String, usize>,
    letters: usize,
}

impl Namer {
    fn new(reserved: FxHashSet<String>) -> Self {
        Self { reserved, uses: FxHashMap::default(), letters: 0 }
    }

    /// Keeps a name that means something else from being a variable's.
    fn take(&mut self, name: &str) {
        self.reserved.insert(name.to_owned());
        self.uses.insert(name.to_owned(), 1);
    }

    fn next(&mut self, wanted: Option<&str>) -> Rc<str> {
        let name = wanted.map_or_else(|| self.letter(), variable);
        let uses = self.uses.entry(name.clone()).or_default();
        *uses += 1;
        // Flow's names cannot contain `_`, so the numbered name cannot clash with one of them.
        if *uses == 1 { name.into() } else { format!("{name}_{uses}").into() }
    }

    fn letter(&mut self) -> String {
        // `e` is the constant, and `l` and `o` look like digits.
        const LETTERS: &[u8] = b"abcdfghijkmnpqrstuvwxyz";
        loop {
            let letter = char::from(LETTERS[self.letters % LETTERS.len()]);
            let round = self.letters / LETTERS.len();
            self.letters += 1;
            let name = if round == 0 { letter.into() } else { format!("{letter}{}", round + 1) };
            if !self.reserved.contains(&name) {
                return name;
            }
        }
    }
}
