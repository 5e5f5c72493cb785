//! What `penrose edit` answers, and what it does not.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command};

use serde_json::{Value, json};

use crate::support::Folder;

pub struct Editor {
    child: Child,
    host: String,
    token: String,
    /// A state folder that lasts as long as the editor.
    _state: Option<Folder>,
}

impl Editor {
    fn start(folder: &Folder, file: &str) -> Self {
        let state = Folder::with(&[]);
        let mut editor = Self::spawn(folder.command(&format!("edit --no-open {file}")), &state);
        editor._state = Some(state);
        editor
    }

    /// Its state folder is `state` in `home`, and never the user's.
    pub fn spawn(mut command: Command, home: &Folder) -> Self {
        let mut child = command.env("XDG_STATE_HOME", home.path("state")).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        let [_, _, host, token, _] = address.split('/').collect::<Vec<_>>()[..] else {
            panic!("{address}")
        };
        assert!(host.starts_with("127.0.0.1:") && token.len() == 32);
        Self { host: host.into(), token: token.into(), child, _state: None }
    }

    /// Gives it no chance to tidy up, and returns what it said at its start.
    pub fn kill(mut self) -> String {
        self.call("GET /TOKEN/file", Value::Null);
        self.child.kill().unwrap();
        std::io::read_to_string(self.child.stderr.take().unwrap()).unwrap()
    }

    /// The status and the body. In `head`, HOST and TOKEN stand for the right ones.
    fn send(&self, head: &str, body: &str) -> (u16, String) {
        let head =
            head.replace("HOST", &self.host).replace("TOKEN", &self.token).replace('\n', "\r\n");
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let mut answer = String::new();
        stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
        let _ = stream.read_to_string(&mut answer);
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    pub fn call(&self, line: &str, body: Value) -> Value {
        let body = body.to_string();
        let head = format!(
            "{line} HTTP/1.1\nHost: HOST\nOrigin: http://HOST\nContent-Length: {}",
            body.len()
        );
        serde_json::from_str(&self.send(&head, &body).1).unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn a_stranger_gets_nothing() {
    let folder = Folder::with(&[("a.pen", ":1N"), ("b.pen", ":2N")]);
    let editor = Editor::start(&folder, "a.pen");
    assert_eq!(editor.send("GET /TOKEN/ HTTP/1.1\nHost: HOST", "").0, 200);
    for (head, status) in [
        ("GET / HTTP/1.1\nHost: HOST", 403),
        ("GET /file HTTP/1.1\nHost: HOST", 403),
        ("GET /00000000000000000000000000000000/file HTTP/1.1\nHost: HOST", 403),
        ("GET /TOKEN/file HTTP/1.1", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: other.invalid", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: HOST\nHost: other.invalid", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: HOST\nOrigin: http://other.invalid", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: HOST\nOrigin: null", 403),
        ("POST /drafts HTTP/1.1\nHost: HOST", 403),
        ("POST /TOKEN/drafts HTTP/1.1\nHost: HOST", 400),
        ("GET /TOKEN/b.pen HTTP/1.1\nHost: HOST", 404),
        ("GET /TOKEN/../b.pen HTTP/1.1\nHost: HOST", 404),
        ("GET /TOKEN/file?name=b.pen HTTP/1.1\nHost: HOST", 404),
        // No body is sent, so these are refused without waiting for one.
        ("POST /TOKEN/ask HTTP/1.1\nHost: HOST\nContent-Length: 999999999999999", 413),
        ("POST /TOKEN/ask HTTP/1.1\nHost: HOST\nTransfer-Encoding: chunked", 411),
        ("nonsense", 400),
    ] {
        assert_eq!(editor.send(head, ""), (status, String::new()), "{head}");
    }
    assert_ne!(editor.token, Editor::start(&folder, "a.pen").token);
}

#[test]
fn only_the_file_is_written_and_only_over_the_version_that_was_read() {
    let folder = Folder::with(&[("b.pen", ":2N")]);
    let editor = Editor::start(&folder, "a.pen");
    let save = |text: &str, stamp: &Value| {
        editor.call("POST /TOKEN/save", json!({"name": "b.pen", "text": text, "stamp": stamp}))
    };
    let first = save(":1N\n", &editor.call("GET /TOKEN/file", Value::Null)["stamp"]);
    assert_eq!([folder.text("a.pen"), folder.text("b.pen")], [":1N\n", ":2N"]);

    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    folder.write("a.pen", utf16("\u{feff}:3N\r\n"));
    let refused = save(":4N\n", &first["stamp"]);
    assert_eq!(refused["text"], ":3N\n");
    save(":5N\n", &refused["stamp"]);
    assert_eq!(folder.bytes("a.pen"), utf16("\u{feff}:5N\r\n"));

    let work = json!({"name": "a.flow", "text": "1N", "input": ""});
    let request =
        json!({"ask": "export", "work": work, "format": "svg", "settings": [["like", "b.pen"]]});
    assert!(editor.call("POST /TOKEN/ask", request)["error"].is_string());
    assert_eq!(folder.names(), ["a.pen", "b.pen"]);
}

#[test]
fn a_save_leaves_alone_a_file_that_appeared_or_changed_since_it_was_loaded() {
    let strangers: [&[u8]; 4] = [b":9N", b"", b"\x89PNG\r\n\x1a\n\xff\0", b"not ours"];
    for loaded in [&[][..], &[("a.pen", ":1N")]] {
        for stranger in strangers {
            let folder = Folder::with(loaded);
            let editor = Editor::start(&folder, "a.pen");
            let stamp = &editor.call("GET /TOKEN/file", Value::Null)["stamp"];
            folder.write("a.pen", stranger);
            let answer = editor.call("POST /TOKEN/save", json!({"text": ":2N", "stamp": stamp}));
            assert_ne!(answer["text"], ":2N");
            assert_eq!(folder.bytes("a.pen"), stranger);
            assert_eq!(folder.names(), ["a.pen"]);
        }
    }
}
