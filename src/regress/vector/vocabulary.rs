//! The SVG and CSS that resvg is known to draw as a browser does. Anything else counts as left out.

use std::str::FromStr;

use svgtypes::{Color, FilterValueListParser, FuncIRI, Length, LengthListParser, Paint};
use svgtypes::{PaintOrder, PathParser, Transform, TransformOrigin};

const ELEMENTS: &str = "a circle clipPath defs ellipse feBlend feColorMatrix feComponentTransfer \
    feComposite feConvolveMatrix feDiffuseLighting feDisplacementMap feDistantLight feDropShadow \
    feFlood feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge feMergeNode feMorphology \
    feOffset fePointLight feSpecularLighting feSpotLight feTile feTurbulence filter g image line \
    linearGradient marker mask path pattern polygon polyline radialGradient rect stop style svg \
    switch symbol text textPath tspan use";

/// These have no look in any viewer.
const WORDLESS_ELEMENTS: &str = "desc metadata title";
const INVISIBLE: &str = "baseProfile class cursor enable-background focusable id lang pointer-events \
    rel role tabindex target title user-select version zoomAndPan";

const LENGTHS: &str = "cx cy dx dy fr fx fy height markerHeight markerWidth offset r refX refY rx ry \
    startOffset textLength width x x1 x2 y y1 y2 z";

/// Attributes that resvg reads in full, in a syntax that has had no additions.
const SETTLED: &str = "amplitude azimuth baseFrequency bias clipPathUnits diffuseConstant divisor \
    edgeMode elevation exponent filterUnits gradientUnits in in2 intercept k1 k2 k3 k4 kernelMatrix \
    lengthAdjust limitingConeAngle markerUnits maskContentUnits maskUnits mode numOctaves operator \
    order orient patternContentUnits patternUnits points pointsAtX pointsAtY pointsAtZ preserveAlpha \
    preserveAspectRatio primitiveUnits radius result rotate scale seed slope space specularConstant \
    specularExponent spreadMethod stdDeviation stitchTiles surfaceScale tableValues targetX targetY \
    type values viewBox xChannelSelector yChannelSelector";

const KEYWORDS: [(&str, &str); 24] = [
    ("clip-rule", "nonzero evenodd"),
    ("color-interpolation", "auto sRGB"),
    ("color-interpolation-filters", "auto sRGB linearRGB"),
    ("direction", "ltr"),
    ("display", "none inline block"),
    (
        "dominant-baseline",
        "auto alphabetic middle central hanging mathematical ideographic text-before-edge text-after-edge",
    ),
    (
        "alignment-baseline",
        "auto baseline middle central hanging alphabetic mathematical ideographic before-edge after-edge text-before-edge text-after-edge",
    ),
    ("fill-rule", "nonzero evenodd"),
    ("font-variant", "normal small-caps"),
    ("image-rendering", "auto optimizeQuality optimizeSpeed"),
    ("mask-type", "alpha luminance"),
    ("overflow", "auto hidden scroll visible"),
    ("shape-rendering", "auto crispEdges geometricPrecision optimizeSpeed"),
    ("stroke-dasharray", "none"),
    ("stroke-linecap", "butt round square"),
    ("stroke-linejoin", "bevel miter miter-clip round"),
    ("baseline-shift", "baseline sub super"),
    ("letter-spacing", "normal"),
    ("word-spacing", "normal"),
    ("text-anchor", "start middle end"),
    ("text-decoration", "none underline overline line-through"),
    ("text-rendering", "auto geometricPrecision optimizeLegibility optimizeSpeed"),
    ("visibility", "visible hidden collapse"),
    ("writing-mode", "horizontal-tb lr lr-tb tb tb-rl vertical-rl"),
];

const BLEND_MODES: &str = "normal multiply screen overlay darken lighten color-dodge color-burn \
    hard-light soft-light difference exclusion hue saturation color luminosity";

/// These choose a font, which may be another here than on the reader's machine.
pub const FONT_PROPERTIES: [&str; 4] = ["font-family", "font-stretch", "font-style", "font-weight"];

fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

pub fn is_drawn_element(name: &str) -> bool {
    is_among(name, ELEMENTS)
}

pub fn is_wordless_element(name: &str) -> bool {
    is_among(name, WORDLESS_ELEMENTS)
}

pub fn is_invisible(name: &str) -> bool {
    is_among(name, INVISIBLE) || name.starts_with("aria-") || name.starts_with("data-")
}

fn are_lengths(value: &str) -> bool {
    LengthListParser::from(value).all(|length| length.is_ok())
}

pub fn is_drawn_attribute(name: &str, value: &str) -> bool {
    match name {
        "d" => PathParser::from(value).all(|segment| segment.is_ok()),
        "gradientTransform" | "patternTransform" => Transform::from_str(value).is_ok(),
        _ => {
            is_drawn_property(name, value)
                || is_among(name, SETTLED)
                || (is_among(name, LENGTHS) && are_lengths(value))
        }
    }
}

/// For a property that may be an attribute or in a style.
pub fn is_drawn_property(name: &str, value: &str) -> bool {
    let is_keyword = |(property, words): &(&str, &str)| *property == name && is_among(value, words);
    let is_valid = match name {
        "fill" | "stroke" => Paint::from_str(value).is_ok(),
        "color" | "flood-color" | "lighting-color" | "stop-color" => {
            value == "currentColor" || Color::from_str(value).is_ok()
        }
        "fill-opacity" | "flood-opacity" | "opacity" | "stop-opacity" | "stroke-opacity"
        | "stroke-dashoffset" | "stroke-miterlimit" | "stroke-width" | "font-size"
        | "letter-spacing" | "word-spacing" | "baseline-shift" => Length::from_str(value).is_ok(),
        "stroke-dasharray" => are_lengths(value),
        "clip-path" | "marker-end" | "marker-mid" | "marker-start" | "mask" => {
            value == "none" || FuncIRI::from_str(value).is_ok()
        }
        "filter" => FilterValueListParser::from(value).all(|filter| filter.is_ok()),
        "paint-order" => PaintOrder::from_str(value).is_ok(),
        "transform" => Transform::from_str(value).is_ok(),
        "transform-origin" => TransformOrigin::from_str(value).is_ok(),
        "mix-blend-mode" => is_among(value, BLEND_MODES),
        _ => FONT_PROPERTIES.contains(&name) && !value.contains('('),
    };
    is_valid || is_invisible(name) || KEYWORDS.iter().any(is_keyword)
}
