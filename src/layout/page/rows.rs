//! Cutting a program into rows, and finding where each row leads. Nothing here knows of tiles.
//!
//! A phrase ends with a store, a write, a `|name|`, a test or a line of the source. Phrases from one
//! line share a row while they fit. A row depends only on the text before its end, which is why an edit
//! leaves the rows above it alone. Only `stack` may move them, after an edit at the end of a block.
//!
//! `nodes` recurses once for each level of nesting, so whatever does not is `#[inline(never)]`.

use std::mem::take;

use super::comments;
use super::phrase::{Letter, Phrase, Piece, letters};
use crate::lang::flow::{Entrance, Form, Implied, Keywords, Kind, NameWord, Node, Word};
use crate::lang::penrose::NodeId;
use crate::lang::penrose::page::Keyword;
use crate::source::{Source, Span};

/// The tiles in a row: outside any block, fewer for each block around it, and at the least.
const LONGEST_ROW: usize = 46;
const TILES_PER_DEPTH: usize = 4;
const SHORTEST_ROW: usize = 22;

/// On average, 8 characters are as wide as 5 tiles of a row.
const fn columns_over(tiles: usize) -> usize {
    tiles * 8 / 5
}

/// The characters that are left free after a statement that has another on its right, for its values.
const NOTE_COLUMNS: usize = 18;

/// A heading may be longer than a row by so many tiles.
const HEADING_OVERHANG: usize = 16;

/// A long statement gets no more lines over one row than this.
const MOST_TEXT_LINES: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Row(usize),
    /// The way back to the loop that starts with this row.
    Back(usize),
}

/// The indices of a row's two exits: after its last glyph or where its test holds, and where that fails.
pub const ONWARD: usize = 0;
pub const WHEN_FALSE: usize = 1;

/// A phrase in a row.
pub struct Part {
    /// It has no `text` if it continues the phrase before.
    pub phrase: Phrase,
    /// How many columns after the start of the row's text it may start, at the earliest.
    pub column: usize,
}

pub struct Row {
    pub depth: usize,
    /// What the turns that lead into it are said to come from.
    pub node: NodeId,
    pub heading: Vec<String>,
    pub starts_else: bool,
    pub is_station: bool,
    pub loop_head: Option<usize>,
    pub parts: Vec<Part>,
    pub fork: Option<Letter>,
    pub exits: [Option<Target>; 2],
    /// The loops that end with this row and go round again, innermost first, each by its first row.
    pub closes: Vec<usize>,
    /// The room that is kept for its statements.
    pub columns: usize,
    pub text_lines: usize,
    tiles: usize,
}

impl Row {
    pub fn has_built_in_loop(&self) -> bool {
        let mut pieces = self.parts.iter().flat_map(|part| &part.phrase.pieces);
        pieces.any(|piece| matches!(piece, Piece::Loop { .. }))
    }

    /// The last node that has a part in it.
    pub fn last_node(&self) -> NodeId {
        let pieces = self.parts.iter().flat_map(|part| &part.phrase.pieces);
        let last = self.fork.map(|fork| fork.node).or(pieces.last().map(Piece::node));
        last.unwrap_or(self.node)
    }
}

/// An exit of a row that does not lead anywhere yet.
type LooseEnd = (usize, usize);

#[derive(Default)]
struct OpenLoop {
    head: usize,
    breaks: Vec<LooseEnd>,
    continues: Vec<LooseEnd>,
}

struct Cutter<'a> {
    form: &'a Form,
    source: &'a Source,
    rows: Vec<Row>,
    phrase: Phrase,
    /// What the next row starts with: the paths that lead to it, its node, its comments and any `else`.
    loose_ends: Vec<LooseEnd>,
    next_node: Option<NodeId>,
    comments: Vec<&'a str>,
    starts_else: bool,
    /// Whether the next phrase may go on the last row.
    is_row_open: bool,
    /// Whether the path that is being followed can be reached. Only the start has no loose end.
    is_reached: bool,
    depth: usize,
    loops: Vec<OpenLoop>,
    /// The calls and returns so far, and the way on from the last station.
    to_ring: Vec<LooseEnd>,
    to_station: Option<LooseEnd>,
}

