//! The parts of a document that undo brings back, each by itself.

use std::mem::swap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::error::Damage;
use super::{Document, Edit, Favourite, LoadedPreset, Sharing};
use crate::capture::{Memory, PlayedChords, Seed};
use crate::harmony::Progression;
use crate::phrase::{
    DrawnBars, Figure, HandEdits, Lock, MAX_GUESTS, Material, ProgramText, SongForm, TooManyGuests,
};
use crate::pitch::Scale;
use crate::schedule::Anchor;
use crate::time::Span;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Part {
    Seed(Option<Arc<Seed>>, Option<Anchor>),
    CustomScale(Scale),
    Program(Option<Arc<ProgramText>>),
    Locks(Vec<Arc<Lock>>),
    Progression(Option<Arc<Progression>>),
    Sharing(Option<Sharing>),
    PlayedChords(Arc<PlayedChords>),
    Guests(Vec<Arc<Seed>>),
    Figures(Vec<Figure>),
    Bars(DrawnBars),
    HandEdits(HandEdits),
    Form(Arc<SongForm>),
    Memory(Arc<Memory>),
    Favourites(Arc<[Favourite]>),
    Preset(Option<LoadedPreset>),
}

impl Part {
    pub fn shapes_notes(&self) -> bool {
        !matches!(self, Self::Favourites(_) | Self::Preset(_))
    }

    /// Checks a loaded part for the invariants that growth relies on.
    pub(super) fn check(&self) -> Result<(), Damage> {
        match self {
            Self::Seed(seed, anchor) => {
                let mut bar_lines = anchor.iter().flat_map(|it| [it.earliest, it.current]);
                if !bar_lines.all(|at| Span::ALWAYS.contains(at)) {
                    return Err(Damage::Anchor);
                }
                Ok(seed.iter().try_for_each(|seed| seed.check())?)
            }
            Self::Sharing(sharing) => sharing
                .is_none_or(|it| Span::ALWAYS.contains(it.start))
                .then_some(())
                .ok_or(Damage::Anchor),
            Self::Locks(locks) => Ok(locks.iter().try_for_each(|lock| lock.check())?),
            Self::Form(form) => form
                .splits
                .iter()
                .all(|it| Span::ALWAYS.contains(it.start))
                .then_some(())
                .ok_or(Damage::Anchor),
            Self::Memory(memory) => Ok(memory.check()?),
            Self::PlayedChords(chords) => Ok(chords.check()?),
            Self::Favourites(all) => all.iter().try_for_each(|it| check_material(&it.material)),
            Self::Guests(guests) if guests.len() > MAX_GUESTS => Err(TooManyGuests.into()),
            Self::Guests(guests) => Ok(guests.iter().try_for_each(|guest| guest.check())?),
            Self::Figures(figures) => Ok(Figure::check_count(figures)?),
            Self::Progression(_)
            | Self::Bars(_)
            | Self::HandEdits(_)
            | Self::CustomScale(_)
            | Self::Program(_)
            | Self::Preset(_) => Ok(()),
        }
    }
}

fn check_material(material: &Material) -> Result<(), Damage> {
    let parts = [
        Part::Seed(material.seed.clone(), None),
        Part::Locks(material.locks.clone()),
        Part::PlayedChords(Arc::clone(&material.played_chords)),
        Part::Guests(material.guests.clone()),
        Part::Figures(material.figures.clone()),
        Part::Form(Arc::clone(&material.form)),
    ];
    parts.iter().try_for_each(Part::check)
}

impl Document {
    /// The edit that changes this copy's material to `material`. It has only the parts that differ,
    /// so it undoes nothing that another thread has stored since the copy was taken.
    pub fn edit_to(&self, material: Material) -> Edit {
        let changed = Self { material, ..self.clone() }.parts().into_iter().zip(self.parts());
        Edit::Material(changed.filter(|(new, old)| new != old).map(|(new, _)| new).collect())
    }

    pub(super) fn parts(&self) -> [Part; 15] {
        let material = self.material.clone();
        [
            Part::Seed(material.seed, self.anchor),
            Part::CustomScale(material.custom_scale),
            Part::Program(material.program),
            Part::Locks(material.locks),
            Part::Progression(material.progression),
            Part::Sharing(self.sharing),
            Part::PlayedChords(material.played_chords),
            Part::Guests(material.guests),
            Part::Figures(material.figures),
            Part::Bars(material.bars),
            Part::HandEdits(material.hand_edits),
            Part::Form(material.form),
            Part::Memory(Arc::clone(&self.memory)),
            Part::Favourites(Arc::clone(&self.favourites)),
            Part::Preset(self.preset.clone()),
        ]
    }

    /// Swaps `part` with the document's part of the same kind.
    pub(super) fn exchange(&mut self, part: &mut Part) {
        match part {
            Part::Seed(seed, anchor) => {
                swap(seed, &mut self.material.seed);
                swap(anchor, &mut self.anchor);
            }
            Part::CustomScale(scale) => swap(scale, &mut self.material.custom_scale),
            Part::Program(program) => swap(program, &mut self.material.program),
            Part::Locks(locks) => swap(locks, &mut self.material.locks),
            Part::Progression(chords) => swap(chords, &mut self.material.progression),
            Part::Sharing(sharing) => swap(sharing, &mut self.sharing),
            Part::PlayedChords(chords) => swap(chords, &mut self.material.played_chords),
            Part::Guests(guests) => swap(guests, &mut self.material.guests),
            Part::Figures(figures) => swap(figures, &mut self.material.figures),
            Part::Bars(bars) => swap(bars, &mut self.material.bars),
            Part::HandEdits(edits) => swap(edits, &mut self.material.hand_edits),
            Part::Form(form) => swap(form, &mut self.material.form),
            Part::Memory(memory) => swap(memory, &mut self.memory),
            Part::Favourites(favourites) => swap(favourites, &mut self.favourites),
            Part::Preset(preset) => swap(preset, &mut self.preset),
        }
    }
}
