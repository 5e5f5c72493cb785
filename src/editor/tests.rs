use serde_json::{Value, json};

use super::answer;
use super::gallery::{EXAMPLES, INPUTS};
use crate::{Language, Options, Program, Source};

fn ask(mut request: Value, name: &str, text: &str) -> Value {
    request["work"] = json!({"name": name, "text": text, "input": "", "like": null});
    serde_json::from_str(answer(&request.to_string()).lines().next().unwrap()).unwrap()
}

/// The text after these actions, starting with the cursor on the origin.
fn typed(text: &str, actions: &[Value]) -> String {
    let mut state = json!({"text": text, "cursor": "-n"});
    for action in actions {
        let request = json!({"ask": "tiles", "cursor": state["cursor"], "action": action});
        state = ask(request, "a.pen", state["text"].as_str().unwrap());
        assert!(state["error"].is_null(), "{state}");
    }
    state["text"].as_str().unwrap().to_owned()
}

#[test]
fn typing_follows_turns_and_changes_little() {
    let keys = |glyphs| json!({"do": "type", "glyphs": glyphs});
    let point = |tile| json!({"do": "point", "tile": tile});
    let delete = json!({"do": "delete"});
    let back = json!({"do": "backspace"});
    assert_eq!(typed("", &[keys("67>*N;")]), ":67>\nAAEDDB-w:*N;\n");
    assert_eq!(typed("", &[keys("'>' ")]), ":'>'␠\n");
    assert_eq!(typed("# note\n:67*N", &[keys("8")]), "# note\n:87*N");
    assert_eq!(typed("", &[keys("67>*"), back.clone(), back.clone(), keys("+")]), ":67+\n");
    assert_eq!(typed(":67>", &[point("DBEDDB"), delete.clone()]), ":67");
    assert_eq!(typed("# a\n:6\n# b\n", std::slice::from_ref(&delete)), "# a\n# b\n");
    assert_eq!(typed(":1\n:2", std::slice::from_ref(&delete)), ":␠\n:2");
    let split = typed(":67>*", &[point("DBEDDB"), delete]);
    assert!(split.starts_with(":67\n") && split.ends_with(":*"), "{split}");
    let moved = typed(":6", &[json!({"do": "move", "towards": [1, 0], "carries": true})]);
    assert!(moved.ends_with(":6\n") && !moved.starts_with(':'), "{moved}");
}

#[test]
fn inserting_moves_glyphs_and_keeps_their_paths() {
    let output = |text: &str| {
        let options = Options::default();
        let program = Program::parse(Source::new("", text), Language::Penrose, &options).unwrap();
        let mut output = Vec::new();
        program.run(&options, &mut &b""[..], &mut output).unwrap();
        String::from_utf8(output).unwrap()
    };
    // Before the glyph that is so many tiles from the origin.
    let inserted = |text: &str, tiles: usize, glyphs: &str| {
        let look = json!({"ask": "tiles", "cursor": "-n", "action": {"do": "look"}});
        let tile = &ask(look, "a.pen", text)["ahead"][tiles];
        let point =
            json!({"ask": "tiles", "cursor": "-e", "action": {"do": "point", "tile": tile}});
        let cursor = &ask(point, "a.pen", text)["cursor"];
        let action = json!({"do": "type", "glyphs": glyphs, "inserts": true});
        ask(json!({"ask": "tiles", "cursor": cursor, "action": action}), "a.pen", text)
    };
    let text_after = |text: &str, tiles, glyphs| {
        let answer = inserted(text, tiles, glyphs);
        answer["text"].as_str().unwrap_or_else(|| panic!("{text}: {answer}")).to_owned()
    };
    assert_eq!(text_after("# note\n:67*N;", 2, "1+"), "# note\n:671+*N;");
    assert_eq!(text_after(":'ac'W;", 2, "b"), ":'abc'W;");
    let keys = |glyphs| [json!({"do": "type", "glyphs": glyphs})];
    assert_eq!(output(&text_after(&typed("", &keys("67>*<N;")), 2, "1+")), "48");

    // A loop cannot be laid again, so only the spare tiles in it can be used.
    let looping = EXAMPLES.iter().find(|(name, _)| *name == "countdown.pen").unwrap().1;
    let answers = (1..8).map(|tiles| inserted(looping, tiles, &":~".repeat(6)));
    let (refused, done): (Vec<_>, _) = answers.partition(|answer| answer["error"].is_string());
    assert!(refused.iter().any(|answer| answer["error"].as_str().unwrap().contains("no room")));
    for answer in done {
        assert_eq!(output(answer["text"].as_str().unwrap()), output(looping));
    }
}

