//! The key that a file is signed in.

use serde::{Deserialize, Serialize};

use super::{Classes, FoundKey, NamedScale};
use crate::time::Ticks;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SignedKey {
    /// Flats count below zero.
    sharps: i8,
    is_minor: bool,
}

impl SignedKey {
    pub fn new(sharps: i8, is_minor: bool) -> Option<Self> {
        (-7..=7).contains(&sharps).then_some(Self { sharps, is_minor })
    }

    /// The one of `changes` that holds at `position`. The first may be written a little late.
    pub fn at(changes: &[(Ticks, Self)], position: Ticks) -> Option<Self> {
        let so_far = changes.partition_point(|&(at, _)| at <= position + Ticks::EIGHTH);
        Some(changes[..so_far].last()?.1)
    }

    /// The key that is meant, where the notes alone gave `found`. Notes that contradict it win.
    pub fn settle(self, found: FoundKey) -> FoundKey {
        let major = (i32::from(self.sharps) * 7).rem_euclid(12) as usize;
        let (signed, own) = (
            Classes::of_named(NamedScale::MAJOR, major),
            Classes::of_named(found.scale, found.root),
        );
        let minor = (major + 9) % 12;
        // Many programs write C major whatever the music is, and some write no minor keys at all.
        let is_a_placeholder = self == Self { sharps: 0, is_minor: false };
        let is_contradicted = (found.certain - signed).count() > (found.certain - own).count();
        match (self.is_minor, own == signed) {
            _ if is_a_placeholder || is_contradicted => found,
            (false, true) => FoundKey { certain: found.certain | signed, ..found },
            (false, false) => FoundKey { root: major, scale: NamedScale::MAJOR, certain: signed },
            (true, _) => FoundKey { root: minor, scale: NamedScale::MINOR, certain: signed },
        }
    }
}
