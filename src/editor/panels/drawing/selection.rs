//! The notes that are selected.

use std::collections::BTreeSet;

use crate::midi::{Key, PlayedNote};
use crate::time::Ticks;

/// Each by its start and key, since a clip sorts its notes anew after every edit.
#[derive(Clone, Default)]
pub(super) struct Selection(BTreeSet<(Ticks, Key)>);

impl Selection {
    pub fn of<'a>(notes: impl IntoIterator<Item = &'a PlayedNote>) -> Self {
        Self(notes.into_iter().map(|note| (note.start, note.key)).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn has(&self, note: &PlayedNote) -> bool {
        self.0.contains(&(note.start, note.key))
    }

    /// An edit acts on the selected notes, or on all if none is.
    pub fn covers(&self, note: &PlayedNote) -> bool {
        self.0.is_empty() || self.has(note)
    }

    pub fn toggle(&mut self, note: &PlayedNote) {
        if !self.0.remove(&(note.start, note.key)) {
            self.0.insert((note.start, note.key));
        }
    }

    /// Lets go of those that Undo or a new seed has taken away.
    pub fn keep_among(&mut self, notes: &[PlayedNote]) {
        *self = Self::of(notes.iter().filter(|note| self.has(note)));
    }
}
