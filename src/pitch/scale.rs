//! Scales of any η, and rooted scales. Looking up a pitch does not allocate, so the audio thread
//! may do it.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::midi::Key;
use crate::operad::Degree;
use crate::text::parse_integers;

/// Hundredths of a semitone above key 0. It may lie beyond the keyboard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cents(pub i64);

impl Cents {
    pub fn plus_semitones(self, semitones: i64) -> Self {
        Self(self.0 + semitones * 100)
    }

    /// The number that the nearest key would have, on a keyboard with no end.
    pub fn nearest_key(self) -> i64 {
        (self.0 + 50).div_euclid(100)
    }

    /// The pitch class of the nearest key.
    pub fn class(self) -> usize {
        self.nearest_key().rem_euclid(12) as usize
    }

    /// Moved by octaves until its nearest key is one of `keys`, which span at least an octave.
    pub fn folded(self, keys: RangeInclusive<i64>) -> Self {
        let key = self.nearest_key();
        if keys.contains(&key) {
            return self;
        }
        let octaves_over = |semitones: i64| (semitones.max(0) + 11) / 12;
        self.plus_semitones(
            12 * (octaves_over(keys.start() - key) - octaves_over(key - keys.end())),
        )
    }

    /// `None` beyond the keyboard.
    pub fn pitch(self) -> Option<Pitch> {
        let number = self.nearest_key();
        let key = Key::try_from(u8::try_from(number).ok()?).ok()?;
        Some(Pitch { key, detune: (self.0 - number * 100) as i8 })
    }
}

impl From<Key> for Cents {
    fn from(key: Key) -> Self {
        Self(i64::from(key.get()) * 100)
    }
}

/// The nearest key, and how many cents away from it the pitch is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pitch {
    pub key: Key,
    pub detune: i8,
}

impl From<Key> for Pitch {
    fn from(key: Key) -> Self {
        Self { key, detune: 0 }
    }
}

/// Steps that make no scale.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("a scale is 1 to {} positive whole steps, such as 2 1 4 1 4", Scale::MAX_STEPS)]
pub(crate) struct ScaleError;

/// The steps from each degree to the next. They add up to η, which is one octave.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Scale {
    steps: Arc<[u32]>,
    /// Each degree's height above the root.
    cents: Arc<[i16]>,
}

impl Scale {
    /// One for each cent: no finer scale could be played.
    pub const MAX_STEPS: usize = 1200;

    pub fn new(steps: &[u32]) -> Result<Self, ScaleError> {
        if steps.is_empty() || steps.len() > Self::MAX_STEPS || steps.contains(&0) {
            return Err(ScaleError);
        }
        Ok(Self::from_positive_steps(steps.into()))
    }

    pub(super) fn from_positive_steps(steps: Arc<[u32]>) -> Self {
        let eta: u64 = steps.iter().copied().map(u64::from).sum();
        let heights = steps.iter().scan(0, |height, &step| {
            let cents = (*height * 1200 + eta / 2) / eta;
            *height += u64::from(step);
            Some(cents as i16)
        });
        Self { cents: heights.collect(), steps }
    }

    pub fn steps(&self) -> &[u32] {
        &self.steps
    }

    pub fn degrees_per_octave(&self) -> i64 {
        self.steps.len() as i64
    }

    /// Whether every degree is on a key, as it must be for chords to mean anything.
    pub fn is_in_twelve(&self) -> bool {
        self.steps.iter().copied().map(u64::from).sum::<u64>() == 12
    }

    /// The key nearest to each degree of one octave, in semitones above the root.
    pub fn semitones(&self) -> impl Iterator<Item = usize> {
        self.cents.iter().map(|&cents| Cents(cents.into()).class())
    }
}

impl Default for Scale {
    fn default() -> Self {
        super::NamedScale::MAJOR.scale()
    }
}

impl FromStr for Scale {
    type Err = ScaleError;

    fn from_str(text: &str) -> Result<Self, ScaleError> {
        let positive =
            |steps: Vec<i32>| steps.into_iter().map(|step| u32::try_from(step).ok()).collect();
        let steps: Option<Vec<_>> = parse_integers(text).and_then(positive);
        Self::new(&steps.ok_or(ScaleError)?)
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps: Vec<_> = self.steps.iter().map(u32::to_string).collect();
        f.write_str(&steps.join(" "))
    }
}

impl TryFrom<String> for Scale {
    type Error = ScaleError;

    fn try_from(text: String) -> Result<Self, ScaleError> {
        text.parse()
    }
}

impl From<Scale> for String {
    fn from(scale: Scale) -> Self {
        scale.to_string()
    }
}

