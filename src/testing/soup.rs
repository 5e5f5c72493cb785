//! Glyphs strewn as a careless hand might: along paths that fork, and that run into each other.

use std::collections::HashSet;

use crate::tiling::{Side, Tile};

pub fn random_soup(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let glyphs =
        ["<<>>>^vv10:N+-i", "<<<>>>^^vv|;0123:N+s~'`\"", "<<>^^^vv1000i  "][random.usize(..3)];
    let mut ends = vec![(Tile::ORIGIN, Side::North)];
    let mut filled = HashSet::new();
    let mut text = String::new();
    for _ in 0..random.usize(5..70) {
        let Some((tile, heading)) = ends.pop().filter(|(tile, _)| filled.insert(*tile)) else {
            continue;
        };
        let glyph = random.choice(glyphs.as_bytes()).map_or(' ', |byte| char::from(*byte));
        text += &format!("{}:{glyph}\n", tile.coordinate);
        let sides = match glyph {
            '<' => vec![heading.left()],
            '>' => vec![heading.right()],
            '^' => vec![heading.left(), heading],
            'v' => vec![heading.right(), heading],
            _ => vec![heading],
        };
        sides
            .into_iter()
            .for_each(|side| ends.insert(random.usize(..=ends.len()), tile.step(side)));
    }
    text
}
