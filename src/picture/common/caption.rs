//! The band under a picture: status, legend and the start of the output.

use super::request::Request;
use super::shortening::{fit_start, wrap_whole};
use crate::lang::{Ending, Status};
use crate::scene::{Color, Font, Item, Path, Point, Rect, Role, Scene, Stroke};

/// Draws a legend's sample about a centre, one em high and up to two wide.
pub type Swatch = Box<dyn Fn(Point, f64) -> Vec<Item>>;

#[derive(Default)]
pub struct Caption {
    pub status: String,
    pub is_fault: bool,
    /// Each row of entries starts on a new line.
    pub legend: Vec<Vec<(Swatch, String)>>,
    /// Labelled text, such as the output.
    pub facts: Vec<(String, String)>,
    /// Each variable's name and its value, at the step that is shown.
    pub variables: Vec<(String, String)>,
    pub notes: Vec<String>,
    /// What a mark in the picture stands for, in full.
    pub footnotes: Vec<(Swatch, String)>,
    /// What the picture says, for those who cannot see it.
    pub spoken: String,
    /// Whether the lines of a fact stay apart, however short they are.
    pub keeps_lines: bool,
}

pub fn color_swatch(fill: Color, edge: impl Into<Color>) -> Swatch {
    let edge = edge.into();
    Box::new(move |centre, em| {
        let square = Rect::around([centre]).grown(em * 0.45);
        vec![
            Path::rounded_rectangle(square, em * 0.15)
                .outlined(fill, Stroke::round(edge, em * 0.09)),
        ]
    })
}

/// `stroke` is measured in ems.
pub fn line_swatch(stroke: Stroke) -> Swatch {
    Box::new(move |centre, em| {
        let ends = [-0.7, 0.7].map(|x| centre + Point::new(x * em, 0.0));
        let dash = stroke.dash.map(|dash| dash * em);
        vec![Path::line(ends).stroked(Stroke { width: stroke.width * em, dash, ..stroke })]
    })
}

impl Caption {
    pub fn of_run(ending: Option<&Ending>) -> Self {
        let is_fault = ending.is_some_and(|ending| ending.status == Status::Error);
        Self {
            status: ending.map_or_else(|| "Not run".to_owned(), Ending::summary),
            is_fault,
            ..Self::default()
        }
    }

    pub fn in_words(&self) -> String {
        let facts = self.facts.iter().map(|(label, text)| format!("{label}: {text}"));
        let facts = self.assignments().chain(facts);
        let mut lines: Vec<_> =
            [self.status.clone()].into_iter().chain(self.notes.clone()).chain(facts).collect();
        lines.extend((!self.spoken.is_empty()).then(|| self.spoken.clone()));
        lines.join("\n")
    }

    fn assignments(&self) -> impl Iterator<Item = String> {
        self.variables.iter().map(|(name, value)| format!("{name} = {value}"))
    }

    /// Only the legend, for the player's side panel.
    pub fn legend_alone(&self) -> Scene {
        let mut items = Vec::new();
        let em = 13.0;
        let width = 340;
        let mut typesetter =
            Typesetter { items: &mut items, em, left: em * 0.3, right: width.into(), y: -em * 0.8 };
        typesetter.footnotes(&self.footnotes);
        self.legend
            .iter()
            .for_each(|row| typesetter.legend(row, Font::regular(em * 0.92, Role::Muted)));
        let height = (typesetter.y + em).ceil() as u32;
        let names: Vec<_> = self.legend.iter().flatten().map(|(_, name)| name.as_str()).collect();
        Scene {
            title: "Legend".into(),
            description: names.join("; "),
            ..Scene::transparent(width, height, items)
        }
    }

    /// Adds the caption below `above`, and returns the height of both together.
    pub fn draw(&self, request: &Request, above: Rect, items: &mut Vec<Item>) -> f64 {
        self.draw_at_size(em_below(above), request, above, items)
    }

