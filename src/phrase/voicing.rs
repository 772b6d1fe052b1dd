//! How a phrase is played: Transpose, Keys' shift, folding, Gate, Swing, Velocity and channels.
//!
//! The player, the export and the command line all go through [`Phrase::sounds`], which does not
//! allocate.

use super::{GrownNote, Phrase};
use crate::midi::Channel;
use crate::operad::Degree;
use crate::pitch::Cents;
use crate::score::{Score, Sound};
use crate::settings::{Channels, Settings};
use crate::time::{Span, Ticks};

impl Phrase {
    /// What `note` sounds as, moved by `shift` degrees: one sound, or one for each voice's channel.
    pub(crate) fn sounds(
        &self,
        note: &GrownNote,
        settings: &Settings,
        shift: i64,
    ) -> impl Iterator<Item = Sound> + use<> {
        let degree = Degree(note.degree.0.saturating_add(self.transposition(settings) + shift));
        let cents = |degree| self.key.cents(degree).plus_semitones(note.accidental.into());
        let pitch =
            if self.is_drums { cents(note.degree) } else { fold(cents(degree), settings) }.pitch();

        let start = self.swung(note.start, settings);
        let length = (self.swung(note.end, settings) - start).scaled(settings.gate.into(), 100);
        let length = length.min(self.length - start).max(Ticks::ONE);
        let velocity = note.velocity.scaled(settings.velocity);

        let mut voices =
            note.voices & settings.solo_voice.index().map_or(u16::MAX, |solo| 1 << solo);
        let (first_channel, per_voice) =
            (settings.channel.index(), settings.channels == Channels::PerVoice);
        std::iter::from_fn(move || {
            let voice = (voices != 0).then(|| voices.trailing_zeros() as usize)?;
            voices = if per_voice { voices & (voices - 1) } else { 0 };
            let channel = Channel::from_index(first_channel + if per_voice { voice } else { 0 });
            Some(Sound { start, length, pitch: pitch?, velocity, channel, voice })
        })
    }

    /// Transpose and Octave, in degrees.
    pub(super) fn transposition(&self, settings: &Settings) -> i64 {
        let octaves = i64::from(settings.octave) * self.key.scale.degrees_per_octave();
        if self.is_drums { 0 } else { i64::from(settings.transpose) + octaves }
    }

    /// Stretches the first of each pair of steps and squeezes the second, so order is kept.
    pub(crate) fn swung(&self, time: Ticks, settings: &Settings) -> Ticks {
        const STRAIGHT: i64 = 50;
        let swing = i64::from(settings.swing);
        if swing == STRAIGHT || self.step.is_triplet() {
            return time;
        }
        let bar = Span::tile(Ticks::ZERO, self.metre.bar(), time);
        let pair = Span::tile(bar.start, self.step * 2, time);
        if pair.end > bar.end.min(self.length) {
            time
        } else if time < pair.start + self.step {
            pair.start + (time - pair.start).scaled(swing, STRAIGHT)
        } else {
            pair.end - (pair.end - time).scaled(100 - swing, STRAIGHT)
        }
    }

    /// Every sound with the note that it comes from. As in the player's ledger, notes in unison on a
    /// channel are one, and a key that is struck again is released first.
    pub(crate) fn perform(&self, settings: &Settings) -> Vec<(Sound, &GrownNote)> {
        let mut performed: Vec<(Sound, &GrownNote)> = Vec::with_capacity(self.grown.len());
        let mut last_on_key = vec![[None::<usize>; 128]; 16];
        for note in &self.grown {
            for sound in self.sounds(note, settings, 0) {
                let last = &mut last_on_key[sound.channel.index()][sound.pitch.key.index()];
                if let Some((earlier, _)) = last.map(|index| &mut performed[index]) {
                    if earlier.start == sound.start {
                        earlier.length = earlier.length.max(sound.length);
                        continue;
                    }
                    earlier.length = earlier.length.min(sound.start - earlier.start);
                }
                *last = Some(performed.len());
                performed.push((sound, note));
            }
        }
        performed
    }

    pub(crate) fn score(&self, settings: &Settings) -> Score {
        Score {
            sounds: self.perform(settings).into_iter().map(|(sound, _)| sound).collect(),
            length: self.length,
            metre: self.metre,
            key: (!self.is_drums).then(|| self.key.clone()),
        }
    }
}

/// Brings a pitch between Low Note and High Note by octaves. The range holds at least one of each key.
fn fold(cents: Cents, settings: &Settings) -> Cents {
    let (a, b) = (i64::from(settings.low_note.get()), i64::from(settings.high_note.get()));
    let low = a.min(b).min(127 - 11);
    let high = a.max(b).max(low + 11);
    cents.folded(low..=high)
}
