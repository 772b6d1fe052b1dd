//! What the user should know about a phrase, and why a recipe may give none.

use std::fmt;

use super::note::MAX_NOTES;
use super::voices::Voices;
use crate::bmb::Fault;
use crate::capture::Seed;
use crate::operad;

/// Something that the user should know about a phrase.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Notice {
    CrowdedSeed,
    StepLimit(usize),
    NoteLimit,
    /// No step qualified after this many.
    Saturated(u8),
    /// No rule of the mix has both a weight and something to work with.
    NoRules,
    /// The seed has no hit of the piece that Drum names.
    NoSuchDrum,
    /// As `Saturated`, where some notes are meant to stay plain.
    OnlyKeptNotes(u8),
    /// The guest of this number is drums, and the seed is not.
    GuestIsDrums(usize),
    /// The Custom system gave no phrase, for this reason.
    Failed(GrowthError),
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (notes, steps) = (Seed::MAX_NOTES, Seed::MAX_STEPS);
        match self {
            Self::CrowdedSeed => write!(
                f,
                "the seed passes the limit of {notes} notes or {steps} steps; the rest are left out"
            ),
            Self::StepLimit(limit) => write!(f, "growth stopped at the limit of {limit} steps"),
            Self::NoteLimit => write!(
                f,
                "the phrase passes the limit of {} notes; later chords are thinned",
                MAX_NOTES
            ),
            Self::Saturated(0) => write!(
                f,
                "no note can take this ornament; try more Spread, a faster Rate, or another chord or rhythm"
            ),
            Self::Saturated(taken) => {
                write!(f, "every note already has its ornament at k = {taken}")
            }
            Self::NoSuchDrum => f.write_str("the seed has no hit of the piece that Drum names"),
            Self::OnlyKeptNotes(taken) => write!(f, "every note already has its ornament at k = {taken}, but for those that Ending, Shape or Fills keep plain"),
            Self::NoRules => f.write_str("no rule with a weight can act: Figure needs a figure, and Steps and Pitch need a tune"),
            Self::GuestIsDrums(number) => {
                write!(f, "guest {number} is a drum part and the seed is not, so it is left out")
            }
            Self::Failed(reason) => reason.fmt(f),
        }
    }
}

/// Only a Custom system can fail.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum GrowthError {
    #[error("System is Custom, but no .bmb program is loaded")]
    NoProgram,
    #[error("{program}: {fault}")]
    InProgram { program: String, fault: Fault },
    #[error("{program}: its rules pass the limit of {} voices", Voices::MAX)]
    TooManyVoices { program: String },
    #[error(transparent)]
    Operad(#[from] operad::Error),
}
