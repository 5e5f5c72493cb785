//! Writes all markup that means the same in one canonical spelling, with attributes sorted, ids numbered and
//! needless white space dropped. Markup that is on the list comes out as SVG that can be drawn.

use std::borrow::Cow;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use usvg::roxmltree::{Attribute, Node};

use super::classification::{Classification, Standing, id_of};
use super::css::{self, Token, Written};
use super::folder::Folder;
use super::list;
use super::reach::{self, Depth};
use crate::regress::digest::digest_of;

pub struct Speller<'s, 'a, 'input> {
    classification: &'s Classification<'a, 'input>,
    folder: &'s Folder,
    /// The new name of each id, or `None` if ids have to keep their names.
    new_ids: Option<FxHashMap<&'a str, String>>,
}

impl<'s, 'a, 'input> Speller<'s, 'a, 'input> {
    pub fn new(classification: &'s Classification<'a, 'input>, folder: &'s Folder) -> Self {
        let new_ids =
            (!classification.reach.reads_ids_as_text()).then(|| number_ids(classification));
        Self { classification, folder, new_ids }
    }

    pub fn start_tag(&self, element: Node) -> String {
        let mut attributes: Vec<_> = element
            .attributes()
            .filter_map(|own| Some((self.name(element, &own), self.value(element, &own)?)))
            .collect();
        attributes.sort();
        let mut tag = format!("<{}", element_name(element));
        for (name, value) in attributes {
            write!(tag, " {name}=\"{}\"", escaped(&value)).expect("a string takes any text");
        }
        tag + ">"
    }

    pub fn end_tag(&self, element: Node) -> String {
        format!("</{}>", element_name(element))
    }

    pub fn css(&self, tokens: &[Token]) -> String {
        Written(&css::with_ids_renamed(tokens, &|id| self.id(id))).to_string()
    }

    /// Spells a run of text in `parent`. `is_first` and `is_last` say that no element comes before it or
    /// after it.
    pub fn text(&self, parent: Node, run: &str, is_first: bool, is_last: bool) -> String {
        let reach = &self.classification.reach;
        if reach.depth >= Depth::Content {
            return escaped(run).into_owned();
        }
        let name = list::svg_name(parent);
        let is_outside_text = || {
            name.is_some_and(|name| name != "foreignObject")
                && !parent.ancestors().any(|ancestor| ancestor.has_tag_name("text"))
        };
        let is_idle = matches!(name, Some("style" | "title" | "desc" | "metadata"))
            || run.trim_ascii().is_empty() && is_outside_text();
        if is_idle {
            return String::new();
        }
        // Keep line ends in SVG text and in text that is not ASCII. In SVG text, and between the letters of
        // some writing systems, a line end may show as no space at all.
        let is_svg_text = name.is_some() && !is_outside_text() && name != Some("foreignObject");
        if reach.shows_spaces || is_svg_text || !run.is_ascii() && run.contains('\n') {
            return escaped(run).into_owned();
        }
        let is_block = matches!(name, Some("foreignObject"));
        let run = if is_block && is_first { run.trim_ascii_start() } else { run };
        let run = if is_block && is_last { run.trim_ascii_end() } else { run };
        escaped(&folded(run)).into_owned()
    }

    /// The name of an attribute. On a `<use>`, `xlink:href` is spelled `href`, unless the element has both or
    /// CSS tells them apart. Our own pictures used `href` up to 0.1.2, and references from then still have to
    /// match.
    fn name(&self, element: Node, attribute: &Attribute) -> String {
        let is_plain_link = list::is_href(attribute)
            && list::svg_name(element) == Some("use")
            && element.attributes().filter(list::is_href).count() == 1
            && !self.classification.reach.reads_attribute("href");
        if is_plain_link { "href".into() } else { attribute_name(attribute) }
    }

    /// The canonical value of an attribute, or `None` if the attribute cannot affect the picture.
    fn value<'v>(&self, element: Node, attribute: &Attribute<'v, '_>) -> Option<Cow<'v, str>> {
        let value = attribute.value();
        let standing = self.classification.standing(element);
        let is_idle = list::svg_name(element).is_some() && list::is_idle(element, attribute);
        if is_idle
            && (*standing == Standing::Free
                || !self.classification.reach.reads_attribute(attribute.name()))
        {
            return None;
        }
        if self.new_ids.is_none() {
            return Some(value.into());
        }
        if attribute.name() == "id" && attribute.namespace().is_none() {
            return self.classification.reach.knows_id(value).then(|| self.id(value).into());
        }
        if let Some(tokens) = reach::css_of(element, attribute) {
            return Some(self.css(&tokens).into());
        }
        if let Some(id) = reach::linked_id(element, attribute) {
            return Some(format!("#{}", self.id(id)).into());
        }
        let may_be_picture =
            matches!(standing, Standing::Unlisted(_)) && value.starts_with("data:");
        match may_be_picture.then(|| self.folder.picture(value)).flatten() {
            Some(picture) if !picture.is_drawn => {
                Some(format!("picture {:x}", picture.digest).into())
            }
            _ => Some(value.into()),
        }
    }

    fn id(&self, id: &str) -> String {
        match &self.new_ids {
            None => id.into(),
            // The prefix stops an id that keeps its name from clashing with the numbered ones.
            Some(new_ids) => new_ids.get(id).cloned().unwrap_or_else(|| format!("named-{id}")),
        }
    }
}

/// Gives each id a numbered name. Free elements have their own counter, so that a change among them does not
/// rename the others.
fn number_ids<'a>(classification: &Classification<'a, '_>) -> FxHashMap<&'a str, String> {
    let mut new_ids = FxHashMap::default();
    let mut free = 0;
    let mut fixed = 0;
    for node in classification.document.descendants() {
        let is_numbered = |id: &&str| {
            classification.element(id) == Some(node) && !classification.reach.needs_spelling_of(id)
        };
        let Some(id) = id_of(node).filter(is_numbered) else { continue };
        let (prefix, count) = match classification.standing(node) {
            Standing::Free => ("drawn", &mut free),
            _ => ("id", &mut fixed),
        };
        *count += 1;
        new_ids.insert(id, format!("{prefix}-{count}"));
    }
    new_ids
}

fn element_name(element: Node) -> String {
    let name = element.tag_name().name();
    match element.tag_name().namespace() {
        Some(list::SVG) => name.into(),
        Some(list::XHTML) => format!("html:{name}"),
        other => format!("{name}.{:x}", digest_of(other)),
    }
}

fn attribute_name(attribute: &Attribute) -> String {
    let name = attribute.name();
    match attribute.namespace() {
        None => name.into(),
        Some(list::XLINK) => format!("xlink:{name}"),
        Some(list::XML) => format!("xml:{name}"),
        other => format!("{name}.{:x}", digest_of(other)),
    }
}

fn folded(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for character in text.chars() {
        if !character.is_ascii_whitespace() {
            folded.push(character);
        } else if !folded.ends_with(' ') {
            folded.push(' ');
        }
    }
    folded
}

pub fn escaped(text: &str) -> Cow<'_, str> {
    match text.contains(['&', '<', '"', ']']) {
        true => text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('"', "&quot;")
            .replace("]]>", "]]&gt;")
            .into(),
        false => text.into(),
    }
}
