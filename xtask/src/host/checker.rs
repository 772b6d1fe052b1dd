//! The one invariant checker: every event is in order and inside its block, and every note is
//! struck once, released once and has a length.

use std::collections::BTreeMap;

use super::{Message, Timed};
use crate::clip::Note;

/// One sample, on each of the host's time lines.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Moment {
    /// Since activation.
    pub sample: u64,
    /// In the song, in quarter notes.
    pub position: f64,
    /// The quarter notes that have gone by, through every loop and seek.
    pub played: f64,
}

/// A note that the plugin sent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Heard {
    pub start: Moment,
    pub end: Moment,
    pub key: u8,
    pub velocity: u8,
    pub channel: u8,
    pub semitones: f64,
}

impl Heard {
    /// At its place in the song.
    pub fn note(&self) -> Note {
        let Self { key, velocity, channel, start, end, .. } = *self;
        Note { start: start.position, length: end.played - start.played, key, velocity, channel }
    }
}

/// All that the plugin sent over some time.
#[derive(Debug, Clone, Default)]
pub struct Take {
    /// Those that have ended, in order of start.
    pub heard: Vec<Heard>,
    pub others: Vec<(Moment, Message)>,
}

impl Take {
    pub fn notes(&self) -> Vec<Note> {
        self.heard.iter().map(Heard::note).collect()
    }
}

#[derive(Debug, Default)]
pub(super) struct Checker {
    sounding: BTreeMap<(u8, u8), Heard>,
    take: Take,
}

impl Checker {
    pub fn check(&mut self, sent: &[Timed], samples: u32, moment: impl Fn(u32) -> Moment) {
        assert!(sent.is_sorted_by_key(|&(sample, _)| sample), "events are out of order: {sent:?}");
        for &(sample, message) in sent {
            assert!(sample < samples, "{message:?} is outside its block");
            self.hear(moment(sample), message);
        }
    }

    fn hear(&mut self, now: Moment, message: Message) {
        match message {
            Message::On { channel, key, velocity } => {
                let note = Heard { start: now, end: now, key, velocity, channel, semitones: 0.0 };
                assert!((1..=127).contains(&velocity) && key < 128, "{note:?} is not valid");
                let earlier = self.sounding.insert((channel, key), note);
                assert!(earlier.is_none(), "{note:?} doubles {earlier:?}");
            }
            Message::Off { channel, key } => {
                let note = self.sounding.remove(&(channel, key));
                let note = note.unwrap_or_else(|| panic!("{message:?} at {now:?} ends no note"));
                assert!(now.sample > note.start.sample, "{note:?} has no length");
                self.take.heard.push(Heard { end: now, ..note });
            }
            Message::Tuning { channel, key, semitones } => {
                let note = self.sounding.get_mut(&(channel, key));
                note.unwrap_or_else(|| panic!("{message:?} tunes no note")).semitones = semitones;
            }
            _ => self.take.others.push((now, message)),
        }
    }

    pub fn sounding(&self) -> Vec<Heard> {
        self.sounding.values().copied().collect()
    }

    pub fn take(&mut self) -> Take {
        self.take.heard.sort_by_key(|note| (note.start.sample, note.channel, note.key));
        std::mem::take(&mut self.take)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_broken_promise_is_caught() {
        let on = Message::On { channel: 1, key: 60, velocity: 100 };
        let off = Message::Off { channel: 1, key: 60 };
        let passes = |sent: &[Timed]| {
            let moment = |sample: u32| Moment { sample: sample.into(), ..Moment::default() };
            std::panic::catch_unwind(|| Checker::default().check(sent, 8, moment)).is_ok()
        };
        assert!(passes(&[(0, on), (3, off), (3, on), (7, off)]));
        assert!(!passes(&[(0, on), (3, on)]), "doubled");
        assert!(!passes(&[(3, off)]), "unpaired");
        assert!(!passes(&[(3, on), (3, off)]), "of no length");
        assert!(!passes(&[(0, on), (8, off)]), "outside the block");
        assert!(!passes(&[(0, on), (5, off), (4, on)]), "out of order");
    }
}
