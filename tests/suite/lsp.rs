//! `penrose lsp` with what no real client sends. Real ones drive it in `tests/lsp`.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::support::{Folder, project, sweep};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;
const CANCELLED: i64 = -32800;

const URI: &str = "untitled:a.flow";

fn framed(content: impl AsRef<[u8]>) -> Vec<u8> {
    let content = content.as_ref();
    [format!("Content-Length: {}\r\n\r\n", content.len()).as_bytes(), content].concat()
}

fn request(id: i64, method: &str, params: Value) -> Vec<u8> {
    framed(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string())
}

fn notification(method: &str, params: Value) -> Vec<u8> {
    framed(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string())
}

fn initialize() -> Vec<u8> {
    request(0, "initialize", json!({"capabilities": {}}))
}

fn shutdown(id: i64) -> Vec<u8> {
    request(id, "shutdown", Value::Null)
}

fn exit() -> Vec<u8> {
    notification("exit", Value::Null)
}

fn open(uri: &str, text: &str) -> Vec<u8> {
    let item = json!({"uri": uri, "languageId": "", "version": 1, "text": text});
    notification("textDocument/didOpen", json!({"textDocument": item}))
}

fn change(uri: &str, text: &str) -> Vec<u8> {
    let params =
        json!({"textDocument": {"uri": uri, "version": 2}, "contentChanges": [{"text": text}]});
    notification("textDocument/didChange", params)
}

fn hover(id: i64, uri: &str) -> Vec<u8> {
    request(
        id,
        "textDocument/hover",
        json!({"textDocument": {"uri": uri}, "position": {"line": 0, "character": 0}}),
    )
}

fn next_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        if output.read_line(&mut header).unwrap() == 0 {
            assert_eq!(header, "");
            return None;
        }
    }
    let mut content =
        vec![0; header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap()];
    output.read_exact(&mut content).unwrap();
    Some(serde_json::from_slice(&content).unwrap())
}

/// The exit status, and all that the server said. A panic, even one that is caught, fails the test.
fn session(messages: &[Vec<u8>]) -> (i32, Vec<Value>) {
    let folder = Folder::with(&[]);
    let mut child = folder.command("lsp --stdio").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || input.write_all(&messages.concat()));
        child.wait_with_output().unwrap()
    });
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let mut said = &output.stdout[..];
    (output.status.code().unwrap(), std::iter::from_fn(|| next_message(&mut said)).collect())
}

/// Each response's id and error code.
fn outcomes(said: &[Value]) -> Value {
    let responses = said.iter().filter(|message| message.get("method").is_none());
    responses.map(|response| json!([response["id"], response["error"]["code"]])).collect()
}

#[test]
fn the_exit_status_says_whether_there_was_a_shutdown() {
    for (messages, status) in [
        (vec![initialize(), shutdown(1), exit()], 0),
        (vec![initialize(), shutdown(1)], 0),
        (vec![initialize(), exit(), shutdown(1)], 1),
        (vec![initialize()], 1),
        (vec![shutdown(1), exit()], 1),
        (vec![exit()], 1),
        (vec![initialize(), b"Content-Length: 99\r\n\r\n{".to_vec()], 1),
    ] {
        assert_eq!(session(&messages).0, status, "{}", String::from_utf8_lossy(&messages.concat()));
    }
}

