//! mdBook's preprocessor.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::Value;

use super::embedded::{Embedded, Filtered, framed_player, not_from, on_one_line, parse_json};
use super::fences::Block;
use super::figure::words_of;
use super::links::Edit;
use super::page::Page;
use crate::export::markup::escaped;
use crate::source::Problem;
use crate::{Diagnostic, Error, Format, Options, Theme};

/// The classes that mdBook gives a page in its dark themes.
const DARK_THEMES: &str = ":is(.ayu,.coal,.navy)";

/// Takes the JSON that mdBook sends a preprocessor, and gives the book back with a picture after
/// each block in one of the languages. No file is written.
pub fn preprocess_mdbook(json: &str, options: &Options) -> Result<Filtered, Error> {
    let mut input = parse_json(json, "mdBook")?;
    let Some([context, book]) = input.as_array_mut().map(Vec::as_mut_slice) else {
        return Err(not_from("mdBook", "it is not a context and a book"));
    };
    let root = Path::new(context["root"].as_str().unwrap_or("."));
    let root = root.canonicalize().map_err(|error| Error::reading(root, error))?;
    let sources = root.join(context["config"]["book"]["src"].as_str().unwrap_or("src"));
    let sources = std::env::current_dir()
        .ok()
        .and_then(|here| sources.strip_prefix(here).ok().map(PathBuf::from))
        .unwrap_or(sources);
    let mut options = options.without_progress();
    options.picture.theme = Theme::Auto;

    let mut pending = vec![&mut *book];
    let mut warnings = Vec::new();
    while let Some(value) = pending.pop() {
        if let Some(Value::String(content)) = value.get("content") {
            let name = ["source_path", "path", "name"]
                .into_iter()
                .find_map(|key| value[key].as_str())
                .unwrap_or_default();
            value["content"] = chapter(
                &Page::new(&sources.join(name), content.clone()),
                &root,
                &options,
                &mut warnings,
            )?
            .into();
        }
        // Chapters are under `sections` or `items`, by mdBook's version, and then under `sub_items`.
        match value {
            Value::Array(items) => pending.extend(items.iter_mut().rev()),
            Value::Object(fields) => pending.extend(fields.values_mut()),
            _ => {}
        }
    }
    Ok(Filtered { json: book.to_string(), warnings })
}

fn chapter(
    page: &Page,
    root: &Path,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Error> {
    let drawn: Vec<_> =
        page.blocks.par_iter().map(|block| replacement(page, block, root, options)).collect();
    let mut edits = Vec::new();
    for result in drawn {
        let (edit, own_warnings) = result?;
        edits.extend(edit);
        warnings.extend(own_warnings);
    }
    Ok(page.edited(edits))
}

fn replacement(
    page: &Page,
    block: &Block,
    root: &Path,
    options: &Options,
) -> Result<(Option<Edit>, Vec<Diagnostic>), Error> {
    let blame = |problem| page.error(problem, block);
    let info = words_of(block).map_err(blame)?;
    if let Some(near_miss) = info.near_miss().filter(|_| !info.is_ours()) {
        return Err(blame(near_miss.unplaced().restate(Problem::invalid)));
    }
    let kind = info.kind.clone();
    let Some(Embedded { figure, wants_player, shows_code }) =
        Embedded::of(page, block, info, root, options).map_err(blame)?
    else {
        return Ok(Default::default());
    };
    let closing = block
        .closing_line
        .clone()
        .ok_or_else(|| blame(Problem::invalid("this block has no closing fence")))?;
    let (picture, warnings) = figure.draw(if wants_player { Format::Html } else { Format::Svg })?;
    let bytes = picture.dark_inside(DARK_THEMES).to_bytes()?;
    let name = figure.alt.as_deref().unwrap_or(figure.source.title());
    let html = match wants_player {
        true => framed_player(&bytes, name),
        false => {
            let svg = String::from_utf8_lossy(&bytes).replace(">\n<", "><").replacen(
                "<svg ",
                &format!(
                    r#"<svg aria-label="{}" style="max-width:100%;height:auto" "#,
                    escaped(name)
                ),
                1,
            );
            on_one_line(&svg)
        }
    };
    let mut lines = Vec::new();
    if shows_code {
        let code = figure.source.text().trim_end_matches('\n');
        let longest_run = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest_run.max(2) + 1);
        lines.extend(
            [format!("{fence}{kind}")]
                .into_iter()
                .chain(code.lines().map(str::to_owned))
                .chain([fence, String::new()]),
        );
    }
    lines.extend([format!(r#"<div class="penrose-figure">{html}</div>"#), String::new()]);
    // In the same list item or quote.
    let prefix = page.text[closing.clone()].trim_end().trim_end_matches(['`', '~']);
    let start =
        block.info_line.start + page.text[block.info_line.clone()].find(['`', '~']).unwrap_or(0);
    Ok((Some((start..closing.end, lines.join(&format!("\n{prefix}")))), warnings))
}
