// The pieces that test pictures are put together from, and the values that mutations try.

const html = 'xmlns="http://www.w3.org/1999/xhtml"';

export const roots = [
  'width="96" height="64"',
  'width="96" height="64"',
  'width="96" height="64" viewBox="0 0 96 64"',
  'width="96" height="64" viewBox="-10 0 120 64" font-family="sans-serif"',
  'viewBox="0 0 80 64"',
];

/** Drawn by resvg as by a browser. */
export const plain = [
  '<rect id="box" class="a" x="6" y="6" width="40" height="24" fill="gold" stroke="navy" stroke-width="2"/>',
  '<rect width="96" height="64" fill="white"/>',
  '<circle class="b" cx="60" cy="30" r="18" fill="teal" opacity="0.6"/>',
  '<g class="c" stroke="crimson" stroke-width="3" fill="none"><path d="M8 56L40 20l20 30"/><line x1="4" y1="40" x2="90" y2="44"/></g>',
  '<g transform="translate(30 10) rotate(15)" fill="purple"><polygon class="a" points="0,0 30,4 12,26"/><ellipse cx="34" cy="24" rx="12" ry="6"/></g>',
  '<path class="b" d="M10 10h50v40H10zM20 20h20v20H20z" fill-rule="evenodd" style="fill:#28c;stroke:black"/>',
  '<polyline points="10,50 30,14 34,50 70,40" fill="none" stroke="green" stroke-width="5" stroke-dasharray="9 3"/>',
  '<linearGradient id="fade"><stop offset="0" stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient><rect x="44" y="28" width="44" height="30" fill="url(#fade)"/>',
  '<defs><radialGradient id="glow"><stop offset="0.2" stop-color="white"/><stop offset="1" stop-color="currentColor"/></radialGradient></defs><circle cx="30" cy="36" r="22" fill="url(#glow)"/>',
  '<defs><path id="tick" d="M0 8l6 8L20 0" fill="none" stroke-width="4"/></defs><use href="#tick" x="8" y="30" stroke="green"/><use class="a" href="#tick" x="56" y="8" stroke="orange"/>',
  '<clipPath id="hole"><circle cx="48" cy="32" r="20"/></clipPath><g clip-path="url(#hole)"><rect class="c" x="20" y="24" width="60" height="30" fill="tomato"/></g>',
  '<text class="b" x="8" y="40" font-size="16" fill="black">Two <tspan fill="red">words</tspan></text>',
  '<g stroke="teal" stroke-width="12" stroke-linecap="round"><path d="M76 50h0"/><path d="M14 30a9 9 0 0 1 40 0" fill="none"/></g>',
  '<style>.a{fill:lime}.b{stroke:maroon}</style><rect class="a b" x="50" y="4" width="30" height="20"/>',
  '<a href="#top"><title>A link</title><rect x="70" y="40" width="20" height="20" rx="6" fill="rgb(200,100,0)"/></a>',
  '<image x="52" y="20" width="32" height="32" href="data:image/gif;base64,R0lGODlhAgABAIAAAP8AAAAA/ywAAAAAAgABAAACAkQKADs="/>',
];

