//! The drafts that `penrose edit` keeps of unsaved text.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::editing::Editor;
use crate::support::Folder;

const DRAFTS: &str = "state/penrose/drafts";

fn edit(folder: &Folder, file: &str) -> Editor {
    Editor::spawn(folder.command(&format!("edit --no-open {file}")), folder)
}

fn ask(editor: &Editor, request: Value) -> Value {
    editor.call("POST /TOKEN/drafts", request)
}

fn try_to_keep(editor: &Editor, text: &str) -> Value {
    ask(editor, json!({"do": "keep", "name": null, "text": text, "input": "", "base": 0}))
}

/// Gives the draft's id.
fn keep(editor: &Editor, text: &str) -> String {
    let answer = try_to_keep(editor, text);
    answer.as_str().unwrap_or_else(|| panic!("{answer}")).to_owned()
}

fn list(editor: &Editor) -> Value {
    ask(editor, json!({"do": "list"}))
}

/// The texts, in alphabetical order.
fn offered(editor: &Editor) -> Vec<String> {
    let text_of = |entry: &Value| entry["draft"]["text"].as_str().unwrap().to_owned();
    let mut texts: Vec<_> =
        list(editor)["drafts"].as_array().unwrap().iter().map(text_of).collect();
    texts.sort();
    texts
}

fn path_of(folder: &Folder, id: &str) -> PathBuf {
    folder.path(&format!("{DRAFTS}/{id}.draft"))
}

fn set_age(path: &Path, days: u64) {
    let then = SystemTime::now() - Duration::from_secs(days * 24 * 60 * 60);
    fs::File::options().write(true).open(path).unwrap().set_modified(then).unwrap();
}

#[test]
fn a_draft_outlives_its_editor_and_is_offered_only_for_its_file() {
    let folder = Folder::with(&[("a.flow", "1N"), ("other/a.flow", "1N")]);
    let files = ["a.flow", "other/a.flow", "new.flow", "no/folder/yet.flow", ""];
    let text_for = |file| format!("\u{feff}// é 🂡 \"{file}\"\n\n");
    for file in files {
        let editor = edit(&folder, file);
        keep(&editor, &text_for(file));
        editor.kill();
    }
    for file in files {
        assert_eq!(offered(&edit(&folder, file)), [text_for(file)]);
    }
    assert_eq!(folder.names(), ["a.flow", "other", "state"]);
}

#[cfg(unix)]
#[test]
fn every_way_to_a_file_leads_to_its_drafts() {
    use std::os::unix::fs::symlink;
    let folder = Folder::with(&[("real/a.flow", "1N")]);
    symlink("real", folder.path("linked")).unwrap();
    fs::hard_link(folder.path("real/a.flow"), folder.path("hard.flow")).unwrap();
    for name in ["a.flow", "new.flow"] {
        symlink(format!("real/{name}"), folder.path(&format!("to-{name}"))).unwrap();
        keep(&edit(&folder, &format!("to-{name}")), name);
        let full = format!("{}/", folder.path("real").display());
        for way in ["real/", "./real/../real/", "linked/", "to-", &full] {
            assert_eq!(offered(&edit(&folder, &format!("'{way}{name}'"))), [name], "{way}");
        }
    }
    assert_eq!(offered(&edit(&folder, "hard.flow")), ["a.flow"]);
    folder.write("real/new.flow", "2N");
    fs::remove_file(folder.path("real/a.flow")).unwrap();
    assert_eq!(offered(&edit(&folder, "real/new.flow")), ["new.flow"]);
    assert_eq!(offered(&edit(&folder, "real/a.flow")), ["a.flow"]);
}

#[test]
fn an_editor_drops_only_the_draft_that_it_names_and_only_of_its_file() {
    let folder = Folder::with(&[]);
    let [first, second, other] = ["a.flow", "a.flow", "b.flow"].map(|file| edit(&folder, file));
    let dropped = keep(&first, "1N");
    keep(&second, "2N");
    ask(&first, json!({"do": "drop", "id": dropped}));
    ask(&first, json!({"do": "drop", "id": keep(&other, "3N")}));
    assert_eq!([offered(&first), offered(&other)], [["2N"], ["3N"]]);
}

