//! `penrose lsp`

use std::io::{self, BufWriter, IsTerminal};
use std::path::Path;

use clap::Args;
use penrose::Error;

use super::{Done, terminal};

#[derive(Args)]
pub struct Lsp {
    /// Use standard input and output, as is always done. Some editors add this flag
    #[arg(long)]
    stdio: bool,
}

impl Lsp {
    pub fn execute(&self) -> Done {
        if io::stdin().is_terminal() {
            terminal::report(
                &"This is for an editor to start, and waits for its messages; press Ctrl-C to stop.",
            );
        }
        let output = BufWriter::new(io::stdout().lock());
        let was_shut_down =
            penrose::lsp::serve(io::stdin(), output, |page| open::that_detached(page));
        let was_shut_down =
            was_shut_down.map_err(|error| Error::writing(Path::new("to the editor"), error))?;
        Ok((!was_shut_down).into())
    }
}
