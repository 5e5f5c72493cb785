//! The imports run one way, as `docs/architecture.md` says.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::support::project;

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

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The names that follow `prefix`, such as `a` and `b` in `super::{a, b}`.
fn names_after<'a>(prefix: &'a str, code: &'a str) -> impl Iterator<Item = &'a str> {
    code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => words(list.split('}').next().unwrap()).collect::<Vec<_>>(),
        None => words(rest).take(1).collect(),
    })
}

/// The names that lead from the crate's root to a file's module.
fn module_of(path: &Path) -> Vec<String> {
    let below = path.strip_prefix(project("src")).unwrap().with_extension("");
    let names = below.iter().map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| name != "mod").collect()
}

/// Every file of Rust that is not for tests alone.
pub fn sources() -> impl Iterator<Item = PathBuf> {
    let entries = walkdir::WalkDir::new(project("src")).into_iter();
    entries.map(|entry| entry.unwrap().into_path()).filter(|path| {
        path.extension().is_some_and(|extension| extension == "rs")
            && !module_of(path).iter().any(|name| name == "tests" || name == "testing")
    })
}

/// For each name that the `use` statements of a file bring in, the module that it comes from.
fn homes_in(path: &Path) -> BTreeMap<String, String> {
    let mut homes = BTreeMap::new();
    for statement in code_of(path).split("use ").skip(1) {
        let names: Vec<_> = words(statement.split(';').next().unwrap()).collect();
        homes.extend(names.iter().map(|name| (name.to_string(), names[0].to_owned())));
    }
    homes
}

fn may_use(folder: &str, used: &str) -> bool {
    let rank = |name| {
        let rank = LAYERS.iter().position(|(layer, _)| *layer == name);
        rank.unwrap_or_else(|| panic!("`{name}` has no place in LAYERS"))
    };
    match LAYERS[rank(folder)].1 {
        ".." => rank(used) <= rank(folder),
        allowed => used == folder || words(allowed).any(|layer| layer == used),
    }
}

#[test]
fn a_folder_uses_only_those_that_it_may() {
    let exported = homes_in(&project("src/lib.rs"));
    let mut imports = 0;
    let mut forbidden = Vec::new();
    for path in sources() {
        let module = module_of(&path);
        if module == ["lib"] || module == ["main"] {
            continue;
        }
        let code = code_of(&path);
        let up_to_the_root = "super::".repeat(module.len());
        let names = names_after("crate::", &code).chain(names_after(&up_to_the_root, &code));
        // With its own name, so that a folder that uses nothing has to be listed too.
        for name in names.chain([module[0].as_str()]) {
            let home = exported.get(name).map_or(name, String::as_str);
            if !may_use(&module[0], home) {
                forbidden.push(format!("{} uses {name}", path.display()));
            }
            imports += 1;
        }
    }
    assert!(imports > 200 && forbidden.is_empty(), "{forbidden:#?}");
}

/// A folder's `mod.rs` counts as a file beside that folder.
#[test]
fn no_two_files_import_each_other() {
    let modules: BTreeSet<_> = sources().map(|path| module_of(&path)).collect();
    let mut imports = BTreeSet::new();
    for path in sources() {
        let module = module_of(&path);
        let parent = &module[..module.len() - 1];
        if parent.is_empty() {
            continue;
        }
        let homes = homes_in(&project(&format!("src/{}/mod.rs", parent.join("/"))));
        let code = code_of(&path);
        let from_the_root = format!("crate::{}::", parent.join("::"));
        for name in names_after("super::", &code).chain(names_after(&from_the_root, &code)) {
            let home = homes.get(name).map_or(name, String::as_str);
            let sibling = [parent, &[home.to_owned()]].concat();
            if sibling != module && modules.contains(&sibling) {
                imports.insert([module.join("::"), sibling.join("::")]);
            }
        }
    }
    let is_mutual = |[a, b]: &&[String; 2]| a < b && imports.contains(&[b.clone(), a.clone()]);
    let mutual: Vec<_> = imports.iter().filter(is_mutual).collect();
    assert!(imports.len() > 100 && mutual.is_empty(), "{mutual:#?}");
}
