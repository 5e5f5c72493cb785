//! The allow-list, or *the list* for short, of the elements, properties and values that resvg draws as
//! browsers do.
//!
//! Leaving something out can only cause a false alarm, so keep the list short. After adding to it, run
//! `tests/browser/mutants.test.js` with many pairs.

use usvg::roxmltree::{Attribute, Node};

use super::values::Grammar;

pub const SVG: &str = "http://www.w3.org/2000/svg";
pub const XHTML: &str = "http://www.w3.org/1999/xhtml";
pub const XLINK: &str = "http://www.w3.org/1999/xlink";
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// Elements of these namespaces do something in a browser, wherever they stand.
const LIVE_NAMESPACES: [&str; 3] = [SVG, XHTML, "http://www.w3.org/1998/Math/MathML"];

/// The elements on the list.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Root,
    Group,
    Definitions,
    Shape,
    Image,
    Use,
    Text,
    Span,
    ClipPath,
    Gradient,
    Stop,
}

impl Kind {
    /// The kind of an element, or `None` if the element is not on the list or is not allowed under that
    /// parent.
    pub fn of(element: Node, parent: Option<Self>) -> Option<Self> {
        let name = svg_name(element)?;
        let kind = match name {
            "svg" => return element.parent_element().is_none().then_some(Self::Root),
            "g" | "a" => Self::Group,
            "defs" => Self::Definitions,
            "path" | "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon" => Self::Shape,
            "image" => Self::Image,
            "use" => Self::Use,
            "text" => Self::Text,
            "tspan" => Self::Span,
            "clipPath" => Self::ClipPath,
            "linearGradient" | "radialGradient" => Self::Gradient,
            "stop" => Self::Stop,
            _ => return None,
        };
        let is_in_place = match parent? {
            Self::Text | Self::Span => kind == Self::Span,
            Self::ClipPath => kind == Self::Shape,
            Self::Gradient => kind == Self::Stop,
            parent => parent.is_container() && !matches!(kind, Self::Span | Self::Stop),
        };
        is_in_place.then_some(kind)
    }

    /// Whether the element's children are drawn independently, so that one child cannot change another.
    pub fn is_container(self) -> bool {
        matches!(self, Self::Root | Self::Group | Self::Definitions)
    }

    /// Whether the element paints where it stands, and can be copied by `use`.
    pub fn is_graphic(self) -> bool {
        matches!(self, Self::Group | Self::Shape | Self::Image | Self::Use | Self::Text)
    }
}

pub fn svg_name<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    (element.tag_name().namespace() == Some(SVG)).then(|| element.tag_name().name())
}

/// Whether an element that is off the list affects only itself and what refers to it. An animation,
/// or an element unknown here, may act on its parent.
pub fn keeps_to_itself(element: Node) -> bool {
    matches!(
        svg_name(element),
        Some(
            "filter"
                | "foreignObject"
                | "marker"
                | "mask"
                | "pattern"
                | "svg"
                | "switch"
                | "symbol"
        )
    )
}

pub fn is_animation(element: Node) -> bool {
    let name = element.tag_name().name();
    name.starts_with("animate") || name == "set" || name == "discard"
}

/// Whether an element is a title, a description, metadata, or a note that a drawing program left in its own
/// namespace.
pub fn is_never_shown(element: Node) -> bool {
    let name = element.tag_name();
    match name.namespace() {
        Some(SVG) => matches!(name.name(), "title" | "desc" | "metadata"),
        // resvg reads a style sheet of any namespace.
        Some(namespace) => !LIVE_NAMESPACES.contains(&namespace) && name.name() != "style",
        None => false,
    }
}

pub fn is_href(attribute: &Attribute) -> bool {
    attribute.name() == "href" && matches!(attribute.namespace(), None | Some(XLINK))
}

/// Whether an attribute of an SVG element has no effect on the look, unless CSS reads it.
pub fn is_idle(element: Node, attribute: &Attribute) -> bool {
    let name = attribute.name();
    match attribute.namespace() {
        None => {
            name.starts_with("aria-")
                || name.starts_with("data-")
                || matches!(name, "baseProfile" | "focusable" | "role" | "version")
        }
        Some(XLINK) => matches!(name, "title" | "type" | "show" | "actuate"),
        // resvg treats `svg:fill` as `fill`.
        Some(SVG | XML) => false,
        Some(_) => element.tag_name().namespace() == Some(SVG),
    }
}

