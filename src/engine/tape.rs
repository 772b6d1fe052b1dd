//! The last take: what has just been played, automation and all. The worker keeps it.

use std::collections::BTreeMap;

use super::Event;
use crate::midi::{Channel, Control, Expression, Velocity};
use crate::score::{Score, Sound};
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone, Copy)]
pub(super) enum Taped {
    /// The next note begins a new take, timed from this bar line of the song.
    Rewind(Ticks, Metre),
    Event(Ticks, Event),
}

pub(crate) struct LastTake {
    pub score: Score,
    /// Where it starts in the song.
    pub start: Ticks,
    /// In order of time.
    pub controls: Vec<(Ticks, Channel, Control)>,
}

#[derive(Debug, Default)]
pub(super) struct Tape {
    sounds: Vec<Sound>,
    controls: Controls,
    /// The indices in `sounds` of the notes that have not ended.
    open: Vec<usize>,
    origin: Ticks,
    metre: Metre,
    /// The next take, with its controls until its first note.
    rewound: Option<Box<Tape>>,
    now: Ticks,
}

impl Tape {
    /// Past this, the older half is dropped.
    const MAX_NOTES: usize = 16_384;

    pub fn record(&mut self, taped: Taped) {
        let (at, event) = match taped {
            Taped::Rewind(origin, metre) => {
                return self.rewound = Some(Box::new(Self { origin, metre, ..Self::default() }));
            }
            Taped::Event(at, Event::Control(channel, control)) => {
                let controls =
                    self.rewound.as_mut().map_or(&mut self.controls, |next| &mut next.controls);
                return controls.record(at, channel, control);
            }
            Taped::Event(at, event) => (at, event),
        };
        if let Event::NoteOn(..) = event
            && let Some(next) = self.rewound.take()
        {
            *self = *next;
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

    pub fn has_a_take(&self) -> bool {
        !self.sounds.is_empty()
    }

    /// Whole bars, from the one that the first note is in. A voice stands for each channel.
    pub fn last_take(&self) -> Option<LastTake> {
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
        let key = Some(crate::pitch::RootedScale::default());
        let controls = self.controls.during(Span::new(first_bar, first_bar + length));
        Some(LastTake {
            score: Score {
                sections: Vec::new(),
                sounds,
                length,
                metre: self.metre,
                key,
                chords: Vec::new(),
                moves: Vec::new(),
            },
            start: self.origin + first_bar,
            controls,
        })
    }
}

/// The pedal, the wheels and the like.
#[derive(Debug, Default)]
struct Controls(Vec<(Ticks, Channel, Control)>);

impl Controls {
    /// Past this, the older half is dropped.
    const MAX: usize = 65_536;

    fn record(&mut self, at: Ticks, channel: Channel, control: Control) {
        if self.0.len() == Self::MAX {
            self.0.drain(..Self::MAX / 2);
        }
        self.0.push((self.0.last().map_or(at, |last| at.max(last.0)), channel, control));
    }

    /// Timed from the start of `span`. It opens with the values that were set before it, and
    /// leaves no pedal down and no channel bent.
    fn during(&self, span: Span) -> Vec<(Ticks, Channel, Control)> {
        let [first, last] = [span.start, span.end].map(|at| self.0.partition_point(|it| it.0 < at));
        let opening =
            Self::in_force(&self.0[..first]).map(|(channel, it)| (Ticks::ZERO, channel, it));
        let played =
            self.0[first..last].iter().map(|&(at, channel, it)| (at - span.start, channel, it));
        let closing = Self::in_force(&self.0[..last])
            .filter_map(|(channel, it)| Some((span.length(), channel, it.let_go()?)));
        opening.chain(played).chain(closing).collect()
    }

    /// The last value of each control.
    fn in_force(all: &[(Ticks, Channel, Control)]) -> impl Iterator<Item = (Channel, Control)> {
        let kind = |control: Control| match control {
            Control::Controller(number, _) => number,
            Control::Program(_) => 128,
            Control::Bend(_) => 129,
            Control::Pressure(_) => 130,
        };
        let by_kind = all.iter().map(|&(_, channel, it)| ((channel, kind(it)), (channel, it)));
        BTreeMap::from_iter(by_kind).into_values()
    }
}
