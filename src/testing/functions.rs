//! Random flow programs with functions that call each other, shared names, and every everyday word.

use fastrand::Rng;

const SHARED: [&str; 2] = ["total", "sum"];

/// Every word and every `|` has spaces around it. Each function's first parameter is lower than its caller's,
/// so the program ends.
pub fn random_functions(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let signatures =
        Vec::from_iter((0..random.usize(1..4)).map(|_| [random.usize(1..4), random.usize(..3)]));
    let mut writer = Writer { random, signatures, names: Vec::new(), results: None, fresh: 0 };
    let mut sections =
        Vec::from_iter((0..writer.signatures.len()).map(|index| writer.function(index)));
    (writer.names, writer.results) = (SHARED.map(String::from).into(), None);
    sections.extend((0..2).map(|_| writer.block(2, false)));
    sections.push(writer.call(0, 1));
    writer.random.shuffle(&mut sections);
    format!("1 2 3 3 a 7 @-2.5 | list total sum |\n{}\n$total N $sum N\n", sections.join("\n"))
}

struct Writer {
    random: Rng,
    /// By function: how many parameters and results it has.
    signatures: Vec<[usize; 2]>,
    /// The names of numbers that hold here.
    names: Vec<String>,
    /// In a function: how many results it has.
    results: Option<usize>,
    fresh: usize,
}

impl Writer {
    fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn name(&mut self) -> String {
        self.one_of(&self.names.clone())
    }

    fn function(&mut self, index: usize) -> String {
        let [parameters, results] = self.signatures[index];
        // The last of these hides a shared name.
        let own = &["depth", "x", "sum"][..parameters];
        let shared = &SHARED[..self.random.usize(..3)];
        self.names =
            own[1..].iter().chain(shared).chain(&["k"]).map(|name| name.to_string()).collect();
        self.results = Some(results);
        let signature = format!("| {} -- {} |", own.join(" "), ["r", "s"][..results].join(" "));
        let early = format!("$depth 1 ( @if {} @return @end", self.values(results, 0));
        let body = format!("{}\n{}", self.block(2, false), self.values(results, 2));
        format!(
            "@fn {} {signature}\n4 | k |\n{early}\n{body}\n@end",
            ["@f", "@total", "@range"][index]
        )
    }

    fn call(&mut self, index: usize, depth: u32) -> String {
        let first = if self.results.is_some() { "$depth 1 -" } else { "2" };
        let others = self.values(self.signatures[index][0] - 1, depth);
        format!("{first} {others} {}", ["@f", "@total", "@range"][index])
    }

    fn values(&mut self, count: usize, depth: u32) -> String {
        Vec::from_iter((0..count).map(|_| self.value(depth))).join(" ")
    }

    fn value(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 4 } else { 14 }) {
            0 => self.one_of(&["0", "3", "@17", "@-4", "@0.5", "@-12.25"]).into(),
            1..=3 => format!("${}", self.name()),
            4..=6 => format!(
                "{} {}",
                self.values(2, inner),
                self.one_of(&["+", "-", "(", "=", "@min", "@max"])
            ),
            7 => format!("{} @abs", self.value(inner)),
            8 => format!("{} @len", self.array(inner)),
            9 => format!("$list {} 3 @mod [", self.value(inner)),
            10 => format!(
                "{} @if {} @else {} @end",
                self.value(inner),
                self.value(inner),
                self.value(inner)
            ),
            _ => {
                let index = self.random.usize(..self.signatures.len());
                format!("{} {}", self.call(index, inner), ["5", "", "-"][self.signatures[index][1]])
            }
        }
    }

    fn array(&mut self, depth: u32) -> String {
        match self.random.u32(..4) {
            0 => format!("{} 2 @fill", self.value(depth)),
            1 => format!("$list {} {} @slice", self.one_of(&["0", "1", "@-1"]), self.value(depth)),
            2 => format!("{} 2 a", self.values(2, depth)),
            _ => "$list".into(),
        }
    }

    fn block(&mut self, depth: u32, can_jump: bool) -> String {
        let mut text = String::new();
        for _ in 0..self.random.usize(1..3) {
            text += &self.statement(depth, can_jump);
            text += self.one_of(&[" ", "\n", "\n"]);
        }
        text
    }

    /// A block in which the top places have new names.
    fn naming(&mut self, count: usize, depth: u32, can_jump: bool) -> [String; 2] {
        self.fresh += count;
        let names = Vec::from_iter((0..count).map(|index| format!("v{}", self.fresh - index)));
        self.names.extend(names.clone());
        let block = self.block(depth, can_jump);
        self.names.truncate(self.names.len() - count);
        [names.join(" "), block]
    }

    fn statement(&mut self, depth: u32, can_jump: bool) -> String {
        let value = self.value(2);
        let inner = depth.saturating_sub(1);
        match (self.random.u32(..if depth == 0 { 8 } else { 16 }), self.results) {
            (0 | 1, _) => format!("{value} @50 @mod ->{}", self.name()),
            (2, _) => format!("$list {} 3 @mod {value} ] ->list", self.value(1)),
            (3 | 4, _) if can_jump => {
                format!("{value} @if 8 {} @end", self.one_of(&["@break", "@continue"]))
            }
            (5, Some(results)) => format!("{value} @if {} @return @end", self.values(results, 1)),
            // The analysis cannot tell that this count is 0.
            (6, _) if self.random.bool() => format!("{value} ${0} ${0} - c + N", self.name()),
            (8 | 9, _) => {
                let [then, other, last] = [(); 3].map(|_| self.block(inner, can_jump));
                format!("{value} @if {then} @elif {} @do {other} @else {last} @end", self.value(1))
            }
            (10..=13, _) => {
                let start = match self.random.bool() {
                    true => format!("{} {value} 3 @min @for", self.one_of(&["0", "1", "@0.5"])),
                    false => format!("{} @each", self.array(1)),
                };
                let [name, body] = self.naming(1, inner, true);
                format!(
                    "{start} | {name} |\n{body} {} @end",
                    self.one_of(&["", "", "~", "1 2 3 4"])
                )
            }
            (14, _) => {
                let [names, body] = self.naming(2, inner, can_jump);
                format!("$list |[ {names} ]| {body} ~ ~")
            }
            (15, _) => format!("2 @while 0 c @do 1 - {} @end ~", self.block(inner, false)),
            _ => format!("{value} N"),
        }
    }
}
