//! A flow program as a debugger walks it: its words with the macros expanded, and the tiles of each.
//!
//! A run shows only which tiles were met. The words between two of those, such as `|a|`, `@break` or
//! `@end`, are found by following `next`. `n @if 1 @end` is:
//!
//! ```text
//! 0 n → 1      1 @if → 2, 3      2 1 → 3      3 @end
//! ```

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;
use crate::lang::flow::graph::{Graph, Moment, Stop, graph};
use crate::lang::flow::lex::Keyword;
use crate::lang::flow::parse::parse;
use crate::lang::penrose::values::{Action, Analysis, Code, OpId, Stack, analyse};
use crate::lang::penrose::{Exit, Instruction, Program, Reach};
use crate::source::{Source, Span};
use crate::tiling::{Side, Tile};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordKind {
    /// It has tiles. The others take no step.
    Work,
    /// `|a b|`, `@break` and `@continue`.
    Tileless,
    /// `@else`, `@end`, and the name in a `@def`.
    Punctuation,
    /// The `@while` or `@loop`, where each round starts.
    Loop,
    /// The use of a macro, before its body and after it.
    Enter,
    Leave,
}

pub struct Word {
    pub kind: WordKind,
    pub span: Span,
    /// The innermost `Loop` or `Enter` that it lies in.
    pub within: Option<usize>,
    /// Those that hold after it, by their index in [`Itinerary::names`].
    pub names: usize,
    pub next: Vec<usize>,
}

/// Each with how far below the top its place is.
type Names = Vec<(Rc<str>, usize)>;

pub struct Itinerary {
    /// In the order of the expanded text. A run starts with the first.
    pub words: Vec<Word>,
    pub names: Vec<Names>,
    /// Each tile that does a word's work, with that word. Turns and joins have none.
    pub tiles: Vec<(Tile, usize)>,
}

/// Something that happens in the graph: an operation, or a [`Stop`].
struct Event {
    /// The point just after it.
    point: OpId,
    /// `None` for a keyword that is not written, such as a missing `@else`.
    word: Option<(WordKind, Span)>,
    /// What a glyph of it is marked with: the word, or for a test the opener of its block.
    site: Span,
    used_in: Option<u32>,
    moment: Option<Moment>,
}

impl Itinerary {
    /// `program` is the layout of its own source.
    pub fn of(program: &Program, max_memory: u64) -> Option<Self> {
        let source = &program.source;
        let flow = parse(source, max_memory).ok()?;
        let mut stops = Vec::new();
        let Graph { code, .. } = graph(&flow, source, Some(&mut stops));
        let outline = Outline::of(source.text(), &[]);
        let of_stops = stops.iter().filter_map(|stop| event_at(stop, source, &outline));
        // The sort is stable, so an operation stays before the stops that follow it.
        let mut events: Vec<_> = operations(&code, &outline).into_iter().chain(of_stops).collect();
        events.extend(ends_of_rounds(&code, &stops, source, &outline));
        events.sort_by_key(|event| event.point);

        let mut words = nested(&events);
        events.retain(|event| event.word.is_some());
        link(&mut words, &events, &code);
        let names = name(&mut words, &events, &analyse(&code));
        Some(Self { words, names, tiles: tiles(program, &events) })
    }
}

/// One event for each word, though `@42` is several operations.
fn operations(code: &Code, outline: &Outline) -> Vec<Event> {
    let mut events: Vec<Event> = Vec::new();
    for (block, own) in code.blocks.iter().enumerate() {
        for (index, op) in own.ops.iter().enumerate() {
            let kind = match op.action {
                Action::Name { .. } => WordKind::Tileless,
                // The halt at the end of the text is not written.
                _ if op.action.runs() && op.span.start < op.span.end => WordKind::Work,
                _ => continue,
            };
            // A loop's test is made at its `@do`.
            let opened = outline.blocks.get(&op.span.start);
            let test = opened.filter(|block| block.keyword == Keyword::While);
            let span = test.and_then(|block| block.middle).unwrap_or(op.span);
            events.pop_if(|last| (last.site, last.used_in) == (op.span, op.used_in));
            events.push(Event {
                point: OpId { block, index: index + 1 },
                word: Some((kind, span)),
                site: op.span,
                used_in: op.used_in,
                moment: None,
            });
        }
    }
    events
}

