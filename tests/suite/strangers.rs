//! Every command that replaces or removes a file, with someone else's file in the way.

use std::io::Cursor;
use std::path::Path;

use image::{ImageFormat, Rgb, RgbImage};
use penrose::{Format, Picture};
use serde_json::json;

use crate::support::{Folder, draw, options, project};

pub fn photo(format: ImageFormat) -> Vec<u8> {
    let pixels = RgbImage::from_fn(40, 30, |x, y| Rgb([x as u8 * 6, y as u8 * 8, 90]));
    let mut file = Cursor::new(Vec::new());
    pixels.write_to(&mut file, format).unwrap();
    file.into_inner()
}

/// The same pixels from another encoder, as an optimiser leaves them.
pub fn optimised(png: &[u8]) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image::load_from_memory(png).unwrap().write_to(&mut file, ImageFormat::Png).unwrap();
    file.into_inner()
}

/// For each format, a file that comes close to ours.
fn near_misses() -> [(&'static str, Vec<u8>); 5] {
    let ours = String::from_utf8(draw("examples/fizzbuzz.flow", Format::Svg, "no-run")).unwrap();
    let policy = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
    [
        ("png", with_stream_header_apart(&photo(ImageFormat::Png))),
        ("gif", photo(ImageFormat::Gif)),
        ("svg", format!(r#"<svg xmlns="http://www.w3.org/2000/svg">{ours}</svg>"#).into()),
        ("pdf", b"%PDF-1.5\n1 0 obj\n".into()),
        (
            "html",
            format!(r#"<meta http-equiv="Content-Security-Policy" content="{policy}">"#).into(),
        ),
    ]
}

/// As an encoder writes it that makes a chunk of whatever its compressor hands over.
fn with_stream_header_apart(png: &[u8]) -> Vec<u8> {
    let pixels = image::load_from_memory(png).unwrap().into_rgb8();
    let rows = pixels.chunks(pixels.width() as usize * 3).map(|row| [&[0], row].concat());
    let rows = Cursor::new(rows.collect::<Vec<_>>().concat());
    let mut stream = Vec::new();
    std::io::copy(&mut flate2::read::ZlibEncoder::new(rows, Default::default()), &mut stream)
        .unwrap();

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixels.width(), pixels.height());
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &stream[..2]).unwrap();
    writer.write_chunk(png::chunk::IDAT, &stream[2..]).unwrap();
    writer.finish().unwrap();
    file
}

#[test]
fn every_picture_that_the_project_stores_is_known_for_ours() {
    let folder = Folder::with(&[]);
    let small = Picture::tiling(Format::Svg, &options("size=8x8")).unwrap();
    let mut pictures = 0;
    for entry in ["examples", "tests/pictures", "docs/img"]
        .map(project)
        .into_iter()
        .flat_map(walkdir::WalkDir::new)
    {
        let path = entry.unwrap().into_path();
        // These are screenshots, and a shape.
        let is_made_elsewhere = ["editor", "player", "key"]
            .iter()
            .any(|name| path.file_stem().unwrap().to_string_lossy().starts_with(name));
        if Format::of_picture(&path).is_some() && !is_made_elsewhere {
            folder.write("copy", std::fs::read(&path).unwrap());
            assert!(small.save_over_own(folder.path("copy")).is_ok(), "{}", path.display());
            pictures += 1;
        }
    }
    assert!(pictures > 50);
}

#[test]
fn render_replaces_what_is_named_and_otherwise_only_its_own() {
    for (format, theirs) in near_misses() {
        let name = format!("a.{format}");
        let folder = Folder::with(&[("a.pen", ":1N")]);
        folder.write(&name, &theirs);
        let unnamed = format!("render a.pen --format {format}");
        folder.run(&unnamed).says(2, &[&name, "did not draw it", "-o"]);
        assert!(folder.bytes(&name) == theirs);

        folder.run(&format!("render a.pen -o {name}")).ok();
        folder.run(&format!("{unnamed} --theme dark --transparent")).ok();
        folder.run(&format!("{unnamed} --no-run")).ok();
        folder.run(&unnamed).ok();
        assert_eq!(folder.names().len(), 2);
    }
}

#[test]
fn a_named_output_is_replaced_and_nothing_beside_it() {
    let commands = [
        ("render a.pen -o", "out.svg"),
        ("tiling --size 9x9 -o", "out.png"),
        ("diagram sides -o", "out.svg"),
        ("layout b.flow -o", "out.pen"),
        ("diff t/a.png t/a.png -o", "out.png"),
        ("diff t t --report", "out.html"),
        ("diff t t --junit", "out.xml"),
        ("test t --junit", "out.xml"),
    ];
    for (command, output) in commands {
        let folder = Folder::with(&[("a.pen", ":1"), ("b.flow", "1N"), ("t/a.pen", ":1")]);
        folder.run("test t --update").ok();
        let neighbours =
            [".penrose-", ".penrose-AAAAAA", &format!("{output}.tmp"), &format!("{output}~")];
        neighbours.iter().chain([&output]).for_each(|name| folder.write(name, "mine"));
        let before = folder.names();
        folder.run(&format!("{command} {output}")).ok();
        assert!(folder.bytes(output) != b"mine" && folder.names() == before, "{command}");
        assert!(neighbours.iter().all(|name| folder.text(name) == "mine"), "{command}");
    }
}

#[test]
fn naming_an_input_as_the_output_is_a_slip() {
    let folder = Folder::with(&[("a.flow", "1N"), ("a.pen", ":1N"), ("in.svg", "7")]);
    folder.write("a.png", photo(ImageFormat::Png));
    let contents = || folder.names().iter().map(|name| folder.bytes(name)).collect::<Vec<_>>();
    let before = contents();
    for slip in [
        "render a.flow --like a.pen --format svg -o a.pen",
        "render a.pen --input-file in.svg -o in.svg",
        "layout a.flow -o a.flow",
        "diff a.png a.png -o a.png",
        "test . --junit a.pen",
        "test . --report a.png",
        "route a.flow --to 1:1 --write",
    ] {
        folder.run(slip).says(2, &[]);
        assert!(contents() == before, "{slip}");
    }
}

#[test]
fn route_changes_its_program_alone_and_only_if_it_finds_a_way() {
    let folder = Folder::with(&[("a.pen", ":3:N1-:v;"), ("a.pen.tmp", "mine"), ("notes", "mine")]);
    folder.run("route notes --to 1:3 --write").says(2, &[]);
    folder.run("route a.pen --to 1:3 --write").ok();
    assert_eq!(folder.run("run a.pen").ok(), "321");
    assert!(folder.text("a.pen.tmp") == "mine" && folder.text("notes") == "mine");
}

#[test]
fn update_leaves_a_picture_that_only_has_a_references_name() {
    for (format, theirs) in &near_misses()[..3] {
        let name = format!("a.{format}");
        let words = format!("format={format}");
        let folder = Folder::with(&[("a.pen", ":1N"), ("a.options", &words), ("a.out", "mine")]);
        folder.write(&name, theirs);
        let ran = folder.run("test . --update");
        assert!(ran.status == 1 && ran.stdout.contains("did not draw it"), "{}", ran.stdout);
        assert!(folder.bytes(&name) == *theirs && folder.text("a.out") == "mine");

        folder.run("test . --update --force").ok();
        folder.write("a.pen", ":2N");
        assert!(folder.run("test . --update").ok().contains("updated a.pen"));
    }
}

#[test]
fn update_mends_a_reference_that_a_tool_has_changed() {
    let folder = Folder::with(&[("a.pen", ":1N")]);
    folder.run("test . --update").ok();
    let ours = folder.bytes("a.png");
    let pointer = b"version https://git-lfs.github.com/spec/v1\n";
    folder.write("a.pen", ":12345N");
    for changed in [&optimised(&ours), &ours[..200], &pointer[..], &[]] {
        folder.write("a.png", changed);
        assert!(folder.run("test . --update").ok().contains("updated a.pen"));
    }
}

#[test]
fn update_leaves_a_compilers_a_out() {
    let folder = Folder::with(&[("a.pen", ":1N")]);
    let executable = std::fs::read(env!("CARGO_BIN_EXE_penrose")).unwrap();
    folder.write("a.out", &executable[..20_000]);
    folder.run("test . --update").says(1, &[]);
    assert!(folder.bytes("a.out") == executable[..20_000]);
}

#[test]
fn a_report_replaces_and_removes_only_a_report() {
    let mine = r#"<p>Ours begin with <meta name="generator" content="penrose test">"#;
    let folder = Folder::with(&[("a.pen", ":1"), ("penrose-report.html", mine), ("r.html", mine)]);
    folder.run("test .").says(1, &["There is no report", "--report"]);
    folder.run("test . --update").ok();
    folder.run("test . --report r.html").ok();
    assert!(folder.text("penrose-report.html") == mine && folder.text("r.html") == mine);

    folder.write("a.pen", ":2");
    folder.run("test . --report r.html").says(1, &["See r.html"]);
    std::fs::rename(folder.path("r.html"), folder.path("penrose-report.html")).unwrap();
    folder.run("test .").says(1, &["See ./penrose-report.html"]);
    folder.run("test . --update").ok();
    assert_eq!(folder.names(), ["a.pen", "a.png"]);
}

#[test]
fn doc_leaves_a_strangers_picture_even_if_the_page_links_it() {
    for (format, theirs) in near_misses() {
        let name = format!("a.{format}");
        let page = format!("```pen figure={name}\n:1N\n```\n\n![a]({name})\n");
        let folder = Folder::with(&[("a.md", &page)]);
        folder.write(&name, &theirs);
        folder.run("doc .").says(2, &["did not draw it"]);
        assert!(folder.bytes(&name) == theirs && folder.text("a.md") == page);
    }
}

#[test]
fn doc_draws_an_optimised_figure_again() {
    let folder = Folder::with(&[("a.md", "```pen figure=a.png\n:1N\n```\n")]);
    folder.run("doc .").ok();
    folder.write("a.png", optimised(&folder.bytes("a.png")));
    folder.write("a.md", folder.text("a.md").replace(":1N", ":12345N"));
    assert!(folder.run("doc .").ok().contains("drew again"));
}

#[test]
fn a_file_that_appears_while_we_draw_stays() {
    let folder = Folder::with(&[]);
    let path = folder.path("a.png");
    let mut options = options("size=64x64");
    let target = path.clone();
    options.progress =
        penrose::Progress::new(move |_, _, _| std::fs::write(&target, "mine").unwrap());
    let picture = Picture::tiling(Format::Png, &options).unwrap();
    assert!(!path.exists() && picture.save_over_own(&path).is_err());
    assert!(folder.text("a.png") == "mine" && folder.names() == ["a.png"]);
}

#[test]
fn the_filters_replace_nothing_of_anothers() {
    let folder = Folder::with(&[("src/a.md", ""), ("src/a.svg", "mine")]);
    let block = json!({"t": "CodeBlock", "c": [["", ["pen"], []], ":1N"]});
    let meta = json!({"penrose-folder": {"t": "MetaString", "c": "figures"}});
    let document = json!({"meta": meta, "blocks": [block]}).to_string();
    folder.pipe("pandoc latex", &document).ok();
    let mut answer = folder.pipe("pandoc latex", &document).json();
    let pdf = answer["blocks"][0]["c"][1][1]["c"][0]["c"][2][0].take();
    let pdf = pdf.as_str().unwrap();
    folder.write(pdf, "mine");
    folder.pipe("pandoc latex", &document).says(2, &[pdf, "did not write"]);
    assert_eq!(folder.text(pdf), "mine");

    let chapter =
        json!({"content": "```pen,figure=a.svg\n:1\n```\n", "path": "a.md", "source_path": "a.md"});
    let book = json!([{"root": folder.path(""), "config": {}, "renderer": "html"}, {"items": [{"Chapter": chapter}]}]);
    assert!(folder.pipe("mdbook", &book.to_string()).ok().contains("penrose-figure"));
    assert_eq!(folder.text("src/a.svg"), "mine");
}

/// The sources that have one of `calls`, outside the folders and files in `allowed`.
fn sources_with(calls: &[&str], allowed: &[&str]) -> Vec<String> {
    let sources = crate::architecture::sources().filter(|path| {
        let code = crate::architecture::code_of(path);
        let below = path.strip_prefix(project("src")).unwrap();
        calls.iter().any(|call| code.contains(call))
            && !allowed.iter().any(|place| below.starts_with(Path::new(place)))
    });
    sources.map(|path| path.display().to_string()).collect()
}

#[test]
fn files_are_replaced_and_removed_only_through_the_gate() {
    let calls = [
        "fs::write",
        "fs::rename",
        "fs::copy",
        "fs::{",
        "fs::*",
        "remove_file",
        "remove_dir",
        "File::create",
        "File::options",
        "OpenOptions",
        "tempfile",
        "set_len",
    ];
    // The editor keeps its drafts in a folder that is its own, and a scratch folder is ours too.
    let gate =
        ["files/write.rs", "files/scratch.rs", "files/unix.rs", "files/other.rs", "cli/edit"];
    assert_eq!(sources_with(&calls, &gate), [""; 0]);
    assert!(!sources_with(&calls, &[]).is_empty());
}

#[test]
fn only_what_the_user_named_is_replaced_unexamined() {
    let unexamined = ["write_file(", "rewrite_source(", "Claim::Named"];
    let told_a_name_or_forced = [
        "files",
        "cli/files.rs",
        "cli/reports.rs",
        "cli/test.rs",
        "cli/diff.rs",
        "cli/route.rs",
        "cli/edit",
        "regress/case.rs",
        "markdown/stored.rs",
    ];
    assert_eq!(sources_with(&unexamined, &told_a_name_or_forced), [""; 0]);
}