/// The words with tiles that can come next, past those without. -1 is the end.
fn working_words_after(words: &[Value], next: &Value) -> Vec<i64> {
    let past_tileless = |first: &Value| {
        let mut word = first.as_i64().unwrap();
        while word >= 0 && words[word as usize][5] == false {
            word = words[word as usize][4][0].as_i64().unwrap_or(-1);
        }
        word
    };
    next.as_array().unwrap().iter().map(past_tileless).collect()
}

#[test]
fn a_run_follows_the_itinerary() {
    let tricky = [
        "1 @if 2 @end 0 @if @else 3 @end @while 1 @do @break @end",
        "3 @while : @do 1- :2= @if @continue @end @loop @break @end @end 4",
        "0 1 1 @loop @if @else @break @end @end 0 1 @while @do @end",
        "@def @e @end @def @f |a| $a @if 'a>b' @len @else `> @end @e @end ; 1 @f",
        "@def @f |a| $a @if 'a>b' @len @else `> @end @end 0 @if ; @f @end 1 @f 0 @f @1234",
        "@def @len 7 @end @def @out @break @end @loop 'x' @len @out @end 9 4 @mod",
        "0 4 @for |i| $i 1= @if @continue @elif $i 2= @do ~ @break @else 1 @end ~ @end 'ab' @each ~ @end",
        "0 |sum| @fn @f |n -- m| $n 0= @if 0 @return @end $sum 1+ ->sum $n 1- @f @end 2 @f @f 'ab' |[a b]|",
        "@fn @f @end @def @m @f @f @end @m 0 2 @for @m @end",
    ];
    let gallery = EXAMPLES.iter().filter(|(name, _)| ["fizzbuzz.flow", "sort.flow"].contains(name));
    let mut like = Value::Null;
    let texts = tricky.into_iter().chain(gallery.map(|(_, text)| *text));
    for (text, view) in texts.flat_map(|text| [(text, "page"), (text, "path")]) {
        let work = json!({"name": "a.flow", "text": text, "input": "3 1 2", "like": like});
        let request = json!({"ask": "view", "work": work, "steps": 8000, "sight": {"view": view}});
        let answer = answer(&request.to_string());
        let lines: Vec<Value> = answer.lines().map(|line| line.parse().unwrap()).collect();
        like = lines[0].get("layout").cloned().unwrap_or(like);
        let words = lines[0]["itinerary"]["words"].as_array().unwrap();
        let of_places = lines[0]["itinerary"]["wordOfPlace"].as_array().unwrap();
        let working = (0..words.len()).filter(|word| words[*word][0] == "work");
        let mut calls = Vec::new();
        let mut latest = None;
        working.for_each(|word| assert!(of_places.contains(&json!(word)), "{text}: {word}"));

        let mut place = lines[2][1].as_i64().unwrap();
        let mut expected = working_words_after(words, &json!([0]));
        for change in lines[3].as_array().unwrap().iter().filter_map(Value::as_i64) {
            place += change;
            let word = &of_places[place as usize];
            let first_place = of_places.iter().position(|own| own == word);
            let is_new = |word: &u64| latest != Some(*word) || first_place == Some(place as usize);
            if let Some(word) = word.as_u64().filter(is_new) {
                latest = Some(word);
                assert!(expected.contains(&(word as i64)), "{text}: {word} for {expected:?}");
                expected = match words[word as usize][0].as_str() {
                    Some("enter") => {
                        calls.push(word as i64 + 1);
                        (0..words.len() as i64)
                            .filter(|own| words[*own as usize][0] == "function")
                            .collect()
                    }
                    Some("return") => Vec::from_iter(calls.pop()),
                    _ => working_words_after(words, &words[word as usize][4]),
                };
            }
        }
        assert!(calls.is_empty(), "{text}");
    }
}

