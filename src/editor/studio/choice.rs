//! What makes one take another: where takes may differ, and what is stored when one is chosen.

use std::ops::Range;
use std::sync::Arc;

use crate::phrase::{
    BarPlace, HandEdit, HandEdits, Material, Phrase, Recipe, SectionName, TooManyEdits, Treatment,
};
use crate::settings::Settings;
use crate::time::{Span, Ticks};

/// Variations are dealt from pages of so many, so that going back to one shows the same company.
pub(super) const PAGE: u16 = 12;
/// A near take has one other bar in so many.
const NEAR: usize = 8;

/// Where takes differ. `at` is a song position in the phrase that they show.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(in crate::editor) enum Scope {
    #[default]
    Whole,
    /// Counted from 0. If it `is_near`, each take differs in only a few of them.
    Bars {
        at: Ticks,
        bars: Range<u16>,
        is_near: bool,
    },
    Section {
        at: Ticks,
        id: SectionName,
        span: Span,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::editor) enum Choice {
    Variation(u16),
    /// How often each bar is rerolled.
    Bars(Vec<(BarPlace, u16)>),
    /// How often it is rerolled.
    Section(SectionName, u16),
}

impl Scope {
    /// What is chosen now, with `phrase` as its result. Locked bars are no part of it.
    pub(super) fn present(
        &self,
        phrase: &Phrase,
        settings: &Settings,
        material: &Material,
    ) -> Choice {
        match self {
            Self::Whole => Choice::Variation(settings.variation),
            Self::Bars { bars, .. } => {
                let places = bars.clone().map(|bar| phrase.bar_place(bar));
                let free =
                    places.filter(|&it| material.locks.iter().all(|lock| lock.place() != it));
                Choice::Bars(free.map(|it| (it, material.hand_edits.rerolls(it))).collect())
            }
            Self::Section { id, .. } => {
                Choice::Section(id.clone(), treatment(material, id).rerolls)
            }
        }
    }

    pub fn is_near(&self) -> bool {
        matches!(self, Self::Bars { is_near: true, .. })
    }
}

fn treatment(material: &Material, id: &SectionName) -> Treatment {
    material.form.treatment_of(&id.name, id.nth.unwrap_or(0))
}

impl Choice {
    /// One of an endless row of others. Each `deal` has a row of its own, but for Variations.
    pub(super) fn other(&self, number: u16, deal: u16, is_near: bool) -> Self {
        let draw = |count: u16| count.wrapping_add(deal.wrapping_mul(64)).wrapping_add(number + 1);
        match self {
            &Self::Variation(own) => {
                let first = own - (own - 1) % PAGE;
                Self::Variation(Recipe::variation_after(first, number.into()))
            }
            Self::Bars(bars) => {
                let stride = if is_near { bars.len().clamp(1, NEAR) } else { 1 };
                let redrawn = bars.iter().enumerate().map(|(index, &(place, count))| {
                    let is_its_turn = index % stride == usize::from(number) % stride;
                    (place, if is_its_turn { draw(count) } else { count })
                });
                Self::Bars(redrawn.collect())
            }
            Self::Section(id, count) => Self::Section(id.clone(), draw(*count)),
        }
    }

    pub fn variation(&self) -> Option<u16> {
        if let &Self::Variation(number) = self { Some(number) } else { None }
    }

    pub(super) fn holds(&self, settings: &Settings, material: &Material) -> bool {
        match self {
            &Self::Variation(number) => settings.variation == number,
            Self::Bars(bars) => {
                bars.iter().all(|&(at, count)| material.hand_edits.rerolls(at) == count)
            }
            Self::Section(id, count) => treatment(material, id).rerolls == *count,
        }
    }

    pub(super) fn apply(
        &self,
        settings: &mut Settings,
        material: &mut Material,
    ) -> Result<(), TooManyEdits> {
        match self {
            _ if self.holds(settings, material) => {}
            &Self::Variation(number) => settings.variation = number,
            Self::Bars(bars) => {
                let is_replaced = |edit: &HandEdit| matches!(edit, HandEdit::Reroll(place, _) if bars.iter().any(|it| it.0 == *place));
                let others = material.hand_edits.iter().filter(|it| !is_replaced(it));
                let own = bars
                    .iter()
                    .filter(|it| it.1 > 0)
                    .map(|&(at, count)| HandEdit::Reroll(at, count));
                material.hand_edits = HandEdits::try_from(Vec::from_iter(others.chain(own)))?;
            }
            Self::Section(id, rerolls) => {
                let own = Treatment { rerolls: *rerolls, same_as: None, ..treatment(material, id) };
                Arc::make_mut(&mut material.form).treat(id.clone(), own);
            }
        }
        Ok(())
    }
}
