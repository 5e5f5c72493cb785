//! Some of an SVG's markup is not drawn, such as ids, titles and comments. This module works out how much of
//! that markup the document's scripts, CSS and references can read, which is called their *reach*. Markup
//! that they can read may affect the picture, so a comparison cannot ignore it.

use rustc_hash::FxHashSet;
use usvg::roxmltree::{Attribute, Document, Node};

use super::css::{self, Token};
use super::list;
use super::sheets::StyleRule;
use super::values::is_plain_id;

/// HTML elements that can run code or load content that this module cannot inspect.
const PROGRAMS: [&str; 6] = ["script", "iframe", "frame", "embed", "object", "base"];

/// HTML elements that show white space without collapsing it, and the names of properties and attributes that
/// can make any element do so.
const SPACIOUS_ELEMENTS: [&str; 5] = ["pre", "textarea", "listing", "xmp", "plaintext"];
const SPACIOUS_WORDS: [&str; 3] = ["white-space", "xml:space", "contenteditable"];

const ADDRESSING_PROPERTIES: [&str; 8] =
    ["fill", "stroke", "clip-path", "mask", "filter", "marker-start", "marker-mid", "marker-end"];

/// How much of the markup can be read. Each level includes the levels before it.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Depth {
    /// Only the markup that is drawn, and the attributes and ids that CSS or a reference names.
    #[default]
    Shown,
    /// Also which elements exist, including titles. A selector such as `:first-child` can read that.
    Elements,
    /// Also all attributes and text. A style sheet in another file may read those.
    Content,
    /// Also comments and the order of attributes. A script can read those.
    Spelling,
}

#[derive(Default)]
pub struct Reach<'a> {
    pub depth: Depth,
    /// The feature of the document that raised `depth` to its level, such as "a script". Messages quote it.
    pub cause: &'static str,
    /// Whether a run of white space in text may show as more than one space.
    pub shows_spaces: bool,
    /// Ids in `href`, `url(…)` and selectors. Renaming such an id changes nothing if its element and the
    /// references to it all get the new name.
    linked_ids: FxHashSet<String>,
    /// The words in attribute values that this module does not parse. Any of them may be an id, as `a` is in
    /// `begin="a.end"`.
    loose_words: FxHashSet<&'a str>,
    /// Each `#name` in CSS whose meaning is not known. Any of them may be an id.
    loose_hashes: FxHashSet<String>,
    /// The attributes that CSS names in `[…]` and `attr(…)`, in lower case.
    read_attributes: FxHashSet<String>,
}

/// The CSS tokens of an attribute, if the attribute is read as CSS.
pub fn css_of(element: Node, attribute: &Attribute) -> Option<Vec<Token>> {
    let is_paint = list::svg_name(element).is_some() && attribute.value().starts_with("url(");
    let name = attribute.name();
    let is_css = name == "style" || is_paint && ADDRESSING_PROPERTIES.contains(&name);
    (is_css && attribute.namespace().is_none()).then(|| css::parse_declarations(attribute.value()))
}

/// The id in `href="#id"`.
pub fn linked_id<'a>(element: Node, attribute: &Attribute<'a, '_>) -> Option<&'a str> {
    let is_link = list::is_href(attribute) && list::svg_name(element).is_some();
    attribute.value().strip_prefix('#').filter(|id| is_link && is_plain_id(id))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '-' && c != '_')
}

impl<'a> Reach<'a> {
    pub fn of(document: &'a Document, rules: &[StyleRule]) -> Self {
        let text = document.input_text();
        let mut reach = Self {
            shows_spaces: SPACIOUS_WORDS.iter().any(|word| text.contains(word)),
            ..Self::default()
        };
        // Browsers give elements the default attributes that a document type declares.
        let prolog = &text[..document.root_element().range().start];
        if prolog.contains("<!ATTLIST") || prolog.contains("<!ENTITY") && prolog.contains('%') {
            reach.deepen(Depth::Spelling, "a document type");
        }
        if list::svg_name(document.root_element()).is_none() {
            reach.deepen(Depth::Spelling, "a root without SVG's `xmlns`");
        }
        document.descendants().for_each(|node| reach.read_node(node));
        for rule in rules {
            if rule.selectors.reads_tree {
                reach.deepen(Depth::Elements, "CSS that may apply to anything");
            }
            reach.read_css(&rule.tokens);
        }
        reach
    }

    /// Whether anything may refer to this id.
    pub fn knows_id(&self, id: &str) -> bool {
        self.linked_ids.contains(id) || self.needs_spelling_of(id)
    }

    /// Whether markup that this module does not parse may refer to this id. If so, renaming the id could
    /// change the picture.
    pub fn needs_spelling_of(&self, id: &str) -> bool {
        self.depth >= Depth::Content
            || self.loose_hashes.contains(id)
            || words(id).all(|word| self.loose_words.contains(word))
    }

