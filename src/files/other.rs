//! Systems where a new file takes its access rights from its folder.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub fn descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}

pub fn create(path: &Path, _: bool) -> io::Result<File> {
    File::create_new(path)
}

pub fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    file.set_permissions(old.permissions())
}
