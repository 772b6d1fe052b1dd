//! A note as the library and the command give it.

use serde::Serialize;

use crate::score::Sound;

/// A note as it is played.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Note {
    /// In quarter notes. A first note that was played early starts just before zero.
    pub start: f64,
    /// In quarter notes.
    pub length: f64,
    /// The nearest MIDI key.
    pub key: u8,
    /// How many cents the pitch is above `key`. It is zero in every scale of twelve steps.
    #[serde(skip_serializing_if = "is_in_tune")]
    pub detune: i8,
    /// From 1 to 127.
    pub velocity: u8,
    /// From 1 to 16.
    pub channel: u8,
    /// From 1. Of voices in unison on one channel, the first.
    pub voice: u8,
    /// The name of the rule that made it.
    pub rule: String,
}

impl Note {
    pub(crate) fn of(sound: Sound, rule: &str) -> Self {
        Self {
            start: sound.start.quarters(),
            length: sound.length.quarters(),
            key: sound.pitch.key.get(),
            detune: sound.pitch.detune,
            velocity: sound.velocity.get(),
            channel: sound.channel.get(),
            voice: sound.voice as u8 + 1,
            rule: rule.to_owned(),
        }
    }
}

fn is_in_tune(detune: &i8) -> bool {
    *detune == 0
}
