//! The languages by name.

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

/// Each language with its extension and its name.
const NAMES: &[(Language, &str, &str)] = &[
    (Language::Penrose, "pen", "penrose"),
    (Language::Painrose, "pr", "painrose"),
    (Language::Flow, "flow", "flow"),
    (Language::LSystem, "l", "l-ang"),
    (Language::Rivulet, "riv", "rivulet"),
    (Language::Patternizer, "pat", "patternizer"),
    (Language::Rill, "rill", "rill"),
    (Language::Lua, "lua", "lua"),
];

impl Language {
    /// Every language.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|(language, ..)| *language)
    }

    /// The file extension, without its dot.
    pub fn extension(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// Whether most of its files hold no program of ours, so that one is drawn only if it asks to be.
    #[cfg(feature = "regress")]
    pub(crate) fn has_to_ask(self) -> bool {
        self == Self::Lua
    }

    /// The language with this extension or name, in either case.
    pub(crate) fn named(word: &str) -> Option<Self> {
        let matches = |name: &str| name.eq_ignore_ascii_case(word);
        let found = NAMES.iter().find(|(_, extension, name)| matches(extension) || matches(name));
        found.map(|(language, ..)| *language)
    }
}
