//! One note of a seed, as a degree with all that the paper leaves out.

use std::ops::Range;

use smallvec::SmallVec;

use crate::midi::{Channel, Velocity};
use crate::operad::Degree;
use crate::phrase::terms::Kind;
use crate::pitch::Scale;
use crate::time::Ticks;

/// The `thinned_at` of a note that stays whatever the amount.
pub(crate) const NEVER: u8 = u8::MAX;

/// One note of an onset.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tone {
    pub degree: Degree,
    /// In semitones.
    pub accidental: i8,
    pub velocity: Velocity,
    pub channel: Channel,
    /// From the grid.
    pub offset: Ticks,
    pub length: Ticks,
    /// How much longer it is held, past the end of the seed.
    pub tie: u32,
    /// Its place among the notes of its clip.
    pub source: u16,
    /// The amount of Thin that takes it away.
    pub thinned_at: u8,
    /// In a player's strike, what made it.
    pub kind: Kind,
}

/// Highest first. Growth makes very many, and most are of a single note.
pub(crate) type Tones = SmallVec<[Tone; 4]>;

impl Tone {
    /// An accidental belongs to its pitch, and would be a wrong note on any other.
    pub fn moved(&self, degrees: i64, scale: &Scale) -> Self {
        let keeps_accidental = self.accidental != 0 && degrees % scale.degrees_per_octave() == 0;
        let accidental = if keeps_accidental { self.accidental } else { 0 };
        Self { degree: Degree(self.degree.0 + degrees), accidental, ..*self }
    }
}

/// A beat of the pattern.
#[derive(Debug, Clone)]
pub(crate) struct Onset {
    /// In steps from the start.
    pub slot: i64,
    pub tones: Range<usize>,
}
