//! Reads a key from a few bars. It counts in whole numbers, so every platform finds the same one.

use super::{Classes, NamedScale, RootedScale, Scale};
use crate::midi::{Key, PlayedNote};
use crate::time::{Metre, Ticks};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct FoundKey {
    /// A pitch class.
    pub root: usize,
    pub scale: NamedScale,
    /// The pitch classes that are in the key however an ambiguous seed is read.
    pub certain: Classes,
}

/// The pitch-class statistics that a key is found from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Evidence {
    heard: Classes,
    /// Each pitch class's share of the sound, in thousandths.
    weight: [i64; 12],
    /// Each one's share of the places where a root tends to stand, in thousandths.
    accent: [i64; 12],
}

/// The scales that Auto may find, each with a penalty for how much rarer it is.
const CANDIDATES: [(NamedScale, i64); 7] = [
    (NamedScale::MAJOR, 0),
    (NamedScale::MINOR, 300),
    (NamedScale::HARMONIC_MINOR, 900),
    (NamedScale::DORIAN, 1200),
    (NamedScale::MIXOLYDIAN, 1500),
    (NamedScale::PHRYGIAN, 2000),
    (NamedScale::LYDIAN, 3000),
];

impl Evidence {
    /// `notes` are in order, lowest first within a chord, and timed from a bar line.
    pub fn new(notes: &[PlayedNote], metre: Metre) -> Self {
        let (mut weight, mut accent) = ([0; 12], [0; 12]);
        let nearest_sixteenth = |note: &PlayedNote| note.start.round(Ticks::SIXTEENTH);
        let mut opening = true;
        for chord in notes.chunk_by(|a, b| nearest_sixteenth(a) == nearest_sixteenth(b)) {
            for note in chord {
                weight[note.key.class()] +=
                    note.length.clamp(Ticks::SIXTEENTH, Ticks::QUARTER * 2).0;
            }
            let bass = chord.iter().fold(chord[0].key, |lowest, note| lowest.min(note.key));
            if nearest_sixteenth(&chord[0]).is_on(metre.bar()) {
                accent[bass.class()] += if opening { 3 } else { 1 };
                opening = false;
            }
        }
        for end in [notes.first(), notes.last()].into_iter().flatten() {
            accent[end.key.class()] += 1;
        }
        let shares = |counts: [i64; 12]| {
            let total = counts.iter().sum::<i64>().max(1);
            counts.map(|count| count * 1000 / total)
        };
        let heard = notes.iter().map(|note| note.key.class()).collect();
        Self { heard, weight: shares(weight), accent: shares(accent) }
    }

    /// The likeliest key, or the likeliest on `root` if that is given.
    pub fn key(&self, root: Option<usize>) -> FoundKey {
        let mut best = (i64::MIN, 0, NamedScale::MAJOR);
        for (scale, penalty) in CANDIDATES {
            let on_c = Classes::of_named(scale, 0);
            for root in root.map_or(0..12, |root| root..root + 1) {
                let fit = self.fit(on_c.raised(root), root) - penalty;
                if fit > best.0 {
                    best = (fit, root, scale);
                }
            }
        }
        let (_, root, scale) = best;
        FoundKey::new(root, scale, self.heard)
    }

    /// The pitch class on which `scale` suits the notes best.
    pub fn root_for(&self, scale: &Scale) -> usize {
        let fit =
            |&root: &usize| self.fit(scale.semitones().map(|height| root + height).collect(), root);
        (0..12).rev().max_by_key(fit).unwrap_or(0)
    }

    fn fit(&self, scale: Classes, root: usize) -> i64 {
        const STRAY_PITCH: i64 = 1500;
        const STRAY_SOUND: i64 = 30;
        /// The heights of the tonic triad, with what each counts for its sound and for its accents.
        const TRIAD: [(usize, i64, i64); 4] = [(0, 9, 4), (3, 6, 2), (4, 6, 2), (7, 7, 2)];
        let of_tone = |(height, for_sound, for_accent): (usize, i64, i64)| {
            let class = (root + height) % 12;
            let worth = for_sound * self.weight[class] + for_accent * self.accent[class];
            if scale.contains(class) { worth } else { 0 }
        };
        let of_stray = |class: usize| STRAY_PITCH + STRAY_SOUND * self.weight[class];
        TRIAD.into_iter().map(of_tone).sum::<i64>()
            - (self.heard - scale).iter().map(of_stray).sum::<i64>()
    }
}

