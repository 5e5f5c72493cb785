//! What mdBook's preprocessor and pandoc's filter share: a figure that goes into its document.

use std::path::Path;

use serde_json::Value;

use super::caption::{self, Phrase};
use super::fences::Block;
use super::figure::Figure;
use super::info::Info;
use super::length::{Extent, Length};
use super::page::Page;
use crate::api::Error;
use crate::settings::{Options, switch};
use crate::source::words::quoted;
use crate::source::{Diagnostic, Problem};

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
    pub caption: Option<Vec<Phrase>>,
    pub extent: Extent,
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
        if !asks_for_a_picture(&info) || info.take_switch("no-figure")? {
            return Ok(None);
        }
        let file = info.take("figure");
        let wants_player = info.take_switch("player")?;
        let hides_code = info.take_switch("no-code")?;
        // With no words of its own, `caption` is the switch for the picture's band.
        let own_caption = info.take_if("caption", |value| switch(value).is_err());
        let caption = own_caption.or(info.take("fig-cap")).filter(|text| !text.trim().is_empty());
        if let Some(alt) = info.take("fig-alt") {
            info.add_defaults(&[("alt".to_owned(), alt)]);
        }
        let width =
            info.take_if("width", |value| value.ends_with(|last: char| !last.is_ascii_digit()));
        let extent = Extent { width: length(width)?, height: length(info.take("height"))? };
        let stem = file
            .as_ref()
            .and_then(|file| Path::new(file).file_stem()?.to_str())
            .unwrap_or("figure");
        let figure = Figure::new(page, block, info, stem, root, options)?;
        Ok(Some(Self {
            shows_code: !hides_code && figure.language.is_some(),
            figure,
            wants_player,
            caption: caption.as_deref().map(caption::parse),
            extent,
        }))
    }
}

pub fn asks_for_a_picture(info: &Info) -> bool {
    let names_a_program = ["figure", "file", "pattern"].into_iter().any(|word| info.has(word));
    info.is_ours() && (!info.has_to_ask() || names_a_program)
}

/// A bare number is in pixels.
fn length(text: Option<String>) -> Result<Option<Length>, Problem> {
    let read = |text: String| {
        Length::parse(&text).or_else(|| Length::parse(&format!("{text}px"))).ok_or_else(|| {
            Problem::invalid(format!("{} is not a length", quoted(&text)))
                .help("give a number above 0, alone or with %, cm, mm, in, pt, pc, px or em")
        })
    };
    text.map(read).transpose()
}

/// The options for every block. No file is stored, so none goes stale by what serves readers best.
pub fn for_documents(given: &Options) -> Options {
    let mut options = given.without_progress();
    options.picture.has_selectable_text |= !given.was_given("selectable-text");
    options.picture.respects_reduced_motion |= !given.was_given("respect-reduced-motion");
    options.into_defaults()
}

/// `extent` as declarations of CSS.
pub fn style_of(extent: Extent) -> String {
    extent.named().map(|(name, length)| format!(";{name}:{length}")).collect()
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
pub fn framed_player(page: &[u8], title: &str, extent: Extent) -> String {
    let size = style_of(extent);
    let [page, title] = [&String::from_utf8_lossy(page), title]
        .map(|text| on_one_line(&crate::export::markup::escaped(text)));
    format!(
        r#"<iframe title="{title}" allow="clipboard-write" style="width:100%;height:44em;border:1px solid #8884;border-radius:6px{size}" srcdoc="{page}"></iframe>"#
    )
}

/// A blank line would end HTML in Markdown, and `{{` would be taken for one of mdBook's commands.
pub fn on_one_line(html: &str) -> String {
    html.trim_end().replace('\n', "&#10;").replace("{{", "&#123;{")
}
