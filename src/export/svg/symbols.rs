//! Outlines that are defined once and then referred to.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::path_data;
use crate::scene::{Path, Point, Symbol};

/// Letters in a row, each with its distance from the first.
type SymbolKey = Vec<(*const Path, u32)>;

#[derive(Default)]
pub struct Symbols {
    ids: FxHashMap<SymbolKey, String>,
    defined: FxHashSet<String>,
    id_suffix: String,
}

fn key_of(letters: &[(Symbol, f32)]) -> SymbolKey {
    letters
        .iter()
        .map(|(symbol, along)| (Arc::as_ptr(symbol), (along - letters[0].1) as u32))
        .collect()
}

pub fn joined(letters: &[(Symbol, f32)], start: f32) -> Path {
    let mut path = Path::default();
    letters.iter().for_each(|(symbol, along)| {
        path.add_placed(symbol, 1.0, Point::new((along - start).into(), 0.0))
    });
    path
}

impl Symbols {
    pub fn new(id_suffix: &str) -> Self {
        Self { id_suffix: id_suffix.to_owned(), ..Self::default() }
    }

    /// Ids follow from the content, so that pictures pasted into one page cannot take each other's.
    pub fn id_for(&self, prefix: char, content: &[&str]) -> String {
        let mut checksum = flate2::Crc::new();
        content.iter().for_each(|part| checksum.update(part.as_bytes()));
        format!("{prefix}{:x}{}", checksum.sum(), self.id_suffix)
    }

    /// The id and the path data to define `letters` with, unless that has been done.
    pub fn add(&mut self, letters: &[(Symbol, f32)]) -> Option<(String, String)> {
        let key = Some(key_of(letters)).filter(|key| !self.ids.contains_key(key))?;
        let data = path_data(&joined(letters, letters[0].1));
        let id = self.id_for('s', &[&data]);
        self.ids.insert(key, id.clone());
        self.is_new(&id).then_some((id, data))
    }

    pub fn is_new(&mut self, id: &str) -> bool {
        self.defined.insert(id.to_owned())
    }

    pub fn id(&self, letters: &[(Symbol, f32)]) -> &str {
        &self.ids[&key_of(letters)]
    }
}
