//! The one place where each language is joined to its parser and its layout.

use std::any::Any;
use std::path::Path;
use std::str::FromStr;

use super::Error;
use super::format::{extension_of, list_extensions};
use super::layout::{LaidOut, refuse_shape_unless_flow};
use crate::lang::penrose::{self, Dialect};
use crate::lang::{Language, Runnable, lsystem, patternizer, rivulet};
use crate::layout::{Readers, Strands};
use crate::picture::Drawable;
use crate::settings::Options;
use crate::source::words::quoted;
use crate::source::{Problem, Source};

pub(super) trait Parsed: Any + Runnable + Drawable + Send + Sync {}

impl<T: Any + Runnable + Drawable + Send + Sync> Parsed for T {}

impl Language {
    /// The program, and the text of its layout if it had to be laid out.
    pub(super) fn parse(
        self,
        source: &Source,
        like: Option<&penrose::Program>,
        options: &Options,
    ) -> Result<(Box<dyn Parsed>, Option<LaidOut>), Problem> {
        refuse_shape_unless_flow(self, options)?;
        let max_memory = options.run.max_memory;
        let mut laid_out = None;
        let parsed: Box<dyn Parsed> = match self {
            Self::Penrose => Box::new(penrose::parse(source, Dialect::Penrose, max_memory)?),
            Self::Painrose => Box::new(penrose::parse(source, Dialect::Painrose, max_memory)?),
            Self::Flow => {
                let mut layout = super::layout::flow_on_tiles(source, like, options)?;
                let program = layout.to_program();
                let is_page = program.page.is_some();
                let itinerary = layout.itinerary.take();
                laid_out =
                    Some(LaidOut { itinerary, is_page, ..LaidOut::new(move || layout.listing()) });
                Box::new(program)
            }
            Self::LSystem => Box::new(lsystem::parse(source, max_memory)?),
            Self::Rivulet => Box::new(rivulet::parse(source, max_memory)?),
            Self::Patternizer => Box::new(patternizer::parse(source, &options.run)?),
            Self::Rill => {
                let strands = Strands::of(source, Readers::OursAlone, max_memory)?;
                let is_portable = strands.is_portable();
                // Strands are run by reading their text back, so it is needed at once.
                let text = strands.text();
                let program = strands.into_program(&text, max_memory)?;
                let source = source.clone();
                laid_out = Some(LaidOut::new(move || {
                    let again = || Strands::of(&source, Readers::Any, max_memory).ok();
                    (!is_portable).then(again).flatten().map_or(text, |strands| strands.text())
                }));
                Box::new(program)
            }
            Self::Lua => {
                let level = patternizer::Level::parse(source, &options.run)?;
                match level.into_only_pattern() {
                    Ok(pattern) => Box::new(pattern),
                    Err(level) => Box::new(level),
                }
            }
        };
        Ok((parsed, laid_out))
    }

    /// The text of a program's layout, in the language that this one is [laid out as](Self::laid_out_as).
    pub fn lay_out(self, source: &Source, options: &Options) -> Result<String, Error> {
        refuse_shape_unless_flow(self, options)?;
        match self {
            Self::Flow => super::lay_out(source, options),
            Self::Rill => super::lay_out_strands(source, options),
            _ => {
                Err(Problem::invalid(format!("a .{} program needs no layout", self.extension()))
                    .into())
            }
        }
    }

    /// The language that a file's extension names, in either case.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::all()
            .find(|language| language.extension().eq_ignore_ascii_case(extension_of(path)))
            .ok_or_else(|| {
                let message =
                    format!("cannot tell the language of {} from its extension", path.display());
                let help = format!("end the name in {}, or give --lang", Self::list());
                Problem::invalid(message).terminal_help(help).into()
            })
    }

    fn list() -> String {
        list_extensions(Self::all().map(Self::extension))
    }
}

/// Reads an extension or a name, such as `pen` or `penrose`.
impl FromStr for Language {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        let refuse = || {
            Error::usage(
                format!("{} is not a language", quoted(word)),
                format!("use {}", Self::list()),
            )
        };
        Self::named(word).ok_or_else(refuse)
    }
}
