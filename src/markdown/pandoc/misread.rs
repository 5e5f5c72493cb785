//! Noticing a block of ours whose opening line pandoc's reader did not understand.

use serde_json::Value;

use super::tree::text_of;
use crate::markdown::info::{Info, is_our_word, is_ours};
use crate::source::Problem;
use crate::source::words::quoted;

/// A warning, if `block` is what a reader makes of such a block.
pub fn warning_of(block: &Value) -> Option<Problem> {
    let content = &block["c"];
    let (text, help) = match block["t"].as_str()? {
        // A reader without attributes keeps only the first word.
        "CodeBlock" => {
            let first = content[0][1][0].as_str()?;
            let is_cut = is_ours(first.strip_prefix("{.")?.trim_end_matches('}'));
            (is_cut.then(|| first.to_owned())?, "add `+attributes` to the format after --from")
        }
        // pandoc's own reader takes the whole block for inline code, or its fence for text.
        "Para" => {
            let text = text_of(content);
            let is_code = content[0]["t"] == "Code" && content[1].is_null();
            let is_fence = text.starts_with("```") || text.starts_with("~~~");
            let words = text.trim_start_matches(['`', '~']);
            let info = (is_code || is_fence).then(|| Info::parse(words).ok())??;
            // A command such as `penrose render --theme dark` is no block.
            let has_option = info.words.first().is_some_and(|(name, _)| is_our_word(name));
            let is_block = info.is_ours() && (is_fence || has_option || words.starts_with("{."));
            let help =
                "write its words in braces, and a switch with a dot: {.pen theme=dark .no-code}";
            (is_block.then(|| words.to_owned())?, help)
        }
        _ => return None,
    };
    let message =
        format!("pandoc could not read the words of {}, so it is not drawn", quoted(&text));
    Some(Problem::warning(message).help(help))
}
