//! All that the page shows of a source: its colours, its messages and its run.

use serde_json::json;

use super::colors;
use crate::api::{Error, Format, Picture, Program};
use crate::export::html::{header, utf16_offsets};
use crate::lang::Language;
use crate::picture::USUAL_SCALE;
use crate::settings::Options;
use crate::source::{Diagnostic, Help, Problem, Severity, Source, Span};

/// Less than on the command line, since this is done for every key.
const MOST_MEMORY: u64 = 256 << 20;
const MOST_STEPS: u64 = 2_000_000;
const SURROUNDING_TILES: u32 = 3000;

/// A larger picture would keep the page from answering while it is shown.
const LARGEST_HEADER: usize = 8 << 20;

/// Tiles to type on around a hand-placed program, in edges.
const ROOM: f64 = 2.5;

pub struct Message {
    severity: Severity,
    text: String,
    help: Option<String>,
    span: Option<Span>,
}

impl Message {
    fn new(diagnostic: &Diagnostic) -> Self {
        Self {
            severity: diagnostic.severity(),
            text: diagnostic.message().to_owned(),
            help: diagnostic.help().and_then(Help::without_terminal),
            span: diagnostic.span(),
        }
    }

    pub fn of(error: &Error) -> Self {
        match error {
            Error::Fault(diagnostic) | Error::Limit(diagnostic) | Error::Invalid(diagnostic) => {
                Self::new(diagnostic)
            }
            other => {
                Self { severity: Severity::Error, text: other.to_string(), help: None, span: None }
            }
        }
    }

    pub fn in_a_line(&self) -> String {
        self.help.iter().fold(self.text.clone(), |text, help| format!("{text}; {help}"))
    }
}

#[derive(Default)]
struct View {
    messages: Vec<Message>,
    /// For the page to send back with the next edit.
    layout: Option<String>,
    /// The same program in another form.
    beside: Option<String>,
    recording: String,
    is_cut_short: bool,
}

pub fn of(
    source: &Source,
    language: Language,
    mut options: Options,
    steps: u64,
) -> Result<String, Error> {
    options.run.max_steps = Some(steps.min(MOST_STEPS));
    options.run.max_memory = MOST_MEMORY;
    // Of a file with several programs, the page shows the first.
    options.run.pattern = Some(1);
    options.picture.surrounding_tiles = SURROUNDING_TILES;
    options.picture.offers_values = true;
    let mut view = View::default();
    if let Err(error) = view.fill(source, language, options) {
        view.messages.insert(0, Message::of(&error));
    }
    let units = utf16_offsets(source.text());
    let range = |span: Span| {
        [span.range().start, span.range().end].map(|at| units[at.min(units.len() - 1)])
    };
    let messages = view.messages.iter().map(|Message { severity, text, help, span }| {
        json!({
            "isError": *severity == Severity::Error,
            "severity": severity.name(),
            "text": text,
            "help": help,
            "range": span.map(range),
        })
    });
    let colors = colors::of(source, language).into_iter().map(|(span, name)| (name, range(span)));
    let answer = json!({
        "messages": Vec::from_iter(messages),
        "colors": Vec::from_iter(colors),
        "layout": view.layout,
        "beside": view.beside,
        "isCutShort": view.is_cut_short && steps < MOST_STEPS,
    });
    Ok(format!("{answer}{}", view.recording))
}

impl View {
    fn fill(
        &mut self,
        source: &Source,
        language: Language,
        mut options: Options,
    ) -> Result<(), Error> {
        if language.is_placed_by_hand() {
            options.picture.margin = Some(ROOM * USUAL_SCALE);
        }
        if options.like.is_some() {
            // If the last layout has to be given up, a quick one will do.
            options.effort = 1;
        }
        let program = Program::parse(source.clone(), language, &options)?;
        // What makes a check fail makes the run fail too, and is reported there.
        let mut findings = program.check(&options).unwrap_or_default();
        findings.extend(program.hints(&options));
        self.messages.extend(findings.iter().map(Message::new));
        match program.layout().map(str::to_owned) {
            Some(layout) if language.keeps_layout() => self.layout = Some(layout),
            Some(layout) => self.beside = Some(layout),
            None => self.beside = program.explain().ok(),
        }
        self.record(&program.draw(Format::Html, &options)?, &findings)
    }

    fn record(&mut self, picture: &Picture, shown: &[Diagnostic]) -> Result<(), Error> {
        let Some(player) = picture.player() else { return Ok(()) };
        let header = header(&player).map_err(Problem::from)?;
        if header.len() > LARGEST_HEADER {
            return Err(Problem::limit("the picture is too large to show here")
                .help("export it to see it")
                .into());
        }
        self.recording = format!("\n{header}\n{}", player.recording.chapters);
        let Some(outcome) = &picture.outcome else { return Ok(()) };
        self.is_cut_short = outcome.status == crate::lang::Status::Limit && outcome.error.is_none();
        let findings = picture.warnings.iter().chain(&picture.hints);
        let placed =
            findings.filter(|finding| finding.span().is_some() && !shown.contains(finding));
        self.messages.extend(placed.map(Message::new));
        self.messages.splice(..0, outcome.error.iter().map(Message::of));
        Ok(())
    }
}
