//! What an instance knows of the others that have its chart.

use std::hash::{BuildHasher, RandomState};

use serde::{Deserialize, Serialize};

use crate::time::Ticks;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sharing {
    /// The same in all that have ever joined, and so in every copy of their project.
    song: u64,
    /// New with each edit. An edit reaches only those that had the edition before it, so an older
    /// copy of a project and a newer one leave each other alone.
    edition: u64,
    /// Where a short chart starts, so that it does not depend on when each track comes in.
    pub start: Ticks,
}

fn fresh_number() -> u64 {
    // Each has random keys of its own. JSON tools keep no more than 53 bits of a number.
    RandomState::new().hash_one(()) >> 11
}

impl Sharing {
    pub fn new(start: Ticks) -> Self {
        Self { song: fresh_number(), edition: fresh_number(), start }
    }

    pub fn edited(self) -> Self {
        Self { edition: fresh_number(), ..self }
    }

    pub fn is_of_one_song_with(self, other: Self) -> bool {
        self.song == other.song
    }
}
