//! A document as a list of entries. Each entry either has to be equal in two files, or is compared by its
//! pixels. A document that is entirely on the allow-list has no entries.

use rustc_hash::FxHashMap;
use usvg::roxmltree::Node;

use super::beyond;
use super::classification::{Cause, Classification, Standing};
use super::folder::{Folder, possible_file_names};
use super::list::{self, Kind};
use super::reach::Depth;
use super::sheets;
use super::spelling::{Speller, escaped};

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    /// Content that is off the allow-list. It is left out of every layer.
    Unlisted(Cause),
    /// A start or end tag of a group around something unlisted. It is part of every layer.
    Frame,
    /// A whole element that something unlisted may use.
    Pinned { is_graphic: bool },
    /// A whole element that is compared by its pixels.
    Free { is_graphic: bool, refers: bool, is_referred_to: bool },
}

#[derive(Debug)]
pub struct Entry {
    pub role: Role,
    pub text: String,
    /// The digests of the files that the entry may name.
    pub files: Vec<u64>,
    pub line: usize,
}

impl Entry {
    pub fn is_free(&self) -> bool {
        matches!(self.role, Role::Free { .. })
    }

    pub fn means_the_same(&self, other: &Self) -> bool {
        self.text == other.text && self.files == other.files
    }
}

#[derive(Debug, Default)]
pub struct EntryList {
    /// The first thing in the document that is off the allow-list, and its line.
    pub first_unlisted: Option<(Cause, usize)>,
    pub entries: Vec<Entry>,
    /// The CSS rules that are on the list, in order, as the content of a `style` element.
    pub listed_css: String,
}

impl EntryList {
    pub fn of(classification: &Classification, folder: &Folder) -> Self {
        let Some((cause, offset)) = &classification.first_unlisted else { return Self::default() };
        let text = classification.document.input_text();
        let mut writer = Writer {
            classification,
            folder,
            speller: Speller::new(classification, folder),
            line_ends: text.match_indices('\n').map(|(at, _)| at).collect(),
            digests: FxHashMap::default(),
            entry_list: Self::default(),
        };
        writer.entry_list.first_unlisted = Some((cause.clone(), writer.line_at(*offset)));
        writer.add_rules();
        writer.add_element(classification.document.root_element());
        writer.add_what_only_programs_read();
        writer.entry_list
    }

    /// The entries that have to be equal.
    pub fn fixed(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.entries.iter().filter(|entry| !entry.is_free())
    }
}

/// The content of an element, without comments and idle elements.
enum Child<'a, 'input> {
    Element(Node<'a, 'input>),
    Text { spelled: String, offset: usize },
}

struct Writer<'s, 'a, 'input> {
    classification: &'s Classification<'a, 'input>,
    folder: &'s Folder,
    speller: Speller<'s, 'a, 'input>,
    line_ends: Vec<usize>,
    /// The digest of the file at each address. They are cached because each one has to read the disk.
    digests: FxHashMap<String, Option<u64>>,
    entry_list: EntryList,
}