pub fn of(form: &Form, source: &Source) -> Vec<Row> {
    let (comments, after_comments) = comments::at_the_top(source);
    let mut cutter = Cutter {
        form,
        source,
        rows: Vec::new(),
        phrase: Phrase::default(),
        loose_ends: Vec::new(),
        next_node: None,
        comments,
        starts_else: false,
        is_row_open: false,
        is_reached: true,
        depth: 0,
        loops: Vec::new(),
        to_ring: Vec::new(),
        to_station: None,
    };
    if let Some(entrance) = form.ring_entrance() {
        cutter.ring(entrance, after_comments);
        return cutter.rows;
    }
    cutter.nodes(&form.main, after_comments);
    if cutter.is_reached {
        cutter.word(form.end, &Word::Glyph(';'));
    }
    cutter.rows
}

/// Following the form.
impl Cutter<'_> {
    /// `since` is the offset at which the text before these nodes ends.
    fn nodes(&mut self, nodes: &[Node], mut since: u32) {
        for (index, node) in nodes.iter().enumerate() {
            if self.is_reached && !node.is_function() {
                self.start_node(nodes, index, since);
            }
            match &node.kind {
                Kind::Function { .. } => self.function(node, since),
                _ if !self.is_reached => {}
                Kind::Call { .. } if self.form.calls_are_dead() => {
                    self.word(node.id, &Word::Glyph(';'))
                }
                Kind::Call { station } => self.phrase.add_call(self.form, node.id, *station),
                Kind::Word(word) => self.word(node.id, word),
                Kind::BuiltIn(body, _) => self.phrase.add_built_in(self.form, body),
                Kind::Macro(body, definition) => {
                    // The line end after a macro's name is no reason to end the row of its use.
                    let first = body.first().map(|first| self.form.span(first.id).start);
                    self.nodes(body, first.unwrap_or(definition.end.start));
                }
                Kind::If { .. } => self.branch(node),
                Kind::Loop { condition, body, keywords } => {
                    self.repeat(node.id, condition.as_deref(), body, keywords)
                }
            }
            since = self.end_of(node);
        }
    }

    fn end_of(&self, node: &Node) -> u32 {
        match &node.kind {
            Kind::If { keywords, .. }
            | Kind::Loop { keywords, .. }
            | Kind::Function { keywords, .. } => keywords.end.end,
            _ => self.form.span(node.id).end,
        }
    }

    /// Ends the row if the node starts a new line, and takes note of the comments above it.
    #[inline(never)]
    fn start_node(&mut self, nodes: &[Node], index: usize, since: u32) {
        let node = &nodes[index];
        let span = self.form.span(node.id);
        let gap = self.source.slice(Span { start: since.min(span.start), end: span.start });
        if gap.matches('\n').count() == 1 && self.is_row_open && names_more_digits(nodes, index) {
            self.phrase.extends_last = true;
        // A test stays with its `@if` wherever that is written, and so does a value with its return.
        } else if gap.contains('\n') && !matches!(node.kind, Kind::If { .. }) && !node.is_clean_up()
        {
            // Values that are dropped after a block go with the statement that follows.
            if self.phrase.works || self.is_row_open {
                self.end_phrase();
            }
            self.is_row_open = false;
            self.comments.extend(comments::above(self.source, since, span));
        }
        self.next_node.get_or_insert(node.id);
        if !self.phrase.works {
            self.phrase.text = None;
        }
        self.phrase.reach(self.form, node.id);
    }

    #[inline(never)]
    fn word(&mut self, node: NodeId, word: &Word) {
        self.next_node.get_or_insert(node);
        let gives_names = matches!(word, Word::Name(NameWord::Give(_)));
        if gives_names && !self.phrase.works {
            return;
        }
        self.phrase.add_word(self.form, node, word);
        match word {
            Word::Glyph(';') => {
                self.end_with(Keyword::Halt, node);
                self.leave();
            }
            Word::Break | Word::Continue => {
                let is_break = matches!(word, Word::Break);
                self.end_with(if is_break { Keyword::Break } else { Keyword::Continue }, node);
                let ends = self.leave();
                if let Some(open) = self.loops.last_mut() {
                    if is_break { &mut open.breaks } else { &mut open.continues }.extend(ends);
                }
            }
            Word::Return | Word::Implied(Implied::EndFunction) => {
                self.phrase.works = true;
                self.end_phrase();
                let ends = self.leave();
                self.to_ring.extend(ends);
            }
            Word::Glyph('N' | 'I' | 'W' | 'L') | Word::Name(NameWord::Store(_)) => {
                self.end_phrase()
            }
            _ if gives_names => self.end_phrase(),
            _ => {}
        }
    }

    /// An `@else` that holds only a test and another `@if` becomes an `elif`, at the same depth.
    fn branch(&mut self, mut node: &Node) {
        let mut keyword = Keyword::If;
        let mut finished = Vec::new();
        while let Kind::If { then, otherwise, keywords } = &node.kind {
            let when_false = self.fork(keyword, node.id);
            self.block(node.id, then, keywords.opener.end);
            finished.append(&mut self.leave());
            self.resume(vec![when_false]);
            let since = keywords.middle.map_or(0, |middle| middle.end);
            match otherwise.split_last() {
                Some((last, test))
                    if matches!(last.kind, Kind::If { .. }) && is_only_a_test(test) =>
                {
                    self.nodes(test, since);
                    node = last;
                    keyword = Keyword::Elif;
                    continue;
                }
                Some(_) => {
                    self.starts_else = true;
                    self.block(node.id, otherwise, since);
                }
                None => {}
            }
            break;
        }
        finished.append(&mut self.leave());
        self.resume(finished);
    }

    fn repeat(
        &mut self,
        id: NodeId,
        condition: Option<&[Node]>,
        body: &[Node],
        keywords: &Keywords,
    ) {
        if let Some([Node { id: test, kind: Kind::Word(Word::Implied(Implied::HasRound)) }]) =
            condition
        {
            let way_out = self.open_rounds(id, *test);
            self.block(id, body, keywords.opener.end);
            return self.close_loop(vec![way_out]);
        }
        self.open_loop(id);
        let mut ways_out = Vec::new();
        self.nodes(condition.unwrap_or_default(), keywords.opener.end);
        match condition {
            Some(_) if self.is_reached => ways_out.push(self.fork(Keyword::While, id)),
            Some(_) => {}
            None => {
                self.end_with(Keyword::Loop, id);
                self.is_row_open = false;
            }
        }
        self.block(id, body, keywords.middle.unwrap_or(keywords.opener).end);
        self.close_loop(ways_out);
    }

    /// The body of a block gets a row even if it is empty, so that a test that holds always leads to the next row.
    fn block(&mut self, id: NodeId, nodes: &[Node], since: u32) {
        let rows = self.rows.len();
        self.depth += 1;
        self.nodes(nodes, since);
        // In a function, a value that an arm leaves is usually its result, which is shown as an assignment.
        if self.form.origins.function_around(id).is_some() {
            self.phrase.columns += "result = ".len();
        }
        self.end_phrase();
        if self.is_reached && self.rows.len() == rows {
            self.end_with(Keyword::Pass, id);
        }
        self.depth -= 1;
    }

    #[inline(never)]
    fn open_loop(&mut self, id: NodeId) {
        if !self.phrase.works {
            self.phrase.text = None;
        }
        // Comments stand above the loop, even if some drops need a row before it.
        let comments = if self.phrase.works { Vec::new() } else { take(&mut self.comments) };
        self.end_phrase();
        self.comments.extend(comments);
        // Two loops that start together each need a row to come back to.
        if self.loops.last().is_some_and(|outer| outer.head == self.rows.len()) {
            self.end_with(Keyword::Loop, id);
        }
        self.is_row_open = false;
        self.next_node = Some(id);
        self.loops.push(OpenLoop { head: self.rows.len(), ..OpenLoop::default() });
    }

    /// Starts a `@for` or an `@each`. What it goes through and its test are one phrase, on two rows.
    #[inline(never)]
    fn open_rounds(&mut self, id: NodeId, test: NodeId) -> LooseEnd {
        self.phrase.columns += "for item in :".len();
        self.end_with(Keyword::For, id);
        self.open_loop(id);
        self.test_row(Phrase::default(), letters(self.form, test, self.form.spelling(test)), id)
    }

    /// Adds a row that has only these glyphs and a fork, and gives the way where its test fails.
    fn test_row(&mut self, mut phrase: Phrase, test: Vec<Letter>, node: NodeId) -> LooseEnd {
        let columns = phrase.columns;
        phrase.pieces.push(Piece::Glyphs(test));
        self.next_node = Some(node);
        self.start_row(phrase);
        (self.next_node, self.is_row_open) = (None, false);
        let row = self.rows.len() - 1;
        self.rows[row].columns = columns;
        self.rows[row].fork = Some(Letter { character: 'v', span: self.form.span(node), node });
        (row, WHEN_FALSE)
    }

    #[inline(never)]
    fn close_loop(&mut self, mut ways_out: Vec<LooseEnd>) {
        let OpenLoop { head, breaks, mut continues } = self.loops.pop().unwrap_or_default();
        continues.append(&mut self.leave());
        for &(row, exit) in &continues {
            self.rows[row].exits[exit] = Some(Target::Back(head));
        }
        if let Some(last) = self.rows.last_mut().filter(|_| !continues.is_empty()) {
            last.closes.push(head);
        }
        ways_out.extend(breaks);
        self.resume(ways_out);
    }

    /// Ends the row with a test, goes on where that holds, and gives the way where it fails.
    #[inline(never)]
    fn fork(&mut self, keyword: Keyword, node: NodeId) -> LooseEnd {
        self.phrase.columns += "while :".len();
        self.end_with(keyword, node);
        self.is_row_open = false;
        // On one line, `else:` and a test would read as an `elif`.
        if let Some(first) = self.rows.iter_mut().rfind(|row| row.parts[0].phrase.text.is_some())
            && first.starts_else
        {
            first.heading.insert(0, String::new());
        }
        let row = self.rows.len() - 1;
        self.rows[row].fork = Some(Letter { character: 'v', span: self.form.span(node), node });
        (row, WHEN_FALSE)
    }

    /// Gives the paths that lead on from here, and leaves none.
    fn leave(&mut self) -> Vec<LooseEnd> {
        self.is_reached = false;
        self.is_row_open = false;
        take(&mut self.loose_ends)
    }

    fn resume(&mut self, ends: Vec<LooseEnd>) {
        self.is_reached = !ends.is_empty();
        self.loose_ends = ends;
    }
}

