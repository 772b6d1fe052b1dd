//! What a rule does, as a musician would say it.

use serde::{Deserialize, Serialize};

use crate::settings::{Id, System};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Seed,
    /// The seed, grafted on itself.
    Echo,
    Hold,
    Rhythm,
    Harmony,
    Arpeggio,
    /// A rule of a program.
    Custom,
    Steps,
    Pitch,
    Timing,
    Figure,
    Guest,
    Fill,
    /// The last note of a phrase that resolves.
    Ending,
}

impl Kind {
    /// Those that a mix draws from.
    pub const MIXED: [Self; 8] = [
        Self::Hold,
        Self::Rhythm,
        Self::Harmony,
        Self::Arpeggio,
        Self::Steps,
        Self::Pitch,
        Self::Timing,
        Self::Figure,
    ];

    /// The parameter that says how often a mix draws it.
    pub fn weight(self) -> Option<Id> {
        Self::MIXED.iter().position(|&kind| kind == self).map(|index| Id::WEIGHTS[index])
    }

    /// Its name in files.
    pub fn key(self) -> &'static str {
        match self {
            Self::Seed => "seed",
            Self::Echo => "echo",
            Self::Hold => "hold",
            Self::Rhythm => "rhythm",
            Self::Harmony => "harmony",
            Self::Arpeggio => "arpeggio",
            Self::Custom => "custom",
            Self::Steps => "steps",
            Self::Pitch => "pitch",
            Self::Timing => "timing",
            Self::Figure => "figure",
            Self::Guest => "guest",
            Self::Fill => "fill",
            Self::Ending => "ending",
        }
    }

    /// Whether it changes one note, where the others bring in a part of a line.
    pub fn is_ornament(self) -> bool {
        self == Self::Custom || Self::MIXED.contains(&self)
    }

    /// Whether it changes a line as its writer would, and leaves its notes open.
    pub fn is_an_edit(self) -> bool {
        matches!(self, Self::Steps | Self::Pitch | Self::Timing)
    }

    /// Whether it moves no other note, whatever Align is.
    pub(super) fn keeps_to_its_time(self) -> bool {
        self.is_an_edit() || matches!(self, Self::Guest | Self::Custom)
    }
}

impl System {
    /// That of its ornament.
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Temporizator => Kind::Hold,
            Self::Rhythmic => Kind::Rhythm,
            Self::Harmonizator => Kind::Harmony,
            Self::Arpeggiator => Kind::Arpeggio,
            Self::Custom => Kind::Custom,
        }
    }
}
