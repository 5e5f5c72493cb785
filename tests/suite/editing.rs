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
        let answer = self.exchange(head, body);
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn exchange(&self, head: &str, body: &str) -> String {
        let head =
            head.replace("HOST", &self.host).replace("TOKEN", &self.token).replace('\n', "\r\n");
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let mut answer = String::new();
        stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
        let _ = stream.read_to_string(&mut answer);
        answer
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
fn a_stranger_gets_only_a_reason() {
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
        ("GET /TOKEN/file HTTP/1.1\nHost: localhost.other.invalid", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: 127.0.0.1.other.invalid:80", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: localhost:80@other.invalid", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: localhost:99999", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: 0.0.0.0:80", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: [::]", 403),
        ("GET /TOKEN HTTP/1.1\nHost: other.invalid", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: localhost:81\nOrigin: http://localhost:82", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: localhost:81\nOrigin: http://127.0.0.1:81", 403),
        ("GET /TOKEN/file HTTP/1.1\nHost: localhost\nOrigin: https://localhost", 403),
        ("GET /file HTTP/1.1\nHost: localhost", 403),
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
        let (given, reason) = editor.send(head, "");
        assert!(given == status && reason.ends_with(".\n"), "{head}: {given} {reason}");
        let whole = editor.exchange(head, "");
        let secrets = [&editor.token, ".pen", ":1N", "invalid"];
        assert!(!secrets.iter().any(|secret| whole.contains(secret)), "{whole}");
    }
    assert_ne!(editor.token, Editor::start(&folder, "a.pen").token);
}

#[test]
fn a_refusal_does_not_tell_a_stranger_whether_the_token_was_right() {
    let folder = Folder::with(&[]);
    let editor = Editor::start(&folder, "a.pen");
    for headers in ["Host: other.invalid", "Host: HOST\nOrigin: http://other.invalid"] {
        let answer = |path| editor.exchange(&format!("GET {path} HTTP/1.1\n{headers}"), "");
        assert_eq!(answer("/TOKEN/"), answer("/wrong/"));
        assert_eq!(answer("/TOKEN"), answer("/wrong/"));
    }
}

#[test]
fn any_loopback_name_and_port_is_answered() {
    let folder = Folder::with(&[("a.pen", ":1N")]);
    let editor = Editor::start(&folder, "a.pen");
    for (host, origin) in [
        ("localhost:8022", "localhost:8022"),
        ("LocalHost:8022", "localhost:8022"),
        ("127.0.0.1:1", "127.0.0.1:1"),
        ("[::1]:8022", "[::1]:8022"),
        ("[::1]", "[::1]"),
        ("127.0.0.1", "127.0.0.1"),
        ("localhost:80", "localhost"),
    ] {
        let head = format!("GET /TOKEN/file HTTP/1.1\nHost: {host}\nOrigin: http://{origin}");
        let (status, body) = editor.send(&head, "");
        assert!(status == 200 && body.contains(":1N"), "{host}: {body}");
    }
    let moved = editor.exchange("GET /TOKEN HTTP/1.1\nHost: localhost", "");
    assert!(moved.starts_with("HTTP/1.1 307"), "{moved}");
    assert!(moved.contains(&format!("\r\nLocation: /{}/\r\n", editor.token)), "{moved}");
}

/// Windows lets no one remove a running program.
#[cfg(unix)]
#[test]
fn the_editor_outlives_its_binary() {
    use std::os::unix::fs::PermissionsExt;

    // A link, since a copy is still open for writing in whatever another test has just forked.
    let installed = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let binary = installed.path().join("penrose");
    std::fs::hard_link(env!("CARGO_BIN_EXE_penrose"), &binary).unwrap();
    let mut command = Command::new(&binary);
    command.args(["edit", "--no-open"]).stdout(std::process::Stdio::piped());
    let home = Folder::with(&[]);
    let editor = Editor::spawn(command, &home);
    let gallery = || editor.call("POST /TOKEN/ask", json!({"ask": "gallery"}));
    let before = gallery();
    assert!(before["examples"].is_array());

    std::fs::remove_file(&binary).unwrap();
    // The first answer may come from a process that was started beforehand.
    (0..3).for_each(|_| assert_eq!(gallery(), before));
    std::fs::write(&binary, "#!/bin/sh\necho '\"another version\"'\n").unwrap();
    std::fs::set_permissions(&binary, PermissionsExt::from_mode(0o755)).unwrap();
    (0..3).for_each(|_| assert_eq!(gallery(), before));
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
