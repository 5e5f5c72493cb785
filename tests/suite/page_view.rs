//! The page layout and the page view, as their users meet them.

use penrose::{Format, Language, Program, Source};

use crate::support::{Folder, options, sweep};

const MAZE: &str = include_str!("../../benches/programs/maze.flow");
const MAZE_INPUT: &str = include_str!("../../benches/programs/maze.in");

/// Its loop's test has the loop of `@len` in it.
const LETTERS: &str = "'abcde' 0 |text i|
@while $i $text @len ( @do
  $text $i [ I
  $i 1+ ->i
@end
$i 9) @if 'many'W @end";

fn folder() -> Folder {
    Folder::with(&[("a.flow", LETTERS), ("maze.flow", MAZE), ("maze.in", MAZE_INPUT)])
}

fn rendered(arguments: &str) -> String {
    folder().run(&format!("render {arguments} -o -")).ok()
}

fn texts(svg: &str, tag: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let nodes = document.descendants().filter(|node| node.has_tag_name(tag));
    nodes.filter_map(|node| Some(node.text()?.to_owned())).collect()
}

fn description(arguments: &str) -> String {
    texts(&rendered(arguments), "desc").concat()
}

fn size(svg: &str) -> [u32; 2] {
    let document = roxmltree::Document::parse(svg).unwrap();
    ["width", "height"]
        .map(|name| document.root_element().attribute(name).unwrap().parse().unwrap())
}

#[test]
fn a_page_is_drawn_in_every_format_and_theme() {
    let program =
        Program::parse(Source::new("a.flow", "1N"), Language::Flow, &options("view=page"));
    let program = program.unwrap();
    for format in Format::ALL.iter().copied() {
        let [light, dark, print] = ["light", "dark", "print"].map(|theme| {
            let options = options(&format!("view=page width=300 theme={theme}"));
            program.draw(format, &options).unwrap().to_bytes().unwrap()
        });
        assert!(light != dark && dark != print, "{format:?}");
    }
    assert!(rendered("a.flow --view page --theme auto").contains("prefers-color-scheme"));
}

#[test]
fn the_values_are_those_of_the_run_so_far() {
    let whole = description("a.flow --view page");
    assert!(
        whole.contains("loop A: 5 rounds") && whole.contains("i += 1  # 1, 2, 3 … 5"),
        "{whole}"
    );
    let unrun = description("a.flow --view page --no-run");
    assert!(unrun.contains("i += 1") && !unrun.contains('#'), "{unrun}");

    let trace = folder().run("trace a.flow --layout page --json").ok();
    let mut writes = (1..).zip(trace.lines()).filter(|(_, line)| line.contains("\"output\""));
    let (step, _) = writes.nth(2).unwrap();
    for flag in ["step", "max-steps"] {
        let part = description(&format!("a.flow --view page --{flag} {step}"));
        assert!(part.contains("loop A: 3 rounds") && part.contains("i += 1  # 1, 2\n"), "{part}");
    }
}

#[test]
fn events_make_the_same_strip_as_their_steps_in_every_view() {
    for (view, layout) in
        [("path", "compact"), ("logic", "page"), ("values", "compact"), ("page", "page")]
    {
        let layout = if layout == "page" { "--layout page" } else { "--effort 1" };
        let trace = folder().run(&format!("trace a.flow {layout} --json --no-plumbing")).ok();
        let steps =
            trace.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        let steps = Vec::from_iter(steps);
        let strip = |steps: &str| {
            rendered(&format!("a.flow --view {view} {layout} --width 600 --steps {steps}"))
        };
        let numbers = |is_it: &dyn Fn(&serde_json::Value) -> bool| {
            let all = Vec::from_iter(steps.iter().filter(|step| is_it(step)));
            [0, 1, 2, 4].map(|index| all[index]["step"].to_string()).join(",")
        };
        assert!(strip("write") == strip(&numbers(&|step| step["output"].is_string())), "{view}");
        // The sixth run of the loop's test ends the loop, and starts no round.
        let is_test = |step: &serde_json::Value| {
            step["line"] == 2
                && step["column"] == 1
                && (step["glyph"] == "^" || step["glyph"] == "v")
        };
        assert!(strip("loop:A") == strip(&numbers(&is_test)), "{view}");
    }
}

#[test]
fn an_event_that_never_happens_is_an_error() {
    let folder =
        Folder::with(&[("a.flow", "@while 0 @do 1N @end"), ("b.flow", "@while n 0) @do @end")]);
    let render = |arguments: &str| folder.run(&format!("render {arguments} --view page -o a.svg"));
    render("a.flow --steps write").says(2, &["nothing is written"]);
    render("b.flow --steps loop:A").says(2, &["that loop has no round"]);
    render("b.flow --steps loop:B").says(2, &["no such loop", "the loops are A"]);
}

#[test]
fn six_lines_are_cropped_to_their_rows() {
    let svg = rendered("maze.flow --input-file maze.in --view page --highlight line:18..23 --crop");
    let statements = texts(&svg, "title").into_iter().filter(|title| !title.contains('\n'));
    let starts = statements.skip(1).map(|title| title.split([' ', '[']).next().unwrap().to_owned());
    assert_eq!(Vec::from_iter(starts), ["next", "if", "from_", "queue", "tail", "if", "goal"]);
    assert!(size(&svg)[1] < 1000);
}

#[test]
fn the_maze_fits_2400_pixels_and_neither_callouts_nor_animation_shrink_it() {
    let size_with = |flags: &str| {
        size(&rendered(&format!("maze.flow --input-file maze.in --view page {flags}")))
    };
    let [width, height] = size_with("--width 800");
    assert!(width == 800 && height <= 2400, "{height}");
    let bare = size_with("--width 800 --no-caption");
    assert_eq!(size_with("--width 800 --no-caption --highlight line:20=Here"), bare);
    assert_eq!(size_with("--width 800 --no-caption --animate"), bare);
    let [_, cut] = size_with("--width 1600 --no-caption --columns 2");
    assert!(cut.abs_diff(bare[1] / 2) < 60, "{cut}");
}

#[test]
fn a_hand_placed_program_is_told_how_to_get_a_page() {
    let folder = Folder::with(&[("a.pen", ":7N;")]);
    folder.run("render a.pen --view page").says(2, &["placed by hand", "penrose explain FILE"]);
    folder.write("a.flow", folder.run("explain a.pen").ok());
    let svg = folder.run("render a.flow --view page -o -").ok();
    assert!(texts(&svg, "title").contains(&"write_number(7)".into()));
}

#[test]
fn flags_for_the_compact_layout_change_no_page_and_say_so() {
    let folder = folder();
    let plain = folder.run("layout a.flow --layout page");
    assert_eq!(plain.stderr, "");
    folder.run("layout a.flow --effort 1 -o old.pen").ok();
    for (flag, value) in [("--like", "old.pen"), ("--seed", "3"), ("--effort", "9")] {
        let ran = folder.run(&format!("layout a.flow --layout page {flag} {value}"));
        ran.says(0, &[flag, "has no effect on a page"]);
        assert_eq!(ran.stdout, plain.stdout);
    }
    folder.run("render a.flow --view page --layout compact").says(0, &["--layout compact has no"]);
    folder.write("a.pen", plain.stdout);
    assert_eq!(folder.run("run a.pen").ok(), "abcde");
}

#[test]
fn the_library_and_figure_blocks_draw_what_the_command_does() {
    let wanted = rendered("a.flow --view page");
    let compact =
        Program::parse(Source::new("a.flow", LETTERS), Language::Flow, &options("effort=1"));
    let mut options = options("");
    options.picture.view = penrose::View::Page;
    let picture = compact.unwrap().draw(Format::Svg, &options).unwrap();
    assert!(picture.to_bytes().unwrap() == wanted.as_bytes());

    let folder = folder();
    let block = |words: &str| format!("```flow file=a.flow {words}\n```\n\n");
    folder
        .write("a.md", block("figure=view.svg view=page") + &block("figure=tiles.svg layout=page"));
    folder.run("doc a.md").ok();
    assert!(folder.text("view.svg") == wanted);
    assert!(folder.text("tiles.svg") == rendered("a.flow --layout page"));
}

/// Using up the real budget takes seconds. A unit test of the layout does the same with a small one.
#[test]
fn layout_says_when_it_falls_back_on_the_page() {
    for depth in [1000].into_iter().take(sweep(0, 1)) {
        let text =
            format!("0 |a| {}{}N", "$a 1+ ->a $a @if\n".repeat(depth), "@end\n".repeat(depth));
        let folder = Folder::with(&[("a.flow", &text)]);
        let ran = folder.run("layout a.flow --effort 1 --seed 2 -o a.pen");
        ran.says(0, &["a.flow: hint:", "as a page"]);
        assert_eq!(folder.run("run a.pen").ok(), depth.to_string());
    }
}

const HALVES: &str = "@fn @halves |n mark -- count|
  $n 2( @if 0 @return @end
  $n 2/ $mark @halves
  $mark I
  1+
@end
8 `x @halves N";

#[test]
fn a_function_is_headed_by_its_calls_and_each_call_is_shown_in_its_own_row() {
    let folder = Folder::with(&[("a.flow", HALVES)]);
    let page = texts(&folder.run("render a.flow --view page -o -").ok(), "desc").concat();
    let heading =
        r#"def halves(n, mark):  # 4 calls, 4 deep: (8, "x"), (4, "x"), (2, "x"), (1, "x")"#;
    assert!(page.contains(heading), "{page}");
    assert!(page.contains("    a = halves(n / 2, mark)  # 0, 1, 2\n"), "{page}");
}

#[test]
fn a_program_with_functions_is_drawn_in_every_view_and_kept_like_itself() {
    let edited = HALVES.replace("1+", "1+ 0 2 @for |i| $i N @end");
    let folder = Folder::with(&[("a.flow", HALVES), ("b.flow", &edited)]);
    for view in ["path", "logic", "values", "page"] {
        let svg = folder.run(&format!("render a.flow --view {view} -o -")).ok();
        assert!(svg.contains("xxx3"), "{view}");
    }
    folder.run("layout a.flow --effort 1 -o a.pen").ok();
    folder.run("layout b.flow --like a.pen -o b.pen").ok();
    assert_eq!(folder.run("run b.pen").ok(), "x01x01x013");
}
