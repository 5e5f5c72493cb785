//! Finds out what still uses a file. A figure, or a picture that was rendered for a page, has the same bytes
//! as a reference, so only a mention on the page can tell them apart.
//!
//! No list of the kinds of page, or of the ways to write a link, would be complete. So every text file is
//! searched for the bare file name, and even a chance mention keeps the file.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor};
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use pulldown_cmark::{Event, Parser};

use crate::files::{Claim, Walk, repository_of, start_of, written_by_people};
use crate::source::Encoding;

/// Without a repository, the search covers the files beside the suite and those one folder further down.
const DEPTH_BESIDE: usize = 2;

/// The lines in which a saved log or JUnit file lists leftovers, each given by its start and another part.
/// They are ignored, because otherwise one run's log would hide its leftovers from the next run.
const OWN_LINES: [(&str, &str); 4] = [
    ("leftover ", " belongs to no program"),
    ("left alone ", ": "),
    ("FAILED ", "."),
    ("<testcase ", r#"classname="penrose""#),
];

/// A file to search for. The names are in lower case.
struct Wanted<'a> {
    path: &'a Path,
    real_path: PathBuf,
    folder: String,
    name: String,
    stem: String,
}

/// For each of `files` that is in use, a phrase that says what uses it. `walk` must be the walk of `suite`.
pub fn uses_of<'a>(
    files: impl Iterator<Item = &'a Path>,
    suite: &Path,
    walk: &Walk,
) -> BTreeMap<&'a Path, String> {
    let mut wanted: Vec<_> = files.filter_map(Wanted::new).collect();
    let mut uses = BTreeMap::new();
    let real_suite = suite.canonicalize().unwrap_or_else(|_| suite.to_owned());
    let is_in_suite = |path: &Path| path.starts_with(&real_suite);
    let around = match repository_of(&real_suite) {
        Some(repository) => written_by_people(repository, usize::MAX),
        None => written_by_people(real_suite.parent().unwrap_or(&real_suite), DEPTH_BESIDE),
    };
    // With `--all`, the suite's walk includes files that `written_by_people` skips, so add them.
    let walked =
        walk.names().filter_map(|path| Some(real_suite.join(path.strip_prefix(suite).ok()?)));
    let mut own: Vec<_> = written_by_people(&real_suite, usize::MAX).chain(walked).collect();
    own.sort();
    own.dedup();
    for user in own.into_iter().chain(around.filter(|path| !is_in_suite(path))) {
        if wanted.is_empty() {
            break;
        }
        let real_user = user.canonicalize().unwrap_or_default();
        if user.is_symlink() {
            let targets = wanted.extract_if(.., |file| file.real_path == real_user);
            uses.extend(targets.map(|file| (file.path, "a link leads to it".to_owned())));
        }
        let is_near = is_in_suite(&user);
        for line in lines_of(&user).into_iter().flatten().flat_map(|line| readings(&line)) {
            let named = wanted
                .extract_if(.., |file| file.real_path != real_user && file.is_in(&line, is_near));
            uses.extend(named.map(|file| (file.path, format!("{} names it", user.display()))));
        }
    }
    uses
}

impl<'a> Wanted<'a> {
    fn new(path: &'a Path) -> Option<Self> {
        let real_path = path.canonicalize().ok()?;
        let [folder, name, stem] =
            [real_path.parent()?.file_name(), path.file_name(), path.file_stem()]
                .map(|name| name.unwrap_or_default().to_string_lossy().to_lowercase());
        Some(Self { path, real_path, folder, name, stem })
    }

    /// Whether `line` names this file. `gold.png` does not name `old.png`. `other/old.png` names
    /// `suite/old.png` only if `is_near` is set, which means that the line is in a file of the suite.
    fn is_in(&self, line: &str, is_near: bool) -> bool {
        let is_in_a_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        let has_another_folder = |before: &str| {
            before.strip_suffix('/').is_some_and(|folder| {
                let is_variable = folder.trim_end_matches(is_in_a_name).ends_with('$');
                folder.ends_with(is_in_a_name) && !folder.ends_with(&self.folder) && !is_variable
            })
        };
        line.contains(&self.stem)
            && line.char_indices().any(|(at, _)| {
                let (before, rest) = line.split_at(at);
                let Some(after) = rest.strip_prefix(&self.stem) else { return false };
                // LaTeX and Sphinx let a page leave the extension out.
                let is_shortened = after.starts_with(".*")
                    || (after.starts_with('}') && before.contains("includegraphics"));
                (rest.starts_with(&self.name) || is_shortened)
                    && !before.ends_with(is_in_a_name)
                    && (is_near || !has_another_folder(before))
            })
    }
}

/// The lines of a text file of any size, except those in which we list leftovers ourselves.
fn lines_of(path: &Path) -> Option<impl Iterator<Item = String> + use<>> {
    let start = start_of(path);
    let text: Box<dyn BufRead> = match Encoding::detect(&start) {
        _ if start.is_empty() || Claim::Report.holds_for(path) => return None,
        Encoding::Utf8 if start.contains(&0) => return None,
        Encoding::Utf8 => Box::new(BufReader::new(File::open(path).ok()?)),
        wide => Box::new(Cursor::new(wide.decode("", &std::fs::read(path).ok()?).ok()?)),
    };
    // In a legacy code page, a name in ASCII can still be found.
    let lines = text.split(b'\n').map_while(Result::ok);
    Some(lines.map(|line| String::from_utf8_lossy(&line).into_owned()).filter(|line| {
        let line = line.trim_start();
        !OWN_LINES.iter().any(|(start, part)| line.starts_with(start) && line.contains(part))
    }))
}

/// The ways to read a line, in lower case: as it is written, and with its escapes decoded. A backslash is
/// read both as a separator of folders and as an escape for the next character.
fn readings(line: &str) -> Vec<String> {
    let mut readings = vec![line.to_lowercase()];
    if line.contains(['&', '%', '\\']) {
        let decoded =
            percent_decode_str(&without_entities(line)).decode_utf8_lossy().to_lowercase();
        readings.extend(["/", ""].map(|backslash| decoded.replace('\\', backslash)));
    }
    readings
}

fn without_entities(text: &str) -> String {
    let mut parts = text.split('&');
    let mut decoded = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (meaning, rest) = entity(part).unwrap_or_else(|| ("&".to_owned(), part));
        decoded.extend([&meaning, rest]);
    }
    decoded
}

/// What the HTML entity after an `&` stands for, and the text that follows it.
fn entity(text: &str) -> Option<(String, &str)> {
    let Some(number) = text.strip_prefix('#') else {
        let (name, rest) = text.split_once(';')?;
        name.bytes().all(|byte| byte.is_ascii_alphanumeric()).then_some(())?;
        // The Markdown parser has HTML's table of names. Its first event opens the paragraph.
        return match Parser::new(&format!("&{name};")).nth(1)? {
            Event::Text(meaning) if meaning.chars().count() <= 2 => {
                Some((meaning.to_string(), rest))
            }
            _ => None,
        };
    };
    let (radix, digits) = number.strip_prefix(['x', 'X']).map_or((10, number), |hex| (16, hex));
    let rest = digits.trim_start_matches(|digit: char| digit.is_digit(radix));
    let code = u32::from_str_radix(&digits[..digits.len() - rest.len()], radix).ok()?;
    // Browsers accept a numeric entity without its semicolon.
    Some((char::from_u32(code)?.into(), rest.strip_prefix(';').unwrap_or(rest)))
}