    /// Whether CSS may read the text of an attribute that holds an id, as `[href="#a"]` does.
    pub fn reads_ids_as_text(&self) -> bool {
        let mut holders = ["id", "href", "style"].into_iter().chain(ADDRESSING_PROPERTIES);
        holders.any(|name| self.reads_attribute(name))
    }

    pub fn reads_attribute(&self, name: &str) -> bool {
        self.depth >= Depth::Content
            || !self.read_attributes.is_empty()
                && self.read_attributes.contains(&name.to_ascii_lowercase())
    }

    fn deepen(&mut self, depth: Depth, cause: &'static str) {
        if depth > self.depth {
            self.depth = depth;
            self.cause = cause;
        }
    }

    fn read_node(&mut self, node: Node<'a, '_>) {
        if let Some(instruction) = node.pi().filter(|pi| pi.target == "xml-stylesheet") {
            // A style sheet that is not CSS is taken to be XSLT, which can read as much as a script can.
            let is_css = instruction.value.is_some_and(|value| value.contains("text/css"));
            let depth = if is_css { Depth::Content } else { Depth::Spelling };
            self.deepen(depth, "a style sheet in another file");
        }
        let name = node.tag_name().name();
        if PROGRAMS.contains(&name) {
            self.deepen(Depth::Spelling, "a script");
        }
        if name == "link" {
            self.deepen(Depth::Content, "a style sheet in another file");
        }
        self.shows_spaces |= SPACIOUS_ELEMENTS.contains(&name);
        node.attributes().for_each(|attribute| self.read_attribute(node, &attribute));
    }

    fn read_attribute(&mut self, element: Node, attribute: &Attribute<'a, '_>) {
        let name = attribute.name();
        let value = attribute.value();
        if name.starts_with("on") && attribute.namespace().is_none() {
            self.deepen(Depth::Spelling, "a script");
        }
        if let Some(tokens) = css_of(element, attribute) {
            return self.read_css(&tokens);
        }
        if let Some(id) = linked_id(element, attribute) {
            self.linked_ids.insert(id.into());
            return;
        }
        let is_svg = list::svg_name(element).is_some();
        let names_nothing = matches!(name, "id" | "class" | "d" | "points" | "transform")
            || value.starts_with("data:")
            || is_svg && list::is_idle(element, attribute)
            || is_svg && list::has_attribute(element, list::Kind::Shape, attribute)
            || list::is_never_shown(element);
        if names_nothing {
            return;
        }
        self.loose_words.extend(words(value));
        let has_escaped_id = value.split_once('#').is_some_and(|(_, id)| id.contains('%'));
        if has_escaped_id || value.contains('\\') || value.contains("attr(") {
            self.deepen(Depth::Content, "a value that may name anything");
        }
    }

    fn read_css(&mut self, tokens: &[Token]) {
        css::walk(tokens, &mut |token| match token {
            Token::Id(id) => {
                self.linked_ids.insert(id.clone());
            }
            Token::Hash(name) => {
                self.loose_hashes.insert(name.clone());
            }
            Token::Address(address) => self.read_address(address),
            Token::Word(word) => self.read_word(word),
            Token::Block { opener, content } => self.read_block(opener, content),
            Token::Other(text) if text.eq_ignore_ascii_case("@import") => {
                self.deepen(Depth::Content, "a style sheet in another file");
            }
            Token::Other(text) if text.contains('\\') && !text.starts_with(['"', '\'']) => {
                self.deepen(Depth::Content, "CSS with escapes");
            }
            _ => {}
        });
    }

    fn read_address(&mut self, address: &str) {
        match address.split_once('#') {
            Some(("", id)) if is_plain_id(id) => {
                self.linked_ids.insert(id.into());
            }
            // The address may refer to this same document by its file name.
            Some(_) if !address.starts_with("data:") => {
                self.deepen(Depth::Content, "a value that may name anything");
            }
            _ => {}
        }
    }

    fn read_word(&mut self, word: &str) {
        let word = word.to_ascii_lowercase();
        self.shows_spaces |= word.starts_with("white-space");
        if word == "empty" || word == "blank" {
            self.deepen(Depth::Content, "CSS that may apply to anything");
        }
    }

    fn read_block(&mut self, opener: &str, content: &[Token]) {
        let opener = opener.to_ascii_lowercase();
        if opener == "[" || opener == "attr(" {
            let names = content.iter().filter_map(|token| match token {
                Token::Word(name) => Some(name.to_ascii_lowercase()),
                _ => None,
            });
            self.read_attributes.extend(names);
        } else if opener.starts_with("sibling-") {
            self.deepen(Depth::Elements, "CSS that counts elements");
        } else if opener.contains('\\') {
            self.deepen(Depth::Content, "CSS with escapes");
        }
    }
}