    /// The same for the footnotes alone. The picture refers to them, so they stay without a caption.
    pub fn draw_footnotes(&self, above: Rect, items: &mut Vec<Item>) -> f64 {
        if self.footnotes.is_empty() {
            return above.height();
        }
        let mut typesetter = Typesetter::below(above, em_below(above), items);
        typesetter.footnotes(&self.footnotes);
        typesetter.y + typesetter.em * 1.4
    }

    pub fn draw_at_size(
        &self,
        em: f64,
        request: &Request,
        above: Rect,
        items: &mut Vec<Item>,
    ) -> f64 {
        let mut typesetter = Typesetter::below(above, em, items);
        let status_color = if self.is_fault { Role::Fault } else { Role::Ink };
        typesetter.heading(
            request.title(),
            Font::bold(em * 1.2, Role::Ink),
            &self.status,
            Font::regular(em, status_color),
        );
        typesetter.in_a_row(self.assignments(), Font::bold(em, Role::Ink));
        typesetter.footnotes(&self.footnotes);
        let muted = Font::regular(em * 0.92, Role::Muted);
        self.legend
            .iter()
            .filter(|row| !row.is_empty())
            .for_each(|row| typesetter.legend(row, muted));
        for note in &self.notes {
            typesetter.y += em * 0.4;
            typesetter.lines(
                wrap_words(note, muted.columns(typesetter.right - typesetter.left)),
                muted,
                typesetter.left,
            );
        }
        let indent =
            self.facts.iter().map(|(label, _)| muted.width(label)).fold(0.0, f64::max) + em;
        let most_lines = ((above.height() * 0.6 / em) as usize).clamp(4, 24);
        for (label, text) in &self.facts {
            let font = Font::regular(em * 0.92, Role::Ink);
            typesetter.y += em * 0.5;
            typesetter.items.push(muted.starting_at(
                label,
                Point::new(typesetter.left, typesetter.y + font.size * LEADING),
            ));
            let columns = font.columns(typesetter.right - typesetter.left - indent);
            let lines = match self.keeps_lines {
                true => first_and_last_lines(text, columns),
                false => excerpt(text, columns, most_lines),
            };
            typesetter.lines(lines, font, typesetter.left + indent);
        }
        typesetter.y + em * 1.6
    }
}

/// Larger pictures are shown or printed smaller, so their captions start out larger.
fn em_below(above: Rect) -> f64 {
    (above.width() / 72.0).min(above.height() / 16.0).max(13.0).min(above.width() / 30.0)
}

/// From one line to the next, in ems.
const LEADING: f64 = 1.3;

/// Sets a caption from the top down.
struct Typesetter<'a> {
    items: &'a mut Vec<Item>,
    em: f64,
    left: f64,
    right: f64,
    /// The middle of the last line set.
    y: f64,
}

impl<'a> Typesetter<'a> {
    /// Starts with a rule.
    fn below(above: Rect, em: f64, items: &'a mut Vec<Item>) -> Self {
        let rule =
            [Point::new(0.0, above.max.y + em / 26.0), above.max + Point::new(0.0, em / 26.0)];
        items.push(Path::line(rule).stroked(Stroke::sharp(Role::Line, em / 13.0)));

        Self { items, em, left: em * 1.4, right: above.max.x - em * 1.4, y: above.max.y + em * 0.2 }
    }

    fn heading(&mut self, title: &str, bold: Font, status: &str, plain: Font) {
        self.y += self.em * 1.6;
        let title = fit(title, bold.columns(self.right - self.left));
        self.items.push(bold.starting_at(&title, Point::new(self.left, self.y)));
        let after = self.left + bold.width(&title) + self.em * 1.2;
        if after + plain.width(status) <= self.right {
            self.items.push(plain.starting_at(status, Point::new(after, self.y + self.em * 0.07)));
        } else {
            self.y += self.em * 0.3;
            self.lines(wrap_words(status, plain.columns(self.right - self.left)), plain, self.left);
        }
        self.y += self.em * 0.2;
    }

