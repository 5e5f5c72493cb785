//! Random programs, most of which no author would write.

use fastrand::Rng;

use super::tiles;
use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::{Dialect, Program};
use crate::testing::{laid_out, random_flow, random_soup, sweep};

const ON_NUMBERS: &str = "0 1 2 3 7 91+ 99*: π n n i + - * / ! ( ) = 0= _ S : : # ~ s s { } } \
    1c 2c 5c c 2d 3d N N :N I `a s}s~{";
const ON_ARRAYS: &str = "0a 1a 2a 3a na u u nc nd 2L nL l w 'ab' '' \"xy\" 0[ 1[ [ ] 2a0[ \
    'abc'n[ 3a1n] 2a0n]u }3a0{]u W";

/// The glyphs that a built-in macro has on tiles. The macro must not contain a loop.
pub fn glyphs_of(built_in: BuiltIn) -> String {
    built_in.text().replace("@52", "69*2-").replace(' ', "")
}

fn word(random: &mut Rng, has_arrays: bool) -> &'static str {
    let words = if has_arrays && random.u8(..3) == 0 { ON_ARRAYS } else { ON_NUMBERS };
    random.choice(Vec::from_iter(words.split_whitespace())).unwrap()
}

/// A random program on one line of tiles, which needs no layout.
fn straight(seed: u64) -> Program {
    let random = &mut Rng::with_seed(seed);
    let dialect = if seed.is_multiple_of(4) { Dialect::Painrose } else { Dialect::Penrose };
    let has_arrays = random.u8(..3) > 0;
    let mut text = String::from(":");
    for _ in 0..random.usize(1..25) {
        match random.usize(..60) {
            index @ ..3 => text += &glyphs_of(BuiltIn::ALL[index]),
            _ => text += word(random, has_arrays),
        }
    }
    tiles(&(text + "NNN"), dialect)
}

/// Random flow whose arms and loops leave any number of values on the stack. Most loops end when the input
/// does.
fn unbalanced(random: &mut Rng, depth: u32, in_loop: bool) -> String {
    const KEEPING_THE_HEIGHT: [&str; 10] =
        ["s", "1+", ":N", "}", "{", "s}s{", "#+s~", "~n", "1a", "s1c-"];
    let keeps_height = random.bool();
    let count = random.usize(1..5);
    let part = |_| {
        let test = random.choice(["n0)", "n0)", "n1=", ":", "", "#("]).unwrap();
        let kind = random.u32(..if depth == 0 { 10 } else { 16 });
        let mut forked = random.fork();
        let mut inner = |in_loop| unbalanced(&mut forked, depth - 1, in_loop);
        match kind {
            0 if in_loop => {
                format!("{test} @if {} @end", random.choice(["@break", "@continue", ";"]).unwrap())
            }
            1 if random.bool() => random.choice(&BuiltIn::ALL[..4]).unwrap().name().into(),
            ..10 if keeps_height => random.choice(KEEPING_THE_HEIGHT).unwrap().into(),
            ..10 => word(random, true).into(),
            10 => format!("{test} @if {} @end", inner(in_loop)),
            11 | 12 => format!("{test} @if {} @else {} @end", inner(in_loop), inner(in_loop)),
            13 | 14 => format!("@while n0) @do {} @end", inner(true)),
            _ => format!("@loop {} n1( @if @break @end @end", inner(true)),
        }
    };
    Vec::from_iter((0..count).map(part)).join(" ")
}

fn stack_heavy(seed: u64) -> Program {
    let random = &mut Rng::with_seed(seed);
    let start = random.choice(["", "n", "1 2 3", "n 'ab' 5 n"]).unwrap();
    laid_out(&format!("{start} {} NNN", unbalanced(random, 2, false)))
}

pub fn straight_lines() -> impl Iterator<Item = Program> {
    (0..sweep(3000, 30_000)).map(straight)
}

pub fn soups() -> impl Iterator<Item = Program> {
    (0..sweep(1500, 15_000)).map(|seed| {
        let dialect = if seed % 5 == 0 { Dialect::Painrose } else { Dialect::Penrose };
        tiles(&random_soup(seed), dialect)
    })
}

pub fn layouts() -> impl Iterator<Item = Program> {
    let orderly = (0..sweep(4, 40)).map(|seed| laid_out(&random_flow(seed, 2).0));
    orderly.chain((0..sweep(150, 3000)).map(stack_heavy))
}
