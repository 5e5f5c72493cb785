//! One version of a text, with its analysis and the way between offsets and positions.

use gen_lsp_types::{
    DocumentChange, Edit, Location, OptionalVersionedTextDocumentIdentifier, Position, Range,
    TextDocumentContentChangeEvent as Change, TextDocumentEdit, TextDocumentIdentifier, TextEdit,
    Uri, WorkspaceEdit,
};

use super::client::Abilities;
use super::lines::Lines;
use super::uri::Address;
use crate::api::insight::Insight;
use crate::lang::Language;
use crate::source::{Fix, Source, Span};

pub struct Document {
    /// As the client spells it.
    pub uri: Uri,
    /// `None` for a file that the client has not opened.
    pub version: Option<i32>,
    pub insight: Insight,
    /// As the client has it. A source has only LF, and no byte-order mark.
    text: String,
    /// Those of the source. Other line ends change no position.
    lines: Lines,
    /// The units that the first line has before the source starts.
    marks: u32,
}

impl Document {
    pub fn new(uri: Uri, version: Option<i32>, language: Language, text: String) -> Self {
        let source = Source::new(&Address::of(uri.as_ref()).file_name(), &text);
        let marks = text.chars().take_while(|character| *character == '\u{feff}').count() as u32;
        Self {
            uri,
            version,
            lines: Lines::of(source.text()),
            insight: Insight::new(source, language),
            text,
            marks,
        }
    }

    /// Each change is to the text that the one before has left.
    pub fn changed(self, version: i32, changes: Vec<Change>) -> Self {
        let apply = |mut text: String, change| match change {
            Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
            Change::TextDocumentContentChangePartial(part) => {
                let lines = Lines::of(&text);
                let [start, end] =
                    [part.range.start, part.range.end].map(|at| lines.offset(at) as usize);
                text.replace_range(start.min(end)..start.max(end), &part.text);
                text
            }
        };
        Self::new(
            self.uri,
            Some(version),
            self.insight.language(),
            changes.into_iter().fold(self.text, apply),
        )
    }

    pub fn offset(&self, mut position: Position) -> u32 {
        if position.line == 0 {
            position.character = position.character.saturating_sub(self.marks);
        }
        self.lines.offset(position)
    }

    pub fn position(&self, offset: u32) -> Position {
        let mut position = self.lines.position(offset);
        if position.line == 0 {
            position.character += self.marks;
        }
        position
    }

    pub fn end_of_line(&self, line: usize) -> Position {
        self.position(self.lines.end_of(line))
    }

    pub fn span(&self, range: Range) -> Span {
        Span { start: self.offset(range.start), end: self.offset(range.end) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn location(&self, span: Span) -> Location {
        Location { uri: self.uri.clone(), range: self.range(span) }
    }

    /// With the document's own line ends.
    pub fn text_edit(&self, fix: &Fix) -> TextEdit {
        let mut new_text = fix.text.clone();
        if new_text.contains('\n') {
            let line_end = ["\r\n", "\r"].into_iter().find(|end| self.text.contains(end));
            new_text = new_text.replace('\n', line_end.unwrap_or("\n"));
        }
        TextEdit { range: self.range(fix.span), new_text }
    }

    /// With the version, where the client can then refuse edits that come too late.
    pub fn workspace_edit(&self, edits: Vec<TextEdit>, client: Abilities) -> WorkspaceEdit {
        let uri = self.uri.clone();
        if !client.versioned_edits {
            return WorkspaceEdit {
                changes: Some([(uri, edits)].into()),
                ..WorkspaceEdit::default()
            };
        }
        let text_document = OptionalVersionedTextDocumentIdentifier {
            version: self.version,
            text_document_identifier: TextDocumentIdentifier { uri },
        };
        let edits = edits.into_iter().map(Edit::TextEdit).collect();
        let change = DocumentChange::TextDocumentEdit(TextDocumentEdit { text_document, edits });
        WorkspaceEdit { document_changes: Some(vec![change]), ..WorkspaceEdit::default() }
    }
}
