//! Between the degrees that notes are kept in and the pitches that they sound at. A note is kept
//! without its Transpose, which voicing adds, so that a lock holds the same with Fit on and off.

use super::palette::Semitones;
use super::theme::Theme;
use crate::harmony::Chord;
use crate::midi::Key;
use crate::operad::Degree;
use crate::pitch::RootedScale;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Spelling {
    root: Semitones,
    degrees_per_octave: i64,
    transpose: i64,
    /// For each semitone above the root.
    spelled: [(Degree, i8); 12],
}

impl Spelling {
    pub fn new(key: &RootedScale, transpose: i64) -> Self {
        let low = RootedScale { root: Key::clamped(key.root.class() as i64), ..key.clone() };
        let above = |height: usize| Key::clamped((key.root.class() + height) as i64);
        Self {
            root: key.root.get().into(),
            degrees_per_octave: key.scale.degrees_per_octave(),
            transpose,
            spelled: std::array::from_fn(|height| low.spell(above(height))),
        }
    }

    pub fn pitch(&self, theme: &Theme, degree: Degree, accidental: i8) -> Semitones {
        theme.cents(Degree(degree.0.saturating_add(self.transpose)), accidental).nearest_key()
    }

    pub fn spell(&self, pitch: Semitones) -> (Degree, i8) {
        let (octave, height) =
            ((pitch - self.root).div_euclid(12), (pitch - self.root).rem_euclid(12));
        let (degree, accidental) = self.spelled[height as usize];
        (Degree(degree.0 + octave * self.degrees_per_octave - self.transpose), accidental)
    }
}

/// `chord` moved within `key`, as its notes would be.
pub(crate) fn transposed(chord: Chord, key: &RootedScale, degrees: i64) -> Chord {
    let moved = |class: usize| {
        let (degree, accidental) = key.spell(Key::clamped(class as i64));
        key.cents(Degree(degree.0 + degrees)).plus_semitones(accidental.into()).class()
    };
    Chord::new(moved(chord.root()), chord.tones_from_root().map(moved).collect())
        .with_bass(moved(chord.bass()))
}
