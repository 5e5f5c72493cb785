//! Comparing two folders of pictures, file by file.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::case::{Case, Evidence, Verdict};
use super::decode::read_picture;
use super::raster::Raster;
use super::suite::{SuiteReport, name_below, run_cases};
use crate::api::{Error, extension_of};
use crate::files::{Omission, Walk};
use crate::settings::Options;

const DECODED: [&str; 8] = ["png", "apng", "gif", "jpg", "jpeg", "webp", "svg", "svgz"];

/// Pictures that can only be compared byte by byte.
const UNDECODED: [&str; 10] =
    ["avif", "bmp", "eps", "heic", "ico", "jxl", "pdf", "qoi", "tif", "tiff"];

/// What [`compare_folders`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct FolderComparison {
    /// A case for each picture in either folder.
    pub report: SuiteReport,
    /// Pictures that only the second folder has.
    pub new: Vec<String>,
    /// Pictures that only the first has.
    pub missing: Vec<String>,
    /// Files that are not pictures, and were not compared.
    pub skipped: Vec<String>,
}

fn is_one_of(name: &str, extensions: &[&str]) -> bool {
    extensions.contains(&extension_of(Path::new(name)).to_ascii_lowercase().as_str())
}

fn is_picture(name: &str) -> bool {
    is_one_of(name, &DECODED) || is_one_of(name, &UNDECODED)
}

/// Compares the pictures below two folders by their paths, in parallel. Finding none is an error.
pub fn compare_folders(
    before: &Path,
    after: &Path,
    options: &Options,
) -> Result<FolderComparison, Error> {
    // Different names that are not Unicode can print the same, so the key includes the path.
    let mut files: BTreeMap<(String, PathBuf), [Option<PathBuf>; 2]> = BTreeMap::new();
    let mut left_out = Vec::new();
    for (side, folder) in [before, after].into_iter().enumerate() {
        let walk = Walk::below(folder, options.takes_all_files)?;
        left_out.extend(walk.left_out("a picture", |path| is_picture(&path.to_string_lossy())));
        for path in walk.files {
            let below = path.strip_prefix(folder).unwrap_or(&path).to_owned();
            let paths = files.entry((name_below(folder, &path), below)).or_default();
            paths[side] = Some(path);
        }
    }
    let (pictures, others): (Vec<_>, Vec<_>) = files
        .into_iter()
        .map(|((name, _), paths)| (name, paths))
        .partition(|(name, _)| is_picture(name));
    if pictures.is_empty() {
        let message = format!("there is no picture in {} or {}", before.display(), after.display());
        let help = format!("pictures end in .{}", DECODED.join(", ."));
        return Err(Error::usage(message, Omission::added_to(&help, &left_out)));
    }
    let without = |side: usize| {
        pictures
            .iter()
            .filter(|(_, paths)| paths[side].is_none())
            .map(|(name, _)| name.clone())
            .collect()
    };
    let cases = run_cases(&pictures, options, compare_files)?;
    let skipped = others.into_iter().map(|(name, _)| name).collect();
    Ok(FolderComparison {
        report: SuiteReport { left_out, ..SuiteReport::of(cases) },
        new: without(0),
        missing: without(1),
        skipped,
    })
}

fn compare_files(
    case: &mut Case,
    paths: &[Option<PathBuf>; 2],
    options: &Options,
) -> Result<(), Error> {
    let [before, after] = paths
        .each_ref()
        .map(|path| path.as_ref().map(|path| read_picture(path, options)).transpose());
    let before = before?;
    let after = after?;
    match (before.as_deref().zip(paths[0].as_deref()), after.as_deref().zip(paths[1].as_deref())) {
        (None, _) => case.fail("new: only the second folder has it"),
        (_, None) => case.fail("missing: only the first folder has it"),
        (Some(before), Some(after)) if is_one_of(&case.name, &DECODED) => {
            case.compare(&Raster::decode_both([before, after], options)?, "changed", options)?;
        }
        _ if before != after => {
            case.fail("changed: its bytes differ, and its format cannot be drawn here")
        }
        _ => {}
    }
    if case.verdict == Verdict::Failed && is_one_of(&case.name, &DECODED) {
        case.evidence = Evidence { before, after, ..std::mem::take(&mut case.evidence) };
    }
    Ok(())
}

impl FolderComparison {
    /// The line that `penrose diff --json` prints.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let is_in_both = |case: &&Case| {
            [&self.new, &self.missing].iter().all(|names| names.binary_search(&case.name).is_err())
        };
        let changed = self.report.with(Verdict::Failed).filter(is_in_both).map(|case| {
            let difference = case.difference.as_ref().map(|difference| difference.json());
            json!({"file": case.name, "message": case.messages.join("\n"), "difference": difference})
        });
        let left_out = self.report.left_out.iter().map(
            |omission| json!({"path": omission.path.to_string_lossy(), "reason": omission.reason}),
        );
        let summary = json!({
            "matches": self.report.passed(),
            "same": self.report.with(Verdict::Passed).count(),
            "changed": changed.collect::<Vec<_>>(),
            "new": self.new,
            "missing": self.missing,
            "skipped": self.skipped,
            "left_out": left_out.collect::<Vec<_>>(),
        });
        writeln!(out, "{summary}")
    }
}
