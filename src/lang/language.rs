//! The languages by name, and the one description of each.
//!
//! Other folders ask a [`Description`] what a language is like, and do not ask which one it is.

use super::palette::{self, Palette};
use super::penrose::Dialect;
use super::{Highlights, flow, lsystem, patternizer, penrose, rivulet};
use crate::source::{Problem, Source};

/// A language that can be run and drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// `.pen`: glyphs on the tiling.
    Penrose,
    /// `.pr`: the same, with the conventions of the original interpreter.
    Painrose,
    /// `.flow`: Penrose with structured control flow, laid out when it is parsed.
    Flow,
    /// `.l`: L-systems in L-ang.
    LSystem,
    /// `.riv`: Rivulet's strands.
    Rivulet,
    /// `.pat`: wall patterns in Patternizer.
    Patternizer,
    /// `.rill`: Rivulet as statements, laid out when they are parsed.
    Rill,
    /// `.lua`: a level's script, for the Patternizer patterns in its long strings.
    Lua,
}

/// All that sets a language apart, but for its parser: that may need `layout`, so it is in `api`.
#[cfg_attr(not(feature = "editor"), expect(dead_code))]
pub(crate) struct Description {
    language: Language,
    extension: &'static str,
    pub name: &'static str,
    /// What to write before a comment, with the space after it.
    pub comment_opener: &'static str,
    /// How a line starts if its author took another language's comments for this one's.
    pub mistaken_comment_opener: Option<&'static str>,
    /// Classifies any text, valid or not, with the code that the parser reads it with.
    pub highlight: fn(&Source) -> Highlights,
    /// A syntax error with better help, where the source shows a likelier cause.
    pub improve_error: fn(Problem, &Source) -> Problem,
    pub palette: fn() -> Palette,
    /// Whether a word from the palette is followed by a space, rather than a bracket or a colon.
    pub spaces_words: bool,
    laid_out_as: Option<Language>,
    keeps_layout: bool,
    is_placed_by_hand: bool,
    pub reads_input: bool,
    /// Whether it is best read beside its other form: its explanation, or its layout.
    pub is_read_beside_other_form: bool,
    /// Whether most of its files hold no program of ours, so that one is drawn only if it asks to be.
    pub has_to_ask: bool,
}

impl Description {
    /// What every language has to say. The rest has the usual answers.
    const fn new(
        language: Language,
        extension: &'static str,
        name: &'static str,
        highlight: fn(&Source) -> Highlights,
    ) -> Self {
        Self {
            language,
            extension,
            name,
            highlight,
            comment_opener: "// ",
            mistaken_comment_opener: None,
            improve_error: |problem, _| problem,
            palette: Palette::new,
            spaces_words: true,
            laid_out_as: None,
            keeps_layout: false,
            is_placed_by_hand: false,
            reads_input: false,
            is_read_beside_other_form: false,
            has_to_ask: false,
        }
    }
}

/// In the order of [`Language`].
const DESCRIPTIONS: &[Description] =
    &[PENROSE, PAINROSE, FLOW, L_SYSTEM, RIVULET, PATTERNIZER, RILL, LUA];

const _: () = {
    let mut index = 0;
    while index < DESCRIPTIONS.len() {
        assert!(DESCRIPTIONS[index].language as usize == index, "a description is out of order");
        index += 1;
    }
};

const PENROSE: Description = Description {
    comment_opener: "# ",
    mistaken_comment_opener: Some("//"),
    palette: || palette::glyphs(Dialect::Penrose, ""),
    is_placed_by_hand: true,
    reads_input: true,
    ..Description::new(Language::Penrose, "pen", "penrose", |source| {
        penrose::highlight(source, Dialect::Penrose)
    })
};

const PAINROSE: Description = Description {
    language: Language::Painrose,
    extension: "pr",
    name: "painrose",
    highlight: |source| penrose::highlight(source, Dialect::Painrose),
    palette: || palette::glyphs(Dialect::Painrose, ""),
    ..PENROSE
};

const FLOW: Description = Description {
    mistaken_comment_opener: Some("# "),
    palette: || {
        let words = palette::listed(include_str!("flow/palette.txt"));
        // The layout makes every turn.
        [words, palette::glyphs(Dialect::Penrose, "<>|^v")].concat()
    },
    laid_out_as: Some(Language::Penrose),
    keeps_layout: true,
    reads_input: true,
    ..Description::new(Language::Flow, "flow", "flow", flow::highlight)
};

const L_SYSTEM: Description = Description {
    mistaken_comment_opener: Some("# "),
    improve_error: lsystem::improved,
    palette: || palette::listed(include_str!("lsystem/palette.txt")),
    spaces_words: false,
    ..Description::new(Language::LSystem, "l", "l-ang", lsystem::highlight)
};

const RIVULET: Description = Description {
    // All that is no sign is a comment.
    comment_opener: "",
    palette: || palette::listed(include_str!("rivulet/palette.txt")),
    is_read_beside_other_form: true,
    ..Description::new(Language::Rivulet, "riv", "rivulet", rivulet::highlight)
};

const PATTERNIZER: Description = Description {
    mistaken_comment_opener: Some("# "),
    palette: || palette::listed(include_str!("patternizer/palette.txt")),
    ..Description::new(Language::Patternizer, "pat", "patternizer", patternizer::highlight)
};

const RILL: Description = Description {
    comment_opener: "# ",
    palette: || palette::listed(include_str!("rivulet/rill-palette.txt")),
    laid_out_as: Some(Language::Rivulet),
    is_read_beside_other_form: true,
    ..Description::new(Language::Rill, "rill", "rill", rivulet::rill::highlight)
};

const LUA: Description = Description {
    has_to_ask: true,
    ..Description::new(Language::Lua, "lua", "lua", patternizer::highlight_level)
};

impl Language {
    /// Every language.
    pub fn all() -> impl Iterator<Item = Self> {
        DESCRIPTIONS.iter().map(|description| description.language)
    }

    pub(crate) fn description(self) -> &'static Description {
        &DESCRIPTIONS[self as usize]
    }

    /// The file extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.description().extension
    }

    /// The language that its programs are [laid out](Self::lay_out) as, if they need a layout.
    pub fn laid_out_as(self) -> Option<Self> {
        self.description().laid_out_as
    }

    /// Whether its layout keeps what it can of an earlier one, given as `Options::like`.
    pub fn keeps_layout(self) -> bool {
        self.description().keeps_layout
    }

    /// Whether its source puts glyphs on tiles, so that [`route`](crate::route) can add to it.
    pub fn is_placed_by_hand(self) -> bool {
        self.description().is_placed_by_hand
    }

    #[cfg(feature = "regress")]
    pub(crate) fn has_to_ask(self) -> bool {
        self.description().has_to_ask
    }

    /// The language with this extension or name, in either case.
    pub(crate) fn named(word: &str) -> Option<Self> {
        let matches = |name: &str| name.eq_ignore_ascii_case(word);
        let is_named = |known: &&Description| matches(known.extension) || matches(known.name);
        DESCRIPTIONS.iter().find(is_named).map(|description| description.language)
    }
}
