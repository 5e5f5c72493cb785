//! Making and removing what only the user may read. Nothing here replaces a file.

use std::fs::{self, DirBuilder};
use std::io::{self, Write};
use std::path::Path;

/// Makes the folder and any above it that are missing. One that was open to others is closed.
pub fn make_folder(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    // Being recursive, it does not mind that another editor was quicker.
    builder.recursive(true);
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    let missing: Vec<_> = path.ancestors().take_while(|folder| !folder.is_dir()).collect();
    for folder in missing.into_iter().rev() {
        builder.create(folder)?;
        // The umask may have taken rights from the user too.
        set_mode(folder, |_| 0o700)?;
    }
    // A link may lead to a folder that has other uses.
    if path.is_symlink() { Ok(()) } else { set_mode(path, |mode| mode & 0o700) }
}

/// The file appears whole or not at all, and is on the disk by then. Until then it is at `interim`.
pub fn make_file(path: &Path, interim: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = tempfile::Builder::new()
        .prefix(interim.file_name().unwrap_or_default())
        .rand_bytes(0)
        .tempfile_in(interim.with_file_name(""))?;
    set_mode(file.path(), |_| 0o600)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist_noclobber(path)?;
    Ok(())
}

pub fn remove_file(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        result => result,
    }
}

#[cfg(unix)]
fn set_mode(path: &Path, change: impl FnOnce(u32) -> u32) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let mode = path.metadata()?.permissions().mode();
    fs::set_permissions(path, fs::Permissions::from_mode(change(mode)))
}

/// Here a new file takes its access rights from the user's folder.
#[cfg(not(unix))]
fn set_mode(_: &Path, _: impl FnOnce(u32) -> u32) -> io::Result<()> {
    Ok(())
}
