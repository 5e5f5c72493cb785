//! Better help for arguments that are not understood.

use std::ffi::OsString;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use penrose::Format;

/// Adds a tip where a stray argument shows what was meant.
pub fn with_tip(mut error: clap::Error, arguments: &[OsString]) -> clap::Error {
    let command = arguments.get(1).and_then(|command| command.to_str()).unwrap_or_default();
    if error.kind() == ErrorKind::UnknownArgument
        && let Some(ContextValue::String(stray)) = error.get(ContextKind::InvalidArg)
        && let Some(tip) = tip(command, stray, arguments)
    {
        error.remove(ContextKind::SuggestedArg);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![StyledStr::from(tip)]));
    }
    error
}

fn tip(command: &str, stray: &str, arguments: &[OsString]) -> Option<String> {
    let is_output =
        Format::of_path(stray).is_ok() || (command == "layout" && !stray.starts_with('-'));
    Some(match (command, stray.strip_prefix("--")) {
        (_, Some(theme @ ("dark" | "light" | "print" | "auto"))) => {
            format!("use `--theme {theme}`")
        }
        (_, Some(view @ ("logic" | "page" | "path" | "values"))) => format!("use `--view {view}`"),
        (_, Some(format)) if Format::ALL.iter().any(|known| known.extension() == format) => {
            format!("the output's name picks the format: `-o out.{format}`")
        }
        ("render" | "tiling", Some("json")) => "use `-o out.json`, or `--format json`".to_owned(),
        ("diagram", Some("size")) => {
            "give a width, such as `--width 180mm`; the height follows from the drawing".to_owned()
        }
        ("tiling", Some("width")) => {
            "use `--size`, such as `--size 180x120mm` or `--size A4`".to_owned()
        }
        ("render" | "layout" | "tiling" | "diagram", None) if is_output => {
            format!("name the output with `-o {stray}`")
        }
        ("run" | "trace" | "render", None)
            if !stray.starts_with('-') || stray[1..].parse::<f64>().is_ok() =>
        {
            let words = arguments
                .iter()
                .map(|word| word.to_string_lossy())
                .skip_while(|word| word != stray);
            let input: Vec<_> =
                words.take_while(|word| !word.starts_with("--") && word != "-o").collect();
            format!(
                "give the program its input with `--input '{}'`, or `--input-file FILE`",
                input.join(" ")
            )
        }
        _ => return None,
    })
}
