//! Draws a program in the dark theme: `cargo run --example draw -- examples/primes.flow out.png`.

use std::process::ExitCode;

use penrose::{Error, Format, Options, Program};

fn draw(program_path: &str, picture_path: &str) -> Result<(), Error> {
    let mut options = Options::default();
    // A setting has the name of its flag.
    options.set("theme", "dark")?;

    // The extensions name the language and the format.
    let program = Program::open(program_path, &options)?;
    let picture = program.draw(Format::of_path(picture_path)?, &options)?;
    picture.save(picture_path)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [program_path, picture_path] = arguments.as_slice() else {
        eprintln!("usage: draw PROGRAM PICTURE");
        return ExitCode::FAILURE;
    };
    match draw(program_path, picture_path) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // It prints with its place in the source.
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