/// Functions. The first row is a station, and the ring is a loop around all the rows.
impl Cutter<'_> {
    fn ring(&mut self, entrance: Entrance, mut since: u32) {
        let Form { main, end, .. } = self.form;
        let (functions, rest) =
            main.split_at(main.iter().take_while(|node| node.is_function()).count());
        self.nodes(functions, since);
        since = functions.last().map_or(since, |last| self.end_of(last));
        let start = self.form.span(entrance.enter);
        self.comments.extend(comments::above(self.source, since, start));
        self.enter(entrance, Keyword::Main, start);
        self.nodes(rest, start.start);
        self.end_phrase();
        // No run passes the last station, but its fork has to lead somewhere.
        let mut ends = self.leave();
        ends.extend(self.to_station.take());
        self.resume(ends);
        self.word(*end, &Word::Glyph(';'));
        let continues = take(&mut self.to_ring);
        self.loops.push(OpenLoop { continues, ..OpenLoop::default() });
        self.close_loop(Vec::new());
    }

    #[inline(never)]
    fn function(&mut self, node: &Node, since: u32) {
        let Kind::Function { function, entrance, body, keywords } = &node.kind else { return };
        let defined = &self.form.origins.functions.defined[*function];
        if !defined.is_called {
            return;
        }
        self.end_phrase();
        let main = self.leave();
        self.comments.extend(comments::above(self.source, since, keywords.opener));
        self.enter(
            *entrance,
            Keyword::Def(*function),
            Span { end: defined.span.end, ..keywords.opener },
        );
        self.block(node.id, body, defined.span.end);
        self.resume(main);
    }

    /// Adds the row of a station, and starts the next phrase with the glyph that drops its number.
    fn enter(&mut self, Entrance { station, enter }: Entrance, keyword: Keyword, text: Span) {
        let columns = columns_over(self.capacity());
        let heading = Phrase {
            keyword: Some(keyword),
            text: Some((text, None)),
            columns,
            ..Phrase::default()
        };
        self.station(heading, letters(self.form, station, self.form.spelling(station)));
        self.phrase.pieces.push(Piece::Glyphs(letters(
            self.form,
            enter,
            self.form.spelling(enter),
        )));
        self.next_node = Some(enter);
    }

    fn station(&mut self, phrase: Phrase, test: Vec<Letter>) {
        self.loose_ends = Vec::from_iter(self.to_station);
        let node = test[0].node;
        let (row, when_false) = self.test_row(phrase, test, node);
        self.rows[row].is_station = true;
        self.to_station = Some((row, when_false));
        self.is_reached = true;
    }
}

