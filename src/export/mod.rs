//! A scene turned into each format. Nothing here knows a language.

pub(crate) mod gif;
pub(crate) mod html;
pub(crate) mod markup;
pub(crate) mod pdf;
pub(crate) mod png;
mod raster;
pub(crate) mod svg;
mod zlib;

/// Told how many parts of a long job are done, and how many there are.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);

/// Whether the first kilobyte of a file has the marks of these exporters.
#[cfg(feature = "markdown")]
pub(crate) fn looks_like_ours(start: &[u8]) -> bool {
    const MARKS: [&[u8]; 5] = [
        br#"pointer-events="none" role="img" stroke-linecap="round""#,
        // A first chunk that holds only the header of the compressed stream.
        b"\0\0\0\x02IDAT\x78\x9c",
        b"%PDF-1.5\n%\x80\x80\x80\x80\n\n1 0 obj\n<<\n  /Type /Catalog\n  /Pages 2 0 R\n>>",
        b"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'",
        b"svg { display: block; max-width: 100%; height: auto; margin: auto; }",
    ];
    MARKS.iter().any(|mark| start.windows(mark.len()).any(|window| window == *mark))
}
