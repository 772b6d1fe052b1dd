//! What `write` and `play` hand over: a pattern with the settings that make music of it.

use std::sync::Arc;

use super::{Place, State};
use crate::midi::{Channel, Velocity};
use crate::operad::MultiPattern;
use crate::pitch::RootedScale;
use crate::score::{Score, Sound};
use crate::text::counted;
use crate::time::{Metre, Ticks};

/// Every channel but the drums'.
const MAX_VOICES: usize = 15;

/// Why a pattern cannot be written or played.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(super) enum PieceError {
    #[error("no {instruction} is set; put '{instruction} {example}' before this")]
    Unset { instruction: &'static str, example: &'static str },
    #[error("the pattern has {}, but 'sounds' names {sounds}", counted(*voices, "voice"))]
    TooFewSounds { voices: usize, sounds: usize },
    #[error("degree {0} falls outside MIDI's notes, 0 to 127")]
    OffTheKeyboard(i64),
    #[error("the pattern has {0} voices, past MIDI's limit of {MAX_VOICES} melodic channels")]
    TooManyVoices(usize),
}

/// A pattern whose notes are all on the keyboard, and whose voices all have a sound.
#[derive(Debug, Clone)]
pub(crate) struct Piece {
    /// Where its instruction is, for reporting a failure to write or play it.
    pub place: Place,
    /// In atoms per minute. An atom is a quarter note.
    pub tempo: i64,
    /// The General MIDI program of each voice, from 0.
    pub programs: Vec<u8>,
    pattern: Arc<MultiPattern>,
    key: RootedScale,
}

impl Piece {
    pub(super) fn new(
        pattern: Arc<MultiPattern>,
        state: &State,
        place: Place,
    ) -> Result<Self, PieceError> {
        let unset = |instruction, example| PieceError::Unset { instruction, example };
        let key = RootedScale {
            scale: state.scale.clone().ok_or_else(|| unset("scale", "2 2 1 2 2 2 1"))?,
            root: state.root.ok_or_else(|| unset("root", "60"))?,
        };
        let tempo = state.tempo.ok_or_else(|| unset("tempo", "120"))?;
        let voices = pattern.multiplicity();
        let Some(programs) = state.sounds.get(..voices) else {
            return Err(PieceError::TooFewSounds { voices, sounds: state.sounds.len() });
        };
        if let Some(stray) = pattern.degrees().find(|&degree| key.cents(degree).pitch().is_none()) {
            return Err(PieceError::OffTheKeyboard(stray.0));
        }
        if voices > MAX_VOICES {
            return Err(PieceError::TooManyVoices(voices));
        }
        Ok(Self { place, tempo, programs: programs.to_vec(), pattern, key })
    }

    /// A rest is silence, or with `legato` prolongs the note before it, as in the paper.
    pub fn score(&self, legato: bool) -> Score {
        let channels = Channel::all().filter(|&channel| channel != Channel::DRUMS);
        let mut sounds: Vec<Sound> = Vec::new();
        for ((voice, atoms), channel) in self.pattern.voices().enumerate().zip(channels) {
            for (atom, index) in atoms.zip(0..) {
                if let Some(pitch) = atom.and_then(|degree| self.key.cents(degree).pitch()) {
                    let (start, length) = (Ticks::QUARTER * index, Ticks::QUARTER);
                    let velocity = accent(index);
                    sounds.push(Sound { start, length, pitch, velocity, channel, voice });
                } else if legato && let Some(held) = sounds.last_mut().filter(|s| s.voice == voice)
                {
                    held.length += Ticks::QUARTER;
                }
            }
        }
        sounds.sort_by_key(|sound| sound.start);
        let length = Ticks::QUARTER * self.pattern.length() as i64;
        Score {
            sections: Vec::new(),
            sounds,
            length,
            metre: Metre::COMMON,
            key: Some(self.key.clone()),
            chords: Vec::new(),
            moves: Vec::new(),
        }
    }
}

/// The velocities in Bud Music Box's files.
fn accent(atom: i64) -> Velocity {
    Velocity::clamped(match atom {
        0 => 105,
        _ if atom % 2 == 0 => 95,
        _ => 80,
    })
}
