//! Compiled traces on the glyphs that flow's names become: `3c` fetches a place, and `}4a0{]u` stores to it.

use std::sync::LazyLock;

use super::{INPUT, compare_with_walker, program, tiles_of};
use crate::lang::penrose::stack::Stack;
use crate::lang::penrose::trace_compiler::Traces;
use crate::lang::penrose::{Dialect, Machine, Program, Value};
use crate::lang::{RunOptions, Status, Streams};

/// Three arrays, of which `b` starts as a copy of `a`, and three numbers.
const PLACES: [&str; 6] = ["a", "b", "c", "i", "x", "n"];
const START: &str = "'abcdefgh' : 'stuvwxyz' 1 2 0";

/// Spells out `$a` and `->a` in a statement whose words are set apart by spaces.
fn spelt_out(statement: &str) -> String {
    let mut height = PLACES.len();
    let place = |name| PLACES.iter().position(|place| *place == name).unwrap();
    let mut glyphs = String::new();
    for word in statement.split_whitespace() {
        if let Some(name) = word.strip_prefix('$') {
            glyphs += &format!("{}c ", height - 1 - place(name));
            height += 1;
        } else if let Some(name) = word.strip_prefix("->") {
            height -= 1;
            glyphs += &match height - place(name) {
                1 => "s~ ".to_owned(),
                2 => "s}s~{ ".to_owned(),
                count => format!("}}{count}a0{{]u "),
            };
        } else {
            glyphs += &format!("{word} ");
            height = match word {
                "]" => height - 2,
                "+" | "-" | "/" | "[" | "(" | "~" | "N" | "2a" | "@if" => height - 1,
                "1a" | "s" | "@end" => height,
                _ => height + 1,
            };
        }
    }
    glyphs
}

fn laid_out_loop(body: &str) -> String {
    tiles_of(&format!("{START} @loop {body} 1+ @end"))
}

/// Two tiles in a row, which can be found again in a listing.
fn placeholder(index: usize) -> String {
    format!("`{}", char::from_u32(0x100 + index as u32).unwrap())
}

/// Laying out is slow, so a body with no branch is written over the placeholders of a ready loop.
fn loop_of(statements: &[&str]) -> String {
    static READY: LazyLock<[(usize, String); 2]> = LazyLock::new(|| {
        [18, 54]
            .map(|pairs| (pairs, laid_out_loop(&String::from_iter((0..pairs).map(placeholder)))))
    });
    let body: String = statements.iter().map(|statement| spelt_out(statement)).collect();
    let glyphs = body.replace(' ', "");
    let ready = READY.iter().find(|(pairs, _)| glyphs.chars().count() <= 2 * pairs);
    let Some((pairs, tiles)) = ready.filter(|_| !body.contains('@')) else {
        return laid_out_loop(&body);
    };
    let mut glyphs = glyphs.chars().chain(std::iter::repeat('.'));
    (0..*pairs).fold(tiles.clone(), |tiles, index| {
        assert!(tiles.contains(&placeholder(index)));
        tiles.replace(&placeholder(index), &String::from_iter(glyphs.by_ref().take(2)))
    })
}

fn with_machine<T>(program: &Program, max_memory: u64, use_it: impl FnOnce(Machine) -> T) -> T {
    let options = RunOptions { max_memory, ..RunOptions::default() };
    let streams = Streams { input: &mut INPUT.as_bytes(), output: &mut Vec::new() };
    use_it(Machine::new(program, &options, streams))
}

const STATEMENTS: [&str; 26] = [
    "$a $i $n ] ->a",
    "$b 2 $n ] ->b",
    "$c $i $x ] ->c",
    "$a $i $a 3 [ ] 3 $a $i [ ] ->a",
    "$a 0 $n ] $c 0 $n ] ->c ->a",
    "$a 4 $n ] ->b",
    "$a 5 $n ] ~",
    "$a 1 $n ] 1 [ ->x",
    "$a 1 $n ] $a 1 [ ->x ->a",
    "$a $i $n $x N ] ->a",
    "$a $n $x N 1a + ->a",
    "$a $n 1a + ->a",
    "$c $n $x 2a + 0 $n ] ->c",
    "$c $n 1a + ->b",
    "$a ->b",
    "$b ->c",
    "$a $c ->a ->c",
    "$a $i [ $b 2 [ + ->x",
    "$x $n + ->x",
    "$a $x 2a 0 [ ->c",
    "$a $x 2a 1 $b ] 1 [ ->a",
    "$c 7 $b 0 [ 1a ] ->c",
    // From here on, each comes to a bad index once the loop is hot.
    "$a 3 $n 3 / - [ ->x",
    "$a $n 3 / 0 ] ~",
    "$a $n 3 / $n ] ->a",
    "$a 0 $n ] $n 3 / 0 ] ->a",
];

