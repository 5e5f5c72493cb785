//! A fence's info string, in the forms that the site generators give it.
//!
//! All of these give the kind `pen`, and the word `figure` with the value `a.svg`:
//!
//! ```text
//! pen figure=a.svg            CommonMark
//! pen,figure=a.svg            mdBook
//! {.pen figure="a.svg"}       pandoc and MkDocs
//! ```
//!
//! The string is shared with those tools, so an unknown word is only a warning, unless it looks
//! like a misspelling of one of ours.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use super::length::Length;
use crate::lang::Language;
use crate::settings::{Options, Setting, switch};
use crate::source::Problem;
use crate::source::words::{did_you_mean, quoted};

pub const DIAGRAM: &str = "penrose-diagram";

/// The words of a block that are not settings.
const OWN_WORDS: [&str; 6] = ["figure", "alt", "file", "player", "no-code", "no-figure"];
/// Those of them that are switches. Only the filters act on these.
const OWN_SWITCHES: [&str; 3] = ["player", "no-code", "no-figure"];
/// What the filters take from pandoc's and Quarto's figures.
const FIGURE_WORDS: [&str; 3] = ["fig-alt", "fig-cap", "height"];
const PATH_WORDS: [&str; 2] = ["figure=", "file="];

/// What MkDocs, pandoc, mdBook, MyST, Docusaurus and others read for themselves.
const THEIR_WORDS: &str = "class collapse copy dir editable emphasize-lines filename frame hidelines highlight \
    hl_lines id ignore label lang lineNumbers lineno-start linenos linenums lines name noplayground no_run \
    numberLines role showLineNumbers startFrom startLineNumber style title wrap";

const CODE_DIRECTIVES: [&str; 3] = ["code", "code-block", "sourcecode"];

#[derive(Default)]
pub struct Info {
    /// The language, in lower case.
    pub kind: String,
    /// Names with their values. A bare word has an empty one.
    pub words: Vec<(String, String)>,
    /// What follows a lone `#`.
    comment: String,
    /// Whether the block is a MyST directive, whose first lines may be options.
    pub is_directive: bool,
    /// How many of the block's first lines were such options.
    pub option_lines: usize,
    /// Whether words that are not ours stay in the document, and so are not passed over.
    pub keeps_other_words: bool,
}

