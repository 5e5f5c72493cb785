//! A language's highlights, by the names that the page's style sheet colours.

use crate::lang::{Category, Language};
use crate::source::{Source, Span};

/// A longer source is left plain, so that typing in it stays quick.
const LONGEST: usize = 40_000;

pub fn of(source: &Source, language: Language) -> Vec<(Span, &'static str)> {
    if source.text().len() > LONGEST {
        return Vec::new();
    }
    let highlights = (language.description().highlight)(source);
    highlights.into_iter().map(|(span, category)| (span, name_of(category))).collect()
}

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
