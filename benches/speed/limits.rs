//! How long each default limit takes to meet, and in how much memory.

use crate::measure::Bench;

const COUNT_UP: &str = "╵╰─╷\n\n╵╵╰─\n  ╭╴\n  │\n ─╯ ╷\n\n╵╵ ╷\n   ╰─╮\n     ╷\n     │ ╷\n";
const SQUARING: &str =
    "╵╰───╷\n\n╵╵ ╵╶╮\n   ╰─╯\n     ╭╴\n     │\n     │ ╷\n\n╵╵ ╷\n   ╰─╮\n     ╷\n     │ ╷\n";

pub fn table(bench: &Bench) {
    let macros: String =
        (0..70).map(|level| format!("@def @m{} @m{level} @m{level} @end\n", level + 1)).collect();
    let system =
        |rule| format!("rules: {rule}\noperations: F(n): line(1)\naxiom: F(2)\niterations: 99");
    println!("| Input | Command | Exit status | Time, peak memory |\n| --- | --- | --: | --: |");
    for (input, file, text, command, status) in [
        ("An array that doubles", "a.flow", "'ab' @loop :+ @end", "run", 3),
        ("An array that holds itself twice", "a.flow", "'ab' @loop :2a @end", "run", 3),
        ("Endless pushing", "a.flow", "@loop 1 @end", "run", 3),
        ("A count of 10⁷⁷", "a.pen", ":99!9!d", "run", 3),
        ("An endless line of input", "a.pen", ":l", "run --input-file /dev/zero", 3),
        ("Endless output", "a.flow", "@loop 'Hello, World!'W @end", "render", 0),
        (
            "Endless output of long arrays",
            "a.flow",
            "'ab':+:+:+:+:+:+:+:+ @loop :W @end",
            "render",
            3,
        ),
        ("Macros that double", "a.flow", &format!("{macros} @def @m0 1 @end @m70"), "run", 3),
        ("An L-system that doubles", "a.l", &system("F(n): F(n)F(n)"), "render", 3),
        ("The same, by its arguments", "a.l", &system("F(n): repeat(F(n), n)"), "render", 3),
        ("A Rivulet list that grows", "a.riv", COUNT_UP, "run", 3),
        ("A Rivulet number that is squared", "a.riv", SQUARING, "run", 3),
        (
            "A `.rill` number of a million digits",
            "a.rill",
            &format!("list1[0] = {}", "7".repeat(1_000_000)),
            "run",
            3,
        ),
        ("Far cells in `.rill`", "a.rill", &"list1[9999] += 1\n".repeat(9999), "run", 3),
        ("A pattern's stack that doubles", "a.pat", "1 1 while clone 1 end", "run", 3),
        ("An endless pattern without walls", "a.pat", "1 while 1 end", "run", 3),
        (
            "A level of 300 endless patterns",
            "a.lua",
            &"a = [[ 1 while 1 rmv 1 end ]]\n".repeat(300),
            "check",
            3,
        ),
        ("An endless loop in the logic view", "a.flow", "@loop 1~ @end", "render --view logic", 0),
        ("The same in the values view", "a.flow", "@loop 1+ @end", "render --view values", 0),
        (
            "Blocks 1,001 deep",
            "a.flow",
            &format!("{}{}", "n @if ".repeat(1001), "@end ".repeat(1001)),
            "explain",
            3,
        ),
        (
            "A route to a far tile",
            "a.pen",
            ":3:N1-:v;",
            "route --to AAAEBEBEBEDBEDDBCEDBEBAEBCACEB",
            3,
        ),
        ("An endless pattern with walls", "a.pat", "-1 for r $th p:_|. end", "render", 3),
    ] {
        bench.write(file, text);
        let name = command.split(' ').next().unwrap_or(command);
        println!(
            "| {input} | `{name}` | {status} | {} |",
            bench.cost_with(status, &format!("penrose {command} {file}"))
        );
    }
}
