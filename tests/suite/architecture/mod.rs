//! The imports run one way, as `docs/architecture.md` says.

mod imports;

use std::path::{Path, PathBuf};

use crate::support::project;
use imports::Modules;

/// Each folder of `src`, with those that it may use. `..` stands for all that come before it.
const LAYERS: [(&str, &str); 16] = [
    ("parallel", ""),
    ("source", ""),
    ("tiling", ""),
    ("scene", ""),
    ("lang", "source tiling"),
    ("layout", "parallel source tiling lang"),
    ("picture", "parallel source tiling scene lang"),
    ("export", "parallel scene"),
    ("settings", "source tiling scene lang picture"),
    ("api", ".."),
    ("editor", ".."),
    ("files", ".."),
    ("regress", ".."),
    ("markdown", ".."),
    ("lsp", "source lang picture settings api files"),
    // A crate of its own, so the compiler holds it to what the library exports.
    ("cli", ""),
];

/// Without comments, and without the module of tests.
pub fn code_of(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    let code = match text.split_once("\nmod tests {\n") {
        Some((before, tests)) => before.to_owned() + tests.split_once("\n}\n").unwrap().1,
        None => text,
    };
    code.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// The path of a file's module, such as `crate::layout::mend`.
fn module_of(path: &Path) -> String {
    let below = path.strip_prefix(project("src")).unwrap().with_extension("");
    let names = below.iter().map(|name| name.to_str().unwrap());
    let names = names.filter(|name| !["mod", "lib"].contains(name));
    Vec::from_iter(["crate"].into_iter().chain(names)).join("::")
}

/// Every file of Rust that is not for tests alone.
pub fn sources() -> impl Iterator<Item = PathBuf> {
    let entries = walkdir::WalkDir::new(project("src")).into_iter();
    entries.map(|entry| entry.unwrap().into_path()).filter(|path| {
        path.extension().is_some_and(|extension| extension == "rs")
            && !module_of(path).split("::").any(|name| name == "tests" || name == "testing")
    })
}

fn may_use(folder: &str, used: &str) -> bool {
    let rank = |name| {
        let rank = LAYERS.iter().position(|(layer, _)| *layer == name);
        rank.unwrap_or_else(|| panic!("`{name}` has no place in LAYERS"))
    };
    match LAYERS[rank(folder)].1 {
        ".." => rank(used) <= rank(folder),
        allowed => used == folder || allowed.split(' ').any(|layer| layer == used),
    }
}

fn modules_of_the_project() -> Modules {
    let files = sources().filter(|path| *path != project("src/main.rs"));
    let modules = Modules::of(files.map(|path| (module_of(&path), code_of(&path))));
    assert!(modules.imports().count() > 1000, "the imports were not read");
    modules
}

#[test]
fn a_folder_uses_only_those_that_it_may() {
    let folder_of = |module: &str| module.split("::").nth(1).map(String::from);
    let mut forbidden = Vec::new();
    for (user, used) in modules_of_the_project().imports() {
        if let (Some(from), Some(to)) = (folder_of(user), folder_of(&used))
            && !may_use(&from, &to)
        {
            forbidden.push(format!("{user} uses {used}"));
        }
    }
    assert!(forbidden.is_empty(), "{forbidden:#?}");
}

#[test]
fn the_imports_form_no_circle() {
    assert_eq!(modules_of_the_project().circle(), None);
}

/// What `lib.rs` exports is for users. Inside the crate, an import has to show which folder it needs.
#[test]
fn no_module_imports_through_the_root() {
    assert_eq!(modules_of_the_project().imports_through_the_root(), [""; 0]);
}

fn made_up(files: &[(&str, &str)]) -> Modules {
    Modules::of(files.iter().map(|(module, code)| (module.to_string(), code.to_string())))
}

#[test]
fn a_circle_of_any_length_is_found() {
    for length in 2..10 {
        let chain = |last_uses: usize| {
            Modules::of((0..=length).map(|at| {
                let next = if at == length - 1 { last_uses } else { at + 1 };
                let code =
                    if at < length { format!("use super::m{next}::A{next};") } else { "".into() };
                (format!("crate::m{at}"), code)
            }))
        };
        let names = Vec::from_iter((0..length).chain([0]).map(|at| format!("crate::m{at}")));
        assert_eq!(chain(0).circle(), Some(names.join(" → ")));
        assert_eq!(chain(length).circle(), None);
    }
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let closed_by = |code| {
        let modules = made_up(&[
            ("crate::top", "pub use first::{Named, Other as Renamed}; pub struct Shared;"),
            ("crate::top::first", "use super::second::inner::Inner;"),
            ("crate::top::second", ""),
            ("crate::top::second::inner", "use crate::top::third;"),
            ("crate::top::third", ""),
            ("crate::top::third::deep", code),
        ]);
        modules.circle()
    };
    let circle = ["first", "second", "third", "first"].map(|name| format!("crate::top::{name}"));
    for code in [
        "use super::super::first::A;",
        "use crate::top::{third::{A, B}, first::{self, C}};",
        "use crate::top::Named;",
        "use crate::top::Renamed;",
        "use crate::top::*;",
        "mod inline {\n    use super::super::super::first::A;\n}",
        "mod inline {\n}\nuse super::super::first::A;",
        "fn f() { crate::top::first::g::<u8>() }",
    ] {
        assert_eq!(closed_by(code), Some(circle.join(" → ")), "{code}");
    }
    for code in [
        "use crate::top::Shared;",
        "use elsewhere::first::A;",
        "use super::A;",
        "mod inline {\n    use super::super::*;\n}",
    ] {
        assert_eq!(closed_by(code), None, "{code}");
    }
}

#[test]
fn an_import_through_the_root_is_found() {
    let modules = made_up(&[
        ("crate", "pub use api::{Error, Format};"),
        ("crate::api", ""),
        ("crate::direct", "use crate::api::Error; use crate::{api};"),
        ("crate::listed", "use crate::{api, Error};"),
        ("crate::upward", "fn f(_: super::Format) {}"),
    ]);
    let found = ["crate::listed uses crate::Error", "crate::upward uses crate::Format"];
    assert_eq!(modules.imports_through_the_root(), found);
}
