//! Keeps a change from repeating or losing a note. Audio thread.
//!
//! A note has a *place* on the grid, and an *onset* before or after it, as loose timing and Swing
//! have it. A change may move an onset across the moment of the change, so that the note would
//! sound twice or not at all. Across a change, notes are therefore told apart by their [`NoteId`].

use std::cmp::Ordering;

use crate::engine::key_set::KeySet;
use crate::midi::{Channel, Key};
use crate::time::Ticks;

/// What a note keeps when a change moves it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct NoteId {
    pub place: Ticks,
    /// How often its pitch has been struck for that place before, as in a flam.
    pub stroke: u8,
    pub channel: Channel,
    pub key: Key,
}

/// The notes that have been played lately. Loose timing can play places out of order, so the
/// latest place alone does not tell which.
#[derive(Debug, Clone)]
pub(super) struct Played {
    latest_place: Option<Ticks>,
    /// All the first strokes that were played for that place, however many.
    latest_keys: KeySet,
    /// A ring, in which `oldest` is overwritten next.
    recent: [Option<NoteId>; Self::REMEMBERED],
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

    pub fn record(&mut self, note: NoteId) {
        if Some(note.place) > self.latest_place {
            (self.latest_place, self.latest_keys) = (Some(note.place), KeySet::default());
        }
        if Some(note.place) == self.latest_place && note.stroke == 0 {
            self.latest_keys.insert(note.channel, note.key);
        }
        let overwritten = self.recent[self.oldest].replace(note);
        self.oldest = (self.oldest + 1) % Self::REMEMBERED;
        self.forgotten = self.forgotten.max(overwritten.map(|note| note.place));
    }

    fn contains(&self, note: NoteId) -> bool {
        match Some(note.place).cmp(&self.latest_place) {
            Ordering::Greater => false,
            Ordering::Equal if note.stroke == 0 => {
                self.latest_keys.contains(note.channel, note.key)
            }
            Ordering::Equal | Ordering::Less => {
                Some(note.place) <= self.forgotten || self.recent.contains(&Some(note))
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
    pub fn admits(&self, onset: Ticks, note: NoteId) -> bool {
        let is_owed = note.place >= self.owed_from;
        let is_ahead = onset >= self.time && Some(note.place) >= self.before.latest_place;
        (is_owed || is_ahead) && !self.before.contains(note)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn note(place: i64, key: i64) -> NoteId {
        NoteId { place: Ticks(place), stroke: 0, channel: Channel::FIRST, key: Key::clamped(key) }
    }

    #[test]
    fn a_late_note_is_not_lost_when_a_later_place_has_been_played_early() {
        let mut played = Played::new();
        played.record(note(960, 60));
        played.record(note(1020, 60));
        let seam = Seam::new(Ticks(960), Ticks(960), played);
        assert!(seam.admits(Ticks(1000), note(960, 64)));
        assert!(!seam.admits(Ticks(960), note(960, 60)));
        assert!(!seam.admits(Ticks(1020), note(1020, 60)));
    }

    #[test]
    fn a_second_stroke_belongs_to_its_place_and_is_a_note_of_its_own() {
        let second = NoteId { stroke: 1, ..note(960, 60) };
        assert!(!Seam::new(Ticks(961), Ticks(961), Played::new()).admits(Ticks(960), second));
        let mut played = Played::new();
        played.record(note(960, 60));
        assert!(Seam::new(Ticks(961), Ticks(961), played.clone()).admits(Ticks(990), second));
        played.record(second);
        assert!(!Seam::new(Ticks(961), Ticks(960), played).admits(Ticks(990), second));
    }

    #[test]
    fn a_note_that_is_no_longer_remembered_is_not_repeated() {
        let mut played = Played::new();
        (0..1000).for_each(|place| played.record(note(place, 60)));
        let seam = Seam::new(Ticks(1000), Ticks::ZERO, played);
        assert_eq!((0..=1000).find(|&it| seam.admits(Ticks(it), note(it, 60))), Some(1000));
    }
}
