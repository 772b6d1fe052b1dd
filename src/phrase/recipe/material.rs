//! The part of a recipe that is not a parameter.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::drawn_bars::DrawnBars;
use super::figure::Figure;
use super::hand::HandEdits;
use super::lock::Lock;
use super::sections::SongForm;
use crate::capture::{PlayedChords, Seed};
use crate::harmony::Progression;
use crate::pitch::Scale;

pub(crate) const MAX_GUESTS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("there can be at most {MAX_GUESTS} guests")]
pub(crate) struct TooManyGuests;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Material {
    pub seed: Option<Arc<Seed>>,
    pub custom_scale: Scale,
    pub program: Option<Arc<ProgramText>>,
    pub locks: Vec<Arc<Lock>>,
    /// Typed, or read from a clip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub progression: Option<Arc<Progression>>,
    #[serde(default, skip_serializing_if = "PlayedChords::is_empty")]
    pub played_chords: Arc<PlayedChords>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub guests: Vec<Arc<Seed>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub figures: Vec<Figure>,
    /// For Shape = Drawn.
    #[serde(default, skip_serializing_if = "DrawnBars::is_empty")]
    pub bars: DrawnBars,
    #[serde(default, skip_serializing_if = "HandEdits::is_empty")]
    pub hand_edits: HandEdits,
    #[serde(default, skip_serializing_if = "SongForm::is_empty")]
    pub form: Arc<SongForm>,
}

/// The `.bmb` program of System = Custom.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ProgramText {
    pub name: String,
    pub text: String,
}

impl ProgramText {
    /// What Custom grows with until a program is loaded.
    pub fn example() -> Self {
        Self { name: "turns.bmb".into(), text: include_str!("../../../examples/turns.bmb").into() }
    }
}
