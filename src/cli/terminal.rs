//! Results to standard output; messages and progress to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;

use anstyle::AnsiColor;
use indicatif::{ProgressBar, ProgressStyle};
use penrose::{Error, Progress};

/// Prints a message, in colour on a terminal unless `NO_COLOR` is set.
pub fn report(message: &dyn Display) {
    let mut text = message.to_string();
    let labels =
        [("error:", AnsiColor::Red), ("warning:", AnsiColor::Yellow), ("hint:", AnsiColor::Cyan)];
    let first = labels
        .into_iter()
        .filter_map(|(label, color)| Some((text.find(label)?, label, color)))
        .min();
    if let Some((at, label, color)) = first {
        let style = color.on_default().bold();
        text.replace_range(at..at + label.len(), &format!("{style}{label}{style:#}"));
    }
    // With standard error gone there is nowhere left to say so.
    let _ = anstream::stderr().write_all((text + "\n").as_bytes());
}

/// Line by line on a terminal, and in blocks elsewhere.
pub fn stdout() -> Box<dyn Write> {
    match io::stdout().is_terminal() {
        true => Box::new(io::stdout().lock()),
        false => Box::new(BufWriter::with_capacity(1 << 16, io::stdout().lock())),
    }
}

pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = stdout();
    write(&mut out).and_then(|()| out.flush()).map_err(stdout_error)
}

/// Prints a verdict. A closed pipe must not turn a failed check into a success.
pub fn conclude(
    status: u8,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<u8, Error> {
    match print(write) {
        Err(error) if !super::is_closed_pipe(&error) => Err(error),
        _ => Ok(status),
    }
}

pub fn stdout_error(error: io::Error) -> Error {
    Error::writing(Path::new("standard output"), error)
}

/// A bar for each long job, shown only on a terminal.
pub fn progress() -> Progress {
    if !io::stderr().is_terminal() {
        return Progress::default();
    }
    let current = Mutex::new(None);
    Progress::new(move |job, done, total| {
        let Ok(mut current) = current.lock() else { return };
        let bar = current.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%");
            ProgressBar::new(total)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                .with_message(job.to_owned())
        });
        bar.set_position(done);
        if let Some(finished) = current.take_if(|_| done >= total) {
            finished.finish_and_clear();
        }
    })
}
