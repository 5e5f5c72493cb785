//! Arguments, files and the terminal. Each command has a thin file of its own.

mod check;
mod completions;
mod diagram;
mod diff;
mod doc;
mod edit;
mod explain;
mod files;
mod filters;
mod findings;
mod flags;
mod git;
mod layout;
mod lone_picture;
#[cfg(feature = "lsp")]
mod lsp;
mod render;
mod reports;
mod route;
mod run;
mod signals;
mod stamp;
mod terminal;
mod test;
mod tile;
mod tiling;
mod usage;
mod watch;

use std::ffi::OsString;
use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use penrose::Error;

/// A command's exit status, or the error that decides it.
type Done = Result<u8, Error>;

const EXIT_STATUSES: &str = "\
Exit status: 0 success; 1 the program failed, or a comparison differs; 2 bad usage or input;
3 a limit was reached.";

/// Run spatial programs and draw them
#[derive(Parser)]
#[command(name = "penrose", version, after_help = EXIT_STATUSES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program and draw it with its run
    Render(render::Render),
    /// Write a program in the browser, and watch its picture follow
    Edit(edit::Edit),
    /// Serve your own editor, by the Language Server Protocol
    #[cfg(feature = "lsp")]
    Lsp(lsp::Lsp),
    /// Run a program
    Run(run::Run<run::Running>),
    /// List the steps of a run
    Trace(run::Run<run::Trace>),
    /// Report what is wrong or suspicious in programs
    Check(check::Check),
    /// Lay a .flow program out on tiles, or .rill statements as strands
    Layout(layout::Layout),
    /// Lead a path of a hand-placed program to a tile, joining what is there
    Route(route::Route),
    /// Print a Penrose or Rivulet program as structured text
    Explain(explain::Explain),
    /// Describe one tile
    Tile(tile::Describe),
    /// Draw the bare tiling
    Tiling(tiling::Tiling),
    /// Draw a figure that explains the tiling or the language
    Diagram(diagram::Diagram),
    /// Draw the programs in Markdown files
    Doc(doc::Doc),
    /// Draw the programs in a book, as mdBook's preprocessor
    Mdbook(filters::Mdbook),
    /// Draw the programs in a document, as pandoc's filter
    Pandoc(filters::Pandoc),
    /// Compare two programs, two pictures, or two folders of pictures
    Diff(diff::Diff),
    /// Compare programs with their reference pictures
    Test(test::Test),
    /// Show changed pictures and programs in `git diff`
    Git(git::Git),
    /// Print shell completions
    Completions(completions::Completions),
}

/// The arguments, with what git, pandoc and mdBook mean by theirs.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    git::separate_names(&mut arguments);
    // `pandoc --filter` cannot pass a subcommand: it gives only the format that it is writing.
    if let [_, only] = &arguments[..]
        && std::env::var_os("PANDOC_VERSION").is_some()
        && !only.to_string_lossy().starts_with('-')
        && Cli::command().find_subcommand(only).is_none()
    {
        arguments.insert(1, "pandoc".into());
    }
    // mdBook adds this question to the command, and takes any failure for a no: it would leave out
    // every figure and succeed. So a mistake in the command is kept for the real call to report.
    if let [_, command @ .., question, _] = &arguments[..]
        && question == "supports"
        && command
            .first()
            .is_none_or(|name| name == "mdbook" || Cli::command().find_subcommand(name).is_none())
    {
        arguments.splice(1..arguments.len() - 2, ["mdbook".into()]);
    }
    arguments
}

pub fn main() -> ExitCode {
    let arguments = arguments();
    let parsed = Cli::try_parse_from(&arguments);
    let command = parsed.unwrap_or_else(|error| usage::with_tip(error, &arguments).exit()).command;
    signals::install();
    let done = match command {
        Command::Render(command) => command.execute(),
        Command::Edit(command) => command.execute(),
        #[cfg(feature = "lsp")]
        Command::Lsp(command) => command.execute(),
        Command::Run(command) => command.run(),
        Command::Trace(command) => command.trace(),
        Command::Check(command) => command.execute(),
        Command::Layout(command) => command.execute(),
        Command::Route(command) => command.execute(),
        Command::Explain(command) => command.execute(),
        Command::Tile(command) => command.execute(),
        Command::Tiling(command) => command.execute(),
        Command::Diagram(command) => command.execute(),
        Command::Doc(command) => command.execute(),
        Command::Mdbook(command) => command.execute(),
        Command::Pandoc(command) => command.execute(),
        Command::Diff(command) => command.execute(),
        Command::Test(command) => command.execute(),
        Command::Git(command) => command.execute(),
        Command::Completions(command) => command.execute(),
    };
    ExitCode::from(done.unwrap_or_else(|error| fail(&error)))
}

/// Reports `error` and gives its exit status. A reader that has had enough is no failure.
fn fail(error: &Error) -> u8 {
    if is_closed_pipe(error) {
        return 0;
    }
    terminal::report(error);
    error.exit_status()
}

fn is_closed_pipe(error: &Error) -> bool {
    matches!(error, Error::Io { source, .. } if source.kind() == ErrorKind::BrokenPipe)
}
