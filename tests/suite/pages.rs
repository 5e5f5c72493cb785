//! `penrose doc` on the pages of site generators, and keeping pages in step.

use crate::support::{Folder, native};

const WRITES_ONE: &str =
    "Penrose program (no loops or branches; 3 glyphs; halted after 3 steps; wrote “1”)";

#[test]
fn every_generators_way_to_write_a_figure_is_drawn() {
    let nested = |before: &str, indent: &str, after: &str| {
        format!(
            "{before}{indent}```pen figure=a.svg theme=dark\n{indent}:1N;\n{indent}```\n{after}"
        )
    };
    let fenced = |info: &str| format!("```{info}\n:1N;\n```\n");
    let pages = [
        ("a.md", nested("!!! note\n\n", "    ", "")),
        ("a.md", nested("=== \"Tab\"\n    ??? tip\n", "        ", "\nText\n")),
        ("a.md", nested("- item\n\n", "    ", "")),
        ("a.md", nested("````{note}\n", "", "````\n")),
        ("a.md", nested("~~~admonish info\n", "", "~~~\n")),
        ("a.md", nested("<details>\n", "", "</details>\n")),
        (
            "a.mdx",
            nested("<Tabs>\n  <TabItem value=\"a\">\n\n", "    ", "\n  </TabItem>\n</Tabs>\n"),
        ),
        ("a.md", fenced("pen,ignore,figure=a.svg,theme=dark")),
        ("a.md", fenced("{ .numberLines .pen #sum figure=\"a.svg\" theme='dark' }")),
        ("a.md", fenced("pen {figure=a.svg theme=dark}")),
        (
            "a.md",
            fenced(
                "pen linenums=\"1\" hl_lines=\"1 2\" {1,3-4} showLineNumbers figure=a.svg --theme dark",
            ),
        ),
        ("a.md", fenced("{pen}\n:figure: a.svg\n:theme: dark")),
        ("a.md", fenced("{code-block} pen\n:caption: A sum\n:figure: a.svg\n:theme: dark")),
    ];
    let plain = Folder::with(&[("a.md", &fenced("pen figure=a.svg theme=dark"))]);
    plain.run("doc .").ok();
    for (name, page) in pages {
        let folder = Folder::with(&[(name, &page)]);
        assert_eq!(folder.run("doc . --check").status, 1, "{page}");
        assert_eq!(folder.run("doc .").stderr, "", "{page}");
        assert!(folder.text("a.svg") == plain.text("a.svg"), "{page}");
        let closing = page.lines().rfind(|line| line.trim() == "```").unwrap();
        let linked =
            format!("{closing}\n\n{}![{WRITES_ONE}](a.svg)\n", closing.trim_end_matches('`'));
        assert!(folder.text(name).contains(&linked), "{}", folder.text(name));
        folder.run("doc . --check").ok();
    }
}

#[test]
fn what_is_not_markdown_is_left_alone() {
    let block = "```pen figure=a.svg\n:1N;\n```\n";
    let indented = |by: &str| block.lines().map(|line| format!("{by}{line}\n")).collect::<String>();
    for page in [
        format!("---\nexample: |\n{}---\n", indented("  ")),
        format!("+++\nexample = '{{\n{block}'\n+++\n"),
        format!("Write this:\n\n{}", indented("    ")),
        format!("<!--\n\n{block}\n-->\n"),
        format!("````{{code-block}} md\n{block}````\n"),
    ] {
        let folder = Folder::with(&[("a.md", &page)]);
        folder.run("doc .").ok();
        assert_eq!((folder.text("a.md"), folder.names().len()), (page, 1));
    }
}

#[test]
fn no_word_is_dropped_in_silence() {
    let drawn = |info: &str| {
        let folder = Folder::with(&[("a.md", &format!("```{info}\n:1N;\n```\n"))]);
        let ran = folder.run("doc .");
        (folder, ran)
    };
    let (folder, ran) = drawn("pen figure=a.svg alt=Step #1 theme=dark");
    ran.says(0, &["`#1` is not an option"]);
    assert!(folder.text("a.svg").contains("#12151d"));
    drawn("pen figure=a.svg # theme=dark").1.says(0, &["taken for a comment"]);
    assert_eq!(
        drawn("pen title=\"Sum\" figure=a.svg").1.ok(),
        "drew ./a.svg\nlinked in ./a.md\n".replace("./", &native("./"))
    );
    let (folder, _) = drawn(r"pen figure=img\a.svg");
    assert!(folder.path("img/a.svg").exists() && folder.text("a.md").contains("(img/a.svg)"));
    for slip in [
        "pen figur=a.svg",
        "pen figure = a.svg",
        "pen Figure=a.svg",
        "pne figure=a.svg",
        "figure=a.svg",
        "pen figure:a.svg",
    ] {
        drawn(slip).0.run("doc . --check").says(1, &["a.md:1:1: warning: this block is not drawn"]);
    }
}

