//! The glyphs of the words that depend on the height of the stack: names, calls, returns and rounds.
//!
//! Stored layouts depend on these spellings, so they must not change.

use rustc_hash::FxHashMap;

use super::form::{Entrance, Form, Kind, Node};
use super::macros;
use super::number::Speller;
use super::sharing::Needs;
use super::syntax::{Implied, NameWord, Word};
use crate::lang::penrose::functions::{CallId, Functions, Station};
use crate::lang::penrose::{BuiltIn, NodeId, Part};
use crate::source::Problem;

struct Spelling<'a> {
    speller: Speller,
    functions: &'a Functions,
    needs: &'a [Needs],
}

/// `depths` has the depth of the place for each `$a` and `->a`, and the number of values that each return
/// and each end of a round drops. `needs` is by function.
pub fn spell(
    form: &mut Form,
    depths: &FxHashMap<NodeId, usize>,
    needs: &[Needs],
    max_memory: u64,
) -> Result<(), Problem> {
    let Form { main, origins, entrance, spellings, landings, .. } = form;
    let mut spelling =
        Spelling { speller: Speller::default(), functions: &origins.functions, needs };
    let mut stations = Vec::new();
    let mut entrances = Vec::from_iter(*entrance);
    let mut glyphs_of_calls = 0;
    let mut pending = Vec::from_iter(&*main);
    while let Some(node @ Node { id, kind }) = pending.pop() {
        pending.extend(node.children());
        match (kind, origins[*id].part) {
            (Kind::Word(word), part) => {
                // The analysis has no depth for a word that it found no path to.
                let depth = depths.get(id).copied().unwrap_or(0);
                spellings.extend(spelling.word(word, part, depth).map(|glyphs| (*id, glyphs)));
            }
            (Kind::Call { station }, Some(Part::Call(call))) => {
                let [before, after] = [spelling.call(call), spelling.landing(call)];
                // Each call may copy many names, so this cannot wait until all are spelled.
                glyphs_of_calls += (before.len() + after.len()) as u64;
                macros::check_size(glyphs_of_calls, max_memory)
                    .map_err(|problem| problem.at(origins[*id].span))?;
                spellings.insert(*id, before);
                landings.insert(*id, after);
                stations.push(*station);
            }
            (Kind::Function { entrance, .. }, _) => entrances.push(*entrance),
            _ => {}
        }
    }
    for Entrance { station, enter } in entrances {
        spellings.insert(enter, "~".into());
        stations.push(station);
    }
    for id in stations {
        if let Some(Part::Station(station)) = origins[id].part {
            spellings.insert(id, format!(":{}=", spelling.station(station)));
        }
    }
    macros::check_spelled_names(form, max_memory)
}

impl Spelling<'_> {
    fn number(&mut self, number: usize) -> String {
        self.speller.spell(number as u64)
    }

    fn station(&mut self, station: Station) -> String {
        self.speller.spell(self.functions.number_of(station))
    }

    fn word(&mut self, word: &Word, part: Option<Part>, depth: usize) -> Option<String> {
        Some(match (word, part) {
            (_, Some(Part::LoadShared(index))) => format!("{{:}}{}[", self.number(index)),
            (_, Some(Part::StoreShared(index))) => format!("{{{}2c]}}~", self.number(index)),
            (_, Some(Part::Return(function, _))) => {
                self.leave(self.functions.defined[function].results.len(), depth)
            }
            (Word::Name(NameWord::Load(_)), _) => self.load(depth),
            (Word::Name(NameWord::Store(_)), _) => self.store(depth),
            (Word::Implied(Implied::HasRound), _) => "#)".into(),
            (Word::Implied(Implied::Round(BuiltIn::Range)), _) => ":1+s".into(),
            (Word::Implied(Implied::Round(_)), _) => ":1+s3cs[".into(),
            (Word::Implied(Implied::EndRound), _) => self.drop(depth),
            (Word::Implied(Implied::EndRounds(start)), _) => self.drop(start.result_count()),
            _ => return None,
        })
    }

    fn load(&mut self, depth: usize) -> String {
        match depth {
            0 => ":".into(),
            _ => self.number(depth) + "c",
        }
    }

    /// `depth` is that of the place once the new value is popped.
    fn store(&mut self, depth: usize) -> String {
        match depth {
            0 => "s~".into(),
            1 => "s}s~{".into(),
            // The value waits under the stack while the places are wrapped in an array, whose first item it becomes.
            _ => format!("}}{}a0{{]u", self.number(depth + 1)),
        }
    }

    fn drop(&mut self, count: usize) -> String {
        match count {
            0..=3 => "~".repeat(count),
            _ => self.number(count) + "a~",
        }
    }

    /// Drops the values under the results, and brings the number under those to the top.
    fn leave(&mut self, results: usize, dropped: usize) -> String {
        let drop = self.drop(dropped);
        match (results, dropped) {
            // A return needs a glyph of its own, by which it is found on the tiles.
            (0, 0) => "0+".into(),
            (0, _) => drop,
            (1, 0) => "s".into(),
            (1, 1) => "s~s".into(),
            (1, _) => format!("}}{drop}{{s"),
            _ => format!("{}a}}{drop}{{s}}u{{", self.number(results)),
        }
    }

    fn call(&mut self, id: CallId) -> String {
        let call = &self.functions.calls[id];
        let mut glyphs = String::new();
        let mut copied = 0;
        for &(index, depth) in &call.shared {
            glyphs += &"0".repeat(index - copied);
            glyphs += &self.load(depth + index);
            copied = index + 1;
        }
        if copied > 0 {
            glyphs += &format!("{}a}}", self.number(copied));
        }
        let way_back = self.station(Station::After(id));
        glyphs += &match self.functions.defined[call.callee].parameters.len() {
            0 => way_back,
            1 => way_back + "s",
            arguments => format!("{}a{way_back}su", self.number(arguments)),
        };
        glyphs + &self.station(Station::Function(call.callee))
    }

    /// Drops the station's number, and copies back the shared values that the function may have set.
    fn landing(&mut self, id: CallId) -> String {
        let call = &self.functions.calls[id];
        if call.shared.is_empty() {
            return "~".into();
        }
        let callee = &self.functions.defined[call.callee];
        let stored = &self.needs[call.callee].stored;
        let mut glyphs = String::from("~{");
        for &(index, depth) in call.shared.iter().filter(|(index, _)| stored.contains(index)) {
            let under_the_array = depth - callee.parameters.len() + callee.results.len() + 1;
            glyphs += &format!(":{}[{}", self.number(index), self.store(under_the_array));
        }
        glyphs + "~"
    }
}
