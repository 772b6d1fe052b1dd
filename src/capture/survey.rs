//! A summary of some notes: their key, their register, and whether they are a drum part.

use super::drums::is_drums;
use crate::midi::{Key, PlayedNote};
use crate::pitch::Evidence;
use crate::time::Metre;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Survey {
    pub evidence: Evidence,
    /// The median key.
    centre: Key,
    pub is_drums: bool,
}

impl Survey {
    pub fn new(notes: &[PlayedNote], metre: Metre) -> Self {
        let mut keys: Vec<_> = notes.iter().map(|note| note.key).collect();
        keys.sort_unstable();
        let centre = keys.get(keys.len().saturating_sub(1) / 2).copied().unwrap_or(Key::MIDDLE_C);
        Self { evidence: Evidence::new(notes, metre), centre, is_drums: is_drums(notes) }
    }

    /// The key of this pitch class that is nearest to the notes, the lower of two as near.
    pub fn nearest_octave(&self, class: usize) -> Key {
        let highest = i64::from(self.centre.get()).clamp(6, 122) + 5;
        Key::clamped(highest - (highest - class as i64).rem_euclid(12))
    }
}
