//! The editor's page: the player's, with a desk beside the picture.

use crate::export::html::PlayerPage;

/// What answers the page's requests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Host {
    /// A server, at `ask`, `file` and `save` beside the page. Without `drafts` there too, the page
    /// warns that unsaved text is not kept.
    Local,
    /// WebAssembly, as `engine.js` and `engine_bg.wasm` beside the page, with [`WORKER`] as `worker.js`.
    Playground,
}

/// The script that runs the engine in the playground.
pub const WORKER: &str = include_str!("web/worker.js");

const SCRIPTS: [&str; 9] = [
    include_str!("web/engine.js"),
    include_str!("web/source.js"),
    include_str!("web/history.js"),
    include_str!("web/linked.js"),
    include_str!("web/typist.js"),
    include_str!("web/files.js"),
    include_str!("web/keeper.js"),
    include_str!("web/unsaved.js"),
    include_str!("web/editor.js"),
];

/// The whole page, which loads nothing from any other place.
pub fn page(host: Host) -> Vec<u8> {
    let (entry, policy) = match host {
        Host::Local => (include_str!("web/local.js"), "; connect-src 'self'"),
        Host::Playground => {
            (include_str!("web/playground.js"), " 'wasm-unsafe-eval' 'self'; connect-src 'self'")
        }
    };
    let (_, markup) =
        include_str!("web/desk.html").split_once("<!-- tools -->").unwrap_or_default();
    let (tools, desk) = markup.split_once("<!-- desk -->").unwrap_or_default();
    let scripts = &[&SCRIPTS[..], &[entry]].concat();
    let style = include_str!("web/editor.css");
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    let _ = PlayerPage {
        title: "penrose",
        policy,
        style,
        scripts,
        tools,
        desk,
        ..PlayerPage::default()
    }
    .write(&mut bytes);
    bytes
}
