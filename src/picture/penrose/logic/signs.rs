//! The signs and labels that the picture and its legend are drawn with. Sizes are in edges.

use crate::scene::{Color, Font, Item, Path, Point, Rect, Role, Stroke};

#[derive(Clone, Copy)]
pub enum NodeSign {
    Work(char),
    /// A fork whose arms both stay in their loop.
    Branch,
    /// A fork with an arm that leaves its loop.
    LoopTest,
    Head,
    Join,
    /// A join that shows the mark of the `if` whose arms meet there.
    Rejoin,
    /// A glyph whose statement is written beside it.
    Dot,
}

/// A hue made dark enough for lines, and as a background for paper-coloured text. Code that never ran gets a
/// pale colour instead.
pub fn strong(hue: Role, ran: bool) -> Color {
    if ran { hue.mixed(Role::Ink, 0.12) } else { Role::Paper.mixed(hue, 0.4) }
}

impl NodeSign {
    /// The distance from the sign's centre to its outermost point.
    pub fn radius(self) -> f64 {
        match self {
            Self::Work(_) => 0.21,
            Self::Branch => 0.32,
            Self::LoopTest => 0.3,
            Self::Head => 0.22,
            Self::Join => 0.11,
            Self::Rejoin => 0.24,
            Self::Dot => 0.06,
        }
    }

    /// Draws the sign. `letter` is the loop's letter for a head, and otherwise the mark of the fork, which
    /// may be empty.
    pub fn draw(self, centre: Point, edge: f64, hue: Role, ran: bool, letter: &str) -> Vec<Item> {
        let radius = self.radius() * edge;
        let color = strong(hue, ran);
        let ink = if ran { Role::Ink.into() } else { Role::Muted.mixed(Role::Paper, 0.2) };
        let polygon = |corners: u32, first: f64, radius: f64| {
            let turn = 360.0 / f64::from(corners);
            Path::polygon(
                (0..corners)
                    .map(|at| centre + Point::towards(first + turn * f64::from(at)) * radius),
            )
        };
        let question = |color: Color| match letter.len() {
            0 => Font::bold(edge * 0.32, color).centred_on("?", centre),
            length => Font::bold(radius * 0.85_f64.min(1.5 / length as f64), color)
                .centred_on(letter, centre),
        };
        match self {
            Self::Work(character) => {
                // Move the character's ink towards the centre, so that `_` and `,` do not touch the rim.
                let mut letter = Font::bold(edge * 0.27, ink).text_run(
                    character.encode_utf8(&mut [0; 4]),
                    centre,
                    0.5,
                    0.0,
                );
                let below =
                    letter.symbols[0].0.bounds().placed(letter.scale, letter.origin).centre().y
                        - centre.y;
                letter.origin.y -= below * 0.6;
                let disc = Path::circle(centre, radius * 0.93);
                vec![
                    disc.outlined(Role::Paper, Stroke::round(color, edge * 0.028)),
                    Item::Text(letter),
                ]
            }
            Self::Branch => vec![polygon(4, 0.0, radius).filled(ink), question(Role::Paper.into())],
            Self::LoopTest => vec![
                polygon(8, 22.5, radius * 0.93).outlined(color, Stroke::round(ink, edge * 0.06)),
                question(Role::Paper.into()),
            ],
            Self::Head => vec![
                Path::rounded_rectangle(Rect::around([centre]).grown(radius * 0.95), radius * 0.35)
                    .filled(color),
                Font::bold(edge * 0.32_f64.min(0.56 / letter.len() as f64), Role::Paper)
                    .centred_on(letter, centre),
            ],
            Self::Rejoin => vec![
                Path::circle(centre, radius * 0.92)
                    .outlined(Role::Paper, Stroke::round(color, edge * 0.035)),
                Font::bold(radius * 0.9_f64.min(2.6 / letter.chars().count() as f64), ink)
                    .centred_on(letter, centre),
            ],
            Self::Join | Self::Dot => vec![Path::circle(centre, radius * 0.9).filled(color)],
        }
    }
}

/// How strongly tiles are tinted outside all loops, and then at each depth of loop. Deeper is stronger, so
/// that nesting can be seen without colour.
const TINTS: [f64; 5] = [0.5, 0.6, 1.1, 1.55, 1.9];

