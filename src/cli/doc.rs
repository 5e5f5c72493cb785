//! `penrose doc`

use std::path::PathBuf;

use clap::Args;
use penrose::Topic;

use super::files::AllArg;
use super::flags::{Flags, Topics};
use super::{Done, fail, terminal};

#[derive(Args)]
#[command(
    after_help = "A figure is a fenced block with an info string such as: pen figure=img/loop.svg theme=dark"
)]
pub struct Doc {
    /// Markdown files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write nothing; list stale or missing figures and exit with status 1 if there are any
    #[arg(long)]
    check: bool,
    /// Replace files that are in a figure's place, even if penrose did not draw them
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    all: AllArg,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Topics for Doc {
    const TOPICS: &[Topic] = &[
        Topic::StepLimit,
        Topic::SourceLimit,
        Topic::MemoryLimit,
        Topic::RasterLimit,
        Topic::TileLimit,
    ];
}

impl Doc {
    pub fn execute(&self) -> Done {
        let mut options = self.all.added_to(self.flags.options()?);
        options.overwrites_figures = self.force;
        let (report, labels) = match self.check {
            true => (
                penrose::check_figures(&self.paths, &options),
                ["missing", "stale", "needs a link", "has an undrawn block:"],
            ),
            false => (
                penrose::update_figures(&self.paths, &options),
                ["drew", "drew again", "linked in", "has an undrawn block:"],
            ),
        };
        report.warnings.iter().for_each(|warning| terminal::report(warning));
        for path in &report.left_behind {
            terminal::report(&format!(
                "{}: warning: this picture is left behind: no block or link of these pages uses it",
                path.display()
            ));
        }
        let lists = labels.into_iter().zip([
            &report.missing,
            &report.stale,
            &report.unlinked,
            &report.undrawn,
        ]);
        let lines: Vec<_> = lists
            .flat_map(|(label, paths)| {
                paths.iter().map(move |path| format!("{label} {}", path.display()))
            })
            .collect();
        let status = report
            .errors
            .iter()
            .map(fail)
            .max()
            .unwrap_or((self.check && !lines.is_empty()).into());
        terminal::conclude(status, |out| {
            for omission in &report.left_out {
                writeln!(out, "left out {}: {}", omission.path.display(), omission.reason)?;
            }
            match lines.is_empty() && status == 0 {
                true => writeln!(out, "Figures up to date: {}", report.figures),
                false => lines.iter().try_for_each(|line| writeln!(out, "{line}")),
            }
        })
    }
}
