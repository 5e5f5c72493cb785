//! Among the files that belong to no program, telling references from everything else.
//!
//! `--prune` removes what is found here, so any doubt keeps a file. A picture is a *leftover* only if
//! we provably drew it, no program has its name, it has the format of a reference, and no link or page
//! leads to it. Its *companions*, the `.in`, `.out` and `.options` files of its name, go with it.
//!
//! So after `a.pen` is deleted, `a.png` and `a.in` are leftovers, but not if `README.md` shows `a.png`.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::case::{DIAGRAM, decode_text};
use super::mentions::Pages;
use crate::api::extension_of;
use crate::files::{Claim, Omission, Walk, is_our_picture, read_file, remove_claimed, start_of};
use crate::settings::Words;
use crate::{Error, Format, Language, Options};

const COMPANIONS: [&str; 3] = ["in", "out", "options"];

fn is_picture(extension: &str) -> bool {
    Format::of_references().iter().any(|format| format.extension() == extension)
}

/// A reference that we drew for a program that is gone, with the files that went with it.
pub struct Leftover {
    pub picture: PathBuf,
    /// Each with what it held when it was examined.
    companions: Vec<(PathBuf, Vec<u8>)>,
}

impl Leftover {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.picture].into_iter().chain(self.companions.iter().map(|(path, _)| path))
    }

    /// The picture goes last, since without it nothing would show whose the others are.
    pub fn remove(&self) -> Result<(), Error> {
        for (path, bytes) in &self.companions {
            remove_claimed(path, Claim::Examined(bytes))?;
        }
        remove_claimed(&self.picture, Claim::Picture)
    }
}

/// The files of a suite that are named like a case's, and belong to none.
#[derive(Default)]
pub struct Unowned {
    pub leftovers: Vec<Leftover>,
    pub left_alone: Vec<Omission>,
}

/// What can show that a picture is still wanted.
struct Surroundings<'a> {
    root: &'a Path,
    options: &'a Options,
    /// By folded stem: whatever is named like a program, though it may be no case.
    namesakes: BTreeMap<String, &'a PathBuf>,
    link_targets: BTreeSet<PathBuf>,
    pages: OnceCell<Pages>,
}

fn kind_of(path: &Path) -> String {
    extension_of(path).to_ascii_lowercase()
}

/// Some file systems take `A.png` for the reference of `a.pen`, and a suite travels between systems.
fn folded_stem(path: &Path) -> String {
    path.with_extension("").to_string_lossy().to_lowercase()
}

pub fn is_named_like_a_program(path: &Path) -> bool {
    Language::of_path(path).is_ok() || kind_of(path) == DIAGRAM
}

impl Unowned {
    /// `is_owned` tells the stems that cases have.
    pub fn in_suite(
        root: &Path,
        walk: &Walk,
        is_owned: impl Fn(&Path) -> bool,
        options: &Options,
    ) -> Self {
        let mut by_stem: BTreeMap<PathBuf, Vec<&PathBuf>> = BTreeMap::new();
        for path in &walk.files {
            let stem = path.with_extension("");
            let kind = kind_of(path);
            if !is_owned(&stem) && (is_picture(&kind) || COMPANIONS.contains(&kind.as_str())) {
                by_stem.entry(stem).or_default().push(path);
            }
        }
        let mut unowned = Self::default();
        if !by_stem.is_empty() {
            let surroundings = Surroundings::of(root, walk, options);
            by_stem.values().for_each(|files| unowned.sort_out(files, &surroundings));
        }
        unowned
    }