    fn legend(&mut self, entries: &[(Swatch, String)], font: Font) {
        // So that the first entry starts a new line.
        let mut x = f64::INFINITY;
        for (swatch, label) in entries {
            let width = self.em * 1.9 + font.width(label);
            if x + width > self.right {
                x = self.left;
                self.y += self.em * 1.7;
            }
            self.items.extend(swatch(Point::new(x + self.em * 0.7, self.y), self.em));
            self.items.push(font.starting_at(label, Point::new(x + self.em * 1.9, self.y)));
            x += width + self.em * 1.1;
        }
    }

    fn in_a_row(&mut self, entries: impl Iterator<Item = String>, font: Font) {
        let mut x = f64::INFINITY;
        for entry in entries.map(|entry| fit_start(&entry, font.columns(self.right - self.left))) {
            if x + font.width(&entry) > self.right {
                x = self.left;
                self.y += self.em * 1.7;
            }
            self.items.push(font.starting_at(&entry, Point::new(x, self.y)));
            x += font.width(&entry) + self.em * 1.8;
        }
    }

    fn footnotes(&mut self, notes: &[(Swatch, String)]) {
        let font = Font::bold(self.em, Role::Ink);
        let left = self.left + self.em * 2.1;
        for (swatch, text) in notes {
            self.y += self.em * 0.4;
            let mark = Point::new(self.left + self.em * 0.7, self.y + font.size * LEADING);
            self.items.extend(swatch(mark, self.em));
            self.lines(wrap_text(text, font.columns(self.right - left), text.len()), font, left);
        }
    }

    fn lines(&mut self, lines: Vec<String>, font: Font, x: f64) {
        for line in lines {
            self.y += font.size * LEADING;
            self.items.push(font.starting_at(&line, Point::new(x, self.y)));
        }
    }
}

/// `text` in at most `columns` characters. It is for words, since it would cut a number anywhere.
pub fn fit(text: &str, columns: usize) -> String {
    match text.chars().nth(columns) {
        Some(_) => text.chars().take(columns.saturating_sub(1)).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

pub fn wrap_words(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < columns)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(fit(word, columns)),
        }
    }
    lines
}

/// Like [`wrap_words`], but a long word is broken and not cut. What is over `rows` lines is.
pub fn wrap_text(text: &str, columns: usize, rows: usize) -> Vec<String> {
    let text = fit(text, columns * rows);
    let longest_word = text.split(' ').map(|word| word.chars().count()).fold(columns, usize::max);
    let broken = |line: &String| {
        line.chars().collect::<Vec<_>>().chunks(columns).map(String::from_iter).collect::<Vec<_>>()
    };
    wrap_words(&text, longest_word).iter().flat_map(broken).collect()
}

/// The lines of `text` as they are. Of many, the first ones and the last stand for all.
fn first_and_last_lines(text: &str, columns: usize) -> Vec<String> {
    const MOST_LINES: usize = 24;
    const FIRST_LINES: usize = 10;
    let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
    if let [only] = &lines[..] {
        return excerpt(only, columns, MOST_LINES);
    }
    if lines.len() > MOST_LINES {
        // Only the start of a long output is kept, and then its last line is not known.
        let end = lines.len() - usize::from(!text.ends_with('…'));
        lines.splice(FIRST_LINES..end, ["…".to_owned()]);
    }
    lines.iter().map(|line| fit_start(line, columns)).collect()
}

/// Long lines keep their shape, as text art needs; short ones run on, with a sign for each break.
fn excerpt(text: &str, columns: usize, most_lines: usize) -> Vec<String> {
    let count = text.lines().count();
    let (mut lines, most): (Vec<String>, _) = if count > 1 && text.len() >= count * 16 {
        (
            text.lines().map(|line| fit_start(line, columns)).collect(),
            if count <= most_lines { count } else { 5 },
        )
    } else {
        (wrap_whole(text, columns), 3)
    };
    if lines.len() > most {
        lines.truncate(most);
        lines[most - 1] = fit_start(&format!("{}…", lines[most - 1]), columns);
    }
    lines
}
