//! Comparing two programs: whether they still do the same, and if not, where they part.
//!
//! | Step | File |
//! | --- | --- |
//! | Flow is laid out as a page, and a proof is sought that both programs do the same | `text`, and `congruence` in the analysis |
//! | Without a proof, the statements of both are paired | `version`, `alignment`, `hunks` |
//! | Both programs run on each input | `runs` |
//! | The first pair of runs that differs is run again, statement by statement | `parting` |
//! | The result is worded or drawn | `wording`, `drawing` |
//!
//! `coverage` uses the same statements and runs for one program, and `others` compares the languages that have
//! no statements.

mod alignment;
mod coverage;
mod drawing;
mod hunks;
mod others;
mod parting;
mod runs;
#[cfg(test)]
mod tests;
mod text;
mod version;
mod wording;

use std::path::Path;

use rustc_hash::FxHashSet;

use super::difference::Difference;
use crate::api::{Error, Format, Program};
use crate::lang::Language;
use crate::lang::penrose;
use crate::lang::penrose::values::{Statements, are_congruent, code_of};
use crate::layout::have_one_plan;
use crate::picture::Input;
use crate::settings::Options;
use crate::source::Source;
use alignment::Alignment;
pub(super) use coverage::uncovered;
use hunks::Hunk;
use parting::{Parting, Search};
use runs::Trial;
pub(super) use text::{Text, checksum_of_tiles};
use text::{placements, without_origins};
use version::Version;

/// How far two programs differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// They have the same tiles.
    None,
    /// They have other tiles, but the same statements apart from their names. They do the same on every input.
    Layout,
    /// They have other statements, or may have, but no run showed a difference.
    Code,
    /// A run gave another output or ending.
    Behavior,
}

impl Change {
    /// The name used in JSON: `none`, `layout`, `code` or `behavior`.
    pub fn name(self) -> &'static str {
        ["none", "layout", "code", "behavior"][self as usize]
    }
}

/// What changed from one program to another. It prints as `penrose diff` does.
///
/// ```
/// use penrose::{Change, Comparison, Language, Options, Program, Source};
///
/// let options = Options::default();
/// let parse = |text| Program::parse(Source::new("a.flow", text), Language::Flow, &options);
/// let (old, new) = (parse("n 2* N")?, parse("n :* N")?);
/// let change = |input: &str| Comparison::between(&old, &new, &[("a number", input.into())], &options);
/// assert_eq!(change("2")?.change, Change::Code);
/// assert_eq!(change("3")?.change, Change::Behavior);
/// # Ok::<(), penrose::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The verdict.
    pub change: Change,
    texts: [Text; 2],
    /// Empty if the programs were not run.
    trials: Vec<Trial>,
    /// `None` if the statements of a program cannot be told.
    hunks: Option<Vec<Hunk>>,
    /// The index of the trial that is described in full, and its input.
    witness: Option<(usize, Input)>,
    parting: Option<Parting>,
    /// For the languages that have no statements: how their pictures differ.
    pixels: Option<Difference>,
}

impl Comparison {
    /// Compares two programs. Each of the `inputs` has a name for messages, and gives one run of both programs.
    /// Without any, both run once on an empty input.
    pub fn between(
        old: &Program,
        new: &Program,
        inputs: &[(&str, Input)],
        options: &Options,
    ) -> Result<Self, Error> {
        let have_same_tiles = || Ok(old.tiles().map(placements) == new.tiles().map(placements));
        Self::of_texts([old, new].map(Text::of), inputs, options, &have_same_tiles)
    }

    /// Like [`between`](Self::between), for two files in the languages that their extensions name. It is quicker,
    /// since it makes compact layouts of flow only if the verdict depends on them.
    pub fn of_files(
        old: impl AsRef<Path>,
        new: impl AsRef<Path>,
        inputs: &[(&str, Input)],
        options: &Options,
    ) -> Result<Self, Error> {
        let open = |path| {
            Ok::<_, Error>(Text {
                language: Language::of_path(path)?,
                source: Source::open(path, options)?,
            })
        };
        let texts @ [old, new] = &[open(old.as_ref())?, open(new.as_ref())?];
        let have_same_tiles = || {
            let are_compact = old.is_flow() && new.is_flow() && !options.lays_out_pages();
            if are_compact && have_one_plan([&old.source, &new.source], options.run.max_memory) {
                return Ok(true);
            }
            Ok(old.parse(options)?.tiles().map(placements)
                == new.parse(options)?.tiles().map(placements))
        };
        Self::of_texts(texts.clone(), inputs, options, &have_same_tiles)
    }

