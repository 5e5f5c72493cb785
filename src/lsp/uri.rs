//! The addresses of documents.
//!
//! One file has many spellings, such as `file:///c:/a b.flow` and `file:///C%3A/a%20b.flow`. Documents
//! are kept under a normal form, and a client is always answered in its own spelling.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED_IN_A_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// Equal for all spellings of one address.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address {
    scheme: String,
    host: String,
    /// Without escapes, and so perhaps not UTF-8.
    path: Vec<u8>,
    /// The query and the fragment, which tell apart a file's revisions or a notebook's cells.
    rest: Vec<u8>,
}

impl Address {
    pub fn of(uri: &str) -> Self {
        let (scheme, after) = uri.split_once(':').unwrap_or(("", uri));
        let (after, rest) = after.split_at(after.find(['?', '#']).unwrap_or(after.len()));
        let (host, path) = match after.strip_prefix("//") {
            Some(named) => named.split_at(named.find('/').unwrap_or(named.len())),
            None => ("", after),
        };
        let mut path: Vec<u8> = percent_decode_str(path).collect();
        if has_drive(&path) {
            path[1].make_ascii_lowercase();
        }
        let host = if host.eq_ignore_ascii_case("localhost") { "" } else { host };
        Self {
            scheme: scheme.to_ascii_lowercase(),
            host: host.to_ascii_lowercase(),
            path,
            rest: percent_decode_str(rest).collect(),
        }
    }

    pub fn file_name(&self) -> String {
        let name = self.path.rsplit(|byte| *byte == b'/' || *byte == b'\\').next();
        String::from_utf8_lossy(name.unwrap_or_default()).into_owned()
    }

    /// Where it is on this system, if it is a file.
    pub fn path(&self) -> Option<PathBuf> {
        self.path_on(cfg!(windows))
    }

    fn path_on(&self, is_windows: bool) -> Option<PathBuf> {
        let path = str::from_utf8(&self.path).ok().filter(|_| self.scheme == "file")?;
        match (self.host.as_str(), is_windows) {
            ("", true) if has_drive(&self.path) => Some(path[1..].into()),
            ("", _) => Some(path.into()),
            (host, true) => Some(format!("//{host}{path}").into()),
            (_, false) => None,
        }
    }
}

/// Whether it starts like `/c:`.
fn has_drive(path: &[u8]) -> bool {
    matches!(path, [b'/', letter, b':'] | [b'/', letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

/// `path` is absolute.
pub fn of_file(path: &Path) -> String {
    of_file_on(path.as_os_str().as_encoded_bytes(), cfg!(windows))
}

fn of_file_on(path: &[u8], is_windows: bool) -> String {
    let path: Vec<u8> =
        path.iter().map(|byte| if is_windows && *byte == b'\\' { b'/' } else { *byte }).collect();
    let start = match path[..] {
        [b'/', b'/', ..] if is_windows => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{start}{}", percent_encode(&path, ESCAPED_IN_A_PATH))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_file_are_equal() {
        let address = Address::of("file:///c:/é b.flow");
        for same in [
            "file:///C%3A/%C3%A9%20b.flow",
            "FILE://localhost/c%3a/%c3%a9 b%2Eflow",
            "file:/C:/é b.flow",
        ] {
            assert_eq!(Address::of(same), address, "{same}");
        }
        for other in [
            "file:///c:/É b.flow",
            "git:/c:/é b.flow",
            "file:///c:/é b.flow?2",
            "file://host/c:/é b.flow",
        ] {
            assert_ne!(Address::of(other), address, "{other}");
        }
        assert_eq!(Address::of("git:/a/b%23.flow?c.l#d").file_name(), "b#.flow");
    }

    #[test]
    fn an_address_and_a_path_give_each_other() {
        for (uri, path, is_windows) in [
            ("file:///a%20b/%25%23%C3%A9.html", "/a b/%#é.html", false),
            ("file:///c:/a.html", "c:/a.html", true),
            ("file://host/share/a.html", "//host/share/a.html", true),
        ] {
            assert_eq!(Address::of(uri).path_on(is_windows), Some(path.into()));
            let native = if is_windows { path.replace('/', "\\") } else { path.into() };
            assert_eq!(of_file_on(native.as_bytes(), is_windows), uri);
        }
        assert_eq!(Address::of("untitled:Untitled-1").path(), None);
        assert_eq!(Address::of("file://host/a").path_on(false), None);
    }
}
