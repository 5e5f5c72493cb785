//! Reads which modules of a crate use which, from their code. A module is named by its whole path.

use std::collections::{BTreeMap, BTreeSet};

/// A path in the code, such as `super::a::B`. A `use` with a list has one for each entry.
struct Mention {
    names: Vec<String>,
    /// The name that a `use` brings in. Other modules can import that name from this one.
    bound_name: Option<String>,
}

/// The paths that each module mentions.
pub struct Modules(BTreeMap<String, Vec<Mention>>);

impl Modules {
    /// Takes each module's path with its code.
    pub fn of(files: impl Iterator<Item = (String, String)>) -> Self {
        Self(files.map(|(module, code)| (module, mentions_in(&code))).collect())
    }

    /// Each module, with each module that it takes something from.
    pub fn imports(&self) -> impl Iterator<Item = (&str, String)> {
        self.mentions().flat_map(|(user, mention)| {
            self.homes(user, mention).into_iter().map(move |home| (user, home))
        })
    }

    /// Lists the uses of names that the crate's root only passes on.
    pub fn imports_through_the_root(&self) -> Vec<String> {
        let found = self.mentions().filter_map(|(user, mention)| {
            let (module, name) = self.follow(user, mention)?;
            (user != "crate" && module == "crate")
                .then_some(format!("{user} uses crate::{}", name?))
        });
        found.collect()
    }

    /// Finds files or folders with one parent that use each other in a circle.
    ///
    /// A folder uses whatever its files use. A file may use what the `mod.rs` above it defines.
    pub fn circle(&self) -> Option<String> {
        let mut graph = BTreeMap::<_, BTreeSet<_>>::new();
        for (from, to) in self.imports().filter_map(|(user, used)| siblings(user, &used)) {
            graph.entry(from).or_default().insert(to);
        }
        let mut seen = BTreeSet::new();
        graph.keys().find_map(|start| circle_from(start, &graph, &mut Vec::new(), &mut seen))
    }

    fn mentions(&self) -> impl Iterator<Item = (&str, &Mention)> {
        self.0.iter().flat_map(|(user, all)| all.iter().map(move |one| (user.as_str(), one)))
    }

    /// The last module on a path, and the name after it. `None` for a path into another crate.
    fn follow<'a>(&self, user: &str, mention: &'a Mention) -> Option<(String, Option<&'a str>)> {
        let mut module = user.to_owned();
        for (index, name) in mention.names.iter().enumerate() {
            let child = format!("{module}::{name}");
            module = match name.as_str() {
                "crate" => name.clone(),
                "self" => module,
                "super" => module.rsplit_once("::")?.0.to_owned(),
                _ if self.0.contains_key(&child) => child,
                _ => return (index > 0).then_some((module, Some(name))),
            };
        }
        Some((module, None))
    }

    /// The module that a path leads to, and those from which that one re-exports the name.
    fn homes(&self, user: &str, mention: &Mention) -> Vec<String> {
        let Some((module, name)) = self.follow(user, mention) else { return Vec::new() };
        let is_meant = |bound: &str| name == Some(bound) || name == Some("*");
        let in_module = self.0.get(&module).into_iter().flatten().filter(|_| module != user);
        let re_exports =
            in_module.filter(|other| other.bound_name.as_deref().is_some_and(is_meant));
        let mut homes = Vec::from_iter(re_exports.flat_map(|other| self.homes(&module, other)));
        homes.push(module);
        homes
    }
}

/// The two files or folders with one parent that hold these modules, unless one holds the other.
fn siblings(user: &str, used: &str) -> Option<(String, String)> {
    let shared = user.split("::").zip(used.split("::")).position(|(a, b)| a != b)?;
    let start = |module: &str| Vec::from_iter(module.split("::").take(shared + 1)).join("::");
    Some((start(user), start(used)))
}

/// A depth-first search, which has found a circle when it comes to a module that is on its `path`.
fn circle_from<'a>(
    module: &'a str,
    graph: &'a BTreeMap<String, BTreeSet<String>>,
    path: &mut Vec<&'a str>,
    seen: &mut BTreeSet<&'a str>,
) -> Option<String> {
    if let Some(start) = path.iter().position(|earlier| *earlier == module) {
        return Some([&path[start..], &[module]].concat().join(" → "));
    }
    let used = graph.get(module).filter(|_| seen.insert(module))?;
    path.push(module);
    let circle = used.iter().find_map(|next| circle_from(next, graph, path, seen));
    path.pop();
    circle
}

fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphanumeric() || first == '_')
}

/// Splits code into words, `::` and single characters.
fn tokens(mut code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = code.chars().next() {
        let word = code.find(|next: char| !next.is_alphanumeric() && next != '_');
        let least = if code.starts_with("::") { 2 } else { first.len_utf8() };
        let (token, rest) = code.split_at(word.unwrap_or(code.len()).max(least));
        tokens.push(token);
        code = rest.trim_start();
    }
    tokens
}

fn mentions_in(code: &str) -> Vec<Mention> {
    let mut mentions = Vec::new();
    let mut is_inline = false;
    // In a module that is written out inside a file, the first `super` is the file's own module.
    let lines = Vec::from_iter(code.lines().map(|line| {
        let opens_module = line.ends_with(" {") && line.split(' ').any(|word| word == "mod");
        is_inline = opens_module || is_inline && line != "}";
        line.replacen("super::", "self::", usize::from(is_inline))
    }));
    let mut rest = &Vec::from_iter(lines.iter().flat_map(|line| tokens(line.trim())))[..];
    loop {
        rest = match rest {
            [] => return mentions,
            ["use", tree @ ..] => read_tree(tree, Vec::new(), true, &mut mentions),
            [word, "::", ..] if is_word(word) => read_tree(rest, Vec::new(), false, &mut mentions),
            [_, after @ ..] => after,
        };
    }
}

/// Reads one path or list of paths that goes on from `names`, and returns the tokens after it.
fn read_tree<'a>(
    mut tokens: &'a [&'a str],
    mut names: Vec<String>,
    is_use: bool,
    mentions: &mut Vec<Mention>,
) -> &'a [&'a str] {
    match tokens {
        ["{", ..] => {
            while let ["{" | ",", entry @ ..] = tokens {
                tokens = read_tree(entry, names.clone(), is_use, mentions);
            }
            tokens.strip_prefix(&["}"]).unwrap_or(tokens)
        }
        [name, "::", rest @ ..] => {
            names.push(name.to_string());
            read_tree(rest, names, is_use, mentions)
        }
        [name, rest @ ..] if is_word(name) || *name == "*" => {
            let (bound_name, rest) = match rest {
                ["as", alias, rest @ ..] => (alias, rest),
                _ => (name, rest),
            };
            names.push(name.to_string());
            mentions.push(Mention { names, bound_name: is_use.then(|| bound_name.to_string()) });
            rest
        }
        // This is the `<` of generic arguments, or the end of a list after its last comma.
        next => {
            if next.first() == Some(&"<") {
                mentions.push(Mention { names, bound_name: None });
            }
            next
        }
    }
}
