//! What `penrose diff` takes for two programs, against running them.

use crate::measure::Bench;

/// Its page makes about 100 million steps. Changing `0*` to `1*` plants a bug in one of its last rounds.
const LONG_RUN: &str = "0 0 |sum i|
@while $i @625000 ( @do
  $sum $i @624990 = 0* + $i + ->sum
  $i 1+ ->i
@end
$sum N";

fn many_statements(count: usize) -> String {
    let statement = |number: usize| match number % 4 {
        0 => format!("$a @{number} + ->a\n"),
        1 => format!("$a $b ) @if $b @{number} + ->b @end\n"),
        2 => "$b N\n".to_owned(),
        _ => String::new(),
    };
    format!("n n |a b|\n{}", String::from_iter((0..count).map(statement)))
}

pub fn table(bench: &Bench) {
    println!(
        "| Two programs | `diff` | Memory | Against running both |\n| --- | --: | --: | --: |"
    );
    let large = many_statements(10_000);
    let jobs = [
        ("100 million steps, which part near the end", LONG_RUN, LONG_RUN.replace("0*", "1*"), 1),
        ("10,000 statements, one changed", &large, large.replace("@9001 +", "@9001 -"), 1),
        (
            "10,000 statements, a variable renamed",
            &large,
            large.replace("$a", "$c").replace(">a", ">c").replace("|a", "|c"),
            0,
        ),
    ];
    for (name, old, new, status) in jobs {
        bench.write("old.flow", old);
        bench.write("new.flow", &new);
        let cost = bench.cost_with(status, "penrose diff old.flow new.flow --input '1 2'");
        let runs = ["old", "new"].map(|side| {
            bench.cost(&format!("penrose run {side}.flow --layout page --input '1 2'"))
        });
        let ratio = cost.seconds / (runs[0].seconds + runs[1].seconds);
        println!("| {name} | {:.2} s | {:.0} MB | {ratio:.1}× |", cost.seconds, cost.megabytes);
    }
}
