//! Joining JavaScript modules into one inline script, by the method that bundlers call scope
//! hoisting: imports are dropped, `export` is taken off declarations, and all share one scope.
//!
//! ```text
//! a.js   export const A = 1;               const A = 1;
//! b.js   import { A } from "./a.js";   →   show(A);
//!        show(A);
//! ```
//!
//! Nothing is parsed or renamed, so this is sound only for modules that keep to these rules. Debug
//! builds check them for every page that they write.
//!
//! - An import is one line, of plain names that an earlier module exports.
//! - `export` stands only before the declaration of one plain name.
//! - No two modules declare the same name at the top level, which is the left margin.
//! - Nothing ends the `<script>` element early, or keeps it from ending.

use std::collections::BTreeMap;

/// A file of JavaScript.
#[derive(Clone, Copy)]
pub struct Module {
    /// Imports are matched with its last component alone.
    pub path: &'static str,
    pub text: &'static str,
}

/// The [`Module`] at a path from the calling file.
macro_rules! module {
    ($path:literal) => {
        $crate::export::html::bundle::Module { path: $path, text: include_str!($path) }
    };
}
pub(crate) use module;

/// One script that does what `modules` do when they are run in order.
pub fn join(modules: &[Module]) -> String {
    debug_assert_eq!(check(modules), Ok(()));
    let lines = modules.iter().flat_map(|module| module.text.lines());
    let kept = lines.filter(|line| !line.starts_with("import "));
    kept.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect::<Vec<_>>().join("\n")
}

/// Where a top-level name comes from.
struct Declaration {
    file: &'static str,
    is_exported: bool,
}

type Scope = BTreeMap<&'static str, Declaration>;

/// The first line that breaks a rule, and which rule.
fn check(modules: &[Module]) -> Result<(), String> {
    let mut scope = Scope::new();
    for module in modules {
        for (line, number) in module.text.lines().zip(1..) {
            check_line(line, file_name(module.path), &mut scope)
                .map_err(|fault| format!("{}:{number}: {fault}", module.path))?;
        }
    }
    Ok(())
}

fn check_line(line: &'static str, file: &'static str, scope: &mut Scope) -> Result<(), String> {
    // HTML finds these even in a string or a comment.
    let lower = line.to_ascii_lowercase();
    if lower.contains("</script") || lower.contains("<!--") {
        return Err("HTML would read this as markup".into());
    }
    let code = line.trim_start();
    if ["//", "/*", "*"].iter().any(|comment| code.starts_with(comment)) {
        return Ok(());
    }
    if code.contains("import(") || code.contains("import.meta") {
        return Err("a joined module has no address to import from".into());
    }
    let exported = line.strip_prefix("export ");
    let (keyword, name) = leading_words(exported.unwrap_or(line));
    match (leading_words(code).0, keyword) {
        ("import", _) => check_import(line, scope),
        (_, "const" | "let" | "var" | "class" | "function") if !name.is_empty() => {
            match scope.insert(name, Declaration { file, is_exported: exported.is_some() }) {
                Some(earlier) => Err(format!("{} declares `{name}` too", earlier.file)),
                None => Ok(()),
            }
        }
        ("export", _) | (_, "const" | "let" | "var") => Err("declare one plain name".into()),
        _ => Ok(()),
    }
}

fn check_import(line: &str, scope: &Scope) -> Result<(), String> {
    let inner = line.strip_prefix("import { ").and_then(|rest| rest.strip_suffix("\";"));
    let Some((names, path)) = inner.and_then(|inner| inner.split_once(" } from \"")) else {
        return Err("write `import { a, b } from \"./file.js\";` on one line".into());
    };
    for name in names.split(", ") {
        if !name.chars().all(is_in_name) {
            return Err(format!("`{name}` is not a plain name"));
        }
        if !scope.get(name).is_some_and(|found| found.is_exported && found.file == file_name(path))
        {
            return Err(format!("no earlier {path} exports `{name}`"));
        }
    }
    Ok(())
}

/// The word at the very start of `code`, and the name after it. Either may be empty.
fn leading_words(code: &str) -> (&str, &str) {
    fn split_word(text: &str) -> (&str, &str) {
        text.split_at(text.find(|character| !is_in_name(character)).unwrap_or(text.len()))
    }
    let (first, rest) = split_word(code.strip_prefix("async ").unwrap_or(code));
    // The star is that of a generator.
    (first, split_word(rest.trim_start_matches([' ', '*'])).0)
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_a_library(text: &'static str) -> [Module; 2] {
        let library = "export const A = 1;\nasync function* own() {}";
        [Module { path: "web/a.js", text: library }, Module { path: "b.js", text }]
    }

    #[test]
    fn imports_go_and_exports_become_declarations() {
        let modules = after_a_library("import { A } from \"./a.js\";\n{\n  const own = A;\n}");
        assert_eq!(
            join(&modules),
            "const A = 1;\nasync function* own() {}\n{\n  const own = A;\n}"
        );
    }

    #[test]
    fn what_joining_would_break_is_refused() {
        for (text, fault) in [
            ("import {\n  A,\n} from \"./a.js\";", "on one line"),
            ("import * as a from \"./a.js\";", "on one line"),
            ("  import { A } from \"./a.js\";", "on one line"),
            ("import { A as B } from \"./a.js\";", "not a plain name"),
            ("import { A } from \"./later.js\";", "no earlier ./later.js"),
            ("import { own } from \"./a.js\";", "exports `own`"),
            ("await import(\"./a.js\");", "no address"),
            ("function own() {}", "a.js declares `own` too"),
            ("export class A {}", "a.js declares `A` too"),
            ("const { A } = window;", "one plain name"),
            ("export default 1;", "one plain name"),
            ("export { A };", "one plain name"),
            ("// </SCRIPT>", "markup"),
            ("show(\"<!--\");", "markup"),
        ] {
            let found = check(&after_a_library(text)).unwrap_err();
            assert!(found.starts_with("b.js:1: ") && found.contains(fault), "{text}: {found}");
        }
    }
}
