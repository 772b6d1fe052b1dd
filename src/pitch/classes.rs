//! Sets of pitch classes. Nothing here allocates.

use std::ops::{BitAnd, BitOr, Sub};

use super::NamedScale;

/// A set of pitch classes, with C as 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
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
        (0..12).filter(move |&class| self.contains(class))
    }

    /// The first of its pitches past `pitch`, going up if `direction` is 1 and down if it is −1.
    pub fn next(self, pitch: i64, direction: i64) -> i64 {
        let mut onward = (1..=12).map(|distance| pitch + distance * direction);
        onward.find(|&pitch| self.has(pitch)).unwrap_or(pitch)
    }

    /// The nearest of its pitches, the lower of two as near.
    pub fn nearest(self, pitch: i64) -> i64 {
        let mut outward = (0..=6).flat_map(|distance| [pitch - distance, pitch + distance]);
        outward.find(|&pitch| self.has(pitch)).unwrap_or(pitch)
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