#[test]
fn loops_of_statements_agree_with_the_walker() {
    for seed in 0..4 * STATEMENTS.len() {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let mut statements = vec![STATEMENTS[seed % STATEMENTS.len()]];
        statements.extend((0..seed / STATEMENTS.len()).map(|_| random.choice(STATEMENTS).unwrap()));
        random.shuffle(&mut statements);
        let limit = 6000 + seed as u64;
        let tiles = loop_of(&statements);
        assert!(compare_with_walker(&tiles, Dialect::Penrose, limit, 10_000), "{statements:?}");
    }
}

#[test]
fn a_branch_between_a_change_and_its_store_agrees_with_the_walker() {
    let tiles = loop_of(&["$a 6 $n ] $n @20 ( @if $n ->x @end ->a"]);
    assert!(compare_with_walker(&tiles, Dialect::Penrose, 5000, 10_000));
}

#[test]
fn a_constant_index_just_outside_a_virtual_array_is_a_fault() {
    for index in ["2", "1_"] {
        let tiles = tiles_of(&format!("0 @loop :@20( @if 0 @else {index} @end }}::2a{{[~ 1+ @end"));
        let program = program(&tiles, Dialect::Penrose);
        with_machine(&program, 1 << 30, |mut machine| {
            assert_eq!(machine.run_until(10_000).unwrap().status, Status::Error);
            // As if every way were hot, so that the one to the fault is compiled too.
            let followed = vec![100; program.exits().len()];
            for exit in program.exits() {
                let mut stack = Stack::new(1 << 30);
                stack.push(Value::Number(30.0)).unwrap();
                let (_, left) =
                    Traces::new(&program).run(&program, exit, 5000, &mut stack, &followed, None);
                assert!(left > 4500, "a trace ran on past the fault");
            }
        });
    }
}

#[test]
fn a_store_agrees_at_every_step_limit() {
    let tiles = loop_of(&["$a $i $n ] ->a", "$c $n 1a + ->c"]);
    for limit in 1200..1500 {
        assert!(compare_with_walker(&tiles, Dialect::Penrose, limit, 10_000));
    }
}

#[test]
fn painrose_adds_arrays_where_penrose_appends() {
    let tiles = tiles_of("'abc' @loop 1 1a + @end");
    assert!(compare_with_walker(&tiles, Dialect::Painrose, 3000, 10_000));
}

/// The walker has no limits. A machine that is run a step at a time compiles nothing.
#[test]
fn limits_are_met_at_the_step_where_the_interpreter_meets_them() {
    let appending = loop_of(&["$a $n $n 2a + ->a"]);
    let copying = loop_of(&["$a $n 1a + ->a", "$a $a $a 2a 2a ~"]);
    let nesting = tiles_of("'a' @loop :1a1a~ 1a @end");
    let cases = (0..20).flat_map(|size| [&appending, &copying].map(|it| (it, 9000 + 150 * size)));
    for (tiles, max_memory) in cases.chain([(&nesting, 1 << 30)]) {
        let program = program(tiles, Dialect::Penrose);
        let [compiled, interpreted] = [100_000, 1].map(|stride| {
            with_machine(&program, max_memory, |mut machine| {
                while machine.run_until(machine.steps + stride).is_none() {}
                (machine.ending().unwrap().status, machine.steps, machine.stack.len())
            })
        });
        assert_eq!(compiled, interpreted);
        assert_eq!(compiled.0, Status::Limit);
    }
}

/// From just after `π`, traces alone must run the loop, and leave the items of `c` where they are.
#[test]
fn traces_run_whole_loops_and_change_arrays_in_place() {
    let long = ["$c 0 [ ->x $n ->i"; 10].join(" ");
    for (statement, stays_in_place) in [
        ("π ~ $c $i $n ] ->c", true),
        ("π ~ $c $i $c 3 [ ] 3 $c $i [ ] ->c", true),
        ("$c $i π ] ->c", true),
        ("π ~ $c $x 2a 0 [ ->c", true),
        (&format!("π ~ {long}"), true),
        ("π ~ $c $n 1a + ->c", false),
    ] {
        let program = program(&loop_of(&[statement]), Dialect::Penrose);
        with_machine(&program, 1 << 30, |mut machine| {
            machine.run_until(10_000);
            while program.glyphs[machine.exit.origin().unwrap().0].character != 'π' {
                machine.run_until(machine.steps + 1);
            }
            let address = |machine: &Machine| match machine.stack.values_from(2).next() {
                Some(Value::Array(array)) => array.items().as_ptr(),
                _ => panic!("{statement}: `c` is no array"),
            };
            let first_address = address(&machine);
            let followed = machine.tally();
            let mut traces = Traces::new(&program);
            let mut exit = machine.exit;
            for budget in (1000..3000).step_by(100) {
                let (next, left) =
                    traces.run(&program, exit, budget, &mut machine.stack, &followed, None);
                assert!(left < budget, "{statement}");
                assert!(!stays_in_place || address(&machine) == first_address, "{statement}");
                exit = next;
            }
        });
    }
}
