//! A grown note, the graft that made it, and the expression that goes with it.

use serde::{Deserialize, Serialize};

use super::kind::Kind;
use super::place::{NoteId, NotePlace};
use super::voices::Voices;
use crate::capture::EARLIEST;
use crate::expression::Move;
use crate::midi::{Channel, Velocity};
use crate::operad::{Degree, RuleId};
use crate::time::{Span, Ticks};

/// Past this many notes in a phrase, chords lose their lower ones.
pub(crate) const MAX_NOTES: usize = 65_536;

/// A note before Transpose, Gate and the other parameters of playing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct GrownNote {
    /// Its place on the grid.
    pub at: Ticks,
    pub start: Ticks,
    pub end: Ticks,
    /// How much longer it sounds, as a note of the seed that is tied over its end.
    #[serde(skip)]
    pub tie: u32,
    pub degree: Degree,
    /// In semitones.
    pub accidental: i8,
    pub velocity: Velocity,
    /// The channel of the note that it grew from.
    #[serde(default, skip_serializing_if = "is_the_first")]
    pub channel: Channel,
    pub voices: Voices,
    /// It is a lower note of a chord, and so no part of the pattern.
    pub is_lower: bool,
    /// Fit would move it to another chord. A locked note stays.
    #[serde(skip)]
    pub follows_chords: bool,
    pub kind: Kind,
    /// Its place in its phrase's grafts. A locked note has none.
    #[serde(skip)]
    pub graft: Option<u32>,
    /// The note of the seed that it grew from, by its place there.
    #[serde(skip)]
    pub source: Option<u16>,
    /// The leaf that it is from, if a hand can graft on that.
    #[serde(skip)]
    pub id: Option<NoteId>,
}

fn is_the_first(channel: &Channel) -> bool {
    *channel == Channel::FIRST
}

impl GrownNote {
    pub(crate) fn moved(self, by: Ticks) -> Self {
        Self { at: self.at + by, start: self.start + by, end: self.end + by, ..self }
    }

    /// What is left of the note in a phrase or section that ends at `end`.
    pub fn cut(self, end: Ticks) -> Option<Self> {
        let start = self.start.clamp(-EARLIEST, end - Ticks::ONE);
        (self.at < end).then(|| Self {
            start,
            end: self.end.clamp(start + Ticks::ONE, end),
            // Quantize may have moved it a little past the end, and that is no cut.
            tie: if self.end <= end + EARLIEST { self.tie } else { 0 },
            ..self
        })
    }
}

/// A rule of a derivation, and the time that it takes up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Graft {
    /// It may reach past the phrase's end.
    pub span: Span,
    pub kind: Kind,
    /// `None` for the unit, which is what no step at all gives.
    pub rule: Option<RuleId>,
    /// The graft that this one is on. A section has none.
    pub parent: Option<u32>,
    /// The note that it is grafted on, if a hand can remove it.
    pub host: Option<NotePlace>,
}

/// A move of the seed, at its time in the phrase.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PhraseMove {
    pub made: Move,
    /// For a curve of one key, the place of its note in the phrase.
    pub note: Option<u32>,
}
