//! Checks whether one element is on the allow-list, together with its attributes and the rules that may apply
//! to it.

use usvg::roxmltree::{Attribute, Node};

use super::{Cause, Classification, Standing, id_of};
use crate::regress::vector::css::{self, Declaration};
use crate::regress::vector::list::{self, Kind};
use crate::regress::vector::sheets::{self, StyleRule};
use crate::regress::vector::{beyond, numbers, reach, values};
use crate::source::words::quoted;

impl<'a, 'input> Classification<'a, 'input> {
    pub(super) fn check(&self, element: Node<'a, 'input>) -> Result<(), Cause> {
        let Some(kind) = self.kind(element) else { return Err(element_cause(element)) };
        let name = element.tag_name().name();
        if let Some(id) =
            id_of(element).filter(|id| self.ids.get(id).is_some_and(|all| all.len() > 1))
        {
            return Err(format!("the doubled id {}", quoted(id)).into());
        }
        if let Some(lacking) =
            list::required_attributes(name).iter().find(|a| !element.has_attribute(**a))
        {
            return Err(format!("`<{name}>` without `{lacking}`").into());
        }
        if kind == Kind::Root && !has_known_size(element) {
            return Err("a size that depends on the window".into());
        }
        if matches!(kind, Kind::Text | Kind::Span) && !values::is_single_spaced(&self.text(element))
        {
            return Err("unusual white space in a text".into());
        }
        for attribute in element.attributes() {
            if !self.has_listed_attribute(element, kind, &attribute) {
                return Err(attribute_cause(element, &attribute));
            }
        }
        if kind == Kind::Gradient && !has_rising_stops(element) {
            return Err("a gradient without two or more stops at rising offsets".into());
        }
        let is_listed = |rule: &&StyleRule| {
            rule.declarations.as_ref().is_some_and(|all| self.all_apply(element, kind, all))
        };
        let mut rules = self.rules_for(element).map(|number| &self.rules[number]);
        rules.find(|rule| !is_listed(rule)).map_or(Ok(()), |rule| Err(rule.cause().into()))
    }

    pub(super) fn check_for_browser(&self, element: Node) -> Result<(), Cause> {
        // A rule that loads a sheet or a font from another file has to be equal, but it has no effect on an
        // SVG that is drawn as an image.
        let applies = |rule: &&StyleRule| {
            rule.declarations.is_none()
                && !matches!(css::at_keyword(&rule.tokens), Some("import" | "font-face"))
        };
        let mut rules = self.rules_for(element).map(|number| &self.rules[number]);
        let cause = beyond::in_element(element, self.folder).map(Cause::from);
        cause.or_else(|| Some(rules.find(applies)?.cause().into())).map_or(Ok(()), Err)
    }

    /// All the text that an element shows.
    fn text(&self, element: Node) -> String {
        let is_shown = |node: &Node| {
            node.is_text() && node.parent().is_some_and(|own| *self.standing(own) != Standing::Idle)
        };
        element.descendants().filter(is_shown).filter_map(|node| node.text()).collect()
    }

    fn has_listed_attribute(&self, element: Node, kind: Kind, attribute: &Attribute) -> bool {
        let value = attribute.value();
        if value.contains(values::is_unusual_space) {
            return list::is_idle(element, attribute);
        }
        if list::is_href(attribute) {
            let target = reach::linked_id(element, attribute).and_then(|id| self.element(id));
            return match kind {
                Kind::Image => self.folder.picture(value).is_some_and(|picture| picture.is_drawn),
                Kind::Use => self.leads_to(element, target, Kind::is_graphic),
                _ => element.has_tag_name("a"),
            };
        }
        match (attribute.namespace(), attribute.name()) {
            _ if list::is_idle(element, attribute) => true,
            (None, "style") => sheets::inline_declarations(value)
                .is_some_and(|all| self.all_apply(element, kind, &all)),
            (_, name) => {
                list::has_attribute(element, kind, attribute) && self.suits(element, name, value)
            }
        }
    }

