//! The editor's page, and the answers to its requests.
//!
//! A host serves the [`page`] and passes each request to [`answer`]. No state is kept between
//! requests, so a host cancels one by ending the process or the worker that has it.

mod gallery;
mod messages;
mod page;
mod reading;
mod sight;
#[cfg(test)]
mod tests;
mod tiles;
mod tiling;
mod view;
mod words;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Deserialize;
use serde_json::json;

use crate::api::insight::Insight;
use crate::api::{Error, Format, Program};
use crate::lang::patternizer::patterns_of_level;
use crate::lang::{Language, Status};
use crate::settings::Options;
use crate::source::{Problem, Source};
pub use page::{Host, WORKER, page};

/// `web/engine.js` gives these their types.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Request {
    Gallery,
    /// What a view would say of the text, without waiting for its run.
    Reading {
        work: Work,
    },
    View {
        work: Work,
        #[serde(flatten)]
        wish: view::Wish,
    },
    Picture {
        work: Work,
        #[serde(flatten)]
        wish: view::Wish,
    },
    Tiles {
        work: Work,
        cursor: String,
        action: tiles::TileAction,
    },
    Export {
        work: Work,
        format: String,
        settings: Vec<(String, String)>,
    },
}

/// What is being edited.
#[derive(Deserialize)]
struct Work {
    name: String,
    text: String,
    input: String,
    /// The last layout of a flow program.
    like: Option<String>,
    /// Of a Patternizer pattern.
    sides: Option<String>,
    /// Which of a Lua file's patterns is wanted, from 1. An edit may have removed it, and then the last is taken.
    pattern: Option<String>,
}

impl Work {
    fn open(&self) -> Result<(Source, Language, Options), Error> {
        let mut options = Options::default();
        options.picture.input = self.input.as_str().into();
        let language = Language::of_path(&self.name)?;
        let like = self.like.as_ref().filter(|_| language.keeps_layout());
        options.like = like.map(|like| Source::new("the last layout", like));
        self.sides.iter().try_for_each(|sides| options.set("sides", sides))?;
        self.pattern.iter().try_for_each(|pattern| options.set("pattern", pattern))?;
        options.run.text = true;
        let source = Source::new(&self.name, &self.text);
        let count = || patterns_of_level(&source).len().max(1) as u32;
        options.run.pattern = options.run.pattern.map(|pattern| pattern.min(count()));
        Ok((source, language, options))
    }

    fn study(&self) -> Result<(Insight, Options), Error> {
        let (source, language, options) = self.open()?;
        Ok((Insight::new(source, language).with_sides(options.run.sides.clone()), options))
    }
}

/// Answers one request of the page. The first line is JSON, with `error` if it could not be done;
/// the lines of a recording may follow.
pub fn answer(request: &str) -> String {
    let request = serde_json::from_str(request)
        .map_err(|error| Error::usage(format!("this is no request: {error}"), "reload the page"));
    let answered = request.and_then(|request| match request {
        Request::Gallery => Ok(gallery::all().to_string()),
        Request::Reading { work } => {
            let (insight, _) = work.study()?;
            Ok(reading::of(&insight, &[], &messages::Ruler::of(insight.source())).to_string())
        }
        Request::View { work, wish } => {
            let (insight, options) = work.study()?;
            view::of(&insight, options, &wish)
        }
        Request::Picture { work, wish } => {
            let (insight, options) = work.study()?;
            view::picture_alone(&insight, options, &wish)
        }
        Request::Tiles { work, cursor, action } => {
            let (source, _, options) = work.open()?;
            tiles::edit(&source, &options, &cursor, action).map(|edited| edited.to_string())
        }
        Request::Export { work, format, settings } => export(&work, &format, &settings),
    });
    answered.unwrap_or_else(|error| {
        json!({"error": messages::in_a_line(&messages::diagnostic_of(&error))}).to_string()
    })
}

/// What `penrose render` writes with these settings, or the program's layout if `format` is its extension,
/// or with `txt` what `penrose run --text` writes.
fn export(work: &Work, format: &str, settings: &[(String, String)]) -> Result<String, Error> {
    let (source, language, mut options) = work.open()?;
    settings.iter().try_for_each(|(name, value)| options.set(name, value))?;
    let is_layout = language.laid_out_as().is_some_and(|layout| layout.extension() == format);
    let is_text = format == "txt" && gallery::has_text(language);
    let format = (!is_layout && !is_text).then(|| format.parse::<Format>()).transpose()?;
    let program = Program::parse(source, language, &options)?;
    let bytes = match format {
        Some(format) => program.draw(format, &options)?.to_bytes()?,
        None if is_text => text_of(&program, options)?,
        None => program.layout().unwrap_or_default().into(),
    };
    Ok(json!({"base64": STANDARD.encode(bytes)}).to_string())
}

/// Only a run that halts has a text.
fn text_of(program: &Program, mut options: Options) -> Result<Vec<u8>, Error> {
    options.run.max_steps = Some(view::MOST_STEPS);
    let mut text = Vec::new();
    let outcome = program.run(&options, &mut std::io::empty(), &mut text)?;
    match outcome.error {
        Some(error) => Err(error),
        None if outcome.status == Status::Halted => Ok(text),
        None => Err(Problem::limit("the run has not ended, so it has no text yet").into()),
    }
}