/** Drawn differently, or not at all. */
export const exotic = [
  `<foreignObject x="4" y="4" width="88" height="50"><div ${html} class="a" style="color:navy">one /* two */ <b>three</b></div></foreignObject>`,
  `<foreignObject width="96" height="64"><pre ${html} id="code">a  b\nc</pre></foreignObject>`,
  `<switch><foreignObject width="60" height="30"><p ${html} style="margin:0;background:pink">Hi</p></foreignObject><text y="20">Hi</text></switch>`,
  '<g stroke="oklch(60% .2 20)"><path d="M5 5h60v30" fill="none" stroke-width="4"/></g>',
  '<rect class="c" x="20" y="20" width="50" height="30" fill="color-mix(in srgb, red 40%, transparent)"/>',
  '<style>svg{--main:teal}.b{fill:var(--main)}</style><circle class="b" cx="24" cy="40" r="14"/>',
  '<style>@media (prefers-color-scheme:dark){.a{fill:white}}</style><rect class="a" x="60" y="8" width="24" height="40"/>',
  '<style>[data-state=on] rect{fill:lab(50 60 20)}</style><g data-state="on"><rect x="10" y="30" width="30" height="20"/></g>',
  '<style>g>:first-child{stroke:blue}</style><g><circle cx="20" cy="20" r="9"/><circle cx="44" cy="20" r="9"/></g>',
  '<rect width="30" height="20" fill="indigo" style="transform:translate(20px,10px) rotate(9deg)"/>',
  '<circle cx="48" cy="32" r="20" fill="cyan" style="mix-blend-mode:multiply"/>',
  '<filter id="soft"><feGaussianBlur stdDeviation="2"/></filter><g filter="url(#soft)"><rect x="30" y="12" width="30" height="30" fill="red"/></g>',
  '<mask id="veil"><rect width="50" height="64" fill="gray"/></mask><rect x="20" y="30" width="60" height="20" mask="url(#veil)"/>',
  '<pattern id="dots" width="8" height="8" patternUnits="userSpaceOnUse"><circle cx="4" cy="4" r="2"/></pattern><rect x="4" y="34" width="50" height="26" fill="url(#dots)"/>',
  '<marker id="tip" markerWidth="4" markerHeight="4" refY="2" orient="auto"><path d="M0 0l4 2-4 2z" fill="context-stroke"/></marker><path d="M10 20L70 34" stroke="brown" stroke-width="3" marker-end="url(#tip)"/>',
  '<g display="none"><set attributeName="display" to="inline"/><rect x="64" y="34" width="24" height="24" fill="olive"/></g>',
  '<symbol id="icon" viewBox="0 0 4 4"><rect x="1" y="1" width="2" height="2"/></symbol><use href="#icon" width="40" height="40" fill="blue"/>',
  '<linearGradient id="base" x2="0.5"><stop stop-color="gold"/><stop offset="1"/></linearGradient><radialGradient id="heir" href="#base"/><circle cx="70" cy="24" r="20" fill="url(#heir)"/>',
  '<path id="arc" d="M8 50Q48 0 88 50" fill="none"/><text font-size="14"><textPath href="#arc">Round about</textPath></text>',
];

const colors = [
  "red", "#06c", "#f008", "white", "black", "none", "transparent", "currentColor", "inherit", "rgb(10,200,90)", "rgba(0,0,0,0.5)", "rgb(10 200 90 / 50%)",
  "rgb(50%,0%,50%)", "hsl(200,80%,40%)", "hwb(90 10% 10%)", "oklch(70% .15 150)", "color(display-p3 1 0 0)", "light-dark(red,blue)", "var(--main)",
  "var(--none,pink)", "rebeccapurple", "Canvas", "RED", "f00", "#ff00", "red ", "context-fill",
];
const paints = [...colors, "url(#fade)", "url(#glow)", "url(#dots)", "url(#nothing)", "url(#nothing) red", "url(#box)"];

/** Degenerate and huge numbers, for which each renderer has limits of its own. */
export const extremes = ["0", "1e-50", "1e-9", "1e-6", "0.0001", "0.002", "0.02", "900", "9e4", "9e6", "-9e6", "1e9", "1e39", "0e99"];

/** What may stand for a space, and be kept, folded or taken for a letter. */
export const spaces = ["  ", "\n", "\t", "&#10;", "&#9;", "&#13;", "\u00a0", "\u2003", "\u200b", "\u2028", "\u3000"];

const lengths = ["0", "1", "3", "12", "30", "70", "200", "-8", "25%", "100%", "2em", "5mm", "9pt", "14px", "1e1", "10vw", "calc(4px + 9px)", "auto", "7.", "6 9", ""];
const shares = ["0", "0.3", "0.7", "1", "2", "-1", "50%"];
const transforms = [
  "translate(20,10)", "translate(20px,10px)", "rotate(30)", "rotate(30deg)", "rotate(20 48 32)", "scale(1.5)", "scale(0)", "scale(-1,1) translate(-96)",
  "skewX(20)", "matrix(1 0 0 1 9 9)", "translate(5),", "none", "",
  "scale(1e-4)", "scale(1e4)", "scale(1 1e-6)", "skewX(90)", "matrix(1 1 1 1 0 0)", "rotate(9000030)",
];

