//! The arguments that name a source, an input and an output.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use penrose::{Error, Format, Language, Options, Picture, Program, Source, Topic};

use super::terminal;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

#[derive(Args)]
pub struct LanguageArg {
    /// The language, where the extension does not say: pen, pr, flow, l, riv, rill, pat or lua
    #[arg(long, value_name = "LANG")]
    lang: Option<String>,
}

#[derive(Args)]
pub struct LikeArg {
    /// Flow: keep as much as can be of this earlier layout
    #[arg(long, value_name = "OLD.pen", help_heading = Topic::Layout.heading())]
    pub like: Option<PathBuf>,
}

#[derive(Args)]
pub struct AllArg {
    /// Below a folder, also take hidden files and folders, node_modules, caches and linked folders
    #[arg(long)]
    all: bool,
}

impl AllArg {
    pub fn added_to(&self, mut options: Options) -> Options {
        options.takes_all_files = self.all;
        options
    }
}

impl LikeArg {
    pub fn added_to(&self, mut options: Options) -> Result<Options, Error> {
        options.like = self.like.as_ref().map(|path| Source::open(path, &options)).transpose()?;
        Ok(options)
    }
}

impl LanguageArg {
    /// Rewords its help, for a command that takes only some languages.
    pub fn one_of(languages: &str) -> impl FnOnce(clap::Arg) -> clap::Arg {
        move |arg| arg.help(format!("The language, where the extension does not say: {languages}"))
    }

    pub fn of(&self, path: &Path) -> Result<Language, Error> {
        match &self.lang {
            _ if path.is_dir() => Err(Error::usage(
                format!("{} is a folder", path.display()),
                "name a program in it; `penrose test` and `penrose doc` take folders",
            )),
            Some(name) => name.parse(),
            None if is_standard_stream(path) => Err(Error::usage(
                "standard input has no extension to name its language",
                "give --lang, such as --lang pen",
            )),
            None => Language::of_path(path),
        }
    }

    /// Like [`Self::of`], where a name that says nothing means `usual`.
    pub fn of_or(&self, path: &Path, usual: Language) -> Result<Language, Error> {
        if self.lang.is_some() { self.of(path) } else { Ok(self.of(path).unwrap_or(usual)) }
    }
}

pub fn load(path: &Path, language: Language, options: &Options) -> Result<Program, Error> {
    Program::parse(read_source(path, options)?, language, options)
}

/// Loads a program and prints its warnings.
pub fn load_and_warn(path: &Path, language: Language, options: &Options) -> Result<Program, Error> {
    let program = load(path, language, options)?;
    program.warnings(options).iter().for_each(|warning| terminal::report(warning));
    Ok(program)
}

pub fn read_source(path: &Path, options: &Options) -> Result<Source, Error> {
    match is_standard_stream(path) {
        true => Source::read("<stdin>", io::stdin().lock(), options),
        false => Source::open(path, options),
    }
}

pub fn open_input(path: &Path) -> Result<Box<dyn Read + Send>, Error> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    let file =
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    Ok(Box::new(file.map_err(|error| Error::reading(path, error))?))
}

pub fn refuse_to_overwrite(input: &Path, output: &Path) -> Result<(), Error> {
    // Opening a pipe or a device to compare it could block.
    if output.is_file()
        && input.is_file()
        && same_file::is_same_file(input, output).unwrap_or(false)
    {
        let message = format!("the output would overwrite the input {}", input.display());
        return Err(Error::usage(message, "name another file with -o"));
    }
    Ok(())
}

fn refuse_folder(output: &Path) -> Result<(), Error> {
    if output.is_dir() || output.to_string_lossy().ends_with(std::path::is_separator) {
        let help = format!("name a file, such as {}", output.join("out.svg").display());
        return Err(Error::usage(format!("the output {} is a folder", output.display()), help));
    }
    Ok(())
}

#[derive(Args)]
pub struct FormatArg {
    /// The format, where the output's extension does not say: svg, png, pdf, gif, html, or json for the geometry
    #[arg(long, value_name = "FORMAT")]
    format: Option<String>,
}

/// Where a picture goes, and in what format.
pub struct Destination {
    pub path: PathBuf,
    pub format: Format,
    /// The user chose the path, so whatever is there may be replaced.
    is_named: bool,
}

impl FormatArg {
    pub fn to(&self, path: &Path) -> Result<Destination, Error> {
        refuse_folder(path)?;
        let format = match is_standard_stream(path) || self.format.is_some() {
            true => self.or_svg()?,
            false => Format::of_path(path)?,
        };
        if Format::of_path(path).is_ok_and(|named| named != format) {
            let message = format!("--format disagrees with the extension of {}", path.display());
            return Err(Error::usage(message, "leave out --format, or change the name"));
        }
        if is_standard_stream(path) && !format.is_text() && io::stdout().is_terminal() {
            return Err(Error::usage(
                "this format cannot be shown on a terminal",
                "name a file with -o, or redirect the output",
            ));
        }
        Ok(Destination { path: path.to_owned(), format, is_named: true })
    }

    pub fn beside(&self, source: &Path) -> Result<Destination, Error> {
        match is_standard_stream(source) {
            true => self.to(source),
            false => {
                let path = source.with_extension(self.or_svg()?.extension());
                Ok(Destination { is_named: false, ..self.to(&path)? })
            }
        }
    }

    fn or_svg(&self) -> Result<Format, Error> {
        self.format.as_deref().map_or(Ok(Format::Svg), str::parse)
    }
}

impl Destination {
    pub fn save(&self, picture: &Picture) -> Result<(), Error> {
        if self.is_named {
            return write_output(&self.path, |out| picture.write(out));
        }
        picture.save_over_own(&self.path).map_err(|error| match error {
            Error::Io { source, .. } if source.kind() == io::ErrorKind::AlreadyExists => {
                Error::usage(
                    format!(
                        "{} is there already, and penrose did not draw it",
                        self.path.display()
                    ),
                    "name another file with -o, or this one to replace it",
                )
            }
            other => other,
        })
    }
}

pub fn write_output(
    path: &Path,
    write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>,
) -> Result<(), Error> {
    if is_standard_stream(path) { terminal::print(write) } else { penrose::write_file(path, write) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_help_for_lang_lists_every_extension() {
        let command = LanguageArg::augment_args(clap::Command::new("penrose"));
        let help = command.get_arguments().find_map(|lang| lang.get_help()).unwrap().to_string();
        for extension in Language::all().map(Language::extension) {
            assert!(
                help.split([' ', ',']).any(|word| word == extension),
                "no {extension} in: {help}"
            );
        }
    }
}
