//! mdBook's preprocessor.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::Value;

use super::caption;
use super::embedded::{
    Embedded, Filtered, asks_for_a_picture, for_documents, framed_player, not_from, on_one_line,
    parse_json, style_of,
};
use super::fences::Block;
use super::figure::words_of;
use super::includes::Expansion;
use super::info::Info;
use super::links::Edit;
use super::page::Page;
use crate::api::{Error, Format};
use crate::export::markup::escaped;
use crate::export::svg::Inline;
use crate::scene::Theme;
use crate::settings::Options;
use crate::source::{Diagnostic, Problem, Source, Span};

/// The classes that mdBook gives a page in its dark themes.
const DARK_THEMES: &str = ":is(.ayu,.coal,.navy)";

/// What holds for all chapters.
struct Book {
    root: PathBuf,
    options: Options,
    /// What `book.toml` calls this preprocessor.
    own_name: String,
    /// Whether mdBook fills in includes at all.
    has_includes: bool,
}

/// Takes the JSON that mdBook sends a preprocessor, and gives the book back with a picture after
/// each block in one of the languages. No file is written.
pub fn preprocess_mdbook(json: &str, options: &Options) -> Result<Filtered, Error> {
    let mut input = parse_json(json, "mdBook")?;
    let Some([context, chapters]) = input.as_array_mut().map(Vec::as_mut_slice) else {
        return Err(not_from("mdBook", "it is not a context and a book"));
    };
    let root = Path::new(context["root"].as_str().unwrap_or("."));
    let root = root.canonicalize().map_err(|error| Error::reading(root, error))?;
    let sources = root.join(context["config"]["book"]["src"].as_str().unwrap_or("src"));
    let sources = std::env::current_dir()
        .ok()
        .and_then(|here| sources.strip_prefix(here).ok().map(PathBuf::from))
        .unwrap_or(sources);
    let book = Book::new(root, &context["config"], options);

    let mut pending = vec![&mut *chapters];
    let mut warnings = Vec::new();
    let mut number = 0;
    while let Some(value) = pending.pop() {
        if let Some(Value::String(content)) = value.get("content") {
            let name = ["source_path", "path", "name"]
                .into_iter()
                .find_map(|key| value[key].as_str())
                .unwrap_or_default();
            let page = Page::new(&sources.join(name), content.clone());
            number += 1;
            value["content"] = book.chapter(&page, number, &mut warnings)?.into();
        }
        // Chapters are under `sections` or `items`, by mdBook's version, and then under `sub_items`.
        match value {
            Value::Array(items) => pending.extend(items.iter_mut().rev()),
            Value::Object(fields) => pending.extend(fields.values_mut()),
            _ => {}
        }
    }
    Ok(Filtered { json: chapters.to_string(), warnings })
}

impl Book {
    fn new(root: PathBuf, config: &Value, given: &Options) -> Self {
        let mut options = for_documents(given);
        if options.picture.theme == Theme::Light && !given.was_given("theme") {
            options.picture.theme = Theme::Auto;
        }
        let preprocessors = &config["preprocessor"];
        let is_ours = |table: &Value| {
            table["command"].as_str().is_some_and(|command| command.contains("penrose"))
        };
        let own = preprocessors.as_object().into_iter().flatten().find(|(_, table)| is_ours(table));
        Self {
            root,
            options,
            own_name: own.map_or("penrose", |(name, _)| name).to_owned(),
            has_includes: config["build"]["use-default-preprocessors"] != false
                || !preprocessors["links"].is_null(),
        }
    }