    /// Of `files`, which share a stem, at most one was the reference.
    fn sort_out(&mut self, files: &[&PathBuf], surroundings: &Surroundings) {
        let (pictures, others): (Vec<&PathBuf>, Vec<&PathBuf>) =
            files.iter().partition(|path| is_picture(&kind_of(path)));
        let format = surroundings.format_asked_by(&others);
        let mut reference = None;
        for picture in pictures {
            let reason = match surroundings.reason_to_keep(picture, format.as_deref()) {
                None if reference.is_some() => Some("its program had another reference".to_owned()),
                reason => reason,
            };
            match reason {
                Some(reason) => self.leave(picture, reason),
                None => reference = Some(picture.clone()),
            }
        }
        let Some(picture) = reference else {
            // Alone, `Makefile.in` and the like are not worth a line.
            for path in others.into_iter().filter(|path| kind_of(path) == "out") {
                self.leave(path, "no leftover reference goes with it".to_owned());
            }
            return;
        };
        let mut companions = Vec::new();
        for path in others {
            match surroundings.companion(path) {
                Ok(bytes) => companions.push((path.clone(), bytes)),
                Err(reason) => self.leave(path, reason.to_owned()),
            }
        }
        self.leftovers.push(Leftover { picture, companions });
    }

    fn leave(&mut self, path: &Path, reason: String) {
        self.left_alone.push(Omission { path: path.to_owned(), reason });
    }
}

impl<'a> Surroundings<'a> {
    fn of(root: &'a Path, walk: &'a Walk, options: &'a Options) -> Self {
        let namesakes = walk.names().filter(|path| is_named_like_a_program(path));
        let links = walk.names().filter(|path| path.is_symlink());
        Self {
            root,
            options,
            namesakes: namesakes.map(|path| (folded_stem(path), path)).collect(),
            link_targets: links.filter_map(|link| link.canonicalize().ok()).collect(),
            pages: OnceCell::new(),
        }
    }

    fn reason_to_keep(&self, picture: &Path, format: Option<&str>) -> Option<String> {
        if let Some(reason) = self.tie_to_a_link(picture) {
            return Some(reason.to_owned());
        }
        if !is_our_picture(picture) {
            return Some("nothing proves that penrose drew it".to_owned());
        }
        if let Some(program) = self.namesakes.get(&folded_stem(picture)) {
            return Some(format!("it may belong to {}", program.display()));
        }
        let is_reference = match format {
            Some(format) => kind_of(picture) == format,
            None => kind_of(picture) == "png" || is_titled_after_its_program(picture),
        };
        if !is_reference {
            return Some("nothing shows that it was drawn as a reference".to_owned());
        }
        let pages = self.pages.get_or_init(|| Pages::around(self.root, self.options));
        pages.naming(picture).map(|page| format!("{} names it", page.display()))
    }

    fn tie_to_a_link(&self, path: &Path) -> Option<&'static str> {
        let mut parts = path.ancestors().take_while(|part| *part != self.root);
        if parts.any(Path::is_symlink) {
            return Some("it is reached through a link");
        }
        let is_target = path.canonicalize().is_ok_and(|real| self.link_targets.contains(&real));
        is_target.then_some("a link leads to it")
    }

    /// What the file holds, if a case could have used it.
    fn companion(&self, path: &Path) -> Result<Vec<u8>, &'static str> {
        self.tie_to_a_link(path).map_or(Ok(()), Err)?;
        let bytes = read_file(path, self.options).map_err(|_| "it cannot be read")?;
        let text = decode_text(&bytes, path).ok().filter(|text| !text.contains('\0'));
        let text = text.ok_or("it is not text")?;
        if kind_of(path) == "options" && !text.lines().all(is_line_of_options) {
            return Err("it does not hold options of ours");
        }
        Ok(bytes)
    }

    /// The `format=` in the options among `files`.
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

/// An SVG's title is the name of its program, so `poster.svg` of `a.pen` was drawn on purpose.
fn is_titled_after_its_program(picture: &Path) -> bool {
    let start = start_of(picture);
    let start = String::from_utf8_lossy(&start);
    let title = start.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>"));
    title.is_some_and(|(title, _)| {
        let program = Path::new(title);
        is_named_like_a_program(program) && program.file_stem() == picture.file_stem()
    })
}
