//! Programs of a chosen size.

/// Flow text with this many branches and loops, nested up to six deep, and ten glyphs to each.
pub fn branching(branches: usize) -> String {
    let mut text = String::new();
    block(&mut fastrand::Rng::with_seed(1), branches, 0, &mut text);
    text
}

fn block(random: &mut fastrand::Rng, mut branches: usize, depth: usize, text: &mut String) {
    while branches > 0 {
        let inner = if depth < 6 { random.usize(..branches.min(30)) } else { 0 };
        let first = random.usize(..=inner);
        let parts: &[_] = match random.u8(..3) {
            0 => &[("@if ", inner)],
            1 => &[("@if ", first), ("@else ", inner - first)],
            _ => &[("@while @do ", inner)],
        };
        text.extend((0..10).filter_map(|_| random.choice("12+:~s*".chars().collect::<Vec<_>>())));
        for (keyword, branches) in parts {
            *text += keyword;
            block(random, *branches, depth + 1, text);
        }
        *text += "@end\n";
        branches -= inner + 1;
    }
}

/// One line of this many glyphs.
pub fn straight(glyphs: usize) -> String {
    format!(":{}", "12+~".repeat(glyphs / 4))
}

/// This many lines, each laid from the origin and so stepping over all before it.
pub fn on_one_ribbon(lines: usize) -> String {
    ":1~\n".repeat(lines)
}

pub fn page_of_figures(figures: usize) -> String {
    (0..figures)
        .map(|index| {
            format!("```pen figure=img/{index}.svg\n:'{index}'W;\n```\n\n![](img/{index}.svg)\n\n")
        })
        .collect()
}

/// This many `.rill` statements of all kinds, in glyphs of up to six.
pub fn statements(count: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::new();
    for _ in 0..count {
        let [to, from] = [(); 2].map(|()| format!("list{}", [1, 2, 3, 5][random.usize(..4)]));
        let [at, of] = [(); 2].map(|()| random.usize(..3));
        let value =
            if random.bool() { random.i32(-200..200).to_string() } else { format!("{from}[{of}]") };
        text += &match random.u8(..8) {
            0 => format!("append {value} to {to}\n"),
            1 => format!("each i: {to}[i] += {from}[i]\n\n"),
            2 => format!("  {to}[0] -= 1\n"),
            3 => format!("  keep if {to}[{at}] > 0\n"),
            sign => format!("{to}[{at}] {}= {value}\n", ["+", "-", "*", ""][usize::from(sign) - 4]),
        };
    }
    text
}
