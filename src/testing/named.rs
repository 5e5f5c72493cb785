//! Random flow programs as people write them: with names, macros, comments and built-in macros.

use fastrand::Rng;

/// It reads one number. Every loop uses up some fuel in each round, so it always ends.
pub fn random_named_flow(seed: u64, depth: u32) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), macros: Vec::new(), names: 0 };
    let body = writer.block(&["a".into(), "total".into()], depth, false);
    format!("'x' 9 n 4 |list fuel a total|\n{body} $a N\n{}", writer.macros.join("\n"))
}

struct Writer {
    random: Rng,
    macros: Vec<String>,
    names: usize,
}

impl Writer {
    fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn value(&mut self, names: &[String], depth: u32) -> String {
        let mut inner = || self.value(names, depth.saturating_sub(1));
        let operands = (depth > 0).then(|| [inner(), inner(), inner()]);
        match (self.random.u32(..12), operands) {
            (0..=4, Some([a, b, _])) => {
                format!("{a} {b} {}", self.one_of(&["+", "-", "*", "(", "=", ")", "@mod", "@div"]))
            }
            (5, Some(_)) => format!("{} @len", self.one_of(&["'abc'", "$list", "''"])),
            (6, Some([test, a, b])) => format!("{test} @if {a} @else {b} @end"),
            (7 | 8, _) => format!("@{}", self.random.u32(..300) >> self.random.u32(..6)),
            (9, _) => "`a".into(),
            _ => format!("${}", self.one_of(names)),
        }
    }

    fn block(&mut self, names: &[String], depth: u32, can_jump: bool) -> String {
        let mut text = String::new();
        for _ in 0..self.random.usize(usize::from(depth > 1)..4) {
            text += &self.statement(names, depth, can_jump);
            text += self.one_of(&[" ", "\n", "\n", "\n", " // remark\n", "\n// A heading\n"]);
        }
        text
    }

    fn statement(&mut self, names: &[String], depth: u32, can_jump: bool) -> String {
        const BURN: &str = "$fuel 1- ->fuel $fuel";
        let value = self.value(names, 2);
        let inner = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 8 } else { 17 }) {
            0..=2 => format!("{value} ->{}", self.one_of(names)),
            3 => format!("{value} N"),
            4 => format!("'{}'W", &"hello w<rld ".repeat(20)[..self.one_of(&[1, 8, 30, 200])]),
            5 if can_jump => format!("{value} @if {} @end", self.one_of(&["@break", "@continue"])),
            6 if can_jump => self.one_of(&["@break", "@continue", "$a @if ; @end"]).into(),
            5..=7 => format!("$list {value} 1a + ->list"),
            8 => {
                self.names += 1;
                let name =
                    format!("{}{}", self.one_of(&["x", "aRatherLongNameForAPlace"]), self.names);
                let body = self.block(&[names, std::slice::from_ref(&name)].concat(), inner, false);
                format!("{value} |{name}| {body} ~")
            }
            9 | 10 => format!("{value} @if {} @end", self.block(names, inner, can_jump)),
            11 | 12 => {
                let [yes, no] = [(); 2].map(|()| self.block(names, inner, can_jump));
                format!("{value} @if {yes} @else {no} @end")
            }
            13 | 14 => format!("@while {BURN} 0) @do {} @end", self.block(names, inner, true)),
            15 => {
                format!("@loop {BURN} 1( @if @break @end {} @end", self.block(names, inner, true))
            }
            _ => {
                let body = self.block(names, inner, can_jump);
                self.macros.push(format!("@def @m{} {body} @end", self.macros.len()));
                format!("@m{}", self.macros.len() - 1)
            }
        }
    }
}
