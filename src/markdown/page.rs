//! A Markdown page, and editing it without touching any other byte.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::fences::{self, Block};
use super::links::{self, Adjacent, Edit};
use crate::api::{Error, extension_of};
use crate::files::{Claim, read_file, write_claimed};
use crate::settings::Options;
use crate::source::{Diagnostic, Encoding, Problem, Source, Span};

pub struct Page {
    pub path: PathBuf,
    /// What the files that it names are relative to.
    folder: PathBuf,
    pub blocks: Vec<Block>,
    /// Each file that the page names, with whether it shows it.
    pub mentions: BTreeSet<(String, bool)>,
    encoding: Encoding,
    /// Any byte-order mark.
    mark: String,
    /// The rest, exactly as saved. Offsets are into this.
    pub text: String,
    /// The same, with each lone CR as LF. Both are one byte long, so offsets hold in either text.
    parsed: String,
}

impl Page {
    pub fn read(path: &Path, options: &Options) -> Result<Self, Error> {
        let bytes = read_file(path, options)?;
        let encoding = Encoding::detect(&bytes);
        let text = encoding.decode(&path.display().to_string(), &bytes).map_err(Error::Invalid)?;
        Ok(Self { encoding, ..Self::new(path, text) })
    }

    pub fn new(path: &Path, mut saved: String) -> Self {
        let mark_length = saved.len() - saved.trim_start_matches('\u{feff}').len();
        let text = saved.split_off(mark_length);
        let parsed = text
            .split("\r\n")
            .map(|line| line.replace('\r', "\n"))
            .collect::<Vec<_>>()
            .join("\r\n");
        let fences = fences::scan(&parsed, extension_of(path).eq_ignore_ascii_case("mdx"));
        let blocks = fences.blocks;
        let mentions = links::mentions(&fences.prose);
        Self {
            path: path.to_owned(),
            folder: path.with_file_name(""),
            blocks,
            mentions,
            encoding: Encoding::Utf8,
            mark: saved,
            text,
            parsed,
        }
    }

    pub fn in_working_folder(self) -> Self {
        Self { folder: PathBuf::new(), ..self }
    }

    /// A file that the page names.
    pub fn beside(&self, file: &str) -> PathBuf {
        self.folder.join(file)
    }

    pub fn link_after(&self, fence: &Range<usize>) -> Option<Adjacent> {
        Adjacent::after(&self.parsed, fence.end)
    }

    pub fn error(&self, problem: Problem, block: &Block) -> Error {
        let (source, span) = self.info_line(block);
        Error::in_source(&problem.at(span), &source)
    }

    pub fn warning(&self, problem: Problem, block: &Block) -> Diagnostic {
        let (source, span) = self.info_line(block);
        problem.at(span).locate(&source)
    }

    /// As a source that knows its place in the page.
    fn info_line(&self, block: &Block) -> (Source, Span) {
        let source =
            Source::new(&self.path.display().to_string(), &self.parsed[block.info_line.clone()]);
        let span = Span::new(0, source.text().len());
        (source.embedded("", block.first_line - 1, 0), span)
    }

    /// Makes the edits in the file, unless someone has saved it since it was read.
    pub fn save_with(&self, edits: Vec<Edit>) -> Result<(), Error> {
        let as_read = self.encoded(&self.text);
        let edited = self.encoded(&self.edited(edits));
        write_claimed(&self.path, Claim::Examined(&as_read), |out| out.write_all(&edited))
    }

    /// The edits must not overlap.
    pub fn edited(&self, mut edits: Vec<Edit>) -> String {
        edits.sort_by_key(|(range, _)| range.start);
        let mut text = String::new();
        let mut copied = 0;
        for (range, replacement) in edits {
            text.extend([&self.text[copied..range.start], &replacement]);
            copied = range.end;
        }
        text + &self.text[copied..]
    }

    fn encoded(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(&format!("{}{text}", self.mark))
    }
}
