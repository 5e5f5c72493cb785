//! The player: one page that holds the picture, a recording, and its own script.

pub(crate) mod bundle;
mod header;

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::markup::{escaped, fill};
use super::svg::{self, Host, Motion, Scheme, Switch};
use crate::scene::{Palette, Recording, Scene};
use bundle::{Module, module};
pub use header::header;

/// The modules of every player, each after those that it imports.
const SCRIPTS: &[Module] = &[
    module!("recording.js"),
    module!("camera.js"),
    module!("stage.js"),
    module!("panels.js"),
    module!("inspector.js"),
    module!("keys.js"),
    module!("player.js"),
];

/// What a page adds to the picture, the controls and the panels. The title and the description are
/// text; the rest goes into the page as it is.
#[derive(Default)]
pub struct PlayerPage<'a> {
    pub title: &'a str,
    pub description: &'a str,
    /// Further directives of the content security policy.
    pub policy: &'a str,
    pub style: &'a str,
    pub scripts: &'a [Module],
    /// Markup for the header.
    pub tools: &'a str,
    /// Markup before the picture.
    pub desk: &'a str,
    /// Markup at the end, before the script.
    pub data: &'a str,
}

impl PlayerPage<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let script = bundle::join(&[SCRIPTS, self.scripts].concat());
        let values = [
            ("title", &escaped(self.title)[..]),
            ("description", &escaped(self.description)),
            ("policy", self.policy),
            ("style", &[include_str!("player.css"), self.style].concat()),
            ("script", &script),
            ("tools", self.tools),
            ("desk", self.desk),
            ("data", self.data),
        ];
        fill(include_str!("page.html"), &values, out)
    }
}

pub struct Player<'a> {
    pub scene: &'a Scene,
    pub recording: &'a Recording,
    pub light: Palette,
    pub dark: Palette,
    /// Start dark, whatever the reader's system prefers.
    pub starts_dark: bool,
}

pub fn write(player: &Player, out: &mut dyn Write) -> io::Result<()> {
    // The page shows itself as soon as it has the first chapter, which is two lines.
    let chapters = &player.recording.chapters;
    let second_line_end = chapters.match_indices('\n').nth(1).map(|(at, _)| at);
    let (opening, later) = chapters.split_at(second_line_end.unwrap_or(chapters.len()));
    // As base64, no text of the user's can be taken for markup.
    let block = |id, data| {
        format!("<script id=\"{id}\" type=\"application/octet-stream\">{data}</script>\n")
    };
    let data = block("payload", packed(&[&header(player)?, "\n", opening])?)
        + &block("later-chapters", packed(&[later])?);
    let Scene { title, description, .. } = player.scene;
    PlayerPage {
        title,
        description,
        scripts: &[module!("page.js")],
        data: &data,
        ..PlayerPage::default()
    }
    .write(out)
}

/// A page with only a picture, for a scene that has no run.
pub fn write_still(scene: &Scene, scheme: Scheme, out: &mut dyn Write) -> io::Result<()> {
    let (head, tail) = include_str!("still.html").split_once("{{picture}}").unwrap_or_default();
    let dark = scheme.dark.map_or_else(String::new, |(palette, _)| {
        let paper = palette.resolve(scene.paper);
        format!(" @media (prefers-color-scheme: dark) {{ body {{ background: {paper}; }} }}")
    });
    fill(
        head,
        &[
            ("dark", &dark),
            ("title", &escaped(&scene.title)),
            ("paper", &scheme.palette.resolve(scene.paper).to_string()),
        ],
        out,
    )?;
    svg::write(scene, scheme, Motion::Smil, Host::OwnPage, out)?;
    out.write_all(tail.as_bytes())
}

/// `parts` joined, compressed with zlib and written as base64.
fn packed(parts: &[&str]) -> io::Result<String> {
    const LEVEL: u32 = 4;
    Ok(STANDARD.encode(super::zlib::whole(parts.concat().as_bytes(), LEVEL)?))
}

/// A scene as SVG that follows the player's theme and clock.
pub fn picture_of(player: &Player, scene: &Scene) -> io::Result<String> {
    let dark = Some((player.dark, Switch::Inside("[data-theme=dark]")));
    let mut bytes = Vec::new();
    let scheme = Scheme { palette: player.light, dark };
    svg::write(scene, scheme, Motion::Attributes, Host::OwnPage, &mut bytes)?;
    String::from_utf8(bytes).map_err(io::Error::other)
}

/// For each byte offset, the same place as JavaScript counts it.
pub fn utf16_offsets(text: &str) -> Vec<u32> {
    let mut offsets = Vec::with_capacity(text.len() + 1);
    let mut units = 0;
    for character in text.chars() {
        offsets.extend(std::iter::repeat_n(units, character.len_utf8()));
        units += character.len_utf16() as u32;
    }
    offsets.push(units);
    offsets
}
