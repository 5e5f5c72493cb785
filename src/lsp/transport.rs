//! Cutting a stream into messages.
//!
//! `lsp_server` has a reader, but it sets aside whatever size a header names, and after an error it
//! cannot go on. This one has a limit, and finds its place again at the next `Content-Length`.

use std::io::{self, BufRead, Read};

use lsp_server::{ErrorCode, Message};
use serde::Deserialize;
use serde_json::Value;

use crate::source::words::{bytes, quoted};

const LARGEST_MESSAGE: u64 = 16 << 20;

/// So much of a larger message is searched for its [`Envelope`].
const LONGEST_SEARCH: u64 = 4 * LARGEST_MESSAGE;

/// Of a longer line in a header, only the end is kept.
const LONGEST_LINE: usize = 1024;

const LENGTH_FIELD: &str = "content-length:";

/// What could not be taken as a message.
pub struct Unreadable {
    pub code: ErrorCode,
    pub reason: String,
    pub envelope: Envelope,
    /// Whether it has had its error already, before its envelope was known.
    pub was_refused: bool,
}

/// What can often be made out all the same: who waits for an answer, and which text was missed.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Envelope {
    id: Value,
    method: Value,
    params: Option<Params>,
}

#[derive(Deserialize)]
struct Params {
    #[serde(rename = "textDocument")]
    document: Option<Named>,
}

#[derive(Deserialize)]
struct Named {
    uri: String,
}

impl Envelope {
    /// Null unless it is a request's.
    pub fn id(&self) -> &Value {
        let is_usable = self.id.is_number() || self.id.is_string();
        if is_usable { &self.id } else { &Value::Null }
    }

    pub fn method_and_uri(&self) -> Option<(&str, &str)> {
        Some((self.method.as_str()?, &self.params.as_ref()?.document.as_ref()?.uri))
    }
}

pub struct Reader<R> {
    input: R,
    next: Next,
}

enum Next {
    Header,
    /// A header has been refused, so whatever comes before the next is passed over in silence.
    HeaderAfterJunk,
    /// The content of a message that has been refused for its length.
    TooLarge(u64),
}

impl<R: BufRead> Reader<R> {
    pub fn new(input: R) -> Self {
        Self { input, next: Next::Header }
    }

    /// In lower case and without its line end. `None` at the end of the input.
    fn line(&mut self) -> Option<String> {
        let mut line = Vec::new();
        while !line.ends_with(b"\n") {
            line.drain(..line.len().saturating_sub(LONGEST_LINE));
            let count = (&mut self.input).take(LONGEST_LINE as u64).read_until(b'\n', &mut line);
            count.ok().filter(|count| *count > 0)?;
        }
        Some(String::from_utf8_lossy(&line).trim().to_ascii_lowercase())
    }

    fn header(&mut self) -> Option<Header> {
        let mut header = Header::default();
        let mut line = std::iter::from_fn(|| self.line()).find(|line| !line.is_empty())?;
        while !line.is_empty() {
            header.add(&line);
            line = self.line()?;
        }
        Some(header)
    }

    fn content(&mut self, length: u64) -> Option<Vec<u8>> {
        let mut content = Vec::new();
        (&mut self.input).take(length).read_to_end(&mut content).ok()?;
        (content.len() as u64 == length).then_some(content)
    }

    fn pass_over(&mut self, length: u64) -> Envelope {
        let mut content = (&mut self.input).take(length);
        let envelope = serde_json::from_reader((&mut content).take(LONGEST_SEARCH));
        let _ = io::copy(&mut content, &mut io::sink());
        envelope.unwrap_or_default()
    }
}

#[derive(Default)]
struct Header {
    length: Option<u64>,
    /// A `charset` other than UTF-8.
    other_encoding: Option<String>,
}

impl Header {
    fn add(&mut self, line: &str) {
        // After content of a wrong length, the field does not start its line.
        if let Some((_, value)) = line.rsplit_once(LENGTH_FIELD) {
            let digits = value.trim();
            let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            self.length = is_number.then(|| digits.parse().unwrap_or(u64::MAX));
        } else if let Some((_, value)) =
            line.strip_prefix("content-type:").and_then(|kind| kind.split_once("charset="))
        {
            let name = value.split(';').next().unwrap_or_default().trim().trim_matches('"');
            self.other_encoding = (name != "utf-8" && name != "utf8").then(|| name.to_owned());
        }
    }
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Result<Message, Unreadable>;

    fn next(&mut self) -> Option<Self::Item> {
        let refuse = |code, reason, envelope| {
            Some(Err(Unreadable { code, reason, envelope, was_refused: false }))
        };
        let too_large = || format!("a message may have at most {}", bytes(LARGEST_MESSAGE));
        loop {
            let next = std::mem::replace(&mut self.next, Next::Header);
            if let Next::TooLarge(length) = next {
                let envelope = self.pass_over(length);
                let code = ErrorCode::InvalidRequest;
                return Some(Err(Unreadable {
                    code,
                    reason: too_large(),
                    envelope,
                    was_refused: true,
                }));
            }
            let header = self.header()?;
            let Some(length) = header.length else {
                self.next = Next::HeaderAfterJunk;
                if matches!(next, Next::HeaderAfterJunk) {
                    continue;
                }
                let reason =
                    "a message has to start with `Content-Length: BYTES` and an empty line";
                return refuse(ErrorCode::ParseError, reason.into(), Envelope::default());
            };
            if length > LARGEST_MESSAGE {
                // This is said at once, since so much may never come.
                self.next = Next::TooLarge(length);
                return refuse(ErrorCode::InvalidRequest, too_large(), Envelope::default());
            }
            let content = self.content(length)?;
            let message = match header.other_encoding {
                Some(name) => Err((
                    ErrorCode::ParseError,
                    format!("a message has to be in UTF-8, not {}", quoted(&name)),
                )),
                None => parse(&content),
            };
            match message {
                Ok(Some(message)) => return Some(Ok(message)),
                Ok(None) => {}
                Err((code, reason)) => return refuse(code, reason, envelope_of(&content)),
            }
        }
    }
}

fn envelope_of(content: &[u8]) -> Envelope {
    let only_the_id = || {
        let id = serde_json::from_slice::<Value>(content).ok()?.get_mut("id")?.take();
        Some(Envelope { id, ..Envelope::default() })
    };
    // An array would be read as the fields in their order.
    let is_object = content.trim_ascii_start().starts_with(b"{");
    let whole = is_object.then(|| serde_json::from_slice(content).ok()).flatten();
    whole.or_else(only_the_id).unwrap_or_default()
}

/// `None` for a response that is to no request of ours. To refuse that could start an endless exchange.
fn parse(content: &[u8]) -> Result<Option<Message>, (ErrorCode, String)> {
    let json: Value = serde_json::from_slice(content)
        .map_err(|error| (ErrorCode::ParseError, format!("the message is not JSON: {error}")))?;
    let invalid =
        |why: &str| (ErrorCode::InvalidRequest, format!("the message is no request: {why}"));
    let has = |field| json.get(field).is_some();
    if !has("method") && (has("result") || has("error")) {
        return Ok(serde_json::from_value(json).ok().map(Message::Response));
    }
    if json["jsonrpc"] != "2.0" {
        return Err(invalid("it has to be an object with `\"jsonrpc\": \"2.0\"`"));
    }
    let message = match has("id") {
        true => serde_json::from_value(json).map(Message::Request),
        false => serde_json::from_value(json).map(Message::Notification),
    };
    message
        .map(Some)
        .map_err(|_| invalid("`method` has to be a string, and `id` a string or a 32-bit integer"))
}
