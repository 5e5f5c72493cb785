//! Doing something again whenever files are saved.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use notify::{Event, RecursiveMode, Watcher};
use penrose::Error;

/// An editor's save is a burst of events. This much quiet means that it is over.
const SETTLE: Duration = Duration::from_millis(60);

/// Calls `action` now and after each save, until the process is ended.
pub fn watch<'a>(
    files: impl Iterator<Item = &'a PathBuf>,
    mut action: impl FnMut(),
) -> Result<(), Error> {
    let mut paths = Vec::new();
    for file in files {
        paths.push(in_real_folder(file).map_err(|error| Error::reading(file, error))?);
        // An editor may save through a symbolic link, or replace it.
        paths.extend(file.canonicalize());
    }
    let failed = |error| Error::Io {
        context: "cannot watch for changes".into(),
        source: io::Error::other(error),
    };
    let (sender, saves) = mpsc::channel();
    let wanted = paths.clone();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        let is_save = |event: Event| {
            event.need_rescan()
                || (!event.kind.is_access() && event.paths.iter().any(|path| wanted.contains(path)))
        };
        if event.is_ok_and(is_save) {
            let _ = sender.send(());
        }
    })
    .map_err(failed)?;
    // Saving by renaming makes a new file, so it is the folder that is watched.
    for folder in paths.iter().filter_map(|path| path.parent()) {
        watcher.watch(folder, RecursiveMode::NonRecursive).map_err(failed)?;
    }
    action();
    while saves.recv().is_ok() {
        while saves.recv_timeout(SETTLE).is_ok() {}
        action();
    }
    Ok(())
}

fn in_real_folder(file: &Path) -> io::Result<PathBuf> {
    let file = std::path::absolute(file)?;
    Ok(file.parent().unwrap_or(&file).canonicalize()?.join(file.file_name().unwrap_or_default()))
}
