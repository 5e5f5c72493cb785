//! Choosing the height at which a glyph takes the most statements in the least room.

use rustc_hash::FxHashMap;

use super::Readers;
use super::astar::StrandSearch;
use super::draft::{ACTION_REACH, DraftTools, GlyphDraft, action_value};
use super::script::{LARGEST_CONSTANT, Order, ScriptLine, ScriptParagraph};
use super::sums::Sums;
use crate::lang::rivulet::{Command, Form, Operand, row_numbers};
use crate::source::{Problem, Span};

/// A glyph is ended once it is this many columns wide.
const WIDEST: i32 = 90_000;

/// A glyph's height is chosen by trying it on at most this many statements.
const SAMPLE: usize = 24;

const MAX_EXPANSIONS: usize = 250;

pub struct Drawn {
    pub rows: Vec<String>,
    pub width: usize,
    /// The span of the glyph's statements, and the span of the statement that each of its commands is for.
    pub span: Span,
    pub origins: Vec<Span>,
    pub is_portable: bool,
}

impl Drawn {
    pub fn area(&self) -> usize {
        (self.width + 2) * (self.rows.len() + 1)
    }
}

pub struct GlyphDrawer {
    search: StrandSearch,
    /// The table of row sums for each height of glyph.
    row_sums: FxHashMap<i32, Sums>,
    column_sums: Sums,
    spare_list: usize,
    readers: Readers,
}

#[derive(Clone, Copy)]
struct DraftSettings {
    height: i32,
    spacing: i32,
    max_expansions: usize,
    is_strict: bool,
}

fn numbers(count: usize) -> Vec<i64> {
    row_numbers(count).into_iter().map(|number| number as i64).collect()
}

struct Heights {
    /// The fewest rows in which the line can be drawn.
    least: i32,
    /// The number of rows that would let the line's strands be short.
    ample: i32,
}

fn heights(line: &ScriptLine) -> Heights {
    let rows = line.order.cells().map(|cell| cell.list as i32 + 1).max().unwrap_or(0);
    match line.order {
        Order::Question(question, _) => {
            Heights { least: rows + 2, ample: rows + 3 + i32::from(question.is_about_list) }
        }
        Order::Command(command @ Command { target, operand, .. }) => {
            let below = action_value(command).map_or(0, |_| target.list as i32 + 4);
            let deep = match operand {
                Operand::Constant(value) => 1 + (value.abs().isqrt() * 2 / 3) as i32,
                Operand::Cell(_) => 0,
            };
            Heights { least: rows.max(below - 2), ample: rows.max(below).max(deep) }
        }
    }
}

impl GlyphDrawer {
    pub fn new(spare_list: usize, readers: Readers) -> Self {
        let by_distance = numbers(ACTION_REACH as usize);
        let columns = (-ACTION_REACH..=ACTION_REACH)
            .map(|right| by_distance[(-right).div_euclid(2).unsigned_abs() as usize]);
        Self {
            search: StrandSearch::default(),
            row_sums: FxHashMap::default(),
            column_sums: Sums::new(columns.collect(), 6),
            spare_list,
            readers,
        }
    }

    pub fn draw_all(mut self, paragraphs: &[ScriptParagraph]) -> Result<Vec<Drawn>, Problem> {
        let mut glyphs = Vec::new();
        for paragraph in paragraphs {
            // Even an empty paragraph is a glyph.
            let mut rest = Some(&paragraph.lines[..]);
            while let Some(lines) = rest {
                // A strict draft takes more room, so it is only made where it is needed.
                let (drawn, taken) = match self.draw(paragraph, lines, false)? {
                    (drawn, _) if !drawn.is_portable && self.readers == Readers::Any => {
                        self.draw(paragraph, lines, true)?
                    }
                    first => first,
                };
                glyphs.push(drawn);
                rest = Some(&lines[taken..]).filter(|rest| !rest.is_empty());
            }
        }
        Ok(glyphs)
    }

