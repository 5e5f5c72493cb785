//! Sorting a document's elements by whether their pixels can be trusted.
//!
//! An element is off the allow-list if anything about it is. That spreads to everything that depends on it:
//! its content, the text or gradient around it, and whatever refers to it. In
//!
//! ```text
//! <linearGradient id="a"/>        pinned: the circle is painted with it
//! <g>                             a frame: the circle inherits from it
//!   <rect/>                       free
//!   <circle fill="url(#a)" filter="blur(1px)"/>      unlisted
//! </g>
//! ```
//!
//! only the `rect` may differ between two files, and then only as far as its pixels allow.

mod check;
mod spread;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use usvg::roxmltree::{Attribute, Document, Node, NodeId};

use super::beyond;
use super::css::{self, Token};
use super::folder::Folder;
use super::list::{self, Kind};
use super::reach::{self, Depth, Reach};
use super::rule_index::RuleIndex;
use super::sheets::{self, StyleRule};

/// Why something is off the list, such as `HTML content`.
pub type Cause = Arc<str>;

/// The renderer that draws the pixels, which decides what is on the allow-list.
#[derive(Clone, Copy, PartialEq)]
pub enum Renderer {
    /// `extreme` names geometry that takes the whole document off the list.
    Resvg {
        extreme: Option<&'static str>,
    },
    Browser,
}

#[derive(Clone, Default, PartialEq)]
pub enum Standing {
    /// The element is never shown. A title is an example.
    Idle,
    /// The element is drawn as browsers draw it, and nothing unlisted depends on it.
    #[default]
    Free,
    /// A group that holds something pinned or unlisted. Its other children may be free.
    Frame,
    /// The element is drawn as browsers draw it, but something unlisted may use it.
    Pinned,
    Unlisted(Cause),
}

#[derive(Clone, Default)]
struct Facts<'a, 'input> {
    standing: Standing,
    kind: Option<Kind>,
    /// The elements that this one refers to, and the elements that refer to it.
    targets: Vec<Node<'a, 'input>>,
    users: Vec<Node<'a, 'input>>,
}

pub struct Classification<'a, 'input> {
    pub document: &'a Document<'input>,
    pub rules: Vec<StyleRule<'a, 'input>>,
    pub reach: Reach<'a>,
    /// The first thing that is off the list, and its offset in the text.
    pub first_unlisted: Option<(Cause, usize)>,
    folder: &'a Folder,
    rule_index: RuleIndex,
    /// The elements with each id that something may refer to. If several have one id, a browser takes the
    /// first.
    ids: FxHashMap<&'a str, Vec<Node<'a, 'input>>>,
    facts: Vec<Facts<'a, 'input>>,
}

impl<'a, 'input> Classification<'a, 'input> {
    pub fn new(document: &'a Document<'input>, folder: &'a Folder, renderer: Renderer) -> Self {
        let mut rules = sheets::read(document);
        let mut reach = Reach::of(document, &rules);
        if renderer == Renderer::Browser {
            for rule in &mut rules {
                rule.declarations = beyond::in_css(&rule.tokens, folder).is_none().then(Vec::new);
            }
            // In an image no script runs, and whatever CSS reads in a still picture shows in its pixels.
            if !document.descendants().any(beyond::moves) {
                reach.depth = Depth::Shown;
            }
        }
        let mut ids: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for node in document.descendants() {
            if let Some(id) = id_of(node).filter(|id| reach.knows_id(id)) {
                ids.entry(id).or_default().push(node);
            }
        }
        let facts = vec![Facts::default(); document.descendants().count()];
        let rule_index = sheets::index_of(&rules);
        let mut classification =
            Self { document, rules, reach, first_unlisted: None, folder, rule_index, ids, facts };
        classification.sort_elements(renderer);
        classification
    }

    pub fn standing(&self, node: Node) -> &Standing {
        &self.facts[index(node.id())].standing
    }

    /// The element that a reference to `id` leads to.
    pub fn element(&self, id: &str) -> Option<Node<'a, 'input>> {
        self.ids.get(id).map(|all| all[0])
    }

    pub fn is_referred_to(&self, node: Node) -> bool {
        !self.facts[index(node.id())].users.is_empty()
    }

    pub fn refers_to_anything(&self, node: Node) -> bool {
        !self.facts[index(node.id())].targets.is_empty()
    }

    /// For each rule, whether it is on the list and can apply only to elements that are free.
    pub fn free_rules(&self) -> Vec<bool> {
        let is_tied =
            |element: &Node| !matches!(self.standing(*element), Standing::Free | Standing::Idle);
        let mut are_free: Vec<_> =
            self.rules.iter().map(|rule| rule.declarations.is_some()).collect();
        for element in self.elements().filter(is_tied) {
            self.rules_for(element).for_each(|number| are_free[number] = false);
        }
        are_free
    }

