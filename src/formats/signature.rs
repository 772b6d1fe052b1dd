//! Key signatures and the spelling of notes. Both work on the line of fifths, where C is 0, G is 1,
//! F is −1 and F♯ is 6.

use crate::midi::Key;
use crate::pitch::{Classes, RootedScale};

/// Each mode's name in ABC and its sharps when it starts on C, the most usual first.
const MODES: [(&str, i32); 7] =
    [("", 0), ("m", -3), ("dor", -2), ("mix", -1), ("phr", -4), ("lyd", 1), ("loc", -5)];
const LETTERS: [char; 7] = ['F', 'C', 'G', 'D', 'A', 'E', 'B'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Signature {
    tonic: i32,
    mode: (&'static str, i32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Spelling {
    pub letter: char,
    /// In semitones.
    pub accidental: i32,
    /// Middle C is in octave 4.
    pub octave: i32,
}

impl Signature {
    pub const NONE: Self = Self { tonic: 0, mode: MODES[0] };

    /// The mode on the same root that leaves the fewest accidentals.
    pub fn of(key: &RootedScale) -> Self {
        Self::among(&MODES, key)
    }

    /// For MIDI, which knows no other modes.
    pub fn major_or_minor(key: &RootedScale) -> Self {
        Self::among(&MODES[..2], key)
    }

    fn among(modes: &[(&'static str, i32)], key: &RootedScale) -> Self {
        let heights: Classes = key.scale.semitones().collect();
        let likeness = |&(_, sharps): &(&str, i32)| {
            let shared = (sharps - 1..=sharps + 5).map(class).filter(|&it| heights.contains(it));
            // The third decides between major and minor, whatever the other notes say.
            shared.map(|height| if matches!(height, 3 | 4) { 8 } else { 1 }).sum::<u32>()
        };
        let mode = modes.iter().copied().rev().max_by_key(likeness).unwrap_or(MODES[0]);
        // With six either way, F♯ major and E♭ minor are the usual names.
        let fewest_sharps = if is_minor(mode) { -6 } else { -5 };
        Self { tonic: position_from(fewest_sharps - mode.1, key.root), mode }
    }

    /// Flats count as negative.
    pub fn sharps(self) -> i32 {
        self.tonic + self.mode.1
    }

    pub fn is_minor(self) -> bool {
        is_minor(self.mode)
    }

    /// As ABC writes it: `Bb`, `F#m`, `Ddor`.
    pub fn name(self) -> String {
        let (letter, accidental) = letter_and_accidental(self.tonic);
        let sign = ["b", "", "#"][(accidental.signum() + 1) as usize];
        format!("{letter}{sign}{}", self.mode.0)
    }

    /// What the signature does to `letter`, in semitones.
    pub fn accidental_of(self, letter: char) -> i32 {
        let mut notes = (self.sharps() - 1..=self.sharps() + 5).map(letter_and_accidental);
        notes.find(|note| note.0 == letter).map_or(0, |note| note.1)
    }

    /// Notes outside the key lean to flats in major (A♭ in C) and sharps in minor (G♯ in A minor).
    pub fn spell(self, key: Key) -> Spelling {
        let flattest = (self.tonic - if self.is_minor() { 5 } else { 4 }).min(self.sharps() - 1);
        let (letter, accidental) = letter_and_accidental(position_from(flattest, key));
        Spelling {
            letter,
            accidental,
            octave: (i32::from(key.get()) - accidental).div_euclid(12) - 1,
        }
    }
}

fn is_minor((_, sharps): (&str, i32)) -> bool {
    sharps <= -2
}

fn class(position: i32) -> usize {
    (position * 7).rem_euclid(12) as usize
}

/// The first position from `flattest` on that sounds as `key`.
fn position_from(flattest: i32, key: Key) -> i32 {
    flattest + (key.class() as i32 * 7 - flattest).rem_euclid(12)
}

fn letter_and_accidental(position: i32) -> (char, i32) {
    (LETTERS[(position + 1).rem_euclid(7) as usize], (position + 1).div_euclid(7))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn signature(root: i64, steps: &str) -> Signature {
        Signature::of(&RootedScale { root: Key::clamped(root), scale: steps.parse().unwrap() })
    }

    #[test]
    fn a_scale_gets_the_signature_that_musicians_would_write() {
        for (root, steps, name, sharps) in [
            (70, "2 2 1 2 2 2 1", "Bb", -2),
            (66, "2 2 1 2 2 2 1", "F#", 6),
            (63, "2 1 2 2 1 2 2", "Ebm", -6),
            (61, "2 1 2 2 1 3 1", "C#m", 4),
            (64, "2 1 2 2 2 1 2", "Edor", 2),
            (57, "3 2 2 3 2", "Am", 0),
            (67, "2 2 3 2 3", "G", 1),
        ] {
            let signature = signature(root, steps);
            assert_eq!((signature.name().as_str(), signature.sharps()), (name, sharps));
        }
    }

    #[test]
    fn the_leading_note_of_c_sharp_minor_is_b_sharp_in_the_octave_below() {
        let spelling = signature(61, "2 1 2 2 1 3 1").spell(Key::MIDDLE_C);
        assert_eq!(spelling, Spelling { letter: 'B', accidental: 1, octave: 3 });
    }
}
