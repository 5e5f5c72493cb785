//! The mdBook preprocessor and the pandoc filter, with the JSON that those tools send.

use serde_json::{Value, json};

use crate::support::{Folder, Ran};

fn book(folder: &Folder, page: &str) -> Ran {
    let chapter = |content: &str, path: &str, below: Value| json!({"Chapter": {"name": "A", "content": content, "source_path": path, "sub_items": below}});
    let inner = chapter(page, "deep/b.md", json!([]));
    let input =
        json!([{"root": folder.path("")}, {"items": [chapter("Text", "a.md", json!([inner]))]}]);
    folder.pipe("mdbook", &input.to_string())
}

fn chapter(folder: &Folder, page: &str) -> String {
    let book = book(folder, page).json();
    book["items"][0]["Chapter"]["sub_items"][0]["Chapter"]["content"].as_str().unwrap().to_owned()
}

fn document(format: &str, words: Value, code: &str) -> Ran {
    let heading = json!({"t": "Header", "c": [1, ["sums", [], []], []]});
    let block = json!({"t": "CodeBlock", "c": [["", ["pen"], words], code]});
    let input = json!({"blocks": [heading, {"t": "BlockQuote", "c": [block]}]});
    Folder::with(&[]).pipe(&format!("pandoc {format}"), &input.to_string())
}

#[test]
fn a_chapter_gets_its_code_and_a_picture_and_no_file_is_written() {
    let folder = Folder::with(&[("src/deep/b.md", ""), ("src/p.flow", "7N")]);
    let page = chapter(&folder, "> ```flow,file=../p.flow\n> ```\n\n```pen,no-figure\n:1\n```\n");
    assert!(
        page.starts_with("> ```flow\n> 7N\n> ```\n> \n> <div class=\"penrose-figure\"><svg"),
        "{page}"
    );
    assert!(page.contains(".navy") && page.ends_with("```pen,no-figure\n:1\n```\n"));
    assert!(
        chapter(&folder, "```pen,player,no-code\n:1N\n```")
            .starts_with("<div class=\"penrose-figure\"><iframe")
    );
    assert_eq!(folder.names(), ["src"]);
    folder.run("mdbook supports html").ok();
}

#[test]
fn a_mistake_names_the_page_and_the_line() {
    let folder = Folder::with(&[("src/deep/b.md", "")]);
    book(&folder, "# B\n\n```flow\n1\n@whlie\n```\n").says(2, &["src/deep/b.md:5:1"]);
    book(&folder, "\n```pen,file=../../../a.pen\n```\n").says(2, &["b.md:2", "outside"]);
    document("html", json!([]), "Z:1").says(2, &["block 1 under #sums"]);
    document("html", json!([["data-pos", "a.md@7:1-9:4"]]), "Z:1").says(2, &["a.md:8:1"]);
    for tool in ["mdbook", "pandoc"] {
        folder.pipe(tool, "[1").says(2, &["not the JSON"]);
        folder.pipe(tool, "7").says(2, &["not the JSON"]);
    }
}

#[test]
fn each_kind_of_document_gets_a_format_it_can_hold() {
    for (format, kind) in [("html5", "image/svg+xml"), ("docx", "image/png")] {
        let json = document(format, json!([["animate", ""]]), ":1N").ok();
        assert!(json.contains(&format!("data:{kind};base64,")) && json.contains(":1N"), "{format}");
    }
}

#[test]
fn latex_gets_a_pdf_file_inside_the_working_folder() {
    let folder = Folder::with(&[]);
    let block = json!({"t": "CodeBlock", "c": [["", ["pen"], []], ":1N"]});
    let into = |name: &str| {
        let meta = json!({"penrose-folder": {"t": "MetaString", "c": name}});
        folder.pipe("pandoc latex", &json!({"meta": meta, "blocks": [block]}).to_string())
    };
    let path = into("figures").json()["blocks"][0]["c"][1][1]["c"][0]["c"][2][0].take();
    assert!(folder.bytes(path.as_str().unwrap()).starts_with(b"%PDF"));
    into("../figures").says(2, &["outside"]);
}

#[test]
fn mdbook_is_told_yes_whatever_is_wrong_with_the_command() {
    let folder = Folder::with(&[]);
    for command in ["mdbook --theme dark", "mdbook --them dark", "mdbook --theme", "mdbok", ""] {
        folder.run(&format!("{command} supports html")).ok();
    }
    folder.run("mdbook --them dark").says(2, &["--theme"]);
}

#[test]
fn a_switch_takes_true_and_false_and_nothing_else() {
    let folder = Folder::with(&[]);
    let page = |words: &str| format!("```pen,{words}\n:1N;\n```\n");
    for (switch, mark) in [("no-code", "```"), ("no-figure", "<svg"), ("player", "<svg")] {
        let has_mark = |value| chapter(&folder, &page(&format!("{switch}{value}"))).contains(mark);
        assert_eq!(["", "=true", "=false"].map(has_mark), [false, false, true], "{switch}");
        book(&folder, &page(&format!("{switch}=no"))).says(2, &["true or false"]);
    }
}

