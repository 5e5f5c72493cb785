//! A length with a unit, such as `8cm` or `50%`.

use std::fmt;

/// The units that both pandoc and CSS know, each with the points in one. An em is that of 12 points.
const UNITS: [(&str, f64); 7] = [
    ("cm", 72.0 / 2.54),
    ("mm", 7.2 / 2.54),
    ("in", 72.0),
    ("pt", 1.0),
    ("pc", 12.0),
    ("px", POINTS_PER_PIXEL),
    ("em", 12.0),
];

pub const POINTS_PER_PIXEL: f64 = 0.75;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    amount: f64,
    unit: &'static str,
}

impl Length {
    /// `None` for a bare number too.
    pub fn parse(text: &str) -> Option<Self> {
        let mut units = UNITS.iter().map(|(unit, _)| *unit).chain(["%"]);
        let unit = units.find(|unit| text.ends_with(unit))?;
        let amount = text.strip_suffix(unit)?.trim().parse().ok()?;
        (0.001..1e6).contains(&amount).then_some(Self { amount, unit })
    }

    #[cfg(feature = "markdown")]
    pub fn of_points(points: f64) -> Self {
        Self { amount: (points / 0.072).floor().max(1.0) / 1000.0, unit: "in" }
    }

    #[cfg(feature = "markdown")]
    pub fn of_share(share: f64) -> Self {
        Self { amount: (share * 100.0).floor().max(1.0), unit: "%" }
    }

    pub fn is_relative(self) -> bool {
        ["%", "em"].contains(&self.unit)
    }

    /// The length in CSS pixels, 96 to the inch, if it can be measured with a ruler.
    pub fn on_paper(self) -> Option<f64> {
        (!self.is_relative() && self.unit != "px").then(|| self.points(0.0) / POINTS_PER_PIXEL)
    }

    /// `whole` is what a percentage is of.
    pub fn points(self, whole: f64) -> f64 {
        let known = UNITS.iter().find(|(unit, _)| *unit == self.unit);
        self.amount * known.map_or(whole / 100.0, |(_, points)| *points)
    }
}

impl fmt::Display for Length {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.amount, self.unit)
    }
}

#[cfg(test)]
mod tests {
    use super::Length;

    #[test]
    fn a_length_has_a_size_and_a_unit() {
        let points = |text| Length::parse(text).map(|length| length.points(400.0).round());
        assert_eq!(
            ["50%", "2.54cm", "96px", ".5 in"].map(points),
            [200.0, 72.0, 72.0, 36.0].map(Some)
        );
        assert_eq!(["50", "%", "-1cm", "0in", "NaN%", "1e99cm", "3yd"].map(points), [None; 7]);
    }
}