/// `None` for a stop that an operation stands for.
fn event_at(stop: &Stop, source: &Source, outline: &Outline) -> Option<Event> {
    use WordKind::{Enter, Leave, Loop, Punctuation, Tileless};
    let text = source.slice(stop.word);
    let block = outline.blocks.get(&stop.word.start);
    let definition = outline.definitions.get(text);
    let punctuation = |span: Option<Span>| span.map(|span| (Punctuation, span));
    let word = match (stop.moment, block.map(|block| block.keyword)) {
        (Moment::Before, Some(Keyword::If)) => None,
        (Moment::Before, None) if definition.is_some() => Some((Enter, stop.word)),
        (Moment::After, None) if definition.is_some() => Some((Leave, stop.word)),
        (Moment::After, None) if is_jump(text) => Some((Tileless, stop.word)),
        (Moment::After, Some(Keyword::While | Keyword::Loop)) => Some((Loop, stop.word)),
        (Moment::AfterMiddle, Some(Keyword::If)) => punctuation(block?.middle),
        (Moment::AfterEnd, _) => punctuation(block?.end),
        (Moment::BodyStart, _) => punctuation(definition?.middle),
        (Moment::BodyEnd, _) => punctuation(definition?.end),
        _ => return None,
    };
    let &Stop { point, word: site, used_in, moment } = stop;
    Some(Event { point, word, site, used_in, moment: Some(moment) })
}

/// A loop's `@end` is a word twice: where a round ends, and after the loop. Only the second is a stop.
fn ends_of_rounds(code: &Code, stops: &[Stop], source: &Source, outline: &Outline) -> Vec<Event> {
    let last_of_blocks =
        stops.chunk_by(|a, b| a.point.block == b.point.block).filter_map(<[_]>::last);
    let end_of_round = |last: &Stop| {
        let block = last.point.block;
        let [Some(head)] = code.blocks[block].ways[..] else { return None };
        if head > block || is_jump(source.slice(last.word)) {
            return None;
        }
        let opener = &stops[stops.partition_point(|stop| stop.point.block < head)];
        Some(Event {
            point: OpId { block, index: code.blocks[block].ops.len() },
            word: Some((WordKind::Punctuation, outline.blocks.get(&opener.word.start)?.end?)),
            site: opener.word,
            used_in: opener.used_in,
            moment: None,
        })
    };
    last_of_blocks.filter_map(end_of_round).collect()
}

fn is_jump(text: &str) -> bool {
    [Keyword::Break, Keyword::Continue].map(Keyword::name).contains(&text)
}

/// The words, each within its loop or macro.
///
/// No path may lead to the end of a block, so whatever is still open in it is closed by the next
/// keyword of a block around it.
fn nested(events: &[Event]) -> Vec<Word> {
    let mut words = Vec::new();
    // Each block and use that is open, with what the words in it lie within.
    let mut open: Vec<(&Event, Option<usize>)> = Vec::new();
    for event in events {
        let kind = event.word.map(|(kind, _)| kind);
        let ends = event.moment == Some(Moment::AfterEnd) || kind == Some(WordKind::Leave);
        if ends || event.moment == Some(Moment::AfterMiddle) {
            let is_opener = |(opener, _): &(&Event, _)| {
                (opener.site, opener.used_in) == (event.site, event.used_in)
            };
            let opener = open.iter().rposition(is_opener);
            open.truncate(opener.map_or(open.len(), |at| at + usize::from(!ends)));
        }
        let within = open.last().and_then(|(_, within)| *within);
        match (kind, event.moment) {
            (Some(WordKind::Loop | WordKind::Enter), _) => open.push((event, Some(words.len()))),
            (None, Some(Moment::Before)) => open.push((event, within)),
            _ => {}
        }
        let word = |(kind, span)| Word { kind, span, within, names: 0, next: Vec::new() };
        words.extend(event.word.map(word));
    }
    words
}

