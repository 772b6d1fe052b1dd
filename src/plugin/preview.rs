//! Plays what goes out on the part's instrument, and the chords on the pad, each at its sample.
//! Audio thread.

use crate::engine::Event;
use crate::harmony::Chord;
use crate::midi::{Channel, Expression, Velocity};
use crate::voice::{Pad, Synth, Timbre, limit};

/// More changes of chord than this in one block could not be told apart.
const CHORDS_IN_A_BLOCK: usize = 64;

pub(super) struct Preview {
    synth: Synth,
    timbre: Timbre,
    pad: Pad,
    /// This block's changes of chord, with their samples. It never grows past its first capacity.
    chords: Vec<(usize, Option<Chord>)>,
    is_on: bool,
    /// How many of this block's samples have been written.
    written: usize,
}

impl Preview {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            synth: Synth::new(sample_rate),
            timbre: Timbre::default(),
            pad: Pad::new(sample_rate),
            chords: Vec::with_capacity(CHORDS_IN_A_BLOCK),
            is_on: false,
            written: 0,
        }
    }

    pub fn silence(&mut self) {
        self.synth.silence();
        self.pad.silence();
    }

    pub fn begin(&mut self, is_on: bool, timbre: Timbre) {
        if self.is_on && !is_on {
            self.silence();
        }
        (self.is_on, self.timbre, self.written) = (is_on, timbre, 0);
        self.chords.clear();
    }

    pub fn play(&mut self, sample: u32, event: Event, audio: &mut [f32]) {
        if !self.is_on {
            return;
        }
        self.write_until(sample as usize, audio);
        match event {
            Event::NoteOn(channel, key, level) => {
                // A kit's first hits come before it can have been read.
                let is_unread = channel == Channel::DRUMS && self.timbre == Timbre::Unknown;
                let timbre = if is_unread { Timbre::Kit } else { self.timbre };
                self.synth.strike(timbre, (channel, key), Velocity::from_level(level));
            }
            Event::NoteOff(channel, key, _) => self.synth.release((channel, key)),
            Event::Expression(channel, key, Expression::Tuning, semitones) => {
                self.synth.tune((channel, key), semitones);
            }
            Event::Control(channel, control) => self.synth.control(channel, control),
            _ => {}
        }
    }

    pub fn accompany(&mut self, sample: u32, chord: Option<Chord>) {
        if chord != self.chords.last().map_or(self.pad.chord(), |&(_, last)| last) {
            self.chords.truncate(CHORDS_IN_A_BLOCK - 1);
            self.chords.push((sample as usize, chord));
        }
    }

    /// Writes the rest of a block for which it is on.
    pub fn finish(&mut self, audio: &mut [f32]) {
        self.write_until(audio.len(), audio);
        let mut from = 0;
        for &(sample, chord) in &self.chords {
            let to = sample.clamp(from, audio.len());
            self.pad.add_to(&mut audio[from..to]);
            self.pad.play(chord);
            from = to;
        }
        self.pad.add_to(&mut audio[from..]);
        audio.iter_mut().for_each(|sample| *sample = limit(*sample));
    }

    fn write_until(&mut self, sample: usize, audio: &mut [f32]) {
        if let Some(unwritten) = audio.get_mut(self.written..sample) {
            self.synth.add_to(unwritten);
            self.written = sample;
        }
    }
}
