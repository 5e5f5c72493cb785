//! What is known of a text without a layout or a long run: its colours, its messages and its stacks.

use serde_json::{Value, json};

use super::messages::{self, Ruler};
use crate::api::insight::Insight;
use crate::lang::Category;
use crate::source::Diagnostic;

/// A longer source gets only its messages, so that typing in it stays quick.
const LONGEST: usize = 100_000;

/// `Reading` in `web/engine.js`. `of_run` is what a run has added to the findings.
pub fn of(insight: &Insight, of_run: &[Diagnostic], ruler: &Ruler) -> Value {
    let source = insight.source();
    let findings = insight.findings();
    let is_known = |new: &&Diagnostic| {
        findings.iter().any(|old| (old.span(), old.message()) == (new.span(), new.message()))
    };
    let mut all: Vec<_> = of_run.iter().filter(|new| !is_known(new)).chain(findings).collect();
    all.sort_by_key(|diagnostic| diagnostic.severity() as u8);
    let messages = all.into_iter().map(|diagnostic| messages::in_json(diagnostic, source, ruler));

    let is_short = source.text().len() <= LONGEST;
    let colors = is_short.then(|| insight.colors()).into_iter().flatten();
    let colors = colors.map(|(span, category)| (name_of(*category), ruler.extent(*span)));
    let stacks = is_short.then(|| insight.line_stacks(0..usize::MAX)).into_iter().flatten();
    let stacks = stacks.map(|after| (after.line, after.stack.to_string()));
    json!({
        "messages": Vec::from_iter(messages),
        "colors": Vec::from_iter(colors),
        "stacks": Vec::from_iter(stacks),
    })
}

/// As the page's style sheet calls it.
fn name_of(category: Category) -> &'static str {
    match category {
        Category::Comment | Category::Placement | Category::Inert => "comment",
        Category::Control => "control",
        Category::Constant => "constant",
        Category::Maths => "maths",
        Category::Stack => "stack",
        Category::Text => "text",
        Category::InputOutput => "io",
    }
}
