//! A drawn picture as one block of the document: an image, or a figure with its caption.

use serde_json::{Value, json};

use super::tree::{Attributes, node, words};
use crate::markdown::length::Extent;

pub struct Shown {
    /// What the document gave the block, as far as it belongs on the picture.
    pub attributes: Attributes,
    pub extent: Extent,
    pub alt: String,
    pub caption: Option<Vec<Value>>,
    /// As in pandoc 3.
    pub has_figure_nodes: bool,
}

impl Shown {
    pub fn image(mut self, address: &str) -> Value {
        let size = self.extent.named().map(|(name, length)| (name.to_owned(), length.to_string()));
        match &self.caption {
            Some(caption) if self.has_figure_nodes => {
                let attributes = (String::new(), Vec::new(), size.collect());
                let image = image(&attributes, &words(&self.alt), address, "");
                figure(&self.attributes, caption, node("Plain", json!([image])))
            }
            // In pandoc 2 this title makes an image a figure, and its text the caption.
            Some(caption) => {
                self.attributes.2.extend(size.chain([("alt".to_owned(), self.alt)]));
                node("Para", json!([image(&self.attributes, caption, address, "fig:")]))
            }
            None => {
                self.attributes.2.extend(size);
                node("Para", json!([image(&self.attributes, &words(&self.alt), address, "")]))
            }
        }
    }

    /// PowerPoint shows an image's text under it, and takes its title for the description.
    pub fn image_on_slide(self, address: &str) -> Value {
        let caption = self.caption.unwrap_or_default();
        node("Para", json!([image(&self.attributes, &caption, address, &self.alt)]))
    }

    /// `markup` is in the document's own `language`, and has its size and alt text already.
    pub fn raw(self, language: &str, markup: String) -> Value {
        let raw = node("RawBlock", json!([language, markup]));
        match self.caption {
            Some(caption) if self.has_figure_nodes => figure(&self.attributes, &caption, raw),
            // pandoc 2 writes no Typst, so this is HTML.
            Some(caption) => {
                let tag = |tag: &str| node("RawBlock", json!([language, tag]));
                let caption = node("Plain", caption.into());
                let closing = tag("</figcaption></figure>");
                let blocks = [tag("<figure>"), raw, tag("<figcaption>"), caption, closing];
                node("Div", json!([self.attributes, blocks]))
            }
            None if self.attributes == Attributes::default() => raw,
            None => node("Div", json!([self.attributes, [raw]])),
        }
    }

    /// A Typst image that holds the picture's bytes. pandoc's own way with a data URI needs a
    /// function that Typst no longer has.
    pub fn in_typst(self, picture: &[u8]) -> Value {
        let bytes = String::from_iter(picture.iter().map(|byte| format!("{byte},")));
        let size =
            String::from_iter(self.extent.named().map(
                |(name, length)| match length.is_relative() {
                    true => format!(", {name}: {length}"),
                    // Typst lacks some of the other units.
                    false => format!(", {name}: {:.2}pt", length.points(0.0)),
                },
            ));
        let alt = self.alt.replace('\\', r"\\").replace('"', r#"\""#);
        self.raw("typst", format!("#image(bytes(({bytes})){size}, alt: \"{alt}\")"))
    }
}

fn image(attributes: &Attributes, text: &[Value], address: &str, title: &str) -> Value {
    node("Image", json!([attributes, text, [address, title]]))
}

fn figure(attributes: &Attributes, caption: &[Value], content: Value) -> Value {
    node("Figure", json!([attributes, [null, [node("Plain", caption.into())]], [content]]))
}
