//! From the bytes of an SVG or SVGZ to its text.

use std::io::Read;

use crate::api::Error;
use crate::lang::out_of_memory;
use crate::settings::Options;
use crate::source::{Encoding, Problem, Source};

pub fn source(name: &str, bytes: &[u8], options: &Options) -> Result<Source, Error> {
    let unpacked = unpack(bytes, options)
        .map_err(|problem| Error::in_source(&problem, &Source::new(name, "")))?;
    let bytes = unpacked.as_deref().unwrap_or(bytes);
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    if !start
        .trim_start_matches(['\u{feff}', '\u{fffd}', '\0', ' ', '\t', '\r', '\n'])
        .starts_with('<')
    {
        return Err(Error::usage(
            format!("{name} is in no format that can be compared"),
            "those are PNG, GIF, JPEG, WebP, SVG and SVGZ",
        ));
    }
    let text = match as_declared(bytes, &start) {
        Some(text) => text,
        None => Encoding::detect(bytes).decode(name, bytes).map_err(Error::Invalid)?,
    };
    Ok(Source::new(name, &text))
}

/// The content of an SVGZ, or `None` if the bytes are not compressed.
pub fn unpack(bytes: &[u8], options: &Options) -> Result<Option<Vec<u8>>, Problem> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(None);
    }
    let limit = options.run.max_memory / 4;
    let mut content = Vec::new();
    match flate2::read::MultiGzDecoder::new(bytes).take(limit + 1).read_to_end(&mut content) {
        Err(error) => Err(Problem::invalid(format!("this SVGZ is damaged: {error}"))),
        Ok(length) if length as u64 > limit => {
            Err(out_of_memory("unpacking this SVGZ", options.run.max_memory))
        }
        Ok(_) => Ok(Some(content)),
    }
}

/// Decodes an XML file in the encoding that it declares. Browsers trust the declaration, even if the bytes
/// are also valid UTF-8.
fn as_declared(bytes: &[u8], start: &str) -> Option<String> {
    let declaration = start.strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // A declaration that could be read as ASCII is wrong if it says UTF-16.
    let encoding = encoding_rs::Encoding::for_label(label.as_bytes())?.output_encoding();
    Some(encoding.decode_without_bom_handling_and_without_replacement(bytes)?.into_owned())
}
