//! `penrose git`: what git calls to show a change.
//!
//! Git gives up on a whole diff or log when one of these fails, so what is wrong with a file is
//! part of their output.

mod arguments;
mod place;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use penrose::{Error, Language, Options, Program, Raster, Source, Topic};

use super::flags::{Flags, Parsing, Topics};
use super::lone_picture::{Change, is_nothing};
use super::{Done, terminal};
pub use arguments::separate_names;

/// The modes that git gives to what is no file.
const LINK: &str = "120000";
const SUBMODULE: &str = "160000";

#[derive(Args)]
pub struct Git {
    #[command(subcommand)]
    driver: Driver,
}

#[derive(Subcommand)]
enum Driver {
    /// Say how a picture changed, as git's diff.NAME.command
    Diff(ExternalDiff),
    /// Print a program explained, or else as it is, as git's diff.NAME.textconv
    Text(TextConversion),
}

impl Git {
    pub fn execute(&self) -> Done {
        let output = match &self.driver {
            Driver::Diff(diff) => diff.output()?.into_bytes(),
            Driver::Text(conversion) => conversion.output()?,
        };
        terminal::conclude(0, |out| out.write_all(&output))
    }
}

#[derive(Args)]
struct ExternalDiff {
    #[command(flatten)]
    flags: Flags<Self>,
    /// What git passes: PATH OLD-FILE OLD-ID OLD-MODE NEW-FILE NEW-ID NEW-MODE [NEW-PATH HEADER]
    #[arg(required = true, allow_hyphen_values = true, trailing_var_arg = true)]
    arguments: Vec<OsString>,
}

impl Topics for ExternalDiff {
    const TOPICS: &[Topic] = &[Topic::Comparing, Topic::MemoryLimit, Topic::RasterLimit];
}

/// One side of a change.
struct Version<'a> {
    /// Its name in the diff.
    path: &'a Path,
    /// Where git has put its content.
    file: &'a Path,
    id: &'a OsStr,
    mode: &'a OsStr,
}

impl ExternalDiff {
    fn output(&self) -> Result<String, Error> {
        let options = self.flags.options()?;
        match &self.arguments[..] {
            [path] => Ok(format!("{}: unmerged\n", Path::new(path).display())),
            [path, old_file, old_id, old_mode, new_file, new_id, new_mode, renaming @ ..] => {
                let new_path = renaming.first().unwrap_or(path);
                let old = Version {
                    path: path.as_ref(),
                    file: old_file.as_ref(),
                    id: old_id,
                    mode: old_mode,
                };
                let new = Version {
                    path: new_path.as_ref(),
                    file: new_file.as_ref(),
                    id: new_id,
                    mode: new_mode,
                };
                let verdict = compare(&old, &new, &options)
                    .unwrap_or_else(|error| format!("cannot be compared\n{error}"));
                Ok(format!("{}: {verdict}\n", heading(&old, &new)))
            }
            _ => Err(Error::usage(
                "these are not the arguments that git passes",
                "to compare two pictures, use `penrose diff A B`",
            )),
        }
    }
}

fn heading(old: &Version, new: &Version) -> String {
    let mut heading = old.path.display().to_string();
    if new.path != old.path {
        heading += &format!(" => {}", new.path.display());
    }
    if old.exists() && new.exists() && old.mode != new.mode {
        heading += &format!(" (mode {} => {})", old.mode.display(), new.mode.display());
    }
    heading
}

fn compare(old: &Version, new: &Version, options: &Options) -> Result<String, Error> {
    match (old.exists(), new.exists()) {
        (false, _) => new.alone(Change::New, options),
        (_, false) => old.alone(Change::Removed, options),
        _ if old.is_file() && new.is_file() => {
            let difference =
                old.decode(options)?.try_compare(&new.decode(options)?, &options.tolerance)?;
            Ok(difference.to_string())
        }
        _ => Ok(format!("{} => {}", old.description(options)?, new.description(options)?)),
    }
}

/// Whether `bytes` may be an SVG with an `image` or an `feImage`. A packed SVG has to be taken on trust.
fn may_show_other_files(bytes: &[u8]) -> bool {
    let has = |word: &[u8]| bytes.windows(word.len()).any(|part| part.eq_ignore_ascii_case(word));
    bytes.starts_with(b"\x1f\x8b") || (has(b"<svg") && has(b"image"))
}

impl Version<'_> {
    fn exists(&self) -> bool {
        !is_nothing(self.file)
    }

    fn is_file(&self) -> bool {
        self.mode != LINK && self.mode != SUBMODULE
    }

    /// For a link, git gives its target as the content, and for a submodule a line with its commit.
    fn content(&self) -> Result<Vec<u8>, Error> {
        std::fs::read(self.file).map_err(|error| Error::reading(self.file, error))
    }

    fn description(&self, options: &Options) -> Result<String, Error> {
        if self.is_file() {
            let (width, height) = self.decode(options)?.size();
            return Ok(format!("picture, {width}×{height}"));
        }
        let content = self.content()?;
        let text = String::from_utf8_lossy(&content);
        Ok(match self.mode == LINK {
            true => format!("link to {text}"),
            false => {
                format!("submodule at {}", text.trim_start_matches("Subproject commit ").trim_end())
            }
        })
    }

    /// What there is to say if the other side does not exist.
    fn alone(&self, change: Change, options: &Options) -> Result<String, Error> {
        Ok(format!("{} {}", change.name(), self.description(options)?))
    }

    /// Reads it as if it lay at its path, so that messages name that and an SVG finds the files beside it.
    fn decode(&self, options: &Options) -> Result<Raster, Error> {
        let bytes = self.content()?;
        let path = match may_show_other_files(&bytes) {
            true => place::whole_path(self.path, self.file, self.id),
            false => self.path.to_owned(),
        };
        let raster = Raster::decode(&bytes, &path, options)?;
        raster.warnings.iter().for_each(|warning| terminal::report(warning));
        Ok(raster)
    }
}

#[derive(Args)]
struct TextConversion {
    /// The program
    #[arg(allow_hyphen_values = true)]
    file: PathBuf,
    #[command(flatten)]
    flags: Flags<Parsing>,
}

impl TextConversion {
    fn output(&self) -> Result<Vec<u8>, Error> {
        let options = self.flags.options()?;
        // An error's place would name git's temporary file, and differ from one run to the next.
        let reason = match self.explained(&options) {
            Ok(text) => return Ok(text.into_bytes()),
            Err(Error::Invalid(cause) | Error::Limit(cause)) => cause.message().to_owned(),
            Err(other) => return Err(other),
        };
        let text = std::fs::read(&self.file).map_err(|error| Error::reading(&self.file, error))?;
        Ok([format!("# Not explained: {reason}\n").into_bytes(), text].concat())
    }

    fn explained(&self, options: &Options) -> Result<String, Error> {
        let language = Language::of_path(&self.file).unwrap_or(Language::Penrose);
        Program::parse(Source::open(&self.file, options)?, language, options)?.explain()
    }
}
