use crate::lang::penrose::silhouette::Stencil;
use crate::lang::penrose::{Program, Reach};
use crate::layout::{Layout, Search};
use crate::source::{Problem, Source};
use crate::testing::checks::{odd_programs, read_back, run};
use crate::testing::{laid_out, random_flow, random_functions, random_named_flow, sweep};
use crate::tiling::{ExactPoint, Pose, Viewport};

/// Whether a point is inside, with x and y from −1 to 1 and y pointing down.
type Formula = fn(f64, f64) -> bool;

const SHAPES: [(&str, Formula); 7] = [
    ("square", |_, _| true),
    ("ring", |x, y| (0.25..1.0).contains(&(x * x + y * y))),
    ("crescent", |x, y| x * x + y * y < 1.0 && (x - 0.8) * (x - 0.8) + y * y > 0.7),
    ("H", |x, y| x.abs() > 0.4 || y.abs() < 0.25),
    ("E", |x, y| x < -0.4 || y.abs() < 0.2 || y.abs() > 0.6),
    ("U", |x, y| x.abs() > 0.4 || y > 0.4),
    ("four squares", |x, y| x.abs() > 0.2 && y.abs() > 0.2),
];

fn stencil(formula: Formula) -> Stencil {
    let at = |cell: u32| (f64::from(cell) + 0.5) / 50.0 - 1.0;
    Stencil::sampled(1.0, [100, 100], |x, y| formula(at(x), at(y))).unwrap()
}

fn shape_for(seed: u64) -> Stencil {
    stencil(SHAPES[seed as usize % SHAPES.len()].1)
}

fn try_in_shape(text: &str, stencil: &Stencil, max_memory: u64) -> Result<Layout, Problem> {
    let search = Search { seed: 0, effort: 1, max_memory, like: None, is_hurried: false };
    Layout::in_shape(&Source::new("a.flow", text), stencil, search)
}

fn in_shape(text: &str, stencil: &Stencil) -> Layout {
    try_in_shape(text, stencil, 1 << 30).unwrap_or_else(|it| panic!("{text}\n{}", it.message()))
}

#[test]
fn a_shaped_layout_does_what_its_text_says() {
    for seed in 0..sweep(21, 350) {
        let (text, (output, stack)) = random_flow(seed, (seed % 5) as u32);
        let program = read_back(&in_shape(&text, &shape_for(seed)));
        assert_eq!(run(&program), (output, stack, "halted"), "{text}");
    }
}

#[test]
fn it_runs_and_is_explained_as_the_compact_layout_is() {
    for seed in 0..sweep(4, 42) {
        for text in [random_named_flow(seed, 2), random_functions(seed)] {
            let (shaped, compact) = (in_shape(&text, &shape_for(seed)), laid_out(&text));
            assert_eq!(run(&read_back(&shaped)), run(&compact), "{text}");
            let statements = crate::lang::Runnable::statements;
            assert_eq!(statements(&shaped.to_program()), statements(&compact), "{text}");
        }
    }
}

#[test]
fn odd_programs_get_a_layout() {
    for (seed, (text, stack)) in (0..).zip(odd_programs()) {
        let program = read_back(&in_shape(text, &shape_for(seed)));
        assert_eq!(run(&program), (String::new(), stack.into(), "halted"), "{text}");
    }
    read_back(&in_shape("@loop @end", &shape_for(0)));
    let words = "Ribbons never cross. ".repeat(9);
    let program = read_back(&in_shape(&format!("'{words}'W \"{words}\"@189 L"), &shape_for(1)));
    assert_eq!(run(&program).0, words.repeat(2));
}

/// How well a layout fills a `formula`, which is judged from the formula and not from the silhouette's cells.
#[derive(Debug)]
struct Fit {
    glyphs_inside: f64,
    path_inside: f64,
    /// In edges, how far a tile of the shape is from the nearest glyph at the most.
    widest_gap: f64,
    /// The share of the shape's tiles that have a glyph.
    filled: f64,
}

