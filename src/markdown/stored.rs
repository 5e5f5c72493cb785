//! A figure that is kept as a file beside its page, and linked from it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::fences::Block;
use super::figure::{Figure, confined};
use super::info::Info;
use super::links::{self, Adjacent, Edit};
use super::page::Page;
use crate::api::alt_text::is_alt_text;
use crate::api::{Encoding, Error, Format};
use crate::export::svg;
use crate::files::{Claim, is_our_picture, write_claimed};
use crate::regress::{Raster, is_earlier_drawing, refuse_lfs_pointer};
use crate::settings::{Options, Tolerance};
use crate::source::Problem;
use crate::source::words::quoted;

pub struct Stored<'a> {
    pub figure: Figure<'a>,
    pub format: Format,
    /// As the block names it, relative to the page.
    file: String,
    /// As messages show it.
    pub path: PathBuf,
    /// With symbolic links resolved, so that two names for one file are equal.
    pub real_path: PathBuf,
    closing_line: Range<usize>,
    link: Option<Adjacent>,
}

/// A drawing that may be saved.
pub struct Replacement {
    bytes: Vec<u8>,
    /// What is in its place, if that was known for ours only by its looks.
    examined: Option<Vec<u8>>,
}

fn stem_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl<'a> Stored<'a> {
    pub fn new(
        page: &'a Page,
        block: &'a Block,
        info: Info,
        file: &str,
        root: &Path,
        options: &Options,
    ) -> Result<Self, Problem> {
        let format = Format::of_picture(file).ok_or_else(|| {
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
        let figure = Figure::new(page, block, info, &stem_of(&path), root, options)?;
        figure.options.refuse_to_draw_over_shape(&path)?;
        let link = page.link_after(&closing_line);
        Ok(Self { figure, format, file: file.to_owned(), path, real_path, closing_line, link })
    }

    /// A PNG may have been recompressed, and version control may have changed line ends.
    pub fn is_saved_as(&self, bytes: &[u8]) -> Result<bool, Error> {
        let Some(saved) = self.saved() else { return Ok(false) };
        refuse_lfs_pointer(&saved, &self.path)?;
        let pixels = |bytes| Raster::decode(bytes, &self.real_path, &self.figure.options).ok();
        Ok(match self.format.exporter().encoding {
            _ if saved == bytes => true,
            Encoding::Pixels => pixels(&saved)
                .zip(pixels(bytes))
                .is_some_and(|(old, new)| old.compare(&new, &Tolerance::default()).matches),
            Encoding::Opaque => false,
            Encoding::Markup => {
                svg::are_alike(&String::from_utf8_lossy(&saved), &String::from_utf8_lossy(bytes))
            }
        })
    }

    fn usual_claim(&self) -> Claim<'static> {
        if self.figure.options.overwrites_figures { Claim::Named } else { Claim::Picture }
    }

    /// A raster that an optimiser has rewritten no longer proves who drew it. Then both its link
    /// and its looks have to show that.
    pub fn replacement(&self, bytes: Vec<u8>) -> Result<Replacement, Error> {
        if self.usual_claim().allows_replacing(&self.real_path) {
            return Ok(Replacement { bytes, examined: None });
        }

        let is_linked = self.link.as_ref().is_some_and(|link| link.file == self.name());
        if self.format.is_raster()
            && is_linked
            && let Some(saved) = self.saved()
            && is_earlier_drawing(&saved, &bytes)
        {
            return Ok(Replacement { bytes, examined: Some(saved) });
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

    pub fn save(&self, replacement: &Replacement) -> Result<(), Error> {
        let claim = replacement.examined.as_deref().map_or(self.usual_claim(), Claim::Examined);
        let folder = self.real_path.parent().unwrap_or(&self.real_path);
        std::fs::create_dir_all(folder).map_err(|error| Error::writing(&self.path, error))?;
        write_claimed(&self.real_path, claim, |out| out.write_all(&replacement.bytes))
    }

    /// What the figure's file holds now. Opening a pipe could block.
    fn saved(&self) -> Option<Vec<u8>> {
        self.real_path.is_file().then(|| std::fs::read(&self.real_path).ok())?
    }

    fn name(&self) -> &str {
        self.file.trim_start_matches("./")
    }

    /// The edits that bring the link in step, and the picture that it then no longer leads to.
    /// `is_saved` says whether the figure's file was current.
    pub fn relink(
        &self,
        alt: impl Fn() -> String,
        is_saved: bool,
        is_claimed: impl Fn(&Path) -> bool,
    ) -> (Vec<Edit>, Option<PathBuf>) {
        let page = self.figure.page;
        let is_image = self.format.exporter().is_image;
        let is_mentioned = page.mentions.contains(&(self.name().to_owned(), is_image));
        let new_link = || {
            let fence = self.closing_line.clone();
            let link = || links::insertion(&page.text, fence, &alt(), &self.file, is_image);
            (Vec::from_iter((!is_mentioned).then(link)), None)
        };
        let Some(link) = &self.link else { return new_link() };
        // A text that we made changes only with its picture, so that a new wording fails no check.
        let follows = self.figure.alt.is_some() || (is_alt_text(&link.text) && !is_saved);
        if link.file == self.name() && link.is_image == is_image {
            return (Vec::from_iter(follows.then(|| link.retitled(&alt())).flatten()), None);
        }
        // The link after the block leads elsewhere. If we made it for an earlier name of this
        // figure, it is redirected. Anyone else's stays, and ours goes before it.
        let old = page.beside(&link.file);
        // Released versions gave a link its file's name.
        let is_named_for_file = link.text == stem_of(&old);
        let has_our_text = is_named_for_file
            || is_alt_text(&link.text)
            || Some(&link.text) == self.figure.alt.as_ref();
        let is_url = link.file.contains(':');
        let was_ours =
            is_our_picture(&old) || (has_our_text && !is_url && Format::of_picture(&old).is_some());
        if is_mentioned || !was_ours || is_claimed(&old) {
            return new_link();
        }
        let text = (follows || is_named_for_file).then(|| link.retitled(&alt())).flatten();
        (
            link.redirected(&self.file, is_image).into_iter().chain(text).collect(),
            old.exists().then_some(old),
        )
    }
}