#[test]
fn the_alt_text_says_what_the_picture_shows() {
    let folder = Folder::with(&[]);
    for (kind, code, wanted) in [
        (
            "pen",
            ":23+N;",
            "Penrose program (no loops or branches; 5 glyphs; halted after 5 steps; wrote “5”)",
        ),
        (
            "flow,animate",
            "3 @while : @do :2= @if :N @end 1- @end",
            "Flow program (1 loop, 1 branch; ",
        ),
        ("flow,animate", "3 @while : @do :2= @if :N @end 1- @end", " steps; wrote “2”)"),
        ("pen", ":50[;", "; fault after "),
        ("pen,no-run", ":1N;", "3 glyphs; not run)"),
        (
            "lua,figure=a.svg",
            include_str!("../pictures/level.lua"),
            " patterns; each with its walls",
        ),
        ("penrose-diagram", "sides", "Penrose diagram ("),
    ] {
        let page = chapter(&folder, &format!("```{kind}\n{code}\n```\n"));
        let label = page.split("aria-label=\"").nth(1).unwrap().split('"').next().unwrap();
        assert!(label.contains(wanted), "{label}");
    }
}

#[test]
fn a_bad_length_format_or_entry_of_the_metadata_is_refused() {
    document("html", json!([["width", "3yd"]]), ":1").says(2, &["`3yd` is not a length"]);
    document("html", json!([["format", "html"]]), ":1").says(2, &["`player`"]);
    document("html", json!([["them", "dark"]]), ":1").says(2, &["did you mean `theme`"]);
    for (name, wanted) in [("penrose-them", "`theme`"), ("penrose", "names with values")] {
        let input = json!({"meta": {name: {"t": "MetaString", "c": "dark"}}, "blocks": []});
        Folder::with(&[]).pipe("pandoc", &input.to_string()).says(2, &["metadata", wanted]);
    }
}

#[test]
fn chapters_that_include_themselves_are_not_read_without_end() {
    let folder = Folder::with(&[("src/deep/b.md", &"{{#include b.md}}\n".repeat(20))]);
    assert!(chapter(&folder, "```pen\n:1\n```").contains("<svg"));
}

#[test]
fn an_animation_respects_reduced_motion_unless_its_block_says_not_to() {
    let folder = Folder::with(&[]);
    let respects = |words| {
        chapter(&folder, &format!("```pen,animate{words}\n:1N\n```"))
            .contains("prefers-reduced-motion")
    };
    assert_eq!(["", ",respect-reduced-motion=false"].map(respects), [true, false]);
}

#[test]
fn a_fence_after_a_definition_or_a_footnote_hides_no_later_figure() {
    let folder = Folder::with(&[("src/deep/b.md", "")]);
    for first in
        ["term\n: ```sh\n  ls\n  ```", "[^~]: ```sh\n    ls\n    ```", "term\n~ ```sh\n  ls\n  ```"]
    {
        let page = format!("{first}\n\n```pen\n:1N;\n```\n\n```pen\n:2N;\n```\n");
        assert_eq!(chapter(&folder, &page).matches("penrose-figure\"").count(), 2, "{first}");
        let drawn = chapter(&folder, &first.replace("sh", "pen").replace("ls", ":1"));
        assert!(drawn.starts_with(&first.replace("sh", "pen").replace("ls", ":1")), "{drawn}");
        assert!(drawn.contains("  <div class=\"penrose-figure\">"), "{drawn}");
    }
}

#[test]
fn an_empty_or_a_relative_variable_names_no_cache() {
    let block = json!({"t": "CodeBlock", "c": [["", ["pen"], []], ":1"]});
    for value in ["", "relative"] {
        let (work, home) =
            (Folder::with(&[]), Folder::with(&[("in", &json!({"blocks": [block]}).to_string())]));
        for (variable, cache) in [("HOME", ".cache/penrose"), ("LOCALAPPDATA", "penrose")] {
            let mut command = work.command("pandoc latex");
            command.env("XDG_CACHE_HOME", value).env("HOME", value).env(variable, home.path(""));
            let output =
                command.stdin(std::fs::File::open(home.path("in")).unwrap()).output().unwrap();
            assert!(output.status.success() && work.names().is_empty(), "{output:?}");
            assert_eq!(home.path(cache).read_dir().unwrap().count(), 1);
        }
    }
}

#[cfg(unix)]
#[test]
fn an_empty_tmpdir_is_not_the_working_folder() {
    let block = json!({"t": "CodeBlock", "c": [["", ["pen"], []], ":1"]});
    let folder = Folder::with(&[("in", &json!({"blocks": [block]}).to_string())]);
    let mut command = folder.command("pandoc latex");
    command.env_clear().env("TMPDIR", "").stdin(std::fs::File::open(folder.path("in")).unwrap());
    // The folder may be another user's, and then the error names it.
    let output = command.output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(printed.contains("/tmp/penrose"), "{printed}");
    assert_eq!(folder.names(), ["in"]);
}
