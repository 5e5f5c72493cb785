//! Listing what the drawing of an SVG leaves out, each thing with a digest of all that its look
//! depends on.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};
use usvg::roxmltree::{Attribute, Document, Node, NodeId};

use super::css;
use super::folder::Folder;
use super::vocabulary::{self, FONT_PROPERTIES};
use crate::regress::unseen::Unseen;
use crate::source::words::quoted;

const SVG: &str = "http://www.w3.org/2000/svg";
const XHTML: &str = "http://www.w3.org/1999/xhtml";
const READ_NAMESPACES: [&str; 2] =
    ["http://www.w3.org/1999/xlink", "http://www.w3.org/XML/1998/namespace"];
const ANIMATIONS: [&str; 5] =
    ["animate", "animateColor", "animateMotion", "animateTransform", "set"];

struct Survey<'a, 'input> {
    document: &'a Document<'input>,
    folder: &'a Folder,
    is_drawn_image: &'a dyn Fn(&str) -> bool,
    ids: FxHashMap<&'a str, Node<'a, 'input>>,
    digests: FxHashMap<NodeId, u64>,
    /// The elements that hold something left out.
    tainted: FxHashSet<NodeId>,
    found: Vec<Unseen>,
}

pub fn survey(
    document: &Document,
    folder: &Folder,
    is_drawn_image: &dyn Fn(&str) -> bool,
) -> Vec<Unseen> {
    let ids =
        document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let mut survey = Survey {
        document,
        folder,
        is_drawn_image,
        ids,
        digests: FxHashMap::default(),
        tainted: FxHashSet::default(),
        found: Vec::new(),
    };
    let mut pending: Vec<_> = document.root().children().rev().collect();
    while let Some(node) = pending.pop() {
        if survey.visit(node) {
            pending.extend(node.children().rev());
        }
    }
    survey.copies();
    survey.found
}

fn is_visible(attribute: &Attribute) -> bool {
    attribute.namespace().is_none_or(|space| READ_NAMESPACES.contains(&space))
        && !vocabulary::is_invisible(attribute.name())
}

fn href<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attributes()
        .find(|attribute| attribute.name() == "href")
        .map(|attribute| attribute.value())
}

fn addresses<'a>(attribute: &Attribute<'a, '_>) -> impl Iterator<Item = &'a str> + use<'a> {
    let whole = matches!(attribute.name(), "href" | "src").then_some(attribute.value());
    whole.into_iter().chain(css::addresses(attribute.value()))
}

