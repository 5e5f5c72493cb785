//! Reading lengths and sizes, in pixels or in the units of paper.

use super::values::{self, Parsed};
use crate::picture::Measure;
use crate::scene::Length;

/// Each upright.
const PAPERS: [(&str, &str); 10] = [
    ("a0", "841x1189mm"),
    ("a1", "594x841mm"),
    ("a2", "420x594mm"),
    ("a3", "297x420mm"),
    ("a4", "210x297mm"),
    ("a5", "148x210mm"),
    ("a6", "105x148mm"),
    ("letter", "8.5x11in"),
    ("legal", "8.5x14in"),
    ("tabloid", "11x17in"),
];

/// A length with a unit of paper, or else what `pixels` makes of the text.
fn measure(text: &str, pixels: fn(&str) -> Parsed<f64>, example: &str) -> Parsed<Measure> {
    let text = text.trim().to_ascii_lowercase();
    if let Some(pixels) = Length::parse(&text).and_then(Length::on_paper) {
        return Ok(Measure { pixels, is_on_paper: true });
    }
    let bare = pixels(text.strip_suffix("px").unwrap_or(&text));
    bare.map(|pixels| Measure { pixels, is_on_paper: false }).map_err(|wanted| {
        format!("{wanted}, for pixels; or a length in mm, cm, in or pt, such as {example}")
    })
}

pub fn scale(text: &str) -> Parsed<Measure> {
    measure(text, values::positive, "10mm")
}

pub fn margin(text: &str) -> Parsed<Measure> {
    // No length can be 0, but a margin or a stroke can.
    let amount = text.trim().trim_end_matches(char::is_alphabetic);
    let is_zero = values::number(amount) == Ok(0.0)
        && Length::parse(&text.trim().replacen(amount, "1", 1)).is_some();
    measure(if is_zero { "0" } else { text }, values::not_negative, "0.5mm")
}

pub fn width(text: &str) -> Parsed<Measure> {
    let width = measure(text, |text| values::count_in(text, 1, u32::MAX).map(f64::from), "180mm")?;
    if width.pixels < 1.0 { Err("a length of at least 0.3mm".into()) } else { Ok(width) }
}

/// Two lengths with an `x` between them, of which the first may leave out its unit; or a paper's name.
pub fn size(text: &str) -> Parsed<[Measure; 2]> {
    let text = text.trim().to_ascii_lowercase().replace('×', "x").replace("px", "");
    let (name, is_landscape) = match text.strip_suffix("-landscape") {
        Some(name) => (name, true),
        None => (text.strip_suffix("-portrait").unwrap_or(&text), false),
    };
    if let Some((_, upright)) = PAPERS.iter().find(|(known, _)| *known == name) {
        return size(upright)
            .map(|[short, long]| if is_landscape { [long, short] } else { [short, long] });
    }
    let read = || {
        let (across, down) = text.split_once('x')?;
        let unit = down.trim_start_matches(|it: char| !it.is_alphabetic());
        let down = width(down).ok()?;
        let across = match down.is_on_paper && values::number(across).is_ok() {
            true => width(&format!("{across}{unit}")),
            false => width(across),
        };
        across.ok().filter(|across| across.is_on_paper == down.is_on_paper).map(|it| [it, down])
    };
    read().ok_or_else(|| {
        "a width and a height in pixels, such as 800x600, or in mm, cm, in or pt, such as \
         210x297mm; or a paper: A0 to A6, letter, legal or tabloid, perhaps followed by -landscape"
            .into()
    })
}

pub fn dpi(text: &str) -> Parsed<f64> {
    let dpi = values::number(text).ok().filter(|dpi| (1.0..=10_000.0).contains(dpi));
    dpi.ok_or_else(|| "a number from 1 to 10000".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_is_in_pixels_in_units_or_a_paper() {
        let read =
            |text| size(text).ok().map(|size| size.map(|it| (it.pixels.round(), it.is_on_paper)));
        let a4 = Some([(794.0, true), (1123.0, true)]);
        assert_eq!(["A4", "210x297mm", "21cm × 297 MM", "a4-portrait"].map(read), [a4; 4]);
        assert_eq!(read("Letter-landscape"), Some([(1056.0, true), (816.0, true)]));
        assert_eq!(["8X6", "8pxx6px"].map(read), [Some([(8.0, false), (6.0, false)]); 2]);
        let wrong =
            ["A9", "210mmx297", "0x297mm", "-1x2in", "5x5em", "1.5x2", "9mm", "1e9x1mm", "x"];
        assert_eq!(wrong.map(read), [None; 9]);
    }

    #[test]
    fn only_a_margin_may_be_zero() {
        assert_eq!(
            ["0", "0mm", "0.0in"].map(|it| margin(it).map(|it| it.pixels)),
            [0.0; 3].map(Ok)
        );
        assert!(margin("0yd").is_err() && scale("0mm").is_err() && width("0.1mm").is_err());
    }
}