/// A scale with the key of its degree 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct RootedScale {
    pub scale: Scale,
    pub root: Key,
}

impl Default for RootedScale {
    fn default() -> Self {
        Self { scale: Scale::default(), root: Key::MIDDLE_C }
    }
}

/// `G Major`, or `3 3 2 on C` for a scale with no name.
impl fmt::Display for RootedScale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let root = Key::CLASS_NAMES[self.root.class()];
        match super::NamedScale::of(&self.scale) {
            Some(named) => write!(f, "{root} {}", named.name()),
            None => write!(f, "{} on {root}", self.scale),
        }
    }
}

impl RootedScale {
    pub fn classes(&self) -> super::Classes {
        self.scale.semitones().map(|height| self.root.class() + height).collect()
    }

    pub fn cents(&self, Degree(degree): Degree) -> Cents {
        // So far beyond the keyboard that only the pitch class can still matter.
        const FARTHEST_OCTAVE: i64 = 1 << 20;
        let count = self.scale.degrees_per_octave();
        let octave = degree.div_euclid(count).clamp(-FARTHEST_OCTAVE, FARTHEST_OCTAVE);
        let height = self.scale.cents[degree.rem_euclid(count) as usize];
        Cents(Cents::from(self.root).0 + octave * 1200 + i64::from(height))
    }

    /// The degree nearest to `key`, the lower of two as near. A higher key never gives a lower one.
    pub fn nearest(&self, key: Key) -> Degree {
        let (below, above) = self.neighbours(key);
        let target = Cents::from(key).0;
        if self.cents(above).0 - target < target - self.cents(below).0 { above } else { below }
    }

    /// `key` as a degree and an accidental in semitones, spelled as musicians most often mean it.
    pub fn spell(&self, key: Key) -> (Degree, i8) {
        let (below, above) = self.neighbours(key);
        let accidental = |degree| (i64::from(key.get()) - self.cents(degree).nearest_key()) as i8;
        let minor_third_or_seventh = matches!((key.class() + 12 - self.root.class()) % 12, 3 | 10);
        let flat = accidental(above) == -1 && (minor_third_or_seventh || accidental(below) > 1);
        let degree = if flat && accidental(below) != 0 { above } else { below };
        (degree, accidental(degree))
    }

    /// The last degree that is not above `key`, and the one after it.
    fn neighbours(&self, key: Key) -> (Degree, Degree) {
        let height = Cents::from(key).0 - Cents::from(self.root).0;
        let within = height.rem_euclid(1200);
        let reached = self.scale.cents.partition_point(|&cents| i64::from(cents) <= within);
        let above = height.div_euclid(1200) * self.scale.degrees_per_octave() + reached as i64;
        (Degree(above - 1), Degree(above))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pitch::NamedScale;

    fn on_middle_c(steps: &str) -> RootedScale {
        RootedScale { scale: steps.parse().unwrap(), root: Key::MIDDLE_C }
    }

    #[test]
    fn the_papers_degrees_give_the_papers_keys() {
        let major = on_middle_c("2 2 1 2 2 2 1");
        let keys = [1, 0, -2, -3, 5, 0, 7].map(|degree| major.cents(Degree(degree)).nearest_key());
        assert_eq!(keys, [62, 60, 57, 55, 69, 60, 72]);
    }

    #[test]
    fn a_pitch_between_the_keys_is_the_nearest_key_detuned() {
        let nineteen = on_middle_c("3 3 2 3 3 3 2");
        let pitch = |degree| nineteen.cents(Degree(degree)).pitch().unwrap();
        assert_eq!((pitch(1).key.get(), pitch(1).detune), (62, -11));
        assert_eq!((pitch(-7).key.get(), pitch(-7).detune), (48, 0));
    }

    #[test]
    fn in_every_scale_a_higher_key_never_maps_lower_and_a_spelling_is_exact() {
        for named in NamedScale::all() {
            let rooted = RootedScale { scale: named.scale(), root: Key::clamped(63) };
            let keys = || (0..128).map(Key::clamped);
            assert!(keys().map(|key| rooted.nearest(key)).is_sorted(), "{}", named.name());
            for key in keys() {
                let (degree, accidental) = rooted.spell(key);
                assert_eq!(rooted.cents(degree).plus_semitones(accidental.into()), key.into());
            }
        }
    }

    #[test]
    fn in_c_major_the_black_keys_are_f_sharp_and_b_flat() {
        let major = on_middle_c("2 2 1 2 2 2 1");
        assert_eq!(major.spell(Key::clamped(66)), (Degree(3), 1));
        assert_eq!(major.spell(Key::clamped(70)), (Degree(6), -1));
    }
}
