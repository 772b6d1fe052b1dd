//! Plays notes from a file to the same listener that the plugin uses, so both take the same seed.

use super::{Heard, Listener, Listening, Memory, Take, Taken};
use crate::midi::PlayedNote;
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

impl Recording<'_> {
    /// The seed that the plugin would take first, if the song were played from the bar line `from`.
    pub fn first_seed(self, from: Ticks, seed_length: u8) -> Option<Taken> {
        let settings = Settings { input: Input::Latch, seed_length, ..Settings::NEUTRAL };
        self.takes(from, settings).find_map(|take| match take {
            Take::Seed(taken) => Some(taken),
            Take::Passage(..) => None,
        })
    }

    /// What Follow would remember after one pass from the bar line `from`.
    pub fn followed(self, from: Ticks, seed_length: u8) -> Memory {
        let settings = Settings { input: Input::Follow, seed_length, ..Settings::NEUTRAL };
        let mut memory = Memory::default();
        for take in self.takes(from, settings) {
            if let Take::Passage(passage, notes) = take {
                memory.remember(passage, notes);
            }
        }
        memory
    }

    fn takes(self, from: Ticks, settings: Settings) -> impl Iterator<Item = Take> {
        let listening = |&(bar_line, metre): &(Ticks, Metre)| {
            Listening::new(Bars::through(bar_line, metre), None, &settings)
        };
        let (past, coming) =
            self.metres.split_at(self.metres.partition_point(|&(at, _)| at <= from));
        let opening = listening(past.last().unwrap_or(&(Ticks::ZERO, Metre::COMMON)));

        // The sort is stable, so at one tick a change comes first, then endings, then onsets.
        let notes = || self.notes.iter().filter(|note| note.start >= from - super::CLOSING);
        let mut events: Vec<_> =
            coming.iter().map(|change| (change.0, Heard::Change(listening(change)))).collect();
        let end = |note: &PlayedNote| note.end().max(note.start + Ticks::ONE);
        events.extend(notes().map(|note| (end(note), Heard::NoteOff(note.channel, note.key))));
        events.extend(
            notes().map(|note| (note.start, Heard::NoteOn(note.channel, note.key, note.velocity))),
        );
        events.sort_by_key(|&(at, _)| at);

        let mut listener = Listener::default();
        listener.hear(from, Heard::Start(opening), None);
        let mut events = events.into_iter();
        let mut ended = false;
        std::iter::from_fn(move || {
            let take = events.by_ref().find_map(|(at, heard)| listener.hear(at, heard, None));
            if take.is_some() || ended {
                return take;
            }
            // After the last event, time runs on once to close the open window.
            ended = true;
            listener.hear(listener.window()?.end, Heard::Time, None)
        })
    }
}
