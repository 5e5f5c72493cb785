//! Keeping a picture where a document can link to it.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::api::{Error, Format};
use crate::files::{Claim, temporary_folder, write_claimed};

/// An empty or a relative path is ignored, as the XDG Base Directory Specification asks.
pub fn cache_folder() -> PathBuf {
    let from = |(variable, below)| Some(PathBuf::from(std::env::var_os(variable)?).join(below));
    [("XDG_CACHE_HOME", "penrose"), ("HOME", ".cache/penrose"), ("LOCALAPPDATA", "penrose")]
        .into_iter()
        .filter_map(from)
        .find(|folder| folder.has_root())
        .unwrap_or_else(|| temporary_folder().join("penrose"))
}

/// Saves a picture under a name made from its content, and gives its address.
pub fn save(picture: &[u8], format: Format, folder: &Path) -> Result<String, Error> {
    let mut hasher = DefaultHasher::new();
    hasher.write(picture);
    let path = folder.join(format!("{:016x}.{}", hasher.finish(), format.extension()));
    std::fs::create_dir_all(folder).map_err(|error| Error::writing(folder, error))?;
    write_claimed(&path, Claim::Picture, |out| out.write_all(picture))?;
    // An address is a URL, which pandoc turns back into a path for the formats that want one.
    let encoded = |character| match character {
        '\\' => "/".to_owned(),
        ' ' | '%' | '#' | '?' | '(' | ')' => format!("%{:02X}", u32::from(character)),
        _ => String::from(character),
    };
    Ok(path.display().to_string().chars().map(encoded).collect())
}

pub fn data_uri(picture: &[u8], format: Format) -> String {
    format!("data:{};base64,{}", format.exporter().media_type, STANDARD.encode(picture))
}
