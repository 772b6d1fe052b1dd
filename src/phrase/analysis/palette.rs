//! The pitches that there are over one chord. Nothing here allocates.

use std::ops::RangeInclusive;

use crate::harmony::Chord;
use crate::pitch::Classes;

/// In semitones from key 0.
pub(crate) type Semitones = i64;

/// A bass guitar's lowest.
pub(crate) const LOW_E: Semitones = 28;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Palette {
    pub chord: Option<Chord>,
    /// The chord's, or with no chord the scale's. Never empty.
    pub tones: Classes,
    /// The key's scale as the chord alters it. It holds `tones`.
    pub scale: Classes,
}

impl Palette {
    /// `scale` is the key's and is not empty. Tones of the chord outside `usable` are left out.
    pub fn over(chord: Option<Chord>, scale: Classes, usable: Classes) -> Self {
        let tones = chord.map(|chord| chord.tones() & usable).filter(|tones| tones.count() > 0);
        let Some((chord, tones)) = chord.zip(tones) else {
            return Self { chord: None, tones: scale, scale };
        };
        if tones & scale == tones {
            return Self { chord: Some(chord), tones, scale };
        }
        let altered = (tones - scale).iter().map(|tone| natural_of(tone, chord, scale));
        Self { chord: Some(chord), tones, scale: (scale - altered.collect()) | tones }
    }

    /// Whether `pitch` is no tone of the chord, and a semitone above one: the worst of clashes.
    pub fn rubs(self, pitch: Semitones) -> bool {
        !self.tones.has(pitch) && self.tones.has(pitch - 1)
    }

    /// So many notes of the scale above `pitch`, or below it.
    pub fn stepped(self, pitch: Semitones, steps: i64) -> Semitones {
        (0..steps.abs()).fold(pitch, |pitch, _| self.scale.next(pitch, steps.signum()))
    }

    /// `pitch` brought into `range` by octaves, or else the nearest tone of the chord there.
    pub fn folded(self, pitch: Semitones, range: &RangeInclusive<Semitones>) -> Option<Semitones> {
        let (&low, &high) = (range.start(), range.end());
        let (by_octaves, nearest) = if pitch > high {
            (high - (high - pitch).rem_euclid(12), self.tones.next(high + 1, -1))
        } else {
            (low + (pitch - low).rem_euclid(12), self.tones.next(low - 1, 1))
        };
        [by_octaves, nearest].into_iter().find(|pitch| range.contains(pitch))
    }
}

/// The pitch class of the key that `tone` is a sharp or a flat of, as G is for the G♯ of E7.
fn natural_of(tone: usize, chord: Chord, scale: Classes) -> usize {
    // F♯dim in C has a sharp root, and B♭ a flat one.
    let has_a_flat_root = !scale.contains(chord.root()) && chord.fifth() != Some(6);
    let is_sharp = match (tone + 12 - chord.root()) % 12 {
        0 | 7 => !has_a_flat_root,
        8 => chord.fifth() == Some(8),
        height => matches!(height, 2 | 4 | 9 | 11),
    };
    if is_sharp { tone + 11 } else { tone + 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chord_from_outside_the_key_brings_its_accidentals() {
        let white_keys = Classes::from_iter([0, 2, 4, 5, 7, 9, 11]);
        for (name, scale) in [
            ("Am", [0, 2, 4, 5, 7, 9, 11]),
            ("E7", [0, 2, 4, 5, 8, 9, 11]),
            ("D", [0, 2, 4, 6, 7, 9, 11]),
            ("Bm", [0, 2, 4, 6, 7, 9, 11]),
            ("F#dim", [0, 2, 4, 6, 7, 9, 11]),
            ("Bb", [0, 2, 4, 5, 7, 9, 10]),
            ("Fm", [0, 2, 4, 5, 7, 8, 11]),
            ("Eb", [0, 2, 3, 5, 7, 9, 10]),
        ] {
            let chord = Chord::try_from(name.to_owned()).ok();
            let palette = Palette::over(chord, white_keys, Classes::ALL);
            assert_eq!(Vec::from_iter(palette.scale.iter()), scale, "{name}");
        }
    }
}
