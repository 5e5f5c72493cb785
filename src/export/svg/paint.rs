//! Fills and strokes, in one palette or in two that a style sheet switches between.

use std::collections::BTreeSet;

use svg::Node;
use svg::node::element::Element;

use super::data::number;
use crate::scene::{Color, Palette, Rgba, Stroke};

/// What makes a viewer show the second palette.
#[derive(Clone, Copy, Debug)]
pub enum Switch {
    /// The reader's own preference.
    Preference,
    /// Lying inside an element that this selector matches.
    Inside(&'static str),
    /// The same, but not in print.
    #[cfg_attr(not(feature = "markdown"), expect(dead_code))]
    OnScreenInside(&'static str),
    /// Being printed. Here the second palette is the light one.
    #[cfg_attr(not(feature = "markdown"), expect(dead_code))]
    Print,
}

/// The palette that the attributes hold, and perhaps another.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    pub palette: Palette,
    pub dark: Option<(Palette, Switch)>,
}

/// A colour in each palette.
type Values = (Rgba, Option<Rgba>);

/// Equal for shapes that are written alike, whatever roles their colours have.
#[derive(Clone, Copy, PartialEq)]
pub struct Paint {
    fill: Option<Values>,
    stroke: Option<(Values, Stroke)>,
}

pub struct Styler {
    scheme: Scheme,
    /// The properties and dark values that need a class.
    classes: BTreeSet<(&'static str, [u8; 3])>,
}

impl Styler {
    pub fn new(scheme: Scheme) -> Self {
        Self { scheme, classes: BTreeSet::new() }
    }

    /// Classes are named for their values, so that pictures pasted into one page agree on them.
    fn class_of(&self, property: &str, [red, green, blue]: [u8; 3]) -> String {
        let medium = if matches!(self.scheme.dark, Some((_, Switch::Print))) { "p" } else { "" };
        format!("{medium}{}{red:02x}{green:02x}{blue:02x}", &property[..1])
    }

    pub fn paint(&self, fill: Option<Color>, stroke: Option<Stroke>) -> Paint {
        let Scheme { palette, dark } = &self.scheme;
        let values =
            |color| (palette.resolve(color), dark.as_ref().map(|(dark, _)| dark.resolve(color)));
        let colorless = |stroke| Stroke { color: Color::fixed([0; 3]), ..stroke };
        Paint {
            fill: fill.map(values),
            stroke: stroke.map(|stroke| (values(stroke.color), colorless(stroke))),
        }
    }

    pub fn painted(&mut self, mut element: Element, paint: Paint) -> Element {
        let mut classes = Vec::new();
        let stroke = paint.stroke.map(|(values, _)| values);
        for (property, values) in [("fill", paint.fill), ("stroke", stroke)] {
            let Some((value, dark)) = values else { continue };
            element.assign(property, value.to_string());
            if value.alpha < u8::MAX {
                let opacity = format!("{:.3}", f64::from(value.alpha) / 255.0);
                element.assign(format!("{property}-opacity"), opacity);
            }
            if let Some(dark) = dark.filter(|dark| *dark != value) {
                self.classes.insert((property, dark.rgb));
                classes.push(self.class_of(property, dark.rgb));
            }
        }
        if paint.fill.is_none() {
            element.assign("fill", "none");
        }
        if !classes.is_empty() {
            element.assign("class", classes.join(" "));
        }
        let Some((_, stroke)) = paint.stroke else { return element };
        element.assign("stroke-width", ((stroke.width * 1e3).round() / 1e3).to_string());
        if !stroke.round {
            element.assign("stroke-linecap", "butt");
            element.assign("stroke-linejoin", "miter");
        }
        if let Some(dash) = stroke.dash {
            element.assign("stroke-dasharray", number(dash));
        }
        element
    }

    /// The rules for all that has been painted, if there are two palettes.
    pub fn style_sheet(&self) -> Option<String> {
        let (before, selector, after) = match self.scheme.dark?.1 {
            Switch::Preference => ("@media (prefers-color-scheme:dark){", "", "}"),
            Switch::Inside(selector) => ("", selector, ""),
            Switch::OnScreenInside(selector) => ("@media screen{", selector, "}"),
            Switch::Print => ("@media print{", "", "}"),
        };
        let rule = |&(property, rgb): &(&str, _)| {
            let value = Rgba { rgb, alpha: u8::MAX };
            format!("{selector} .{}{{{property}:{value}}}", self.class_of(property, rgb))
        };
        Some(format!("{before}{}{after}", self.classes.iter().map(rule).collect::<String>()))
    }
}