/// Whether a line such as `0 |b|` starts at `index`, after one that ends in `0 |a|`. Together those are
/// the one statement `a, b = 0, 0`.
fn names_more_digits(nodes: &[Node], index: usize) -> bool {
    let is_digit = |node: &Node| matches!(node.kind, Kind::Word(Word::Glyph('0'..='9')));
    let after_digits = nodes[index..].iter().find(|node| !is_digit(node));
    matches!(&nodes[..=index], [.., digit, names, next] if is_digit(digit) && names.gives_names() && is_digit(next))
        && after_digits.is_some_and(Node::gives_names)
}

/// Whether the nodes only work out a value, without a statement of their own.
fn is_only_a_test(nodes: &[Node]) -> bool {
    nodes.iter().all(|node| match &node.kind {
        Kind::Word(Word::Glyph(glyph)) => !matches!(glyph, 'N' | 'I' | 'W' | 'L' | ';'),
        Kind::Word(Word::Name(name)) => matches!(name, NameWord::Load(_)),
        Kind::Word(word) => matches!(word, Word::Glyphs(_) | Word::Decimal(..) | Word::Text { .. }),
        Kind::BuiltIn(..) | Kind::Call { .. } => true,
        Kind::Macro(body, _) => is_only_a_test(body),
        Kind::If { .. } | Kind::Loop { .. } | Kind::Function { .. } => false,
    })
}

