//! The nodes of pandoc's JSON, in the forms of pandoc 2 and pandoc 3.

use serde_json::{Value, json};

use crate::markdown::caption::Phrase;

/// An identifier, classes, and names with their values.
pub type Attributes = (String, Vec<String>, Vec<(String, String)>);

/// The class of the `Div` that holds a block's code, and last its picture.
pub const WRAPPER: &str = "penrose-figure";

pub fn node(kind: &str, content: Value) -> Value {
    json!({"t": kind, "c": content})
}

pub fn children(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(fields) => fields.values_mut().collect(),
        _ => Vec::new(),
    }
}

pub fn is_div_of(block: &Value, class: &str) -> bool {
    let classes = block["c"][0][1].as_array();
    block["t"] == "Div" && classes.is_some_and(|classes| classes.contains(&json!(class)))
}

pub fn indents(block: &Value) -> bool {
    let kinds = ["BlockQuote", "BulletList", "DefinitionList", "OrderedList"];
    kinds.iter().any(|kind| block["t"] == *kind)
}

/// Whether the document is of pandoc 3 or later, whose tree has a node for figures.
pub fn has_figure_nodes(document: &Value) -> bool {
    let part = |index: usize| document["pandoc-api-version"][index].as_u64();
    (part(0), part(1)) >= (Some(1), Some(23))
}

pub fn words(text: &str) -> Vec<Value> {
    let mut inlines = Vec::new();
    for (index, word) in text.split(' ').enumerate() {
        inlines.extend((index > 0).then(|| json!({"t": "Space"})));
        inlines.extend((!word.is_empty()).then(|| node("Str", word.into())));
    }
    inlines
}

pub fn inlines(phrases: &[Phrase]) -> Vec<Value> {
    let plain = Attributes::default();
    let of_phrase = |phrase: &Phrase| match phrase {
        Phrase::Text(text) => words(text),
        Phrase::Code(code) => vec![node("Code", json!([plain, code]))],
        Phrase::Maths(maths) => vec![node("Math", json!([{"t": "InlineMath"}, maths]))],
        Phrase::Emphasis(inside) => vec![node("Emph", inlines(inside).into())],
        Phrase::Strong(inside) => vec![node("Strong", inlines(inside).into())],
        Phrase::Link(address, inside) => {
            vec![node("Link", json!([plain, inlines(inside), [address, ""]]))]
        }
    };
    phrases.iter().flat_map(of_phrase).collect()
}

/// The text of any part of the tree, as near as can be to how it was typed.
pub fn text_of(value: &Value) -> String {
    let content = &value["c"];
    match (value, value["t"].as_str()) {
        (Value::Array(items), _) => items.iter().map(text_of).collect(),
        (_, Some("Str" | "MetaString")) => content.as_str().unwrap_or_default().to_owned(),
        (_, Some("MetaBool")) => content.to_string(),
        (_, Some("Space" | "SoftBreak" | "LineBreak")) => " ".to_owned(),
        (_, Some("Code" | "CodeBlock" | "RawInline" | "Math")) => {
            content[1].as_str().unwrap_or_default().to_owned()
        }
        (_, Some("Quoted")) => {
            let mark = if content[0]["t"] == "SingleQuote" { '\'' } else { '"' };
            format!("{mark}{}{mark}", text_of(&content[1]))
        }
        (_, Some(_)) => text_of(content),
        (_, None) => String::new(),
    }
}
