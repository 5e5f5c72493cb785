//! pandoc's JSON filter.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use super::embedded::{Embedded, Filtered, framed_player, not_from, parse_json};
use super::figure::confined;
use super::info::{Info, is_ours};
use super::page::Page;
use crate::files::{Claim, write_claimed};
use crate::{Diagnostic, Error, Format, Options};

/// An identifier, classes, and names with their values.
type Attributes = (String, Vec<String>, Vec<(String, String)>);

struct Filter<'a> {
    /// The format that pandoc is writing.
    target: &'a str,
    root: &'a Path,
    pdf_folder: PathBuf,
    options: &'a Options,
    /// The last heading and the blocks since, which say where a block is when pandoc does not.
    heading: Option<String>,
    blocks: usize,
    warnings: Vec<Diagnostic>,
}

/// Takes pandoc's JSON, and gives it back with a picture after each block in one of the languages,
/// in a format that suits `target`, such as `latex` or `html`. The pictures are data URIs, but TeX
/// needs files: they go to the folder that the metadata's `penrose-folder` names, or else to the
/// user's cache. A block's `file` is relative to the working folder, and has to lie inside it.
pub fn filter_pandoc(json: &str, target: &str, options: &Options) -> Result<Filtered, Error> {
    let mut document = parse_json(json, "pandoc")?;
    let root =
        &Path::new(".").canonicalize().map_err(|error| Error::reading(Path::new("."), error))?;
    let mut filter = Filter {
        target,
        root,
        pdf_folder: pdf_folder(&document, root)?,
        options: &options.without_progress(),
        heading: None,
        blocks: 0,
        warnings: Vec::new(),
    };
    filter
        .visit(document.get_mut("blocks").ok_or_else(|| not_from("pandoc", "it has no blocks"))?)?;
    Ok(Filtered { json: document.to_string(), warnings: filter.warnings })
}

fn pdf_folder(document: &Value, root: &Path) -> Result<PathBuf, Error> {
    // A string when it comes from `-M`, and a list of words when from the document.
    let named = &document["meta"]["penrose-folder"]["c"];
    if let Some(name) = named.as_str().or_else(|| named[0]["c"].as_str()) {
        let outside = || {
            Error::usage("penrose-folder is outside the working folder", "name a folder inside it")
        };
        return confined(Path::new(name), root).map(|_| name.into()).ok_or_else(outside);
    }
    let from = |variable, below| Some(PathBuf::from(std::env::var_os(variable)?).join(below));
    let cache = || {
        [("XDG_CACHE_HOME", "penrose"), ("HOME", ".cache/penrose"), ("LOCALAPPDATA", "penrose")]
            .into_iter()
            .find_map(|(variable, below)| from(variable, below))
    };
    Ok(cache().unwrap_or_else(|| std::env::temp_dir().join("penrose")))
}

impl Filter<'_> {
    /// Saves a PDF under a name made from its content, and gives its path as TeX writes one.
    fn store(&self, pdf: &[u8]) -> Result<String, Error> {
        let mut hasher = DefaultHasher::new();
        hasher.write(pdf);
        let path = self.pdf_folder.join(format!("{:016x}.pdf", hasher.finish()));
        std::fs::create_dir_all(&self.pdf_folder)
            .map_err(|error| Error::writing(&self.pdf_folder, error))?;
        write_claimed(&path, Claim::Picture, |out| out.write_all(pdf))?;
        Ok(path.display().to_string().replace('\\', "/"))
    }

    fn visit(&mut self, value: &mut Value) -> Result<(), Error> {
        if value["t"] == "CodeBlock" {
            let (attributes, code) = serde_json::from_value(value["c"].clone())
                .map_err(|error| not_from("pandoc", &error.to_string()))?;
            if let Some(figure) = self.replacement(attributes, code)? {
                *value = figure;
            }
            return Ok(());
        }
        if value["t"] == "Header" {
            // A header is `[level, [id, classes, attributes], text]`.
            self.heading = value["c"][1][0].as_str().map(str::to_owned);
            self.blocks = 0;
        }
        match value {
            Value::Array(items) => items.iter_mut().try_for_each(|item| self.visit(item)),
            Value::Object(fields) => fields.values_mut().try_for_each(|field| self.visit(field)),
            _ => Ok(()),
        }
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
        let (name, line) = position.unwrap_or_else(|| {
            let section =
                self.heading.as_ref().map_or_else(String::new, |id| format!(" under #{id}"));
            (format!("figure block {}{section}", self.blocks), 1)
        });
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
        (id, mut classes, attributes): Attributes,
        code: String,
    ) -> Result<Option<Value>, Error> {
        let Some(kind) =
            classes.iter().position(|class| is_ours(class)).map(|index| classes.remove(index))
        else {
            return Ok(None);
        };
        self.blocks += 1;
        let page = self.page_of(&attributes, &kind, &code);
        let info = Info::of_attributes(&kind, &classes, attributes);
        let block = &page.blocks[0];
        let Some(Embedded { figure, wants_player, shows_code }) =
            Embedded::of(&page, block, info, self.root, self.options)
                .map_err(|problem| page.error(problem, block))?
        else {
            return Ok(None);
        };
        let format = match self.target.split(['+', '-']).next().unwrap_or_default() {
            "latex" | "beamer" | "context" | "pdf" => Format::Pdf,
            "html" | "html4" | "html5" | "chunkedhtml" | "revealjs" | "slidy" if wants_player => {
                Format::Html
            }
            "docx" | "odt" | "opendocument" | "pptx" | "rtf" => Format::Png,
            _ => Format::Svg,
        };
        let (picture, warnings) = figure.draw_as_it_can(format)?;
        self.warnings.extend(warnings);
        let bytes = picture.to_bytes()?;
        let name = figure.alt.as_deref().unwrap_or(figure.source.title());
        let address = match format {
            Format::Pdf => self.store(&bytes)?,
            _ => {
                format!("data:{};base64,{}", format.exporter().media_type, STANDARD.encode(&bytes))
            }
        };
        let shown = match format {
            Format::Html => json!({"t": "RawBlock", "c": ["html", framed_player(&bytes, name)]}),
            _ => {
                json!({"t": "Para", "c": [{"t": "Image", "c": [["", [], []], [{"t": "Str", "c": name}], [address, ""]]}]})
            }
        };
        classes.insert(0, kind);
        let code = json!({"t": "CodeBlock", "c": [["", classes, []], figure.source.text().trim_end_matches('\n')]});
        let blocks: Vec<_> = shows_code.then_some(code).into_iter().chain([shown]).collect();
        Ok(Some(json!({"t": "Div", "c": [[id, ["penrose-figure"], []], blocks]})))
    }
}
