//! Reading sources, and writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Error, Options};
use crate::source::words::bytes;
use crate::source::{Encoding, Problem, Source};

impl Source {
    /// Reads a file in UTF-8, UTF-16 or UTF-32, with any line ends.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::decode(&path.display().to_string(), &read_file(path, options)?)
    }

    /// Reads the same from a stream.
    pub fn read(name: &str, reader: impl Read, options: &Options) -> Result<Self, Error> {
        Self::decode(name, &read_all(Path::new(name), reader, 0, options)?)
    }

    fn decode(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self::new(name, &Encoding::detect(bytes).decode(name, bytes).map_err(Error::Invalid)?))
    }
}

/// A file's bytes, if they are within the source size limit.
pub(crate) fn read_file(path: &Path, options: &Options) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(|error| Error::reading(path, error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_all(path, file, size, options)
}

fn read_all(
    path: &Path,
    reader: impl Read,
    known_size: u64,
    options: &Options,
) -> Result<Vec<u8>, Error> {
    let (limit, mut content) = (options.max_source_size.min(Source::LARGEST), Vec::new());
    if known_size <= limit {
        content.reserve(known_size as usize);
        reader
            .take(limit + 1)
            .read_to_end(&mut content)
            .map_err(|error| Error::reading(path, error))?;
    }
    if known_size.max(content.len() as u64) > limit {
        let message =
            format!("{} passes the source size limit of {}", path.display(), bytes(limit));
        return Err(Problem::limit(message)
            .help("raise it with --max-source-size, up to 2 GiB")
            .into());
    }
    Ok(content)
}

/// The file `path`, or the files below it in a fixed order, leaving out hidden folders and those
/// that build tools fill.
pub(crate) fn files_below(path: &Path) -> Result<Vec<PathBuf>, Error> {
    let is_wanted = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_generated = name == "node_modules" || entry.path().join("CACHEDIR.TAG").exists();
        entry.depth() == 0 || !(name.starts_with('.') || is_generated)
    };
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_wanted)
    {
        let entry = entry.map_err(|error| {
            let place = error.path().unwrap_or(path).to_owned();
            Error::reading(
                &place,
                error.into_io_error().unwrap_or_else(|| io::Error::other("its links form a loop")),
            )
        })?;
        files.extend(entry.path().is_file().then(|| entry.into_path()));
    }
    Ok(files)
}

/// The temporary files being written now.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes what [`write_file`] has in hand on any thread, and ends the process with `status`.
/// For a handler of interrupts.
pub fn discard_unfinished_files(status: i32) -> ! {
    // The lock is held to the end, so that no thread starts another file.
    let paths = unfinished();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    std::process::exit(status)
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
    let result = match fs::metadata(path) {
        Ok(existing) if !existing.is_file() => File::create(path).and_then(|file| buffered(&file)),
        Ok(existing) if existing.permissions().readonly() => {
            Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"))
        }
        Ok(existing) => fs::canonicalize(path)
            .and_then(|target| replace(&target, Some(existing.permissions()), buffered)),
        Err(_) => replace(path, None, buffered),
    };
    result.map_err(|error| Error::writing(path, error))
}

fn replace(
    path: &Path,
    permissions: Option<fs::Permissions>,
    write: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary = {
        let mut paths = unfinished();
        // Made by hand, so that it has the permissions of any new file and errors do not name it.
        let temporary = tempfile::Builder::new()
            .prefix(".penrose-")
            .make_in(folder, |path| File::create_new(path))?;
        paths.push(temporary.path().to_owned());
        temporary
    };
    let name = temporary.path().to_owned();
    let written = write(temporary.as_file()).and_then(|()| {
        permissions.map_or(Ok(()), |kept| temporary.as_file().set_permissions(kept))
    });
    let result = written.and_then(|()| Ok(temporary.persist(path).map(drop)?));
    unfinished().retain(|other| *other != name);
    result
}
