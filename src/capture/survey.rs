//! A summary of some notes: their key, their register, and whether they are a drum part.

use crate::midi::{Channel, Key, PlayedNote};
use crate::pitch::Evidence;
use crate::time::{Metre, Ticks};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Survey {
    pub evidence: Evidence,
    /// The median key.
    centre: Key,
    pub is_drums: bool,
}

impl Survey {
    pub fn new(notes: &[PlayedNote], metre: Metre) -> Self {
        let mut keys: Vec<_> = notes.iter().map(|note| note.key).collect();
        keys.sort_unstable();
        let centre = keys.get(keys.len().saturating_sub(1) / 2).copied().unwrap_or(Key::MIDDLE_C);
        let is_drums =
            notes.iter().all(|note| note.channel == Channel::DRUMS) || is_drum_pattern(notes);
        Self { evidence: Evidence::new(notes, metre), centre, is_drums }
    }

    /// The key of this pitch class that is nearest to the notes, the lower of two as near.
    pub fn nearest_octave(&self, class: usize) -> Key {
        let highest = i64::from(self.centre.get()).clamp(6, 122) + 5;
        Key::clamped(highest - (highest - class as i64).rem_euclid(12))
    }
}

/// Most DAWs send drums on channel 1, so a General MIDI beat is known by its keys. Those keys are a
/// bass line's too, but a bass line has no low seconds or tritones struck together.
fn is_drum_pattern(notes: &[PlayedNote]) -> bool {
    const KICKS: [u8; 2] = [35, 36];
    const SNARES: [u8; 4] = [37, 38, 39, 40];
    const CYMBALS: [u8; 4] = [42, 44, 46, 51];
    let is = |keys: &[u8], note: &PlayedNote| keys.contains(&note.key.get());
    let count = |keys: &[u8]| notes.iter().filter(|note| is(keys, note)).count();
    let (kicks, snares, cymbals) = (count(&KICKS), count(&SNARES), count(&CYMBALS));
    let core = kicks + snares + cymbals;
    if kicks + snares == 0 || core * 3 < notes.len() * 2 {
        return false;
    }
    let clash = |pair: &[PlayedNote]| {
        let (low, high) = (pair[0].key.min(pair[1].key).get(), pair[0].key.max(pair[1].key).get());
        pair[1].start - pair[0].start <= Ticks::SIXTY_FOURTH
            && low <= 40
            && (matches!(high - low, 1 | 2 | 6) || high == 42)
    };
    let clashes = notes.windows(2).filter(|pair| clash(pair)).count();
    clashes * 16 >= notes.len()
        || (count(&[36]) > 0 && core == notes.len() && count(&[42, 46]) * 3 >= core)
}