    fn all_apply(&self, element: Node, kind: Kind, declarations: &[Declaration]) -> bool {
        declarations.iter().all(|Declaration { name, value }| {
            list::applies(name, kind) && self.suits(element, name, value)
        })
    }

    /// Checks the conditions that a listed value has to meet and that depend on other elements.
    fn suits(&self, element: Node, property: &str, value: &str) -> bool {
        let is_resource =
            |node: Node| matches!(self.kind(node), Some(Kind::Gradient | Kind::ClipPath));
        let address = value.strip_prefix("url(");
        let target =
            address.and_then(|rest| self.element(rest.trim_matches(['#', ')', '"', '\''])));
        let is_in_clip =
            || element.parent_element().is_some_and(|parent| parent.has_tag_name("clipPath"));
        match property {
            // Browsers ignore a gradient or a clip below `display: none`.
            "display" => value != "none" || !element.descendants().any(is_resource),
            "clip-path" if address.is_some() => {
                !is_in_clip() && self.leads_to(element, target, |kind| kind == Kind::ClipPath)
            }
            // Renderers fit a gradient to different boxes if it is inherited or paints text.
            "fill" | "stroke" if address.is_some() => {
                self.kind(element) == Some(Kind::Shape)
                    && self.leads_to(element, target, |kind| kind == Kind::Gradient)
            }
            _ => true,
        }
    }

    /// Whether a reference leads to a wanted kind of element and cannot be part of a cycle, which renderers
    /// break in different places. There is no cycle if each reference leads backwards, or to an element that
    /// refers to nothing.
    fn leads_to(&self, element: Node, target: Option<Node>, is_wanted: fn(Kind) -> bool) -> bool {
        target.is_some_and(|target| {
            let is_earlier = target.range().end <= element.range().start;
            let is_dead_end = || !target.descendants().any(|node| self.refers_to_anything(node));
            self.kind(target).is_some_and(is_wanted) && (is_earlier || is_dead_end())
        })
    }
}

/// Without a size or a `viewBox`, resvg uses the size of the content, while a browser uses the size of the
/// window.
fn has_known_size(root: Node) -> bool {
    let sides = ["width", "height"].map(|side| root.attribute(side));
    let is_fixed = |side: &Option<&str>| side.and_then(numbers::length).is_some();
    let is_open = |side: &Option<&str>| matches!(side, None | Some("100%"));
    sides.iter().all(is_fixed) || root.has_attribute("viewBox") && sides.iter().all(is_open)
}

fn has_rising_stops(gradient: Node) -> bool {
    let share = |offset: &str| match offset.strip_suffix('%') {
        Some(percentage) => Some(numbers::number(percentage)? / 100.0),
        None => numbers::number(offset),
    };
    let stops = gradient.children().filter(|child| child.has_tag_name("stop"));
    let offsets: Option<Vec<_>> =
        stops.map(|stop| stop.attribute("offset").map_or(Some(0.0), share)).collect();
    offsets.is_some_and(|all| {
        all.len() > 1 && all.windows(2).all(|pair| numbers::is_size(pair[1] - pair[0]))
    })
}

fn element_cause(element: Node) -> Cause {
    match element.tag_name().name() {
        "foreignObject" => "HTML content".into(),
        _ if list::is_animation(element) => "animation".into(),
        name => format!("the element {}", quoted(name)).into(),
    }
}

fn attribute_cause(element: Node, attribute: &Attribute) -> Cause {
    match attribute.value().starts_with("data:") {
        true => "an embedded picture".into(),
        false if attribute.value().contains(values::is_unusual_space) => {
            format!("unusual white space in {}", quoted(attribute.name())).into()
        }
        false => {
            let written = quoted(&format!("{}=\"{}\"", attribute.name(), attribute.value()));
            format!("{written} on `<{}>`", element.tag_name().name()).into()
        }
    }
}
