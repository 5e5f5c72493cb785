//! Random `.rill` programs, with the lists that a direct evaluation of them gives.

use num_bigint::BigInt;
use num_integer::Integer;

const NAMES: [u32; 4] = [1, 2, 5, 7];

type Lists = [Vec<BigInt>; 5];
type Operator = fn(&BigInt, &BigInt) -> BigInt;
type Effect = Box<dyn Fn(&mut Lists)>;

enum Statement {
    Command(String, Effect),
    /// A deeper block, which ends with a question on a cell or on a list, and may repeat.
    Block(Vec<Statement>, (usize, Option<usize>), bool),
}

/// The text, and its final lists as JSON.
pub fn random_rill(seed: u64) -> (String, String) {
    let program = statements(&mut fastrand::Rng::with_seed(seed), 0);
    let mut lists = Lists::default();
    evaluate(&program, &mut lists);
    let named = NAMES.into_iter().chain([11]).zip(lists).filter(|(_, list)| !list.is_empty());
    let json = named.map(|(name, list)| format!("\"{name}\":{list:?}").replace(' ', ""));
    (text(&program, ""), format!("{{{}}}", Vec::from_iter(json).join(",")))
}

fn get(lists: &Lists, list: usize, index: usize) -> BigInt {
    lists[list].get(index).cloned().unwrap_or_default()
}

fn make(lists: &mut Lists, list: usize, index: usize) -> &mut BigInt {
    let length = lists[list].len().max(index + 1);
    lists[list].resize(length, BigInt::ZERO);
    &mut lists[list][index]
}

fn take(list: &mut Vec<BigInt>, index: usize) -> BigInt {
    if index < list.len() { list.remove(index) } else { BigInt::ZERO }
}

fn command(random: &mut fastrand::Rng) -> Statement {
    let to = random.usize(..4);
    let from = random.usize(..4);
    let at = random.usize(..4);
    let of = random.usize(..4);
    let number = random.bool().then(|| random.i64(-99_999..99_999) >> random.u32(..20));
    let list = format!("list{}", NAMES[to]);
    let other = format!("list{}", NAMES[from]);
    let cell = format!("{list}[{at}]");
    let source = format!("{other}[{of}]");
    let operand = number.map_or(source.clone(), |number| number.to_string());
    let value = move |lists: &Lists| number.map_or_else(|| get(lists, from, of), BigInt::from);
    let operators: [(&str, Operator); 5] = [
        ("T += V", |a, b| a + b),
        ("T -= V", |a, b| a - b),
        ("T = V", |_, b| b.clone()),
        ("T = V - T", |a, b| b - a),
        ("T *= V", |a, b| a * b),
    ];
    let (form, apply) = operators[random.usize(..if number.is_some() { 5 } else { 4 })];
    let written = |target: &str, value: &str| form.replace('T', target).replace('V', value);
    let (text, effect): (_, Effect) = match random.u8(..14) {
        0 => (
            format!("insert {operand} after {cell}"),
            Box::new(move |lists| {
                make(lists, to, at);
                let value = value(lists);
                lists[to].insert(at + 1, value);
            }),
        ),
        1 => (
            format!("append {operand} to {list}"),
            Box::new(move |lists| {
                let item = value(lists);
                lists[to].push(item);
            }),
        ),
        2 => (
            format!("append {other} to {list}"),
            Box::new(move |lists| {
                let items = lists[from].clone();
                lists[to].extend(items);
            }),
        ),
        3 => (
            format!("append remove({source}) to {list}"),
            Box::new(move |lists| {
                let item = take(&mut lists[from], of);
                lists[to].push(item);
            }),
        ),
        4 => (
            format!("append pop({other}) to {list}"),
            Box::new(move |lists| {
                let item = lists[from].pop().unwrap_or_default();
                lists[to].push(item);
            }),
        ),
        5 => (
            format!("{cell} += remove({source})"),
            Box::new(move |lists| {
                let item = get(lists, from, of);
                *make(lists, to, at) += item;
                take(&mut lists[from], of);
            }),
        ),
        6 => (
            format!("each i: {}", written(&format!("{list}[i]"), &operand)),
            Box::new(move |lists| {
                make(lists, to, 0);
                let value = value(lists);
                lists[to].iter_mut().for_each(|item| *item = apply(item, &value));
            }),
        ),
        7 if form != "T *= V" => (
            format!("each i: {}", written(&format!("{list}[i]"), &format!("{other}[i]"))),
            Box::new(move |lists| {
                for index in 0..lists[to].len().max(lists[from].len()).max(1) {
                    *make(lists, to, index) =
                        apply(&get(lists, to, index), &get(lists, from, index));
                }
            }),
        ),
        8 => (
            format!("{cell} %= -7"),
            Box::new(move |lists| {
                *make(lists, to, at) = get(lists, to, at).mod_floor(&(-7).into())
            }),
        ),
        9 => (format!("{cell} ^= 1"), Box::new(move |lists| *make(lists, to, at) += 0)),
        _ => (
            written(&cell, &operand),
            Box::new(move |lists| *make(lists, to, at) = apply(&get(lists, to, at), &value(lists))),
        ),
    };
    Statement::Command(text, effect)
}

/// A loop counts down a cell of list 11, which nothing else touches.
fn statements(random: &mut fastrand::Rng, depth: usize) -> Vec<Statement> {
    let counter = |sign: &str, number: i32| {
        let is_setting = sign.is_empty();
        let effect = move |lists: &mut Lists| {
            *make(lists, 4, depth) =
                if is_setting { number.into() } else { get(lists, 4, depth) - number }
        };
        Statement::Command(format!("list11[{depth}] {sign}= {number}"), Box::new(effect))
    };
    let mut program = Vec::new();
    for _ in 0..random.usize(1..7) {
        program.push(command(random));
        match random.u8(..if depth < 2 { 8 } else { 1 }) {
            1 => program.push(Statement::Block(
                statements(random, depth + 1),
                (random.usize(..4), random.bool().then(|| random.usize(..3))),
                false,
            )),
            2 => {
                let body =
                    statements(random, depth + 1).into_iter().chain([counter("-", 1)]).collect();
                program.extend([counter("", 3), Statement::Block(body, (4, Some(depth)), true)]);
            }
            _ => {}
        }
    }
    program
}

fn text(statements: &[Statement], indent: &str) -> String {
    let written = statements.iter().map(|statement| match statement {
        Statement::Command(code, _) => format!("{indent}{code}\n"),
        Statement::Block(body, (list, index), repeats) => {
            let name = NAMES.get(*list).unwrap_or(&11);
            let verb = if *repeats { "repeat" } else { "keep" };
            let test =
                index.map_or(" ≥ 0, not all 0".to_owned(), |index| format!("[{index}] > 0"));
            format!(
                "{}{indent}  {verb} if list{name}{test}; else roll back\n",
                text(body, &format!("{indent}  "))
            )
        }
    });
    written.collect()
}

fn evaluate(statements: &[Statement], lists: &mut Lists) {
    for statement in statements {
        match statement {
            Statement::Command(_, effect) => effect(lists),
            Statement::Block(body, (list, index), repeats) => loop {
                let mut after = lists.clone();
                evaluate(body, &mut after);
                let cells = index
                    .map_or_else(|| after[*list].clone(), |index| vec![get(&after, *list, index)]);
                if cells.iter().min() < Some(&BigInt::ZERO)
                    || cells.iter().max() == Some(&BigInt::ZERO)
                {
                    break;
                }
                *lists = after;
                if !repeats {
                    break;
                }
            },
        }
    }
}
