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
