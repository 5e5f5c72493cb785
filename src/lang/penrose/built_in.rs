//! The macros that every flow program has, unless it defines their names itself.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    Floor,
    Div,
    Mod,
    Len,
}

/// Adding and taking away 2⁵² rounds a number that is smaller, and a larger one is whole already.
const FLOOR: &str = concat!(
    "1_1c0(! ",          // x sign
    "#* 2@52! s1c( ** ", // x shift, which is 2⁵² with that sign, or 0 if x is as large
    "#+s- ",             // x rounded
    "s1c(-",
);

/// A pair is true whatever it holds, so the pairs can be counted down to a 0 put under them.
pub const LEN_START: &str = "0a+ 01a* 0su 0";
pub const LEN_TEST: &str = "s";
pub const LEN_BODY: &str = "1+";

impl BuiltIn {
    pub const ALL: [Self; 4] = [Self::Floor, Self::Div, Self::Mod, Self::Len];

    pub fn name(self) -> &'static str {
        match self {
            Self::Floor => "@floor",
            Self::Div => "@div",
            Self::Mod => "@mod",
            Self::Len => "@len",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|built_in| built_in.name() == name)
    }

    /// As flow. None uses another by name, since a program may have given that name a meaning of its own.
    pub fn text(self) -> String {
        match self {
            Self::Floor => FLOOR.to_owned(),
            Self::Div => format!("/ {FLOOR}"),
            Self::Mod => format!("#/ {FLOOR} *-"),
            Self::Len => format!("{LEN_START} @while {LEN_TEST} @do {LEN_BODY} @end"),
        }
    }

    pub fn operand_count(self) -> usize {
        match self {
            Self::Floor | Self::Len => 1,
            Self::Div | Self::Mod => 2,
        }
    }
}
