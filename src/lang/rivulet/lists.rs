//! The lists, with a journal of changes, an undo log, so that a pass is undone without copying them.

use std::collections::{BTreeMap, VecDeque};

use super::Cell;
use super::number::Number;
use crate::lang::out_of_memory;
use crate::source::Problem;

pub type List = VecDeque<Number>;

enum Undo {
    Set(Cell, Number),
    Remove(Cell),
    Insert(Cell, Number),
    Restore(usize, List),
}

const BYTES_PER_UNDO: u64 = 64;

impl Undo {
    fn list(&self) -> usize {
        match self {
            Self::Set(cell, _) | Self::Remove(cell) | Self::Insert(cell, _) => cell.list,
            Self::Restore(list, _) => *list,
        }
    }

    fn bytes(&self) -> u64 {
        BYTES_PER_UNDO
            + match self {
                Self::Set(_, number) | Self::Insert(_, number) => number.bytes(),
                Self::Remove(_) => 0,
                Self::Restore(_, list) => bytes_of(list),
            }
    }

    /// Returns the bytes that the list gained and lost.
    fn apply(self, list: &mut List) -> (u64, u64) {
        match self {
            Self::Set(cell, old) => {
                (old.bytes(), std::mem::replace(&mut list[cell.index], old).bytes())
            }
            Self::Remove(cell) => (0, list.remove(cell.index).map_or(0, |number| number.bytes())),
            Self::Insert(cell, old) => {
                let bytes = old.bytes();
                list.insert(cell.index, old);
                (bytes, 0)
            }
            Self::Restore(_, old) => (bytes_of(&old), bytes_of(&std::mem::replace(list, old))),
        }
    }
}

fn bytes_of(list: &List) -> u64 {
    list.iter().map(Number::bytes).sum()
}

pub struct Lists {
    lists: Vec<List>,
    journal: Vec<Undo>,
    /// Off while no open block has a question, since nothing could then be rolled back.
    pub keeps_journal: bool,
    list_bytes: u64,
    journal_bytes: u64,
    pub max_memory: u64,
}

impl Lists {
    pub fn new(count: usize, max_memory: u64) -> Self {
        let lists = vec![List::new(); count];
        Self {
            lists,
            journal: Vec::new(),
            keeps_journal: false,
            list_bytes: 0,
            journal_bytes: 0,
            max_memory,
        }
    }

    pub fn all(&self) -> &[List] {
        &self.lists
    }

    /// A missing cell reads as 0.
    pub fn get(&self, cell: Cell) -> Number {
        self.lists[cell.list].get(cell.index).cloned().unwrap_or(Number::ZERO)
    }

    /// The place after the last cell.
    pub fn end_of(&self, list: usize) -> Cell {
        Cell { list, index: self.lists[list].len() }
    }

    /// Refuses if the lists could not grow by `bytes`.
    pub fn reserve(&self, bytes: u64) -> Result<(), Problem> {
        match self.list_bytes + self.journal_bytes + bytes <= self.max_memory {
            true => Ok(()),
            false => Err(out_of_memory("the lists", self.max_memory)),
        }
    }

    pub fn bytes_of(&self, list: usize) -> u64 {
        bytes_of(&self.lists[list])
    }

    fn note(&mut self, undo: Undo) {
        if self.keeps_journal {
            self.journal_bytes += undo.bytes();
            self.journal.push(undo);
        }
    }

    /// Adds zeros until `cell` exists.
    pub fn create(&mut self, cell: Cell) -> Result<(), Problem> {
        (self.lists[cell.list].len()..=cell.index)
            .try_for_each(|index| self.insert(Cell { index, ..cell }, Number::ZERO))
    }

    pub fn set(&mut self, cell: Cell, number: Number) -> Result<(), Problem> {
        self.reserve(number.bytes())?;
        self.list_bytes += number.bytes();
        let old = std::mem::replace(&mut self.lists[cell.list][cell.index], number);
        self.list_bytes -= old.bytes();
        self.note(Undo::Set(cell, old));
        Ok(())
    }

    pub fn insert(&mut self, cell: Cell, number: Number) -> Result<(), Problem> {
        self.reserve(number.bytes())?;
        self.list_bytes += number.bytes();
        self.lists[cell.list].insert(cell.index, number);
        self.note(Undo::Remove(cell));
        Ok(())
    }

    /// A missing cell gives 0.
    pub fn remove(&mut self, cell: Cell) -> Number {
        let Some(old) = self.lists[cell.list].remove(cell.index) else { return Number::ZERO };
        self.list_bytes -= old.bytes();
        self.note(Undo::Insert(cell, old.clone()));
        old
    }

    /// A point in the journal to roll back to.
    pub fn now(&self) -> usize {
        self.journal.len()
    }

    pub fn roll_back(&mut self, then: usize) {
        for undo in self.journal.drain(then..).rev() {
            self.journal_bytes -= undo.bytes();
            let list = undo.list();
            let (gained, lost) = undo.apply(&mut self.lists[list]);
            self.list_bytes = self.list_bytes + gained - lost;
        }
    }

    /// Called when a pass is kept, with the start of the pass around it, if there is one.
    ///
    /// An inner loop would make the journal grow for ever. Once that outweighs the lists, it is
    /// replaced by the old contents of just those lists that were changed.
    pub fn settle(&mut self, outer: Option<usize>) {
        let Some(then) = outer else {
            self.journal.clear();
            self.journal_bytes = 0;
            return;
        };
        if (self.journal.len() - then) as u64 * BYTES_PER_UNDO < 2 * self.list_bytes + (1 << 16) {
            return;
        }
        let mut old: BTreeMap<usize, List> = BTreeMap::new();
        for undo in self.journal.drain(then..).rev() {
            self.journal_bytes -= undo.bytes();
            let list = undo.list();
            undo.apply(old.entry(list).or_insert_with(|| self.lists[list].clone()));
        }
        for (index, list) in old {
            self.note(Undo::Restore(index, list));
        }
    }
}
