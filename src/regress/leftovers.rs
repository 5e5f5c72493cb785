//! Sorts the files that belong to no program into leftover references and everything else.
//!
//! `--prune` removes what is found here, so a file is kept if there is any doubt. A picture is a *leftover*
//! only if we provably drew it, no program has its name, it has the format of a reference, and no link or
//! text leads to it. Its *companions* are the `.in`, `.out` and `.options` files with the same name. We never
//! create those, so they are someone's work and are only removed with `--force`.
//!
//! So after `a.pen` is deleted, `a.png` is a leftover unless `README.md` shows it, and `a.in` stays.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::case::DIAGRAM;
use super::inputs::decode_text;
use super::mentions::uses_of;
use crate::api::{Error, Format, extension_of};
use crate::files::{Claim, Omission, Walk, is_our_picture, read_file, remove_claimed, start_of};
use crate::lang::Language;
use crate::settings::{Options, Words};

const COMPANIONS: [&str; 3] = ["in", "out", "options"];

const HAND_WRITTEN: &str = "penrose cannot write it again";

fn is_picture(path: &Path) -> bool {
    Format::of_references().iter().any(|format| format.extension() == kind_of(path))
}

/// A file of a program that is gone.
pub struct Leftover {
    pub path: PathBuf,
    /// If the file is only removed with `--force`, the reason why.
    pub doubt: Option<&'static str>,
    /// For a companion, its content at the time that it was examined.
    examined: Option<Vec<u8>>,
}

impl Leftover {
    pub fn is_picture(&self) -> bool {
        self.examined.is_none()
    }

    pub fn remove(&self) -> Result<(), Error> {
        remove_claimed(&self.path, self.examined.as_deref().map_or(Claim::Picture, Claim::Examined))
    }
}

/// The files of a suite that are named like the files of a case, but belong to no case.
#[derive(Default)]
pub struct Unowned {
    /// The files to remove, in order. A picture comes after its companions, because it is the evidence that
    /// they belonged to a case.
    pub leftovers: Vec<Leftover>,
    /// The files that are not removed even with `--force`.
    pub left_alone: Vec<Omission>,
}

/// The evidence that a file is still wanted, apart from the search for mentions of its name.
struct Surroundings<'a> {
    root: &'a Path,
    options: &'a Options,
    /// Every file that is named like a program, even if it is not a case, keyed by its `folded_stem`.
    namesakes: BTreeMap<String, &'a PathBuf>,
    is_forced: bool,
}

fn kind_of(path: &Path) -> String {
    extension_of(path).to_ascii_lowercase()
}

/// The path without its extension, in lower case. On some file systems `A.png` is the reference of `a.pen`,
/// and a suite may be moved between systems.
fn folded_stem(path: &Path) -> String {
    path.with_extension("").to_string_lossy().to_lowercase()
}

pub fn is_named_like_a_program(path: &Path) -> bool {
    Language::of_path(path).is_ok() || kind_of(path) == DIAGRAM
}

impl Unowned {
    /// `is_owned` says whether a path without its extension belongs to a case.
    pub fn in_suite(
        root: &Path,
        walk: &Walk,
        is_owned: impl Fn(&Path) -> bool,
        is_forced: bool,
        options: &Options,
    ) -> Self {
        let mut by_stem: BTreeMap<PathBuf, Vec<&PathBuf>> = BTreeMap::new();
        for path in &walk.files {
            let stem = path.with_extension("");
            if !is_owned(&stem)
                && (is_picture(path) || COMPANIONS.contains(&kind_of(path).as_str()))
            {
                by_stem.entry(stem).or_default().push(path);
            }
        }
        let namesakes = walk.names().filter(|path| is_named_like_a_program(path));
        let namesakes = namesakes.map(|path| (folded_stem(path), path)).collect();
        let surroundings = Surroundings { root, options, namesakes, is_forced };
        let mut unowned = Self::default();
        by_stem.values().for_each(|files| unowned.sort_out(files, &surroundings));
        unowned.keep_what_is_used(root, walk);
        unowned
    }

    /// Decides which of `files`, which share a stem, are leftovers. At most one of them was the reference.
    fn sort_out(&mut self, files: &[&PathBuf], surroundings: &Surroundings) {
        let (pictures, others): (Vec<&PathBuf>, Vec<&PathBuf>) =
            files.iter().partition(|path| is_picture(path));
        let format = surroundings.format_asked_by(&others);
        let mut reference = None;
        for picture in pictures {
            match surroundings.reference(picture, format.as_deref()) {
                Ok(_) if reference.is_some() => {
                    self.leave(picture, "its program had another reference")
                }
                Ok(leftover) => reference = Some(leftover),
                Err(reason) => self.leave(picture, reason),
            }
        }
        let companions: Vec<_> = others.iter().map(|path| surroundings.companion(path)).collect();
        // A `.in` file that nothing else ties to a case may be a `Makefile.in`.
        let shows_a_case = companions.iter().flatten().any(|file| kind_of(&file.path) != "in");
        let goes_with_its_picture = reference.is_some() && surroundings.is_forced;
        for (path, companion) in others.into_iter().zip(companions) {
            match companion {
                _ if kind_of(path) != "out" && !shows_a_case && reference.is_none() => {}
                Ok(leftover) if shows_a_case || goes_with_its_picture => {
                    self.leftovers.push(leftover)
                }
                Ok(_) => self.leave(path, HAND_WRITTEN),
                Err(reason) => self.leave(path, reason),
            }
        }
        self.leftovers.extend(reference);
    }

