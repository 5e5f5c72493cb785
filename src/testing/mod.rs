//! What unit tests in several folders share.

pub mod checks;
mod edits;
mod flow;
mod functions;
mod named;
mod rill;
mod soup;

pub use edits::{Change, edited, edited_at_start_of_block};
pub use flow::{area, laid_out, laid_out_as_page, listing, random_flow};
pub use functions::random_functions;
pub use named::random_named_flow;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
pub use rill::random_rill;
pub use soup::random_soup;

use crate::lang::{RunOptions, Runnable, Streams};
use crate::source::{Problem, Source};
use crate::tiling::{Coordinate, Letter, Tile};

/// Whether `PENROSE_THOROUGH` asks for the sweeps at their full length, as CI does.
pub fn is_thorough() -> bool {
    std::env::var_os("PENROSE_THOROUGH").is_some_and(|value| !value.is_empty() && value != "0")
}

/// One of two values: for an everyday run, and for a thorough one.
pub fn sweep<T>(short: T, full: T) -> T {
    if is_thorough() { full } else { short }
}

/// The same cases on every run, and nothing written to disk. Only a thorough run has more than a
/// tenth of them.
pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = sweep(cases.div_ceil(10), cases);
    let rng_seed = RngSeed::Fixed(1974);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// A tile of at most `letters` letters.
pub fn random_tile(random: &mut fastrand::Rng, letters: usize) -> Tile {
    let mut parent = Letter::default_at(letters);
    let mut text = String::new();
    for _ in 0..letters {
        parent = *random.choice(Letter::children_of(parent.shape())).unwrap();
        text.insert(0, parent.as_char());
    }
    Tile::at(Coordinate::parse(&text).unwrap())
}

/// Tiles near the origin and as far from it as can be written.
pub fn any_tile() -> impl Strategy<Value = Tile> {
    (prop_oneof![0..8usize, 8..=64usize], any::<u64>())
        .prop_map(|(letters, seed)| random_tile(&mut fastrand::Rng::with_seed(seed), letters))
}

/// What `run` prints for `text`, or the message of whatever stopped it.
pub fn printed<P: Runnable>(
    text: &str,
    parse: impl Fn(&Source) -> Result<P, Problem>,
    options: &RunOptions,
) -> Result<String, String> {
    let source = Source::new("a", text);
    let mut output = Vec::new();
    let ending = parse(&source).and_then(|program| {
        program.run(options, Streams { input: &mut std::io::empty(), output: &mut output })
    });
    match ending.map(|ending| ending.problem) {
        Ok(None) => Ok(String::from_utf8(output).unwrap()),
        Ok(Some(problem)) | Err(problem) => Err(problem.locate(&source).to_string()),
    }
}

/// What `check` finds in `text`, each as `line:column message`.
pub fn findings<P: Runnable>(
    text: &str,
    parse: impl Fn(&Source) -> Result<P, Problem>,
    options: &RunOptions,
) -> Vec<String> {
    let source = Source::new("a", text);
    let program = parse(&source).unwrap();
    let warnings = [program.notices(options), program.check(options).unwrap()].concat();
    let hints =
        program.hints(options).into_iter().map(|hint| Problem::hint(hint.message).at(hint.span));
    let found =
        warnings.into_iter().map(Problem::from).chain(hints).map(|problem| problem.locate(&source));
    found
        .map(|found| {
            format!(
                "{}:{} {}",
                found.position().unwrap().0,
                found.position().unwrap().1,
                found.message()
            )
        })
        .collect()
}
