//! Plays notes from a file to the same listener that the plugin uses, so both take the same seed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter;

use super::{CLOSING, Captured, CapturedSeed, Heard, Listener, Listening, Memory};
use crate::midi::{Channel, PlayedNote};
use crate::settings::{Input, Settings};
use crate::time::{Bars, Metre, Ticks};

/// The notes of a track, by song position.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Recording<'a> {
    /// In order of start.
    pub notes: &'a [PlayedNote],
    /// Each metre with the bar line that it starts on, in order. 4/4 holds before the first.
    pub metres: &'a [(Ticks, Metre)],
}

/// A channel's sustain pedal goes down, or lifts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PedalMove {
    pub at: Ticks,
    pub channel: Channel,
    pub is_down: bool,
}

/// A recording with its pedal.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pedalled<'a> {
    recording: Recording<'a>,
    pedal: &'a [PedalMove],
}

impl<'a> Recording<'a> {
    /// `pedal` is in order of time.
    pub fn pedalled(self, pedal: &'a [PedalMove]) -> Pedalled<'a> {
        Pedalled { recording: self, pedal }
    }

    #[cfg(test)]
    pub fn first_seed(self, from: Ticks, seed_length: u8) -> Option<CapturedSeed> {
        self.pedalled(&[]).first_seed(from, seed_length)
    }

    #[cfg(test)]
    pub fn followed(self, from: Ticks, seed_length: u8) -> Memory {
        self.pedalled(&[]).followed(from, seed_length)
    }
}

impl Pedalled<'_> {
    /// The seed that Hold would keep, if the song were played from the bar line `from`.
    pub fn first_seed(self, from: Ticks, seed_length: u8) -> Option<CapturedSeed> {
        let settings = Settings { input: Input::Hold, seed_length, ..Settings::DEFAULT };
        let (mut listener, mut seed) = (Listener::default(), None::<CapturedSeed>);
        for (at, heard) in self.events(from, settings) {
            // Time comes first, as the plugin's marks do, so that a note finds the seed taken.
            for heard in [Heard::Time, heard] {
                let mut take = match seed {
                    Some(_) => listener.hear_keeping_seed(at, heard, None),
                    None => listener.hear(at, heard, None),
                };
                while let Some(taken) = take {
                    keep_first(&mut seed, taken);
                    take = listener.hear(at, Heard::Time, None);
                }
            }
            if seed.is_some() && listener.is_settled() {
                break;
            }
        }
        seed
    }

    /// What Follow would remember after one pass from the bar line `from`.
    pub fn followed(self, from: Ticks, seed_length: u8) -> Memory {
        let settings = Settings { input: Input::Follow, seed_length, ..Settings::DEFAULT };
        let (mut listener, mut memory) = (Listener::default(), Memory::default());
        let mut hear = |listener: &mut Listener, at, heard| {
            let take = listener.hear(at, heard, None);
            match &take {
                Some(Captured::Passage(passage, notes)) => memory.remember(*passage, notes.clone()),
                Some(Captured::Ties(ties)) => memory.tie(ties),
                _ => {}
            }
            take.is_some()
        };
        for (at, heard) in self.played(from, settings) {
            while hear(&mut listener, at, Heard::Time) {}
            hear(&mut listener, at, heard);
        }
        // Time runs on to close the open window, and the next if that has an early downbeat.
        while let Some(window) = listener.window() {
            while hear(&mut listener, window.end, Heard::Time) {}
            if !listener.has_notes() {
                hear(&mut listener, window.end, Heard::Stop);
            }
        }
        memory
    }

    /// All that was played, and then time enough to close any window and the bar after it.
    fn events(self, from: Ticks, settings: Settings) -> impl Iterator<Item = (Ticks, Heard)> {
        let (mut played, mut end) = (self.played(from, settings).fuse(), Some(from));
        let bars = self.recording.metres.iter().map(|(_, metre)| metre.bar());
        let run_on = bars.fold(Ticks::WHOLE, Ticks::max) * (i64::from(settings.seed_length) + 2);
        iter::from_fn(move || match played.next() {
            Some(event) => {
                end = Some(event.0);
                Some(event)
            }
            None => Some((end.take()? + run_on, Heard::Time)),
        })
    }

    /// In order. At one tick a change of metre comes first, then endings, the pedal, and onsets.
    fn played(self, from: Ticks, settings: Settings) -> impl Iterator<Item = (Ticks, Heard)> {
        let Recording { notes, metres } = self.recording;
        let listening = move |&(bar_line, metre): &(Ticks, Metre)| {
            Listening::new(Bars::through(bar_line, metre), None, &settings)
        };
        let (past, coming) = metres.split_at(metres.partition_point(|&(at, _)| at <= from));
        let opening = listening(past.last().unwrap_or(&(Ticks::ZERO, Metre::COMMON)));

        let (mut changes, mut pedal) = (coming.iter().peekable(), self.pedal.iter().peekable());
        let mut notes = notes.iter().filter(move |note| note.start >= from - CLOSING).peekable();
        let mut endings = BinaryHeap::new();
        let events = iter::from_fn(move || {
            let times = [
                changes.peek().map(|change| change.0),
                endings.peek().map(|&Reverse((at, _, _))| at),
                pedal.peek().map(|it| it.at),
                notes.peek().map(|note| note.start),
            ];
            let at = times.into_iter().flatten().min()?;
            let heard = if let Some(change) = changes.next_if(|change| change.0 == at) {
                Heard::Change(listening(change))
            } else if times[1] == Some(at) {
                let Reverse((_, channel, key)) = endings.pop()?;
                Heard::NoteOff(channel, key)
            } else if let Some(it) = pedal.next_if(|it| it.at == at) {
                Heard::Pedal(it.channel, it.is_down)
            } else {
                let note = notes.next()?;
                endings.push(Reverse((note.end().max(at + Ticks::ONE), note.channel, note.key)));
                Heard::NoteOn(note.channel, note.key, note.velocity)
            };
            Some((at, heard))
        });
        iter::once((from, Heard::Start(opening))).chain(events)
    }
}

fn keep_first(seed: &mut Option<CapturedSeed>, take: Captured) {
    match (seed.as_mut(), take) {
        (None, Captured::Seed(taken)) => *seed = Some(taken),
        (Some(seed), Captured::Upbeat { before, taken }) if seed.clip.sounds_like(&before) => {
            *seed = taken;
        }
        (Some(seed), Captured::Ties(ties)) => {
            if let Some(clip) = seed.clip.tied(&ties) {
                seed.clip = clip;
            }
        }
        _ => {}
    }
}