#[test]
fn nothing_is_served_before_initialize_or_after_shutdown() {
    let (_, said) = session(&[
        hover(1, URI),
        open(URI, "$"),
        initialize(),
        hover(2, URI),
        request(3, "initialize", json!({"capabilities": {}})),
        request(4, "$/unknown", Value::Null),
        notification("$/unknown", Value::Null),
        shutdown(5),
        open(URI, "$"),
        hover(6, URI),
    ]);
    let wanted = json!([
        [1, NOT_INITIALIZED],
        [0, null],
        [2, null],
        [3, INVALID_REQUEST],
        [4, METHOD_NOT_FOUND],
        [5, null],
        [6, INVALID_REQUEST]
    ]);
    assert_eq!(outcomes(&said), wanted);
    assert_eq!(said.len(), 7, "a text was taken in");
    assert_eq!([said[2].get("result"), said[5].get("result")], [Some(&Value::Null); 2]);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_its_answer() {
    let null = Value::Null;
    let with_header = |header: &str| format!("{header}\r\n\r\n{{\n\n}}").into_bytes();
    for (message, id, code) in [
        (framed("{"), &null, PARSE_ERROR),
        (framed(""), &null, PARSE_ERROR),
        (framed(b"\"\xff\""), &null, PARSE_ERROR),
        (framed("[".repeat(100_000)), &null, PARSE_ERROR),
        (framed("[7]"), &null, INVALID_REQUEST),
        (framed("7"), &null, INVALID_REQUEST),
        (framed(r#"{"id": 7, "method": "shutdown"}"#), &json!(7), INVALID_REQUEST),
        (
            framed(r#"{"jsonrpc": "2.0", "id": "x", "method": 1, "params": 1}"#),
            &json!("x"),
            INVALID_REQUEST,
        ),
        (
            framed(r#"{"jsonrpc": "2.0", "id": 1e99, "method": "shutdown"}"#),
            &json!(1e99),
            INVALID_REQUEST,
        ),
        (framed(r#"{"jsonrpc": "2.0", "id": {}, "method": "shutdown"}"#), &null, INVALID_REQUEST),
        (request(7, "textDocument/hover", json!({"position": -1})), &json!(7), INVALID_PARAMS),
        (
            request(7, "workspace/executeCommand", json!({"command": "penrose.openPicture"})),
            &json!(7),
            INVALID_PARAMS,
        ),
        (with_header("Content-Type: text/plain"), &null, PARSE_ERROR),
        (with_header("Content-Length: -4"), &null, PARSE_ERROR),
        (with_header("Content-Length: 2"), &null, PARSE_ERROR),
        (with_header(&"x".repeat(100_000)), &null, PARSE_ERROR),
        (with_header("Content-Length: 4\r\nContent-Type: a/b; charset=utf-16"), &null, PARSE_ERROR),
    ] {
        let shown = String::from_utf8_lossy(&message[..message.len().min(99)]).into_owned();
        let (status, said) = session(&[initialize(), message, shutdown(9), exit()]);
        assert_eq!(
            (status, outcomes(&said)),
            (0, json!([[0, null], [id, code], [9, null]])),
            "{shown}"
        );
    }
}

#[test]
fn a_header_may_have_other_fields_in_any_case() {
    let content = r#"{"jsonrpc": "2.0", "id": "π", "method": "shutdown"}"#;
    let header = format!(
        "content-type: a/b; charset=utf8\r\nCONTENT-LENGTH:{}\r\nOther: 1\r\n\r\n",
        content.len()
    );
    let stray_response =
        framed(r#"{"jsonrpc": "2.0", "id": null, "error": {"code": 1, "message": ""}}"#);
    let (_, said) = session(&[initialize(), stray_response, (header + content).into()]);
    assert_eq!(outcomes(&said), json!([[0, null], ["π", null]]));
}

#[test]
fn a_length_past_the_limit_is_refused_before_its_content_comes() {
    let folder = Folder::with(&[]);
    let mut child = folder.command("lsp").spawn().unwrap();
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(b"Content-Length: 99999999999999999999999\r\n\r\n")
        .unwrap();
    let refusal = next_message(&mut BufReader::new(child.stdout.as_mut().unwrap())).unwrap();
    assert_eq!(refusal["error"]["message"], "a message may have at most 16 MiB");
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_request_that_is_too_large_gets_its_own_error() {
    let content =
        r#"{"jsonrpc": "2.0", "id": 7, "method": "shutdown"}"#.to_owned() + &" ".repeat(16 << 20);
    let (_, said) = session(&[initialize(), framed(content), shutdown(9)]);
    assert_eq!(
        outcomes(&said),
        json!([[0, null], [null, INVALID_REQUEST], [7, INVALID_REQUEST], [9, null]])
    );
}

#[test]
fn after_a_text_is_missed_neither_the_older_one_nor_its_file_is_used() {
    let folder = Folder::with(&[("a.flow", "1")]);
    let uri = format!(
        "file:///{}",
        folder.path("a.flow").to_str().unwrap().replace('\\', "/").trim_start_matches('/')
    );
    let with_text = |text: &str| {
        let params = format!(
            r#"{{"textDocument": {{"uri": {}, "version": 2}}, "contentChanges": [{{"text": {text}}}]}}"#,
            json!(uri)
        );
        framed(format!(
            r#"{{"jsonrpc": "2.0", "method": "textDocument/didChange", "params": {params}}}"#
        ))
    };
    let too_large = (sweep(0, 1) == 1).then(|| format!("\"{}\"", "1".repeat(16 << 20)));
    for text in [r#""\ud800""#.to_owned(), "7".to_owned()].into_iter().chain(too_large) {
        let messages = [
            initialize(),
            hover(1, &uri),
            open(&uri, "s"),
            with_text(&text),
            hover(2, &uri),
            change(&uri, "+"),
            hover(3, &uri),
        ];
        let (_, said) = session(&messages);
        let meaning = |id: i64| {
            said.iter().find(|message| message["id"] == id).unwrap()["result"]["contents"]["value"]
                .as_str()
                .map(|text| text.lines().next().unwrap())
        };
        assert_eq!([1, 2, 3].map(meaning), [Some("push the digit"), None, Some("add")]);
        let warning = |message: &Value| {
            message["params"]["diagnostics"][0]["message"].as_str().map(str::to_owned)
        };
        assert!(
            said.iter()
                .filter_map(warning)
                .any(|text| text.starts_with("this text is not checked: "))
        );
    }
}

#[test]
fn a_request_is_cancelled_while_it_waits() {
    // The server cannot write all these findings until we read, and by then it has read on.
    let findings = open(URI, &"10N ".repeat(500));
    let cancel = |id: i64| notification("$/cancelRequest", json!({"id": id}));
    // More than a pipe holds, so that the messages before it have been taken when the write returns.
    let padding = notification("$/padding", json!([" ".repeat(1 << 20)]));
    let messages =
        [initialize(), findings, hover(1, URI), hover(2, URI), cancel(1), cancel(77), padding];
    let folder = Folder::with(&[]);
    let mut child = folder.command("lsp").spawn().unwrap();
    child.stdin.take().unwrap().write_all(&messages.concat()).unwrap();
    let output = child.wait_with_output().unwrap().stdout;
    let mut rest = &output[..];
    let said: Vec<_> = std::iter::from_fn(|| next_message(&mut rest)).collect();
    assert_eq!(outcomes(&said), json!([[0, null], [1, CANCELLED], [2, null]]));
}

#[test]
fn every_request_is_answered_anywhere_in_a_damaged_example() {
    const METHODS: [&str; 10] = [
        "hover",
        "completion",
        "inlayHint",
        "semanticTokens/full",
        "semanticTokens/range",
        "definition",
        "references",
        "prepareRename",
        "rename",
        "codeAction",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let examples = [
        "examples/collatz.flow",
        "examples/fizzbuzz.flow",
        "examples/countdown.pen",
        "examples/l-ang/tree.l",
        "examples/rivulet/countdown.riv",
        "examples/rivulet/fibonacci.rill",
        "examples/patternizer/barrage.pat",
        "tests/pictures/level.lua",
    ];
    let scraps = [
        "@def @m ", "@m", "@end", "@while ", "@if ", "@else", "@break", "|a|", "$a", "->a", "'",
        "`", "𐐀", "π", "\r", "\r\n", "\u{feff}", "(", "*", ":", "[[", "10", "-",
    ];
    let mut messages = vec![initialize()];
    let mut asked = 0;
    for path in examples.iter().cycle().take(sweep(16, 800)) {
        let mut text: Vec<_> = std::fs::read_to_string(project(path)).unwrap().chars().collect();
        for _ in 0..random.usize(..4) {
            let at = random.usize(..=text.len());
            text.splice(
                at..text.len().min(at + random.usize(..9)),
                random.choice(scraps).unwrap().chars(),
            );
        }
        let text = String::from_iter(text);
        let uri = format!("untitled:{path}");
        messages.push(open(&uri, &text));
        for method in METHODS.iter().cycle().take(40) {
            let [start, end] = [(); 2].map(|()| json!({"line": random.usize(..text.lines().count() + 2), "character": random.u32(..40)}));
            let params = json!({
                "textDocument": {"uri": uri}, "position": start, "range": {"start": start, "end": end},
                "newName": "a", "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1},
            });
            asked += 1;
            messages.push(request(asked, &format!("textDocument/{method}"), params));
        }
    }
    let (_, said) = session(&messages);
    let outcomes = outcomes(&said);
    let outcomes = outcomes.as_array().unwrap();
    assert_eq!(outcomes.len() as i64, asked + 1);
    // Only a rename may be refused.
    let is_due = |outcome: &&Value| {
        outcome[1].is_null() || (outcome[1] == -32803 && outcome[0].as_i64().unwrap() % 10 == 9)
    };
    assert_eq!(outcomes.iter().find(|outcome| !is_due(outcome)), None);
}
