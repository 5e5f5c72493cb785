//! The memory that attempts work in. Exploring tiles and touching new pages of memory take a good part of a
//! short attempt, so a workspace is reused. No result depends on what the workspace was used for before.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::congestion::TileTolls;
use crate::layout::board::Board;
use crate::layout::thread::Threader;

pub struct Workspace {
    /// The board that the earlier layout was read on, or a copy of it.
    pub board: Board,
    pub threader: Threader<TileTolls>,
}

impl Workspace {
    pub fn on(board: Board) -> Self {
        Self { board, threader: Threader::default() }
    }
}

/// A pool of workspaces for attempts on several threads. Every board starts as a copy of `first`, so they all
/// have its cell ids.
pub struct Workspaces {
    first: Board,
    spare: Mutex<Vec<Workspace>>,
}

impl Workspaces {
    pub fn like(first: Board) -> Self {
        Self { first, spare: Mutex::default() }
    }

    pub fn take(&self) -> Workspace {
        let spare = self.spare().pop();
        spare.unwrap_or_else(|| Workspace::on(self.first.clone()))
    }

    pub fn give_back(&self, workspace: Workspace) {
        self.spare().push(workspace);
    }

    fn spare(&self) -> MutexGuard<'_, Vec<Workspace>> {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
