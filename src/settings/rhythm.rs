//! The Rhythm parameter: any word of up to 16 beats and rests, as one whole number.

use std::fmt;

use super::Raw;
use crate::operad::RhythmPattern;
use crate::text::fold;

/// The word in binary, first atom highest, behind a 1 that marks its length.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rhythm(u32);

impl Rhythm {
    pub const MAX_LENGTH: usize = 16;
    pub(super) const MAX_RAW: i32 = (1 << (Self::MAX_LENGTH + 1)) - 2;
    /// `xx.x.`
    pub const DEFAULT: Self = Self(0b11_1010);

    pub fn new(pattern: &RhythmPattern) -> Option<Self> {
        let word = || Self(pattern.0.iter().fold(1, |word, &beat| word << 1 | u32::from(beat)));
        (pattern.0.len() <= Self::MAX_LENGTH).then(word)
    }

    pub fn pattern(self) -> RhythmPattern {
        RhythmPattern((0..self.0.ilog2()).rev().map(|bit| self.0 >> bit & 1 == 1).collect())
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        Self::new(&if fold(text) == "none" { "" } else { text }.parse().ok()?)
    }
}

impl fmt::Display for Rhythm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.raw() == 0 { f.write_str("none") } else { self.pattern().fmt(f) }
    }
}

impl Raw for Rhythm {
    fn raw(self) -> i32 {
        self.0 as i32 - 1
    }

    fn from_raw(raw: i32) -> Self {
        Self(raw as u32 + 1)
    }
}