#[test]
fn a_heavy_picture_is_sent_as_far_as_it_is_in_view() {
    let text = format!(":0{}N;", "1+".repeat(4000));
    let seen = |area: Value, scale| {
        let sight = json!({"area": area, "scale": scale});
        let answer = ask(json!({"ask": "picture", "steps": 9000, "sight": sight}), "a.pen", &text);
        let shapes = answer["picture"].as_str().unwrap().matches("<path").count();
        (shapes, answer["rasters"].as_array().unwrap().clone())
    };
    let (shapes, rasters) = seen(Value::Null, 0.1);
    assert_eq!((shapes, rasters.len()), (0, 1));
    let [x, y] = [2, 3].map(|side| rasters[0]["area"][side].as_f64().unwrap() / 2.0);
    let (shapes, rasters) = seen(json!([x - 200.0, y - 200.0, x + 200.0, y + 200.0]), 2.0);
    assert!((10..2000).contains(&shapes) && rasters.len() == 1, "{shapes}");
    assert_eq!(seen(json!([-1e300, -1e300, -1e299, -1e299]), 1e300).0, 0);
}

#[test]
fn blank_tiles_are_sent_again_only_if_they_have_moved() {
    let tiling = |text, known: &Value| {
        ask(json!({"ask": "view", "steps": 9, "tiling": known}), "a.pen", text)["tiling"].take()
    };
    let first = tiling(":12+N;", &Value::Null);
    assert!(first["markup"].is_string());
    assert!(tiling(":13+N;", &first["signature"])["markup"].is_null());
    assert!(tiling(":12+3+4+5+N;", &first["signature"])["markup"].is_string());
}

#[test]
fn a_glimpse_is_enough_only_of_a_run_that_does_not_end() {
    let steps = |text| {
        let view = ask(json!({"ask": "view", "steps": 5000, "glimpse": 50}), "a.flow", text);
        (view["steps"].as_u64().unwrap(), view["isCutShort"] == true)
    };
    assert_eq!(steps("9 @while : @do 1+ @end"), (50, true));
    assert!(matches!(steps("9 @while : @do 1- @end"), (51..5000, false)));
}

#[test]
fn a_message_has_its_place_in_javascripts_units() {
    let view = ask(json!({"ask": "view", "steps": 100}), "a.flow", "'😀' @whlie");
    assert_eq!(view["messages"][0]["range"], json!([5, 11]));
    assert_eq!(view["colors"][0], json!(["text", [0, 4]]));
    assert_eq!(
        ask(json!({"ask": "view", "steps": 100}), "a.flow", "@loop @end")["isCutShort"],
        true
    );
}

#[test]
fn a_hint_is_shown_once_and_as_a_hint() {
    let view = ask(json!({"ask": "view", "steps": 100}), "a.l", "operations: F: move(1)\naxiom: F");
    let [hint] = &view["messages"].as_array().unwrap()[..] else { panic!("{view}") };
    assert_eq!(hint["severity"], "hint");
    assert_eq!(hint["range"], json!([30, 31]));
}

#[test]
fn help_leaves_out_commands_and_flags() {
    let help = |name, text| {
        ask(json!({"ask": "view", "steps": 100}), name, text)["messages"][0]["help"].clone()
    };
    assert_eq!(help("a.flow", "Z"), "text belongs in quotes");
    assert_eq!(help("a.pen", ":;1"), "no path from the origin leads here");
    assert_eq!(help("a.pat", "drop"), Value::Null);
}

#[test]
fn a_bad_request_gets_an_error() {
    assert!(answer("{").starts_with(r#"{"error":"#));
    assert!(ask(json!({"ask": "view", "steps": 1}), "a.txt", "")["error"].is_string());
    assert!(
        ask(json!({"ask": "tiles", "cursor": "Q", "action": {"do": "look"}}), "a.pen", "")["error"]
            .is_string()
    );
}

#[test]
fn the_gallery_is_whole() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
    let files = walkdir::WalkDir::new(folder).into_iter().map(|entry| entry.unwrap().into_path());
    let wanted = files.filter(|path| {
        Language::of_path(path).is_ok() || path.extension().is_some_and(|end| end == "in")
    });
    assert_eq!(wanted.count(), EXAMPLES.len() + INPUTS.len());
}
