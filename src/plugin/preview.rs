//! Plays what goes out on the music box, each note at its sample. Audio thread.

use crate::engine::{Event, Expression};
use crate::midi::Velocity;
use crate::pitch::Pitch;
use crate::voice::MusicBox;

pub(super) struct Preview {
    music_box: MusicBox,
    is_on: bool,
    /// How many of this block's samples have been written.
    written: usize,
    /// A note that is struck once it is known whether a tuning follows it.
    pending_note: Option<(Pitch, Velocity)>,
}

impl Preview {
    pub fn new(sample_rate: f32) -> Self {
        Self { music_box: MusicBox::new(sample_rate), is_on: false, written: 0, pending_note: None }
    }

    pub fn silence(&mut self) {
        self.music_box.silence();
    }

    pub fn begin(&mut self, is_on: bool) {
        if self.is_on && !is_on {
            self.silence();
        }
        (self.is_on, self.written) = (is_on, 0);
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

    /// The host's buffer may hold junk, so all of it is written even when Preview is off.
    pub fn finish(&mut self, audio: &mut [f32]) {
        if self.is_on { self.write_until(audio.len(), audio) } else { audio.fill(0.0) }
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
