//! The imports run one way, as `docs/architecture.md` says.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::project;

/// Each folder may use only those before it.
const LAYERS: &str = "parallel source tiling scene lang layout picture export settings api editor files \
                      regress markdown cli";

pub fn code_of(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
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

pub fn sources() -> impl Iterator<Item = std::path::PathBuf> {
    let entries = walkdir::WalkDir::new(project("src")).into_iter();
    entries.map(|entry| entry.unwrap().into_path()).filter(|path| {
        path.extension().is_some_and(|extension| extension == "rs")
            && !path.strip_prefix(project("src")).unwrap().to_str().unwrap().contains("test")
    })
}

#[test]
fn no_folder_uses_a_later_one() {
    let rank = |name: &str| words(LAYERS).position(|layer| layer == name);
    let mut imports = 0;
    for path in sources() {
        let folder = words(path.strip_prefix(project("src")).unwrap().to_str().unwrap()).next();
        let Some(own) = rank(folder.unwrap()) else { continue };
        for used in names_after("crate::", &code_of(&path)) {
            // What the library exports comes from `api` and after.
            assert!(rank(used).or(rank("api")) <= Some(own), "{} uses {used}", path.display());
            imports += 1;
        }
    }
    assert!(imports > 200);
}

#[test]
fn no_two_files_import_each_other() {
    let mut imports = BTreeSet::new();
    for path in sources().filter(|path| !path.ends_with("mod.rs")) {
        let parent = path.with_file_name("mod.rs");
        let parent = if parent.exists() { code_of(&parent) } else { String::new() };
        let mut homes = BTreeMap::new();
        for statement in parent.split("use ").skip(1) {
            let names: Vec<_> = words(statement.split(';').next().unwrap()).collect();
            homes.extend(names.iter().map(|name| (*name, names[0])));
        }
        for name in names_after("super::", &code_of(&path)) {
            let home = path.with_file_name(homes.get(name).unwrap_or(&name)).with_extension("rs");
            imports.extend((home.exists() && home != path).then(|| (path.clone(), home)));
        }
    }
    let is_mutual = |(a, b): &&(_, _)| a < b && imports.iter().any(|(c, d)| (c, d) == (b, a));
    let mutual: Vec<_> = imports.iter().filter(is_mutual).collect();
    assert!(imports.len() > 100 && mutual.is_empty(), "{mutual:#?}");
}
