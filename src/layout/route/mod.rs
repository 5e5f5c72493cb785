//! Finds a path between two places of a hand-placed program, around everything that is already there.
//!
//! The program's [`traffic`] says which tiles its paths use, and one [`thread`](super::thread)
//! finds the way. It may cross a path on a blank, but puts glyphs only where nothing runs.
//!
//! If a path already comes to the target, the new path is joined to it, which takes two spare tiles of the
//! old path. These get a `0` and a `^` or `v`, through which the old path goes straight on. The new path
//! pushes `1`, comes in from the side, and is turned in the same direction.

mod endpoint;
mod room;
mod site;
#[cfg(test)]
mod tests;
mod traffic;

use super::board::{Board, distance};
use super::listing;
use crate::lang::penrose::{Glyph, Program, Reach};
use crate::source::{Problem, Span};
use crate::tiling::Side;
use endpoint::Arrival;
pub use endpoint::Endpoint;
use room::Roomy;
use site::{Obstacle, Site, Spaces};
use traffic::Traffic;

/// The greatest distance between the two ends of a route, in edges.
const FURTHEST: f32 = 500.0;

/// If there is a choice of loose ends, this many are tried and offered.
const MOST_OFFERED: usize = 6;

/// The glyphs that make a route.
pub struct RoutePatch {
    /// The program's new text, if spaces had to be inserted into it. The other fields then apply to this
    /// text.
    pub roomier_text: Option<String>,
    /// The glyphs that go on blank tiles, as lines of `.pen` text.
    pub lines: String,
    /// The glyphs that replace spaces in the program's text.
    pub replacements: Vec<(Span, char)>,
}

/// Why there is no route.
enum Refusal {
    /// The request itself is wrong, and more room would not help.
    BadEnds(Problem),
    /// A join has no spare tiles, or glyphs are in the way.
    NoRoom(Obstacle),
}

/// Finds a route. If the request can mean several, the error offers those that exist.
pub fn route(
    program: &Program,
    from: Option<Endpoint>,
    to: Endpoint,
    max_memory: u64,
) -> Result<RoutePatch, Problem> {
    let between = |from, to| route_between(program, from, to, max_memory);
    let usable_ends = |from| usable(&endpoint::ends(to, program, from)?, |to| between(from, to));
    match endpoint::starts(from, program)?[..] {
        [from] => match endpoint::ends(to, program, from)?[..] {
            [to] => between(from, to),
            _ => Err(endpoint::which_end(&usable_ends(from)?)),
        },
        ref starts => Err(endpoint::which_start(starts.len(), &usable(starts, usable_ends)?)),
    }
}

/// The places with which `attempt` succeeds. If there are none, the error is that of the first place.
fn usable<Found>(
    places: &[Arrival],
    attempt: impl Fn(Arrival) -> Result<Found, Problem>,
) -> Result<Vec<Arrival>, Problem> {
    let mut usable = Vec::new();
    let mut refusal = None;
    for &place in places.iter().take(MOST_OFFERED) {
        match attempt(place) {
            Ok(_) => usable.push(place),
            Err(problem) => refusal = refusal.or(Some(problem)),
        }
    }
    refusal.filter(|_| usable.is_empty()).map_or(Ok(usable), Err)
}

/// Tries the program as it is, and then with room before the target. If both fail, it tries both again, and
/// lets the path turn on spaces. Released routes depend on this order.
fn route_between(
    program: &Program,
    from: Arrival,
    to: Arrival,
    max_memory: u64,
) -> Result<RoutePatch, Problem> {
    let mut refusal = match route_as_written(program, [from, to], Spaces::Kept) {
        Ok(route) => return Ok(route),
        Err(Refusal::BadEnds(problem)) => return Err(problem),
        Err(refusal) => refusal,
    };
    let roomy = Roomy::before(to.0, program, max_memory);
    if let Some(route) = roomy.as_ref().and_then(|roomy| route_between_glyphs(roomy, from)) {
        return Ok(route);
    }
    if let Ok(route) = route_as_written(program, [from, to], Spaces::Used) {
        return Ok(route);
    }
    if let Some(roomy) = &roomy
        && let Some(ends) = roomy.ends(from, to)
    {
        // It would be no use to ask for the spaces that have just been tried, so say what else is in the way.
        match route_with_room(roomy, ends, Spaces::Used) {
            Ok(route) => return Ok(route),
            Err(other) => refusal = other,
        }
    }
    Err(match refusal {
        Refusal::NoRoom(Obstacle { problem, glyph: Some(glyph) }) => program.blame(glyph, problem),
        Refusal::NoRoom(Obstacle { problem, .. }) | Refusal::BadEnds(problem) => problem,
    })
}

