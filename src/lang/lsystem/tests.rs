use super::*;
use crate::testing::{findings, printed};

fn run_with(text: &str, change: impl FnOnce(&mut RunOptions)) -> Result<String, String> {
    let mut options = RunOptions::default();
    change(&mut options);
    printed(text, |source| parse(source, 1 << 30), &options)
}

fn symbols(text: &str) -> String {
    run_with(&format!("operations: F: line(1)\n{text}"), |options| options.symbols = true)
        .unwrap()
        .trim_end()
        .to_owned()
}

fn strokes(statements: &str) -> Vec<(Figure, Style)> {
    let system = parse(
        &Source::new(
            "a",
            &format!("axiom: A\noperations: A {{\n{}\n}}", statements.replace("; ", "\n")),
        ),
        1 << 30,
    )
    .unwrap();
    let mut made = Vec::new();
    let (_, ending) = system
        .perform(&RunOptions::default(), Purpose::Run, 99, |stroke| {
            made.push((stroke.figure, stroke.style));
            Ok(())
        })
        .unwrap();
    assert_eq!(ending.problem, None);
    made
}

#[test]
fn every_function_of_numbers_has_its_value() {
    for (call, wanted) in [
        ("add(1, 2)", 3.0),
        ("subtract(1, 2)", -1.0),
        ("multiply(3, -2)", -6.0),
        ("divide(1, 4)", 0.25),
        ("pow(2, 5)", 32.0),
        ("root(27, 3)", 3.0),
        ("log(8, 2)", 3.0),
        ("mod(-7, 4)", -3.0),
        ("floor(-1.5)", -2.0),
        ("ceil(-1.5)", -1.0),
        ("round(-2.5)", -2.0),
        ("round(2.5)", 3.0),
        ("round(0.49999999999999994)", 0.0),
        ("abs(-2)", 2.0),
        ("neg(.5)", -0.5),
        ("sin(30)", 0.5),
        ("cos(60)", 0.5),
        ("tan(45)", 1.0),
        ("min(3, 1, 2)", 1.0),
        ("max(4)", 4.0),
        ("random(7)", 7.0),
        ("random_num(2, 2)", 2.0),
    ] {
        let got: f64 =
            symbols(&format!("axiom: A({call})")).trim_matches(['A', '(', ')']).parse().unwrap();
        assert!((got - wanted).abs() < 1e-12, "{call} gave {got}");
    }
    assert_eq!(
        symbols("axiom: A(#F0a, #0102aB, teal, rgb(300, -1, 1.6))"),
        "A(#ff00aa,#0102ab,#008080,#ff0002)"
    );
}

#[test]
fn rewriting_follows_arity_order_and_scope() {
    assert_eq!(symbols("rules {\nA, B: AB\nA: X\n}\naxiom: AC\niterations: 2"), "ABABC");
    assert_eq!(
        symbols(
            "config {\nn: 5\nm: add(n, 1)\n}\nrules: A(n): B(n, m)\naxiom: A(1)A\niterations: 1"
        ),
        "B(1,6)A"
    );
    assert_eq!(
        symbols(
            "rules: {\n{: }{\n}:\n}\naxiom: {\n+repeat(A-, 2) {\nrepeat(B, 0)\n}\niterations: 2"
        ),
        "+A-A-}{"
    );
    assert_eq!(
        symbols(
            "config: r: F+\nrules: A(s): repeat(s, 2)r\naxiom: A(-B) /* x\n*/ // y\niterations: 1"
        ),
        "-B-BF+"
    );
    assert_eq!(symbols("rules: A: B\naxiom: A\niterations: 1e18"), "B");
}

#[test]
fn the_turtle_keeps_three_stacks_and_no_style() {
    let made = strokes(
        "move_to(1, 2); push_x; push_y(); set_rotation(90); push_rotation; rotate(90); line(3); push; line_width(4); move(9); pop; pop_rotation; line(1); pop_x; rotate_counter(90); line(1); pop_y; line_to(0, 0)",
    );
    let lines = [
        ([1.0, 2.0], [-2.0, 2.0]),
        ([-2.0, 2.0], [-2.0, 3.0]),
        ([1.0, 3.0], [2.0, 3.0]),
        ([2.0, 2.0], [0.0, 0.0]),
    ];
    assert_eq!(
        made.iter().map(|(figure, _)| *figure).collect::<Vec<_>>(),
        lines.map(|(from, to)| Figure::Line { from, to })
    );
    assert_eq!(made[1].1.width, 4.0);
    let circles = strokes(
        "stroke_color(red); fill_color(blue); opacity(0.5); fill_circle(1); random(stroke_circle(2))",
    );
    assert_eq!([circles[0].1.color, circles[1].1.color], [Some([0, 0, 255]), Some([255, 0, 0])]);
    assert_eq!(circles[1].1.opacity, 0.5);
}

