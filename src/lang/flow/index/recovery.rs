//! Error recovery: the nearest valid program to a text that is half typed, and how its keywords pair up.
//!
//! What cannot be read is overwritten with spaces, and what is left open is closed after the end, so
//! every word that stays keeps its offset. `1 @if $ 2` becomes `1 @if   2 @end`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lang::flow::lex::{Keyword, Lexer, Token};
use crate::lang::flow::syntax::NameWord;
use crate::lang::penrose::BuiltIn;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Block {
    pub keyword: Keyword,
    pub opener: Span,
    /// Its `@else` or `@do`; or the name of a definition.
    pub middle: Option<Span>,
    pub end: Option<Span>,
}

#[derive(Default)]
pub struct RecoveredText {
    /// The valid text.
    pub text: String,
    /// By the offset of the opening keyword.
    pub blocks: FxHashMap<u32, Block>,
    /// By the macro's name, with its `@`.
    pub definitions: FxHashMap<String, Block>,
    pub macro_uses: Vec<Span>,
    /// Each with the span of the whole word.
    pub name_words: Vec<(NameWord, Span)>,
}

impl Block {
    /// An open block reaches past every offset.
    pub fn extent(&self) -> Span {
        Span { start: self.opener.start, end: self.end.map_or(u32::MAX, |end| end.end) }
    }

    fn lacks_do(&self) -> bool {
        self.keyword == Keyword::While && self.middle.is_none()
    }
}

struct Reader<'a> {
    text: &'a str,
    open: Vec<Block>,
    unreadable: Vec<Span>,
    recovered: RecoveredText,
}

impl RecoveredText {
    /// `rejected` is what the parser has refused in an earlier attempt.
    pub fn of(text: &str, rejected: &[Span]) -> Self {
        let text = &blanked(text, rejected);
        let mut reader =
            Reader { text, open: Vec::new(), unreadable: Vec::new(), recovered: Self::default() };
        reader.read();
        reader.finish()
    }

    /// The macros that are defined and never used, in the order of the text.
    pub fn unused_macros(&self) -> Vec<&str> {
        let used: FxHashSet<_> =
            self.macro_uses.iter().map(|span| &self.text[span.range()]).collect();
        let mut unused: Vec<_> = self.definitions.keys().map(String::as_str).collect();
        unused.retain(|name| !used.contains(name));
        unused.sort_by_key(|name| self.definitions[*name].opener);
        unused
    }
}

impl Reader<'_> {
    fn read(&mut self) {
        let mut lexer = Lexer::new(self.text);
        // A `@def` that waits for its name.
        let mut definition = None;
        loop {
            let (token, span) = match lexer.next_token() {
                Ok(Some(next)) => next,
                Ok(None) => return self.unreadable.extend(definition),
                Err(problem) => {
                    self.unreadable
                        .extend(problem.span().map(|span| lexer.recover(span, self.text)));
                    continue;
                }
            };
            if let (Some(opener), Token::Macro(_)) = (definition, &token) {
                self.open.push(Block {
                    keyword: Keyword::Def,
                    opener,
                    middle: Some(span),
                    end: None,
                });
                definition = None;
                continue;
            }
            self.unreadable.extend(definition.take());
            match token {
                Token::Keyword(Keyword::Def) => definition = Some(span),
                Token::Keyword(keyword) => self.keyword(keyword, span),
                Token::Macro(_) => self.recovered.macro_uses.push(span),
                Token::Name(word) => self.recovered.name_words.push((word, span)),
                Token::Unpack(names) | Token::Signature(names, _) => {
                    self.recovered.name_words.push((NameWord::Give(names), span))
                }
                Token::Glyph(_) | Token::Text { .. } | Token::Number(_) => {}
            }
        }
    }

    fn keyword(&mut self, keyword: Keyword, span: Span) {
        use Keyword::{Do, Else, End, If, Loop, While};
        if matches!(keyword, Else | End) {
            self.drop_unfinished_tests();
        }
        match (keyword, self.open.last_mut()) {
            (If | While | Loop, _) => {
                self.open.push(Block { keyword, opener: span, middle: None, end: None })
            }
            (Else, Some(Block { keyword: If, middle: middle @ None, .. }))
            | (Do, Some(Block { keyword: While, middle: middle @ None, .. })) => {
                *middle = Some(span)
            }
            (End, Some(_)) => self.close(Some(span)),
            (Else | Do | End, _) => self.unreadable.push(span),
            _ => {}
        }
    }

    /// A `@while` that has no `@do` yet is left out, so that it takes no closer from the block around it.
    fn drop_unfinished_tests(&mut self) {
        while let Some(block) = self.open.pop_if(|block| block.lacks_do()) {
            self.unreadable.push(block.opener);
        }
    }

    fn close(&mut self, end: Option<Span>) {
        let Some(block) = self.open.pop().map(|block| Block { end, ..block }) else { return };
        self.recovered.blocks.insert(block.opener.start, block);
        if let (Keyword::Def, Some(name)) = (block.keyword, block.middle) {
            self.recovered.definitions.entry(self.text[name.range()].to_owned()).or_insert(block);
        }
    }

    fn finish(mut self) -> RecoveredText {
        let mut closers = String::from("\n");
        self.drop_unfinished_tests();
        while !self.open.is_empty() {
            self.close(None);
            closers += "@end ";
            self.drop_unfinished_tests();
        }
        let is_known = |name: &str| {
            self.recovered.definitions.contains_key(name) || BuiltIn::named(name).is_some()
        };
        let undefined =
            self.recovered.macro_uses.iter().filter(|span| !is_known(&self.text[span.range()]));
        self.unreadable.extend(undefined);
        RecoveredText { text: blanked(self.text, &self.unreadable) + &closers, ..self.recovered }
    }
}

/// With a space for each byte of these spans.
fn blanked(text: &str, spans: &[Span]) -> String {
    let mut bytes = text.as_bytes().to_vec();
    spans.iter().for_each(|span| bytes[span.range()].fill(b' '));
    String::from_utf8(bytes).expect("a span covers whole characters")
}
