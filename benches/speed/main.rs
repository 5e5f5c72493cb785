//! Whole-process measurements of the release build, as Markdown tables.
//! `docs/performance.md` gives the method, and the figures that users decide by.
//!
//! `cargo bench` prints them all; `cargo bench -- NAME` prints one.

mod budgets;
mod comparing;
mod earlier;
mod edits;
mod limits;
mod lsp;
mod measure;
mod page;
mod peers;
mod programs;
mod scale;
mod shapes;
mod steps;
mod values;
mod views;

use measure::Bench;

type Table = fn(&Bench);

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let tables: [(&str, Table); 13] = [
        ("steps", steps::table),
        ("peers", peers::table),
        ("earlier", earlier::table),
        ("budgets", budgets::table),
        ("views", views::table),
        ("values", values::table),
        ("page", page::table),
        ("shapes", shapes::table),
        ("comparing", comparing::table),
        ("edits", edits::table),
        ("lsp", lsp::table),
        ("scale", scale::table),
        ("limits", limits::table),
    ];
    let bench = Bench::new();
    for (name, table) in tables {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            table(&bench);
        }
    }
}
