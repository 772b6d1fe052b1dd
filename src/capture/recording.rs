//! Plays notes from a file to the same listener that the plugin uses, so both take the same seed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter;

use super::{CLOSING, Captured, CapturedSeed, Heard, Listener, Listening, Memory};
use crate::expression::Move;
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

/// A recording with its pedal and its expression.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pedalled<'a> {
    recording: Recording<'a>,
    pedal: &'a [PedalMove],
    moves: &'a [Move],
}

impl<'a> Recording<'a> {
    /// `pedal` is in order of time.
    pub fn pedalled(self, pedal: &'a [PedalMove]) -> Pedalled<'a> {
        Pedalled { recording: self, pedal, moves: &[] }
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

impl<'a> Pedalled<'a> {
    /// `moves` are in order of time.
    pub fn with_moves(self, moves: &'a [Move]) -> Self {
        Self { moves, ..self }
    }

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

    /// What the plugin would remember after one pass from the bar line `from`, to the end of the
    /// last window of `seed_length` bars that has notes.
    pub fn followed(self, from: Ticks, seed_length: u8) -> Memory {
        let settings = Settings { input: Input::Follow, seed_length, ..Settings::DEFAULT };
        let (mut listener, mut memory) = (Listener::default(), Memory::default());
        let mut hear = |listener: &mut Listener, at, heard| {
            let take = listener.hear(at, heard, None);
            match &take {
                Some(Captured::Bars(bars)) => memory.remember(bars),
                Some(Captured::Ties(ties)) => memory.tie(ties),
                _ => {}
            }
            take.is_some()
        };
        let mut last_event = from;
        for (at, heard) in self.played(from, settings) {
            last_event = at;
            while hear(&mut listener, at, Heard::Time) {}
            hear(&mut listener, at, heard);
        }
        // Time runs on to close the open bar, and the next if that has an early downbeat.
        let mut end = from;
        while let Some(bar) = listener.window() {
            if listener.has_notes() || bar.start <= last_event + CLOSING {
                end = self.bars_at(bar.start).group_at(bar.start, seed_length).end;
            } else if bar.start >= end {
                hear(&mut listener, bar.start, Heard::Stop);
                break;
            }
            while hear(&mut listener, bar.end, Heard::Time) {}
        }
        memory
    }

    fn bars_at(self, position: Ticks) -> Bars {
        let metres = self.recording.metres;
        let last = metres[..metres.partition_point(|&(at, _)| at <= position)].last();
        last.map_or_else(Bars::default, |&(bar_line, metre)| Bars::through(bar_line, metre))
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

    /// In order. At one tick a change of metre comes first, then endings, the pedal, expression
    /// and onsets.
    fn played(self, from: Ticks, settings: Settings) -> impl Iterator<Item = (Ticks, Heard)> {
        let Recording { notes, metres } = self.recording;
        let listening = move |&(bar_line, metre): &(Ticks, Metre)| {
            Listening::new(Bars::through(bar_line, metre), None, &settings)
        };
        let coming = &metres[metres.partition_point(|&(at, _)| at <= from)..];
        let opening = Listening::new(self.bars_at(from), None, &settings);

        let (mut changes, mut pedal) = (coming.iter().peekable(), self.pedal.iter().peekable());
        let mut notes = notes.iter().filter(move |note| note.start >= from - CLOSING).peekable();
        let mut moves = self.moves.iter().peekable();
        let mut endings = BinaryHeap::new();
        let events = iter::from_fn(move || {
            let times = [
                changes.peek().map(|change| change.0),
                endings.peek().map(|&Reverse((at, _, _))| at),
                pedal.peek().map(|it| it.at),
                moves.peek().map(|it| it.at),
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
            } else if let Some(it) = moves.next_if(|it| it.at == at) {
                Heard::Move(it.channel, it.curve, it.level)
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
