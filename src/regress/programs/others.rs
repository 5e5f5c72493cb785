//! Programs in the languages that have no statements are compared by their pictures and their output.

use std::path::Path;

use super::runs::{End, OutputDifference, Trial};
use super::{Change, Comparison};
use crate::api::{Error, Format, Program};
use crate::lang::Status;
use crate::picture::{DRAWN_STEPS, Input};
use crate::regress::capped::Capped;
use crate::regress::raster::Raster;
use crate::settings::Options;

impl Comparison {
    pub(super) fn compare_others(
        &mut self,
        programs: &[Program; 2],
        inputs: &[(&str, Input)],
        options: &Options,
    ) -> Result<(), Error> {
        for (name, input) in inputs {
            let [old, new] = programs.each_ref().map(|program| run(program, input, options));
            let ((before, old), (after, new)) = (old?, new?);
            // A run that was stopped might still have written what the other one has.
            let is_cut = old.status == Status::Limit && after.starts_with(&before)
                || new.status == Status::Limit && before.starts_with(&after);
            let output = OutputDifference::between(&before, &after).filter(|_| !is_cut);
            self.trials.push(Trial { input: (*name).to_owned(), output, endings: [old, new] });
        }
        self.choose_witness(inputs);
        let [old, new] = rasters(programs, options)?;
        let pixels = old.try_compare(&new, &options.tolerance)?;
        if self.change == Change::Code
            && pixels.matches
            && !self.trials.iter().any(Trial::meets_limit)
        {
            self.change = Change::None;
        }
        self.pixels = Some(pixels);
        Ok(())
    }

    pub(super) fn draw_pixels(&self, format: Format, options: &Options) -> Result<Vec<u8>, Error> {
        if format != Format::Png {
            return Err(Error::usage(
                "the picture of a difference is a PNG",
                "end its name in .png",
            ));
        }
        let [old, new] = &self.texts;
        let [old, new] = rasters(&[old.parse(options)?, new.parse(options)?], options)?;
        old.draw_difference(&new, options)
    }
}

fn run(program: &Program, input: &Input, options: &Options) -> Result<(Vec<u8>, End), Error> {
    let mut options = options.clone();
    options.run.max_steps.get_or_insert(DRAWN_STEPS);
    let mut output = Capped::new(&options);
    let outcome = program.run(&options, &mut input.reader(options.run.max_memory), &mut output)?;
    let found = match &outcome.error {
        Some(Error::Invalid(found) | Error::Fault(found) | Error::Limit(found)) => Some(found),
        _ => None,
    };
    let end = End {
        status: outcome.status,
        message: found.map(|found| found.message().to_owned()),
        line: found.and_then(|found| Some(found.position()?.0)),
    };
    Ok((output.bytes, end))
}

fn rasters(programs: &[Program; 2], options: &Options) -> Result<[Raster; 2], Error> {
    // A caption has the name of the file, which would always differ.
    let mut options = options.clone();
    options.picture.caption = Some(false);
    let [old, new] =
        programs.each_ref().map(|program| program.draw(Format::Png, &options)?.to_bytes());
    Raster::decode_both([(&old?, Path::new("old.png")), (&new?, Path::new("new.png"))], &options)
}
