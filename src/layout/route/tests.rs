use crate::lang::RunOptions;
use crate::lang::penrose::{Dialect, parse};
use crate::testing::{printed, random_tile};
use crate::{Options, Source};

fn routed(text: &str, from: Option<&str>, to: &str) -> Result<String, String> {
    let route = crate::route(&Source::new("a.pen", text), from, to, &Options::default());
    route.map(|route| route.program).map_err(|error| error.to_string())
}

fn output(text: &str) -> String {
    let options = RunOptions { max_steps: Some(10_000), ..RunOptions::default() };
    printed(text, |source| parse(source, Dialect::Penrose, 1 << 30), &options).unwrap()
}

#[test]
fn a_loop_closes_after_any_length_of_body() {
    for filler in 0..40 {
        for (turn, room) in [('v', "  "), ('^', "  "), ('v', "")] {
            let text =
                format!(":{}3{room}:N1-{}:{turn};", "0~".repeat(filler % 7), "0+".repeat(filler));
            let to = format!("1:{}", 3 + room.len() + filler % 7 * 2);
            match routed(&text, None, &to) {
                Ok(closed) => assert_eq!(output(&closed), "321", "{closed}"),
                Err(message) => panic!("{text}: {message}"),
            }
        }
    }
}

#[test]
fn a_path_is_led_to_a_line_that_nothing_reached() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut found = 0;
    for _ in 0..100 {
        let tile = random_tile(&mut random, 7).coordinate();
        let side = random.choice(["n", "e", "s", "w"]).unwrap();
        let text = format!(":1N2>\n{tile}-{side}:3+N;");
        let check = |text: &str| {
            crate::testing::findings(
                text,
                |source| parse(source, Dialect::Penrose, 1 << 30),
                &RunOptions::default(),
            )
        };
        if check(&text).len() == 2 && check(&text)[0].ends_with("4 glyphs can never run") {
            let Ok(led) = routed(&text, None, &format!("{tile}-{side}")) else { continue };
            assert!(led.starts_with(&text) && output(&led).starts_with("15"), "{led}");
            found += 1;
        }
    }
    assert!(found > 80, "{found}");
}

#[test]
fn a_refusal_says_what_is_in_the_way() {
    for (text, from, to, wanted) in [
        (":67>\nAAEDDB-w::v;", None, "1:3", "a.pen:1:3: error: a join needs two spare tiles"),
        (":3  :N:v", None, "1:5", "2 loose ends"),
        (":3  :N;", None, "1:5", "no loose end"),
        (
            ":3  :N12",
            Some("-n"),
            "ACACC-n",
            "a.pen:1:5: error: there is no route: the path meets this glyph",
        ),
        (":'a  b'>", None, "1:6", "inside a string"),
        (":1>", None, "1:9", "no glyph at line 1, column 9"),
        (":1>", None, "AAAAAAAAAAAAAAAAAAAAAAAAC-n", "limit of 500 edges"),
        (":1>", None, "A-up", "not a side"),
    ] {
        let message = routed(text, from, to).unwrap_err();
        assert!(message.contains(wanted), "{text}: {message}");
    }
}
