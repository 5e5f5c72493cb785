use crate::lang::penrose::{Dialect, Reach, parse};
use crate::lang::{RunOptions, Runnable, Streams};
use crate::testing::{random_tile, sweep};
use crate::tiling::{Side, Tile};
use crate::{Options, Source};

fn routed(text: &str, from: Option<&str>, to: &str) -> Result<String, String> {
    let route = crate::route(&Source::new("a.pen", text), from, to, &Options::default());
    route.map(|route| route.program).map_err(|error| error.to_string())
}

/// What a program writes in its first steps.
fn output(text: &str) -> String {
    let options = RunOptions { max_steps: Some(10_000), ..RunOptions::default() };
    let program = parse(&Source::new("a", text), Dialect::Penrose, 1 << 30).unwrap();
    let mut output = Vec::new();
    program.run(&options, Streams { input: &mut std::io::empty(), output: &mut output }).unwrap();
    String::from_utf8(output).unwrap()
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
        (":12|", None, "1:3", "a.pen:1:3: error: a join here would be in the way"),
        (":>|", None, "1:3", "a.pen:1:3: error: there is no route: a path runs against"),
        (":3  :N;", None, "1:5", "no loose end"),
        (
            ":3:N12",
            Some("-n"),
            "ACACC-n",
            "a.pen:1:3: error: there is no route: the path meets this glyph",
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

/// The places that a refusal offers after `flag`.
fn offers<'a>(message: &'a str, flag: &str) -> Vec<&'a str> {
    let Some((_, rest)) = message.split_once(&format!("give {flag} with ")) else { return vec![] };
    rest.trim_start_matches("one of ").split(';').next().unwrap().split(", ").collect()
}

#[test]
fn either_way_out_of_a_last_branch_can_be_led_back() {
    for (text, wanted) in
        [(":3:N1-:0=v", ["3", "321"]), (":1:N9I#+:e9!(v", ["1\t", "1\t1\t2\t3\t5"])]
    {
        let message = routed(text, None, "1:3").unwrap_err();
        let closed =
            offers(&message, "--from").into_iter().map(|from| routed(text, Some(from), "1:3"));
        let mut outputs = Vec::from_iter(closed.map(|closed| output(&closed.unwrap())));
        outputs.sort_by_key(String::len);
        assert!(outputs.len() == 2 && outputs[0] == wanted[0], "{outputs:?}");
        assert!(outputs[1].starts_with(wanted[1]), "{outputs:?}");
    }
}

#[test]
fn a_path_turns_on_a_space_where_there_is_no_other_tile() {
    assert_eq!(output(&routed(":1N>;2N;", None, "1:6").unwrap()), "12");
    assert_eq!(output(&routed(":3 1+N;", Some("-n"), "1:6").unwrap()), "3");
}

/// What a line writes in its first steps, if the path that leaves glyph `jump.0` by a turn (or else straight
/// on) goes on at glyph `jump.1`.
fn written_with_jump(line: &[char], jump: (usize, bool, usize)) -> String {
    let (mut stack, mut written, mut at) = (Vec::<i64>::new(), String::new(), 0);
    for _ in 0..100 {
        let mut pop = || stack.pop().unwrap_or(0);
        let mut turns = false;
        match line.get(at) {
            None | Some(';') => break,
            Some(' ') => {}
            Some('<' | '>') => turns = true,
            Some('^' | 'v') => turns = pop() != 0,
            Some('N') => written += &pop().to_string(),
            Some(':') => {
                let top = pop();
                stack.extend([top, top]);
            }
            Some('-') => {
                let difference = -pop() + pop();
                stack.push(difference);
            }
            Some(digit) => stack.push(digit.to_digit(10).unwrap().into()),
        }
        at = match (at, turns) == (jump.0, jump.1) {
            true => jump.2,
            false if turns => break,
            false => at + 1,
        };
    }
    written
}

/// Each way out of a line of these glyphs can be led to each glyph, so nothing may be refused.
#[test]
fn every_loose_end_of_a_line_leads_to_any_of_its_glyphs() {
    let mut random = fastrand::Rng::with_seed(5);
    let glyphs = Vec::from_iter("01237::NN--^v^v <>;".chars());
    for _ in 0..sweep(20, 150) {
        let length = random.usize(1..12);
        let line = Vec::from_iter((0..length).map(|_| glyphs[random.usize(..glyphs.len())]));
        let text = format!(":{}", String::from_iter(&line).replace(' ', "␠"));
        let program = parse(&Source::new("", &text), Dialect::Penrose, 1 << 30).unwrap();
        let target = random.usize(..length);
        for end in Reach::of(&program).loose_ends {
            let (glyph, side) = end.exit.origin().unwrap();
            let heading = (0..glyph).fold((Tile::ORIGIN, Side::North), |at, _| at.0.step(at.1)).1;
            let (from, to) = (program.place_after(end.exit), format!("1:{}", target + 2));
            let led = routed(&text, Some(&from), &to)
                .unwrap_or_else(|message| panic!("{text} from {from} to {to}: {message}"));
            let wanted = written_with_jump(&line, (glyph, side != heading, target));
            let found = output(&led);
            let agrees = found == wanted || (found.starts_with(&wanted) && found.len() > 10);
            assert!(agrees, "{text} from {from} to {to} wrote {found}, not {wanted}:\n{led}");
        }
    }
}

#[test]
fn every_offer_works_and_every_refusal_says_what_to_change() {
    fn follow(text: &str, from: Option<&str>, to: &str, is_offered: bool) -> usize {
        let Err(message) = routed(text, from, to) else { return usize::from(is_offered) };
        let starts = offers(&message, "--from").into_iter().map(|from| (Some(from), to));
        let ends = offers(&message, "--to").into_iter().map(|to| (from, to));
        let choices = Vec::from_iter(starts.chain(ends));
        let has_remedy =
            ["help: put ", "; put ", "help: give one"].iter().any(|it| message.contains(it));
        assert!(!choices.is_empty() || (has_remedy && !is_offered), "{text} to {to}: {message}");
        assert!(!message.contains("put two spaces"), "{text} to {to}: {message}");
        choices.into_iter().map(|(from, to)| follow(text, from, to, true)).sum()
    }
    let mut random = fastrand::Rng::with_seed(6);
    let glyphs = Vec::from_iter("013:nnN+=^v^v <>|;'`".chars());
    let mut followed = 0;
    for _ in 0..sweep(40, 300) {
        let length = random.usize(1..12);
        let line = String::from_iter((0..length).map(|_| glyphs[random.usize(..glyphs.len())]));
        let to = format!("1:{}", random.usize(..length) + 2);
        followed += follow(&format!(":{}", line.replace(' ', "␠")), None, &to, false);
    }
    assert!(followed > 5, "{followed}");
}