fn fit(program: &Program, formula: Formula) -> Fit {
    let [[left, top], [right, bottom]] = program.silhouette.as_ref().unwrap().bounds();
    // A crescent does not reach the right side of its square, so the height gives the scale.
    let radius = (bottom - top) / 2.0;
    let centre = |pose: &Pose| pose.centre(ExactPoint::default());
    let is_inside = |&[x, y]: &[f64; 2]| {
        let [x, y] = [(x - left) / radius - 1.0, (-y - top) / radius - 1.0];
        x.abs() <= 1.0 && y.abs() <= 1.0 && formula(x, y)
    };
    let is_near = |&[x, y]: &[f64; 2]| {
        [[-0.3, -0.3], [-0.3, 0.3], [0.3, -0.3], [0.3, 0.3]]
            .iter()
            .any(|[dx, dy]| is_inside(&[x + dx, y + dy]))
    };
    let share_inside =
        |all: &[[f64; 2]]| all.iter().filter(|at| is_near(at)).count() as f64 / all.len() as f64;

    let glyphs = Vec::from_iter(program.glyphs.iter().map(|glyph| centre(&glyph.tile.pose)));
    let reach = Reach::of(program);
    let path = program.exits().filter(|exit| reach.followed[exit.index()]).flat_map(|exit| {
        let (tile, side) = program.departure(exit);
        tile.ahead(side).take(program.link(exit).unwrap().blanks as usize + 1)
    });
    let mut tiles = Vec::new();
    let view = Viewport { anchor: ExactPoint::default(), min: [left, -bottom], max: [right, -top] };
    view.for_each_tile(|tile, _| tiles.extend(Some(centre(&tile.pose)).filter(is_inside)));
    let gap = |[x, y]: &[f64; 2]| {
        glyphs.iter().map(|[a, b]| (a - x) * (a - x) + (b - y) * (b - y)).fold(f64::MAX, f64::min)
    };
    Fit {
        glyphs_inside: share_inside(&glyphs),
        path_inside: share_inside(&Vec::from_iter(path.map(|(tile, _)| centre(&tile.pose)))),
        widest_gap: tiles.iter().map(gap).fold(0.0, f64::max).sqrt(),
        filled: glyphs.len() as f64 / tiles.len() as f64,
    }
}

#[test]
fn nearly_all_glyphs_are_inside_and_no_large_part_is_empty() {
    let square = stencil(SHAPES[0].1);
    let texts = (0..)
        .map(|seed| random_named_flow(seed, 2))
        .filter(|text| (250..700).contains(&in_shape(text, &square).glyphs.len()));
    for text in texts.take(sweep(2, 20)) {
        for (name, formula) in SHAPES {
            let fit = fit(&in_shape(&text, &stencil(formula)).to_program(), formula);
            let is_inside = fit.glyphs_inside > 0.95 && fit.path_inside > 0.8;
            let is_filled = fit.widest_gap < 8.0 && fit.filled > 0.2;
            assert!(is_inside && is_filled, "{name}: {fit:?}\n{text}");
        }
    }
}

#[test]
fn a_rectangle_has_its_proportions() {
    let text = "'Shape'W 3 @while : @do :N 1- @end ~ ".repeat(16);
    for wanted in [1.0, 3.0, 8.0, 1.0 / 3.0] {
        let program = in_shape(&text, &Stencil::rectangle(wanted)).to_program();
        let work = program.glyphs.iter().filter(|glyph| !glyph.is_plumbing);
        let corners = Vec::from_iter(work.flat_map(|glyph| glyph.tile.corners()));
        let extent = |axis: usize| {
            let all = corners.iter().map(|corner| corner[axis]);
            all.clone().fold(f64::MIN, f64::max) - all.fold(f64::MAX, f64::min)
        };
        let error = extent(0) / extent(1) / wanted;
        assert!((0.8..1.35).contains(&error), "{wanted}: {error}");
    }
}

#[test]
fn deep_nesting_takes_room_in_step_with_the_program() {
    let depth = sweep(40, 300);
    for (seed, (start, opening, core, closing, output)) in (0..).zip([
        ("1 ", "@while : @do ", "1-", " @end", "0"),
        ("0 ", ":0= @if ", "1+", " @end 0+", "1"),
        ("0 ", ": @if 7 @else ", "1+", " @end 0+", "1"),
    ]) {
        let text = format!("{start}{}{core}{} N", opening.repeat(depth), closing.repeat(depth));
        let program = read_back(&in_shape(&text, &shape_for(seed)));
        assert_eq!(run(&program).0, output, "{opening}");
        assert!(program.glyphs.len() < 40 * depth, "{opening}: {}", program.glyphs.len());
    }
}

#[test]
fn the_listing_keeps_the_silhouette() {
    let layout = in_shape("'A ring of words'W", &shape_for(1));
    assert_eq!(read_back(&layout).silhouette, layout.silhouette);
    let damaged = Source::new("a.pen", &layout.listing().replace("edges: ", "edges: x"));
    assert_eq!(super::Silhouette::noted_in(&damaged), None);
}

#[test]
fn a_shape_that_would_pass_a_limit_is_refused() {
    let refusal = |stencil, memory| try_in_shape("1N", &stencil, memory).err().unwrap();
    for proportions in [1e13, 1e-13, f64::INFINITY, 0.0] {
        assert!(refusal(Stencil::rectangle(proportions), 1 << 30).message().contains("too thin"));
    }
    assert!(refusal(Stencil::rectangle(1e5), 1 << 18).message().contains("memory limit"));
}