impl<'a, 'input> Writer<'_, 'a, 'input> {
    fn line_at(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|end| *end < offset) + 1
    }

    /// Adds an entry. `links` are further addresses, which count even if they do not look like file names.
    fn add(&mut self, role: Role, text: String, links: &[&str], offset: usize) {
        let mut files = Vec::new();
        let plain = text.replace("&quot;", "\"").replace("&amp;", "&");
        let in_css = plain.split("url(").skip(1).filter_map(|rest| rest.split(')').next());
        let addresses = possible_file_names(&plain).chain(links.iter().copied()).chain(in_css);
        for address in
            addresses.filter(|address| !address.starts_with('#') && !address.starts_with("data:"))
        {
            let digest =
                self.digests.entry(address.into()).or_insert_with(|| self.folder.digest(address));
            files.extend(*digest);
        }
        let line = self.line_at(offset);
        self.entry_list.entries.push(Entry { role, text, files, line });
    }

    fn add_rules(&mut self) {
        for (rule, is_free) in
            self.classification.rules.iter().zip(self.classification.free_rules())
        {
            let css = self.speller.css(&rule.tokens);
            if rule.declarations.is_some() {
                self.entry_list.listed_css += &escaped(&css);
            }
            if is_free {
                continue;
            }
            // If the sheet has conditions such as `media`, they change what the rule means, so include its
            // tag.
            let is_plain = list::svg_name(rule.sheet).is_some()
                && sheets::conditions(rule.sheet).next().is_none();
            let sheet = if is_plain { String::new() } else { self.speller.start_tag(rule.sheet) };
            self.add(
                Role::Unlisted(rule.cause().into()),
                sheet + &css,
                &[],
                rule.sheet.range().start,
            );
        }
    }

    /// Adds the entries of an element. This recurses as deep as the elements nest, as the parser already has.
    fn add_element(&mut self, element: Node<'a, 'input>) {
        let is_graphic = self.classification.kind(element).is_some_and(Kind::is_graphic)
            || matches!(list::svg_name(element), Some("foreignObject" | "svg" | "switch"));
        let role = match self.classification.standing(element) {
            Standing::Idle => return,
            Standing::Pinned => return self.add_whole(Role::Pinned { is_graphic }, element),
            Standing::Free => {
                let refers =
                    element.descendants().any(|node| self.classification.refers_to_anything(node));
                let is_referred_to =
                    element.descendants().any(|node| self.classification.is_referred_to(node));
                return self.add_whole(Role::Free { is_graphic, refers, is_referred_to }, element);
            }
            Standing::Frame => Role::Frame,
            Standing::Unlisted(cause) => Role::Unlisted(cause.clone()),
        };
        let links: Vec<_> = links_of(element).collect();
        self.add(role.clone(), self.speller.start_tag(element), &links, element.range().start);
        for child in self.children(element) {
            match child {
                Child::Element(child) => self.add_element(child),
                Child::Text { spelled, offset } => self.add(role.clone(), spelled, &[], offset),
            }
        }
        self.add(role, self.speller.end_tag(element), &[], element.range().end);
    }

    fn add_whole(&mut self, role: Role, element: Node<'a, 'input>) {
        let mut text = String::new();
        self.spell_whole(element, &mut text);
        let links: Vec<_> = element.descendants().flat_map(links_of).collect();
        self.add(role, text, &links, element.range().start);
    }

    fn spell_whole(&self, element: Node<'a, 'input>, text: &mut String) {
        *text += &self.speller.start_tag(element);
        for child in self.children(element) {
            match child {
                Child::Element(child) => self.spell_whole(child, text),
                Child::Text { spelled, .. } => *text += &spelled,
            }
        }
        *text += &self.speller.end_tag(element);
    }

    fn children(&self, parent: Node<'a, 'input>) -> Vec<Child<'a, 'input>> {
        let is_shown = |node: &Node| {
            node.is_element() && *self.classification.standing(*node) != Standing::Idle
        };
        let nodes: Vec<_> =
            parent.children().filter(|node| node.is_text() || is_shown(node)).collect();
        // Text on both sides of a comment is one run.
        let runs: Vec<_> = nodes.chunk_by(|a, b| a.is_text() && b.is_text()).collect();
        let mut children = Vec::new();
        for (position, run) in runs.iter().enumerate() {
            if run[0].is_element() {
                children.push(Child::Element(run[0]));
                continue;
            }
            let text: String = run.iter().filter_map(Node::text).collect();
            let spelled =
                self.speller.text(parent, &text, position == 0, position + 1 == runs.len());
            if !spelled.is_empty() {
                children.push(Child::Text { spelled, offset: run[0].range().start });
            }
        }
        children
    }

    fn add_what_only_programs_read(&mut self) {
        let Classification { reach, document, .. } = self.classification;
        let role = Role::Unlisted(reach.cause.into());
        if reach.depth == Depth::Spelling {
            let mut offset = 0;
            for line in document.input_text().split_inclusive('\n') {
                self.add(role.clone(), line.trim_end_matches(['\r', '\n']).into(), &[], offset);
                offset += line.len();
            }
        } else {
            let is_read = |node: &Node| {
                beyond::is_linked_sheet(*node) || node.is_pi() && reach.depth == Depth::Content
            };
            for instruction in document.descendants().filter(is_read) {
                let range = instruction.range();
                self.add(
                    role.clone(),
                    document.input_text()[range.clone()].into(),
                    &[],
                    range.start,
                );
            }
        }
    }
}

fn links_of<'a>(element: Node<'a, '_>) -> impl Iterator<Item = &'a str> {
    let links =
        element.attributes().filter(|own| matches!(own.name(), "href" | "src" | "data" | "poster"));
    links.map(|own| own.value().trim_ascii())
}
