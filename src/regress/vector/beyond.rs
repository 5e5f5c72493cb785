//! What even a browser's picture of an SVG leaves out: every moment after the first, and other files. When a
//! browser draws, these are the only things that are off the allow-list.

use usvg::roxmltree::{Attribute, Node};

use super::css::{self, Token};
use super::folder::Folder;
use super::list;

const ANIMATION: &str = "animation";
const OTHER_FILE: &str = "another file";

/// Parts of the names of CSS properties and at-rules.
const MOVING_WORDS: [&str; 3] = ["animation", "keyframes", "transition"];
const LOADING_WORDS: [&str; 3] = ["@import", "image-set(", "src("];

pub fn moves(element: Node) -> bool {
    list::is_animation(element) || matches!(element.tag_name().name(), "marquee" | "video")
}

pub fn is_linked_sheet(node: Node) -> bool {
    node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet")
}

/// Names the first animation or other file that an element's own tag involves.
pub fn in_element(element: Node, folder: &Folder) -> Option<&'static str> {
    let in_attribute = |attribute: Attribute| match (attribute.name(), attribute.value()) {
        _ if list::is_idle(element, &attribute) => None,
        ("href", _) if element.has_tag_name("a") => None,
        ("href" | "src" | "srcset" | "data" | "poster", address) => in_address(address, folder),
        (name, value) if name == "style" || value.contains('(') => {
            in_css(&css::parse_declarations(value), folder)
        }
        _ => None,
    };
    moves(element).then_some(ANIMATION).or_else(|| element.attributes().find_map(in_attribute))
}

pub fn in_css(tokens: &[Token], folder: &Folder) -> Option<&'static str> {
    let in_word = |word: &str| {
        let word = word.to_ascii_lowercase();
        let has_any = |parts: [&str; 3]| parts.iter().any(|part| word.contains(part));
        (has_any(MOVING_WORDS).then_some(ANIMATION))
            .or(has_any(LOADING_WORDS).then_some(OTHER_FILE))
            .or(word.contains('\\').then_some("CSS with escapes"))
    };
    let mut found = None;
    css::walk(tokens, &mut |token| {
        found = found.or_else(|| match token {
            Token::Address(address) => in_address(address, folder),
            Token::Other(string) if string.starts_with(['"', '\'']) => None,
            Token::Word(word) | Token::Other(word) | Token::Block { opener: word, .. } => {
                in_word(word)
            }
            _ => None,
        });
    });
    found
}

fn in_address(address: &str, folder: &Folder) -> Option<&'static str> {
    let Some(inline) = address.strip_prefix("data:") else {
        return (!address.starts_with('#')).then_some(OTHER_FILE);
    };
    let is_font = inline.split([';', ',']).next().is_some_and(|mime| mime.contains("font"));
    let is_still = is_font || folder.picture(address).is_some_and(|picture| picture.is_still);
    (!is_still).then_some("an embedded picture that may move")
}
