//! Works out how an element that is off the allow-list affects other elements.

use usvg::roxmltree::Node;

use super::{Cause, Classification, Standing, id_of, index};
use crate::regress::vector::css::{self, Token};
use crate::regress::vector::list::{self, Kind};

impl<'a, 'input> Classification<'a, 'input> {
    /// An unlisted element, and the elements that it may change, such as the target of an animation.
    pub(super) fn acted_on_by(
        &self,
        element: Node<'a, 'input>,
    ) -> impl Iterator<Item = Node<'a, 'input>> + use<'a, 'input> {
        let mut all = vec![element];
        let is_listed = |parent: &Node| self.kind(*parent).is_some();
        if self.kind(element).is_none() && !list::keeps_to_itself(element) {
            all.extend(element.parent_element().filter(is_listed));
            if list::is_animation(element) {
                all.extend(&self.facts[index(element.id())].targets);
            }
        }
        all.into_iter()
    }

    pub(super) fn spread_unlisted(&mut self, mut pending: Vec<(Node<'a, 'input>, Cause)>) {
        while let Some((element, cause)) = pending.pop() {
            if matches!(self.standing(element), Standing::Unlisted(_) | Standing::Idle) {
                continue;
            }
            self.facts(element).standing = Standing::Unlisted(cause.clone());
            let mut dependents: Vec<_> = element.children().filter(Node::is_element).collect();
            dependents.append(&mut self.facts(element).users.clone());
            for ancestor in element.ancestors().skip(1).filter(Node::is_element) {
                if *self.standing(ancestor) != Standing::Free {
                    break;
                }
                if !self.kind(ancestor).is_some_and(Kind::is_container) {
                    dependents.push(ancestor);
                    break;
                }
                // Whatever copies a frame also copies its unlisted content, and so is unlisted too.
                self.facts(ancestor).standing = Standing::Frame;
                dependents.append(&mut self.facts(ancestor).users.clone());
            }
            pending.extend(dependents.into_iter().map(|dependent| (dependent, cause.clone())));
        }
    }

    /// Pins every element that an unlisted element or a frame may use.
    pub(super) fn pin(&mut self) {
        if self.first_unlisted.is_none() {
            return;
        }
        let root = self.document.root_element();
        if *self.standing(root) == Standing::Free {
            self.facts(root).standing = Standing::Frame;
        }
        let mut pending = Vec::new();
        for element in self.elements() {
            if !matches!(self.standing(element), Standing::Free | Standing::Idle) {
                pending.extend(&self.facts[index(element.id())].targets);
            }
            if id_of(element).is_some_and(|id| self.reach.needs_spelling_of(id)) {
                pending.push(element);
            }
        }
        // An unlisted rule may select no element and still refer to one, as `@keyframes` does.
        for rule in self.rules.iter().filter(|rule| rule.declarations.is_none()) {
            css::walk(&rule.tokens, &mut |token| {
                if let Token::Address(address) = token {
                    pending.extend(address.strip_prefix('#').and_then(|id| self.element(id)));
                }
            });
        }
        let mut is_done = vec![false; self.facts.len()];
        while let Some(element) = pending.pop() {
            if std::mem::replace(&mut is_done[index(element.id())], true) {
                continue;
            }
            if *self.standing(element) == Standing::Free {
                self.facts(element).standing = Standing::Pinned;
            }
            pending.extend(element.children().filter(Node::is_element));
            pending.extend(&self.facts[index(element.id())].targets);
            for ancestor in element.ancestors().skip(1).filter(Node::is_element) {
                if *self.standing(ancestor) != Standing::Free {
                    break;
                }
                // A layer is drawn without a frame's other children, so a copy of the frame would lack them.
                // An ancestor that is referred to is therefore pinned whole.
                if !self.kind(ancestor).is_some_and(Kind::is_container)
                    || self.is_referred_to(ancestor)
                {
                    pending.push(ancestor);
                    break;
                }
                self.facts(ancestor).standing = Standing::Frame;
                pending.extend(&self.facts[index(ancestor.id())].targets);
            }
        }
    }
}
