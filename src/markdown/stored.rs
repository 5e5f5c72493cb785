//! A figure that is kept as a file beside its page, and linked from it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::fences::Block;
use super::figure::{Figure, confined};
use super::info::Info;
use super::links::{self, Adjacent, Edit};
use super::page::Page;
use crate::export::{looks_like_ours, svg};
use crate::regress::refuse_lfs_pointer;
use crate::source::Problem;
use crate::source::words::quoted;
use crate::{Error, Format, Options, Raster, Tolerance};

pub struct Stored<'a> {
    pub figure: Figure<'a>,
    pub format: Format,
    /// As the block names it, as the user would, and with links resolved.
    file: String,
    pub path: PathBuf,
    pub real_path: PathBuf,
    closing_line: Range<usize>,
    link: Option<Adjacent>,
}

/// Whether a file starts as the pictures do that this program draws.
pub fn is_our_picture(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start)).is_ok()
        && looks_like_ours(&start)
}

fn stem_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl<'a> Stored<'a> {
    pub fn new(
        page: &'a Page,
        block: &'a Block,
        words: (Info, usize),
        file: &str,
        root: &Path,
        options: &Options,
    ) -> Result<Self, Problem> {
        let format = Format::of_path(file).map_err(|_| {
            Problem::invalid(format!("the figure {} has no picture format", quoted(file)))
                .help(format!("end its name in {}", Format::list()))
        })?;
        let closing_line = block
            .closing_line
            .clone()
            .ok_or_else(|| Problem::invalid("this block has no closing fence"))?;
        let path = page.beside(file);
        let real_path =
            confined(&path, root).filter(|_| Path::new(file).is_relative()).ok_or_else(|| {
                Problem::invalid(format!(
                    "the figure {} is outside the folder being documented",
                    quoted(file)
                ))
                .help("use a path inside it, or give `penrose doc` a folder that holds both")
            })?;
        let (figure, link) = (
            Figure::new(page, block, words, &stem_of(&path), root, options)?,
            page.link_after(&closing_line),
        );
        Ok(Self { figure, format, file: file.to_owned(), path, real_path, closing_line, link })
    }

    /// A PNG may have been recompressed, and version control may have changed line ends.
    pub fn is_saved_as(&self, bytes: &[u8]) -> Result<bool, Error> {
        let Ok(saved) = std::fs::read(&self.real_path) else { return Ok(false) };
        refuse_lfs_pointer(&saved, &self.path)?;
        let pixels = |bytes| Raster::decode(bytes, &self.real_path, &self.figure.options).ok();
        Ok(match self.format {
            _ if saved == bytes => true,
            Format::Png | Format::Gif => pixels(&saved)
                .zip(pixels(bytes))
                .is_some_and(|(old, new)| old.compare(&new, &Tolerance::default()).matches),
            Format::Pdf => false,
            Format::Svg | Format::Html => {
                svg::are_alike(&String::from_utf8_lossy(&saved), &String::from_utf8_lossy(bytes))
            }
        })
    }

    /// A raster that an optimiser has rewritten no longer shows who drew it, but its link does.
    pub fn refuse_to_overwrite(&self) -> Result<(), Error> {
        let is_raster = matches!(self.format, Format::Png | Format::Gif);
        let is_linked = self.link.as_ref().is_some_and(|link| link.file == self.name());
        let is_empty = self.real_path.metadata().map_or(true, |about| about.len() == 0);
        if is_empty
            || self.figure.options.overwrites_figures
            || is_our_picture(&self.real_path)
            || (is_raster && is_linked)
        {
            return Ok(());
        }
        let problem = Problem::invalid(format!(
            "{} is there already, and penrose did not draw it",
            self.path.display()
        ));
        Err(self.figure.page.error(
            problem.help("name another file, or replace it with --force"),
            self.figure.block,
        ))
    }

    fn name(&self) -> &str {
        self.file.trim_start_matches("./")
    }

    /// The edits that bring the link in step, and the picture that it then no longer leads to.
    pub fn relink(&self, is_claimed: impl Fn(&Path) -> bool) -> (Vec<Edit>, Option<PathBuf>) {
        let (page, is_image) =
            (self.figure.page, !matches!(self.format, Format::Html | Format::Pdf));
        let is_mentioned = page.mentions.contains(&(self.name().to_owned(), is_image));
        let retitled = |link: &Adjacent| link.retitled(self.figure.alt.as_ref()?);
        let Some(link) = &self.link else { return (self.new_link(is_mentioned, is_image), None) };
        if link.file == self.name() && link.is_image == is_image {
            return (retitled(link).into_iter().collect(), None);
        }
        let old = page.beside(&link.file);
        let has_our_text =
            link.text == stem_of(&old) || Some(&link.text) == self.figure.alt.as_ref();
        let was_ours = is_our_picture(&old)
            || (has_our_text && !link.file.contains(':') && Format::of_path(&old).is_ok());
        if is_mentioned || !was_ours || is_claimed(&old) {
            return (self.new_link(is_mentioned, is_image), None);
        }
        let renamed =
            (link.text == stem_of(&old)).then(|| link.retitled(&stem_of(&self.path))).flatten();
        let text = if self.figure.alt.is_some() { retitled(link) } else { renamed };
        (
            link.redirected(&self.file, is_image).into_iter().chain(text).collect(),
            old.exists().then_some(old),
        )
    }

    fn new_link(&self, is_mentioned: bool, is_image: bool) -> Vec<Edit> {
        let text = self.figure.alt.clone().unwrap_or_else(|| stem_of(&self.path));
        let link = || {
            links::insertion(
                &self.figure.page.text,
                self.closing_line.clone(),
                &text,
                &self.file,
                is_image,
            )
        };
        (!is_mentioned).then(link).into_iter().collect()
    }
}
