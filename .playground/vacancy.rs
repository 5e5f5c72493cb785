//! Making sure that the playground replaces nobody's files, such as a site's own `index.html`.

use std::fs;
use std::path::{Path, PathBuf};

/// Each file of a playground, with something that it has held in every release.
const FILES: [(&str, &str); 4] = [
    ("index.html", "<title>penrose</title>"),
    ("worker.js", "// Runs the engine for the playground's page."),
    ("engine.js", "engine_bg"),
    ("engine_bg.wasm", "penrose"),
];

/// A file in `folder` that has one of the playground's names, and is not from an earlier one.
pub fn file_in_the_way(folder: &Path) -> Option<PathBuf> {
    let is_ours = |path: &Path, mark: &str| {
        let has_mark =
            |bytes: Vec<u8>| bytes.windows(mark.len()).any(|part| part == mark.as_bytes());
        path.is_file() && fs::read(path).is_ok_and(has_mark)
    };
    let places = FILES.map(|(name, mark)| (folder.join(name), mark));
    let taken = places.into_iter().find(|(path, mark)| path.exists() && !is_ours(path, mark));
    taken.map(|(path, _)| path)
}

#[cfg(test)]
mod tests {
    use penrose::editor;

    use super::*;

    #[test]
    fn only_an_earlier_playground_is_replaced() {
        let folder = std::env::temp_dir().join(format!("playground-{}", std::process::id()));
        fs::create_dir(&folder).unwrap();
        assert_eq!(file_in_the_way(&folder), None);

        fs::write(folder.join("index.html"), editor::page(editor::Host::Playground)).unwrap();
        fs::write(folder.join("worker.js"), editor::WORKER).unwrap();
        fs::write(folder.join("notes.txt"), "mine").unwrap();
        assert_eq!(file_in_the_way(&folder), None);

        for (name, _) in FILES {
            fs::write(folder.join(name), "mine").unwrap();
            assert_eq!(file_in_the_way(&folder), Some(folder.join(name)));
            fs::remove_file(folder.join(name)).unwrap();
        }
        fs::remove_dir_all(folder).unwrap();
    }
}
