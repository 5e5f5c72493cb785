//! The library as a WebAssembly module.

use wasm_bindgen::prelude::*;

/// Answers one request of the editor's page.
#[wasm_bindgen]
pub fn answer(request: &str) -> String {
    penrose::editor::answer(request)
}
