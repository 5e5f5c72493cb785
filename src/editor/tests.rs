use serde_json::{Value, json};

use super::answer;
use super::gallery::{EXAMPLES, INPUTS};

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
        crate::Language::of_path(path).is_ok() || path.extension().is_some_and(|end| end == "in")
    });
    assert_eq!(wanted.count(), EXAMPLES.len() + INPUTS.len());
}
