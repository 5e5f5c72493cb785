//! Bytes to text and back, in the Unicode encodings that editors save.

use super::{Diagnostic, Problem, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
}

/// The byte-order marks. That of UTF-16 starts like that of UTF-32, so it comes later.
pub(super) const MARKS: [(&[u8], Encoding); 5] = [
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe\0\0", Encoding::Utf32 { big_endian: false }),
    (b"\0\0\xfe\xff", Encoding::Utf32 { big_endian: true }),
    (b"\xff\xfe", Encoding::Utf16 { big_endian: false }),
    (b"\xfe\xff", Encoding::Utf16 { big_endian: true }),
];

impl Encoding {
    pub fn detect(bytes: &[u8]) -> Self {
        let marked = MARKS.iter().find(|(mark, _)| bytes.starts_with(mark));
        marked.map_or_else(|| Self::detect_unmarked(bytes), |(_, encoding)| *encoding)
    }

    /// Without a mark, UTF-16 gives itself away by the zero half of every ASCII character.
    fn detect_unmarked(bytes: &[u8]) -> Self {
        let sample = &bytes[..bytes.len().min(4096)];
        // `%` is left out: it is also `─` with its bytes swapped.
        let is_ascii = |unit: &u32| matches!(unit, 9..=13 | 0x20..=0x24 | 0x26..=0x7e);
        let score = |big_endian| Self::Utf16 { big_endian }.units(sample).filter(is_ascii).count();
        let little = score(false);
        let big = score(true);
        match little.max(big) * 16 > sample.len() && bytes.len().is_multiple_of(2) {
            true => Self::Utf16 { big_endian: big > little },
            false => Self::Utf8,
        }
    }

    /// Decodes exactly, so that [`Self::encode`] gives the same bytes: marks and line ends stay.
    pub fn decode(self, name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
        if self == Self::Utf8 {
            return decode_utf8(name, bytes);
        }
        let mut text = String::new();
        for character in self.wide_characters(bytes) {
            let Some(character) = character else {
                let bits = self.unit_size() * 8;
                let cause = format!("the file is UTF-{bits}, but damaged or cut short here");
                return Err(not_unicode(name, &text, &cause));
            };
            text.push(character);
        }
        Ok(text)
    }

    /// The characters of UTF-16 or UTF-32, with `None` for each that is damaged or cut short.
    pub(super) fn wide_characters(self, bytes: &[u8]) -> impl Iterator<Item = Option<char>> {
        let units = self.units(bytes);
        let characters: Box<dyn Iterator<Item = _>> = match self {
            Self::Utf16 { .. } => {
                Box::new(char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok))
            }
            _ => Box::new(units.map(char::from_u32)),
        };
        characters.chain((!bytes.len().is_multiple_of(self.unit_size())).then_some(None))
    }

    /// How much of a piece of UTF-16 or UTF-32 can be decoded without the bytes that follow it.
    pub(super) fn length_of_whole_characters(self, bytes: &[u8]) -> usize {
        let ends_in_high_surrogate = matches!(self.units(bytes).last(), Some(0xd800..0xdc00));
        (bytes.len() / self.unit_size() - usize::from(ends_in_high_surrogate)) * self.unit_size()
    }

    /// The bytes in a code unit.
    fn unit_size(self) -> usize {
        match self {
            Self::Utf8 => 1,
            Self::Utf16 { .. } => 2,
            Self::Utf32 { .. } => 4,
        }
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let append = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
        bytes.chunks_exact(self.unit_size()).map(move |unit| match self {
            Self::Utf16 { big_endian: true } | Self::Utf32 { big_endian: true } => {
                unit.iter().fold(0, append)
            }
            _ => unit.iter().rfold(0, append),
        })
    }

    #[cfg(any(test, feature = "files"))]
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16 { big_endian } => text
                .encode_utf16()
                .flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes })
                .collect(),
            Self::Utf32 { big_endian } => text
                .chars()
                .map(u32::from)
                .flat_map(if big_endian { u32::to_be_bytes } else { u32::to_le_bytes })
                .collect(),
        }
    }
}

fn decode_utf8(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    let error = match std::str::from_utf8(bytes) {
        Ok(text) => return Ok(text.to_owned()),
        Err(error) => error,
    };
    let (valid, rest) = bytes.split_at(error.valid_up_to());
    let suspect = match bytes.contains(&0) {
        true => "binary data",
        false => "a legacy code page such as Windows-1252",
    };
    let cause = format!("byte 0x{:02X} is not UTF-8, and the file looks like {suspect}", rest[0]);
    Err(not_unicode(name, &String::from_utf8_lossy(valid), &cause))
}

fn not_unicode(name: &str, readable: &str, cause: &str) -> Diagnostic {
    let source = Source::new(name, &format!("{readable}\u{fffd}"));
    let span = Span::of_char(source.text().len() - '\u{fffd}'.len_utf8(), '\u{fffd}');
    Problem::invalid(format!("not Unicode text: {cause}"))
        .at(span)
        .help("save the file with the encoding UTF-8")
        .locate(&source)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_is_detected_and_round_trips() {
        let wide = [false, true].map(|big_endian| Encoding::Utf32 { big_endian });
        let narrow = [false, true].map(|big_endian| Encoding::Utf16 { big_endian });
        let marked = [Encoding::Utf8].into_iter().chain(narrow).chain(wide);
        let cases = marked.map(|encoding| (encoding, "\u{feff}:π𝄞\r\n"));
        for (encoding, text) in cases.chain(narrow.map(|encoding| (encoding, " ╵╰────╮ \n  ╷\n")))
        {
            let bytes = encoding.encode(text);
            assert_eq!(Encoding::detect(&bytes), encoding);
            assert_eq!(encoding.decode("a", &bytes).unwrap(), text);
        }
    }

    #[test]
    fn a_code_page_is_named_with_its_place() {
        let message = Encoding::Utf8.decode("a.pen", b":1\r\n:'caf\xe9'").unwrap_err().to_string();
        assert!(message.starts_with("a.pen:2:6:"), "{message}");
        assert!(message.contains("0xE9") && message.contains("code page"), "{message}");
    }

    #[test]
    fn truncated_utf16_is_refused() {
        let error = Encoding::Utf16 { big_endian: false }.decode("a", b"\xff\xfe:\x001");
        assert!(error.unwrap_err().to_string().contains("cut short"));
    }
}
