//! Descriptors, owners and modes.

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

/// The open file that `path` stands for, if it names a descriptor.
pub fn descriptor(path: &Path) -> Option<io::Result<File>> {
    let folder = path.parent()?.canonicalize().ok()?;
    if !folder.ends_with("fd") || !(folder.starts_with("/proc") || folder == Path::new("/dev/fd")) {
        return None;
    }
    let is_own = Path::new("/dev/fd").canonicalize().is_ok_and(|own| own == folder);
    // Opening the name again would lose the offset of a file that the shell has redirected to.
    Some(match path.file_name()?.to_str() {
        Some("1") if is_own => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        Some("2") if is_own => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => File::options().append(true).open(path),
    })
}

/// A file that is to replace another is private until it has that one's permissions.
pub fn create(path: &Path, is_private: bool) -> io::Result<File> {
    File::options()
        .write(true)
        .create_new(true)
        .mode(if is_private { 0o600 } else { 0o666 })
        .open(path)
}

pub fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    // Only root may give a file away, but anyone may keep a group that they are in.
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
    file.set_permissions(old.permissions())
}
