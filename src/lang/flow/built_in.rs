//! The macros that every program has, unless it defines their names itself.

pub const NAMES: [&str; 4] = ["@floor", "@div", "@mod", "@len"];

/// Adding and taking away 2⁵² rounds a number that is smaller, and a larger one is whole already.
const FLOOR: &str = "
    1_1c0(!             // x sign
    #* 2@52! s1c( **    // x shift, which is 2⁵² with that sign, or 0 if x is as large
    #+s-                // x rounded
    s1c(-
";

/// A pair is true whatever it holds, so the pairs can be counted down to a 0 put under them.
const LEN: &str = "0a+ 01a* 0su 0 @while s @do 1+ @end";

/// None uses another by name, since a program may have given that name a meaning of its own.
pub fn text_of(name: &str) -> Option<String> {
    Some(match name {
        "@floor" => FLOOR.to_owned(),
        "@div" => format!("/ {FLOOR}"),
        "@mod" => format!("#/ {FLOOR} *-"),
        "@len" => LEN.to_owned(),
        _ => return None,
    })
}