    fn chapter(
        &self,
        page: &Page,
        number: usize,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<String, Error> {
        let expansion = Expansion::of(&page.path, &self.options);
        self.refuse_to_come_before_includes(page, &expansion)?;
        // mdBook's page for printing holds every chapter, so ids have to differ throughout the book.
        let draw = |(index, block)| replacement(page, block, &format!("-{number}-{index}"), self);
        let drawn: Vec<_> = page.blocks.par_iter().enumerate().map(draw).collect();
        let mut edits = Vec::new();
        for (block, result) in page.blocks.iter().zip(drawn) {
            let trace_back = |message: &mut Diagnostic| expansion.trace_back(message, page, block);
            let (edit, mut own_warnings) = result.map_err(|mut error| {
                if let Error::Invalid(message) | Error::Limit(message) = &mut error {
                    trace_back(message);
                }
                error
            })?;
            own_warnings.iter_mut().for_each(trace_back);
            edits.extend(edit);
            warnings.extend(own_warnings);
        }
        Ok(page.edited(edits))
    }

    fn refuse_to_come_before_includes(
        &self,
        page: &Page,
        expansion: &Expansion,
    ) -> Result<(), Error> {
        let is_drawn = |block: &Block| {
            words_of(block).is_ok_and(|mut info| {
                asks_for_a_picture(&info) && !matches!(info.take_switch("no-figure"), Ok(true))
            })
        };
        let Some(include) = expansion.pending(page, is_drawn).filter(|_| self.has_includes) else {
            return Ok(());
        };
        let problem = Problem::invalid("this brings in a figure, but mdBook runs penrose before it fills in includes")
            .help(format!(r#"in book.toml, set `after = ["links"]` under [preprocessor.{}], and no `before = ["links"]`"#, self.own_name))
            .at(Span::new(0, include.directive.len()));
        let source = Source::new(&page.path.display().to_string(), &include.directive);
        Err(Error::in_source(&problem, &source.embedded("", include.line - 1, 0)))
    }
}

/// From `#name` or `id=name`.
fn id_of(info: &Info) -> Option<String> {
    info.words.iter().find_map(|(name, value)| match name.as_str() {
        "id" => Some(value.clone()),
        _ => name
            .strip_prefix('#')
            .filter(|id| id.starts_with(char::is_alphabetic))
            .map(str::to_owned),
    })
}

/// The picture as HTML on one line, and its warnings.
fn picture(
    embedded: &Embedded,
    id: Option<String>,
    id_suffix: &str,
) -> Result<(String, Vec<Diagnostic>), Error> {
    let Embedded { figure, wants_player, extent, .. } = embedded;
    let drawn = figure.draw(if *wants_player { Format::Html } else { Format::Svg })?;
    let label = &drawn.alt();
    let picture = if *wants_player {
        framed_player(&drawn.picture.to_bytes()?, label, *extent)
    } else {
        let width = if extent.height.is_some() { ";width:auto" } else { "" };
        let style = &format!("max-width:100%;height:auto{width}{}", style_of(*extent));
        let svg = drawn.picture.to_inline_svg(DARK_THEMES, &Inline { id_suffix, label, style })?;
        svg.trim_end().replace(">\n<", "><")
    };
    let content = match embedded.caption.as_deref().map(caption::to_html) {
        Some(caption) => format!(
            r#"<figure style="margin:1em 0;text-align:center">{picture}<figcaption>{caption}</figcaption></figure>"#
        ),
        None => picture,
    };
    let id = id.map(|id| format!(r#" id="{}""#, escaped(&id))).unwrap_or_default();
    Ok((
        on_one_line(&format!(r#"<div class="penrose-figure"{id}>{content}</div>"#)),
        drawn.warnings,
    ))
}

fn replacement(
    page: &Page,
    block: &Block,
    id_suffix: &str,
    book: &Book,
) -> Result<(Option<Edit>, Vec<Diagnostic>), Error> {
    let blame = |problem| page.error(problem, block);
    let info = words_of(block).map_err(blame)?;
    if let Some(near_miss) = info.near_miss().filter(|_| !info.is_ours()) {
        return Err(blame(near_miss.unplaced().restate(Problem::invalid)));
    }
    let kind = info.kind.clone();
    let id = id_of(&info);
    let Some(embedded) =
        Embedded::of(page, block, info, &book.root, &book.options).map_err(blame)?
    else {
        return Ok(Default::default());
    };
    let closing = block
        .closing_line
        .clone()
        .ok_or_else(|| blame(Problem::invalid("this block has no closing fence")))?;
    let (html, warnings) = picture(&embedded, id, id_suffix)?;
    let mut lines = Vec::new();
    if embedded.shows_code {
        let code = embedded.figure.source.text().trim_end_matches('\n');
        let longest_run = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest_run.max(2) + 1);
        lines.extend(
            [format!("{fence}{kind}")]
                .into_iter()
                .chain(code.lines().map(str::to_owned))
                .chain([fence, String::new()]),
        );
    }
    lines.extend([html, String::new()]);
    // In the same list item or quote.
    let prefix = page.text[closing.clone()].trim_end().trim_end_matches(['`', '~']);
    Ok((Some((block.start..closing.end, lines.join(&format!("\n{prefix}")))), warnings))
}