    /// Draws a glyph with as many of the first `lines` as fit, and returns it with their number.
    fn draw(
        &mut self,
        paragraph: &ScriptParagraph,
        lines: &[ScriptLine],
        is_strict: bool,
    ) -> Result<(Drawn, usize), Problem> {
        let sample = &lines[..reach(lines)];
        let least = sample.iter().map(|line| heights(line).least).fold(2, i32::max);
        let ample = sample.iter().map(|line| heights(line).ample).fold(2, i32::max);
        let mut heights = vec![least, (least + ample) / 2, ample - 1, ample, ample + 1, ample + 2];
        heights.retain(|height| *height >= least);
        heights.sort();
        heights.dedup();
        let mut best: Option<(DraftSettings, (Drawn, usize))> = None;
        for spacing in 0..3 {
            let all_settings = heights.iter().map(|&height| DraftSettings {
                height,
                spacing,
                max_expansions: MAX_EXPANSIONS * (1 + spacing as usize),
                is_strict,
            });
            let tried =
                all_settings.map(|settings| (settings, self.draw_in(settings, paragraph, sample)));
            best = tried
                .chain(best)
                .max_by_key(|(_, (drawn, taken))| (*taken, std::cmp::Reverse(drawn.area())));
            if best.as_ref().is_some_and(|(_, (_, taken))| *taken == sample.len()) {
                break;
            }
        }
        match best {
            // The whole sample fitted, so the lines after it may too.
            Some((settings, (_, SAMPLE))) => return Ok(self.draw_in(settings, paragraph, lines)),
            Some((_, best @ (_, taken))) if taken > 0 || lines.is_empty() => return Ok(best),
            _ => {}
        }
        // Not even the first line fits, so give it a glyph to itself, and try with more and more room.
        let tall = ample.max(self.spare_list as i32 + 1) + 3;
        let roomy = [1, 3, 6, 12, 24].map(|spacing| DraftSettings {
            height: tall + spacing,
            spacing,
            max_expansions: MAX_EXPANSIONS * 20 * spacing as usize,
            is_strict,
        });
        let mut tried =
            roomy.into_iter().map(|settings| self.draw_in(settings, paragraph, &lines[..1]));
        tried.find(|(_, taken)| *taken > 0).ok_or_else(|| {
            Problem::limit("this statement cannot be drawn: its cell needs more hooks than a glyph has room for")
                .at(lines[0].order.span())
                .help("use a cell nearer the start of its list")
        })
    }

    fn draw_in(
        &mut self,
        DraftSettings { height, spacing, max_expansions, is_strict }: DraftSettings,
        paragraph: &ScriptParagraph,
        lines: &[ScriptLine],
    ) -> (Drawn, usize) {
        let row_sums = self
            .row_sums
            .entry(height)
            .or_insert_with(|| Sums::new(numbers(height as usize), LARGEST_CONSTANT));
        let tools = DraftTools {
            search: &mut self.search,
            row_sums,
            column_sums: &self.column_sums,
            spare_list: self.spare_list,
            spacing,
            max_expansions,
            is_strict,
        };
        let mut draft = GlyphDraft::new(paragraph.level, height, tools);
        let fits = |line: &&ScriptLine| {
            heights(line).least <= height && draft.grid.width < WIDEST && draft.add(line)
        };
        let held: Vec<_> = lines.iter().take_while(fits).map(|line| line.order.span()).collect();
        draft.close();
        let span = held
            .first()
            .zip(held.last())
            .map_or(paragraph.span, |(first, last)| Span { end: last.end, ..*first });
        let origins = draft.hooks.iter().map(|(_, span)| *span).collect();
        (
            Drawn {
                rows: draft.grid.rows(),
                width: draft.grid.width as usize,
                span,
                origins,
                is_portable: draft.is_portable(),
            },
            held.len(),
        )
    }
}

/// How many lines could share a glyph, up to `SAMPLE`. A line has to start a new glyph if the hook of its
/// cell has already been used.
fn reach(lines: &[ScriptLine]) -> usize {
    let mut hooks = FxHashMap::default();
    let has_hook = |line: &&ScriptLine| match line.order {
        Order::Command(Command { target, form, .. }) => {
            let count = hooks.entry(target.list).or_insert(0);
            let is_free = form != Form::Cell || target.index >= *count;
            *count = target.index.max(*count) + 1;
            is_free
        }
        Order::Question(..) => true,
    };
    lines.iter().take(SAMPLE).take_while(has_hook).count()
}
