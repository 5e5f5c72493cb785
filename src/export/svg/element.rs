//! One element as markup. The `svg` crate's elements hash and copy each attribute, which would be a
//! third of the time that the editor takes for a key.

use std::fmt::Display;

use crate::export::markup::push_escaped;

pub struct Element {
    name: &'static str,
    /// In alphabetical order, as stored figures have them.
    attributes: Vec<(&'static str, String)>,
    /// Markup.
    content: Option<String>,
}

impl Element {
    pub fn new(name: &'static str) -> Self {
        Self { name, attributes: Vec::with_capacity(8), content: None }
    }

    pub fn with_text(name: &'static str, text: &str) -> Self {
        let mut content = String::new();
        push_escaped(&mut content, text, b"&<>");
        Self { name, attributes: Vec::new(), content: Some(content) }
    }

    /// Takes the place of an earlier value.
    pub fn assign(&mut self, name: &'static str, value: impl Display) {
        self.assign_text(name, value.to_string());
    }

    /// The same, without a copy.
    pub fn assign_text(&mut self, name: &'static str, value: String) {
        match self.attributes.binary_search_by_key(&name, |(name, _)| name) {
            Ok(index) => self.attributes[index].1 = value,
            Err(index) => self.attributes.insert(index, (name, value)),
        }
    }

    /// Each child is on a line of its own.
    pub fn append(&mut self, child: &Element) {
        child.push_whole(self.content.get_or_insert_with(|| "\n".into()));
    }

    /// With a line end. Its children and its end tag are to follow.
    pub fn push_start_tag(&self, markup: &mut String) {
        self.push_unclosed_tag(markup);
        markup.push_str(">\n");
    }

    /// With a line end.
    pub fn push_whole(&self, markup: &mut String) {
        self.push_unclosed_tag(markup);
        match &self.content {
            None => markup.push_str("/>\n"),
            Some(content) => markup.extend([">", content, "</", self.name, ">\n"]),
        }
    }

    fn push_unclosed_tag(&self, markup: &mut String) {
        markup.push('<');
        markup.push_str(self.name);
        for (name, value) in &self.attributes {
            markup.push(' ');
            markup.push_str(name);
            markup.push_str("=\"");
            push_escaped(markup, value, b"&<>\"'");
            markup.push('"');
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn an_xml_parser_reads_back_each_value_and_text(value in r#"[<>&"'a;#é ]{0,12}"#) {
            let mut group = Element::new("g");
            group.assign("id", "replaced");
            group.assign("class", 1.5);
            group.assign("id", &value);
            group.append(&Element::with_text("title", &value));
            let mut markup = String::new();
            group.push_whole(&mut markup);
            let document = roxmltree::Document::parse(&markup).unwrap();
            let root = document.root_element();
            let attributes = Vec::from_iter(root.attributes().map(|own| (own.name(), own.value())));
            prop_assert_eq!(attributes, [("class", "1.5"), ("id", &value)]);
            prop_assert_eq!(root.first_element_child().unwrap().text().unwrap_or(""), value);
        }
    }
}
