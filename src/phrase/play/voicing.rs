//! How a phrase is played: Transpose, Keys' shift, folding, Gate, Swing, Velocity and channels.
//!
//! The player, the export and the command line all go through [`Playable::sounds`], which does not
//! allocate.

use super::live::Live;
use super::playable::Playable;
use super::routing::Routing;
use crate::expression::{Curve, Move};
use crate::operad::Degree;
use crate::phrase::terms::{GrownNote, PhraseMove};
use crate::pitch::Cents;
use crate::score::Sound;
use crate::settings::{Raw, Settings};
use crate::time::{Span, Ticks};

impl Playable {
    /// What `note` sounds as, as it is played `live`: one sound, or one for each voice's channel.
    pub(crate) fn sounds(
        &self,
        note: &GrownNote,
        settings: &Settings,
        live: Live,
    ) -> impl Iterator<Item = Sound> + use<> {
        let degree =
            Degree(note.degree.0.saturating_add(self.transposition(settings) + live.shift));
        let cents = |degree| self.key.cents(degree).plus_semitones(note.accidental.into());
        let pitch = if self.instrument.is_pitched() {
            self.folded(self.fit_live(note, cents(degree), live), settings)
        } else {
            cents(note.degree)
        }
        .pitch();

        let start = self.swung(note.start, settings);
        let tie = Ticks(note.tie.into());
        let length =
            (self.swung(note.end, settings) + tie - start).scaled(settings.gate.into(), 100);
        let length = length.min(self.length + tie - start).max(Ticks::ONE);
        let velocity = note.velocity.scaled(settings.velocity);

        Routing::of(settings).route(note).filter_map(move |(voice, channel)| {
            Some(Sound { start, length, pitch: pitch?, velocity, channel, voice })
        })
    }

    /// Transpose and Octave, in degrees.
    pub(crate) fn transposition(&self, settings: &Settings) -> i64 {
        let octaves = i64::from(settings.octave) * self.key.scale.degrees_per_octave();
        self.instrument.interval(i64::from(settings.transpose) + octaves)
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

    /// Gives `each` the messages of a move: one for each channel that its notes go out on. It does
    /// not allocate.
    pub(crate) fn play_move(
        &self,
        PhraseMove { made, note }: PhraseMove,
        settings: &Settings,
        live: Live,
        mut each: impl FnMut(Move),
    ) {
        let made = Move { at: self.swung(made.at, settings), ..made };
        match (made.curve, note) {
            (Curve::OfKey(_, expression), Some(note)) => {
                for sound in self.sounds(&self.grown[note as usize], settings, live) {
                    let curve = Curve::OfKey(sound.pitch.key, expression);
                    each(Move { channel: sound.channel, curve, ..made });
                }
            }
            _ if Routing::of(settings).keeps_channels() => each(made),
            _ => Routing::channels(settings, Some(self))
                .for_each(|channel| each(Move { channel, ..made })),
        }
    }

    /// Brings a pitch between Low Note and High Note by octaves. At their defaults they widen to
    /// take in what was played. The range holds at least one of each key.
    fn folded(&self, cents: Cents, settings: &Settings) -> Cents {
        let (mut a, mut b) = (settings.low_note, settings.high_note);
        if a == Settings::DEFAULT.low_note {
            a = a.min(*self.played_keys.start());
        }
        if b == Settings::DEFAULT.high_note {
            b = b.max(*self.played_keys.end());
        }
        // A grown note must not land on a keyswitch.
        let low = i64::from(a.min(b).raw().max(settings.keyswitch_split().raw())).min(127 - 11);
        cents.folded(low..=i64::from(a.max(b).get()).max(low + 11))
    }
}
