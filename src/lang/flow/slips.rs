//! Likely causes of a syntax error, which the parser alone would blame on the wrong word.

use super::lex::{Keyword, Lexer, Token};
use super::syntax::NameWord;
use crate::lang::penrose::BuiltIn;
use crate::source::words::quoted;
use crate::source::{Help, Problem, Source, Span};

/// Makes "`t` is no instruction" an error about the whole word, if that word is `total` and the
/// program has a `$total` or an `@total`.
pub fn missing_mark(problem: &Problem, source: &Source) -> Option<Problem> {
    let text = source.text();
    let letter = problem.span()?.range();
    let is_in_word = |character: char| character.is_ascii_alphanumeric();
    let start = text[..letter.start].trim_end_matches(is_in_word).len();
    let end = text.len() - text[letter.start..].trim_start_matches(is_in_word).len();
    if end < letter.end || text[..start].ends_with(['@', '$']) {
        return None;
    }
    let word = &text[start..end];
    let marked = marked_words(source).find(|marked| marked[1..] == *word)?;
    let span = Span::new(start, end);
    let message = format!("{} needs a `{}` before it", quoted(word), &marked[..1]);
    let help = Help::new(format!("did you mean `{marked}`?")).replacing(span, marked);
    Some(Problem::invalid(message).at(span).help(help))
}

/// Makes "`f` is no instruction" an error about the whole word, if that word is `@my_f`.
pub fn underscore_in_name(problem: &Problem, source: &Source) -> Option<Problem> {
    let text = source.text();
    let letter = problem.span()?.range().start;
    let is_in_word = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let start = text[..letter].trim_end_matches(is_in_word).len();
    let end = text.len() - text[letter..].trim_start_matches(is_in_word).len();
    let is_marked = ["@", "$", "->"].iter().any(|mark| text[..start].ends_with(mark));
    let is_name = text[start..].starts_with(|first: char| first.is_ascii_alphabetic());
    (is_marked && is_name && letter < end && text[start..letter].contains('_')).then(|| {
        Problem::invalid("a name cannot have a `_` in it")
            .at(Span::new(start, end))
            .help("use only letters and digits, as in `myName`")
    })
}

/// The program's names with a `$` each, and then its macros and the keywords.
fn marked_words(source: &Source) -> impl Iterator<Item = String> {
    let mut names = Vec::new();
    let mut macros = Vec::new();
    let mut lexer = Lexer::new(source.text());
    loop {
        match lexer.next_token() {
            Ok(None) => break,
            Ok(Some((
                Token::Name(NameWord::Give(given))
                | Token::Unpack(given)
                | Token::Signature(given, _),
                _,
            ))) => names.extend(given),
            Ok(Some((Token::Macro(name), _))) => macros.push(name),
            _ => {}
        }
    }
    macros.extend(Keyword::ALL.map(Keyword::name));
    macros.extend(BuiltIn::ALL.map(BuiltIn::name));
    let names = names.into_iter().map(|name| format!("${}", source.slice(name)));
    names.chain(macros.into_iter().map(str::to_owned))
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether `closer` starts a line that is indented less than the line of `opener`. Then it was
/// probably meant for a block further out.
pub fn is_outdented(source: &Source, opener: Span, closer: Span) -> bool {
    let line = source.line_around(closer);
    let column = (closer.start - line.start) as usize;
    column < indentation(source.slice(source.line_around(opener)))
        && column == indentation(source.slice(line))
}

/// Offers an `@end` after the lines that are indented under `opener`, or at the end of its own line.
pub fn add_end(source: &Source, opener: Span) -> Help {
    let own_line = source.line_around(opener);
    let indent = indentation(source.slice(own_line));
    let later = source.lines().skip(source.line_number(opener));
    let written = later.filter(|(_, line)| !line.trim().is_empty());
    let last_of_body = written.take_while(|(_, line)| indentation(line) > indent).last();
    let end = last_of_body.map_or(own_line.range().end, |(start, line)| start + line.len());
    let place = Span::new(end, end);
    let help =
        format!("add `@end` after line {}, if the block ends there", source.line_number(place));
    Help::new(help).replacing(place, format!("\n{}@end", &source.slice(own_line)[..indent]))
}