impl Info {
    /// A quote that never closes is an error only in a block of ours.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let text = unescaped(&with_quotes_protected(&with_forward_slashes(text)));
        let mut words = split(&text).into_iter().peekable();
        let mut info = Self {
            is_directive: text.starts_with('{') && !text[1..].trim_start().starts_with(['.', '#']),
            ..Self::default()
        };
        // In `{code-block} pen`, the language comes second.
        words.next_if(|word| info.is_directive && CODE_DIRECTIVES.contains(word));
        let mut words: Vec<_> = words.collect();
        // Among attributes in braces, the language may be any of the classes.
        let class = words.iter().position(|word| word.strip_prefix('.').is_some_and(is_ours));
        if !words.is_empty() {
            let first = words.remove(class.filter(|_| text.starts_with('{')).unwrap_or(0));
            // Some generators put a file's name after a colon.
            info.kind =
                first.trim_start_matches('.').split(':').next().unwrap_or_default().to_lowercase();
        }
        let mut words = words.into_iter().peekable();
        while let Some(word) = words.next() {
            if word == "#" {
                info.comment = words.collect::<Vec<_>>().join(" ");
                break;
            }
            if let Some(class) = word.strip_prefix('.') {
                info.words.extend(Self::of_attributes("", &[class.to_owned()], Vec::new()).words);
                continue;
            }
            let word = match unquoted(word) {
                Some(word) => word,
                None if is_ours(&info.kind) && (!info.has_to_ask() || text.contains("figure")) => {
                    return Err(Problem::invalid("a quote in these options never closes"));
                }
                None => word.to_owned(),
            };
            let bare = word.trim_start_matches("--");
            // `--theme dark` takes the next word as its value, as it does on the command line.
            let takes_next = bare != word && !is_switch(bare);
            info.words.push(match bare.split_once('=') {
                Some((name, value)) => (name.to_owned(), value.to_owned()),
                None => (
                    bare.to_owned(),
                    words.next_if(|_| takes_next).and_then(unquoted).unwrap_or_default(),
                ),
            });
        }
        Ok(info)
    }

    /// From the classes and attributes that pandoc has read. A switch is a class.
    pub fn of_attributes(
        kind: &str,
        classes: &[String],
        attributes: Vec<(String, String)>,
    ) -> Self {
        let words = classes
            .iter()
            .filter(|class| is_our_class(class))
            .map(|class| (class.clone(), String::new()))
            .chain(attributes)
            .collect();
        Self { kind: kind.to_lowercase(), words, ..Self::default() }
    }

    pub fn is_ours(&self) -> bool {
        is_ours(&self.kind)
    }

    pub fn has_to_ask(&self) -> bool {
        Language::named(&self.kind).is_some_and(Language::has_to_ask)
    }

    pub fn has(&self, name: &str) -> bool {
        self.words.iter().any(|(given, _)| given == name)
    }

    pub fn take(&mut self, name: &str) -> Option<String> {
        Some(self.words.remove(self.words.iter().position(|(given, _)| given == name)?).1)
    }

    /// Removes the words of this name whose values pass `test`, and gives the last of those.
    pub fn take_if(&mut self, name: &str, test: impl Fn(&str) -> bool) -> Option<String> {
        let taken = self.words.extract_if(.., |(given, value)| given == name && test(value));
        taken.last().map(|(_, value)| value)
    }

    pub fn take_last(&mut self, name: &str) -> Option<String> {
        self.take_if(name, |_| true)
    }

    pub fn take_switch(&mut self, name: &str) -> Result<bool, Problem> {
        let Some(value) = self.take_last(name) else { return Ok(false) };
        switch(&value).map_err(|wanted| {
            Problem::invalid(format!("{} is not a valid {name}", quoted(&value)))
                .help(format!("give {wanted}"))
        })
    }

    /// Adds those that the block does not give itself.
    pub fn add_defaults(&mut self, words: &[(String, String)]) {
        let is_sized = ["scale", "width", "height"].iter().any(|name| self.has(name));
        let is_given =
            |name: &str| self.has(name) || (is_sized && ["width", "height"].contains(&name));
        let missing = Vec::from_iter(words.iter().filter(|(name, _)| !is_given(name)).cloned());
        self.words.extend(missing);
    }

    /// Why the block is not drawn, if it is one small mistake away from being a figure.
    pub fn near_miss(&self) -> Option<Problem> {
        let figure = self.words.iter().find(|(name, _)| name == "figure");
        let declines =
            self.words.iter().any(|(name, value)| name == "no-figure" && value != "false");
        let help = match (self.is_ours(), figure) {
            (true, Some((_, path))) => path
                .is_empty()
                .then(|| "give it a file, as in figure=img/a.svg, without spaces".into()),
            (true, None) if declines || self.has_to_ask() => None,
            (true, None) => self
                .words
                .iter()
                .filter(|(name, _)| !is_read_elsewhere(name))
                .find_map(|(name, _)| did_you_mean(name.split(':').next()?, ["figure"])),
            (false, Some(_)) if self.kind.len() > 2 => {
                did_you_mean(&self.kind, Language::all().map(Language::extension).chain([DIAGRAM]))
            }
            (false, None) if self.kind.starts_with("figure=") => {
                Some("name its language first, such as `pen`".into())
            }
            (false, _) => None,
        };
        help.map(|help| Problem::warning("this block is not drawn").help(help))
    }

    /// Sets the options, and warns of each word that is neither ours nor known to be another tool's.
    pub fn apply(mut self, options: &mut Options) -> Result<Vec<Problem>, Problem> {
        OWN_SWITCHES.iter().try_for_each(|name| self.take_switch(name).map(drop))?;
        // Either of these takes the place of the other that was given for all blocks.
        if self.words.iter().any(|(name, value)| {
            name == "scale" || (name == "width" && !is_their_namesake(name, value))
        }) {
            (options.picture.scale, options.picture.width) = (None, None);
        }
        let mut warnings = Vec::new();
        for (name, value) in &self.words {
            let is_setting = Setting::all().any(|setting| setting.name == name);
            if is_setting && !is_their_namesake(name, value) {
                options.try_set(name, value)?;
                continue;
            }
            if is_setting || is_read_elsewhere(name) {
                continue;
            }
            let names = Setting::all().map(|setting| setting.name).chain(OWN_WORDS);
            // A short word is close to too many names for that to mean anything.
            if let Some(help) = did_you_mean(name, names).filter(|_| name.len() > 3) {
                return Err(
                    Problem::invalid(format!("{} is not an option", quoted(name))).help(help)
                );
            }
            if self.keeps_other_words {
                continue;
            }
            let message = format!("{} is not an option, and is passed over", quoted(name));
            warnings
                .push(Problem::warning(message).help("put quotes around a value that has spaces"));
        }
        if self.comment.contains('=') {
            warnings.push(
                Problem::warning(format!(
                    "{} comes after a `#`, and is taken for a comment",
                    quoted(&self.comment)
                ))
                .help("put quotes around a value that has a # in it"),
            );
        }
        Ok(warnings)
    }
}