    pub(super) fn of_texts(
        texts: [Text; 2],
        inputs: &[(&str, Input)],
        options: &Options,
        have_same_tiles: &dyn Fn() -> Result<bool, Error>,
    ) -> Result<Self, Error> {
        let no_input = [("an empty input", Input::default())];
        let inputs = if inputs.is_empty() { &no_input } else { inputs };
        let mut comparison = Self {
            change: Change::None,
            texts,
            trials: Vec::new(),
            hunks: None,
            witness: None,
            parting: None,
            pixels: None,
        };
        let texts @ [old, new] = &comparison.texts;
        let parse = |text: &Text| text.parse_as_page(options);
        let parsed = match old.is_on_tiles() && new.is_on_tiles() {
            true => rayon::join(|| parse(old), || parse(new)),
            false => (old.parse(options), new.parse(options)),
        };
        let parsed = [parsed.0?, parsed.1?];
        let [Some(before), Some(after)] = parsed.each_ref().map(Program::tiles) else {
            comparison.compare_others(&parsed, inputs, options)?;
            return Ok(comparison);
        };
        let plain = [before, after].map(without_origins);
        let is_proved = do_the_same(&plain);
        // Two flow programs with the same tiles always have a proof, so they need not be laid out to tell.
        let are_flow = texts.iter().all(Text::is_flow);
        let may_be_identical = is_proved || !are_flow && before.dialect == after.dialect;
        if may_be_identical && have_same_tiles()? {
            return Ok(comparison);
        }
        if is_proved {
            return Ok(Self { change: Change::Layout, ..comparison });
        }
        // Names and macros shape the statements, so they are used only if both programs have them.
        let programs = if are_flow { [before, after] } else { plain.each_ref() };
        comparison.compare_runs(programs, inputs, options)?;
        Ok(comparison)
    }

    fn compare_runs(
        &mut self,
        programs: [&penrose::Program; 2],
        inputs: &[(&str, Input)],
        options: &Options,
    ) -> Result<(), Error> {
        let mut taken = programs.map(|program| vec![false; program.exits().len()]);
        for input in inputs {
            self.trials.push(Trial::run(programs, input, &options.run, &mut taken)?);
        }
        self.choose_witness(inputs);
        let [Some(old), Some(new)] = programs.map(Version::of) else { return Ok(()) };
        let versions = &[old, new];
        let alignment = &Alignment::of(versions.each_ref().map(Version::listing));
        let is_edited = edited_lines(&self.texts);
        let mention = &|side: usize, line| {
            versions[side].mention(line, &|number| is_edited[side].get(number - 1) == Some(&true))
        };
        self.hunks = Some(hunks::hunks(versions, &alignment.pairs, &taken, mention));
        self.parting = self.witness.as_ref().and_then(|(index, input)| {
            let common_output = self.trials[*index].output.as_ref().map(|output| output.offset);
            Search { versions, alignment, input, options: &options.run, common_output, mention }
                .run()
        });
        Ok(())
    }

    /// Gives the verdict by the trials. If none differs, one in which only one program was stopped is still
    /// worth describing, since that program may now loop for ever.
    fn choose_witness(&mut self, inputs: &[(&str, Input)]) {
        let differing = self.trials.iter().position(Trial::differs);
        let is_lopsided = |trial: &Trial| trial.endings[0].message != trial.endings[1].message;
        let index = differing.or_else(|| self.trials.iter().position(is_lopsided));
        self.witness = index.map(|index| (index, inputs[index].1.clone()));
        self.change = if differing.is_some() { Change::Behavior } else { Change::Code };
    }

    /// Whether the programs are sure to do the same, which is so for [`Change::None`] and [`Change::Layout`].
    pub fn matches(&self) -> bool {
        matches!(self.change, Change::None | Change::Layout)
    }

    /// The bytes of a picture of the change. For programs that are not on tiles, the format has to be PNG.
    pub fn draw(&self, format: Format, options: &Options) -> Result<Vec<u8>, Error> {
        match self.pixels {
            Some(_) => self.draw_pixels(format, options),
            None => self.draw_tiles(format, options),
        }
    }
}

/// Whether two programs without origins are proved to do the same, and also read the same.
fn do_the_same(programs: &[penrose::Program; 2]) -> bool {
    let printed = |program| {
        let lines = Statements::of(program).ok()?.lines.into_iter();
        Some(Vec::from_iter(
            lines.filter(|line| !line.text.is_empty()).map(|line| (line.depth, line.text)),
        ))
    };
    let [old, new] = programs;
    let [before, after] = programs
        .each_ref()
        .map(|program| program.glyphs.iter().map(|glyph| (glyph.tile.pose, glyph.character)));
    if old.dialect == new.dialect && before.eq(after) {
        return true;
    }
    are_congruent([&code_of(old), &code_of(new)]) && {
        let (before, after) = rayon::join(|| printed(old), || printed(new));
        before == after
    }
}

/// For each source line of each program, whether the other program has no line with the same code.
fn edited_lines(texts: &[Text; 2]) -> [Vec<bool>; 2] {
    let codes = texts.each_ref().map(Text::without_comments);
    [0, 1].map(|side| {
        let others = FxHashSet::from_iter(codes[1 - side].lines().map(str::trim));
        codes[side].lines().map(|line| !others.contains(line.trim())).collect()
    })
}