/// The route with room, if the glyphs at its two ends leave no choice of sides.
fn route_between_glyphs(roomy: &Roomy, from: Arrival) -> Option<RoutePatch> {
    let [from, to] = roomy.glyphs_at_ends(from)?;
    let [from] = endpoint::starts(Some(from), &roomy.program).ok()?[..] else { return None };
    let [to] = endpoint::ends(to, &roomy.program, from).ok()?[..] else { return None };
    route_with_room(roomy, [from, to], Spaces::Kept).ok()
}

fn route_with_room(
    roomy: &Roomy,
    ends: [Arrival; 2],
    spaces: Spaces,
) -> Result<RoutePatch, Refusal> {
    let mut route = route_as_written(&roomy.program, ends, spaces);
    match &mut route {
        Ok(route) => route.roomier_text = Some(roomy.program.source.text().to_owned()),
        Err(Refusal::NoRoom(Obstacle { glyph: Some(glyph), .. })) => {
            *glyph = roomy.original_glyph(*glyph);
        }
        Err(_) => {}
    }
    route
}

fn route_as_written(
    program: &Program,
    [from, to]: [Arrival; 2],
    spaces: Spaces,
) -> Result<RoutePatch, Refusal> {
    let reach = Reach::of(program);
    let uncut = Traffic::of(program, &reach, None);
    let before = Traffic::of(program, &reach, Some(from));
    if uncut.is_in_text(from.0, from.1) || before.is_in_text(to.0, to.1) {
        let problem = Problem::invalid("a route cannot start or end inside a string")
            .help("a string cannot turn; put its closing quote before that place");
        return Err(Refusal::BadEnds(problem));
    }
    // Code that only the new path will lead to must not be disturbed either.
    let onward = program.first_from(to.0, to.1);
    let mut traffic = Traffic::of(program, &Reach::also_from(program, onward), Some(from));
    traffic.add(to, onward, false);
    let mut site = Site { program, traffic, spaces, join: None };

    let is_join = before.headings(to.0).any(|heading| heading == to.1);
    let joins = if is_join {
        site.joins(to).map_err(Refusal::NoRoom)?.into_iter().map(Some).collect()
    } else {
        vec![None]
    };
    let mut board = Board::around(from.0);
    let start = board.ray(from.0, from.1).cell;
    let end = board.ray(to.0, to.1).cell;
    if distance(board.centre(start), board.centre(end)) > FURTHEST {
        let message =
            format!("the two places are further apart than the limit of {FURTHEST} edges");
        return Err(Refusal::BadEnds(Problem::limit(message).help("make the route in parts")));
    }
    let found = joins.into_iter().filter_map(|join| {
        site.join = join;
        site.glyphs(&mut board, from, to)
    });
    let on_space = |(glyph, _): &(Glyph, Side)| {
        Some((program.glyphs[before.glyph_on(glyph.tile)?].span, glyph.character))
    };
    // A route that only adds lines is better than a shorter one that changes some.
    let best = found
        .min_by_key(|glyphs| (glyphs.iter().any(|glyph| on_space(glyph).is_some()), glyphs.len()));
    let mut glyphs = best.ok_or_else(|| Refusal::NoRoom(site.obstacle(from, to)))?;
    let replacements = glyphs.iter().filter_map(on_space).collect();
    glyphs.retain(|glyph| on_space(glyph).is_none());
    let lines = listing::lines(&glyphs).map(|(_, line)| line).collect();
    Ok(RoutePatch { roomier_text: None, lines, replacements })
}
