use std::collections::{BTreeMap, BTreeSet};

use crate::scene::{Color, Item, Path, Pen, Point, Scene, Stroke};

type Whole = [i32; 2];

fn line(points: &[Whole], red: u8) -> Item {
    let points = points.iter().map(|[x, y]| Point::new((*x).into(), (*y).into()));
    Path::line(points).stroked(Stroke::sharp(Color::fixed([red, 0, 0]), 1.0))
}

/// By pen: its lines.
fn plotted(items: Vec<Item>) -> Vec<Vec<Vec<Point>>> {
    let scene = Scene::transparent(20, 20, items).into_plot(Pen::default(), 1 << 20).unwrap();
    let points = |item: &Item| match item {
        Item::Path(shape) => Vec::from_iter(shape.path.points()),
        _ => panic!("a pen's layer holds only lines"),
    };
    let lines = |layer: &Item| match layer {
        Item::Group(layer) => Vec::from_iter(layer.items.iter().map(points)),
        _ => panic!("a plot holds only layers"),
    };
    scene.items.iter().map(lines).collect()
}

fn length(lines: &[Vec<Point>]) -> f64 {
    lines.iter().flat_map(|line| line.windows(2)).map(|pair| (pair[1] - pair[0]).length()).sum()
}

/// The steps from each whole point to the next, along a level or upright line.
fn unit_steps([from, to]: [Whole; 2]) -> impl Iterator<Item = [Whole; 2]> {
    let [from, to] = [from.min(to), from.max(to)];
    let step = [0, 1].map(|axis| (to[axis] - from[axis]).signum());
    let at = move |count: i32| [0, 1].map(|axis| from[axis] + step[axis] * count);
    (0..to[0] - from[0] + to[1] - from[1]).map(move |count| [at(count), at(count + 1)])
}

#[test]
fn each_stretch_on_the_page_is_drawn_once_with_its_last_pen() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut items, mut wanted) = (Vec::new(), BTreeMap::new());
        for _ in 0..40 {
            let from = [random.i32(-3..24), random.i32(-3..24)];
            let mut to = from;
            to[random.usize(..2)] += random.i32(1..12);
            // The first line of each colour fixes the order of the pens.
            let pen = if items.is_empty() { 0 } else { random.u8(..2) };
            items.push(line(&[from, to], pen));
            let on_page = |step: &[Whole; 2]| step.concat().iter().all(|at| (0..=20).contains(at));
            wanted.extend(unit_steps([from, to]).filter(on_page).map(|step| (step, pen)));
        }
        let mut drawn = BTreeMap::new();
        for (lines, pen) in plotted(items).iter().zip(0..) {
            for pair in lines.iter().flat_map(|line| line.windows(2)) {
                let ends = [pair[0], pair[1]].map(|end| [end.x, end.y].map(|at| at.round() as i32));
                for step in unit_steps(ends) {
                    assert_eq!(drawn.insert(step, pen), None, "seed {seed}: {step:?} is doubled");
                }
            }
        }
        assert_eq!(drawn, wanted, "seed {seed}");
    }
}

#[test]
fn the_pen_is_lifted_only_where_an_odd_number_of_lines_meet() {
    // A grid of 4 by 4 squares, as single edges, has 12 such points. A loose triangle is one more line.
    let level = (0..4).flat_map(|x| (0..5).map(move |y| [[x, y], [x + 1, y]]));
    let edges = BTreeSet::from_iter(level.flat_map(|it| [it, it.map(|[x, y]| [y, x])]));
    let mut items = Vec::from_iter(edges.iter().map(|edge| line(edge, 0)));
    items.push(line(&[[10, 10], [13, 10], [13, 14], [10, 10]], 0));
    let lines = &plotted(items)[0];
    assert_eq!((lines.len(), length(lines)), (12 / 2 + 1, 40.0 + 12.0));
}

#[test]
fn a_disc_that_is_drawn_twice_becomes_one_circle() {
    let disc = Path::circle(Point::new(10.0, 10.0), 8.0).filled(Color::fixed([0; 3]));
    let lines = &plotted(vec![disc.clone(), disc])[0];
    assert_eq!(lines.len(), 1);
    assert!((length(lines) / (16.0 * std::f64::consts::PI) - 1.0).abs() < 0.005);
}

#[test]
fn many_long_lines_over_each_other_meet_the_memory_limit() {
    let items = Vec::from_iter((1..2000).map(|x| line(&[[0, 1], [x, 1]], 0)));
    assert!(Scene::transparent(2000, 2, items).into_plot(Pen::default(), 1 << 20).is_err());
}
