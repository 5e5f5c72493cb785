//! The library as a WebAssembly module.

use penrose::{Error, Format, Language, Options, Program, Source};
use wasm_bindgen::prelude::*;

/// The SVG that `penrose render` draws of a file with this name and text.
#[wasm_bindgen]
pub fn draw(name: &str, text: &str) -> Result<Vec<u8>, String> {
    let options = Options::default();
    let draw = || -> Result<_, Error> {
        let program = Program::parse(Source::new(name, text), Language::of_path(name)?, &options)?;
        program.draw(Format::Svg, &options)?.to_bytes()
    };
    draw().map_err(|error| error.to_string())
}