#[test]
fn a_seed_fixes_randomness_and_overrides_apply() {
    let text = "config: n: 1\nrules: A: random(AB(n), CA)\naxiom: A\niterations: 12\noperations: C: line(1)";
    let with_seed =
        |seed| run_with(text, |options| (options.symbols, options.seed) = (true, seed)).unwrap();
    assert_eq!(with_seed(0), "CCCCCCCAB(1)B(1)B(1)B(1)B(1)\n");
    assert_ne!(with_seed(0), with_seed(1));
    let set = |name: &str| {
        run_with("config: n: 1\nrules: A: AB(n)\naxiom: A\niterations: 9\noperations:", |options| {
            (options.symbols, options.iterations, options.overrides) =
                (true, Some(1), vec![(name.into(), "add(2, 3)".into())]);
        })
    };
    assert_eq!(set("n").unwrap(), "AB(5)\n");
    assert!(set("m").unwrap_err().contains("did you mean `n`?"));
}

#[test]
fn runaway_growth_names_the_most_iterations_that_fit() {
    for rule in [
        "A(n): A(n)A(n)",
        "A(n): repeat(A(n), n)",
        "A(n): random(A(n)A(n), A(n)BA(n))",
        "A(n): A(n)",
        "A(n): A(add(n, 1))repeat(B, n)",
    ] {
        let text = format!("rules: {rule}\naxiom: A(2)\niterations: 1e15\noperations: B: line(1)");
        let attempt = |iterations| {
            run_with(&text, |options| {
                (options.max_memory, options.iterations) = (1 << 22, iterations)
            })
        };
        let message = attempt(None).unwrap_err();
        assert!(message.starts_with("a:3:13:"), "{message}");
        let most: u64 = message
            .split("that fit is ")
            .nth(1)
            .unwrap()
            .split(';')
            .next()
            .unwrap()
            .replace(',', "")
            .parse()
            .unwrap();
        assert!(
            most > 10 && attempt(Some(most)).is_ok() && attempt(Some(most + 1)).is_err(),
            "{rule}: {most}"
        );
    }
    assert!(
        run_with("axiom: repeat(repeat(A, 1e9), 1e9)\noperations:", |_| ())
            .unwrap_err()
            .contains("even the axiom")
    );
}

#[test]
fn errors_point_at_their_place() {
    for (text, wanted) in [
        ("operations: F: lien(1)\naxiom: F", "a:1:16: error: `lien` is not a function"),
        ("operations: F: line(sise)\nconfig: size: 1\naxiom: F", "did you mean `size`?"),
        ("axoim: F", "did you mean `axiom`?"),
        ("operations {\n F: line(1)\naxiom: F", "a:1:12: error: this block never closes"),
        ("operations: F: line(1, 2)\naxiom: F", "a:1:16: error: `line` takes 1 argument, not 2"),
        (
            "operations: F: line(red)\naxiom: F",
            "a:1:21: error: expected a number, but got a colour",
        ),
        ("operations: F: pop()\naxiom: F", "a:1:16: error: there is no saved x"),
        ("operations: F: line(1e308)\naxiom: FF", "a:1:16: error: this takes the cursor"),
        ("operations: F: line(divide(0, 0))\naxiom: F", "a:1:16: error: this call was given NaN"),
        ("operations: F(a), G(b): line(1)", "a:1:19: error: the symbols of one entry"),
        (
            "operations: F: line(1)\naxiom: F\nrules: F: F",
            "a:3:1: error: there are `rules` but no `iterations`",
        ),
        ("operations: F: line(1)", "there is no `axiom`"),
        ("axiom: F /* é", "a:1:10: error: this comment never closes"),
        ("axiom: Fé", "a:1:9: error: expected the end of the line"),
        (&format!("axiom: A({}", "neg(".repeat(9999)), "nest deeper"),
    ] {
        let message = run_with(text, |_| ()).unwrap_err();
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn the_deepest_nesting_fits_a_small_stack() {
    assert_eq!(symbols(&format!("axiom: A({}1{}", "neg(".repeat(999), ")".repeat(1000))), "A(-1)");
    let nested = format!("{}B{}", "A(".repeat(1000), ")".repeat(1000));
    assert_eq!(symbols(&format!("axiom: {nested}")), nested);
}

#[test]
fn check_finds_what_never_applies() {
    let text = "config: n: 1\naxiom: F(1)\noperations {\nF: line(1)\nF: move(1)\n}";
    assert_eq!(
        findings(text, |source| parse(source, 1 << 30), &RunOptions::default()),
        [
            "1:9 `n` is never used",
            "2:8 `F` with 1 argument has no rule or operation",
            "4:1 `F` with 0 arguments is never produced",
            "5:1 this never applies: an earlier entry has the same symbol and number of parameters",
            "2:8 this program draws nothing",
        ]
    );
}
