//! Names for bars and notes that hold at every k, for what a hand locks and edits.

use serde::{Deserialize, Serialize};

use crate::time::Ticks;

/// Names a leaf by its place in the seed and in each graft that it is in. So it is the same in
/// every section, and at every k.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct NoteId(pub u32);

impl NoteId {
    pub fn child(self, index: u32) -> Self {
        Self(self.0.wrapping_mul(1031).wrapping_add(index).wrapping_add(1))
    }
}

/// A bar from 0: of the phrase, or for a phrase that plays in one place by where it starts in the song.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum BarPlace {
    InPhrase(u16),
    InSong(Ticks),
}

/// A note of the section that starts on `bar`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct NotePlace {
    pub bar: BarPlace,
    pub note: NoteId,
}

impl BarPlace {
    /// `window` is where a phrase starts in the song, if it plays only there.
    pub fn new(window: Option<Ticks>, number: i64, bar: Ticks) -> Self {
        window.map_or(Self::InPhrase(number as u16), |start| Self::InSong(start + bar * number))
    }
}

impl NotePlace {
    /// Where a hand removes the fill of a bar.
    pub fn of_the_fill(bar: BarPlace) -> Self {
        Self { bar, note: NoteId(0) }
    }
}
