//! ICC colour profiles. Profiles are never applied, but a profile that describes sRGB counts as having no
//! profile.

use super::contents::Contents;

pub const NAME: &str = "the colour profile";

/// sRGB's primaries in XYZ, adapted to D50 as profiles hold them.
const PRIMARIES: [(&[u8; 4], [f64; 3]); 3] = [
    (b"rXYZ", [0.43607, 0.22249, 0.01392]),
    (b"gXYZ", [0.38515, 0.71687, 0.09708]),
    (b"bXYZ", [0.14307, 0.06061, 0.71410]),
];

/// Published sRGB profiles round the primaries differently.
const PRIMARY_TOLERANCE: f64 = 0.0003;

/// Records a profile by its content, so that it compares equal in any file format. Returns whether it is
/// sRGB.
pub fn read(profile: &[u8], is_grey_picture: bool, contents: &mut Contents) -> bool {
    let is_plain = is_srgb(profile).unwrap_or(false);
    if !is_plain {
        // A greyscale profile is ignored in a colour picture.
        let fits = is_grey_picture || profile.get(16..20) == Some(b"RGB ");
        contents.must_equal(NAME, (profile, fits));
    }
    is_plain
}

fn is_srgb(profile: &[u8]) -> Option<bool> {
    let table = profile.get(132..)?.as_chunks::<12>().0.get(..long(profile, 128)? as usize)?;
    let tag = |name: &[u8; 4]| {
        let entry = table.iter().find(|entry| entry.starts_with(name))?;
        profile.get(long(entry, 4)? as usize..)?.get(..long(entry, 8)? as usize)
    };
    // These tags override the primaries and the curves.
    let overrides = |entry: &[u8; 12]| {
        [&b"A2B"[..], b"D2B", b"cicp"].iter().any(|name| entry.starts_with(name))
    };
    let has_primary = |(name, wanted): &(&[u8; 4], [f64; 3])| {
        (0..3).all(|axis| {
            let found = tag(name).and_then(|primary| fixed(primary, 8 + 4 * axis));
            found.is_some_and(|found| (found - wanted[axis]).abs() < PRIMARY_TOLERANCE)
        })
    };
    let has_curve = |name| tag(name).is_some_and(is_srgb_curve);
    Some(
        profile.get(16..24)? == b"RGB XYZ "
            && !table.iter().any(overrides)
            && PRIMARIES.iter().all(has_primary)
            && [b"rTRC", b"gTRC", b"bTRC"].into_iter().all(has_curve),
    )
}

/// Whether decoding each of the 256 levels with the curve, and encoding it as sRGB, gives the same level.
fn is_srgb_curve(curve: &[u8]) -> bool {
    let encoded = |light: f64| match light <= 0.003_130_8 {
        true => 12.92 * light,
        false => 1.055 * libm::pow(light, 1.0 / 2.4) - 0.055,
    };
    (0..=255).map(f64::from).all(|level| {
        light_at(curve, level / 255.0)
            .is_some_and(|light| (encoded(light) * 255.0 - level).abs() < 0.4)
    })
}

/// The linear light that a curve gives for `level`, or `None` for the kinds of curve that cannot be sRGB's.
fn light_at(curve: &[u8], level: f64) -> Option<f64> {
    match curve.first_chunk()? {
        b"curv" => {
            let samples = curve.get(12..)?.as_chunks().0.get(..long(curve, 8)? as usize)?;
            let last = samples.len().checked_sub(1).filter(|last| *last > 0)?;
            let sample = |at: usize| f64::from(u16::from_be_bytes(samples[at.min(last)])) / 65535.0;
            let place = level * last as f64;
            let below = sample(place as usize);
            Some(below + (sample(place as usize + 1) - below) * place.fract())
        }
        b"para" => {
            let parameter = |index: usize| fixed(curve, 12 + 4 * index);
            let [power_offset, line_offset] = match curve.get(8..10)? {
                [0, 3] => [0.0; 2],
                [0, 4] => [parameter(5)?, parameter(6)?],
                _ => return None,
            };
            Some(match level < parameter(4)? {
                true => parameter(3)? * level + line_offset,
                false => {
                    libm::pow(parameter(1)? * level + parameter(2)?, parameter(0)?) + power_offset
                }
            })
        }
        _ => None,
    }
}

fn long(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn fixed(bytes: &[u8], at: usize) -> Option<f64> {
    Some(f64::from(long(bytes, at)? as i32) / 65536.0)
}
