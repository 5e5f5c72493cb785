//! Writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::system;
use crate::api::{Error, Picture};

/// The temporary files being written now.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes what [`write_file`] has in hand on any thread, and ends the process with `status`.
/// For a handler of interrupts.
pub fn discard_unfinished_files(status: i32) -> ! {
    without_unfinished_files(|| std::process::exit(status))
}

/// Removes the same files, and calls `end` while no thread can start another.
pub fn without_unfinished_files<T>(end: impl FnOnce() -> T) -> T {
    let paths = unfinished();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    end()
}

/// Replaces `path` with what `write` writes, once all of that has been written.
///
/// After an error, an existing file is as it was. A symbolic link is followed, and a device or a
/// pipe is written directly.
pub fn write_file(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let path = path.as_ref();
    let buffered = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out).and_then(|()| out.flush())
    };
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if let Some(folder) = folder.filter(|folder| matches!(folder.try_exists(), Ok(false))) {
        let cause = format!("the folder {} does not exist", folder.display());
        return Err(Error::writing(path, io::Error::new(io::ErrorKind::NotFound, cause)));
    }
    let result = match (destination(path), fs::metadata(path)) {
        (Err(error), _) => Err(error),
        (Ok(Destination::Open(file)), _) => buffered(&file),
        (_, Ok(existing)) if !existing.is_file() => {
            File::create(path).and_then(|file| buffered(&file))
        }
        (_, Ok(existing)) if existing.permissions().readonly() => {
            Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"))
        }
        (Ok(Destination::Named(target)), existing) => replace(&target, existing.ok(), buffered),
    };
    result.map_err(|error| Error::writing(path, error))
}

enum Destination {
    /// The end of any chain of links, which need not exist.
    Named(PathBuf),
    /// One of this process's own descriptors, as `/dev/stdout` is. Whoever opened it chose to
    /// append or not.
    Open(File),
}

fn destination(path: &Path) -> io::Result<Destination> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if let Some(file) = system::descriptor(&path) {
            return file.map(Destination::Open);
        }
        let Ok(target) = fs::read_link(&path) else { return Ok(Destination::Named(path)) };
        path = path.with_file_name("").join(target);
    }
    Err(io::Error::other("its links form a loop"))
}

fn replace(
    path: &Path,
    existing: Option<fs::Metadata>,
    write: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary = {
        let mut paths = unfinished();
        // Made by hand, so that it has the permissions of any new file and errors do not name it.
        let temporary = tempfile::Builder::new()
            .prefix(".penrose-")
            .make_in(folder, |path| system::create(path, existing.is_some()))?;
        paths.push(temporary.path().to_owned());
        temporary
    };
    let name = temporary.path().to_owned();
    let written = write(temporary.as_file())
        .and_then(|()| existing.map_or(Ok(()), |old| system::inherit(temporary.as_file(), &old)));
    let result = written.and_then(|()| Ok(temporary.persist(path).map(drop)?));
    unfinished().retain(|other| *other != name);
    result
}

impl Picture {
    /// Writes the picture to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_file(path, |out| self.write(out))
    }
}
