//! The one place where files are replaced or removed. They are written whole or not at all.
//!
//! The bytes go to a temporary file in the same folder, which is then renamed over the old one: within
//! one file system a rename is atomic. The caller's [`Claim`] is checked before the writing and again
//! before the rename. Each temporary file is listed while it exists, so an interrupt can remove it.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::claim::Claim;
use super::system;
use crate::api::{Error, Picture};

/// The temporary files being written now, and each scratch folder followed by its files.
pub(super) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes what [`write_file`] has in hand on any thread and the language server's pictures, and ends
/// the process with `status`. For a handler of interrupts.
pub fn discard_unfinished_files(status: i32) -> ! {
    without_unfinished_files(|| std::process::exit(status))
}

/// Removes the same files, and calls `end` while no thread can start another.
pub fn without_unfinished_files<T>(end: impl FnOnce() -> T) -> T {
    let paths = unfinished();
    for path in paths.iter().rev() {
        let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
    }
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
    write_claimed(path.as_ref(), Claim::Named, write)
}

/// Like [`write_file`], but what is at `path` is replaced only if `claim` allows it.
pub(crate) fn write_claimed(
    path: &Path,
    claim: Claim,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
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
        (Ok(Destination::Named(_)), Ok(old)) if old.is_file() && old.permissions().readonly() => {
            Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"))
        }
        _ if !claim.allows_replacing(path) => Err(claim.refusal()),
        (Ok(Destination::Open(file)), _) => buffered(&file),
        // A rename would replace the device or the pipe itself.
        (_, Ok(existing)) if !existing.is_file() => {
            File::create(path).and_then(|file| buffered(&file))
        }
        (Ok(Destination::Named(target)), existing) => {
            replace(&target, claim, existing.ok(), buffered)
        }
    };
    result.map_err(|error| Error::writing(path, error))
}

/// Removes a file for which `claim` holds. We make no links, so none is ours to remove.
#[cfg(feature = "regress")]
pub(crate) fn remove_claimed(path: &Path, claim: Claim) -> Result<(), Error> {
    let result = match !path.is_symlink() && claim.holds_for(path) {
        true => fs::remove_file(path),
        false => Err(claim.refusal()),
    };
    result.map_err(|source| Error::Io {
        context: format!("cannot remove {}", path.display()),
        source,
    })
}

/// The system's temporary folder. An empty `TMPDIR` means that none is set, and not the working folder.
#[cfg(any(feature = "lsp", feature = "regress"))]
pub(crate) fn temporary_folder() -> PathBuf {
    let named = std::env::temp_dir();
    if named.as_os_str().is_empty() { "/tmp".into() } else { named }
}

/// Writes a file with a new name in the system's temporary folder, and keeps it.
#[cfg(feature = "regress")]
pub(crate) fn write_temporary(
    prefix: &str,
    suffix: &str,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<PathBuf> {
    let mut file =
        tempfile::Builder::new().prefix(prefix).suffix(suffix).tempfile_in(temporary_folder())?;
    write(&mut file)?;
    Ok(file.keep()?.1)
}

enum Destination {
    /// The end of any chain of links, which need not exist.
    Named(PathBuf),
    /// One of this process's own descriptors, as `/dev/stdout` is. Whoever opened it chose to
    /// append or not.
    Open(File),
}

fn destination(path: &Path) -> io::Result<Destination> {
    // As many as Linux follows.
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
    claim: Claim,
    existing: Option<fs::Metadata>,
    write: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary = {
        // Locked from before the file is made, so that an interrupt never finds it unlisted.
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
    // Drawing can take long enough for someone to put a file there.
    let result = written.and_then(|()| match claim.allows_replacing(path) {
        true => Ok(temporary.persist(path).map(drop)?),
        false => Err(claim.refusal()),
    });
    unfinished().retain(|other| *other != name);
    result
}

impl Picture {
    /// Writes the picture to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_file(path, |out| self.write(out))
    }

    /// Like [`save`](Self::save), for a path that the user did not choose. A file that is there is
    /// replaced only if this library drew it; otherwise the error's kind is `AlreadyExists`.
    pub fn save_over_own(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_claimed(path.as_ref(), Claim::Picture, |out| self.write(out))
    }
}

#[cfg(all(test, feature = "regress"))]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changed_since_it_was_examined_stays() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("page.md");
        let claim = Claim::Examined(b"as read");
        fs::write(&path, "as read").unwrap();
        let saved_meanwhile = write_claimed(&path, claim, |_| fs::write(&path, "edited"));
        assert!(saved_meanwhile.unwrap_err().to_string().contains("changed meanwhile"));
        assert!(remove_claimed(&path, claim).is_err());
        assert_eq!(fs::read(&path).unwrap(), b"edited");
    }
}

/// A folder that is removed, with all in it, when this is dropped.
#[cfg(any(feature = "lsp", feature = "regress"))]
pub(crate) type PrivateFolder = tempfile::TempDir;

#[cfg(any(feature = "lsp", feature = "regress"))]
pub(crate) fn private_folder() -> Result<PrivateFolder, Error> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder
        .prefix("penrose-")
        .tempdir_in(temporary_folder())
        .map_err(|error| Error::writing(&temporary_folder(), error))
}
