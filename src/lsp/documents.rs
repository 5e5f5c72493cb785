//! The texts that the client has open. For those it is the only source: their files are not read.

use std::collections::{BTreeMap, BTreeSet};

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidOpenTextDocumentParams,
    TextDocumentContentChangeEvent as Change, Uri,
};

use super::document::Document;
use super::uri::Address;
use crate::lang::Language;
use crate::settings::Options;
use crate::source::Source;

#[derive(Default)]
pub struct Documents {
    known: BTreeMap<Address, Document>,
    /// Those whose last text could not be read. Edits to an older one would land in wrong places.
    missed: BTreeMap<Address, Language>,
    /// Those whose diagnostics the client does not have yet.
    unchecked: BTreeSet<Address>,
    /// The open ones, ending with the one that was opened or changed last.
    by_recency: Vec<Address>,
}

fn language_of(address: &Address) -> Option<Language> {
    Language::of_path(address.file_name()).ok()
}

impl Documents {
    /// The language is the extension's, or else the one that the client names.
    pub fn open(&mut self, params: DidOpenTextDocumentParams) {
        let item = params.text_document;
        let address = Address::of(item.uri.as_ref());
        if let Some(language) =
            language_of(&address).or_else(|| Language::named(&item.language_id.to_string()))
        {
            self.keep(address, Document::new(item.uri, Some(item.version), language, item.text));
        }
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let uri = params.text_document.text_document_identifier.uri;
        let address = Address::of(uri.as_ref());
        let is_whole =
            |change: &Change| matches!(change, Change::TextDocumentContentChangeWholeDocument(_));
        let recovered = || {
            let language = self
                .missed
                .get(&address)
                .filter(|_| params.content_changes.iter().any(is_whole))?;
            Some(Document::new(uri, None, *language, String::new()))
        };
        if let Some(document) = self.known.remove(&address).or_else(recovered) {
            self.keep(
                address,
                document.changed(params.text_document.version, params.content_changes),
            );
        }
    }

    /// Nothing is answered about the document until its whole text comes again.
    pub fn miss(&mut self, uri: &Uri) {
        let address = Address::of(uri.as_ref());
        let language = self.known.remove(&address).map(|document| document.insight.language());
        self.missed
            .extend(language.or_else(|| language_of(&address)).map(|language| (address, language)));
    }

    pub fn close(&mut self, uri: &Uri) {
        let address = Address::of(uri.as_ref());
        self.known.remove(&address);
        self.missed.remove(&address);
        self.by_recency.retain(|other| *other != address);
    }

    /// The document that was opened or changed last.
    pub fn latest(&self) -> Option<&Document> {
        self.known.get(self.by_recency.last()?)
    }

    /// A request may also be about a file that is not open.
    pub fn with<T>(&self, uri: &Uri, work: impl FnOnce(&Document) -> T) -> Option<T> {
        let address = Address::of(uri.as_ref());
        if let Some(document) = self.known.get(&address) {
            return Some(work(document));
        }
        let language = language_of(&address).filter(|_| !self.missed.contains_key(&address))?;
        // Reading a pipe or a device might never end.
        let path = address.path().filter(|path| path.is_file())?;
        let source = Source::open(path, &Options::default()).ok()?;
        Some(work(&Document::new(uri.clone(), None, language, source.text().to_owned())))
    }

    pub fn take_unchecked(&mut self) -> impl Iterator<Item = &Document> {
        std::mem::take(&mut self.unchecked)
            .into_iter()
            .filter_map(|address| self.known.get(&address))
    }

    fn keep(&mut self, address: Address, document: Document) {
        self.missed.remove(&address);
        self.by_recency.retain(|other| *other != address);
        self.by_recency.push(address.clone());
        self.unchecked.insert(address.clone());
        self.known.insert(address, document);
    }
}
