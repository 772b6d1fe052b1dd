//! The scales that have names. Hosts store a place in this list, so it can never change.

use super::Scale;

const CATALOGUE: [(&str, &[u32]); NamedScale::COUNT] = [
    ("Major", &[2, 2, 1, 2, 2, 2, 1]),
    ("Minor", &[2, 1, 2, 2, 1, 2, 2]),
    ("Harmonic Minor", &[2, 1, 2, 2, 1, 3, 1]),
    ("Melodic Minor", &[2, 1, 2, 2, 2, 2, 1]),
    ("Dorian", &[2, 1, 2, 2, 2, 1, 2]),
    ("Phrygian", &[1, 2, 2, 2, 1, 2, 2]),
    ("Lydian", &[2, 2, 2, 1, 2, 2, 1]),
    ("Mixolydian", &[2, 2, 1, 2, 2, 1, 2]),
    ("Locrian", &[1, 2, 2, 1, 2, 2, 2]),
    ("Major Pentatonic", &[2, 2, 3, 2, 3]),
    ("Minor Pentatonic", &[3, 2, 2, 3, 2]),
    ("Blues", &[3, 2, 1, 1, 3, 2]),
    ("Major Blues", &[2, 1, 1, 3, 2, 3]),
    ("Chromatic", &[1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]),
    ("Whole Tone", &[2, 2, 2, 2, 2, 2]),
    ("Whole-Half Diminished", &[2, 1, 2, 1, 2, 1, 2, 1]),
    ("Half-Whole Diminished", &[1, 2, 1, 2, 1, 2, 1, 2]),
    ("Augmented", &[3, 1, 3, 1, 3, 1]),
    ("Harmonic Major", &[2, 2, 1, 2, 1, 3, 1]),
    ("Dorian b2", &[1, 2, 2, 2, 2, 1, 2]),
    ("Lydian Augmented", &[2, 2, 2, 2, 1, 2, 1]),
    ("Lydian Dominant", &[2, 2, 2, 1, 2, 1, 2]),
    ("Mixolydian b6", &[2, 2, 1, 2, 1, 2, 2]),
    ("Half Diminished", &[2, 1, 2, 1, 2, 2, 2]),
    ("Altered", &[1, 2, 1, 2, 2, 2, 2]),
    ("Locrian #6", &[1, 2, 2, 1, 3, 1, 2]),
    ("Ionian #5", &[2, 2, 1, 3, 1, 2, 1]),
    ("Ukrainian Dorian", &[2, 1, 3, 1, 2, 1, 2]),
    ("Phrygian Dominant", &[1, 3, 1, 2, 1, 2, 2]),
    ("Lydian #2", &[3, 1, 2, 1, 2, 2, 1]),
    ("Ultralocrian", &[1, 2, 1, 2, 2, 1, 3]),
    ("Double Harmonic", &[1, 3, 1, 2, 1, 3, 1]),
    ("Hungarian Minor", &[2, 1, 3, 1, 1, 3, 1]),
    ("Hungarian Major", &[3, 1, 2, 1, 2, 1, 2]),
    ("Neapolitan Minor", &[1, 2, 2, 2, 1, 3, 1]),
    ("Neapolitan Major", &[1, 2, 2, 2, 2, 2, 1]),
    ("Persian", &[1, 3, 1, 1, 2, 3, 1]),
    ("Enigmatic", &[1, 3, 2, 2, 2, 1, 1]),
    ("Major Locrian", &[2, 2, 1, 1, 2, 2, 2]),
    ("Lydian Minor", &[2, 2, 2, 1, 1, 2, 2]),
    ("Leading Whole Tone", &[2, 2, 2, 2, 2, 1, 1]),
    ("Spanish Eight Tone", &[1, 2, 1, 1, 1, 2, 2, 2]),
    ("Bebop Dominant", &[2, 2, 1, 2, 2, 1, 1, 1]),
    ("Bebop Major", &[2, 2, 1, 2, 1, 1, 2, 1]),
    ("Bebop Dorian", &[2, 1, 1, 1, 2, 2, 1, 2]),
    ("Suspended Pentatonic", &[2, 3, 2, 3, 2]),
    ("Man Gong", &[3, 2, 3, 2, 2]),
    ("Yo", &[2, 3, 2, 2, 3]),
    ("Dominant Pentatonic", &[2, 2, 3, 3, 2]),
    ("Hirajoshi", &[2, 1, 4, 1, 4]),
    ("In", &[1, 4, 2, 1, 4]),
    ("Insen", &[1, 4, 2, 3, 2]),
    ("Iwato", &[1, 4, 1, 4, 2]),
    ("Kumoi", &[2, 1, 4, 2, 3]),
    ("Ryukyu", &[4, 1, 2, 4, 1]),
    ("Pelog", &[1, 2, 4, 1, 4]),
    ("Marwa", &[1, 3, 2, 1, 2, 2, 1]),
    ("Purvi", &[1, 3, 2, 1, 1, 3, 1]),
    ("Todi", &[1, 2, 3, 1, 1, 3, 1]),
    ("Hamsadhwani", &[2, 2, 3, 4, 1]),
    ("Prometheus", &[2, 2, 2, 3, 1, 2]),
    ("Tritone", &[1, 3, 2, 1, 3, 2]),
    ("Major Hexatonic", &[2, 2, 1, 2, 2, 3]),
    ("Minor Hexatonic", &[2, 1, 2, 2, 3, 2]),
    ("Messiaen 3", &[2, 1, 1, 2, 1, 1, 2, 1, 1]),
    ("Messiaen 4", &[1, 1, 3, 1, 1, 1, 3, 1]),
    ("Messiaen 5", &[1, 4, 1, 1, 4, 1]),
    ("Messiaen 6", &[2, 2, 1, 1, 2, 2, 1, 1]),
    ("Messiaen 7", &[1, 1, 1, 2, 1, 1, 1, 1, 2, 1]),
    ("Major Triad", &[4, 3, 5]),
    ("Minor Triad", &[3, 4, 5]),
    ("Fifths", &[7, 5]),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct NamedScale(u8);

impl NamedScale {
    pub const COUNT: usize = 72;
    pub const MAJOR: Self = Self(0);
    pub const MINOR: Self = Self(1);
    pub const HARMONIC_MINOR: Self = Self(2);
    pub const DORIAN: Self = Self(4);
    pub const PHRYGIAN: Self = Self(5);
    pub const LYDIAN: Self = Self(6);
    pub const MIXOLYDIAN: Self = Self(7);
    pub const CHROMATIC: Self = Self(13);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    pub fn at(index: usize) -> Option<Self> {
        (index < Self::COUNT).then_some(Self(index as u8))
    }

    /// The name of `scale`, if it has one.
    pub fn of(scale: &Scale) -> Option<Self> {
        Self::all().find(|named| named.steps() == scale.steps())
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub fn name(self) -> &'static str {
        CATALOGUE[self.index()].0
    }

    pub fn steps(self) -> &'static [u32] {
        CATALOGUE[self.index()].1
    }

    pub fn scale(self) -> Scale {
        Scale::from_positive_steps(self.steps().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_named_scale_fills_an_octave_and_has_one_name() {
        for named in NamedScale::all() {
            assert_eq!(named.steps().iter().sum::<u32>(), 12, "{}", named.name());
            assert_eq!(NamedScale::of(&named.scale()), Some(named));
        }
    }
}
