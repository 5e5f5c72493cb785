//! Telling the files that we wrote from all others.
//!
//! No picture carries our name, and released pictures cannot gain it. The proof is the exact way in
//! which each exporter lays its file out, in this release or an earlier one.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use crate::api::JSON_START;

/// What the note starts with in which a reference keeps its program. That is the only metadata that we write.
pub(crate) const NOTE: &[u8] = b"penrose-program";

const PDF_START: &[u8] =
    b"%PDF-1.5\n%\x80\x80\x80\x80\n\n1 0 obj\n<<\n  /Type /Catalog\n  /Pages 2 0 R\n>>";

const PAGE_START: &str = "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n";

/// The first kilobyte of a plain file. Anything else gives nothing, since opening a pipe could block.
pub(crate) fn start_of(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start));
    }
    start
}

/// Version control may have changed the line ends.
fn as_text(start: &[u8]) -> String {
    String::from_utf8_lossy(start).trim_start_matches('\u{feff}').replace("\r\n", "\n")
}

pub(super) fn is_our_report(path: &Path) -> bool {
    as_text(&start_of(path))
        .strip_prefix(PAGE_START)
        .is_some_and(|rest| rest.starts_with(r#"<meta name="generator" content="penrose test">"#))
}

pub(crate) fn is_our_picture(path: &Path) -> bool {
    let start = start_of(path);
    let file = || File::open(path).map(BufReader::new);
    if start.starts_with(b"\x89PNG\r\n\x1a\n") {
        return file().and_then(is_our_png).unwrap_or(false);
    }
    if start.starts_with(b"GIF89a") {
        return file().and_then(is_our_gif).unwrap_or(false);
    }
    let text = as_text(&start);
    start.starts_with(PDF_START)
        || is_our_svg(&text)
        || is_our_page(&text)
        || text.starts_with(JSON_START)
}

/// The root has to be ours, so that a drawing with one of our pictures inside it is not.
fn is_our_svg(start: &str) -> bool {
    let without_numbers = start.replace(|c: char| c.is_ascii_digit() || c == '.', "");
    let without_units = without_numbers.replace("=\"mm\"", "=\"\"");
    const POINTER: &str = r#" pointer-events="none""#;
    const XLINK: &str = r#" xmlns:xlink="http://wwwworg//xlink""#;
    const INKSCAPE: &str = r#" xmlns:inkscape="http://wwwinkscapeorg/namespaces/inkscape""#;
    // Releases up to 0.1.2 wrote a role, and later ones write XLink's namespace. The last form has layers.
    let forms =
        [(POINTER, r#" role="img""#, "", ""), (POINTER, "", "", XLINK), ("", "", INKSCAPE, XLINK)];
    forms.iter().any(|(pointer, role, inkscape, xlink)| {
        without_units.starts_with(&format!(
            "<svg height=\"\"{pointer}{role} stroke-linecap=\"round\" \
             stroke-linejoin=\"round\" stroke-miterlimit=\"\" viewBox=\"   \" width=\"\" \
             xmlns=\"http://wwwworg//svg\"{inkscape}{xlink}>\n<title"
        ))
    })
}

fn is_our_page(start: &str) -> bool {
    const PLAYER: &str = "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n<title>";
    const STILL: &str = "svg { display: block; max-width: 100%; height: auto; margin: auto; }";
    const VIEWPORT: &str =
        r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#;
    start.strip_prefix(PAGE_START).is_some_and(|rest| {
        rest.starts_with(VIEWPORT) && (rest.contains(PLAYER) || rest.contains(STILL))
    })
}

fn next<const N: usize>(file: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// No metadata but a resolution and a [`NOTE`], and the stream's header, each flushed band and its ending in chunks of their own.
/// Other encoders have one or another of these habits, so all are asked for.
fn is_our_png(mut file: BufReader<File>) -> io::Result<bool> {
    const SIGNATURE: i64 = 8;
    const CHECKSUM: i64 = 4;
    const ZLIB_HEADER: [u8; 2] = [0x78, 0x9c];
    /// An empty last block of deflate. The stream's four bytes of checksum follow it.
    const LAST_BLOCK: [u8; 2] = [0x03, 0x00];
    /// How deflate's sync flush ends.
    const FLUSH: [u8; 4] = [0, 0, 0xff, 0xff];
    let chunk = |file: &mut BufReader<File>| -> io::Result<(i64, [u8; 4])> {
        Ok((u32::from_be_bytes(next(file)?).into(), next(file)?))
    };

    file.seek_relative(SIGNATURE)?;
    loop {
        match chunk(&mut file)? {
            (length, name) if [b"IHDR", b"pHYs", b"PLTE", b"tRNS"].contains(&&name) => {
                file.seek_relative(length + CHECKSUM)?
            }
            (2, name) if name == *b"IDAT" && next(&mut file)? == ZLIB_HEADER => break,
            _ => return Ok(false),
        }
    }
    loop {
        file.seek_relative(CHECKSUM)?;
        let (length, name) = chunk(&mut file)?;
        if name != *b"IDAT" || length < 6 {
            return Ok(false);
        }
        file.seek_relative(length - 6)?;
        let [first, second, last @ ..] = next::<6>(&mut file)?;
        if length == 6 && [first, second] == LAST_BLOCK {
            file.seek_relative(CHECKSUM)?;
            let mut last = chunk(&mut file)?;
            if last.1 == *b"tEXt" && next::<{ NOTE.len() }>(&mut file)? == NOTE {
                file.seek_relative(last.0 - NOTE.len() as i64 + CHECKSUM)?;
                last = chunk(&mut file)?;
            }
            return Ok(last == (0, *b"IEND"));
        }
        if last != FLUSH {
            return Ok(false);
        }
    }
}

/// One table of 256 colours, whose last is black and transparent in every frame. Each frame stays,
/// and the last rests for at least two seconds. No metadata but a [`NOTE`].
fn is_our_gif(mut file: BufReader<File>) -> io::Result<bool> {
    const LOOP: &[u8; 17] = b"\x0bNETSCAPE2.0\x03\x01\0\0\0";
    /// In hundredths of a second.
    const REST: u16 = 200;
    const GLOBAL_TABLE_OF_256: u8 = 0xf7;
    const APPLICATION: u8 = 0xff;
    const COMMENT: u8 = 0xfe;
    const GRAPHIC_CONTROL: u8 = 0xf9;
    const STAYS_AND_HAS_TRANSPARENCY: u8 = 0x05;

    // The header, and then the colour table.
    let [.., GLOBAL_TABLE_OF_256, 0, 0] = next::<13>(&mut file)? else { return Ok(false) };
    let [.., 0, 0, 0] = next::<768>(&mut file)? else { return Ok(false) };
    let mut last_delay = None;
    loop {
        // `!` starts an extension, `,` starts a frame, and `;` ends the file.
        if next(&mut file)? != *b"!" {
            file.seek_relative(-1)?;
            return Ok(next(&mut file)? == *b";" && last_delay >= Some(REST));
        }
        match next(&mut file)? {
            [APPLICATION] if last_delay.is_none() && next(&mut file)? == *LOOP => continue,
            [COMMENT] if next::<{ NOTE.len() + 1 }>(&mut file)?.ends_with(NOTE) => {
                skip_blocks(&mut file)?;
                continue;
            }
            [GRAPHIC_CONTROL] => {}
            _ => return Ok(false),
        }
        let [4, STAYS_AND_HAS_TRANSPARENCY, low, high, 0xff, 0] = next(&mut file)? else {
            return Ok(false);
        };
        last_delay = Some(u16::from_le_bytes([low, high]));
        let [b',', .., 0, _code_size] = next::<11>(&mut file)? else { return Ok(false) };
        skip_blocks(&mut file)?;
    }
}

/// A GIF's data comes in blocks that start with their length, up to one of length 0.
fn skip_blocks(file: &mut BufReader<File>) -> io::Result<()> {
    while let [length @ 1..=u8::MAX] = next(file)? {
        file.seek_relative(length.into())?;
    }
    Ok(())
}
