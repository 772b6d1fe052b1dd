//! The last take: what has just been played, automation and all. The worker keeps it.

use super::{Event, Expression};
use crate::midi::Velocity;
use crate::score::{Score, Sound};
use crate::time::{Metre, Ticks};

#[derive(Debug, Clone, Copy)]
pub(super) enum Taped {
    /// The next note begins a new take, timed from a bar line of this metre.
    Rewind(Metre),
    Event(Ticks, Event),
}

#[derive(Debug, Default)]
pub(super) struct Tape {
    sounds: Vec<Sound>,
    /// The places in `sounds` of the notes that have not ended.
    open: Vec<usize>,
    metre: Metre,
    rewound: Option<Metre>,
    now: Ticks,
}

impl Tape {
    /// Past this, the older half is dropped.
    const MAX_NOTES: usize = 16_384;

    pub fn record(&mut self, taped: Taped) {
        let (at, event) = match taped {
            Taped::Rewind(metre) => return self.rewound = Some(metre),
            Taped::Event(at, event) => (at, event),
        };
        if let Event::NoteOn(..) = event
            && let Some(metre) = self.rewound
        {
            *self = Self { metre, ..Self::default() };
        }
        self.now = self.now.max(at);
        let open_on = |channel, key| {
            self.open.iter().position(|&index| {
                (self.sounds[index].channel, self.sounds[index].pitch.key) == (channel, key)
            })
        };
        match event {
            Event::NoteOn(channel, key, level) => {
                if self.sounds.len() == Self::MAX_NOTES {
                    self.sounds.drain(..Self::MAX_NOTES / 2);
                    self.open = self
                        .open
                        .iter()
                        .filter_map(|index| index.checked_sub(Self::MAX_NOTES / 2))
                        .collect();
                }
                self.open.push(self.sounds.len());
                let velocity = Velocity::from_level(level);
                self.sounds.push(Sound {
                    start: self.now,
                    length: Ticks::ONE,
                    pitch: key.into(),
                    velocity,
                    channel,
                    voice: 0,
                });
            }
            Event::NoteOff(channel, key, _) => {
                if let Some(place) = open_on(channel, key) {
                    let sound = &mut self.sounds[self.open.swap_remove(place)];
                    sound.length = (self.now - sound.start).max(Ticks::ONE);
                }
            }
            Event::Expression(channel, key, Expression::Tuning, semitones) => {
                if let Some(place) = open_on(channel, key) {
                    self.sounds[self.open[place]].pitch.detune =
                        (semitones * 100.0).round().clamp(-50.0, 50.0) as i8;
                }
            }
            _ => {}
        }
    }

    /// Whole bars, from the one that the first note is in. A voice stands for each channel.
    pub fn take(&self) -> Option<Score> {
        let bar = self.metre.bar();
        let first_bar = (self.sounds.first()?.start + crate::capture::EARLIEST).floor(bar);
        let mut channels: Vec<_> = self.sounds.iter().map(|sound| sound.channel).collect();
        channels.sort_unstable();
        channels.dedup();
        let mut sounds = self.sounds.clone();
        for &index in &self.open {
            sounds[index].length = (self.now - sounds[index].start).max(Ticks::SIXTEENTH);
        }
        for sound in &mut sounds {
            sound.start -= first_bar;
            sound.voice = channels.partition_point(|&channel| channel < sound.channel);
        }
        let length = sounds.iter().map(Sound::end).max()?.max(Ticks::ONE).ceil(bar);
        Some(Score {
            sounds,
            length,
            metre: self.metre,
            key: Some(crate::pitch::RootedScale::default()),
        })
    }
}
