//! The rules of a document's style sheets, each on the list or off it.

use simplecss::{DeclarationTokenizer, StyleSheet};
use usvg::roxmltree::{Attribute, Document, Node};

use super::css::{self, Declaration, Rule, Token, Written};
use super::inlining::rules_as_drawn;
use super::list;
use super::rule_index::RuleIndex;
use super::selector::Selectors;
use crate::source::words::quoted;

pub struct StyleRule<'a, 'input> {
    pub sheet: Node<'a, 'input>,
    pub tokens: Vec<Token>,
    pub selectors: Selectors,
    /// `None` if the rule is off the list.
    pub declarations: Option<Vec<Declaration>>,
}

impl StyleRule<'_, '_> {
    /// Names the rule in a message.
    pub fn cause(&self) -> String {
        format!("the CSS {}", quoted(&Written(&self.tokens).to_string()))
    }
}

pub fn is_sheet(node: Node) -> bool {
    node.is_element() && node.tag_name().name() == "style"
}

/// The attributes that may decide whether a sheet applies, such as `media`.
pub fn conditions<'a, 'input>(
    sheet: Node<'a, 'input>,
) -> impl Iterator<Item = Attribute<'a, 'input>> {
    sheet.attributes().filter(move |attribute| {
        let is_usual =
            matches!((attribute.name(), attribute.value()), ("id", _) | ("type", "text/css"));
        let is_idle =
            is_usual && attribute.namespace().is_none() || list::is_idle(sheet, attribute);
        !is_idle
    })
}

/// Every rule, in order.
pub fn read<'a, 'input>(document: &'a Document<'input>) -> Vec<StyleRule<'a, 'input>> {
    let has_shifting_ancestors = document.descendants().any(may_get_other_ancestors);
    let mut all = Vec::new();
    for sheet in document.descendants().filter(|node| is_sheet(*node)) {
        let texts = sheet.children().filter(Node::is_text).filter_map(|child| child.text());
        let text: String = texts.collect();
        let is_unconditional =
            list::svg_name(sheet).is_some() && conditions(sheet).next().is_none();
        let first = all.len();
        for rule in css::parse_sheet(&text) {
            let selectors = selectors_of(&rule);
            let is_plain =
                !(selectors.is_exotic || has_shifting_ancestors && selectors.has_combinator);
            let block = rule.block.as_deref().filter(|_| is_unconditional && is_plain);
            let declarations = block.and_then(listed_declarations);
            all.push(StyleRule { sheet, tokens: rule.tokens(), selectors, declarations });
        }
        demote_misread(&mut all[first..], &rules_as_drawn(document, &text));
    }
    all
}

pub fn index_of(rules: &[StyleRule]) -> RuleIndex {
    let numbered = rules.iter().enumerate();
    RuleIndex::new(
        numbered.flat_map(|(number, rule)| rule.selectors.keys().map(move |keys| (number, keys))),
    )
}

/// Whether a node can give an element other ancestors than it has in the text. A copy made by `use` has other
/// ancestors than its original, and renderers disagree on which count. A gradient or a clip also gets other
/// ancestors when a layer is drawn without the group around it.
fn may_get_other_ancestors(node: Node) -> bool {
    match node.tag_name().name() {
        "use" => true,
        "linearGradient" | "radialGradient" | "clipPath" => node
            .ancestors()
            .any(|ancestor| ancestor.has_tag_name("g") || ancestor.has_tag_name("a")),
        _ => false,
    }
}

/// The declarations of a `style` attribute, if all are on the list.
pub fn inline_declarations(text: &str) -> Option<Vec<Declaration>> {
    let declarations = listed_declarations(&css::parse_declarations(text))?;
    let read_by_resvg =
        DeclarationTokenizer::from(text).map(|read| squeezed(read.name, read.value));
    let is_read_alike =
        read_by_resvg.eq(declarations.iter().map(|own| squeezed(&own.name, &own.value)));
    is_read_alike.then_some(declarations)
}

fn listed_declarations(block: &[Token]) -> Option<Vec<Declaration>> {
    let declarations = css::declarations(block);
    let is_listed = |own: &Declaration| list::has_declaration(&own.name, &own.value);
    declarations.iter().all(is_listed).then_some(declarations)
}

fn selectors_of(rule: &Rule) -> Selectors {
    let block = rule.block.as_deref().unwrap_or_default();
    let mut selectors = match css::at_keyword(&rule.prelude) {
        None if css::holds_rules(block) => return Selectors::unknown(),
        None => return Selectors::parse(&rule.prelude),
        Some("media" | "supports") => {
            let mut inner = Selectors::default();
            css::rules(block).iter().for_each(|rule| inner.extend(selectors_of(rule)));
            inner
        }
        Some("font-face") => Selectors::parse(&[Token::Word("text".into())]),
        // Keyframes only act through the `animation` property, which already takes an element off the list.
        Some("keyframes") => Selectors::default(),
        Some(_) => Selectors::unknown(),
    };
    selectors.is_exotic = true;
    selectors
}

/// resvg has a simple CSS parser. A rule stays on the list only if that parser finds the same declarations in
/// it as a full parser does.
fn demote_misread(rules: &mut [StyleRule], drawn: &[simplecss::Rule]) {
    let is_whole_sheet_listed = rules.iter().all(|rule| rule.declarations.is_some());
    let is_sheet_misread = is_whole_sheet_listed && !is_read_alike(rules, drawn);
    for rule in rules {
        let alone = Written(&rule.tokens).to_string();
        let read_alone = StyleSheet::parse(&alone).rules;
        if is_sheet_misread || !is_read_alike(std::slice::from_ref(rule), &read_alone) {
            rule.declarations = None;
        }
    }
}

fn is_read_alike(rules: &[StyleRule], drawn: &[simplecss::Rule]) -> bool {
    // resvg makes a separate rule for each selector and sorts the rules, so repeat and sort ours to match.
    let mut ours = Vec::new();
    for rule in rules {
        for own in rule.declarations.iter().flatten() {
            ours.extend(std::iter::repeat_n(
                squeezed(&own.name, &own.value),
                rule.selectors.count(),
            ));
        }
    }
    let read = drawn.iter().flat_map(|rule| &rule.declarations);
    let mut theirs: Vec<_> = read.map(|read| squeezed(read.name, read.value)).collect();
    ours.sort();
    theirs.sort();
    ours == theirs
}

fn squeezed(name: &str, value: &str) -> String {
    format!("{name}:{value}").replace([' ', '\t', '\n', '\r', '"', '\''], "")
}