pub fn tint(hue: Role, depth: usize) -> Color {
    Role::Paper.tinted_with(hue, TINTS[depth.min(4)])
}

/// The band along the line that shows which tiles a literal's label stands for.
pub fn literal_band(hue: Role, depth: usize, ran: bool, edge: f64) -> Stroke {
    Stroke::round(tint(hue, depth).mixed(hue, if ran { 0.42 } else { 0.15 }), edge * 0.2)
}

/// The two rails beside a line that passes over another. `along` is the direction of the upper line.
pub fn bridge_rails(centre: Point, along: Point, edge: f64) -> Item {
    let mut path = Path::default();
    for side in [-1.0, 1.0] {
        let rail = [(-0.19, 0.14), (-0.13, 0.085), (0.13, 0.085), (0.19, 0.14)];
        path.add_line(
            rail.map(|(on, out)| centre + (along * on + along.right() * (out * side)) * edge),
        );
    }
    path.stroked(Stroke::round(Role::Ink.mixed(Role::Paper, 0.25), edge * 0.02))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    /// A literal. Its quotes are drawn in a fainter colour.
    Literal,
    /// The arms of a fork: solid for yes, and hollow for no.
    Yes,
    No,
    Head,
    Remark,
}

pub struct Label {
    pub lines: Vec<String>,
    pub look: Look,
    pub hue: Role,
    pub ran: bool,
}

impl Label {
    fn font(&self, edge: f64) -> Font {
        let ink = if self.ran { Role::Ink } else { Role::Muted };
        match self.look {
            Look::Literal => Font::bold(edge * 0.25, ink),
            Look::Yes => Font::bold(edge * 0.18, Role::Paper),
            Look::No => Font::bold(edge * 0.18, ink),
            Look::Head => Font::bold(edge * 0.2, Role::Paper),
            Look::Remark => Font::bold(edge * 0.18, Role::Ink.mixed(Role::Muted, 0.5)),
        }
    }

    pub fn size(&self, edge: f64) -> Point {
        let font = self.font(edge);
        let width = self.lines.iter().map(|line| font.width(line)).fold(0.0, f64::max);
        Point::new(width + font.size * 0.75, font.size * (0.3 + 1.15 * self.lines.len() as f64))
    }

    pub fn color(&self) -> Color {
        match self.look {
            Look::Yes | Look::No => if self.ran { Role::Ink } else { Role::Muted }.into(),
            _ => strong(self.hue, self.ran),
        }
    }

    pub fn draw(&self, centre: Point, edge: f64) -> Vec<Item> {
        let font = self.font(edge);
        let half = self.size(edge) * 0.5;
        let color = self.color();
        let line_width = edge * if self.look == Look::Literal { 0.028 } else { 0.018 };
        let area = Rect { min: centre - half, max: centre + half }.grown(-line_width / 2.0);
        let is_round = matches!(self.look, Look::Yes | Look::No);
        let plate = Path::rounded_rectangle(area, font.size * if is_round { 0.66 } else { 0.3 });
        let mut items = vec![match self.look {
            Look::Yes | Look::Head => plate.filled(color),
            Look::No | Look::Literal => {
                plate.outlined(Role::Paper, Stroke::round(color, line_width))
            }
            Look::Remark => plate.filled(Role::Paper),
        }];
        let last = self.lines.len() - 1;
        for (row, line) in self.lines.iter().enumerate() {
            let at = centre
                + Point::new(
                    font.size * 0.375 - half.x,
                    (row as f64 - last as f64 / 2.0) * font.size * 1.15,
                );
            let is_quote = |index: usize| {
                let opening = self.lines[0].chars().next().filter(|quote| "'\"`".contains(*quote));
                let closes =
                    opening != Some('`') && row == last && index + 1 == line.chars().count();
                self.look == Look::Literal
                    && opening.is_some()
                    && ((row, index) == (0, 0) || closes)
            };
            let only = |quotes: bool| -> String {
                line.chars()
                    .enumerate()
                    .map(|(index, c)| if is_quote(index) == quotes { c } else { ' ' })
                    .collect()
            };
            items.push(font.starting_at(&only(false), at));
            if self.look == Look::Literal {
                items.push(Font::bold(font.size, Role::Muted).starting_at(&only(true), at));
            }
        }
        items
    }
}