#[test]
fn a_link_counts_in_any_spelling() {
    for link in [
        "![x](a.svg#gh-light-mode-only)",
        "![x](./a.svg?raw=true)",
        "<img src=a.svg width=9>",
        "![x](<a.svg> 'Title'){ width=9 }",
    ] {
        let page = format!("```pen figure=a.svg\n:1N;\n```\n\n{link}\n");
        let folder = Folder::with(&[("a.md", &page)]);
        assert_eq!((folder.run("doc .").stderr, folder.text("a.md")), (String::new(), page));
    }
}

#[test]
fn a_link_follows_its_figures_name_and_alt() {
    let page = |words: &str, link: &str| {
        format!("```pen {words}\r\n:1N;\r\n```\r\n\r\n{link}{{ width=9 }}\r\n")
    };
    let folder = Folder::with(&[("a.md", &page("figure=a.svg", "![Mine](a.svg#x)"))]);
    folder.run("doc a.md").ok();
    folder.write("a.md", page("figure='b c.png'", "![Mine](a.svg#x)"));
    folder.run("doc a.md").says(0, &["a.svg: warning: this picture is left behind"]);
    assert_eq!(folder.text("a.md"), page("figure='b c.png'", "![Mine](b%20c.png#x)"));
    folder.run("doc . --check").says(0, &["a.svg: warning: this picture is left behind"]);

    folder.write("a.md", page("figure='b c.png' alt=*New*", "![Mine](b%20c.png#x)"));
    folder.run("doc a.md --check").says(1, &[]);
    folder.run("doc a.md").ok();
    assert_eq!(folder.text("a.md"), page("figure='b c.png' alt=*New*", r"![\*New\*](b%20c.png#x)"));
    folder.run("doc a.md --check").ok();

    folder.write("photo.svg", "<svg/>");
    folder.write("a.md", page("figure=a.svg", "![Ours](photo.svg)"));
    folder.run("doc a.md").ok();
    assert!(folder.text("a.md").contains("”)](a.svg)\r\n\r\n![Ours](photo.svg)"));
}

#[test]
fn a_links_own_description_follows_the_program_and_any_other_text_stays() {
    let page = |digit: u8, text: &str| {
        format!("```pen figure=a.svg\n:{digit}N;\n```\n\n![{text}](a.svg)\n")
    };
    let added_to = format!("{WRITES_ONE}, as a test");
    for (before, after) in [
        (WRITES_ONE, &WRITES_ONE.replace("“1”", "“2”")[..]),
        ("a", "a"),
        ("Penrose program (mine)", "Penrose program (mine)"),
        (&added_to, &added_to),
    ] {
        let folder = Folder::with(&[("a.md", &page(1, before))]);
        folder.run("doc .").ok();
        assert_eq!(folder.text("a.md"), page(1, before));
        folder.write("a.md", page(2, before));
        folder.run("doc .").ok();
        assert_eq!(folder.text("a.md"), page(2, after));
        folder.run("doc . --check").ok();
    }
}

#[test]
fn escaped_quotes_are_part_of_the_alt_text() {
    let folder = Folder::with(&[("a.md", include_str!("../documents/quote.md"))]);
    folder.run("doc .").ok();
    assert!(folder.text("a.md").ends_with("![The \"sum\" program](q.svg)\n"));
}

#[test]
fn the_words_of_the_filters_leave_a_stored_figure_as_it_is() {
    let [plain, worded] =
        ["", "width=50% height=2cm fig-cap=A fig-alt=B no-code=false"].map(|words| {
            let folder =
                Folder::with(&[("a.md", &format!("```pen figure=a.svg {words}\n:1N;\n```\n"))]);
            (folder.run("doc .").stderr, folder.text("a.svg"))
        });
    assert!(plain == worded, "{}", worded.0);
}

#[test]
fn anothers_picture_is_replaced_only_on_request() {
    for name in ["a.svg", "a.png"] {
        let folder = Folder::with(&[
            ("a.md", &format!("```pen figure={name}\n:1\n```\n")),
            (name, "<svg/>"),
        ]);
        folder.run("doc .").says(2, &["a.md:1:1", "did not draw it", "--force"]);
        assert_eq!(folder.text(name), "<svg/>");
        folder.run("doc . --force").ok();
        folder.write("a.md", format!("```pen figure={name}\n:2\n```\n"));
        assert!(folder.run("doc .").ok().contains("drew again"));
    }
}

#[test]
fn the_order_of_folders_does_not_matter() {
    let [first, second] = ["doc . docs", "doc docs ."].map(|line| {
        Folder::with(&[("docs/a.md", "```pen figure=../a.svg\n:1\n```\n")]).run(line).ok()
    });
    assert_eq!(first, second);
}
