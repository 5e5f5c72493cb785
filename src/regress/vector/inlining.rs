//! Moves the rules of long style sheets into `style` attributes before resvg sees them, because resvg tries
//! every rule on every element.
//!
//! The rules are read and matched by resvg's own CSS parser, and are written in the order in which resvg
//! applies them, so the picture stays the same.

use std::cell::RefCell;
use std::ops::Range;

use cssparser::{ParseError, Parser, Token};
use simplecss::{AttributeOperator, Element, PseudoClass, Rule, StyleSheet};
use usvg::roxmltree::{Document, Node};

use super::rule_index::{Key, RuleIndex};

/// With fewer rules than this, trying them all costs less than parsing the document again.
const FEWEST_RULES: usize = 100;

/// The document's text with its rules inlined and its sheets switched off, or `None` if that is not
/// worthwhile.
pub fn inlined(document: &Document) -> Option<String> {
    let text = document.input_text();
    let sheets: Vec<_> = document.descendants().filter(|node| is_read(*node)).collect();
    let texts: Vec<String> = (sheets.iter())
        .map(|sheet| sheet.children().filter(Node::is_text).filter_map(|run| run.text()).collect())
        .collect();
    if !is_worth_inlining(document, &texts.concat()) {
        return None;
    }
    let mut rules: Vec<_> = texts.iter().flat_map(|css| rules_as_drawn(document, css)).collect();
    rules.sort_by_cached_key(|rule| rule.selector.specificity());
    let index = index_of(&rules);

    let mut result = String::new();
    let mut copied = 0;
    for element in document.descendants().filter(Node::is_element) {
        let (name, value) = match is_read(element) {
            true => ("type", "inlined".into()),
            false => ("style", style_of(element, &rules, &index)),
        };
        if value.is_empty() {
            continue;
        }
        let place = place_of(element, name)?;
        result += &text[copied..place.start];
        let escaped = value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        result.extend([" ", name, "=\"", &escaped, "\""]);
        copied = place.end;
    }
    Some(result + &text[copied..])
}

/// A document with entities is never inlined. An entity's elements are written once for all their copies, so
/// the copies cannot each get their own style.
fn is_worth_inlining(document: &Document, css: &str) -> bool {
    let prolog = &document.input_text()[..document.root_element().range().start];
    css.matches('}').count() >= FEWEST_RULES && !prolog.contains("<!ENTITY")
}

/// The rules of one of the document's sheets, as resvg reads them for drawing.
///
/// At the end of each value, resvg's parser counts the lines from the start of its text, which is slow for a
/// long sheet. So a long sheet is given to it one rule at a time.
pub fn rules_as_drawn<'a>(document: &Document, css: &'a str) -> Vec<Rule<'a>> {
    let pieces = if is_worth_inlining(document, css) { split_after_blocks(css) } else { vec![css] };
    pieces.into_iter().flat_map(|piece| StyleSheet::parse(piece).rules).collect()
}

fn split_after_blocks(css: &str) -> Vec<&str> {
    let mut parser = Parser::new(css);
    let mut pieces = Vec::new();
    let mut start = parser.position();
    while let Ok(token) = parser.next() {
        if *token == Token::CurlyBracketBlock {
            // This passes over the block, whatever it holds.
            let _: Result<(), ParseError<()>> = parser.parse_nested_block(|_| Ok(()));
            pieces.push(parser.slice_from(start));
            start = parser.position();
        }
    }
    pieces.push(parser.slice_from(start));
    pieces
}

/// Whether resvg reads an element as a style sheet.
fn is_read(node: Node) -> bool {
    let is_css = |kind: &str| kind.is_empty() || kind.eq_ignore_ascii_case("text/css");
    node.has_tag_name("style") && node.attribute("type").is_none_or(is_css)
}

fn index_of(rules: &[Rule]) -> RuleIndex {
    let keys_of = |rule: &Rule| {
        let probe = Probe::default();
        rule.selector.matches(&probe);
        probe.0.into_inner()
    };
    RuleIndex::new(rules.iter().map(keys_of).enumerate())
}

fn style_of(element: Node, rules: &[Rule], index: &RuleIndex) -> String {
    let candidates = index.candidates(element).into_iter().map(|number| &rules[number]);
    let mut style = String::new();
    for rule in candidates.filter(|rule| rule.selector.matches(&Styled(element))) {
        for declaration in &rule.declarations {
            let end = if declaration.important { " !important;" } else { ";" };
            style.extend([declaration.name, ":", declaration.value, end]);
        }
    }
    style + element.attribute("style").unwrap_or_default()
}

