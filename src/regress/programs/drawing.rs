//! Chooses the picture of a comparison, and says what it shows.

use super::Comparison;
use super::alignment::{Alignment, Listing, Pair, is_shared};
use super::hunks::stretches;
use super::text::Text;
use super::version::names_in;
use crate::api::{Error, Format, Picture, Program};
use crate::lang::Language;
use crate::picture::side_by_side::{Level, Page, Verdict};
use crate::picture::{Drawing, Medium, PictureOptions, Request, View, changed_tiles, side_by_side};
use crate::scene::Scene;
use crate::settings::Options;
use crate::source::Source;

/// How many unchanged rows are shown on each side of a change, or of the place where the runs part.
const CONTEXT: usize = 3;

/// A stretch of unchanged rows is folded only if at least this many would be hidden.
const SHORTEST_FOLD: usize = 8;

/// The rows after this many are folded, whether they are changed or not.
const MOST_ROWS: usize = 300;

impl Comparison {
    pub(super) fn draw_tiles(&self, format: Format, options: &Options) -> Result<Vec<u8>, Error> {
        if !matches!(format, Format::Svg | Format::Png | Format::Pdf) {
            return Err(Error::usage(
                "the picture of two programs is a still",
                "end its name in .svg, .png or .pdf",
            ));
        }
        let [old, new] = self.texts.each_ref().map(|text| text.parse_as_page(options));
        let parsed = [old?, new?];
        let names = self.texts.each_ref().map(|text| text.source.title());
        let picture = PictureOptions { view: View::Page, run: false, ..PictureOptions::default() };
        let source =
            &Source::new(&format!("{} → {}", names[0], names[1]).replace(['/', '\\'], " "), "");
        let request = Request {
            source,
            run: &options.run,
            options: &picture,
            medium: Medium::Still,
            part: None,
        };
        let verdict = Verdict {
            names,
            summary: self.summary(),
            findings: self.findings(),
            parting: self.parting_glyphs(),
            has_source_lines: true,
        };
        let tiles = Vec::from_iter(parsed.iter().filter_map(Program::tiles));
        let tiles = [tiles[0], tiles[1]];
        let scene = match self.texts.each_ref().map(Text::is_flow) {
            [true, true] => pages(&parsed, &verdict, &request)?,
            [false, false] if changed_tiles::are_mostly_shared(tiles) => {
                changed_tiles::draw(tiles, &verdict, &request)?
            }
            _ => match self.as_flow(&parsed, options) {
                Ok((parsed, parting)) => pages(
                    &parsed,
                    &Verdict { parting, has_source_lines: false, ..verdict },
                    &request,
                )?,
                Err(_) => changed_tiles::draw(tiles, &verdict, &request)?,
            },
        };
        Picture::new(Drawing::new(&request, scene, None), source, format, options)?.to_bytes()
    }

    fn parting_glyphs(&self) -> [Option<usize>; 2] {
        [0, 1].map(|side| {
            let parting = self.parting.as_ref()?;
            parting.statements[side].as_ref().or(parting.last_changed[side].as_ref())?.glyph
        })
    }

    /// Only flow has a page, so both programs are explained as flow. The place where their runs part is found
    /// again on those pages.
    fn as_flow(
        &self,
        parsed: &[Program; 2],
        options: &Options,
    ) -> Result<([Program; 2], [Option<usize>; 2]), Error> {
        let [old, new] = parsed.each_ref().map(|program| {
            let source = Source::new("explained.flow", &program.explain()?);
            Ok::<_, Error>(Text { source, language: Language::Flow })
        });
        let texts = [old?, new?];
        let pages = [texts[0].parse_as_page(options)?, texts[1].parse_as_page(options)?];
        let Some((_, input)) = &self.witness else { return Ok((pages, [None; 2])) };
        let again = Self::of_texts(texts, &[("", input.clone())], options, &|| Ok(false))?;
        Ok((pages, again.parting_glyphs()))
    }
}

fn pages(parsed: &[Program; 2], verdict: &Verdict, request: &Request) -> Result<Scene, Error> {
    let pages = parsed.iter().filter_map(Program::tiles).map(|program| Page::of(program, request));
    let pages: Vec<Page> = pages.collect::<Result<_, _>>()?;
    let pages = [&pages[0], &pages[1]];
    let rows = pages.map(Page::rows_in_words);
    let names = pages.map(|page| names_in(page.statements()));
    let pairs =
        Alignment::of([0, 1].map(|side| Listing { lines: &rows[side], names: &names[side] })).pairs;
    let parting = [0, 1].map(|side| Some(pages[side].row_of(verdict.parting[side]?)));
    Ok(side_by_side::draw(pages, &folded(&levelled(&pairs), parting), verdict, request)?)
}

/// Puts the removed rows of each change beside its added rows. Each pair comes with whether it is changed.
fn levelled(pairs: &[Pair]) -> Vec<(Pair, bool)> {
    let mut levels = Vec::new();
    for run in pairs.chunk_by(|a, b| is_shared(a) == is_shared(b)) {
        let [old, new] =
            [0, 1].map(|side| Vec::from_iter(run.iter().filter_map(|pair| pair[side])));
        let beside =
            (0..old.len().max(new.len())).map(|at| [old.get(at).copied(), new.get(at).copied()]);
        levels.extend(beside.map(|pair| (pair, !is_shared(&run[0]))));
    }
    levels
}

fn folded(levels: &[(Pair, bool)], parting: [Option<usize>; 2]) -> Vec<Level> {
    let parts =
        |pair: &Pair| (0..2).any(|side| pair[side].is_some() && pair[side] == parting[side]);
    let is_wanted =
        Vec::from_iter(levels.iter().map(|(pair, is_changed)| *is_changed || parts(pair)));
    let mut is_shown = vec![false; levels.len()];
    // If nothing is changed, the start of the pages is shown.
    let start = (!is_wanted.contains(&true)).then_some(0..levels.len().min(SHORTEST_FOLD));
    for index in stretches(&is_wanted, CONTEXT).into_iter().chain(start).flatten().take(MOST_ROWS) {
        is_shown[index] = true;
    }
    let marked = Vec::from_iter(
        levels.iter().zip(is_shown).map(|(level, is_shown)| (level, is_shown || parts(&level.0))),
    );
    let mut shown = Vec::new();
    for run in marked.chunk_by(|a, b| a.1 == b.1) {
        if run[0].1 || run.len() < SHORTEST_FOLD {
            shown.extend(
                run.iter().map(|&(&(rows, is_changed), _)| Level::Rows { rows, is_changed }),
            );
        } else {
            shown.push(Level::Fold {
                rows: run.len(),
                has_changes: run.iter().any(|(level, _)| level.1),
            });
        }
    }
    shown
}