#[test]
fn old_drafts_are_dropped_with_a_word_but_never_those_of_the_file() {
    let folder = Folder::with(&[]);
    let paths = [("old.flow", 91), ("recent.flow", 89), ("own.flow", 900)].map(|(file, days)| {
        let path = path_of(&folder, &keep(&edit(&folder, file), "1N"));
        (path, days)
    });
    paths.iter().for_each(|(path, days)| set_age(path, *days));
    let editor = edit(&folder, "own.flow");
    assert_eq!(offered(&editor), ["1N"]);
    assert_eq!(paths.map(|(path, _)| path.exists()), [false, true, true]);
    let said = editor.kill();
    for words in ["old.flow`, over 90 days old", "recent.flow`.", "the page will offer"] {
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn a_strangers_file_among_the_drafts_is_never_removed() {
    let folder = Folder::with(&[]);
    let real = path_of(&folder, &keep(&edit(&folder, "a.flow"), "1N"));
    let copy = fs::read(&real).unwrap();
    fs::remove_file(real).unwrap();
    let id = "0123456789abcdef0123456789abcdef";
    let strangers: [(String, &[u8]); 6] = [
        ("notes.txt".into(), b"mine"),
        ("copy.draft".into(), &copy),
        (format!("{id}.draft.bak"), &copy),
        (format!("{id}.draft"), b"{\"text\": \"mine\"}"),
        (format!("{id}.part"), b"mine"),
        (format!("{}.draft/inside", "f".repeat(32)), &copy),
    ];
    for (name, bytes) in &strangers {
        folder.write(&format!("{DRAFTS}/{name}"), bytes);
        set_age(&folder.path(&format!("{DRAFTS}/{name}")), 900);
    }
    for file in ["a.flow", "b.flow"] {
        let editor = edit(&folder, file);
        for id in [id, "copy", "notes.txt", "../drafts/copy"] {
            ask(&editor, json!({"do": "drop", "id": id}));
        }
        assert!(offered(&editor).is_empty());
    }
    for (name, bytes) in strangers {
        assert_eq!(folder.bytes(&format!("{DRAFTS}/{name}")), bytes, "{name}");
    }
}

#[test]
fn a_draft_cut_anywhere_is_offered_as_damaged_or_named_as_unreadable() {
    let folder = Folder::with(&[]);
    let editor = edit(&folder, "a.flow");
    let text = "12N\n'é'W";
    let path = path_of(&folder, &keep(&editor, text));
    let whole = fs::read(&path).unwrap();
    assert_eq!(list(&editor)["drafts"][0]["isDamaged"], false);
    let header_length = whole.len() - text.len() - 1;
    for length in 0..whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        let listed = list(&editor);
        if length < header_length {
            assert_eq!(
                listed,
                json!({"drafts": [], "unreadable": [path.components().collect::<PathBuf>()]})
            );
        } else {
            let rest = listed["drafts"][0]["draft"]["text"].as_str().unwrap();
            assert!(text.starts_with(rest.trim_end_matches('\u{fffd}')));
            assert_eq!(listed["drafts"][0]["isDamaged"], true);
        }
    }
}

#[test]
fn a_draft_that_a_text_editor_saved_again_is_whole() {
    let folder = Folder::with(&[]);
    let editor = edit(&folder, "a.flow");
    let text = "12N\n'é\0'W";
    let path = path_of(&folder, &keep(&editor, text));
    let windows = format!("\u{feff}{}", fs::read_to_string(&path).unwrap().replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.into_bytes(), utf16] {
        fs::write(&path, bytes).unwrap();
        assert_eq!(offered(&editor), [text]);
        assert_eq!(list(&editor)["drafts"][0]["isDamaged"], false);
    }
}

#[test]
fn a_half_written_draft_is_not_offered_and_goes_when_it_is_old() {
    let folder = Folder::with(&[]);
    let editor = edit(&folder, "a.flow");
    keep(&editor, "1N");
    let newer = path_of(&folder, &keep(&editor, "12N"));
    let unfinished = newer.with_extension("part");
    fs::rename(newer, &unfinished).unwrap();
    assert_eq!(offered(&editor), ["1N"]);
    set_age(&unfinished, 91);
    assert_eq!(offered(&edit(&folder, "a.flow")), ["1N"]);
    assert!(!unfinished.exists());
}

#[test]
fn without_a_state_folder_it_says_so_and_still_saves() {
    let folder = Folder::with(&[("state", "in the way")]);
    let editor = edit(&folder, "a.flow");
    assert!(try_to_keep(&editor, "1N")["error"].as_str().unwrap().contains("cannot write"));
    editor.call("POST /TOKEN/save", json!({"text": "1N", "stamp": ""}));
    assert_eq!([folder.text("a.flow"), folder.text("state")], ["1N", "in the way"]);
    assert!(editor.kill().contains("warning: unsaved text will not be kept: cannot write"));
}

#[cfg(unix)]
#[test]
fn drafts_are_private_whatever_the_umask() {
    use std::os::unix::fs::PermissionsExt;
    use std::process::{Command, Stdio};
    let mode_of = |path: PathBuf| path.metadata().unwrap().permissions().mode() & 0o777;
    for umask in ["000", "022", "777"] {
        let folder = Folder::with(&[]);
        let mut command = Command::new("sh");
        command.args(["-c", &format!("umask {umask}; exec \"$0\" edit --no-open")]);
        command.arg(env!("CARGO_BIN_EXE_penrose")).stdout(Stdio::piped()).stderr(Stdio::null());
        let editor = Editor::spawn(command, &folder);
        assert_eq!(mode_of(path_of(&folder, &keep(&editor, "1N"))), 0o600);
        let modes = ["state", "state/penrose", DRAFTS].map(|name| mode_of(folder.path(name)));
        assert_eq!(modes, [0o700; 3]);

        fs::set_permissions(folder.path(DRAFTS), fs::Permissions::from_mode(0o777)).unwrap();
        keep(&editor, "2N");
        assert_eq!(mode_of(folder.path(DRAFTS)), 0o700);
    }
}
