//! A locked bar, which is laid over whatever is grown.

use serde::{Deserialize, Serialize};

use crate::phrase::terms::{BarPlace, GrownNote, MAX_NOTES};
use crate::time::{Span, Ticks};

/// A bar's degrees and rhythm.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Lock {
    /// From 0.
    pub bar: u16,
    /// For a phrase that plays in one place, where the bar starts in the song.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_song: Option<Ticks>,
    /// Timed from the bar line.
    pub notes: Vec<GrownNote>,
}

/// With the bar's number from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the lock on bar {0} is damaged")]
pub(crate) struct DamagedLock(u32);

impl Lock {
    pub fn place(&self) -> BarPlace {
        self.in_song.map_or(BarPlace::InPhrase(self.bar), BarPlace::InSong)
    }

    pub fn check(&self) -> Result<(), DamagedLock> {
        let sound = |note: &GrownNote| {
            note.at >= Ticks::ZERO
                && [note.at, note.start, note.end]
                    .into_iter()
                    .all(|time| Span::ALWAYS.contains(time))
        };
        let whole = self.notes.len() <= 4 * MAX_NOTES && self.notes.iter().all(sound);
        whole.then_some(()).ok_or(DamagedLock(u32::from(self.bar) + 1))
    }
}
