//! A chord as a root, a set of tones and a bass. Only its name allocates, so the audio thread may
//! use the rest.

use serde::{Deserialize, Serialize};

use super::quality::Quality;
use super::symbol::{self, Symbol};
use crate::pitch::{Classes, RootedScale};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Chord {
    root: u8,
    bass: u8,
    quality: Quality,
}

impl Chord {
    /// `root` is a tone, whether or not it is among `tones`.
    pub fn new(root: usize, tones: Classes) -> Self {
        let root = root % 12;
        Self::on(root, (0..12).filter(|height| tones.contains(root + height)).collect())
    }

    pub(super) const fn on(root: usize, quality: Quality) -> Self {
        let root = (root % 12) as u8;
        Self { root, bass: root, quality }
    }

    pub fn with_bass(self, class: usize) -> Self {
        Self { bass: (class % 12) as u8, ..self }
    }

    /// So many semitones higher.
    pub(super) fn raised(self, semitones: usize) -> Self {
        Self::on(self.root() + semitones, self.quality).with_bass(self.bass() + semitones)
    }

    /// With a minor third in the place of a major one.
    pub(super) fn made_minor(self) -> Self {
        let quality =
            if self.quality.has(4) { self.quality.without(4).with(3) } else { self.quality };
        Self { quality, ..self }
    }

    pub fn root(self) -> usize {
        self.root.into()
    }

    /// The slash bass, or else the root.
    pub fn bass(self) -> usize {
        self.bass.into()
    }

    /// A slash bass is among them only if it is a tone of the chord above it.
    pub fn tones(self) -> Classes {
        self.quality.classes_on(self.root())
    }

    /// Pitch classes, rising from the root through one octave.
    pub fn tones_from_root(self) -> impl Iterator<Item = usize> {
        self.quality.heights().map(move |height| (self.root() + height) % 12)
    }

    /// Semitones up to the third, or to the suspension that stands for it.
    pub fn third(self) -> Option<usize> {
        self.first_of(&[4, 3, 5, 2])
    }

    /// Semitones up to the fifth, which may be diminished or augmented.
    pub fn fifth(self) -> Option<usize> {
        self.first_of(&[7, 6, 8])
    }

    /// Semitones up to the seventh. A sixth is none, but a diminished seventh is.
    pub fn seventh(self) -> Option<usize> {
        let is_diminished = (self.third(), self.fifth()) == (Some(3), Some(6));
        self.first_of(if is_diminished { &[10, 9, 11] } else { &[10, 11] })
    }

    fn first_of(self, heights: &[usize]) -> Option<usize> {
        heights.iter().copied().find(|&height| self.quality.has(height))
    }

    /// Such as `Am`, `F#m7b5` or `C/E`, with the sharps or flats that suit `key`.
    pub fn name(self, key: &RootedScale) -> String {
        // Places on the line of fifths, where C is 0, G is 1 and F is -1.
        let place =
            |class: usize, flattest: i32| flattest + (class as i32 * 7 - flattest).rem_euclid(12);
        let tonic = key.root.class();
        let signature = if symbol::is_minor(key) { place(tonic, -3) - 3 } else { place(tonic, -5) };
        // Outside the key, major chords are mostly on flattened degrees and minor ones on sharpened.
        let root = place(self.root(), signature - if self.third() == Some(3) { 3 } else { 5 });
        let root = without_odd_spelling(root);
        let mut name = spell(root) + &self.quality.suffix();
        if self.bass != self.root {
            let flattest = if self.fifth() == Some(6) { root - 6 } else { root - 5 };
            name += "/";
            name += &spell(without_odd_spelling(place(self.bass(), flattest)));
        }
        name
    }
}

/// Lead sheets write B for C flat, and F for E sharp.
fn without_odd_spelling(place: i32) -> i32 {
    match place {
        ..-6 => place + 12,
        11.. => place - 12,
        _ => place,
    }
}

fn spell(place: i32) -> String {
    let letter = ["F", "C", "G", "D", "A", "E", "B"][(place + 1).rem_euclid(7) as usize];
    let accidental = match place {
        ..-1 => "b",
        6.. => "#",
        _ => "",
    };
    [letter, accidental].concat()
}

impl TryFrom<String> for Chord {
    type Error = &'static str;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        match Symbol::parse(&name) {
            Some(Symbol::Chord(chord)) => Ok(chord),
            _ => Err("expected a chord such as Am or C/E"),
        }
    }
}

impl From<Chord> for String {
    fn from(chord: Chord) -> Self {
        chord.name(&RootedScale::default())
    }
}