impl FoundKey {
    /// From middle C up.
    pub fn rooted(self) -> RootedScale {
        RootedScale { scale: self.scale.scale(), root: Key::clamped(60 + self.root as i64) }
    }

    fn is_minor(self) -> bool {
        Classes::of_named(self.scale, 0).contains(3)
    }

    /// The major or minor key on `root`, or this one if it is a mode of that kind on that root.
    pub fn told(self, root: usize, is_minor: bool) -> Self {
        if (self.root, self.is_minor()) == (root, is_minor) {
            return self;
        }
        let scale = if is_minor { NamedScale::MINOR } else { NamedScale::MAJOR };
        Self { root, scale, certain: Classes::of_named(scale, root) }
    }

    /// This key, or else the major or the minor one that has its signature.
    pub fn relative(self, is_minor: bool) -> Self {
        if self.is_minor() == is_minor {
            return self;
        }
        let scale = if is_minor { NamedScale::MINOR } else { NamedScale::MAJOR };
        let own = Classes::of_named(self.scale, self.root);
        let root = (0..12).max_by_key(|&root| (Classes::of_named(scale, root) & own).count());
        Self { root: root.unwrap_or(self.root), scale, ..self }
    }

    /// It is sure of what was `heard`, and of what all the key signatures that suit that best agree on.
    pub fn new(root: usize, named: NamedScale, heard: Classes) -> Self {
        let (scale, known) = (Classes::of_named(named, root), heard.with(root));
        let white_keys = Classes::of_named(NamedScale::MAJOR, 0);
        let signatures = || (0..12).map(|tonic| white_keys.raised(tonic));
        let strays = |signature: &Classes| (known - *signature).count();
        let fewest = signatures().map(|signature| strays(&signature)).min();
        let suitable = signatures().filter(|signature| Some(strays(signature)) == fewest);
        let mut agreed = suitable.fold(scale, |agreed, signature| agreed & signature);
        if (agreed | known).count() < 5 {
            // Too few to make chords of: add those that major and minor share.
            agreed = agreed | Classes::from_iter([root + 2, root + 5, root + 7]) & scale;
        }
        Self { root, scale: named, certain: agreed | known }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::midi::{Channel, Key, Velocity};

    fn key_of(keys: &[i64]) -> FoundKey {
        let note = |(&key, beat): (&i64, i64)| PlayedNote {
            start: Ticks::QUARTER * beat,
            key: Key::clamped(key),
            length: Ticks::QUARTER,
            velocity: Velocity::DEFAULT,
            channel: Channel::FIRST,
        };
        let notes: Vec<_> = keys.iter().zip(0..).map(note).collect();
        Evidence::new(&notes, Metre::COMMON).key(None)
    }

    #[test]
    fn plain_tunes_are_read_in_their_keys() {
        for (keys, root, scale) in [
            (&[67, 69, 71, 72, 74, 76, 78, 79][..], 7, NamedScale::MAJOR),
            (&[57, 60, 64, 65, 64, 62, 59, 57, 57, 55, 57], 9, NamedScale::MINOR),
            (&[57, 60, 64, 65, 64, 59, 56, 57], 9, NamedScale::HARMONIC_MINOR),
            (&[62, 65, 69, 71, 69, 65, 64, 62, 62, 60, 62, 62], 2, NamedScale::DORIAN),
        ] {
            let found = key_of(keys);
            assert_eq!((found.root, found.scale), (root, scale), "{keys:?}");
        }
    }

    #[test]
    fn a_tune_with_neither_f_nor_f_sharp_leaves_both_in_doubt() {
        let certain = key_of(&[67, 69, 71, 72, 74, 76, 74, 67]).certain;
        assert_eq!(certain, [7, 9, 11, 0, 2, 4].into_iter().collect());
    }

    #[test]
    fn one_note_leaves_its_third_in_doubt() {
        assert_eq!(key_of(&[45, 45, 45, 45]).certain, [9, 11, 2, 4].into_iter().collect());
    }
}
