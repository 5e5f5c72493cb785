//! `penrose route`

use std::path::PathBuf;

use clap::Args;
use penrose::{Error, Language, Topic};

use super::files::{is_standard_stream, read_source};
use super::flags::{Flags, Topics};
use super::{Done, terminal};

#[derive(Args)]
#[command(
    after_help = "A place is TILE-SIDE, or the LINE:COLUMN of a glyph. To close a loop:\n  echo ':3:N1-:v;' > a.pen\n  penrose route a.pen --to 1:3 --write"
)]
pub struct Route {
    /// The .pen program, or - for standard input
    file: PathBuf,
    /// Where the path is [default: the one path that runs off into the empty plane]
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    from: Option<String>,
    /// Where it is to arrive
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    to: String,
    /// Put the route into the file, and do not print it
    #[arg(long)]
    write: bool,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Topics for Route {
    const TOPICS: &[Topic] = &[Topic::SourceLimit, Topic::MemoryLimit];
}

impl Route {
    pub fn execute(&self) -> Done {
        if Language::of_path(&self.file).is_ok_and(|language| !language.is_placed_by_hand()) {
            return Err(Error::usage(
                "route is for glyphs placed by hand",
                "give a .pen or .pr file",
            ));
        }
        let options = self.flags.options()?;
        let source = read_source(&self.file, &options)?;
        let route = penrose::route(&source, self.from.as_deref(), &self.to, &options)?;
        match (self.write, route.lines) {
            (true, _) if !is_standard_stream(&self.file) => {
                // Finding a route can take long enough for someone to save the file.
                if self.file.is_file() && read_source(&self.file, &options)?.text() != source.text()
                {
                    let cause = std::io::Error::other("it was changed meanwhile");
                    return Err(Error::writing(&self.file, cause));
                }
                penrose::rewrite_source(&self.file, &route.program, &options)
            }
            (true, _) => terminal::print(|out| out.write_all(route.program.as_bytes())),
            (false, Some(lines)) => terminal::print(|out| out.write_all(lines.as_bytes())),
            (false, None) => Err(Error::usage(
                "the join has to change a line that is there, so adding lines is not enough",
                "give --write to change the file",
            )),
        }?;
        Ok(0)
    }
}
