//! The macros that every flow program has, unless it defines their names itself.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    Floor,
    Div,
    Mod,
    Len,
    Abs,
    Min,
    Max,
    Slice,
    Fill,
    /// What `@for` starts with. It turns `first end` into the loop's places, `end next`.
    Range,
    /// What `@each` starts with. It turns an array into the loop's places, `array length next`.
    Items,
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

/// Each compares the two numbers, and uses the result as an index into the pair of them.
const MIN: &str = "#)}2a{[";
const MAX: &str = "#(}2a{[";

/// The stack in the loop is `[value] copies missing`.
const FILL: &str = "s1as0as @while :1)1c1=+ @do 1-s2c+s @end ~s~";

/// The stack in the loop is `array to next items`.
const SLICE_LOOP: &str = "0a @while 1c1+3c)0= @do 3c2c[1a+s1+s @end s~s~s~";

impl BuiltIn {
    /// Those that a program can name.
    pub const ALL: [Self; 9] = [
        Self::Floor,
        Self::Div,
        Self::Mod,
        Self::Len,
        Self::Abs,
        Self::Min,
        Self::Max,
        Self::Slice,
        Self::Fill,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Floor => "@floor",
            Self::Div => "@div",
            Self::Mod => "@mod",
            Self::Len => "@len",
            Self::Abs => "@abs",
            Self::Min => "@min",
            Self::Max => "@max",
            Self::Slice => "@slice",
            Self::Fill => "@fill",
            // These have no `@`, so no program can use or define them.
            Self::Range => "range",
            Self::Items => "items",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .chain([Self::Range, Self::Items])
            .find(|built_in| built_in.name() == name)
    }

    /// As flow. None uses another by name, since a program may have given that name a meaning of its own.
    pub fn text(self) -> String {
        match self {
            Self::Floor => FLOOR.to_owned(),
            Self::Div => format!("/ {FLOOR}"),
            Self::Mod => format!("#/ {FLOOR} *-"),
            Self::Len => format!("{LEN_START} @while {LEN_TEST} @do {LEN_BODY} @end"),
            // The last `0+` turns -0 into 0.
            Self::Abs => ":0(2*1s-*0+".to_owned(),
            Self::Min => MIN.to_owned(),
            Self::Max => MAX.to_owned(),
            Self::Slice => format!("2c {} {MIN} s0 {MAX} {FLOOR} {SLICE_LOOP}", Self::Len.text()),
            Self::Fill => FILL.to_owned(),
            Self::Range => "s".to_owned(),
            Self::Items => format!(": {} 0", Self::Len.text()),
        }
    }

    pub fn operand_count(self) -> usize {
        match self {
            Self::Floor | Self::Len | Self::Abs | Self::Items => 1,
            Self::Div | Self::Mod | Self::Min | Self::Max | Self::Fill | Self::Range => 2,
            Self::Slice => 3,
        }
    }

    /// How many places it leaves on the stack.
    pub fn result_count(self) -> usize {
        match self {
            Self::Range => 2,
            Self::Items => 3,
            _ => 1,
        }
    }

    pub fn starts_rounds(self) -> bool {
        matches!(self, Self::Range | Self::Items)
    }
}
