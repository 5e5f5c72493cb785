//! Which elements a CSS selector may pick. When in doubt, the answer is that it may.

use usvg::roxmltree::Node;

use super::css::Token;
use super::rule_index::Key;

/// Pseudo-classes and pseudo-elements that depend on no other element's presence.
const LOCAL_PSEUDO_NAMES: [&str; 11] = [
    "active",
    "after",
    "any-link",
    "before",
    "focus",
    "focus-visible",
    "focus-within",
    "hover",
    "link",
    "root",
    "visited",
];

/// What the last compound of a selector requires of an element. The default requires nothing.
#[derive(Default)]
struct Subject {
    name: Option<String>,
    classes: Vec<String>,
    ids: Vec<String>,
}

/// A list of selectors, such as `g > .a, #b:hover`.
#[derive(Default)]
pub struct Selectors {
    subjects: Vec<Subject>,
    /// Whether a selector uses more than names, classes, ids and the descendant and child combinators.
    pub is_exotic: bool,
    pub has_combinator: bool,
    /// Whether a selector may depend on an element's siblings or content, including those that are never
    /// shown.
    pub reads_tree: bool,
}

impl Selectors {
    pub fn parse(prelude: &[Token]) -> Self {
        let mut selectors = Self::default();
        for selector in prelude.split(|token| *token == Token::Mark(',')) {
            if selectors.add(selector).is_none() {
                return Self::unknown();
            }
        }
        selectors
    }

    /// Selectors that may pick any element, for a rule that is not understood.
    pub fn unknown() -> Self {
        Self {
            subjects: vec![Subject::default()],
            is_exotic: true,
            has_combinator: true,
            reads_tree: true,
        }
    }

    pub fn extend(&mut self, other: Self) {
        self.subjects.extend(other.subjects);
        self.is_exotic |= other.is_exotic;
        self.has_combinator |= other.has_combinator;
        self.reads_tree |= other.reads_tree;
    }

    pub fn count(&self) -> usize {
        self.subjects.len()
    }

    /// For each selector, what an element needs to be picked by it.
    pub fn keys(&self) -> impl Iterator<Item = Vec<Key>> {
        self.subjects.iter().map(|subject| {
            let ids = subject.ids.iter().cloned().map(Key::Id);
            let classes = subject.classes.iter().cloned().map(Key::Class);
            ids.chain(classes).chain(subject.name.clone().map(Key::Name)).collect()
        })
    }

    pub fn may_pick(&self, element: Node) -> bool {
        let classes = element.attribute("class").unwrap_or_default();
        let has_class = |class: &String| classes.split_ascii_whitespace().any(|own| own == class);
        self.subjects.iter().any(|subject| {
            subject.name.as_ref().is_none_or(|name| name == element.tag_name().name())
                && subject.classes.iter().all(has_class)
                && subject.ids.iter().all(|id| element.attribute("id") == Some(id))
        })
    }

    /// Adds one selector. Returns `None` if it is not understood.
    fn add(&mut self, selector: &[Token]) -> Option<()> {
        let mut subject = None;
        for between_children in selector.split(|token| *token == Token::Mark('>')) {
            let compounds = between_children.split(|token| *token == Token::Space);
            let mut compounds = compounds.filter(|compound| !compound.is_empty()).peekable();
            compounds.peek()?;
            for compound in compounds {
                self.has_combinator |= subject.is_some();
                subject = Some(self.read_compound(compound)?);
            }
        }
        self.subjects.push(subject?);
        Some(())
    }

    fn read_compound(&mut self, compound: &[Token]) -> Option<Subject> {
        let mut subject = Subject::default();
        let mut rest = match compound {
            [Token::Word(name), rest @ ..] => {
                subject.name = Some(name.clone());
                rest
            }
            [Token::Mark('*'), rest @ ..] => rest,
            _ => compound,
        };
        loop {
            rest = match rest {
                [] => return Some(subject),
                [Token::Mark('.'), Token::Word(class), rest @ ..] => {
                    subject.classes.push(class.clone());
                    rest
                }
                [Token::Id(id), rest @ ..] => {
                    subject.ids.push(id.clone());
                    rest
                }
                [Token::Block { opener, .. }, rest @ ..] if opener == "[" => {
                    self.is_exotic = true;
                    rest
                }
                [Token::Mark(':'), Token::Word(name), rest @ ..]
                | [Token::Mark(':'), Token::Mark(':'), Token::Word(name), rest @ ..]
                    if LOCAL_PSEUDO_NAMES.contains(&name.as_str()) =>
                {
                    self.is_exotic = true;
                    rest
                }
                _ => return None,
            };
        }
    }
}
