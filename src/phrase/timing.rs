//! How a derivation becomes time, as Growth and Align choose.

use super::theme::Tone;
use crate::midi::Velocity;
use crate::settings::{Align, Growth, Settings};
use crate::time::Ticks;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    /// A graft moves no other note. It takes the time of those that it covers.
    InPlace,
    /// Each atom of a graft takes a step, and later notes make way.
    Pushed,
    /// As `Pushed`, and with nothing that the paper's model lacks: no accents, no time off the
    /// grid and no accompaniment.
    Paper,
}

impl Timing {
    pub fn of(settings: &Settings) -> Self {
        match (settings.growth, settings.align) {
            (Growth::Paper, _) => Self::Paper,
            (Growth::Guided, Align::InPlace) => Self::InPlace,
            (Growth::Guided, Align::Section | Align::Off) => Self::Pushed,
        }
    }

    /// Whether a graft moves the notes after it.
    pub fn pushes(self) -> bool {
        self != Self::InPlace
    }

    /// How far from the grid `tone` is played.
    pub fn offset(self, tone: &Tone) -> Ticks {
        match self {
            Self::InPlace | Self::Pushed => tone.offset,
            Self::Paper => Ticks::ZERO,
        }
    }

    pub fn accented(self, velocity: Velocity, percent: u8) -> Velocity {
        match self {
            Self::InPlace | Self::Pushed => velocity.scaled(percent),
            Self::Paper => velocity,
        }
    }
}
