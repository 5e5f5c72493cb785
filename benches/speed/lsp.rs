//! The language server on 1,000 lines of each language: from sending an edit to having an answer.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, ChildStdout, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

use crate::measure::Bench;
use crate::programs;

const LINES: usize = 1000;
const EDITS: usize = 21;

/// Each is asked straight after an edit, so it includes the diagnostics and finds nothing kept.
const METHODS: [&str; 6] =
    ["hover", "completion", "semanticTokens/full", "inlayHint", "references", "rename"];

struct Session {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Session {
    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let content = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{content}", content.len());
        self.input.write_all(framed.as_bytes()).expect("the server reads");
    }

    /// Unparsed, since that time is the client's.
    fn receive(&mut self) -> Vec<u8> {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).expect("the server writes"), 0);
        }
        let length = header.trim_start_matches("Content-Length: ").trim().parse();
        let mut content = vec![0; length.expect("the header has a length")];
        self.output.read_exact(&mut content).expect("the content follows");
        content
    }

    /// The median in milliseconds, to the diagnostics or else to the method's response.
    fn time(&mut self, uri: &str, text: &str, method: Option<&str>) -> f64 {
        let document = json!({"uri": uri, "version": 2});
        // In flow this is on a name.
        let position = json!({"line": LINES / 2, "character": 3});
        let params = json!({
            "textDocument": document, "position": position, "newName": "other",
            "range": {"start": {"line": 0, "character": 0}, "end": {"line": LINES, "character": 0}},
            "context": {"includeDeclaration": true, "triggerKind": 1},
        });
        let once = |_| {
            let start = Instant::now();
            let change = json!({"textDocument": document, "contentChanges": [{"text": text}]});
            self.send(json!({"method": "textDocument/didChange", "params": change}));
            if let Some(method) = method {
                self.send(
                    json!({"id": 1, "method": format!("textDocument/{method}"), "params": params}),
                );
            }
            let diagnostics = self.receive();
            let response = method.map(|_| self.receive());
            let milliseconds = start.elapsed().as_secs_f64() * 1e3;
            let has = |content: &[u8], part| String::from_utf8_lossy(content).contains(part);
            assert!(!has(&diagnostics, r#""severity":1"#), "{uri} has an error");
            assert!(
                !response.is_some_and(|response| has(&response, r#""error":"#)),
                "{method:?} failed"
            );
            milliseconds
        };
        let mut times: Vec<_> = (0..EDITS).map(once).collect();
        times.sort_by(f64::total_cmp);
        times[EDITS / 2]
    }
}

/// Ten lines, with names, a macro, a branch and two loops.
const FLOW: &str = "\
n |a| n |b| // the greatest common divisor, and its digits
@while $b @do
  $a $b @mod  $b ->a  ->b
@end
@while $a 0) @do
  $a @10 @mod |digit|
  $digit @even @if 'even ' W @else $digit N @end ~
  $a @10 @div ->a
@end
~~
";

fn texts(bench: &Bench) -> [(&'static str, String); 6] {
    let cut = |text: &str| text.split_inclusive('\n').take(LINES).collect::<String>();
    bench.write("a.flow", &programs::branching(LINES / 4));
    bench.write("a.rill", &programs::statements(LINES / 3));
    assert!(
        bench.works("penrose layout a.flow -o a.pen")
            && bench.works("penrose layout a.rill -o a.riv")
    );
    let filled = |text: String| text.repeat(LINES.div_ceil(text.lines().count()));
    let placed = bench.read("a.pen");
    assert!(placed.lines().count() >= LINES);
    let names = (0..LINES).map(|index| format!("  size_{}: add({index}, 1)\n", letters(index)));
    let system = format!(
        "config: {{\n{}}}\naxiom: F\nrules: F: F+F\noperations: F: line(size_a)\niterations: 10\n",
        String::from_iter(names)
    );
    [
        ("flow", FLOW.repeat(LINES / 10) + "@def @even 2 @mod 0= @end\n"),
        ("pen", placed),
        ("l", system),
        ("riv", filled(bench.read("a.riv") + "\n")),
        ("rill", cut(&programs::statements(LINES))),
        ("pat", "r $th h:_|. 1 rmv 1 sleep\n".repeat(LINES)),
    ]
}

fn letters(number: usize) -> String {
    number.to_string().bytes().map(|digit| char::from(digit - b'0' + b'a')).collect()
}

pub fn table(bench: &Bench) {
    let mut command = bench.command("penrose lsp");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("the server starts");
    let pipes = child.stdin.take().zip(child.stdout.take());
    let (input, output) = pipes.expect("both are pipes");
    let mut session = Session { input, output: BufReader::new(output) };
    session.send(json!({"id": 0, "method": "initialize", "params": {"capabilities": {}}}));
    session.receive();
    println!(
        "| Language | Lines | Diagnostics | Hover | Completion | Colours | Inlay hints | References | Rename |"
    );
    println!("| --- |{}", " --: |".repeat(METHODS.len() + 2));
    for (extension, text) in texts(bench) {
        let uri = format!("untitled:a.{extension}");
        let item = json!({"uri": uri, "languageId": "", "version": 1, "text": text});
        session.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": item}}));
        session.receive();
        print!("| `.{extension}` | {} |", text.lines().count());
        for (index, method) in [None].into_iter().chain(METHODS.map(Some)).enumerate() {
            // The last three are flow's alone.
            match extension == "flow" || index <= 3 {
                true => print!(" {:.0} ms |", session.time(&uri, &text, method)),
                false => print!(" |"),
            }
        }
        println!();
    }
    drop(session);
    child.wait().expect("the server ends with its input");
}