/// Filling the rows.
impl Cutter<'_> {
    fn capacity(&self) -> usize {
        LONGEST_ROW.saturating_sub(TILES_PER_DEPTH * self.depth).max(SHORTEST_ROW)
    }

    #[inline(never)]
    fn end_with(&mut self, keyword: Keyword, node: NodeId) {
        self.next_node.get_or_insert(node);
        self.phrase.reach(self.form, node);
        self.phrase.keyword = Some(keyword);
        self.phrase.columns = self.phrase.columns.max("continue".len());
        self.phrase.works = true;
        self.end_phrase();
    }

    /// Puts the phrase after the last one if it fits there, and else on as many new rows as it needs.
    #[inline(never)]
    fn end_phrase(&mut self) {
        let mut phrase = take(&mut self.phrase);
        if phrase.pieces.is_empty() && phrase.keyword.is_none() {
            return;
        }
        let capacity = self.capacity();
        let is_final_halt = self.next_node == Some(self.form.end);
        if let Some(row) = self.rows.last_mut().filter(|_| self.is_row_open && !phrase.has_call()) {
            // Drops and the halt at the end of the text have no statement, so they go with the last one.
            let extends_last = phrase.extends_last && row.tiles + phrase.tiles() <= capacity;
            if !phrase.works || is_final_halt || extends_last {
                row.tiles += phrase.tiles();
                row.columns += if extends_last { phrase.columns + ", , ".len() } else { 0 };
                row.parts.push(Part { phrase: Phrase { text: None, ..phrase }, column: 0 });
                self.next_node = None;
                return;
            }
            let column = columns_over(row.tiles + 1).max(row.columns + NOTE_COLUMNS);
            if column + phrase.columns.max(columns_over(phrase.tiles())) <= columns_over(capacity) {
                row.tiles = column * 5 / 8 + phrase.tiles();
                row.columns = column + phrase.columns;
                row.parts.push(Part { phrase, column });
                self.next_node = None;
                return;
            }
        }
        let first = self.rows.len();
        let columns = phrase.columns;
        let pieces = take(&mut phrase.pieces);
        self.start_row(phrase);
        pieces.into_iter().for_each(|piece| self.add_piece(piece, capacity));
        self.next_node = None;

        // A statement that is longer than its row goes on above its later rows, or gets more lines.
        let line = columns_over(capacity);
        let rows = &mut self.rows[first..];
        rows[0].text_lines +=
            columns.div_ceil(line).saturating_sub(rows.len()).min(MOST_TEXT_LINES - 1);
        for (index, row) in rows.iter_mut().enumerate() {
            row.columns = columns.saturating_sub(index * line).min(line);
        }
    }

    fn add_piece(&mut self, mut piece: Piece, capacity: usize) {
        if let Piece::Station(test) = piece {
            let node = test[0].node;
            self.to_ring.append(&mut self.loose_ends);
            self.station(Phrase::default(), test);
            self.next_node = Some(node);
            return self.start_row(Phrase::default());
        }
        loop {
            let last = self.rows.len() - 1;
            let row = &mut self.rows[last];
            let room = capacity.saturating_sub(row.tiles);
            let is_rest = piece.tiles() <= room;
            // A short word moves to the next row whole.
            let is_worth_cutting = !is_rest && piece.tiles() > SHORTEST_ROW / 2;
            let start = if is_worth_cutting { piece.cut(room) } else { None };
            let part = row.parts.len() - 1;
            if is_rest || start.is_none() && row.tiles == 0 {
                row.tiles += piece.tiles();
                return row.parts[part].phrase.pieces.push(piece);
            }
            row.parts[part].phrase.pieces.extend(start);
            self.next_node = Some(piece.node());
            self.start_row(Phrase::default());
        }
    }

    fn start_row(&mut self, phrase: Phrase) {
        let index = self.rows.len();
        for (row, exit) in std::mem::replace(&mut self.loose_ends, vec![(index, ONWARD)]) {
            self.rows[row].exits[exit] = Some(Target::Row(index));
        }
        let heading = comments::wrapped(
            &take(&mut self.comments),
            columns_over(self.capacity() + HEADING_OVERHANG),
        );
        self.rows.push(Row {
            depth: self.depth,
            node: self.next_node.unwrap_or(self.form.end),
            heading,
            starts_else: take(&mut self.starts_else),
            is_station: false,
            loop_head: self.loops.last().map(|open| open.head),
            parts: vec![Part { phrase, column: 0 }],
            fork: None,
            exits: [None; 2],
            closes: Vec::new(),
            columns: 0,
            text_lines: 1,
            tiles: 0,
        });
        self.is_row_open = true;
    }
}
