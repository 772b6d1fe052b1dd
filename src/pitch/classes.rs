//! Sets of pitch classes. Nothing here allocates.

use std::ops::{BitAnd, BitOr, Sub};

use super::NamedScale;

/// A set of pitch classes, with C as 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Classes(u16);

impl Classes {
    pub const ALL: Self = Self(0xfff);

    pub fn of_named(named: NamedScale, root: usize) -> Self {
        let climb =
            |class: &mut usize, &step: &u32| Some(std::mem::replace(class, *class + step as usize));
        named.steps().iter().scan(root, climb).collect()
    }

    /// `heights` has a bit for each of the twelve semitones from `root` up.
    pub fn above(root: usize, heights: u16) -> Self {
        let raised = u32::from(heights) << (root % 12);
        Self((raised | raised >> 12) as u16) & Self::ALL
    }

    /// So many semitones higher.
    pub fn raised(self, semitones: usize) -> Self {
        Self::above(semitones, self.0)
    }

    pub fn contains(self, class: usize) -> bool {
        self.0 & (1 << (class % 12)) != 0
    }

    /// Whether it holds the class of a pitch, given in semitones from key 0.
    pub fn has(self, pitch: i64) -> bool {
        self.contains(pitch.rem_euclid(12) as usize)
    }

    pub fn count(self) -> u32 {
        self.0.count_ones()
    }

    pub fn with(self, class: usize) -> Self {
        Self(self.0 | 1 << (class % 12))
    }

    /// From C up.
    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        let without_lowest = |&bits: &u16| Some(bits & bits.wrapping_sub(1));
        let left = std::iter::successors(Some(self.0), without_lowest);
        left.take_while(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as usize)
    }

    /// Its pitches from `low` up to `high`, which are less than an octave apart.
    pub fn between(self, low: i64, high: i64) -> impl Iterator<Item = i64> {
        let heights = self.heights_from(low).iter();
        heights.map(move |height| low + height as i64).take_while(move |&pitch| pitch <= high)
    }

    /// In semitones above `pitch`.
    fn heights_from(self, pitch: i64) -> Self {
        self.raised(12 - pitch.rem_euclid(12) as usize)
    }

    /// The first of its pitches past `pitch`, going up if `direction` is 1 and down if it is −1.
    pub fn next(self, pitch: i64, direction: i64) -> i64 {
        let Some([below, above]) = self.neighbours(pitch) else { return pitch };
        if direction < 0 { below } else { above }
    }

    /// The nearest of its pitches, the lower of two as near.
    pub fn nearest(self, pitch: i64) -> i64 {
        match self.neighbours(pitch) {
            Some([below, above]) if !self.has(pitch) => {
                if pitch - below <= above - pitch {
                    below
                } else {
                    above
                }
            }
            _ => pitch,
        }
    }

    /// Its last pitch below `pitch` and its first above. `None` if it is empty.
    #[inline]
    fn neighbours(self, pitch: i64) -> Option<[i64; 2]> {
        let Self(heights) = self.heights_from(pitch);
        let highest = heights.checked_ilog2()?;
        let next = (heights >> 1 | 1 << 11).trailing_zeros() + 1;
        Some([pitch - 12 + i64::from(highest), pitch + i64::from(next)])
    }
}

impl FromIterator<usize> for Classes {
    fn from_iter<I: IntoIterator<Item = usize>>(classes: I) -> Self {
        classes.into_iter().fold(Self(0), Self::with)
    }
}

impl BitAnd for Classes {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Classes {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Sub for Classes {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_every_set_the_next_and_nearest_pitches_are_those_that_a_search_finds() {
        for classes in (0..=Classes::ALL.0).map(Classes) {
            assert!(classes.iter().eq((0..12).filter(|&class| classes.contains(class))));
            for pitch in -6..6 {
                let first = |distances: &[i64]| {
                    distances
                        .iter()
                        .map(|it| pitch + it)
                        .find(|&it| classes.has(it))
                        .unwrap_or(pitch)
                };
                let upwards: [i64; 12] = std::array::from_fn(|index| index as i64 + 1);
                assert_eq!(classes.next(pitch, 1), first(&upwards));
                assert_eq!(classes.next(pitch, -1), first(&upwards.map(|it| -it)));
                assert_eq!(
                    classes.nearest(pitch),
                    first(&[0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5, -6])
                );
            }
        }
    }
}
