//! The two things in Exif data that browsers act on: the orientation, and a size to show the picture at.

use image::metadata::Orientation;

use super::contents::Contents;

const ORIENTATION: u16 = 0x0112;
const RESOLUTION: [u16; 2] = [0x011a, 0x011b];
const RESOLUTION_UNIT: u16 = 0x0128;
const INNER_DIRECTORY: u16 = 0x8769;
const DIMENSIONS: [u16; 2] = [0xa002, 0xa003];

const SHORT: u16 = 3;
const LONG: u16 = 4;
const RATIONAL: u16 = 5;

/// The resolution at which a pixel of the picture is a pixel of the page.
const PLAIN_RESOLUTION: f64 = 72.0;

/// The orientation that `data` gives a picture of `size` pixels. Any other effects are recorded in
/// `contents`.
pub fn read(data: &[u8], size: [u32; 2], contents: &mut Contents) -> Orientation {
    let understood = Tiff::parse(data).and_then(|tiff| Some((tiff.orientation()?, tiff)));
    let Some((orientation, tiff)) = understood else {
        contents.must_equal("irregular Exif data", data);
        return Orientation::NoTransforms;
    };
    if let Some(shown) = tiff.shown_size(size).filter(|shown| *shown != size) {
        let resolution = RESOLUTION.map(|tag| tiff.number(tag).map(f64::to_bits));
        let unit = tiff.number(RESOLUTION_UNIT).map(f64::to_bits);
        contents.must_equal("the size that Exif sets", (shown, resolution, unit));
    }
    orientation
}

/// Reads Exif data in a format where only some viewers apply the orientation. It is recorded instead of
/// applied.
pub fn read_disputed(data: &[u8], size: [u32; 2], place: &str, contents: &mut Contents) {
    let tiff = data.strip_prefix(b"Exif\0\0").unwrap_or(data);
    let orientation = read(tiff, size, contents);
    if orientation != Orientation::NoTransforms {
        let is_prefixed = tiff.len() < data.len();
        contents.must_equal("the Exif orientation", (orientation.to_exif(), place, is_prefixed));
    }
}

struct Entry {
    tag: u16,
    kind: u16,
    count: u32,
    /// The offset of the value, or of the value's address if the value is longer than four bytes.
    at: usize,
}

struct Tiff<'a> {
    data: &'a [u8],
    is_big_endian: bool,
    outer: Vec<Entry>,
    inner: Vec<Entry>,
}

impl<'a> Tiff<'a> {
    fn parse(data: &'a [u8]) -> Option<Self> {
        let is_big_endian = match data.first_chunk()? {
            b"MM\0*" => true,
            b"II*\0" => false,
            _ => return None,
        };
        let mut tiff = Self { data, is_big_endian, outer: Vec::new(), inner: Vec::new() };
        tiff.outer = tiff.directory(tiff.long(4)? as usize)?;
        if let Some(link) = tiff.outer.iter().find(|entry| entry.tag == INNER_DIRECTORY) {
            tiff.inner = tiff.directory(tiff.long(link.at)? as usize)?;
        }
        Some(tiff)
    }

    fn short(&self, at: usize) -> Option<u16> {
        let read = if self.is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        Some(read(*self.data.get(at..)?.first_chunk()?))
    }

    fn long(&self, at: usize) -> Option<u32> {
        let read = if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        Some(read(*self.data.get(at..)?.first_chunk()?))
    }

    fn directory(&self, start: usize) -> Option<Vec<Entry>> {
        let entry = |index| {
            let at = start + 2 + 12 * usize::from(index);
            Some(Entry {
                tag: self.short(at)?,
                kind: self.short(at + 2)?,
                count: self.long(at + 4)?,
                at: at + 8,
            })
        };
        (0..self.short(start)?).map(entry).collect()
    }

    fn number(&self, tag: u16) -> Option<f64> {
        let entry = self.outer.iter().chain(&self.inner).find(|entry| entry.tag == tag)?;
        match entry.kind {
            SHORT => self.short(entry.at).map(f64::from),
            LONG => self.long(entry.at).map(f64::from),
            RATIONAL => {
                let at = self.long(entry.at)? as usize;
                Some(f64::from(self.long(at)?) / f64::from(self.long(at + 4)?))
            }
            _ => None,
        }
    }

    /// The orientation, or `None` if it is written in a way that readers may interpret differently.
    fn orientation(&self) -> Option<Orientation> {
        let is_orientation = |entry: &&Entry| entry.tag == ORIENTATION;
        let outer: Vec<_> = self.outer.iter().filter(is_orientation).collect();
        match (&outer[..], self.inner.iter().find(is_orientation)) {
            ([], None) => Some(Orientation::NoTransforms),
            // Cameras write 0 for "unknown".
            ([Entry { kind: SHORT, count: 1, at, .. }], None) => {
                Orientation::from_exif(self.short(*at)?.max(1).try_into().ok()?)
            }
            _ => None,
        }
    }

    /// HTML shows a picture at the dimensions that Exif states, provided that the stated resolution agrees
    /// with them.
    fn shown_size(&self, size: [u32; 2]) -> Option<[u32; 2]> {
        let side = |axis: usize| {
            let stated = self.number(DIMENSIONS[axis])?;
            let scale = PLAIN_RESOLUTION / self.number(RESOLUTION[axis])?;
            let is_borne_out = |pixels: &u32| (f64::from(*pixels) * scale - stated).abs() < 1.0;
            // Either side may be meant, since the picture may be rotated.
            size.iter().any(is_borne_out).then_some(stated as u32)
        };
        Some([side(0)?, side(1)?])
    }
}