/// Whether an attribute is on the list with its value. This does not cover `style` and `href`, which are
/// checked separately.
pub fn has_attribute(element: Node, kind: Kind, attribute: &Attribute) -> bool {
    let value = attribute.value();
    match (attribute.namespace(), attribute.name()) {
        (None, "id" | "class") => true,
        (None, "target" | "rel") => element.has_tag_name("a"),
        (None, name) => match own_attribute(element.tag_name().name(), name) {
            Some(grammar) => grammar.accepts(value, false),
            None if name == "transform" => {
                (kind.is_graphic() || kind == Kind::ClipPath)
                    && Grammar::Transform.accepts(value, false)
            }
            None => applies(name, kind) && property(name).is_some_and(|g| g.accepts(value, false)),
        },
        (Some(XML), "space") => matches!(value, "default" | "preserve"),
        _ => false,
    }
}

pub fn has_declaration(name: &str, value: &str) -> bool {
    property(name).is_some_and(|grammar| grammar.accepts(value, true))
}

/// Whether a property is on the list for this kind of element. An inherited property is allowed on any
/// element.
pub fn applies(property: &str, kind: Kind) -> bool {
    match property {
        "opacity" => kind.is_graphic() || kind == Kind::Root,
        "clip-path" | "display" => kind.is_graphic(),
        "stop-color" | "stop-opacity" => kind == Kind::Stop,
        _ => true,
    }
}

/// The attributes that an element must have. Without them, renderers assume different defaults or the shape
/// has no size.
pub fn required_attributes(element: &str) -> &'static [&'static str] {
    match element {
        "image" | "rect" => &["width", "height"],
        "circle" => &["r"],
        "ellipse" => &["rx", "ry"],
        _ => &[],
    }
}

/// The grammar of a property that may be written as an attribute or in CSS.
fn property(name: &str) -> Option<Grammar> {
    Some(match name {
        "fill" | "stroke" => Grammar::Paint,
        "color" | "stop-color" => Grammar::Color,
        "opacity" | "fill-opacity" | "stroke-opacity" | "stop-opacity" => Grammar::Opacity,
        "fill-rule" | "clip-rule" => Grammar::OneOf(&["nonzero", "evenodd"]),
        "stroke-width" | "stroke-dashoffset" => Grammar::Width,
        "stroke-linecap" => Grammar::OneOf(&["butt", "round", "square"]),
        "stroke-linejoin" => Grammar::OneOf(&["miter", "round", "bevel"]),
        "stroke-miterlimit" => Grammar::MiterLimit,
        "stroke-dasharray" => Grammar::Dashes,
        "clip-path" => Grammar::Clip,
        "display" => Grammar::OneOf(&["none", "inline"]),
        "visibility" => Grammar::OneOf(&["visible", "hidden"]),
        "shape-rendering" => Grammar::OneOf(&["auto", "geometricPrecision"]),
        "pointer-events" => Grammar::OneOf(&["none", "auto", "all", "visible"]),
        "font-family" => Grammar::FontFamily,
        "font-size" => Grammar::FontSize,
        "font-style" => Grammar::OneOf(&["normal", "italic"]),
        "font-weight" => Grammar::OneOf(&["normal", "bold", "400", "700"]),
        "text-anchor" => Grammar::OneOf(&["start", "middle", "end"]),
        _ => return None,
    })
}

/// The grammar of an attribute that belongs to particular elements and cannot be written in CSS.
fn own_attribute(element: &str, name: &str) -> Option<Grammar> {
    Some(match (element, name) {
        ("svg", "viewBox") => Grammar::ViewBox,
        ("svg" | "image", "preserveAspectRatio") => Grammar::AspectRatio,
        ("svg" | "rect" | "image", "width" | "height") => Grammar::Extent,
        ("svg" | "rect" | "image" | "use" | "text" | "tspan", "x" | "y") => Grammar::Coordinate,
        ("text" | "tspan", "dx" | "dy") => Grammar::Coordinate,
        ("rect", "rx" | "ry") => Grammar::Width,
        ("ellipse", "rx" | "ry") => Grammar::Radius,
        ("circle" | "ellipse" | "radialGradient", "cx" | "cy") => Grammar::Coordinate,
        ("circle" | "radialGradient", "r") => Grammar::Extent,
        ("line" | "linearGradient", "x1" | "y1" | "x2" | "y2") => Grammar::Coordinate,
        ("path", "d") => Grammar::PathData,
        ("polyline" | "polygon", "points") => Grammar::Points,
        ("clipPath", "clipPathUnits") => Grammar::OneOf(&["userSpaceOnUse"]),
        ("linearGradient" | "radialGradient", "gradientUnits") => {
            Grammar::OneOf(&["userSpaceOnUse", "objectBoundingBox"])
        }
        ("linearGradient" | "radialGradient", "gradientTransform") => Grammar::Transform,
        ("linearGradient" | "radialGradient", "spreadMethod") => {
            Grammar::OneOf(&["pad", "reflect", "repeat"])
        }
        ("stop", "offset") => Grammar::Offset,
        _ => return None,
    })
}
