//! Plays what goes out on the music box, and the chords on the pad, each at its sample.
//! Audio thread.

use crate::engine::Event;
use crate::harmony::Chord;
use crate::midi::{Expression, Velocity};
use crate::pitch::Pitch;
use crate::voice::{MusicBox, Pad};

/// More changes of chord than this in one block could not be told apart.
const CHORDS_IN_A_BLOCK: usize = 64;

pub(super) struct Preview {
    music_box: MusicBox,
    pad: Pad,
    /// This block's changes of chord, with their samples. It never grows past its first capacity.
    chords: Vec<(usize, Option<Chord>)>,
    is_on: bool,
    /// How many of this block's samples have been written.
    written: usize,
    /// A note that is struck once it is known whether a tuning follows it.
    pending_note: Option<(Pitch, Velocity)>,
}

impl Preview {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            music_box: MusicBox::new(sample_rate),
            pad: Pad::new(sample_rate),
            chords: Vec::with_capacity(CHORDS_IN_A_BLOCK),
            is_on: false,
            written: 0,
            pending_note: None,
        }
    }

    pub fn silence(&mut self) {
        self.music_box.silence();
        self.pad.silence();
    }

    /// As of the last block.
    pub fn begin(&mut self, is_on: bool) {
        if self.is_on && !is_on {
            self.silence();
        }
        (self.is_on, self.written) = (is_on, 0);
        self.chords.clear();
    }

    pub fn play(&mut self, sample: u32, event: Event, audio: &mut [f32]) {
        match (event, &mut self.pending_note) {
            _ if !self.is_on => {}
            (Event::Expression(_, key, Expression::Tuning, semitones), Some((pitch, _)))
                if pitch.key == key =>
            {
                pitch.detune = (semitones * 100.0).round() as i8;
            }
            (Event::NoteOn(_, key, level), _) => {
                self.write_until(sample as usize, audio);
                self.pending_note = Some((key.into(), Velocity::from_level(level)));
            }
            (Event::NoteOff(_, key, _), _) => {
                self.write_until(sample as usize, audio);
                self.music_box.release(key);
            }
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
    }

    fn write_until(&mut self, sample: usize, audio: &mut [f32]) {
        if let Some((pitch, velocity)) = self.pending_note.take() {
            self.music_box.strike(pitch, velocity);
        }
        if let Some(unwritten) = audio.get_mut(self.written..sample) {
            self.music_box.render(unwritten);
            self.written = sample;
        }
    }
}
