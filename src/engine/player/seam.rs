//! Keeps a change from repeating or losing a note. Audio thread.
//!
//! A note has a *place* on the grid, and an *onset* before or after it, as loose timing and Swing
//! have it. A change may move an onset across the moment of the change, so that the note would
//! sound twice or not at all. Across a change, notes are therefore told apart by place and key.

use std::cmp::Ordering;

use crate::engine::key_set::KeySet;
use crate::midi::{Channel, Key};
use crate::time::Ticks;

/// The notes that have been played lately. Loose timing can play places out of order, so the
/// latest place alone does not tell which.
#[derive(Debug, Clone)]
pub(super) struct Played {
    latest_place: Option<Ticks>,
    /// All that were played for that place, however many.
    latest_keys: KeySet,
    /// A ring, in which `oldest` is overwritten next.
    recent: [Option<(Ticks, Channel, Key)>; Self::REMEMBERED],
    oldest: usize,
    /// The latest place of a note that has left the ring. All up to it count as played.
    forgotten: Option<Ticks>,
}

impl Played {
    const REMEMBERED: usize = 256;

    pub fn new() -> Self {
        Self {
            latest_place: None,
            latest_keys: KeySet::default(),
            recent: [None; Self::REMEMBERED],
            oldest: 0,
            forgotten: None,
        }
    }

    pub fn latest_place(&self) -> Option<Ticks> {
        self.latest_place
    }

    pub fn record(&mut self, place: Ticks, channel: Channel, key: Key) {
        if Some(place) > self.latest_place {
            (self.latest_place, self.latest_keys) = (Some(place), KeySet::default());
        }
        if Some(place) == self.latest_place {
            self.latest_keys.insert(channel, key);
        }
        let overwritten = self.recent[self.oldest].replace((place, channel, key));
        self.oldest = (self.oldest + 1) % Self::REMEMBERED;
        self.forgotten = self.forgotten.max(overwritten.map(|(place, ..)| place));
    }

    fn contains(&self, place: Ticks, channel: Channel, key: Key) -> bool {
        match Some(place).cmp(&self.latest_place) {
            Ordering::Greater => false,
            Ordering::Equal => self.latest_keys.contains(channel, key),
            Ordering::Less => {
                Some(place) <= self.forgotten || self.recent.contains(&Some((place, channel, key)))
            }
        }
    }
}

/// The moment at which other settings or another stretch took over, or a rest ended.
#[derive(Debug, Clone)]
pub(super) struct Seam {
    time: Ticks,
    /// The first place that still had a note to come.
    owed_from: Ticks,
    before: Played,
}

impl Seam {
    pub fn new(time: Ticks, owed_from: Ticks, before: Played) -> Self {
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
        let is_owed = place >= self.owed_from;
        let is_ahead = onset >= self.time && Some(place) >= self.before.latest_place;
        (is_owed || is_ahead) && !self.before.contains(place, channel, key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CHANNEL: Channel = Channel::FIRST;

    #[test]
    fn a_late_note_is_not_lost_when_a_later_place_has_been_played_early() {
        let (early, late) = (Key::clamped(60), Key::clamped(64));
        let mut played = Played::new();
        played.record(Ticks(960), CHANNEL, early);
        played.record(Ticks(1020), CHANNEL, early);
        let seam = Seam::new(Ticks(960), Ticks(960), played);
        assert!(seam.admits(Ticks(1000), Ticks(960), CHANNEL, late));
        assert!(!seam.admits(Ticks(960), Ticks(960), CHANNEL, early));
        assert!(!seam.admits(Ticks(1020), Ticks(1020), CHANNEL, early));
    }

    #[test]
    fn a_note_that_is_no_longer_remembered_is_not_repeated() {
        let mut played = Played::new();
        (0..1000).for_each(|place| played.record(Ticks(place), CHANNEL, Key::MIDDLE_C));
        let seam = Seam::new(Ticks(1000), Ticks::ZERO, played);
        let admits = |place| seam.admits(Ticks(place), Ticks(place), CHANNEL, Key::MIDDLE_C);
        assert_eq!((0..=1000).find(|&place| admits(place)), Some(1000));
    }
}
