//! pandoc's JSON filter.
//!
//! Each block of ours becomes a `Div` with its code and its picture. The `target` decides the
//! picture's format and size, `store` keeps it, and `shown` makes its node. For `slides`, the pictures
//! are then moved and shrunk to fit.

mod metadata;
mod misread;
mod shown;
mod slides;
mod store;
mod target;
mod tree;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::embedded::{Embedded, Filtered, for_documents, framed_player, not_from, parse_json};
use super::figure::confined;
use super::info::{Info, is_our_class, is_our_word, is_ours};
use super::page::Page;
use crate::api::{Error, Format};
use crate::settings::Options;
use crate::source::words::quoted;
use crate::source::{Diagnostic, Problem, Source};
use shown::Shown;
use target::Target;
use tree::{Attributes, node};

/// The words of a block that are no settings, and that the metadata may give for all blocks.
const SHARED_WORDS: [&str; 6] = ["format", "height", "no-code", "no-figure", "player", "width"];

struct Filter<'a> {
    target: Target,
    has_figure_nodes: bool,
    root: &'a Path,
    /// Where the document wants its pictures.
    folder: Option<PathBuf>,
    options: Options,
    shared_words: Vec<(String, String)>,
    /// The last heading or field of the metadata, as in ` under #sums`, and the blocks since. They say
    /// where a block is when pandoc does not.
    section: String,
    blocks: usize,
    sizes: slides::Sizes,
    warnings: Vec<Diagnostic>,
}

/// Takes pandoc's JSON, and gives it back with a picture after each block in one of the languages,
/// in a format that suits `target`, such as `latex` or `html`. The pictures are files in the folder
/// that the metadata's `penrose-folder` names. Without one they are part of the document, or in the
/// user's cache if it needs files. A block's `file` is relative to the working folder, and has to lie
/// inside it.
pub fn filter_pandoc(json: &str, target: &str, options: &Options) -> Result<Filtered, Error> {
    let mut document = parse_json(json, "pandoc")?;
    let root =
        &Path::new(".").canonicalize().map_err(|error| Error::reading(Path::new("."), error))?;
    let has_figure_nodes = tree::has_figure_nodes(&document);
    let mut filter = Filter {
        target: Target::named(target, has_figure_nodes),
        has_figure_nodes,
        root,
        folder: None,
        options: for_documents(options),
        shared_words: Vec::new(),
        section: String::new(),
        blocks: 0,
        sizes: slides::Sizes::new(),
        warnings: Vec::new(),
    };
    let metadata = Source::new("the document's metadata", "");
    let warnings = filter
        .follow(&document["meta"])
        .map_err(|problem| Error::in_source(&problem, &metadata))?;
    filter.warnings = Problem::locate_all(&warnings, &metadata);

    // A template may show any field, as the usual ones show the `abstract`.
    let fields = document.get_mut("meta").and_then(Value::as_object_mut).into_iter().flatten();
    for (name, field) in fields {
        filter.enter(format!(" in the metadata's {}", quoted(name)));
        filter.visit(field, 0)?;
    }
    filter.enter(String::new());
    let blocks = document.get_mut("blocks").and_then(Value::as_array_mut);
    let blocks = blocks.ok_or_else(|| not_from("pandoc", "it has no blocks"))?;
    blocks.iter_mut().try_for_each(|block| filter.visit(block, 0))?;
    match filter.target {
        Target::Beamer => slides::for_beamer(blocks, &filter.sizes, has_figure_nodes),
        Target::PowerPoint => slides::for_powerpoint(blocks),
        _ => {}
    }
    Ok(Filtered { json: document.to_string(), warnings: filter.warnings })
}