fn is_switch(name: &str) -> bool {
    OWN_SWITCHES.contains(&name)
        || Setting::all().any(|setting| setting.name == name && setting.value.is_none())
}

pub fn is_our_class(name: &str) -> bool {
    OWN_WORDS.contains(&name) || is_switch(name)
}

pub fn is_our_word(name: &str) -> bool {
    let settings = Setting::all().map(|setting| setting.name);
    settings.chain(OWN_WORDS).chain(FIGURE_WORDS).chain(["like"]).any(|word| word == name)
}

/// Some settings share their names with words of other tools, which give them other values.
fn is_their_namesake(name: &str, value: &str) -> bool {
    match name {
        "caption" => !matches!(value, "" | "true" | "false"),
        "width" => Length::parse(value).is_some(),
        _ => name == "ignore",
    }
}

/// Whether the word is another tool's, or one that only our filters act on.
fn is_read_elsewhere(name: &str) -> bool {
    let is_line_numbers = name.starts_with(|first: char| first.is_ascii_digit());
    let is_id = name.strip_prefix('#').is_some_and(|id| id.starts_with(char::is_alphabetic));
    is_line_numbers
        || is_id
        || name.starts_with("data-")
        || name.starts_with("fig-")
        || OWN_SWITCHES.contains(&name)
        || FIGURE_WORDS.contains(&name)
        || THEIR_WORDS.split_whitespace().any(|word| word == name)
}

pub fn is_ours(kind: &str) -> bool {
    kind.parse::<Language>().is_ok() || kind.eq_ignore_ascii_case(DIAGRAM)
}

/// In a path a backslash parts folders, unless it escapes a space or a quote.
fn with_forward_slashes(text: &str) -> String {
    let mut text = text.to_owned();
    for word in split(&text.clone())
        .into_iter()
        .filter(|word| PATH_WORDS.iter().any(|start| word.starts_with(start)))
    {
        let after = word.chars().skip(1).chain([' ']);
        let slashed: String = word
            .chars()
            .zip(after)
            .map(|(c, next)| if c == '\\' && !" \"'".contains(next) { '/' } else { c })
            .collect();
        text = text.replacen(word, &slashed.replace("//", "/"), 1);
    }
    text
}

/// Markdown would resolve `\"` and `&quot;` to a quote that opens or closes a value. This escapes
/// them once more, so that they come through as part of it.
fn with_quotes_protected(mut rest: &str) -> String {
    let mut text = String::new();
    let mut quote = None;
    while let Some(first) = rest.chars().next() {
        let forms = [r#"\\""#, r"\\", r#"\""#, r"\'", "&quot;"];
        let form = forms.into_iter().find(|form| rest.starts_with(form));
        let token = form.unwrap_or(&rest[..first.len_utf8()]);
        match (token, quote) {
            (r#"\""#, None | Some('"')) | (r"\'", None) | ("&quot;", Some('"')) => text += r"\\",
            ("\"" | "'", _) if quote.is_none_or(|open| open == first) => {
                quote = quote.xor(Some(first))
            }
            _ => {}
        }
        text += token;
        rest = &rest[token.len()..];
    }
    text
}

/// With Markdown's own escapes and entities resolved.
fn unescaped(text: &str) -> String {
    match Parser::new(&format!("~~~ {text}")).next() {
        Some(Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info)))) => info.into_string(),
        _ => text.to_owned(),
    }
}

fn unquoted(word: &str) -> Option<String> {
    // The mark in front keeps a `#` from starting a comment.
    Some(shlex::split(&format!("_{word}"))?.concat().split_off(1))
}

