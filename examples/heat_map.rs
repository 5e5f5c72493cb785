//! Colours each tile by how often a run came to it, and saves that one run in several formats:
//! `cargo run --example heat_map -- examples/fizzbuzz.flow heat.png heat.svg`.

use std::collections::HashMap;
use std::io::{empty, sink};
use std::process::ExitCode;

use penrose::{Error, Format, Options, Picture, Program, Tile};

/// A program that never halts is stopped here.
const MOST_STEPS: u64 = 10_000_000;

/// From pale yellow at 0, through orange, to red at 1.
fn heat(share: f64) -> [u8; 4] {
    let between = |cold: f64, hot: f64| (cold + (hot - cold) * share) as u8;
    [between(255.0, 235.0), between(250.0, 70.0), between(200.0, 30.0), 255]
}

/// Each tile that the run came to, in the order of first visits, with the number of visits.
fn visits(program: &Program, options: &Options) -> Result<Vec<(Tile, u64)>, Error> {
    let mut visits = Vec::new();
    let mut indices = HashMap::new();
    for step in program.steps(options, &mut empty(), &mut sink())? {
        let index = *indices.entry(step.tile).or_insert_with(|| {
            visits.push((step.tile, 0));
            visits.len() - 1
        });
        visits[index].1 += 1;
    }
    Ok(visits)
}

/// The logic view of the program at `path`, with the heat map under its line and its glyphs.
pub fn heat_map(path: &str) -> Result<Picture, Error> {
    let mut options = Options::default();
    options.run.max_steps = Some(MOST_STEPS);
    options.set("view", "logic")?;
    options.set("no-caption", "")?;
    let program = Program::open(path, &options)?;

    let visits = visits(&program, &options)?;
    let most = visits.iter().map(|(_, count)| *count).max().unwrap_or(1);
    let overlay = &mut options.picture.overlay;
    for (tile, count) in visits {
        // Each fill is a little smaller than its tile, so that neighbours can be told apart.
        let [x, y] = tile.center();
        let inset = tile.corners().map(|[u, v]| [x + (u - x) * 0.94, y + (v - y) * 0.94]);
        overlay.fill(inset, heat(count as f64 / most as f64));
    }
    program.draw(Format::Png, &options)
}

fn save(program_path: &str, picture_paths: &[String]) -> Result<(), Error> {
    let mut picture = heat_map(program_path)?;
    picture_paths.iter().try_for_each(|path| picture.in_format(Format::of_path(path)?)?.save(path))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [program_path, picture_paths @ ..] = arguments.as_slice() else {
        eprintln!("usage: heat_map PROGRAM PICTURE…");
        return ExitCode::FAILURE;
    };
    match save(program_path, picture_paths) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
