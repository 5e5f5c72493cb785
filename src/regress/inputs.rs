//! The inputs of a case: `NAME.in`, and those in the folder `NAME.cases`.

use std::path::{Path, PathBuf};

use super::decode::refuse_lfs_pointer;
use crate::api::{Error, extension_of};
use crate::files::{Walk, read_file};
use crate::lang::Language;
use crate::settings::Options;
use crate::source::Encoding;

/// The extension of the folder that holds a program's further inputs.
const CASES: &str = "cases";

/// One input of a case.
pub struct Feed {
    /// What messages call it.
    pub name: String,
    /// `None` if there is no file, so that the options give the input.
    pub text: Option<String>,
}

impl Feed {
    pub fn read(path: Option<PathBuf>, options: &Options) -> Result<Self, Error> {
        let Some(path) = path else {
            return Ok(Self { name: "the default input".into(), text: None });
        };
        let text = decode_text(&read_file(&path, options)?, &path)?;
        Ok(Self { name: path.display().to_string(), text: Some(text) })
    }
}

/// Each `X.in` in the program's folder of cases, with the path of its `X.out`, which may be missing.
pub fn further_inputs(program: &Path, options: &Options) -> Result<Vec<(PathBuf, PathBuf)>, Error> {
    let folder = program.with_extension(CASES);
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    // An input beside a program of its own name belongs to that program.
    let has_program =
        |path: &Path| Language::all().any(|it| beside(path, it.extension()).is_some());
    let mut inputs = Walk::below(&folder, options.takes_all_files)?.files;
    inputs.retain(|path| {
        path.parent() == Some(&folder)
            && extension_of(path).eq_ignore_ascii_case("in")
            && !has_program(path)
    });
    inputs.sort();
    let with_output = |input: PathBuf| {
        let output = beside(&input, "out").unwrap_or_else(|| input.with_extension("out"));
        (input, output)
    };
    Ok(inputs.into_iter().map(with_output).collect())
}

/// If `stem` is the path of one of the further inputs without its extension, the same of its program.
pub fn owner_of(stem: &Path) -> Option<PathBuf> {
    let folder = stem.parent().filter(|folder| extension_of(folder) == CASES)?;
    let mut input = stem.as_os_str().to_owned();
    input.push(".in");
    beside(Path::new(&input), "in").map(|_| folder.with_extension(""))
}

/// The file with the program's name and this extension, in lower or upper case.
pub fn beside(program: &Path, extension: &str) -> Option<PathBuf> {
    [extension, &extension.to_uppercase()]
        .map(|extension| program.with_extension(extension))
        .into_iter()
        .find(|path| path.is_file())
}

pub fn decode_text(bytes: &[u8], path: &Path) -> Result<String, Error> {
    refuse_lfs_pointer(bytes, path)?;
    let text = Encoding::detect(bytes)
        .decode(&path.display().to_string(), bytes)
        .map_err(Error::Invalid)?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}
