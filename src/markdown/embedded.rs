//! What mdBook's preprocessor and pandoc's filter share: a figure that goes into its document.

use std::path::Path;

use serde_json::Value;

use super::fences::Block;
use super::figure::Figure;
use super::info::Info;
use super::page::Page;
use crate::source::Problem;
use crate::{Diagnostic, Error, Options};

/// A document with its figures drawn into it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Filtered {
    /// What the tool that called expects back.
    pub json: String,
    /// Faults and warnings of the programs drawn.
    pub warnings: Vec<Diagnostic>,
}

pub struct Embedded<'a> {
    pub figure: Figure<'a>,
    pub wants_player: bool,
    pub shows_code: bool,
}

impl<'a> Embedded<'a> {
    /// `None` for a block that is not ours, or that says `no-figure`.
    pub fn of(
        page: &'a Page,
        block: &'a Block,
        mut info: Info,
        root: &Path,
        options: &Options,
    ) -> Result<Option<Self>, Problem> {
        let asks = !info.has_to_ask()
            || ["figure", "file", "pattern"].into_iter().any(|word| info.has(word));
        if !info.is_ours() || !asks || info.take("no-figure").is_some() {
            return Ok(None);
        }
        let file = info.take("figure");
        let wants_player = info.take("player").is_some();
        let hides_code = info.take("no-code").is_some();
        let stem = file
            .as_ref()
            .and_then(|file| Path::new(file).file_stem()?.to_str())
            .unwrap_or("figure");
        let figure = Figure::new(page, block, info, stem, root, options)?;
        Ok(Some(Self {
            shows_code: !hides_code && figure.language.is_some(),
            figure,
            wants_player,
        }))
    }
}

pub fn parse_json(json: &str, tool: &str) -> Result<Value, Error> {
    serde_json::from_str(json).map_err(|error| not_from(tool, &error.to_string()))
}

pub fn not_from(tool: &str, cause: &str) -> Error {
    Error::usage(
        format!("the input is not the JSON that {tool} sends: {cause}"),
        format!("this command is for {tool} to call; see docs/figures.md"),
    )
}

/// The player as HTML on one line.
pub fn framed_player(page: &[u8], title: &str) -> String {
    let [page, title] = [&String::from_utf8_lossy(page), title]
        .map(|text| on_one_line(&crate::export::markup::escaped(text)));
    format!(
        r#"<iframe title="{title}" allow="clipboard-write" style="width:100%;height:44em;border:1px solid #8884;border-radius:6px" srcdoc="{page}"></iframe>"#
    )
}

/// A blank line would end HTML in Markdown, and `{{` would be taken for one of mdBook's commands.
pub fn on_one_line(html: &str) -> String {
    html.trim_end().replace('\n', "&#10;").replace("{{", "&#123;{")
}
