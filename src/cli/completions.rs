//! `penrose completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Done, terminal};

#[derive(Args)]
pub struct Completions {
    /// The shell to write them for
    shell: Shell,
}

impl Completions {
    pub fn execute(&self) -> Done {
        // `generate` would panic on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "penrose", &mut script);
        terminal::print(|out| out.write_all(&script))?;
        Ok(0)
    }
}