/// `events` are those of the `words`.
fn link(words: &mut [Word], events: &[Event], code: &Code) {
    let ways = |block: usize| code.blocks[block].ways.iter().flatten().copied();
    // A block without a word has one way on, and each loop has a word.
    let first_from = |mut block: usize| loop {
        let first = events.partition_point(|event| event.point.block < block);
        if events.get(first).is_some_and(|event| event.point.block == block) {
            return Some(first);
        }
        block = ways(block).next()?;
    };
    for (index, word) in words.iter_mut().enumerate() {
        let block = events[index].point.block;
        word.next = match events.get(index + 1) {
            Some(next) if next.point.block == block => vec![index + 1],
            _ => ways(block).filter_map(first_from).collect(),
        };
    }
}

/// Most words share their names with the one before.
fn name(words: &mut [Word], events: &[Event], analysis: &Analysis) -> Vec<Names> {
    let mut table: Vec<Names> = Vec::new();
    for (word, event) in words.iter_mut().zip(events) {
        let names = Stack::at(analysis, [event.point]).map(|stack| stack.names).unwrap_or_default();
        if table.last() != Some(&names) {
            table.push(names);
        }
        word.names = table.len() - 1;
    }
    table
}

fn tiles(program: &Program, events: &[Event]) -> Vec<(Tile, usize)> {
    let working = events.iter().enumerate();
    let working = working.filter(|(_, event)| matches!(event.word, Some((WordKind::Work, _))));
    let mut by_use: FxHashMap<Option<u32>, Vec<(Span, usize)>> = FxHashMap::default();
    for (word, event) in working {
        by_use.entry(event.used_in).or_default().push((event.site, word));
    }
    by_use.values_mut().for_each(|sites| sites.sort());
    let uses = program.macro_uses.iter().map(|used| (used.used_in, used.span.start));
    let numbers = program.labels.numbers_of(uses);

    let plumbing = plumbing(program);
    let glyphs = program.glyphs.iter().enumerate().filter(|(index, _)| !plumbing.contains(index));
    let with_word = glyphs.filter_map(|(_, glyph)| {
        let sites = by_use.get(&glyph.used_in.and_then(|used| numbers[used as usize]))?;
        let (site, word) =
            sites.get(sites.partition_point(|(site, _)| site.end <= glyph.span.start))?;
        site.contains(glyph.span.start).then_some((glyph.tile, *word))
    });
    with_word.collect()
}

/// The turns; the flags, which are the digits that come from a keyword; and the joins that those steer.
/// The logic graph would also count the `1 @if` of an author.
fn plumbing(program: &Program) -> FxHashSet<usize> {
    let reach = Reach::of(program);
    let mut plumbing = FxHashSet::default();
    for (index, glyph) in program.glyphs.iter().enumerate() {
        let text = program.source.slice(glyph.span);
        let is_keyword = Keyword::ALL.map(Keyword::name).contains(&text);
        if reach.as_code[index] && matches!(program.instruction(index), Instruction::Turn(_)) {
            plumbing.insert(index);
        } else if is_keyword && glyph.character.is_ascii_digit() {
            let exits = Side::ALL.map(|side| Exit::new(index, side)).into_iter();
            let taken = exits.filter(|exit| reach.followed[exit.index()]);
            plumbing.extend(taken.filter_map(|exit| past_turns(program, exit)).chain([index]));
        }
    }
    plumbing
}

/// The next glyph that is no turn. A layout has no ring of turns alone.
fn past_turns(program: &Program, mut exit: Exit) -> Option<usize> {
    loop {
        let link = program.link(exit)?;
        let Instruction::Turn(turn) = program.instruction(link.glyph()) else {
            return Some(link.glyph());
        };
        exit = Exit::new(link.glyph(), turn.applied_to(link.heading));
    }
}
