//! Builds the playground into a folder. Further arguments go to `cargo build`.

mod vacancy;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use penrose::editor;
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";

fn main() -> Result<()> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut arguments = env::args_os().skip(1);
    let folder = arguments.next().context("name the folder to write")?;
    if let Some(file) = vacancy::file_in_the_way(Path::new(&folder)) {
        bail!("{} is no part of a playground; move it, or name another folder", file.display());
    }
    let built = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--release", "--lib", "--target", TARGET, "--target-dir", "target"])
        .args(arguments)
        .current_dir(here)
        .status()?;
    ensure!(built.success(), "the build failed; it needs `rustup target add {TARGET}`");

    let module = here.join("target").join(TARGET).join("release/penrose_playground.wasm");
    Bindgen::new()
        .input_path(module)
        .web(true)?
        .out_name("engine")
        .remove_name_section(true)
        .generate(&folder)?;
    fs::write(Path::new(&folder).join("index.html"), editor::page(editor::Host::Playground))?;
    Ok(fs::write(Path::new(&folder).join("worker.js"), editor::WORKER)?)
}