/// The words, still quoted. White space parts them; so do the braces of attributes, and mdBook's
/// commas where a name follows.
fn split(text: &str) -> Vec<&str> {
    let has_commas = text
        .split(char::is_whitespace)
        .next()
        .is_some_and(|first| first.split('=').next().is_some_and(|start| start.contains(',')));
    let mut words = Vec::new();
    let mut start = 0;
    let mut quote = None;
    let mut is_escaped = false;
    let mut braces = 0;
    for (at, character) in text.char_indices() {
        let is_plain = quote.is_none();
        let ends_word = match character {
            _ if std::mem::take(&mut is_escaped) => false,
            '\\' => {
                is_escaped = quote != Some('\'');
                false
            }
            '"' | '\'' if is_plain || quote == Some(character) => {
                quote = quote.xor(Some(character));
                false
            }
            '{' if is_plain && !text[start..at].contains('=') => {
                braces += 1;
                true
            }
            '}' if is_plain && braces > 0 => {
                braces -= 1;
                true
            }
            ',' => {
                is_plain
                    && (has_commas || braces > 0)
                    && text[at + 1..]
                        .starts_with(|next: char| next.is_alphabetic() || " #".contains(next))
            }
            _ => is_plain && character.is_whitespace(),
        };
        if ends_word {
            words.push(&text[start..at]);
            start = at + character.len_utf8();
        }
    }
    words.push(&text[start..]);
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> String {
        let info = Info::parse(text).unwrap();
        let words = info.words.iter().map(|(name, value)| format!("|{name}={value}"));
        info.kind + &String::from_iter(words)
    }

    #[test]
    fn every_dialect_gives_the_same_words() {
        for text in [
            "pen figure=a.svg theme=dark",
            "PEN:sum.pen figure=a.svg --theme dark",
            "pen,figure=a.svg,theme=dark",
            "pen {figure=a.svg, theme=dark}",
            "{.numberLines .pen figure=\"a.svg\" theme='dark'}",
            "{code-block} pen figure=a.svg theme=dark # why",
        ] {
            assert_eq!(parsed(text), "pen|figure=a.svg|theme=dark", "{text}");
        }
    }

    #[test]
    fn a_value_keeps_its_commas_braces_and_quoted_spaces() {
        for (text, wanted) in [
            ("pen,steps=1,5,crop", "pen|steps=1,5|crop="),
            ("pen alt=a,b", "pen|alt=a,b"),
            ("pen alt={a}", "pen|alt={a}"),
            ("pen {crop} alt=a,b}", "pen|crop=|alt=a,b}"),
            (r#"pen alt="it's {a}, b" --crop x"#, "pen|alt=it's {a}, b|crop=|x="),
            (r#"pen alt="a \"b c\"" input=5\" x=it\'s"#, r#"pen|alt=a "b c"|input=5"|x=it's"#),
            (r#"pen alt='a \"b\"' x="\\"c\\" &quot;d e&quot;""#, r#"pen|alt=a "b"|x="c" "d e""#),
            ("pen --no-code theme=dark", "pen|no-code=|theme=dark"),
            (r"pen figure=img\a.svg", "pen|figure=img/a.svg"),
        ] {
            assert_eq!(parsed(text), wanted);
        }
    }

    #[test]
    fn an_open_quote_is_an_error_only_in_a_block_of_ours() {
        assert!(Info::parse("pen alt='a").is_err() && Info::parse("lua figure='a").is_err());
        assert!(Info::parse("rust title='a").is_ok() && Info::parse("lua title='a").is_ok());
    }

    #[test]
    fn a_misspelling_is_an_error_and_an_unknown_word_a_warning() {
        let warnings = |words: &str| {
            let info = Info::parse(&format!("pen {words}")).unwrap();
            info.apply(&mut Options::default()).ok().map(|warnings| warnings.len())
        };
        assert_eq!(warnings("ignore caption=Sum linenums=1 {1-3} #id data-x=1 player"), Some(0));
        assert_eq!(warnings("xylophone #1"), Some(2));
        assert_eq!(warnings("them=dark"), None);
        assert_eq!(warnings("theme=plaid"), None);
    }

    #[test]
    fn a_near_miss_is_noticed_and_another_language_is_not() {
        let is_near = |text| Info::parse(text).unwrap().near_miss().is_some();
        assert_eq!(["pne figure=a.svg", "pen figur=a.svg", "pen figure"].map(is_near), [true; 3]);
        assert_eq!(["c figure=a.svg", "python figure=a.svg", "pen"].map(is_near), [false; 3]);
    }

    #[test]
    fn a_backslash_escapes_except_in_single_quotes() {
        assert_eq!(split(r"a\ b 'c\' d"), [r"a\ b", r"'c\'", "d"]);
    }
}
