//! Keeps a change from repeating or losing a note. Audio thread.
//!
//! A note has a *place* on the grid, and an *onset* before or after it, as loose timing and Swing
//! have it. A change may move an onset across the moment of the change, so that the note would sound
//! twice or not at all. Across a change, notes are therefore told apart by place and key.

use crate::engine::key_set::KeySet;
use crate::midi::{Channel, Key};
use crate::time::Ticks;

/// How far playing has come on the grid.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Progress {
    /// The latest place that a note was played for.
    place: Option<Ticks>,
    /// The keys that were played for that place.
    keys: KeySet,
}

impl Progress {
    pub fn place(&self) -> Option<Ticks> {
        self.place
    }

    pub fn record(&mut self, place: Ticks, channel: Channel, key: Key) {
        if Some(place) > self.place {
            *self = Self { place: Some(place), keys: KeySet::default() };
        }
        if Some(place) == self.place {
            self.keys.insert(channel, key);
        }
    }

    pub fn has_passed(&self, place: Ticks, channel: Channel, key: Key) -> bool {
        Some(place) < self.place || (Some(place) == self.place && self.keys.contains(channel, key))
    }
}

/// The moment at which other settings or another stretch took over, or a rest ended.
#[derive(Debug, Clone, Copy)]
pub(super) struct Seam {
    time: Ticks,
    /// The first place that still had a note to come.
    owed_from: Ticks,
    before: Progress,
}

impl Seam {
    pub fn new(time: Ticks, owed_from: Ticks, before: Progress) -> Self {
        Self { time, owed_from, before }
    }

    /// Onsets before this were played as they were before the change.
    pub fn time(&self) -> Ticks {
        self.time
    }

    /// The earliest onset of a note that is owed, if none is more than `lead` ahead of its place.
    pub fn earliest_onset(&self, lead: Ticks) -> Ticks {
        self.owed_from.min(self.time) - lead
    }

    /// Whether a note is played after the seam. One whose onset is past is played at once.
    pub fn admits(&self, onset: Ticks, place: Ticks, channel: Channel, key: Key) -> bool {
        !self.before.has_passed(place, channel, key)
            && (onset >= self.time || place >= self.owed_from)
    }
}
