//! Error recovery: the nearest valid program to a text that is half typed, and how its keywords pair up.
//!
//! What cannot be read is overwritten with spaces, and what is left open is closed after the end, so
//! every word that stays keeps its offset. `1 @if $ 2` becomes `1 @if   2 @end`.
//!
//! No block can be closed before an `@fn`, where there is no room, so those that are open there are left out.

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
    /// By the name of the macro or function, with its `@`.
    pub definitions: FxHashMap<String, Block>,
    /// The calls of functions are among them.
    pub macro_uses: Vec<Span>,
    /// Each with the span of the whole word.
    pub name_words: Vec<(NameWord, Span)>,
}

impl Block {
    /// An open block reaches past every offset.
    pub fn extent(&self) -> Span {
        Span { start: self.opener.start, end: self.end.map_or(u32::MAX, |end| end.end) }
    }

    pub fn is_definition(&self) -> bool {
        matches!(self.keyword, Keyword::Def | Keyword::Fn)
    }

    fn lacks_do(&self) -> bool {
        matches!(self.keyword, Keyword::While | Keyword::Elif) && self.middle.is_none()
    }
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    open: Vec<Block>,
    unreadable: Vec<Span>,
    /// The number of parameters of the latest function, and the `--` and the results after them.
    signature: (usize, Option<Span>),
    /// Where a function that is left out pushes a value for each parameter, with an `n` for each byte.
    arguments: Vec<Span>,
    recovered: RecoveredText,
}

impl RecoveredText {
    /// `rejected` is what the parser has refused in an earlier attempt.
    pub fn of(text: &str, rejected: &[Span]) -> Self {
        let text = &overwritten(text, rejected, b' ');
        let mut reader = Reader { text, ..Reader::default() };
        reader.read();
        reader.finish()
    }

    /// The macros that are defined and never used, in the order of the text.
    pub fn unused_macros(&self) -> Vec<&str> {
        let used: FxHashSet<_> =
            self.macro_uses.iter().map(|span| &self.text[span.range()]).collect();
        let mut unused: Vec<_> = self.definitions.keys().map(String::as_str).collect();
        unused
            .retain(|name| !used.contains(name) && self.definitions[*name].keyword == Keyword::Def);
        unused.sort_by_key(|name| self.definitions[*name].opener);
        unused
    }
}

impl Reader<'_> {
    fn read(&mut self) {
        let mut lexer = Lexer::new(self.text);
        // A `@def` or an `@fn` that waits for its name.
        let mut definition: Option<Block> = None;
        let mut follows_function = false;
        loop {
            let (token, span) = match lexer.next_token() {
                Ok(Some(next)) => next,
                Ok(None) => return self.unreadable.extend(definition.map(|block| block.opener)),
                Err(problem) => {
                    self.unreadable
                        .extend(problem.span().map(|span| lexer.recover(span, self.text)));
                    continue;
                }
            };
            if let (Some(block), Token::Macro(_)) = (definition, &token) {
                follows_function = block.keyword == Keyword::Fn;
                if follows_function {
                    self.drop_open_blocks();
                }
                self.open.push(Block { middle: Some(span), ..block });
                definition = None;
                continue;
            }
            self.unreadable.extend(definition.take().map(|block| block.opener));
            if std::mem::take(&mut follows_function) {
                self.note_signature(&token, span);
            }
            match token {
                Token::Keyword(keyword @ (Keyword::Def | Keyword::Fn)) => {
                    definition = Some(Block { keyword, opener: span, middle: None, end: None })
                }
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

    fn note_signature(&mut self, token: &Token, span: Span) {
        if let Token::Signature(names, _) | Token::Name(NameWord::Give(names)) = token {
            let results =
                names.last().map_or(span, |last| Span { start: last.end, end: span.end - 1 });
            self.signature = (names.len(), Some(results));
        }
    }

    fn keyword(&mut self, keyword: Keyword, span: Span) {
        use Keyword::{Do, Each, Elif, Else, End, For, If, Loop, While};
        if matches!(keyword, Elif | Else | End) {
            self.drop_unfinished_tests();
        }
        match (keyword, self.open.last_mut()) {
            // An `@elif` counts as a block up to its `@do`.
            (If | While | Loop | For | Each, _)
            | (Elif, Some(Block { keyword: If, middle: None, .. })) => {
                self.open.push(Block { keyword, opener: span, middle: None, end: None })
            }
            (Do, Some(Block { keyword: Elif, .. })) => drop(self.open.pop()),
            (Else, Some(Block { keyword: If, middle: middle @ None, .. }))
            | (Do, Some(Block { keyword: While, middle: middle @ None, .. })) => {
                *middle = Some(span)
            }
            (End, Some(_)) => self.close(Some(span)),
            (Elif | Else | Do | End, _) => self.unreadable.push(span),
            _ => {}
        }
    }

    /// Their words join the main program. A function keeps the names of its parameters there.
    fn drop_open_blocks(&mut self) {
        let (parameters, results) = std::mem::take(&mut self.signature);
        for block in std::mem::take(&mut self.open) {
            self.unreadable.extend([block.opener].into_iter().chain(block.middle));
            if let (Keyword::Fn, Some(name)) = (block.keyword, block.middle) {
                self.unreadable.extend(results);
                let end = name.end.min(name.start + parameters as u32);
                self.arguments.push(Span { end, ..name });
            }
            self.recovered.blocks.insert(block.opener.start, block);
        }
    }

    /// A test that has no `@do` yet is left out, so that it takes no closer from the block around it.
    fn drop_unfinished_tests(&mut self) {
        while let Some(block) = self.open.pop_if(|block| block.lacks_do()) {
            self.unreadable.push(block.opener);
        }
    }

    fn close(&mut self, end: Option<Span>) {
        let Some(block) = self.open.pop().map(|block| Block { end, ..block }) else { return };
        self.recovered.blocks.insert(block.opener.start, block);
        if let Some(name) = block.middle.filter(|_| block.is_definition()) {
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
        let text =
            overwritten(&overwritten(self.text, &self.unreadable, b' '), &self.arguments, b'n');
        RecoveredText { text: text + &closers, ..self.recovered }
    }
}

/// With `filler` for each byte of these spans.
fn overwritten(text: &str, spans: &[Span], filler: u8) -> String {
    let mut bytes = text.as_bytes().to_vec();
    spans.iter().for_each(|span| bytes[span.range()].fill(filler));
    String::from_utf8(bytes).expect("a span covers whole characters")
}