impl Filter<'_> {
    /// Takes on what the metadata says of every block, and gives the warnings about that.
    fn follow(&mut self, metadata: &Value) -> Result<Vec<Problem>, Problem> {
        let mut info = metadata::words_in(metadata)?;
        self.folder = info.take_last("folder").map(PathBuf::from);
        if self.folder.as_ref().is_some_and(|folder| confined(folder, self.root).is_none()) {
            return Err(Problem::invalid("penrose-folder is outside the working folder")
                .help("name a folder inside it"));
        }
        let shared = SHARED_WORDS.map(|name| Some((name.to_owned(), info.take_last(name)?)));
        self.shared_words = shared.into_iter().flatten().collect();
        let warnings = info.apply(&mut self.options)?;
        self.options = std::mem::take(&mut self.options).into_defaults();
        Ok(warnings)
    }

    fn enter(&mut self, section: String) {
        self.section = section;
        self.blocks = 0;
    }

    /// `depth` counts the lists and quotes around `value`.
    fn visit(&mut self, value: &mut Value, depth: usize) -> Result<(), Error> {
        self.warnings.extend(misread::warning_of(value).as_ref().map(Problem::unplaced));
        if value["t"] == "CodeBlock" {
            let (attributes, code) = serde_json::from_value(value["c"].clone())
                .map_err(|error| not_from("pandoc", &error.to_string()))?;
            if let Some(figure) = self.replacement(attributes, code, depth)? {
                *value = figure;
            }
            return Ok(());
        }
        if value["t"] == "Header" {
            // A header is `[level, [id, classes, attributes], text]`.
            let id = value["c"][1][0].as_str();
            self.enter(id.map(|id| format!(" under #{id}")).unwrap_or_default());
        }
        let depth = depth + usize::from(tree::indents(value));
        tree::children(value).into_iter().try_for_each(|child| self.visit(child, depth))
    }

    /// The block alone as a page, at its place in the document if pandoc says where that is.
    fn page_of(&self, attributes: &[(String, String)], kind: &str, code: &str) -> Page {
        let position =
            attributes.iter().find(|(name, _)| name == "data-pos").and_then(|(_, position)| {
                let (file, lines) = position.rsplit_once('@').unwrap_or(("the document", position));
                Some((
                    file.to_owned(),
                    lines.split(':').next()?.parse::<usize>().ok()?.min(10_000_000),
                ))
            });
        let (name, line) = position
            .unwrap_or_else(|| (format!("figure block {}{}", self.blocks, self.section), 1));
        // Longer than any run in the code, which would otherwise close it.
        let fence = "~".repeat(code.matches('~').count() + 3);
        let page = Page::new(
            Path::new(&name),
            format!("{}{fence}{kind}\n{code}\n{fence}\n", "\n".repeat(line.saturating_sub(1))),
        );
        page.in_working_folder()
    }

    fn replacement(
        &mut self,
        (id, mut classes, pairs): Attributes,
        code: String,
        depth: usize,
    ) -> Result<Option<Value>, Error> {
        let Some(kind) =
            classes.iter().position(|class| is_ours(class)).map(|index| classes.remove(index))
        else {
            return Ok(None);
        };
        self.blocks += 1;
        let page = self.page_of(&pairs, &kind, &code);
        let block = &page.blocks[0];
        let blame = |problem| page.error(problem, block);

        let mut info = Info::of_attributes(&kind, &classes, pairs.clone());
        info.keeps_other_words = true;
        info.add_defaults(&self.shared_words);
        let format = info.take_last("format");
        let Some(embedded) =
            Embedded::of(&page, block, info, self.root, &self.options).map_err(blame)?
        else {
            return Ok(None);
        };
        let format = match format {
            _ if embedded.wants_player && self.target == Target::Html => Format::Html,
            Some(name) => image_format(&name).map_err(blame)?,
            None => self.target.format(),
        };

        // What is not ours stays on the code, unless it is about a figure or there is no code.
        classes.retain(|class| !is_our_class(class));
        let theirs = pairs.into_iter().filter(|(name, _)| !is_our_word(name) && name != "format");
        let (for_picture, for_code): (Vec<_>, Vec<_>) =
            theirs.partition(|(name, _)| !embedded.shows_code || name.starts_with("fig-"));
        let mut blocks = Vec::new();
        if embedded.shows_code {
            let classes = [vec![kind], std::mem::take(&mut classes)].concat();
            let code = embedded.figure.source.text().trim_end_matches('\n');
            blocks.push(node("CodeBlock", json!([["", classes, for_code], code])));
        }
        let (wrapper_id, figure_id) =
            if embedded.caption.is_some() { (String::new(), id) } else { (id, String::new()) };
        blocks.push(self.picture(&embedded, format, (figure_id, classes, for_picture), depth)?);
        Ok(Some(node("Div", json!([[wrapper_id, [tree::WRAPPER], []], blocks]))))
    }

    fn picture(
        &mut self,
        Embedded { figure, caption, extent, .. }: &Embedded,
        format: Format,
        attributes: Attributes,
        depth: usize,
    ) -> Result<Value, Error> {
        let mut drawn = figure.draw_as_it_can(format)?;
        let alt = drawn.alt();
        self.warnings.append(&mut drawn.warnings);
        let (across, down) = drawn.picture.size();
        let pixels = (across.into(), down.into());
        let extent = self.target.extent(*extent, pixels, depth);
        if format == Format::Png {
            let factor = self.target.magnification(extent, pixels);
            let magnified = drawn.picture.magnify(factor, &figure.options);
            magnified.map_err(|problem| figure.page.error(problem, figure.block))?;
        }
        let bytes = drawn.picture.to_bytes()?;

        let caption = caption.as_deref().map(tree::inlines);
        let has_figure_nodes = self.has_figure_nodes;
        let shown = Shown { attributes, extent, alt, caption, has_figure_nodes };
        if format == Format::Html {
            let player = framed_player(&bytes, &shown.alt, extent);
            return Ok(shown.raw("html", player));
        }
        let cache = || self.target.needs_files().then(store::cache_folder);
        let address = match self.folder.clone().or_else(cache) {
            Some(folder) => store::save(&bytes, format, &folder)?,
            None if self.target == Target::Typst => return Ok(shown.in_typst(&bytes)),
            None => return Ok(shown.image(&store::data_uri(&bytes, format))),
        };
        self.sizes.insert(address.clone(), pixels);
        Ok(match self.target {
            Target::PowerPoint => shown.image_on_slide(&address),
            _ => shown.image(&address),
        })
    }
}

fn image_format(name: &str) -> Result<Format, Problem> {
    name.parse().ok().filter(|format| *format != Format::Html).ok_or_else(|| {
        Problem::invalid(format!("{} is not a format for a picture in a document", quoted(name)))
            .help("give svg, png, gif or pdf, or write `player`")
    })
}
