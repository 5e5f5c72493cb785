//! A draft as it is stored: a line of JSON, and then the text as it was typed.

use penrose::{Options, Source};
use serde::{Deserialize, Serialize};

/// The first bytes of every draft.
const SIGNATURE: &str = "penrose draft 1 ";

/// What the page asks to have kept.
#[derive(Deserialize, Serialize)]
pub struct Draft {
    /// `None` for the text of the file, by whichever name that is opened.
    pub name: Option<String>,
    pub input: String,
    /// Of a Patternizer pattern, if they were set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sides: Option<String>,
    /// The checksum of the file's text that this was made from.
    pub base: Option<u32>,
    pub text: String,
}

#[derive(Deserialize, Serialize)]
struct Header {
    file: Option<String>,
    name: Option<String>,
    input: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    sides: Option<String>,
    base: Option<u32>,
    checksum: u32,
}

pub struct Stored {
    pub draft: Draft,
    /// The full path of the file that was being edited.
    pub file: Option<String>,
    /// Whether the text is not what was written.
    pub is_damaged: bool,
}

/// CRC-32, which unlike a stamp means the same to every build.
pub fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

pub fn encode(draft: Draft, file: Option<String>) -> String {
    let Draft { name, input, sides, base, text } = draft;
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let header = Header { file, name, input, sides, base, checksum: checksum(text.as_bytes()) };
    format!("{SIGNATURE}{}\n{text}", serde_json::json!(header))
}

/// `None` unless the header shows that this is a draft.
pub fn decode(bytes: &[u8]) -> Option<Stored> {
    // A text editor may have saved it again, in its own encoding and with its own line ends.
    let source = match bytes.starts_with(SIGNATURE.as_bytes()) {
        true => Source::new("", &String::from_utf8_lossy(bytes)),
        false => Source::read("", bytes, &Options::default()).ok()?,
    };
    let content = source.text().strip_prefix(SIGNATURE)?;
    let (header, text) = content.split_once('\n').unwrap_or((content, ""));
    let Header { file, name, input, sides, base, checksum: written } =
        serde_json::from_str(header).ok()?;
    let text = text.to_owned();
    let is_damaged = checksum(text.as_bytes()) != written;
    Some(Stored { draft: Draft { name, input, sides, base, text }, file, is_damaged })
}