    /// Keeps every file that is still in use. A picture that is in use may never have been a reference, so
    /// the other files with its name are kept too.
    fn keep_what_is_used(&mut self, root: &Path, walk: &Walk) {
        if self.leftovers.is_empty() {
            return;
        }
        let paths: Vec<_> = self.leftovers.iter().map(|file| file.path.clone()).collect();
        let uses = uses_of(paths.iter().map(PathBuf::as_path), root, walk);
        let shown: BTreeMap<_, _> = (uses.keys().filter(|path| is_picture(path)))
            .map(|path| (path.with_extension(""), path))
            .collect();
        for leftover in std::mem::take(&mut self.leftovers) {
            let path = leftover.path.as_path();
            match (uses.get(path), shown.get(&path.with_extension(""))) {
                (Some(reason), _) => self.leave(path, reason),
                (_, Some(picture)) => {
                    self.leave(path, format!("it goes with {}", picture.display()))
                }
                _ => self.leftovers.push(leftover),
            }
        }
    }

    fn leave(&mut self, path: &Path, reason: impl Into<String>) {
        self.left_alone.push(Omission { path: path.to_owned(), reason: reason.into() });
    }
}

impl Surroundings<'_> {
    /// Returns `picture` as a leftover, or else the reason to keep it. `format` is the one that its options
    /// file asks for.
    fn reference(&self, picture: &Path, format: Option<&str>) -> Result<Leftover, String> {
        self.refuse_links_and_namesakes(picture)?;
        if !is_our_picture(picture) {
            return Err("nothing proves that penrose drew it".into());
        }
        let doubt = match format {
            _ if kind_of(picture) == format.unwrap_or("png") => None,
            // Only the start of an SVG proves that we drew it, and no test has compared this one with its
            // drawing.
            None if is_titled_after_its_program(picture) => Some("it may have been edited"),
            _ => return Err("nothing shows that it was drawn as a reference".into()),
        };
        let is_read_only = picture.metadata().is_ok_and(|about| about.permissions().readonly());
        let doubt = is_read_only.then_some("it is read-only").or(doubt);
        Ok(Leftover { path: picture.to_owned(), doubt, examined: None })
    }

    /// Returns the file as a leftover if a case could have used it, or else the reason to keep it.
    fn companion(&self, path: &Path) -> Result<Leftover, String> {
        self.refuse_links_and_namesakes(path)?;
        let bytes = read_file(path, self.options).map_err(|_| "it cannot be read")?;
        let text = decode_text(&bytes, path).ok().filter(|text| !text.contains('\0'));
        let text = text.ok_or("it is not text")?;
        if kind_of(path) == "options" && !text.lines().all(is_line_of_options) {
            return Err("it does not hold options of ours".into());
        }
        Ok(Leftover { path: path.to_owned(), doubt: Some(HAND_WRITTEN), examined: Some(bytes) })
    }

    fn refuse_links_and_namesakes(&self, path: &Path) -> Result<(), String> {
        if path.ancestors().take_while(|part| *part != self.root).any(Path::is_symlink) {
            return Err("it is reached through a link".into());
        }
        match self.namesakes.get(&folded_stem(path)) {
            Some(program) => Err(format!("it may belong to {}", program.display())),
            None => Ok(()),
        }
    }

    /// The value of `format=` in the options file among `files`.
    fn format_asked_by(&self, files: &[&PathBuf]) -> Option<String> {
        let path = files.iter().find(|path| kind_of(path) == "options")?;
        let text = decode_text(&read_file(path, self.options).ok()?, path).ok()?;
        let format = text.lines().rev().find_map(|line| Words::parse(line).ok()?.take("format"))?;
        Some(format.to_ascii_lowercase())
    }
}

fn is_line_of_options(line: &str) -> bool {
    Words::parse(line).is_ok_and(|mut words| {
        words.take("format");
        words.take("like");
        words.apply(&mut Options::default()).is_ok()
    })
}

/// Whether an SVG's title, which names its program, matches the file's name. A `poster.svg` with the title
/// `a.pen` was drawn on purpose, and not as a reference.
fn is_titled_after_its_program(picture: &Path) -> bool {
    let start = start_of(picture);
    let start = String::from_utf8_lossy(&start);
    let title = start.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>"));
    title.is_some_and(|(title, _)| {
        let program = Path::new(title);
        is_named_like_a_program(program) && program.file_stem() == picture.file_stem()
    })
}