fn digest_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl<'a, 'input> Survey<'a, 'input> {
    /// Says whether the node's children are to be visited.
    fn visit(&mut self, node: Node<'a, 'input>) -> bool {
        if let Some(instruction) =
            node.pi().filter(|instruction| instruction.target == "xml-stylesheet")
        {
            let text = instruction.value.unwrap_or_default();
            let digest = self.with_files(text, text.split(['"', '\'']));
            self.found.push(Unseen::new("a style sheet in another file", digest));
            self.styled();
        }
        if node.is_text() && node.text().is_some_and(|text| !text.trim().is_empty()) {
            self.font(node);
        }
        let (name, space) = (node.tag_name().name(), node.tag_name().namespace().unwrap_or(SVG));
        if !node.is_element()
            || ![SVG, XHTML].contains(&space)
            || vocabulary::is_wordless_element(name)
        {
            return false;
        }
        match name {
            "script" => self.leave_out("a script".into(), node, self.document.root_element()),
            "foreignObject" => self.leave_out("HTML content".into(), node, node),
            _ if ANIMATIONS.contains(&name) => {
                let target = href(node).and_then(|address| self.element(address)).or(node.parent());
                self.leave_out("animation".into(), node, target.unwrap_or(node));
            }
            _ if space != SVG || !vocabulary::is_drawn_element(name) => {
                self.leave_out(format!("the element {}", quoted(name)), node, node);
            }
            _ => {
                node.attributes()
                    .filter(is_visible)
                    .for_each(|attribute| self.attribute(node, &attribute));
                if name == "style" {
                    self.style_sheet(&css::tidy(
                        &node.children().filter_map(|child| child.text()).collect::<String>(),
                    ));
                }
                return name != "style";
            }
        }
        false
    }

    fn attribute(&mut self, node: Node<'a, 'input>, attribute: &Attribute<'a, 'input>) {
        let (name, value, tag) =
            (attribute.name(), attribute.value().trim(), node.tag_name().name());
        let is_image = matches!(tag, "image" | "feImage") && name == "href";
        let is_elsewhere = |address: &&str| {
            !(address.starts_with('#') || tag == "a" || is_image && (self.is_drawn_image)(address))
        };
        let what = match addresses(attribute).find(is_elsewhere) {
            Some(address) if address.starts_with("data:") => Some("an embedded picture".to_owned()),
            Some(address) => Some(format!("the file {}", quoted(address))),
            None if name == "style" => css::undrawn_declarations(&css::tidy(value))
                .next()
                .map(|css| format!("the CSS {}", quoted(&css))),
            // resvg takes a blend mode only from CSS.
            None if name == "href"
                || (name != "mix-blend-mode" && vocabulary::is_drawn_attribute(name, value)) =>
            {
                None
            }
            None => Some(quoted(&format!("{name}=\"{value}\""))),
        };
        let Some(what) = what else { return };
        // Only its look can depend on this, and not that of all it holds, unless those inherit it.
        match node.has_children() && !name.starts_with("on") && !value.contains("anim") {
            true => {
                let digest =
                    digest_of((self.context(node), self.with_files(value, addresses(attribute))));
                self.found.push(Unseen::new(what, digest));
                self.taint(node);
            }
            false => self.leave_out(what, node, node),
        }
    }

    fn style_sheet(&mut self, sheet: &str) {
        let before = self.found.len();
        for (prelude, block) in css::rules(sheet) {
            let undrawn = match css::is_applied(prelude) {
                true => css::undrawn_declarations(block).map(|css| (css.clone(), css)).collect(),
                false => vec![(prelude.to_owned(), block.replace(' ', ""))],
            };
            for (name, content) in undrawn {
                let digest = self.with_files(
                    (prelude, &content),
                    css::addresses(prelude).chain(css::addresses(&content)),
                );
                self.found.push(Unseen::new(format!("the CSS {}", quoted(&name)), digest));
            }
        }
        if self.found.len() > before {
            self.styled();
        }
        for (prelude, block) in css::rules(sheet) {
            let fonts = css::declarations(block).filter(|(name, _)| FONT_PROPERTIES.contains(name));
            self.found.extend(fonts.map(|(name, value)| {
                Unseen::stand_in(
                    format!("the {name} {}", quoted(value)),
                    digest_of((prelude, value)),
                )
            }));
        }
    }

    /// Rules that are left out may pick any element, and may show one that is hidden here.
    fn styled(&mut self) {
        let mut hasher = DefaultHasher::new();
        for node in self.document.descendants().filter(|node| {
            node.is_element() && !vocabulary::is_wordless_element(node.tag_name().name())
        }) {
            (
                node.tag_name().name(),
                node.attribute("class"),
                node.attribute("id").filter(|_| !node.has_tag_name("clipPath")),
            )
                .hash(&mut hasher);
            let hides = |attribute: Attribute| {
                matches!(
                    (attribute.name(), attribute.value()),
                    ("display", "none") | ("visibility", "hidden") | ("opacity", "0")
                )
            };
            if node.attributes().any(hides)
                || (node.has_attribute("class") && !node.has_children())
                || node.attribute("style").is_some_and(|style| style.contains("none"))
            {
                self.digest(node).hash(&mut hasher);
            }
        }
        self.found.push(Unseen::new("what such CSS applies to", hasher.finish()));
    }

    /// A font's name is compared, since two names may both have got the same stand-in.
    fn font(&mut self, text: Node) {
        let inherited = |property: &str| {
            text.ancestors().find_map(|node| {
                let styled = css::declarations(node.attribute("style").unwrap_or_default())
                    .filter(|(name, _)| *name == property)
                    .last();
                styled.map(|(_, value)| value).or(node.attribute(property))
            })
        };
        let values =
            FONT_PROPERTIES.map(|property| match inherited(property).unwrap_or("normal") {
                "400" => "normal".to_owned(),
                "700" => "bold".to_owned(),
                value => value.replace(['"', '\''], "").replace(", ", ","),
            });
        let unseen = Unseen::stand_in(
            format!("the font {}", quoted(&values.join(" ").replace(" normal", ""))),
            digest_of(&values),
        );
        if self.found.last() != Some(&unseen) {
            self.found.push(unseen);
        }
    }

    /// Where a `use` repeats something that is left out, its place counts too.
    fn copies(&mut self) {
        for node in self.document.descendants().filter(|node| node.has_tag_name("use")) {
            if href(node)
                .and_then(|address| self.element(address))
                .is_some_and(|original| self.tainted.contains(&original.id()))
            {
                self.leave_out("a copy of something left out".into(), node, node);
            }
        }
    }

    fn leave_out(&mut self, what: String, node: Node<'a, 'input>, affected: Node<'a, 'input>) {
        let digest = digest_of((self.digest(node), self.digest(affected), self.context(affected)));
        self.found.push(Unseen::new(what, digest));
        self.taint(node);
    }

    fn taint(&mut self, node: Node) {
        let fresh: Vec<_> = node
            .ancestors()
            .map(|node| node.id())
            .take_while(|id| !self.tainted.contains(id))
            .collect();
        self.tainted.extend(fresh);
    }

    fn element(&self, address: &str) -> Option<Node<'a, 'input>> {
        self.ids.get(address.strip_prefix('#')?).copied()
    }

    fn with_files<'b>(&self, content: impl Hash, addresses: impl Iterator<Item = &'b str>) -> u64 {
        let mut hasher = DefaultHasher::new();
        content.hash(&mut hasher);
        let files = addresses.filter(|address| {
            !address.starts_with('#') && !address.starts_with("data:") && !address.is_empty()
        });
        files.for_each(|address| self.folder.hash_target(address, &mut hasher));
        hasher.finish()
    }

    /// A node without its children. An id says nothing of the look, so what is referred to goes to
    /// `referred` in its place.
    fn own(&self, node: Node<'a, 'input>, referred: &mut Vec<Node<'a, 'input>>) -> u64 {
        let mut attributes: Vec<_> = node
            .attributes()
            .filter(|attribute| is_visible(attribute) || attribute.name() == "class")
            .collect();
        attributes.sort_by_key(|attribute| attribute.name());
        let mut digest = digest_of((
            node.tag_name().name(),
            node.text().filter(|_| node.is_text()).map(css::tidy),
        ));
        for attribute in attributes {
            let mut value = attribute.value().to_owned();
            for (address, element) in
                addresses(&attribute).filter_map(|address| Some((address, self.element(address)?)))
            {
                value = value.replace(address, "#");
                referred.push(element);
            }
            digest = self.with_files((digest, attribute.name(), value), addresses(&attribute));
        }
        digest
    }

    /// Of a node, all that it holds and all that those refer to.
    fn digest(&mut self, node: Node<'a, 'input>) -> u64 {
        if let Some(known) = self.digests.get(&node.id()) {
            return *known;
        }
        let (mut hasher, mut pending, mut seen) =
            (DefaultHasher::new(), vec![node], FxHashSet::default());
        let matters = |node: &Node| match node.text().filter(|_| node.is_text()) {
            Some(text) => !text.trim().is_empty(),
            None => node.is_element() && !vocabulary::is_wordless_element(node.tag_name().name()),
        };
        while let Some(next) = pending.pop() {
            if seen.insert(next.id()) {
                (self.own(next, &mut pending), next.children().filter(matters).count())
                    .hash(&mut hasher);
                pending.extend(next.children().filter(matters));
            }
        }
        *self.digests.entry(node.id()).or_insert(hasher.finish())
    }

    /// What a node inherits: its own and its ancestors' attributes.
    fn context(&mut self, node: Node<'a, 'input>) -> u64 {
        let mut referred = Vec::new();
        let own: Vec<_> =
            node.ancestors().map(|ancestor| self.own(ancestor, &mut referred)).collect();
        digest_of((
            own,
            referred.into_iter().map(|element| self.digest(element)).collect::<Vec<_>>(),
        ))
    }
}
