//! What follows from the settings alone, worked out once for the engine, the window and the command.

use super::material::Material;
use crate::capture::Part;
use crate::midi::Key;
use crate::phrase::terms::Kind;
use crate::settings::{
    Align, ChordsFrom, Fills, Fit, Growth, Id, PartChoice, Settings, Shape, Split,
};

/// What a parameter needs before it changes any note.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Guided,
    Part,
    InPlace,
    Mix,
    Figure,
    Guest,
    Fills,
    ShapeOrFills,
}

/// Those that growth as in the paper ignores, besides the weights.
const GUIDED: [Id; 20] = [
    Id::Part,
    Id::Player,
    Id::Ornament,
    Id::Align,
    Id::Rate,
    Id::Ring,
    Id::Spread,
    Id::Quantize,
    Id::Mix,
    Id::Order,
    Id::Octaves,
    Id::Blend,
    Id::Shape,
    Id::Thin,
    Id::Dynamics,
    Id::Ending,
    Id::Fills,
    Id::FillLength,
    Id::Drum,
    Id::Arrange,
];

impl Need {
    /// The first need of a parameter that is not met.
    pub fn unmet(id: Id, settings: &Settings, material: &Material) -> Option<Self> {
        let (is_weight, has_fills) = (Id::WEIGHTS.contains(&id), settings.fills != Fills::Off);
        Some(match id {
            _ if !settings.is_guided() && (is_weight || GUIDED.contains(&id)) => Self::Guided,
            Id::Player if settings.part == PartChoice::Plain => Self::Part,
            Id::Player if settings.align != Align::InPlace => Self::InPlace,
            _ if is_weight && !settings.is_mixed() => Self::Mix,
            Id::MixFigure if material.figures.is_empty() => Self::Figure,
            Id::Blend if material.guests.is_empty() => Self::Guest,
            Id::FillLength if !has_fills => Self::Fills,
            Id::Dynamics if !has_fills && settings.shape == Shape::Even => Self::ShapeOrFills,
            _ => return None,
        })
    }
}

impl Settings {
    /// Paper growth adds what the paper says, so for it Added Notes is Off.
    pub(crate) fn fit_in_effect(&self) -> Fit {
        match (self.fit, self.growth) {
            (Fit::AddedNotes, Growth::Paper) => Fit::Off,
            (fit, _) => fit,
        }
    }

    /// The part of a track that reads as `read`. `None` where growth knows no parts.
    pub(crate) fn part_of(&self, read: impl FnOnce() -> Part) -> Option<Part> {
        Some(match self.part {
            _ if !self.is_guided() => return None,
            PartChoice::Plain => return None,
            PartChoice::Auto => read(),
            PartChoice::Melody => Part::Melody,
            PartChoice::Bass => Part::Bass,
            PartChoice::Keys => Part::Keys,
            PartChoice::Drums => Part::Drums,
        })
    }

    /// The kinds of rule that growth draws besides echoes, each with its weight.
    pub(crate) fn drawn_kinds(&self) -> impl Iterator<Item = (Kind, u8)> {
        let mixed = Kind::mixed().filter(|_| self.is_mixed());
        let mixed = mixed.map(|(kind, id)| (kind, id.parameter().get(self) as u8));
        let own = (!self.is_mixed()).then(|| (self.system.kind(), 1));
        mixed.chain(own).filter(|&(_, weight)| weight > 0)
    }

    /// How many voices the rules have, but for those of a program or a figure.
    pub(crate) fn voices_in_use(&self) -> usize {
        let has_chords =
            self.drawn_kinds().any(|(kind, _)| matches!(kind, Kind::Harmony | Kind::Arpeggio));
        if has_chords { self.voices.into() } else { 1 }
    }

    /// The keys below this are keyswitches.
    pub(crate) fn keyswitch_split(&self) -> Split {
        if self.chords_from == ChordsFrom::BelowSplit { Split::OFF } else { self.split }
    }

    pub(crate) fn is_a_keyswitch(&self, key: Key) -> bool {
        self.keyswitch_split().is_above(key)
    }
}