/// The range of an attribute in the text. If the element lacks it, the empty range after the element's name.
fn place_of(element: Node, attribute: &str) -> Option<Range<usize>> {
    if let Some(attribute) = element.attribute_node(attribute) {
        return Some(attribute.range());
    }
    let start = element.range().start;
    let tag = &element.document().input_text()[start..];
    let end = start + tag.find(|c: char| c.is_ascii_whitespace() || c == '/' || c == '>')?;
    Some(end..end)
}

/// An element, as resvg shows it to a selector.
struct Styled<'a, 'input>(Node<'a, 'input>);

impl Element for Styled<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}

/// A mock element that matches everything and records what a selector asks of it. It is needed because a
/// selector's parts are private.
#[derive(Default)]
struct Probe(RefCell<Vec<Key>>);

impl Element for Probe {
    fn parent_element(&self) -> Option<Self> {
        None
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        None
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.borrow_mut().push(Key::Name(name.into()));
        true
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.borrow_mut().extend(match (name, operator) {
            ("id", AttributeOperator::Matches(id)) => Some(Key::Id(id.into())),
            ("class", AttributeOperator::Contains(class))
                if !class.is_empty() && !class.contains(char::is_whitespace) =>
            {
                Some(Key::Class(class.into()))
            }
            _ => None,
        });
        true
    }

    fn pseudo_class_matches(&self, _: PseudoClass) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::super::{render, sheets};
    use super::*;

    fn svg(css: &str, body: &str) -> String {
        let root = r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">"#;
        format!("{root}<style>{css}</style>{body}</svg>")
    }

    #[test]
    fn each_of_10_000_elements_is_tried_against_its_own_rule_alone() {
        let css = String::from_iter((0..10_000).map(|n| format!("rect.all.c{n}{{fill:red}}")));
        let body = String::from_iter((0..10_000).map(|n| format!("<rect class='all c{n}'/>")));
        let text = svg(&css, &body);
        let document = render::parse(&text).unwrap();
        let for_classifying = sheets::index_of(&sheets::read(&document));
        for index in [for_classifying, index_of(&rules_as_drawn(&document, &css))] {
            let tries = document.descendants().map(|node| index.candidates(node).len());
            assert_eq!(tries.sum::<usize>(), 10_000);
        }
        assert!(split_after_blocks(&css).iter().all(|piece| piece.matches('{').count() <= 1));
        let text = inlined(&document).unwrap();
        assert_eq!(text.matches(r#"style="fill:red;""#).count(), 10_000);
        assert!(!render::parse(&text).unwrap().descendants().any(is_read));
    }

    #[test]
    fn resvg_reads_the_same_picture_from_inlined_rules() {
        let selectors = [
            "*",
            "rect",
            ".a",
            ".b",
            ".a.b",
            "#r",
            "g rect",
            "g>.b",
            "rect+rect",
            ":first-child",
            "[x]",
            "[class~='']",
            "use",
            ".a,#r",
            ":hover",
        ];
        let values = ["red", "#00f", "lime !important", "url(\"#none\") gold", "inherit"];
        let body = "<g class='a'><rect id='r' width='9' height='9' style='fill:\n#123'/>\
            <rect\nclass='a  b' x='1' width='9' height='9' stroke='tan'/></g>\
            <use href='#r'/><style type='text/css'>.b{opacity:.5}</style>\
            <style type='text/plain'>*{opacity:0}</style><rect class='b' width='9' height='9'/>";
        let read = |text: &str| {
            let tree = usvg::Tree::from_str(text, &Default::default(), &Default::default());
            format!("{:?}", tree.unwrap().root())
        };
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let mut css = ".unused{fill:red}".repeat(FEWEST_RULES);
            for _ in 0..6 {
                let selector = random.choice(selectors).unwrap();
                let property = random.choice(["fill", "stroke"]).unwrap();
                css += &format!("{selector}{{{property}:{}}}", random.choice(values).unwrap());
            }
            let text = svg(&css, body);
            assert_eq!(read(&inlined(&render::parse(&text).unwrap()).unwrap()), read(&text));
        }
    }
}