/** Values for attributes and properties: sound ones, modern ones and broken ones. */
export const values = {
  "fill": paints, "stroke": paints, "color": colors, "stop-color": colors, "background": colors, "--main": colors,
  "x": lengths, "y": lengths, "dx": lengths, "dy": lengths, "width": lengths, "height": lengths, "cx": lengths, "cy": lengths, "r": lengths, "rx": lengths, "ry": lengths,
  "x1": lengths, "x2": lengths, "y2": lengths, "fx": lengths, "stroke-width": lengths, "stroke-dashoffset": lengths, "font-size": lengths, "letter-spacing": lengths, "pathLength": lengths,
  "opacity": shares, "fill-opacity": shares, "stroke-opacity": shares, "stop-opacity": shares, "offset": shares,
  "transform": transforms, "gradientTransform": transforms, "transform-origin": ["center", "20px 20px"],
  "d": ["M10 10h40v30z", "M10 10h40v30", "M20 20h0", "M20 20z", "M10 40q30-50 60 0t20 0", "M10 30a20 12 30 1 0 40 0", "M10 10h40v30 x", "L10 10h40", "",
    "M0 0H1e9V1e9H0z", "M10 30A1e-6 1e-6 0 0 1 80 30", "M40 30a9 9 0 1 1 1e-7 0", "M20 20h1e-9", "M20 20h30h0v1e-7v20"],
  "points": ["10,10 60,14 30,50", "10,10 60,14 30", "10,10 60,14 12,18", "20,20 20,20"],
  "class": ["a", "b", "c", "a b", "A"], "id": ["box", "fade", "tick", "hole", "other"], "data-state": ["on", "off"],
  "href": ["#tick", "#box", "#fade", "#glow", "#base", "#icon", "#arc", "#nothing"],
  "display": ["none", "inline", "block", "contents"], "visibility": ["hidden", "visible", "collapse"], "overflow": ["visible", "hidden"],
  "fill-rule": ["evenodd", "nonzero"], "clip-rule": ["evenodd", "nonzero"], "paint-order": ["stroke", "normal"], "vector-effect": ["non-scaling-stroke"],
  "stroke-linecap": ["round", "square", "butt"], "stroke-linejoin": ["round", "bevel", "miter", "miter-clip"], "stroke-miterlimit": ["1", "4", "20"],
  "stroke-dasharray": ["none", "6", "8 2 2", "0 7", "1e-5", "9e6 1", "10%", "-3"], "shape-rendering": ["crispEdges", "geometricPrecision"],
  "clip-path": ["url(#hole)", "none", "circle(30%)", "url(#nothing)"], "mask": ["url(#veil)"], "filter": ["url(#soft)", "invert(1)", "none"], "marker-end": ["url(#tip)"],
  "clipPathUnits": ["userSpaceOnUse", "objectBoundingBox"], "gradientUnits": ["userSpaceOnUse", "objectBoundingBox"], "spreadMethod": ["pad", "reflect", "repeat"],
  "viewBox": ["0 0 96 64", "0 0 48 32", "10 10 60 64", "0 0 0 0", "0 0 1e-6 1e-6", "0 0 1e9 1e9"], "preserveAspectRatio": ["none", "xMinYMin", "xMidYMid slice"],
  "font-family": ["serif", "monospace", "No Such Font", "system-ui"], "font-weight": ["bold", "400", "300"], "font-style": ["italic", "normal"],
  "text-anchor": ["middle", "end", "start"], "text-decoration": ["underline"], "text-transform": ["uppercase"], "dominant-baseline": ["hanging"],
  "white-space": ["pre", "nowrap"], "xml:space": ["preserve"], "systemLanguage": ["en", "tlh"], "mix-blend-mode": ["difference"], "isolation": ["isolate"],
};

export const selectors = [
  ".a", ".b", ".c", "rect", "circle", "path", "text", "tspan", "stop", "use", "g", "svg", "div", "*", "#box", "#tick", ".a.b", "g rect", "g>path", "svg>*", ".a,.b", "RECT",
  ":root", ":first-child", ":nth-child(2n)", ":not(.a)", "rect+circle", "[data-state=on]", "[id=box]", "g:has(circle)", ":empty", ".a::after", ".a,:bogus",
];
export const conditions = ["@media (prefers-color-scheme:dark)", "@media (min-width:50px)", "@media print", "@supports (fill:red)", "@layer base"];
export const elements = ["g", "a", "defs", "svg", "switch", "symbol", "rect", "circle", "ellipse", "polygon", "polyline", "text", "tspan", "clipPath", "metadata", "title", "unknown"];
export const texts = ["Two ", "two  words", "one /* three */ ", "a b\nc", " ", "", "Hi", " words", "ﬁn é", "אב ab"];
