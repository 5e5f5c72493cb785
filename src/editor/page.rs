//! The editor's page: the player's, with a desk beside the picture.

use crate::export::html::PlayerPage;
use crate::export::html::bundle::{Module, module};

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

/// The modules that the editor adds to the player's, each after those that it imports.
const SCRIPTS: &[Module] = &[
    module!("web/engine.js"),
    module!("web/commands.js"),
    module!("web/text.js"),
    module!("web/patch.js"),
    module!("web/edits.js"),
    module!("web/shortening.js"),
    module!("web/remarks.js"),
    module!("web/source.js"),
    module!("web/history.js"),
    module!("web/messages.js"),
    module!("web/palette.js"),
    module!("web/panes.js"),
    module!("web/editing.js"),
    module!("web/examples.js"),
    module!("web/way-back.js"),
    module!("web/batches.js"),
    module!("web/picture.js"),
    module!("web/tiling.js"),
    module!("web/journey.js"),
    module!("web/bookmark.js"),
    module!("web/strides.js"),
    module!("web/values.js"),
    module!("web/debugger.js"),
    module!("web/breakpoints.js"),
    module!("web/linked.js"),
    module!("web/sight.js"),
    module!("web/runs.js"),
    module!("web/typist.js"),
    module!("web/files.js"),
    module!("web/keeper.js"),
    module!("web/unsaved.js"),
    module!("web/editor.js"),
    module!("web/controls.js"),
    module!("web/start.js"),
];

/// The whole page, which loads nothing from any other place.
pub fn page(host: Host) -> Vec<u8> {
    let (entry, policy) = match host {
        Host::Local => (module!("web/local.js"), "; connect-src 'self'; img-src data:"),
        Host::Playground => (
            module!("web/playground.js"),
            " 'wasm-unsafe-eval' 'self'; connect-src 'self'; img-src data:",
        ),
    };
    let (_, markup) =
        include_str!("web/desk.html").split_once("<!-- tools -->").unwrap_or_default();
    let (tools, desk) = markup.split_once("<!-- desk -->").unwrap_or_default();
    let scripts = &[SCRIPTS, &[entry]].concat();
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Writing a page also checks that its modules can be joined.
    #[test]
    fn each_host_gets_one_script_without_imports() {
        for host in [Host::Local, Host::Playground] {
            let page = String::from_utf8(page(host)).unwrap();
            assert_eq!(page.matches("</script>").count(), 1);
            assert!(page.contains("\nclass Editor") && !page.contains("\nimport "));
        }
    }
}