    /// The numbers of the rules that may apply to an element, in order.
    fn rules_for(&self, element: Node) -> impl Iterator<Item = usize> {
        let candidates = self.rule_index.candidates(element).into_iter();
        candidates.filter(move |number| self.rules[*number].selectors.may_pick(element))
    }

    fn elements(&self) -> impl DoubleEndedIterator<Item = Node<'a, 'input>> + use<'a, 'input> {
        self.document.descendants().filter(Node::is_element)
    }

    fn facts(&mut self, node: Node) -> &mut Facts<'a, 'input> {
        &mut self.facts[index(node.id())]
    }

    pub fn kind(&self, node: Node) -> Option<Kind> {
        self.facts[index(node.id())].kind
    }

    fn sort_elements(&mut self, renderer: Renderer) {
        self.find_idle();
        for element in self.elements() {
            let parent = element.parent_element().and_then(|parent| self.kind(parent));
            self.facts(element).kind = Kind::of(element, parent);
        }
        let shown: Vec<_> =
            self.elements().filter(|e| *self.standing(*e) != Standing::Idle).collect();
        shown.iter().for_each(|element| self.link(*element));

        let mut unlisted = Vec::new();
        if self.reach.depth > Depth::Shown {
            self.note(self.reach.cause.into(), self.document.root_element());
            unlisted.push((self.document.root_element(), self.reach.cause.into()));
        }
        if let Some(link) = self.document.descendants().find(|node| beyond::is_linked_sheet(*node))
        {
            self.note("a style sheet in another file".into(), link);
        }
        if let Some(rule) = self.rules.iter().find(|rule| rule.declarations.is_none()) {
            self.note(rule.cause().into(), rule.sheet);
        }
        for element in shown {
            let checked = match renderer {
                Renderer::Resvg { .. } => self.check(element),
                Renderer::Browser => self.check_for_browser(element),
            };
            let Err(cause) = checked else { continue };
            self.note(cause.clone(), element);
            unlisted.extend(self.acted_on_by(element).map(|target| (target, cause.clone())));
        }
        if let Renderer::Resvg { extreme: Some(cause) } = renderer {
            self.note(cause.into(), self.document.root_element());
            unlisted.push((self.document.root_element(), cause.into()));
        }
        // The list is processed from its end, so reverse it to let the first cause win.
        unlisted.reverse();
        self.spread_unlisted(unlisted);
        self.pin();
    }

    fn note(&mut self, cause: Cause, node: Node) {
        self.first_unlisted.get_or_insert((cause, node.range().start));
    }

    /// Marks the elements that are never shown. A title is idle unless it holds something that is not, such
    /// as a gradient or a style sheet.
    fn find_idle(&mut self) {
        if self.reach.depth > Depth::Shown {
            return;
        }
        let mut is_in_html = vec![false; self.facts.len()];
        for element in self.elements() {
            is_in_html[index(element.id())] = element.parent_element().is_some_and(|parent| {
                is_in_html[index(parent.id())] || parent.has_tag_name("foreignObject")
            });
        }
        for element in self.elements().rev() {
            let mut children = element.children().filter(Node::is_element);
            let is_plain_sheet = sheets::is_sheet(element) && list::svg_name(element).is_some();
            // A `switch` shows only its first child, and any element can take that place, so its children are
            // never idle.
            let is_choice = element.parent_element().is_some_and(|p| p.has_tag_name("switch"));
            let is_idle = (list::is_never_shown(element) || is_plain_sheet)
                && !is_in_html[index(element.id())]
                && !is_choice
                && id_of(element).is_none_or(|id| !self.ids.contains_key(id))
                && children.all(|child| *self.standing(child) == Standing::Idle);
            if is_idle {
                self.facts(element).standing = Standing::Idle;
            }
        }
    }

    /// Records what an element refers to, by its attributes and by the rules that may apply to it.
    fn link(&mut self, element: Node<'a, 'input>) {
        let mut targets = Vec::new();
        let mut follow = |token: &Token| {
            if let Token::Address(address) = token {
                targets.extend(address.strip_prefix('#').and_then(|id| self.element(id)));
            }
        };
        for tokens in element.attributes().filter_map(|own| reach::css_of(element, &own)) {
            css::walk(&tokens, &mut follow);
        }
        for number in self.rules_for(element) {
            css::walk(&self.rules[number].tokens, &mut follow);
        }
        let linked = element.attributes().filter_map(|own| reach::linked_id(element, &own));
        targets.extend(linked.filter_map(|id| self.element(id)));
        targets.iter().for_each(|target| self.facts(*target).users.push(element));
        self.facts(element).targets = targets;
    }
}

fn index(node: NodeId) -> usize {
    node.get_usize()
}

pub fn id_of<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let is_id = |attribute: &Attribute| attribute.name() == "id" && attribute.namespace().is_none();
    node.attributes().find(is_id).map(|attribute| attribute.value())
}
