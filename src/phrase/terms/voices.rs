//! Which voices of a multi-pattern play a note.

use serde::{Deserialize, Serialize};

/// A set of voices, which count from 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Voices(u16);

impl Voices {
    /// One for each MIDI channel.
    pub const MAX: usize = u16::BITS as usize;

    pub fn only(voice: usize) -> Self {
        Self(1 << voice)
    }

    pub fn first(count: usize) -> Self {
        Self(((1_u32 << count) - 1) as u16)
    }

    pub fn contains(self, voice: usize) -> bool {
        self.0 >> voice & 1 == 1
    }

    pub fn lowest(self) -> Option<usize> {
        (self.0 != 0).then(|| self.0.trailing_zeros() as usize)
    }

    /// The number after its highest, or 0.
    pub fn end(self) -> usize {
        (u16::BITS - self.0.leading_zeros()) as usize
    }

    pub fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        let rest = |voices: &Self| Some(Self(voices.0 & voices.0.wrapping_sub(1)));
        std::iter::successors(Some(self), rest).map_while(Self::lowest)
    }
}

impl FromIterator<usize> for Voices {
    fn from_iter<I: IntoIterator<Item = usize>>(voices: I) -> Self {
        Self(voices.into_iter().fold(0, |set, voice| set | 1 << voice))
    }
}
